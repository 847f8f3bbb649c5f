/** The types of the Itanium grammar. */
import { refuse } from '../limits.js';
import { isDigit } from '../reader.js';
import { BUILTIN_TYPES, REFERENCE_QUALIFIERS } from './codes.js';
import { NameParser } from './parse-names.js';
import { list, type Node, type Part, phrase, word } from './tree.js';

export abstract class TypeParser extends NameParser {
  protected abstract expression(): Node;

  protected type(): Node {
    return this.budget.nested(() => {
      const builtin = this.builtinType();
      if (builtin) return builtin;
      if (!this.seesSubstitution()) return this.remember(this.compoundType());
      const known = this.substitution();
      return this.sees('I') ? this.remember(this.withArguments(known)) : known;
    });
  }

  private builtinType(): Node | undefined {
    if (this.accept('Da')) return word('auto');
    if (this.accept('Dc')) return word('decltype(auto)');
    const text = this.lookUp(BUILTIN_TYPES) ?? this.sizedType();
    return text === undefined ? undefined : { kind: 'word', text, builtin: true };
  }

  private sizedType(): string | undefined {
    if (!this.sees('D')) return undefined;
    if (this.accept('DF16b')) return 'std::bfloat16_t';
    const code = this.match(/DF\d+[_x]|D[BU]\d+_/y);
    if (code === undefined) return undefined;
    const size = code.slice(2).replace('_', '');
    return code[1] === 'F' ? `_Float${size}` : `${code[1] === 'U' ? 'unsigned ' : ''}_BitInt(${size})`;
  }

  private compoundType(): Node {
    if (/[rVKF]/.test(this.peek()) || (this.sees('D') && /[oOwx]/.test(this.peek(1)))) return this.qualifiedType();
    if (this.accept('P')) return { kind: 'pointer', type: this.type() };
    if (this.accept('R')) return { kind: 'reference', type: this.type(), sign: '&' };
    if (this.accept('O')) return { kind: 'reference', type: this.type(), sign: '&&' };
    if (this.accept('M')) return { kind: 'memberPointer', owner: this.type(), type: this.type() };
    if (this.accept('A')) return { kind: 'array', length: this.dimension(), type: this.type() };
    if (this.accept('C')) return this.suffixed(word('_Complex'));
    if (this.accept('G')) return this.suffixed(word('_Imaginary'));
    if (this.accept('U')) return this.suffixed(this.withArguments(word(this.identifier())));
    if (this.accept('u')) return this.vendorType();
    if (this.sees('T')) return this.parameterType();
    if (this.accept('Dp')) return { kind: 'expansion', pattern: this.type() };
    if (this.match(/Dv_?/y)) return this.suffixed(phrase('__vector(', this.dimension(), ')'));
    if (!this.match(/D[tT]/y)) return this.plainName();
    const expression = this.expression();
    this.expect('E');
    return phrase('decltype (', expression, ')');
  }

  private suffixed(suffix: Node): Node {
    return { kind: 'suffixed', type: this.type(), suffix };
  }

  /** With arguments, it is a trait that the compiler has built in. */
  private vendorType(): Node {
    const name = this.identifier();
    if (!this.accept('I')) return phrase(name);
    return phrase(name, '(', list(this.until('E', () => this.templateArgument())), ')');
  }

  private dimension(): Node {
    const length = isDigit(this.peek()) || this.sees('_') ? word(this.match(/\d*/y) ?? '') : this.expression();
    this.expect('_');
    return length;
  }

  private parameterType(): Node {
    const parameter = this.templateParameter();
    if (!this.sees('I')) return parameter;
    const { position } = this;
    const known = this.substitutions.length;
    const template = this.withArguments(this.remember(parameter));
    if (!this.inConversion || this.sees('I')) return template;
    // With no second list, the arguments belong to the operator.
    this.budget.spend(this.position - position);
    this.position = position;
    this.substitutions.length = known;
    return parameter;
  }

  /** The qualifiers of a function type are part of it: without them it is no substitution. */
  private qualifiedType(): Node {
    const qualifiers = this.qualifiers();
    const exceptions = this.exceptionSpecification();
    if (this.accept('Dx')) exceptions.unshift(' transaction_safe');
    if (this.accept('F')) return this.functionType([...exceptions, ...qualifiers]);
    if (exceptions.length > 0) refuse();
    return qualifiers.reduce<Node>((type, qualifier) => ({ kind: 'qualified', type, qualifier }), this.type());
  }

  private exceptionSpecification(): Part[] {
    if (this.accept('Do')) return [' noexcept'];
    if (this.accept('Dw')) return [' throw(', list(this.until('E', () => this.type())), ')'];
    if (!this.accept('DO')) return [];
    const condition = this.expression();
    this.expect('E');
    return [' noexcept(', condition, ')'];
  }

  private functionType(qualifiers: Part[]): Node {
    // It marks `extern "C"`.
    this.accept('Y');
    const result = this.type();
    const parameters = this.parameters();
    qualifiers.push(this.lookUp(REFERENCE_QUALIFIERS) ?? '');
    this.expect('E');
    return { kind: 'functionType', result, parameters, qualifiers };
  }

  protected parameters(): Node[] {
    const first = this.type();
    const types = [first];
    while (!this.endsEncoding() && !this.sees('RE') && !this.sees('OE')) types.push(this.type());
    return types.length === 1 && first.kind === 'word' && first.text === 'void' ? [] : types;
  }

  protected endsEncoding(): boolean {
    return this.done || this.sees('E') || this.sees('.');
  }
}
