/**
 * The signature language. Types are built as they are read but settled only at the end, because in a list of
 * definitions a name may be used before it is defined.
 */
import { abridge } from '../support/describe.js';
import { failure } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { makeType, pointerTo } from '../types/construct.js';
import { tooDeep } from '../types/layout.js';
import { MAX_NESTING } from '../types/limits.js';
import type { CType, Declared, Parameter } from '../types/model.js';
import { KEYWORDS } from '../types/primitives.js';
import { settle } from '../types/validate.js';
import { Scanner } from './scanner.js';

/** Gives the type of `@name`, written at `offset`, or throws. */
export type Resolver = (name: string, offset: number) => CType;

export interface Definition {
  readonly name: string;
  /** `undefined` for a declaration. */
  readonly type: CType | undefined;
  readonly offset: number;
}

/** What C programmers write, where the nearest spelling would mislead. */
const ADVICE: ReadonlyMap<string, string> = new Map([
  ['half', " Did you mean 'float16'?"],
  ['unsigned', " Unsigned types start with u, as in 'uint'."],
  ['const', " It follows a star, as in '*const char'."],
  ['struct', " A named struct is written '@Name'."],
  ['m128', " Write 'v[4:float]'."],
]);

export class Parser {
  readonly scanner: Scanner;
  readonly #resolve: Resolver;
  readonly #known: Iterable<string>;
  /** Types that are not settled yet, inner ones first, and their members and parameters. */
  readonly #unsettled: CType[] = [];
  readonly #offsets = new Map<object, number>();
  #depth = 0;
  #groups = 0;

  constructor(text: string, resolve: Resolver, known: Iterable<string>) {
    this.scanner = new Scanner(text);
    this.#resolve = resolve;
    this.#known = known;
  }

  /** The whole text as one type. */
  single(): CType {
    const type = this.#type();
    if (this.scanner.token !== '') throw this.#misplaced('the end of the type');
    return type;
  }

  /** defs = {"@" name ["=" type] ";"}, where the last ";" is optional */
  definitions(): Definition[] {
    const { scanner } = this;
    const definitions: Definition[] = [];
    while (scanner.token !== '') {
      const { offset } = scanner;
      scanner.expect('@', "a definition such as '@Name = int;'");
      const name = this.#name();
      const type = scanner.accept('=') ? this.#type() : undefined;
      definitions.push({ name, type, offset });
      if (scanner.token !== '' && !scanner.accept(';')) throw this.#misplaced(type ? "';'" : "'=' or ';'");
    }
    return definitions;
  }

  /** Checks every type that was read. Call it once all names have their definitions. */
  settle(): void {
    let current: object | undefined;
    const visit = (part: object): void => {
      current = part;
    };
    try {
      for (const type of this.#unsettled) {
        current = type;
        settle(type, visit);
      }
    } catch (error) {
      throw this.scanner.locate(error, this.#offsets.get(current as object));
    }
  }

  #made<T extends CType>(type: T, offset: number): T {
    this.#unsettled.push(type);
    this.#offsets.set(type, offset);
    return type;
  }

