/**
 * Splits signature text into tokens. One regular expression does it all at once, which costs a fraction of a loop
 * that V8 has not compiled yet. A place in the text is the index of a token; only an error needs its offset.
 */
import { abridge } from '../support/describe.js';
import { FerruleError, failure } from '../support/errors.js';
import { excerpt } from '../support/excerpt.js';

const TOKEN_OR_COMMENT = /\w+|->|::|\.\.\.|#[^\r\n]*|\S/gu;
const INVISIBLE = /^\p{C}$/u;

export const IDENTIFIER = /^[A-Za-z_]\w*$/;
export const QUALIFIED_NAME = /^[A-Za-z_]\w*(?:::[A-Za-z_]\w*)*$/;

const isToken = (text: string): boolean => text[0] !== '#';

function describeToken(token: string): string {
  if (token === '') return 'the end';
  if (!INVISIBLE.test(token)) return `'${abridge(token)}'`;
  return `the character U+${(token.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}`;
}

export class Scanner {
  readonly #text: string;
  /** Every token, then `''` for the end. */
  readonly tokens: readonly string[];
  /** The index of the current token. */
  place = 0;
  token: string;

  constructor(text: string) {
    const found: string[] = text.match(TOKEN_OR_COMMENT) ?? [];
    const tokens = text.includes('#') ? found.filter(isToken) : found;
    tokens.push('');
    this.#text = text;
    this.tokens = tokens;
    this.token = tokens[0] as string;
  }

  /** Moves to the next token and returns the one it leaves, which must not be the end. */
  advance(): string {
    const left = this.token;
    this.token = this.tokens[++this.place] as string;
    return left;
  }

  /** The token after the current one. */
  get following(): string | undefined {
    return this.tokens[this.place + 1];
  }

  get atWord(): boolean {
    return IDENTIFIER.test(this.token);
  }

  get atDigit(): boolean {
    return /^\d/.test(this.token);
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.token = this.tokens[++this.place] as string;
    return true;
  }

  expect(token: string, expected?: string): void {
    if (!this.accept(token)) throw this.unexpected(expected ?? `'${token}'`);
  }

  word(expected: string): string {
    if (!this.atWord) throw this.unexpected(expected);
    return this.advance();
  }

  number(expected: string): number {
    if (!/^\d+$/.test(this.token)) throw this.unexpected(expected, this.atDigit ? ' Numbers are decimal.' : '');
    const value = Number(this.token);
    if (!Number.isSafeInteger(value)) throw this.locate(failure('LIMIT', 'The number is over the limit of 2^53 - 1'));
    this.advance();
    return value;
  }

  unexpected(expected: string, advice = ''): Error {
    const hint = this.token === '/' ? ' A comment starts with #.' : advice;
    return this.locate(failure('SYNTAX', `Expected ${expected}, found ${describeToken(this.token)}.${hint}`));
  }

  /** The error again, with the text around `place` under its message. */
  locate(error: unknown, place = this.place): Error {
    if (!(error instanceof FerruleError)) return error as Error;
    return new FerruleError(error.code, `${error.message}\n${excerpt(this.#text, this.#offsetOf(place))}`);
  }

  /** The end is right after the last token, which shows more than the blank lines or comments that may follow. */
  #offsetOf(place: number): number {
    let passed = 0;
    let end = 0;
    for (const { 0: text, index } of this.#text.matchAll(TOKEN_OR_COMMENT)) {
      if (!isToken(text)) continue;
      if (passed++ === place) return index;
      end = index + text.length;
    }
    return end;
  }
}
