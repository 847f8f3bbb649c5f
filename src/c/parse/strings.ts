import type { Parser } from './state.js';

export function stringText(parser: Parser): string {
  if (parser.token.kind !== 'string') throw parser.expected('a string');
  let text = '';
  while (parser.token.kind === 'string') text += parser.next().text.slice(1, -1);
  return text;
}
