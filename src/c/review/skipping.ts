/** Finds the end of a construct that could not be parsed, by its brackets and its layout. */
import type { Construct } from '../parse/reviewer.js';
import type { Parser } from '../parse/state.js';
import { siteOf, type Token } from '../token.js';

/** How many blanks stand before a token on its line, or -1 if something else does. */
function indentOf(token: Token): number {
  const { source, offset } = siteOf(token);
  let start = offset;
  while (source.text[start - 1] === ' ' || source.text[start - 1] === '\t') start--;
  return start === 0 || source.text[start - 1] === '\n' ? offset - start : -1;
}

export function startsLine(token: Token): boolean {
  return indentOf(token) >= 0;
}

/** Goes from `start` to past both the construct and the place where the parser failed. */
export function skip(parser: Parser, construct: Construct, start: number): void {
  const failed = parser.position;
  parser.seek(start);
  if (construct === 'condition') {
    skipCondition(parser);
    return;
  }
  const isStray = construct === 'external' && indentOf(parser.token) > 0;
  do {
    const { position } = parser;
    skipOne(parser);
    if (parser.position === position && (construct === 'external' || position < failed)) parser.next();
  } while (parser.position < failed && !parser.atEnd());
  // Statements outside a function follow one `}` too many. The function truly ends at the margin.
  if (!isStray) return;
  while (!parser.atEnd() && indentOf(parser.token) !== 0) parser.next();
  parser.accept('}');
}

/** To the `)` that closes it or, if that is missing, to what must be the body. */
function skipCondition(parser: Parser): void {
  let depth = 0;
  while (!parser.atEnd() && !parser.at(';') && !parser.at('}')) {
    if (parser.at('{') && depth <= 1) return;
    if (parser.at('{')) skipBraces(parser);
    else {
      const { text } = parser.next();
      if (text === '(') depth++;
      else if (text === ')' && --depth <= 0) return;
    }
  }
}

function skipBraces(parser: Parser): void {
  let depth = 0;
  do {
    const { text } = parser.next();
    if (text === '{') depth++;
    else if (text === '}') depth--;
  } while (depth > 0 && !parser.atEnd());
}

/** Through a `;`, or through the braces of a body; or up to a `}` that closes something else. */
function skipOne(parser: Parser): void {
  const first = parser.token.text;
  const isLabel = first === 'case' || first === 'default';
  let clauses = first === 'for' ? 2 : 0;
  let parentheses = 0;
  let hasValue = false;
  while (!parser.atEnd() && !parser.at('}')) {
    const { token } = parser;
    if (token.text === '{') {
      const before = parser.peek(-1).text;
      const isBody = before === 'else' || (before === ')' && !hasValue);
      skipBraces(parser);
      if (isBody && !parser.at('else')) return;
      continue;
    }
    parser.next();
    if (token.text === '(') parentheses++;
    else if (token.text === ')') parentheses--;
    else if ((token.text === '=' && parentheses === 0) || token.text === 'return') hasValue = true;
    else if (token.text === ':' && isLabel) return;
    else if (token.text === ';' && (clauses-- <= 0 || parentheses <= 0)) return;
    // A string that is never closed has taken the rest of its line.
    else if (token.kind === 'other' && /["']/.test(token.text) && startsLine(parser.token)) return;
  }
}
