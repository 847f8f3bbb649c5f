/** The names in an MSVC symbol. The parsers of types and of symbols build on this one in turn. */
import { refuse } from '../limits.js';
import { isDigit, Reader } from '../reader.js';
import { GENERATED, OPERATORS } from './codes.js';

/** The name of a symbol. That of a conversion operator needs its result, which comes later. */
export type SymbolName = (result?: string) => string;

/** The last part of such a name. That of a constructor needs its class. */
type OwnName = (owner?: string, result?: string) => string;

/** A digit stands for one of the first ten names, or of the first ten parameter types. */
export const BACK_REFERENCES = 10;

export abstract class NameParser extends Reader {
  private names: { key: string; text: string }[] = [];
  protected parameterTypes: string[] = [];

  protected abstract templateArguments(): string;
  protected abstract declaration(): string;

  /** A digit is one more than itself. Other numbers are hexadecimal, in the letters A to P. */
  protected number(): bigint {
    const sign = this.accept('?') ? -1n : 1n;
    if (isDigit(this.peek())) return sign * (BigInt(this.take()) + 1n);
    const letters = (this.match(/[A-P]{0,16}@/y) ?? refuse()).slice(0, -1);
    return sign * [...letters].reduce((sum, letter) => sum * 16n + BigInt(letter.charCodeAt(0) - 65), 0n);
  }

  /** It may be written as unsigned. */
  protected offset(): bigint {
    return BigInt.asIntN(32, this.number());
  }

  protected joined(texts: string[], separator: string): string {
    for (const text of texts) this.budget.charge(text);
    return this.budget.charge(texts.join(separator));
  }

  private remember(text: string, key = text): string {
    const { names } = this;
    if (names.length < BACK_REFERENCES && !names.some((name) => name.key === key)) names.push({ key, text });
    return text;
  }

  private identifier(): string {
    return (this.match(/[^@]+@/y) ?? refuse()).slice(0, -1);
  }

  protected simpleName(): string {
    if (isDigit(this.peek())) return this.names[Number(this.take())]?.text ?? refuse();
    return this.accept('?$') ? this.remember(this.template()()) : this.remember(this.identifier());
  }

  /** A template has back references of its own. */
  private template(): OwnName {
    const { names, parameterTypes } = this;
    this.names = [];
    this.parameterTypes = [];
    const list = () => `<${this.budget.nested(() => this.templateArguments())}>`;
    const name = this.accept('?') ? this.specialName(list) : this.constant(this.remember(this.identifier()) + list());
    this.names = names;
    this.parameterTypes = parameterTypes;
    return name;
  }

  private constant(text: string): OwnName {
    return () => text;
  }

  private specialName(templateArguments: () => string): OwnName {
    const code = this.match(/[01B]/y);
    if (code === undefined) return this.constant(this.fixedName() + templateArguments());
    const list = templateArguments();
    if (code === 'B') return (_, result) => `operator${list} ${result ?? refuse()}`;
    return (owner) => `${code === '1' ? '~' : ''}${owner ?? refuse()}${list}`;
  }

  private fixedName(): string {
    if (this.accept('__K')) return `operator ""${this.identifier()}`;
    if (this.accept('_R1')) {
      const place = [this.number(), this.offset(), this.number(), this.number()];
      return `\`RTTI Base Class Descriptor at (${place.join(', ')})'`;
    }
    const sign = this.lookUp(OPERATORS);
    return sign === undefined ? `\`${this.lookUp(GENERATED) ?? refuse()}'` : `operator${sign}`;
  }

  private scope(): string {
    if (this.accept('?A0x')) return this.remember("`anonymous namespace'", this.identifier());
    if (this.accept('?A@')) return "`anonymous namespace'";
    if (!this.sees('?') || this.sees('?$')) return this.simpleName();
    this.expect('?');
    const block = this.number();
    this.expect('?');
    return `\`${this.declaration()}'::\`${block}'`;
  }

  /** Outermost first. */
  private scopes(): string[] {
    return this.until('@', () => this.scope()).reverse();
  }

  protected typeName(): string {
    const name = this.simpleName();
    return this.joined([...this.scopes(), name], '::');
  }

  protected symbolName(): SymbolName {
    let own: OwnName;
    if (this.accept('?$')) own = this.template();
    else own = this.accept('?') ? this.specialName(() => '') : this.constant(this.simpleName());
    const scopes = this.scopes();
    return (result) => this.joined([...scopes, own(scopes.at(-1), result)], '::');
  }
}
