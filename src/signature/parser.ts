/**
 * The signature language. Types are built as they are read but settled only at the end, because in a list of
 * definitions a name may be used before it is defined.
 */
import { abridge } from '../support/describe.js';
import { failure } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { makeType, mutablePointerTo, pointerTo, withAlignment } from '../types/construct.js';
import { tooDeep } from '../types/layout.js';
import { MAX_NESTING } from '../types/limits.js';
import type { CType, Declared, Parameter } from '../types/model.js';
import { KEYWORDS, PRIMITIVE_POINTERS, PRIMITIVES } from '../types/primitives.js';
import { settle } from '../types/validate.js';
import { Scanner } from './scanner.js';

/** The names that a text may use. */
export interface Names {
  /** The type of `@name`, which is written at `place`. Throws if there is none. */
  resolve(name: string, place: number): CType;
  /** What to suggest for an unknown word. */
  known(): Iterable<string>;
}

export interface Definition {
  readonly name: string;
  /** `undefined` for a declaration. */
  readonly type: CType | undefined;
  readonly place: number;
}

/** What C programmers write, where the nearest spelling would mislead. */
const ADVICE: ReadonlyMap<string, string> = new Map([
  ['half', " Did you mean 'float16'?"],
  ['unsigned', " Unsigned types start with u, as in 'uint'."],
  ['const', " It follows a star, as in '*const char'."],
  ['mut', " It follows a star, as in '*mut char'."],
  ['struct', " A named struct is written '@Name'."],
  ['signed', " Write 'int', or 'sint8' for a signed char."],
  ['union', " A named union is written '@Name'."],
  ['enum', " An enum is written 'e:int', or '@Name'."],
  ['m128', " Write 'v[4:float]'."],
]);

function adviceFor(word: string, names: readonly string[]): string {
  if (names.includes(word)) return ` Did you mean '@${abridge(word)}'?`;
  return ADVICE.get(word) ?? didYouMean(word, [...KEYWORDS.keys(), ...names.map((name) => `@${name}`)]);
}

/** Its members are not `#private`, which in code that V8 has not optimised costs a check at each use. */
export class Parser {
  readonly scanner: Scanner;
  private readonly names: Names;
  /** Types that are not settled yet, inner ones first. */
  private readonly unsettled: CType[] = [];
  /** Each of those types, and each member and parameter, followed by its place. Only an error looks here. */
  private readonly places: (object | number)[] = [];
  private depth = 0;
  private groups = 0;

  constructor(text: string, names: Names) {
    this.scanner = new Scanner(text);
    this.names = names;
  }

  /** The whole text as one type. */
  single(): CType {
    const type = this.type();
    if (this.scanner.token !== '') throw this.misplaced('the end of the type');
    return type;
  }

  /** defs = {"@" name ["=" type] ";"}, where the last ";" is optional */
  definitions(): Definition[] {
    const { scanner } = this;
    const definitions: Definition[] = [];
    while (scanner.token !== '') {
      const { place } = scanner;
      scanner.expect('@', "a definition such as '@Name = int;'");
      const name = this.name();
      const type = scanner.accept('=') ? this.type() : undefined;
      definitions.push({ name, type, place });
      if (scanner.token !== '' && !scanner.accept(';')) throw this.misplaced(type ? "';'" : "'=' or ';'");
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
      for (const type of this.unsettled) {
        current = type;
        settle(type, visit);
      }
    } catch (error) {
      throw this.scanner.locate(error, this.places[this.places.indexOf(current as object) + 1] as number);
    }
  }

  private made<T extends CType>(type: T, place: number): T {
    this.unsettled.push(type);
    this.places.push(type, place);
    return type;
  }

  private misplaced(expected: string): Error {
    const { token } = this.scanner;
    const advice = token === '*' ? " A star goes before its type, as in '*char'." : '';
    return this.scanner.unexpected(expected, advice);
  }

  /** A type inside another. */
  private inner(): CType {
    if (++this.depth > MAX_NESTING) throw this.scanner.locate(tooDeep());
    const type = this.type();
    this.depth--;
    return type;
  }

  /** type = primitive | pointer | func | group | named | array | aggregate | enum | complex | vector */
  private type(): CType {
    const { scanner } = this;
    const primitive = KEYWORDS.get(scanner.token);
    if (primitive !== undefined) {
      scanner.advance();
      return primitive;
    }
    switch (scanner.token) {
      case '*':
        return this.pointer();
      case '(':
        return this.opensFunction() ? this.function() : this.group();
      case '@':
        return this.named();
      case '[':
        return this.array();
      case '{':
      case '<':
      case '!':
      case '^':
        return this.aggregate();
      case 'e':
        if (scanner.following === ':') return this.enum();
        break;
      case 'c':
      case 'v':
        if (scanner.following === '[') return this.complexOrVector();
    }
    throw scanner.atWord ? this.unknownWord() : scanner.unexpected('a type');
  }

