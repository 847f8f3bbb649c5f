/** Text to preprocessing tokens (C23 6.4). It leaves long runs to regular expressions, which are fast even when cold. */
import { errorAt } from './diagnostics.js';
import { DIGRAPH, DIGRAPHS, type Lexeme, LINE_START, lexeme } from './lexeme.js';
import { decodeSource, SourceFile } from './source.js';
import type { Token, TokenKind } from './token.js';

const BLANKS = /[ \t]*/y;
const WORD = /[\w$]*/y;
const DIGITS = /[\w$.]*/y;
const PUNCTUATOR = /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<[:%]|[:%]>|%:|[-+*/%&|^<>=!]=?|[.#:~?]/y;
const IN_STRING = /[^"\\\n]*/y;
const IN_CHARACTER = /[^'\\\n]*/y;
const SPLICE = /\\[ \t]*\n/g;
/** In a skipped group: what may begin a literal or a comment, or a line that may be a directive. */
const NOTABLE = /["'/]|\n[ \t]*[^\n -"$&-.0-~\t]/g;
/** Spaces that come with text copied from a page, and the byte order mark of a file that was appended to another. */
const ODD_SPACE = /[\f\v\xa0\u2000-\u200b\u202f\u205f\u3000\ufeff]/;
const UNIVERSAL_NAME = /\\u[\da-fA-F]{4}|\\U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}/y;
/** C11 annex D, less the spaces and the controls of direction. */
const EXTENDED_LETTER =
  /[\xa8\xaa\xad\xaf\xb2-\xb5\xb7-\xba\xbc-\xbe\xc0-\xd6\xd8-\xf6\xf8-\u167f\u1681-\u1fff\u203f\u2040\u2054\u2070-\u218f\u2460-\u24ff\u2776-\u2793\u2c00-\u2dff\u2e80-\u2fff\u3004-\u3007\u3021-\udfff\uf900-\ufefe\uff00-\ufffd]/;

function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

export class Lexer {
  readonly source: SourceFile;
  /** While it is set, the end of the line gives an `end` token, and is not passed. */
  inDirective = false;
  /** A measure of its work: the tokens, comments and stops in skipped groups so far. */
  steps = 0;
  /** The source's text without its line splices. `position` is an index into this. */
  private readonly text: string;
  private position: number;
  private lineStart = true;
  /** For each splice, its position and then the number of characters that it and those before it took away. */
  private readonly splices: number[] = [];
  private splicesPassed = 0;
  private nextSplice: number;
  private shift = 0;

  constructor(source: SourceFile, position = 0) {
    this.source = source;
    this.position = position;
    let removed = 0;
    const { text } = source;
    this.text = !text.includes('\\')
      ? text
      : text.replace(SPLICE, (splice: string, offset: number) => {
          this.splices.push(offset - removed, removed + splice.length);
          removed += splice.length;
          return '';
        });
    this.nextSplice = this.splices[0] ?? text.length + 1;
  }

  next(): Lexeme {
    const { text, source } = this;
    let start = this.position;
    let code = text.charCodeAt(start);
    let space = this.lineStart;
    if (code === 32) {
      code = text.charCodeAt(++start);
      space = true;
    }
    if (code <= 32 || code === 47 || code > 127) {
      const end = this.skipSpace(start);
      if (end > start) space = true;
      start = end;
      code = text.charCodeAt(start);
    }
    let flags = this.lineStart ? LINE_START : 0;
    this.lineStart = false;
    this.steps++;
    const offset = start < this.nextSplice ? start + this.shift : this.offsetOf(start);
    let kind: TokenKind = 'punctuator';
    let end = start + 1;
    let spelt: string | undefined;
    if ((code >= 97 && code <= 122) || code === 95 || (code >= 65 && code <= 90) || code === 36) {
      WORD.lastIndex = end;
      WORD.test(text);
      end = WORD.lastIndex;
      kind = 'identifier';
      const after = text.charCodeAt(end);
      if (after === 34 || after === 39 || after === 92 || after > 127) return this.unusual(start, end, space, flags);
    } else if (code === 40 || code === 41 || code === 44 || code === 59) {
      // ( ) , ; are most of the punctuators in a header.
    } else if (start >= text.length || code === 10) {
      kind = 'end';
      end = start;
    } else if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(end)))) {
      kind = 'number';
      end = this.endOfNumber(end);
    } else if (code !== 91 && code !== 93 && code !== 123 && code !== 125) {
      end = endOf(PUNCTUATOR, text, start);
      if (end === start) return this.unusual(start, start, space, flags);
      if (end > start + 1 && (code === 37 || code === 58 || code === 60)) spelt = DIGRAPHS[text.slice(start, end)];
      if (spelt) flags |= DIGRAPH;
    }
    this.position = end;
    const spelling = spelt ?? text.slice(start, end);
    return { kind, text: spelling, source, offset, spaceBefore: space, expandedAt: undefined, flags };
  }

  /** What is left of a directive's line. */
  restOfLine(): Lexeme[] {
    const tokens: Lexeme[] = [];
    this.inDirective = true;
    for (let token = this.next(); token.kind !== 'end'; token = this.next()) tokens.push(token);
    return tokens;
  }

  /** A `<name>` or `"name"` in a directive, as a string. Neither holds escapes or comments. */
  headerName(): Lexeme | undefined {
    const { text } = this;
    const start = this.skipSpace(this.position);
    this.position = start;
    const end = endOf(/<[^>\n]*>|"[^"\n]*"/y, text, start);
    if (end === start) return undefined;
    this.position = end;
    return lexeme('string', text.slice(start, end), this.source, this.offsetOf(start), true, undefined, 0);
  }

  /** Passes all before the next line that begins with `#`, which `next` then gives, or else all that is left. */
  skipToDirective(): void {
    const { text } = this;
    let position = this.position;
    this.inDirective = false;
    for (;;) {
      NOTABLE.lastIndex = position;
      if (!NOTABLE.test(text)) break;
      this.steps++;
      const found = NOTABLE.lastIndex - 1;
      let before = found - 1;
      while (before >= position && (text[before] === ' ' || text[before] === '\t')) before--;
      this.lineStart = before >= position && text[before] === '\n';
      position = this.skipSpace(found);
      const character = text[position];
      if (this.lineStart && (character === '#' || text.startsWith('%:', position))) {
        this.position = position;
        return;
      }
      if (position > found) continue;
      const quoted = character === '"' || (character === "'" && !this.separatesDigits(found));
      position = quoted ? Math.abs(this.endOfLiteral(found)) : found + 1;
    }
    this.position = text.length;
  }

  /** Whether the apostrophe at `position` is inside a number. */
  private separatesDigits(position: number): boolean {
    const before = this.text.slice(Math.max(0, position - 80), position);
    return /(?:^|[^\w$'])\d[\w.']*$/.test(before) && /\w/.test(this.text.charAt(position + 1));
  }

  /** The offset in the source of a position. Positions must be asked for in order. */
  private offsetOf(position: number): number {
    while (position >= this.nextSplice) {
      this.shift = this.splices[this.splicesPassed + 1] as number;
      this.splicesPassed += 2;
      this.nextSplice = this.splices[this.splicesPassed] ?? this.source.text.length + 1;
    }
    return position + this.shift;
  }

  private skipSpace(start: number): number {
    const { text } = this;
    let position = start;
    for (;;) {
      const code = text.charCodeAt(position);
      if (code === 10) {
        if (this.inDirective) return position;
        this.lineStart = true;
        position++;
      } else if (code === 32 || code === 9) {
        BLANKS.lastIndex = position;
        BLANKS.test(text);
        position = BLANKS.lastIndex;
      } else if (code === 47) {
        const second = text.charCodeAt(position + 1);
        if (second !== 42 && second !== 47) return position;
        position = this.skipComment(position, second === 42);
      } else if ((code < 32 || code > 127) && ODD_SPACE.test(text.charAt(position))) position++;
      else return position;
    }
  }

  private skipComment(start: number, block: boolean): number {
    const { text, source } = this;
    const offset = this.offsetOf(start);
    let end = text.indexOf(block ? '*/' : '\n', start + 2);
    if (end < 0 && block) throw errorAt({ source, offset }, 'this comment is never closed with */');
    if (end < 0) end = text.length;
    else if (block) end += 2;
    this.steps++;
    source.comments.push(offset, this.offsetOf(end - 1) + 1);
    return end;
  }

  private endOfNumber(start: number): number {
    const { text } = this;
    for (let end = start; ; ) {
      end = endOf(DIGITS, text, end);
      const code = text.charCodeAt(end);
      if ((code === 43 || code === 45) && 'eEpP'.includes(text.charAt(end - 1))) end++;
      else if (code === 39 && /\w/.test(text.charAt(end + 1))) end += 2;
      else if (code > 127 && EXTENDED_LETTER.test(text.charAt(end))) end++;
      else return end;
    }
  }

  /** If the literal is not closed, the end of its line, negated. */
  private endOfLiteral(quote: number): number {
    const { text } = this;
    const inside = text[quote] === '"' ? IN_STRING : IN_CHARACTER;
    for (let end = quote + 1; ; end += 2) {
      end = endOf(inside, text, end);
      if (text[end] === text[quote]) return end + 1;
      if (text[end] !== '\\') return -end;
      if (end + 1 === text.length || text[end + 1] === '\n') return -end - 1;
    }
  }

  /** A literal, an identifier that is not all ASCII, or a stray character. It begins with the word up to `wordEnd`. */
  private unusual(start: number, wordEnd: number, space: boolean, flags: number): Lexeme {
    const { text } = this;
    let spelling = text.slice(start, wordEnd);
    let end = wordEnd;
    let kind: TokenKind = 'identifier';
    if ((text[end] === '"' || text[end] === "'") && ['', 'L', 'u', 'U', 'u8'].includes(spelling)) {
      // As in gcc, an unclosed quote takes the rest of its line, and is a fault only if it reaches the parser.
      const close = this.endOfLiteral(end);
      kind = close < 0 ? 'other' : text[end] === '"' ? 'string' : 'character';
      end = Math.abs(close);
      spelling = text.slice(start, end);
    } else {
      for (;;) {
        const nameEnd = endOf(UNIVERSAL_NAME, text, end);
        const named = nameEnd > end && String.fromCodePoint(Number.parseInt(text.slice(end + 2, nameEnd), 16));
        const letter = named || text.charAt(end);
        if (!EXTENDED_LETTER.test(letter)) break;
        const letterEnd = named ? nameEnd : end + 1;
        end = endOf(WORD, text, letterEnd);
        spelling += letter + text.slice(letterEnd, end);
      }
      if (end === start) {
        kind = 'other';
        spelling = text.charAt(end++);
      }
    }
    this.position = end;
    return lexeme(kind, spelling, this.source, this.offsetOf(start), space, undefined, flags);
  }
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** All the tokens of a source, without the `end`. */
export function tokensOf(source: SourceFile): Lexeme[] {
  const lexer = new Lexer(source);
  const tokens: Lexeme[] = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next()) tokens.push(token);
  return tokens;
}

/** For text with no directives. The last token is the `end`. */
export function tokenize(text: string, name: string): Token[] {
  const source = new SourceFile(name, decodeSource(text, name), 'user');
  const tokens = tokensOf(source);
  tokens.push(lexeme('end', '', source, source.text.length, false, undefined, 0));
  return tokens;
}
