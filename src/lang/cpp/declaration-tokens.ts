/** The tokens of a declaration, less what has no bearing on its name: comments, attributes and calling conventions. */
import { abridge, describe } from '../../support/describe.js';
import { type FerruleError, failure, typeError } from '../../support/errors.js';
import { excerpt } from '../../support/excerpt.js';
import { MAX_NESTING } from '../../types/limits.js';

interface Token {
  readonly kind: 'word' | 'number' | 'quoted' | 'mark' | 'end';
  readonly text: string;
  readonly at: number;
}

const MAX_LENGTH = 1 << 18;

/** `>` is always a token by itself, since `>>` may close two lists. */
const TOKEN =
  /(\s+|\\\r?\n|\/\/[^\r\n]*|\/\*[\s\S]*?\*\/)|((?:u8|[uUL])?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'))|([\p{ID_Start}_$][\p{ID_Continue}$]*)|(\.?\d(?:[eEpP][+-]|'\w|[\w.])*)|::|\.\.\.|->|&&|\/\*|[\s\S]/uy;

/** On 64-bit targets these conventions are all the same one. */
const IGNORED = new Set(
  '__cdecl __stdcall __fastcall __thiscall __ptr64 __unaligned __extension__ _Nonnull _Nullable'.split(' '),
);
const ATTRIBUTES = new Set(['__attribute__', '__attribute', '__declspec', 'alignas']);
const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));

export class Tokens {
  /** The arguments of `abi_tag` attributes. */
  readonly tags: string[] = [];
  position = 0;
  readonly #text: string;
  #tokens: Token[] = [];
  #depth = 0;

  constructor(text: string) {
    if (typeof text !== 'string') throw typeError('WRONG_TYPE', `Expected C++ in a string, got ${describe(text)}`);
    if (text.length > MAX_LENGTH) throw failure('LIMIT', `A C++ declaration may have at most ${MAX_LENGTH} characters`);
    this.#text = text;
    this.#scan();
    this.#dropAttributes();
  }

  #scan(): void {
    for (let at = 0; at < this.#text.length; at = TOKEN.lastIndex) {
      TOKEN.lastIndex = at;
      const [text, blank, quoted, word, number] = TOKEN.exec(this.#text) as RegExpExecArray;
      if (blank !== undefined || IGNORED.has(text)) continue;
      const token: Token = { kind: quoted ? 'quoted' : word ? 'word' : number ? 'number' : 'mark', text, at };
      if (text === '/*') throw this.error('This comment is not closed', token);
      if (text === '"' || text === "'") throw this.error('This quotation is not closed', token);
      if (text === '__vectorcall') throw this.error('__vectorcall is not supported', token, 'UNSUPPORTED');
      this.#tokens.push(token);
    }
    this.#tokens.push({ kind: 'end', text: '', at: this.#text.length });
  }

  #dropAttributes(): void {
    const kept: Token[] = [];
    while (!this.atEnd) {
      if (ATTRIBUTES.has(this.peek().text) && this.is('(', 1)) this.next();
      else if (!this.is('[') || !this.is('[', 1)) {
        kept.push(this.next());
        continue;
      }
      const start = this.position;
      this.skipGroup();
      let inTag = false;
      for (const { kind, text } of this.#tokens.slice(start, this.position)) {
        if (kind === 'word') inTag = text === 'abi_tag' || text === '__abi_tag__';
        else if (kind === 'quoted' && inTag) this.tags.push(text.slice(1, -1));
      }
    }
    this.#tokens = [...kept, this.peek()];
    this.position = 0;
  }

  get atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.position + ahead, this.#tokens.length - 1)] as Token;
  }

  is(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false;
    this.position++;
    return true;
  }

  expect(text: string, what = `'${text}'`): void {
    if (!this.accept(text)) throw this.expected(what);
  }

  /** Skips one token, or from an opening bracket to its partner. */
  skipGroup(): void {
    const open: string[] = [];
    do {
      const { text, kind } = this.peek();
      const closer = CLOSERS.get(text);
      if (closer !== undefined) open.push(closer);
      else if (text === open.at(-1)) open.pop();
      else if (kind === 'end' || ')]}'.includes(text)) {
        throw this.expected(open.length > 0 ? `'${open.at(-1)}'` : 'an expression');
      }
      this.next();
    } while (open.length > 0);
  }

  /** Skips an expression, which ends before one of `ends`, and returns its text. */
  expression(...ends: string[]): string {
    const start = this.peek();
    if (ends.includes(start.text)) throw this.expected('an expression');
    do {
      if (this.peek().kind === 'word') this.position += 1 + this.argumentsLength(1);
      else this.skipGroup();
    } while (!this.atEnd && !ends.includes(this.peek().text));
    const last = this.peek(-1);
    return this.#text.slice(start.at, last.at + last.text.length);
  }

  /** How many tokens the template arguments that start `ahead` take, or 0 if a `<` there does not look like any. */
  argumentsLength(ahead: number): number {
    if (!this.is('<', ahead)) return 0;
    let angles = 0;
    let parentheses = 0;
    for (let length = 0; angles <= MAX_NESTING; length++) {
      const { text } = this.peek(ahead + length);
      if (text === '(') parentheses++;
      else if (text === '' || text === '=' || (text === ')' && --parentheses < 0)) break;
      else if (text === '<') angles++;
      else if (text === '>' && --angles === 0) return length + 1;
    }
    return 0;
  }

  /** Counts one level of nesting until the enclosing `nested` returns. */
  deepen(): void {
    if (++this.#depth <= MAX_NESTING) return;
    throw this.error(`C++ types may nest at most ${MAX_NESTING} deep`, this.peek(), 'LIMIT');
  }

  nested<T>(parse: () => T): T {
    const depth = this.#depth;
    this.deepen();
    const result = parse();
    this.#depth = depth;
    return result;
  }

  expected(what: string): FerruleError {
    return this.error(`Expected ${what}, got ${this.atEnd ? 'the end' : `'${abridge(this.peek().text)}'`}`);
  }

  error(message: string, token = this.peek(), reason: 'SYNTAX' | 'LIMIT' | 'UNSUPPORTED' = 'SYNTAX'): FerruleError {
    return failure(reason, `${message} ${excerpt(this.#text, token.at)}`);
  }
}
