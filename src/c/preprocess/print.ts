/** Tokens as text that gives the same tokens again, laid out much as `gcc -E -P` would. */
import { type Lexeme, LINE_START, spellingOf } from '../lexeme.js';
import { siteOf, type Token } from '../token.js';

export function printTokens(tokens: readonly Token[]): string {
  const pieces: string[] = [];
  let previous: Token | undefined;
  for (const token of tokens) {
    if (token.kind === 'end') break;
    if (previous) pieces.push(gapBetween(previous, token));
    pieces.push(token.kind === 'pragma' ? `#pragma ${token.text}` : spellingOf(token));
    previous = token;
  }
  return previous ? `${pieces.join('')}\n` : '';
}

function gapBetween(left: Token, right: Token): string {
  if (left.kind === 'pragma' || right.kind === 'pragma') return '\n';
  const site = siteOf(right) as Lexeme;
  // An unclosed quote takes the rest of its line.
  if (left.kind === 'other' && /["']/.test(left.text)) return '\n';
  if (site !== siteOf(left) && site.flags & LINE_START && right.text !== '#') return '\n';
  if (right.spaceBefore) return ' ';
  const adjacent = left.source === right.source && left.offset + left.text.length === right.offset;
  return !(adjacent && !left.expandedAt && !right.expandedAt) && mayJoin(left, right) ? ' ' : '';
}

function mayJoin(left: Token, right: Token): boolean {
  if (/^[()[\]{},;]$/.test(spellingOf(left)) || /^[()[\]{},;]$/.test(spellingOf(right))) return false;
  if (left.kind === 'identifier') return right.kind !== 'punctuator';
  if (left.kind === 'number') return right.kind !== 'punctuator' || /^[-+.]/.test(right.text);
  if (left.kind === 'punctuator') return right.kind === 'punctuator' || (left.text === '.' && right.kind === 'number');
  return left.kind === 'other';
}
