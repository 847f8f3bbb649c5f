/** Makers of the nodes that many rules need, and the wording that their errors share. */
import { sizeOf } from '../layout.js';
import { stringOf } from '../literals.js';
import { spell } from '../print.js';
import { hasVariableSize } from '../relations.js';
import type { Token } from '../token.js';
import type { Expression, IntegerNode, StringNode, Unary } from '../tree.js';
import type { Type } from '../types.js';
import type { Parser } from './state.js';

export function integerNode(token: Token, type: Type, value: bigint | number): IntegerNode {
  return { kind: 'integer', type, token, value: BigInt(value), enumerator: undefined };
}

export function unaryNode(kind: Unary['kind'], token: Token, type: Type, operand: Expression): Unary {
  return { kind, type, token, operand };
}

export function previousNode(of: Expression, type: Type): Expression {
  return { kind: 'previous', type, token: of.token, of };
}

/** A `size_t`. */
export function sizeNode(p: Parser, token: Token, of: Type, evaluated?: Expression): Expression {
  if (!hasVariableSize(of)) return integerNode(token, p.types.size, sizeOf(of, p.target));
  return { kind: 'size', type: p.types.size, token, of, evaluated };
}

/** A type for a message, with what its typedef name stands for: `'size_t' (unsigned long)`. */
export function quote(type: Type): string {
  const written = spell(type);
  const meant = type.typedef === undefined ? written : spell({ ...type, typedef: undefined });
  return meant === written || meant.includes('{') ? `'${written}'` : `'${written}' (${meant})`;
}

// string-literal = string+
export function stringLiteral(p: Parser): StringNode {
  const tokens: Token[] = [];
  while (p.token.kind === 'string') tokens.push(p.next());
  if (tokens.length === 0) throw p.expected('a string');
  return stringOf(p, tokens);
}