  private unknownWord(): Error {
    const { token, tokens } = this.scanner;
    const inText = tokens.filter((_, place) => tokens[place - 1] === '@' && tokens[place + 1] !== '::');
    const advice = adviceFor(token, [...this.names.known(), ...inText]);
    return this.scanner.locate(failure('UNKNOWN_TYPE', `Unknown type '${abridge(token)}'.${advice}`));
  }

  /** named = "@" name */
  private named(): CType {
    const { scanner } = this;
    const { place } = scanner;
    scanner.advance();
    const name = this.name();
    try {
      return this.names.resolve(name, place);
    } catch (error) {
      throw scanner.locate(error, place);
    }
  }

  /** name = id {"::" id} */
  private name(): string {
    let name = this.scanner.word("a name after '@'");
    while (this.scanner.accept('::')) name += `::${this.scanner.word("a name after '::'")}`;
    return name;
  }

  /** pointer = "*" ["const" | "mut"] type */
  private pointer(): CType {
    const { scanner } = this;
    const { place } = scanner;
    scanner.advance();
    const qualifier = scanner.token;
    const isConst = qualifier === 'const';
    if (isConst || qualifier === 'mut') scanner.advance();
    const to = this.inner();
    if (qualifier === 'mut' && to === PRIMITIVES.char) return mutablePointerTo(to);
    const shared = isConst ? undefined : PRIMITIVE_POINTERS.get(to);
    return shared ?? this.made(pointerTo(to, isConst), place);
  }

  /** array = "[" (N | "?") ":" type "]" */
  private array(): CType {
    const { scanner } = this;
    const { place } = scanner;
    scanner.advance();
    const length = scanner.accept('?') ? undefined : scanner.number("a length or '?'");
    scanner.expect(':');
    const element = this.inner();
    scanner.expect(']');
    return this.made(makeType({ kind: 'array', element, length }), place);
  }

  /** complex = "c[" type "]"; vector = "v[" N ":" type "]" */
  private complexOrVector(): CType {
    const { scanner } = this;
    const { place } = scanner;
    const isVector = scanner.advance() === 'v';
    scanner.advance();
    const length = isVector ? this.numberAndColon('a length') : undefined;
    const element = this.inner();
    scanner.expect(']');
    const type =
      length === undefined ? makeType({ kind: 'complex', element }) : makeType({ kind: 'vector', element, length });
    return this.made(type, place);
  }

  private numberAndColon(expected: string): number {
    const value = this.scanner.number(expected);
    this.scanner.expect(':');
    return value;
  }

  private signedNumber(): number {
    const { scanner } = this;
    return scanner.accept('-') ? 0 - scanner.number('a number') : scanner.number('a number');
  }

  /** enum = "e:" type ["{" enumerator {"," enumerator} "}"]; enumerator = id ["=" ["-"] N] */
  private enum(): CType {
    const { scanner } = this;
    const { place } = scanner;
    scanner.advance();
    scanner.advance();
    const base = this.inner();
    const values = new Map<string, number>();
    if (scanner.accept('{')) {
      let next = 0;
      do {
        if (values.has(scanner.token)) {
          throw scanner.locate(failure('INVALID_TYPE', `The enum has two members called '${scanner.token}'`));
        }
        const name = scanner.word('the name of an enum member');
        if (scanner.accept('=')) next = this.signedNumber();
        values.set(name, next++);
      } while (scanner.accept(','));
      scanner.expect('}', "',' or '}'");
    }
    return this.made(makeType({ kind: 'enum', base, values: Object.freeze(Object.fromEntries(values)) }), place);
  }

  /** aggregate = ["^" N ":"] ["!" [N ":"]] ("{" [members] "}" | "<" [members] ">") */
  private aggregate(): CType {
    const { scanner } = this;
    const { place } = scanner;
    const minimumAlign = scanner.accept('^') ? this.numberAndColon('an alignment') : undefined;
    const tight = scanner.accept('!');
    const pack = tight && scanner.atDigit ? this.numberAndColon('a packing') : undefined;
    const kind = scanner.accept('<') ? 'union' : 'struct';
    if (kind === 'struct') scanner.expect('{', "'{' or '<'");
    const close = kind === 'struct' ? '}' : '>';
    const declared: Declared[] = [];
    if (scanner.token !== close) {
      do {
        const start = scanner.place;
        const member = this.member(tight && pack === undefined, close);
        this.places.push(member, start);
        declared.push(member);
      } while (scanner.accept(','));
    }
    if (!scanner.accept(close)) throw this.misplaced(`',' or '${close}'`);
    return this.made(makeType({ kind, declared, pack, minimumAlign }), place);
  }

