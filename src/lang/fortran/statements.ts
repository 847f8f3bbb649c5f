/** Cuts source text into statements, in either form. */
import { abridge } from '../../support/describe.js';
import { Refusal } from './model.js';

export interface Statement {
  readonly line: number;
  /** As written, with its continuation lines joined. */
  readonly written: string;
  /** Outside quotes, in lower case and without blanks, which mean nothing in fixed form. */
  readonly text: string;
}

const HEAD = /^[^!]*\b(subroutine|function)\b/i;
const FIXED_COMMENT = /^([cC*]|\s*$|(?! {5}!)\s*!)/;
const FIXED_LINE = /^([ \d]{5}|[ \d]{0,5}\t|[ \d]*$)/;
const FIXED_CONTINUATION = /^( {5}[^\s0]| {0,5}\t[1-9])/;
const TEXT_COLUMNS = 72;

class Collector {
  readonly statements: Statement[] = [];
  #line = 0;
  #written = '';
  #quote = '';

  /** Adds a line without its comment. Gives whether it ends in the `&` of free form. */
  add(text: string, line: number): boolean {
    let start = 0;
    let end = 0;
    if (this.#written === '') this.#line = line;
    for (; end < text.length; end++) {
      const character = text[end];
      if (this.#quote !== '') this.#quote = character === this.#quote ? '' : this.#quote;
      else if (character === '"' || character === "'") this.#quote = character;
      else if (character === '!') break;
      else if (character === ';') {
        this.#written += text.slice(start, end);
        this.end();
        [start, this.#line] = [end + 1, line];
      }
    }
    const rest = text.slice(start, end).trimEnd();
    this.#written += rest.endsWith('&') ? rest.slice(0, -1) : rest;
    return rest.endsWith('&');
  }

  end(): void {
    const written = this.#written.trim().replace(/^\d+\s+/, '');
    const text = written.replace(/'[^']*'?|"[^"]*"?|[^'"]+/g, (part) =>
      /^['"]/.test(part) ? part : part.replace(/\s+/g, '').toLowerCase(),
    );
    if (text !== '') this.statements.push({ line: this.#line, written, text });
    this.#written = '';
    this.#quote = '';
  }
}

function freeForm(lines: readonly string[]): Statement[] {
  const collector = new Collector();
  for (const [index, line] of lines.entries()) {
    if (!/^\s*(!|$)/.test(line) && !collector.add(line.replace(/^\s*&/, ''), index + 1)) collector.end();
  }
  collector.end();
  return collector.statements;
}

/** Long lines are common, so what follows column 72 is dropped only if it looks like a card's number. */
const withoutCardNumber = (line: string): string =>
  /^[\w .]{0,6}\d\d\s*$/.test(line.slice(TEXT_COLUMNS)) && line.trimEnd().length === 80
    ? line.slice(0, TEXT_COLUMNS)
    : line;

function fixedForm(lines: readonly string[]): Statement[] {
  const collector = new Collector();
  for (const [index, line] of lines.entries()) {
    if (FIXED_COMMENT.test(line)) continue;
    const mark = FIXED_CONTINUATION.exec(line) ?? undefined;
    if (mark === undefined) collector.end();
    const margin = (mark ?? /^([ \d]{0,5}\t|[ \d]{5}[ 0])/.exec(line))?.[0].length ?? 0;
    collector.add(withoutCardNumber(line).slice(margin), index + 1);
  }
  collector.end();
  return collector.statements;
}

function looksFixed(lines: readonly string[]): boolean {
  const code = lines.filter((line) => !FIXED_COMMENT.test(line));
  const continuesFreely = (line: string): boolean => /^[^!]{6,71}&\s*(!.*)?$/.test(line);
  const declaresAtMargin = (line: string): boolean => /^(character|complex)\b.*(::|\bfunction\s+\w+\s*\()/i.test(line);
  return (
    code.length > 0 &&
    !FIXED_CONTINUATION.test(code[0] as string) &&
    code.every((line) => FIXED_LINE.test(line) && !continuesFreely(line)) &&
    !lines.some(declaresAtMargin)
  );
}

/** Fixed form as it is once pasted into a program: indented as a whole, or without the first line's margin. */
function realigned(lines: readonly string[]): string[] {
  const head = lines.findIndex((line) => HEAD.test(line) && !/^\s*[c*](?!haracter|omplex)/i.test(line));
  const excess = (lines[head]?.search(/[^ ]/) ?? 0) - 6;
  if (excess < 0) return lines.map((line, index) => (index === head ? `      ${line}` : line));
  return lines.map((line) => line.slice(Math.min(excess, Math.max(0, line.search(/[^ ]/)))));
}

/** The ways to read the text, likeliest first. */
export function readingsOf(source: string): Statement[][] {
  const lines = source.replace(/^\uFEFF/, '').split(/\r\n?|\n/);
  if (looksFixed(lines)) return [fixedForm(lines), freeForm(lines)];
  const moved = realigned(lines);
  if (!looksFixed(moved)) return [freeForm(lines)];
  const hasFixedComment = moved.some((line) => /^(\*|c(\s|$))/i.test(line));
  return hasFixedComment ? [fixedForm(moved), freeForm(lines)] : [freeForm(lines), fixedForm(moved)];
}

/** Calls `visit` for each character outside quotes and brackets, and for the outermost brackets, until it says stop. */
function scan(text: string, visit: (index: number) => boolean): number {
  let depth = 0;
  let quote = '';
  for (let index = 0; index < text.length; index++) {
    const character = text[index] as string;
    if (quote !== '') quote = character === quote ? '' : quote;
    else if (character === '"' || character === "'") quote = character;
    else if (character === '(' || character === '[') depth++;
    else if ((character === ')' || character === ']' ? --depth : depth) === 0 && visit(index)) return index;
  }
  return -1;
}

export const findOutside = (text: string, mark: string): number => scan(text, (at) => text.startsWith(mark, at));

export function splitOutside(text: string, mark = ','): string[] {
  const parts: string[] = [];
  let start = 0;
  scan(text, (at) => {
    if (text[at] !== mark) return false;
    parts.push(text.slice(start, at));
    start = at + 1;
    return false;
  });
  return text === '' ? [] : [...parts, text.slice(start)];
}

/** What is in the parentheses that `text` starts with, if it does, and what follows. */
export function takeGroup(text: string): [inside: string | undefined, rest: string] {
  if (text[0] !== '(') return [undefined, text];
  const end = scan(text, () => true);
  if (text[end] !== ')') throw new Refusal('SYNTAX', `expected ')' to close '${abridge(text, 30)}'`);
  return [text.slice(1, end), text.slice(end + 1)];
}
