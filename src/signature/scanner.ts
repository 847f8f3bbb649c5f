/** Splits signature text into tokens, one at a time. */
import { abridge } from '../support/describe.js';
import { FerruleError, failure } from '../support/errors.js';
import { excerpt } from '../support/excerpt.js';

const SPACE = /(?:\s+|#[^\r\n]*)/y;
const TOKEN = /[A-Za-z_]\w*|\d\w*|->|::|\.\.\.|./suy;

export const IDENTIFIER = /^[A-Za-z_]\w*$/;
export const QUALIFIED_NAME = /^[A-Za-z_]\w*(?:::[A-Za-z_]\w*)*$/;

export class Scanner {
  readonly text: string;
  /** The current token, or `''` at the end. */
  token = '';
  /** Where the current token starts. */
  offset = 0;

  constructor(text: string) {
    this.text = text;
    this.advance();
  }

  /** Moves to the next token and returns the one it leaves. */
  advance(): string {
    const left = this.token;
    this.offset = this.#skipSpace(this.offset + left.length);
    TOKEN.lastIndex = this.offset;
    this.token = TOKEN.test(this.text) ? this.text.slice(this.offset, TOKEN.lastIndex) : '';
    return left;
  }

  #skipSpace(from: number): number {
    let offset = from;
    SPACE.lastIndex = offset;
    while (SPACE.test(this.text)) offset = SPACE.lastIndex;
    return offset;
  }

  /** The first character of the token after the current one. */
  get following(): string {
    return this.text.charAt(this.#skipSpace(this.offset + this.token.length));
  }

  get atWord(): boolean {
    return IDENTIFIER.test(this.token);
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  expect(token: string, expected = `'${token}'`): void {
    if (!this.accept(token)) throw this.unexpected(expected);
  }

  word(expected: string): string {
    if (!this.atWord) throw this.unexpected(expected);
    return this.advance();
  }

  number(expected: string): number {
    if (!/^\d+$/.test(this.token)) throw this.unexpected(expected);
    const value = Number(this.token);
    if (!Number.isSafeInteger(value)) throw this.locate(failure('LIMIT', 'The number is too large'));
    this.advance();
    return value;
  }

  unexpected(expected: string, advice = ''): Error {
    const found = this.token === '' ? 'the end' : `'${abridge(this.token)}'`;
    const comment = this.token === '/' ? ' A comment starts with #.' : '';
    return this.locate(failure('SYNTAX', `Expected ${expected}, found ${found}.${advice || comment}`));
  }

  /** The error again, with the text around `offset` under its message. */
  locate(error: unknown, offset = this.offset): Error {
    if (!(error instanceof FerruleError)) return error as Error;
    return new FerruleError(error.code, `${error.message}\n${excerpt(this.text, offset)}`);
  }
}
