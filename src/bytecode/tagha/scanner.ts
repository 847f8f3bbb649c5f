/** The words of assembly text. Commas and comments are dropped, and each line ends in a token of its own. */
import { abridge } from '../../support/describe.js';
import { failure } from '../../support/errors.js';

export interface Token {
  /** A line's end is `\n`, and the text's is empty. */
  readonly text: string;
  readonly offset: number;
}

const TOKEN =
  /[^\S\n]+|,|;[^\n]*|\/\*[\s\S]*?\*\/|("[^"\\\n]*(?:\\.[^"\\\n]*)*"|`[^`]*`|\/\*|[$.]?[\w@][\w.@]*|[\s\S])/y;
const ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** Of a string, in characters. */
const LONGEST_LINE = 1 << 20;

export class Scanner {
  token: Token = { text: '\n', offset: 0 };
  private readonly text: string;
  private readonly name: string;
  private position = 0;

  constructor(text: string, name: string) {
    this.text = text;
    this.name = name;
  }

  next(): Token {
    const { token, text } = this;
    this.token = { text: '', offset: text.length };
    while (this.position < text.length) {
      const offset = this.position;
      if (
        text[offset] === '"' &&
        !text.slice(offset, offset + LONGEST_LINE).includes('\n') &&
        text.length - offset > LONGEST_LINE
      ) {
        throw this.error({ text: '', offset }, `A line with a string may have ${LONGEST_LINE} characters`, 'LIMIT');
      }
      TOKEN.lastIndex = offset;
      const word = TOKEN.exec(text)?.[1];
      this.position = TOKEN.lastIndex;
      if (word === undefined) continue;
      this.token = { text: word, offset };
      if (['"', '`', '/*'].includes(word)) throw this.error(this.token, `This ${word} is not closed`);
      break;
    }
    return token;
  }

  accept(text: string): boolean {
    return this.token.text === text && Boolean(this.next());
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`'${text}'`);
  }

  get atLineEnd(): boolean {
    return this.token.text === '\n' || this.token.text === '';
  }

  get atString(): boolean {
    return /^["`]/.test(this.token.text);
  }

  /** As in C, or binary. */
  number(least: bigint, most: bigint): bigint {
    const start = this.token;
    const sign = this.accept('-') ? -1n : 1n;
    const digits = this.token.text.replace(/^0(?=\d)/, '0o');
    if (/^\d+\./.test(digits)) throw this.error(this.token, 'A float is written as its bits, in hexadecimal');
    if (!/^(?:\d{1,30}|0x[\da-f]{1,30}|0o[0-7]{1,30}|0b[01]{1,70})$/i.test(digits)) throw this.expected('a number');
    const value = sign * BigInt(digits);
    if (value < least || value > most)
      throw this.error(start, `Expected a number from ${least} to ${most}, got ${value}`);
    this.next();
    return value;
  }

  string(): Buffer {
    const { text } = this.next();
    const inner = text.slice(1, -1);
    if (text[0] === '`') return Buffer.from(inner);
    const parts = inner.split(/\\(x[\da-fA-F]{1,2}|[0-7]{1,3}|u[\da-fA-F]{4}|.)/u).map((part, index) => {
      if (index % 2 === 0) return Buffer.from(part);
      if (/^[0-7]|^x./.test(part))
        return Buffer.of(part[0] === 'x' ? Number.parseInt(part.slice(1), 16) : Number.parseInt(part, 8));
      return Buffer.from(
        /^u./.test(part) ? String.fromCharCode(Number.parseInt(part.slice(1), 16)) : (ESCAPES[part] ?? part),
      );
    });
    return Buffer.concat(parts);
  }

  /** A name in quotes may have any characters. */
  identifier(): Token {
    const { text, offset } = this.token;
    if (this.atString) return { text: this.string().toString(), offset };
    if (!/^[A-Za-z_]/.test(text)) throw this.expected('a name');
    return this.next();
  }

  expected(what: string): Error {
    const found = this.atLineEnd ? 'the end of the line' : JSON.stringify(abridge(this.token.text, 40));
    return this.error(this.token, `Expected ${what}, but found ${found}`);
  }

  error({ offset }: Token, message: string, reason: 'SYNTAX' | 'REDEFINED' | 'LIMIT' = 'SYNTAX'): Error {
    const lines = this.text.slice(0, offset).split('\n');
    return failure(reason, `${this.name}:${lines.length}:${(lines.at(-1) as string).length + 1}: ${message}`);
  }
}
