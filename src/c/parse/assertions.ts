import type { Parser } from './state.js';
import { stringText } from './strings.js';

export function atStaticAssertion(parser: Parser): boolean {
  return parser.keyword()?.word === '_Static_assert';
}

/** static-assertion = "_Static_assert" "(" constant ("," string)? ")" ";" */
export function staticAssertion(parser: Parser): void {
  const start = parser.next();
  parser.expect('(');
  const { value } = parser.grammar.integerConstant('A static assertion');
  const message = parser.accept(',') ? `: ${JSON.stringify(stringText(parser))}` : '';
  parser.expect(')');
  parser.expect(';');
  if (value === 0n) throw parser.error(start, `The static assertion failed${message}`);
}
