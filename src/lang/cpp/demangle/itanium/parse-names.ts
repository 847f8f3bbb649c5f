/** The names of the Itanium grammar. The parsers of types, expressions and symbols build on this one in turn. */
import { refuse } from '../limits.js';
import { isDigit, Reader } from '../reader.js';
import { ABBREVIATIONS, OPERATORS, QUALIFIERS, REFERENCE_QUALIFIERS } from './codes.js';
import { list, type Node, phrase, word } from './tree.js';

/** A name, and the qualifiers of the method that it names. */
interface Named {
  name: Node;
  qualifiers: string[];
}

export abstract class NameParser extends Reader {
  protected readonly substitutions: Node[] = [];
  /** In the type of a conversion operator, template arguments may be those of the operator. */
  protected inConversion = false;
  /** The name that a constructor here would have. */
  protected className: string | undefined;

  protected abstract type(): Node;
  protected abstract parameters(): Node[];
  protected abstract templateArgument(): Node;
  protected abstract encoding(): Node;

  protected remember(node: Node): Node {
    this.substitutions.push(node);
    return node;
  }

  protected digits(): string {
    return this.match(/\d{1,9}/y) ?? refuse();
  }

  /** `_` is 0, `0_` is 1, and so on. */
  protected index(): number {
    const index = this.sees('_') ? 0 : Number(this.digits()) + 1;
    this.expect('_');
    return index;
  }

  protected identifier(): string {
    const text = this.take(Number(this.digits()) || refuse());
    return /^_GLOBAL_[._$]N/.test(text) ? '(anonymous namespace)' : text;
  }

  /** Innermost first, as they print. */
  protected qualifiers(): string[] {
    return [...(this.match(/r?V?K?/y) ?? '')].reverse().map((code) => QUALIFIERS.get(code) as string);
  }

  protected name(): Named {
    return this.budget.nested(() => {
      if (this.accept('N')) return this.nestedName();
      if (this.accept('Z')) return this.localName();
      if (this.seesSubstitution()) return { name: this.withArguments(this.substitution()), qualifiers: [] };
      const name = this.unqualifiedName(this.accept('St') ? word('std') : undefined);
      return { name: this.sees('I') ? this.withArguments(this.remember(name)) : name, qualifiers: [] };
    });
  }

  /** A name where no parameters follow. */
  protected plainName(): Node {
    const { name, qualifiers } = this.name();
    return qualifiers.length === 0 ? name : phrase(name, ...qualifiers);
  }

  private nestedName(): Named {
    const qualifiers = this.qualifiers();
    const reference = this.lookUp(REFERENCE_QUALIFIERS);
    return { name: this.path(true), qualifiers: reference ? [...qualifiers, reference] : qualifiers };
  }

  /** Names within each other, up to an `E`. */
  protected path(substitutable: boolean): Node {
    let path: Node | undefined;
    if (this.accept('St')) path = word('std');
    else if (this.seesSubstitution()) path = this.substitution();
    for (;;) {
      // It marks the member in whose initializer a lambda is.
      if (path) this.accept('M');
      if (path && this.sees('I')) path = this.withArguments(path);
      else if (!path && this.sees('T')) path = this.templateParameter();
      else if (!path && (this.sees('Dt') || this.sees('DT'))) path = this.type();
      else path = this.unqualifiedName(path);
      if (this.accept('E')) return path;
      if (substitutable) this.remember(path);
    }
  }

  private localName(): Named {
    let scope = this.encoding();
    this.expect('E');
    if (scope.kind === 'function') scope = { ...scope, type: { ...scope.type, result: undefined } };
    if (this.accept('d')) scope = phrase(scope, `::{default arg#${this.index() + 1}}`);
    const { name, qualifiers } = this.accept('s') ? { name: word('string literal'), qualifiers: [] } : this.name();
    if (name.kind !== 'lambda') this.discriminator();
    return { name: { kind: 'local', scope, name }, qualifiers };
  }

  /** It tells apart the entities of one name in a function, and is not printed. */
  private discriminator(): void {
    this.match(/__\d\d+_|_\d*/y);
  }

  protected unqualifiedName(scope?: Node): Node {
    const module = this.module();
    const name = this.tagged(module ? phrase(this.simpleName(), '@', module) : this.simpleName());
    return scope ? { kind: 'scoped', scope, name } : name;
  }

