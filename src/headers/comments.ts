/** The comment that documents a declaration. */
import { type Source, siteOf, type Token } from '../c/token.js';

/** How far from a declaration its comment may be. */
const LONGEST_GAP = 4000;

/** How many declarations may repeat a comment that is longer than that. One line can declare thousands. */
const MOST_REPEATS = 16;
const repeats = new WeakMap<readonly number[], Map<number, number>>();

/** These speak to tools. */
const DIRECTIVE = /^\/[*/] ?(?:clang-format o|NOLINT|\*INDENT-O)/;

/** A statement ends at its `;`. An enumerator and a macro end with their line. */
type Ending = 'semicolon' | 'line';

/** Between a comment and its declaration there may be macros that expand to nothing, or the `#define`. */
const ADJACENT = /^[ \t\xa0]*\n?[ \t\xa0]*(?:#[ \t\xa0]*define[ \t\xa0]+|(?:\w[\w \t()".]*\n?[ \t\xa0]*)?)$/;
const BEFORE_TRAILING: Readonly<Record<Ending, RegExp>> = {
  semicolon: /^[^;{}#]*;[ \t\xa0]*$/,
  line: /^(?:\\\n|[^\n}])*$/,
};
const BEFORE_FOLLOWING = /^[^;{}#]*;[ \t\xa0]*\n[ \t\xa0]*$/;
const FOR_PREVIOUS = /^\/(?:\*[*!]|\/[/!])</;

/** The index in `comments` of the first that starts at or after `offset`. */
function indexAfter(comments: readonly number[], offset: number): number {
  let low = 0;
  let high = comments.length / 2;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((comments[2 * middle] as number) < offset) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

function startsLine(text: string, offset: number): boolean {
  let at = offset - 1;
  while (text[at] === ' ' || text[at] === '\t' || text[at] === '\xa0') at--;
  return at < 0 || text[at] === '\n';
}

function between(text: string, start: number, end: number): string {
  return end - start > LONGEST_GAP ? '#' : text.slice(start, end);
}

/** Whether the comment after the one at `index` carries it on, as the lines of a `//` comment do. */
function goesOn({ text, comments }: Source, index: number): boolean {
  const [start, next] = [comments[index], comments[index + 2]];
  if (start === undefined || next === undefined || text[start + 1] !== text[next + 1]) return false;
  const end = comments[index + 1] as number;
  const isLine = text[start + 1] === '/' || text.indexOf('\n', start) >= end;
  return isLine && /^[ \t]*\n[ \t]*$/.test(between(text, end, next));
}

function isWornOut(comments: readonly number[], index: number): boolean {
  const counts = repeats.get(comments) ?? new Map<number, number>();
  const count = (counts.get(index) ?? 0) + 1;
  repeats.set(comments, counts.set(index, count));
  return count > MOST_REPEATS;
}

function textOf({ text, comments }: Source, first: number, last: number): string {
  if ((comments[last + 1] as number) - (comments[first] as number) > LONGEST_GAP && isWornOut(comments, first))
    return '';
  const lines: string[] = [];
  for (let index = first; index <= last; index += 2) {
    const comment = text.slice(comments[index], comments[index + 1]);
    if (DIRECTIVE.test(comment)) continue;
    if (comment[1] === '/') lines.push(comment.replace(/^\/\/+!?<?/, ''));
    else lines.push(unstarred(comment.slice(2, -2).replace(/^\**!?<?/, '')));
  }
  return tidy(lines.join('\n'));
}

function unstarred(inside: string): string {
  let end = inside.length;
  while (inside[end - 1] === '*') end--;
  return inside.slice(0, end).replace(/\n[ \t]*\*+ ?/g, '\n');
}

/** Without the indentation that all lines but the first share. A ruler is no text. */
function tidy(text: string): string {
  if (!text.includes('\n')) return /[\p{L}\d]/u.test(text) ? text.trim() : '';
  let indent = /\n([ \t]*)\S/.exec(text)?.[1]?.length ?? 0;
  while (indent > 0 && new RegExp(`\\n[ \\t]{0,${Math.min(indent, 80) - 1}}\\S`).test(text))
    indent = Math.min(indent, 80) - 1;
  const flush = indent === 0 ? text : text.replace(new RegExp(`\\n[ \\t]{1,${indent}}`, 'g'), '\n');
  return flush.replace(/^[-=*/#~_+]{4,}$/gm, '').trim();
}

function leading({ source, offset }: Token): string {
  const { text, comments } = source;
  const last = indexAfter(comments, offset) - 2;
  const start = comments[last];
  if (start === undefined || !startsLine(text, start) || FOR_PREVIOUS.test(text.slice(start, start + 4))) return '';
  let gap = between(text, comments[last + 1] as number, offset);
  // A Doxygen comment says that it documents what follows, so blank lines may come between.
  if (/^\/\*[*!]\s/.test(text.slice(start, start + 4))) gap = gap.trimStart();
  if (gap.length > 200 || !ADJACENT.test(gap)) return '';
  let first = last;
  while (goesOn(source, first - 2) && startsLine(text, comments[first - 2] as number)) first -= 2;
  return textOf(source, first, last);
}

/** On the line where it ends or, as in zlib, on the next, if a blank line parts that from what follows. */
function trailing({ source, offset }: Token, ending: Ending, below: boolean): string {
  const { text, comments } = source;
  const first = indexAfter(comments, offset);
  const start = comments[first];
  if (start === undefined) return '';
  const gap = between(text, offset, start);
  if (gap === '#' || !(below ? BEFORE_FOLLOWING : BEFORE_TRAILING[ending]).test(gap)) return '';
  let last = first;
  while (below && goesOn(source, last)) last += 2;
  const end = comments[last + 1] as number;
  return !below || /^[ \t]*(?:\n[ \t]*(?:\n|$)|$)/.test(text.slice(end, end + 100)) ? textOf(source, first, last) : '';
}

/** `start` is the declaration's first token. */
export function commentOf(start: Token, name: Token, ending: Ending): string | undefined {
  const [first, own] = [siteOf(start), siteOf(name)];
  if (first.source.origin === 'builtin') return undefined;
  const beside = trailing(own, ending, false);
  return beside || leading(first) || (ending === 'semicolon' && trailing(own, ending, true)) || undefined;
}
