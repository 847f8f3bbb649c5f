/**
 * gcc gives a bitfield of 33 to 63 bits a type of that very width, and computes in it, so that an unsigned one wraps
 * there. Our types have whole sizes, so the width is kept beside the node, and a result is cut to it by further nodes.
 */
import { integerOf } from '../relations.js';
import type { ArithmeticOperator, Expression } from '../tree.js';
import type { Integer } from '../types.js';
import { bitsOf, converted, promotedType } from './conversions.js';
import { integerNode } from './nodes.js';
import type { Parser } from './state.js';

export interface Narrow {
  readonly type: Integer;
  readonly width: number;
}

const results = new WeakMap<Expression, Narrow>();

/** `undefined` for a value of any ordinary type. */
export function narrowOf(node: Expression): Narrow | undefined {
  const type = integerOf(node.type);
  if (type?.size !== 8) return undefined;
  const width = bitsOf(node)?.width;
  return width === undefined ? results.get(node) : width > 32 && width < 64 ? { type, width } : undefined;
}

/** The usual arithmetic conversions, if they give such a type: the wider wins, and of equals the unsigned. */
function commonNarrow(p: Parser, left: Expression, right: Expression): Narrow | undefined {
  const [a, b] = [narrowOf(left), narrowOf(right)];
  if (a && b) return a.width > b.width || (a.width === b.width && !a.type.signed) ? a : b;
  const other = promotedType(p, a ? right : left);
  return other.kind === 'integer' && other.size < 8 ? (a ?? b) : undefined;
}

/** A value as the narrow type holds it. */
export function narrowed(p: Parser, node: Expression, narrow: Narrow | undefined): Expression {
  if (narrow === undefined) return node;
  const { type, width } = narrow;
  const own = narrowOf(node);
  if (own?.width === width && own.type.signed === type.signed) return node;
  const { token } = node;
  const step = (operator: ArithmeticOperator, left: Expression, right: Expression): Expression => ({
    kind: 'arithmetic',
    type,
    token,
    operator,
    left,
    right,
  });
  const whole = converted(node, type);
  const spare = integerNode(token, p.types.int, 64 - width);
  const cut = type.signed
    ? step('>>', step('<<', whole, spare), spare)
    : step('&', whole, integerNode(token, type, (1n << BigInt(width)) - 1n));
  return marked(cut, narrow);
}

/** For a value that is known to fit. */
export function marked(node: Expression, narrow: Narrow | undefined): Expression {
  if (narrow !== undefined) results.set(node, narrow);
  return node;
}

/** Two operands, ready for the usual arithmetic conversions. Beside a whole type as large, a narrow one gives way. */
export function balanced(p: Parser, a: Expression, b: Expression): [Expression, Expression, Narrow | undefined] {
  if (!narrowOf(a) && !narrowOf(b)) return [a, b, undefined];
  const narrow = commonNarrow(p, a, b);
  if (narrow !== undefined) return [narrowed(p, a, narrow), narrowed(p, b, narrow), narrow];
  const yields = (node: Expression, other: Expression) =>
    narrowOf(node) && integerOf(other.type) ? converted(node, promotedType(p, other)) : node;
  return [yields(a, b), yields(b, a), undefined];
}