  /** member = ["..."] labelled [":" N] ["!"] ["^" N]. A bare `!` before the aggregate is one on every member. */
  private member(allPacked: boolean, close: string): Declared {
    const { scanner } = this;
    const anonymous = scanner.token === '...' && scanner.accept('...');
    const { name, type } = this.labelled();
    const member = { name, type, bitWidth: scanner.accept(':') ? scanner.number('a width in bits') : undefined };
    if (!anonymous && !allPacked && (scanner.token === ',' || scanner.token === close)) return member;
    const packed = scanner.accept('!') || allPacked;
    const align = scanner.accept('^') ? scanner.number('an alignment') : undefined;
    return {
      ...member,
      ...(align !== undefined && { align }),
      ...(packed && { packed }),
      ...(anonymous && { anonymous }),
    };
  }

  /** labelled = [id ":"] type. A word before a colon is always the name, even `e` or `int`. */
  private labelled(): Parameter {
    const { scanner } = this;
    if (scanner.following !== ':' || !scanner.atWord) return { name: undefined, type: this.inner() };
    const name = scanner.advance();
    scanner.expect(':');
    if (KEYWORDS.has(name) && scanner.atDigit) {
      throw scanner.unexpected('a type', ` An unnamed bitfield is written '(${name}):${scanner.token}'.`);
    }
    return { name, type: this.inner() };
  }

  /** Whether the `(` here opens a parameter list, which it does when `->` follows its `)`. */
  private opensFunction(): boolean {
    const { tokens, place } = this.scanner;
    let open = 1;
    for (let next = place + 1; next < tokens.length && open <= 2 * MAX_NESTING; next++) {
      if (tokens[next] === '(') open++;
      else if (tokens[next] === ')' && --open === 0) return tokens[next + 1] === '->';
    }
    // Unbalanced text is read as a function too, which gives the more helpful error.
    return true;
  }

  /** group = "(" type ["^" N] ")" */
  private group(): CType {
    const { scanner } = this;
    if (++this.groups > MAX_NESTING) throw scanner.locate(tooDeep());
    scanner.advance();
    const list = scanner.token === ')' || (scanner.following === ':' && scanner.token !== 'e');
    let type = list ? undefined : this.type();
    if (type !== undefined && scanner.accept('^')) {
      const { place } = scanner;
      type = this.made(withAlignment(type, scanner.number('an alignment')), place);
    }
    if (type === undefined || !scanner.accept(')')) {
      throw scanner.unexpected('one type in parentheses', " A function needs a result, as in '(int) -> void'.");
    }
    this.groups--;
    return type;
  }

  /** func = "(" ([args ","] "..." | [args] [";" [args]]) ")" "->" type; args = labelled {"," labelled} */
  private function(): CType {
    const { scanner } = this;
    const { place } = scanner;
    const parameters: Parameter[] = [];
    scanner.advance();
    const dots = this.parameters(parameters, true);
    const fixedCount = parameters.length;
    const stated = !dots && scanner.accept(';');
    if (stated) this.parameters(parameters, false);
    if (!scanner.accept(')')) throw this.misplaced(dots ? "')'" : "',' or ')'");
    scanner.expect('->');
    const result = this.inner();
    return this.made(makeType({ kind: 'function', parameters, fixedCount, variadic: dots || stated, result }), place);
  }

  /** Adds to `list`, and tells whether `...` ended it. */
  private parameters(list: Parameter[], dotsAllowed: boolean): boolean {
    const { scanner } = this;
    if (scanner.token === ')' || scanner.token === ';') return false;
    do {
      if (scanner.token === '...' && dotsAllowed) return scanner.accept('...');
      const { place } = scanner;
      // Most parameters are one keyword, and in code that V8 has not compiled yet each call saved counts.
      const keyword =
        scanner.tokens[place + 1] === ':' || this.depth === MAX_NESTING ? undefined : KEYWORDS.get(scanner.token);
      if (keyword !== undefined) scanner.advance();
      const parameter = keyword === undefined ? this.labelled() : { name: undefined, type: keyword };
      this.places.push(parameter, place);
      list.push(parameter);
    } while (scanner.accept(','));
    return false;
  }
}