  #misplaced(expected: string): Error {
    const { token } = this.scanner;
    const advice = token === '*' ? " A star goes before its type, as in '*char'." : '';
    return this.scanner.unexpected(expected, advice);
  }

  /** A type inside another. */
  #inner(): CType {
    if (++this.#depth > MAX_NESTING) throw this.scanner.locate(tooDeep());
    const type = this.#type();
    this.#depth--;
    return type;
  }

  /** type = pointer | "@" name | "(" type ")" | func | array | aggregate | enum | complex | vector | primitive */
  #type(): CType {
    const { scanner } = this;
    const { offset } = scanner;
    switch (scanner.token) {
      case '*':
        return this.#pointer();
      case '@':
        scanner.advance();
        return this.#resolve(this.#name(), offset);
      case '(':
        return this.#groupOrFunction();
      case '[':
        return this.#array();
      case '^':
      case '!':
      case '{':
      case '<':
        return this.#aggregate();
      case 'e':
        return scanner.following === ':' ? this.#enum() : this.#primitive();
      case 'c':
      case 'v':
        return scanner.following === '[' ? this.#complexOrVector() : this.#primitive();
      default:
        return this.#primitive();
    }
  }

  #primitive(): CType {
    const { scanner } = this;
    const { token } = scanner;
    const type = KEYWORDS.get(token);
    if (type !== undefined) {
      scanner.advance();
      return type;
    }
    if (!scanner.atWord) throw scanner.unexpected('a type');
    const names = [...KEYWORDS.keys(), ...Array.from(this.#known, (name) => `@${name}`)];
    const advice = ADVICE.get(token) ?? didYouMean(token, names);
    throw scanner.locate(failure('UNKNOWN_TYPE', `Unknown type '${abridge(token)}'.${advice}`));
  }

  /** name = id {"::" id} */
  #name(): string {
    let name = this.scanner.word("a name after '@'");
    while (this.scanner.accept('::')) name += `::${this.scanner.word("a name after '::'")}`;
    return name;
  }

  /** pointer = "*" ["const"] type */
  #pointer(): CType {
    this.scanner.advance();
    const isConst = this.scanner.accept('const');
    return pointerTo(this.#inner(), isConst);
  }

  /** array = "[" (N | "?") ":" type "]" */
  #array(): CType {
    const { scanner } = this;
    const { offset } = scanner;
    scanner.advance();
    const length = scanner.accept('?') ? undefined : scanner.number("a length or '?'");
    scanner.expect(':');
    const element = this.#inner();
    scanner.expect(']');
    return this.#made(makeType({ kind: 'array', element, length }), offset);
  }

  /** complex = "c[" type "]"; vector = "v[" N ":" type "]" */
  #complexOrVector(): CType {
    const { scanner } = this;
    const { offset } = scanner;
    const isVector = scanner.advance() === 'v';
    scanner.advance();
    const length = isVector ? this.#numberAndColon('a length') : undefined;
    const element = this.#inner();
    scanner.expect(']');
    const type =
      length === undefined ? makeType({ kind: 'complex', element }) : makeType({ kind: 'vector', element, length });
    return this.#made(type, offset);
  }

  #numberAndColon(expected: string): number {
    const value = this.scanner.number(expected);
    this.scanner.expect(':');
    return value;
  }

  /** enum = "e:" type ["{" enumerator {"," enumerator} "}"]; enumerator = id ["=" ["-"] N] */
  #enum(): CType {
    const { scanner } = this;
    const { offset } = scanner;
    scanner.advance();
    scanner.advance();
    const base = this.#inner();
    const values = new Map<string, number>();
    if (scanner.accept('{')) {
      let next = 0;
      do {
        if (values.has(scanner.token)) {
          throw scanner.locate(failure('INVALID_TYPE', `The enum has two members called '${scanner.token}'`));
        }
        const name = scanner.word('the name of an enum member');
        if (scanner.accept('='))
          next = scanner.accept('-') ? 0 - scanner.number('a number') : scanner.number('a number');
        values.set(name, next++);
      } while (scanner.accept(','));
      scanner.expect('}', "',' or '}'");
    }
    return this.#made(makeType({ kind: 'enum', base, values: Object.freeze(Object.fromEntries(values)) }), offset);
  }

  /** aggregate = ["^" N ":"] ["!" [N ":"]] ("{" [members] "}" | "<" [members] ">"); member = labelled [":" N] */
  #aggregate(): CType {
    const { scanner } = this;
    const { offset } = scanner;
    const minimumAlign = scanner.accept('^') ? this.#numberAndColon('an alignment') : undefined;
    let pack: number | undefined;
    if (scanner.accept('!')) pack = /^\d/.test(scanner.token) ? this.#numberAndColon('a packing') : 1;
    const kind = scanner.accept('<') ? 'union' : 'struct';
    if (kind === 'struct') scanner.expect('{', "'{' or '<'");
    const close = kind === 'struct' ? '}' : '>';
    const declared: Declared[] = [];
    if (scanner.token !== close) {
      do {
        const start = scanner.offset;
        const { name, type } = this.#labelled();
        const member = { name, type, bitWidth: scanner.accept(':') ? scanner.number('a width in bits') : undefined };
        this.#offsets.set(member, start);
        declared.push(member);
      } while (scanner.accept(','));
    }
    if (!scanner.accept(close)) throw this.#misplaced(`',' or '${close}'`);
    return this.#made(makeType({ kind, declared, pack, minimumAlign }), offset);
  }

  /** labelled = [id ":"] type. A word before a colon is always the name, even `e` or `int`. */
  #labelled(): Parameter {
    const { scanner } = this;
    if (scanner.following !== ':' || !scanner.atWord) return { name: undefined, type: this.#inner() };
    const name = scanner.advance();
    scanner.expect(':');
    if (KEYWORDS.has(name) && /^\d/.test(scanner.token)) {
      throw scanner.unexpected('a type', ` An unnamed bitfield is written '(${name}):${scanner.token}'.`);
    }
    return { name, type: this.#inner() };
  }

  /** Whether the `(` here opens a parameter list, which it does when `->` follows its `)`. */
  #opensFunction(): boolean {
    const { scanner } = this;
    const { token, offset } = scanner;
    let open = 0;
    do {
      const passed = scanner.advance();
      open += passed === '(' ? 1 : passed === ')' ? -1 : 0;
    } while (open > 0 && open <= 2 * MAX_NESTING && scanner.token !== '');
    // Unbalanced text is read as a function too, which gives the more helpful error.
    const opens = open > 0 || scanner.token === '->';
    Object.assign(scanner, { token, offset });
    return opens;
  }

  #groupOrFunction(): CType {
    const { scanner } = this;
    if (this.#opensFunction()) return this.#function();
    if (++this.#groups > MAX_NESTING) throw scanner.locate(tooDeep());
    scanner.advance();
    const list = scanner.token === ')' || (scanner.following === ':' && scanner.token !== 'e');
    const type = list ? undefined : this.#type();
    if (type === undefined || !scanner.accept(')')) {
      throw scanner.unexpected('one type in parentheses', " A function needs a result, as in '(int) -> void'.");
    }
    this.#groups--;
    return type;
  }

  /** func = "(" [args] [";" [args] | "," "..."] ")" "->" type; args = labelled {"," labelled} */
  #function(): CType {
    const { scanner } = this;
    const { offset } = scanner;
    const parameters: Parameter[] = [];
    scanner.advance();
    this.#parameters(parameters);
    const fixedCount = parameters.length;
    const stated = scanner.accept(';');
    if (stated) this.#parameters(parameters);
    const variadic = (fixedCount === parameters.length && scanner.accept('...')) || stated;
    if (!scanner.accept(')')) throw this.#misplaced("',' or ')'");
    scanner.expect('->');
    const result = this.#inner();
    return this.#made(makeType({ kind: 'function', parameters, fixedCount, variadic, result }), offset);
  }

  #parameters(list: Parameter[]): void {
    const { scanner } = this;
    if (scanner.token === ')' || scanner.token === ';') return;
    do {
      if (scanner.token === '...') return;
      const { offset } = scanner;
      const parameter = this.#labelled();
      this.#offsets.set(parameter, offset);
      list.push(parameter);
    } while (scanner.accept(','));
  }
}