  /** The C++20 module that a name is attached to. */
  private module(): Node | undefined {
    let module = this.seesModule() ? this.numbered() : undefined;
    while (this.accept('W')) {
      const separator = this.accept('P') ? ':' : module ? '.' : '';
      module = this.remember({ kind: 'module', name: phrase(module ?? '', separator, this.identifier()) });
    }
    return module;
  }

  /** A substitution for a module goes before a name, and not in its place. */
  protected seesSubstitution(): boolean {
    return this.sees('S') && !this.sees('St') && !this.seesModule();
  }

  private seesModule(): boolean {
    const { position } = this;
    const known = this.numbered();
    this.position = position;
    return known?.kind === 'module';
  }

  private tagged(untagged: Node): Node {
    let name = untagged;
    while (this.accept('B')) name = { kind: 'tagged', name, tag: this.identifier() };
    return name;
  }

  private simpleName(): Node {
    if (isDigit(this.peek())) return this.sourceName();
    if (this.accept('L')) {
      const name = this.sourceName();
      this.discriminator();
      return name;
    }
    if (this.accept('Ut')) return this.remember(phrase(`{unnamed type#${this.index() + 1}}`));
    if (this.accept('Ul')) return this.lambda();
    if (this.accept('DC')) return phrase('[', list(this.until('E', () => this.sourceName())), ']');
    if (this.match(/CI[1-5]/y)) this.type();
    else if (this.match(/D[0-245]/y)) return { kind: 'structor', text: `~${this.className ?? refuse()}` };
    else if (!this.match(/C[1-5]/y)) return this.operatorName();
    return { kind: 'structor', text: this.className ?? refuse() };
  }

  private sourceName(): Node {
    this.className = this.identifier();
    return word(this.className);
  }

  private operatorName(): Node {
    this.accept('on');
    if (this.accept('li')) return phrase(`operator"" ${this.identifier()}`);
    if (this.match(/v\d/y)) return phrase(`operator ${this.identifier()}`);
    if (this.accept('cv')) return { kind: 'conversion', type: this.converting(true, () => this.type()) };
    const sign = (this.lookUp(OPERATORS) ?? refuse()).trimEnd();
    return phrase(/^[a-z]/.test(sign) ? `operator ${sign}` : `operator${sign}`);
  }

  protected converting<T>(inConversion: boolean, read: () => T): T {
    const outer = this.inConversion;
    this.inConversion = inConversion;
    const result = read();
    this.inConversion = outer;
    return result;
  }

  private lambda(): Node {
    const head: Node[] = [];
    while (this.seesDeclaredParameter()) head.push(this.declaredParameter());
    const parameters = this.parameters();
    this.expect('E');
    return { kind: 'lambda', head, parameters, number: this.index() + 1 };
  }

  protected seesDeclaredParameter(): boolean {
    return this.sees('T') && /[yntp]/.test(this.peek(1));
  }

  protected declaredParameter(): Extract<Node, { kind: 'declared' }> {
    return this.budget.nested(() => {
      if (this.accept('Ty')) return { kind: 'declared', prefix: '$T', introducer: word('typename') };
      if (this.accept('Tn')) return { kind: 'declared', prefix: '$N', introducer: this.type() };
      if (this.accept('Tt')) {
        const inner = this.until('E', () => this.declaredParameter().introducer);
        return { kind: 'declared', prefix: '$TT', introducer: phrase('template<', list(inner), '> class') };
      }
      this.expect('Tp');
      const each = this.declaredParameter();
      return { ...each, introducer: phrase(each.introducer, '...') };
    });
  }

  protected substitution(): Node {
    const abbreviation = this.lookUp(ABBREVIATIONS);
    if (abbreviation) {
      this.className = abbreviation[0];
      const name = phrase(`std::${abbreviation.join('')}`);
      return this.sees('B') ? this.remember(this.tagged(name)) : name;
    }
    return this.numbered() ?? refuse();
  }

  private numbered(): Node | undefined {
    const number = this.match(/S[0-9A-Z]{0,6}_/y)?.slice(1, -1);
    return number === undefined ? undefined : this.substitutions[number === '' ? 0 : Number.parseInt(number, 36) + 1];
  }

  protected templateParameter(): Node {
    this.expect('T');
    return { kind: 'parameter', index: this.index() };
  }

  /** The name with the template arguments that follow, if any do. */
  protected withArguments(name: Node): Node {
    if (!this.accept('I')) return name;
    const { className } = this;
    const items = this.until('E', () => this.templateArgument());
    this.className = className;
    return { kind: 'template', name, arguments: items };
  }
}
