import { stringOf, textOf } from '../literals.js';
import type { Token } from '../token.js';
import type { Parser } from './state.js';

/** Adjacent string literals as text, for a label or a message. Bytes that are not UTF-8 are read as Latin-1. */
export function stringText(parser: Parser): string {
  const tokens: Token[] = [];
  while (parser.token.kind === 'string') tokens.push(parser.next());
  if (tokens.length === 0) throw parser.expected('a string');
  const { literal } = stringOf(parser, tokens);
  return textOf(literal) ?? Array.from(literal.units, (unit) => String.fromCharCode(unit)).join('');
}
