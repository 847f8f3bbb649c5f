/** Whole MSVC symbols: functions, variables, and the tables and thunks that a compiler makes. */
import { refuse } from '../limits.js';
import { ACCESS, MEMBER_QUALIFIERS } from './codes.js';
import type { SymbolName } from './parse-names.js';
import { TypeParser } from './parse-types.js';
import { declare, spell } from './print.js';
import { withQualifiers } from './tree.js';

export class MsvcParser extends TypeParser {
  wholeSymbol(): string {
    const text = this.declaration();
    return this.done ? text : refuse();
  }

  protected declaration(): string {
    return this.budget.charge(this.budget.nested(() => this.entity()));
  }

  private entity(): string {
    this.expect('?');
    if (this.accept('?_R0')) return this.typeDescriptor();
    if (this.accept('?__E')) return this.helper('dynamic initializer');
    if (this.accept('?__F')) return this.helper('dynamic atexit destructor');
    const name = this.symbolName();
    if (/[0-4]/.test(this.peek())) return this.variable(name());
    if (this.accept('5')) return this.done ? name() : `${name()}{${this.number()}}`;
    if (this.match(/[67]/y)) return this.table(name());
    if (this.accept('8')) return name();
    if (this.accept('9')) return `extern "C" ${name()}`;
    return this.accept('$B') ? this.virtualCall(name()) : this.function(name);
  }

  private typeDescriptor(): string {
    const type = this.resultType();
    this.expect('@8');
    return declare(type, "`RTTI Type Descriptor'");
  }

  /** A function that makes or destroys a variable. That of a static member has the member's whole symbol. */
  private helper(purpose: string): string {
    const whole = this.sees('?') && !this.sees('?$');
    const subject = whole ? `\`${this.declaration()}` : `'${this.symbolName()()}`;
    if (whole) this.expect('@@');
    return this.function(() => `\`${purpose} for ${subject}''`);
  }

  private variable(name: string): string {
    const access = ACCESS[Number(this.take())];
    let type = this.type();
    if (type.kind === 'pointer') {
      const own = this.pointerQualifiers();
      const ofMember = this.lookUp(MEMBER_QUALIFIERS);
      if (ofMember) this.typeName();
      type = withQualifiers({ ...type, target: withQualifiers(type.target, ofMember ?? this.qualifiers()) }, own);
    } else type = withQualifiers(type, this.qualifiers());
    return (access ? `${access}static ` : '') + declare(type, name);
  }

  /** Of the path to the base that the table is for, only the start is printed. */
  private table(name: string): string {
    const qualifiers = this.qualifiers();
    const [base] = this.until('@', () => this.typeName());
    return [...qualifiers, base === undefined ? name : `${name}{for \`${base}'}`].join(' ');
  }

  private virtualCall(name: string): string {
    const offset = this.number();
    this.expect('A');
    return `[thunk]: ${this.convention()} ${name}{${offset}, {flat}}`;
  }

  /** The letters come in pairs, four for each access: plain, static, virtual, and the thunk of a virtual. */
  private function(name: SymbolName): string {
    const linkage = this.accept('$$J0') ? 'extern "C" ' : '';
    if (this.match(/[YZ]/y)) return linkage + this.signature(name, false);
    if (this.accept('$')) return this.displacingThunk(name);
    const code = (this.match(/[A-X]/y) ?? refuse()).charCodeAt(0) - 65;
    const access = ACCESS[code >> 3];
    const kind = ['', 'static ', 'virtual '][(code >> 1) & 3];
    if (kind !== undefined) return access + kind + linkage + this.signature(name, kind !== 'static ');
    return `[thunk]: ${access}${code < 8 ? '' : 'virtual '}${this.signature(name, true, `\`adjustor{${this.offset()}}'`)}`;
  }

  private displacingThunk(name: SymbolName): string {
    const extended = this.accept('R');
    const access = ACCESS[Number(this.match(/[0-5]/y) ?? refuse()) >> 1];
    const offsets = Array.from({ length: extended ? 4 : 2 }, () => this.offset());
    const adjustment = `\`${extended ? 'vtordispex' : 'vtordisp'}{${offsets.join(', ')}}'`;
    return `[thunk]: ${access}virtual ${this.signature(name, true, adjustment)}`;
  }

  private signature(name: SymbolName, method: boolean, adjustment = ''): string {
    const type = this.functionType(method);
    return declare(type, name(type.result && spell(type.result)) + adjustment);
  }
}
