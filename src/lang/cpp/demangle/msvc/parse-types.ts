/** The types and template arguments in an MSVC symbol. */
import { refuse } from '../limits.js';
import { isDigit } from '../reader.js';
import {
  BUILTIN_TYPES,
  CONVENTIONS,
  MEMBER_POINTERS,
  MEMBER_QUALIFIERS,
  POINTERS,
  QUALIFIERS,
  REFERENCE_QUALIFIERS,
  TAGS,
} from './codes.js';
import { BACK_REFERENCES, NameParser } from './parse-names.js';
import { spell } from './print.js';
import { type FunctionType, type Type, withQualifiers } from './tree.js';

const named = (name: string): Type => ({ kind: 'named', name, qualifiers: [] });

export abstract class TypeParser extends NameParser {
  protected type(): Type {
    return this.budget.nested(() => {
      const builtin = this.lookUp(BUILTIN_TYPES);
      if (builtin) return named(builtin);
      const tag = this.lookUp(TAGS);
      if (tag) return named(`${tag} ${this.typeName()}`);
      if (this.accept('?')) return named(this.typeName());
      if (this.accept('Y')) return this.array();
      if (this.accept('$$A6')) return this.functionType(false);
      if (this.accept('$$A8@@')) return this.functionType(true);
      if (this.accept('$$B')) return this.type();
      return this.accept('$$C') ? this.qualifiedType() : this.pointer();
    });
  }

  protected qualifiers(): string[] {
    return this.lookUp(QUALIFIERS) ?? refuse();
  }

  private qualifiedType(): Type {
    const qualifiers = this.qualifiers();
    return withQualifiers(this.type(), qualifiers);
  }

  /** A type that has qualifiers only after a `?`. */
  protected resultType(): Type {
    return this.accept('?') ? this.qualifiedType() : this.type();
  }

  /** `E` marks a pointer of 64 bits, and is not printed. */
  protected pointerQualifiers(): string[] {
    this.accept('E');
    return [...(this.accept('I') ? ['__restrict'] : []), ...(this.accept('F') ? ['__unaligned'] : [])];
  }

  private pointer(): Type {
    const [sign, qualifiers] = this.lookUp(POINTERS) ?? refuse();
    const pointer = (owner: string | undefined, target: Type): Type => ({
      kind: 'pointer',
      sign,
      owner,
      target,
      qualifiers,
    });
    if (this.accept('6')) return pointer(undefined, this.functionType(false));
    if (this.accept('8')) return pointer(this.typeName(), this.functionType(true));
    const own = this.pointerQualifiers();
    const ofMember = this.lookUp(MEMBER_QUALIFIERS);
    if (ofMember === undefined) return withQualifiers(pointer(undefined, this.qualifiedType()), own);
    return withQualifiers(pointer(this.typeName(), withQualifiers(this.type(), ofMember)), own);
  }

  private array(): Type {
    const lengths: string[] = [];
    for (let rank = this.number(); rank > 0n; rank--) lengths.push(`${this.number() || ''}`);
    if (lengths.length === 0) refuse();
    const qualifiers = this.accept('$$C') ? this.qualifiers() : [];
    return { kind: 'array', lengths, element: this.type(), qualifiers };
  }

  protected convention(): string {
    return this.lookUp(CONVENTIONS) ?? refuse();
  }

  protected functionType(method: boolean): FunctionType {
    const extended = method ? this.pointerQualifiers() : [];
    const reference = method ? this.lookUp(REFERENCE_QUALIFIERS) : undefined;
    const qualifiers = method ? [...this.qualifiers(), ...extended] : [];
    const convention = this.convention();
    const result = this.accept('@') ? undefined : this.resultType();
    const parameters = this.parameters();
    if (this.accept('_E')) qualifiers.push('noexcept');
    else this.expect('Z');
    if (reference) qualifiers.push(reference);
    return { kind: 'function', convention, result, parameters, qualifiers };
  }

  private parameters(): string {
    if (this.accept('X')) return 'void';
    const types: string[] = [];
    while (!this.sees('@') && !this.sees('Z')) types.push(this.parameter());
    if (this.take() === 'Z') types.push('...');
    return this.joined(types, ', ');
  }

  private parameter(): string {
    if (isDigit(this.peek())) return this.parameterTypes[Number(this.take())] ?? refuse();
    const start = this.position;
    const text = this.budget.charge(spell(this.type()));
    if (this.position - start > 1 && this.parameterTypes.length < BACK_REFERENCES) this.parameterTypes.push(text);
    return text;
  }

  protected templateArguments(): string {
    const texts = this.until('@', () => this.budget.charge(this.templateArgument()));
    return this.joined(texts.filter(Boolean), ', ');
  }

  /** Empty for a pack that has nothing in it, and for the mark between two packs. */
  private templateArgument(): string {
    if (this.match(/\$S|\$\$\$?V|\$\$Z/y)) return '';
    if (this.accept('$$Y')) return this.typeName();
    if (this.accept('$M')) {
      // The argument of an `auto` parameter has its type first.
      this.type();
      return this.value();
    }
    if (!this.sees('$') || this.sees('$$')) return spell(this.type());
    this.expect('$');
    return this.value();
  }

  private value(): string {
    if (this.accept('0')) return `${this.number()}`;
    if (this.accept('1')) return `&${this.declaration()}`;
    if (this.accept('E')) return this.declaration();
    const [offsets, hasFunction] = this.lookUp(MEMBER_POINTERS) ?? refuse();
    const parts = hasFunction && this.sees('?') ? [this.declaration()] : [];
    for (let index = 0; index < offsets; index++) parts.push(`${this.number()}`);
    return `{${parts.join(', ')}}`;
  }
}
