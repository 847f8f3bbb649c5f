/** C's operators, for operands of any type. A vector's are applied to each element. */
import type { Arithmetic, ArithmeticOperator, ComparisonOperator, Expression } from '../../c/tree.js';
import type { Type, Vector } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { callHelper } from './calls.js';
import { complexArithmetic } from './complex.js';
import { computable } from './conversions.js';
import { pinnedParts } from './places.js';
import { scalarArithmetic, scalarComparison, scalarComplement, scalarNegation } from './scalars.js';
import { isSigned, type Operand, type Parts, partsOf } from './shapes.js';
import { binary, constant, i64, select } from './values.js';
import { halves, pair, wideArithmetic, wideComparison, wideShift } from './wide.js';

function zipped(b: Builder, left: Parts, right: Parts, combine: (left: Value, right: Value) => Value): Parts {
  return pinnedParts(
    b,
    left.parts.map((part, i) => combine(part, right.parts[i] as Value)),
  );
}

function wasReal(node: Expression): boolean {
  return node.kind === 'convert' && !node.explicit && node.operand.type.kind !== 'complex';
}

export function arithmeticNode(b: Builder, node: Arithmetic, left: Operand, right: Operand): Operand {
  const { type, operator } = node;
  if (type.kind !== 'complex') return arithmetic(b, operator, type, left, right);
  const first = { value: left as Parts, isReal: wasReal(node.left) };
  return complexArithmetic(b, operator, type, first, { value: right as Parts, isReal: wasReal(node.right) });
}

/** Of any type but a complex one. */
export function arithmetic(b: Builder, operator: ArithmeticOperator, type: Type, x: Operand, y: Operand): Operand {
  const [left, right] = [computable(b, x, type), computable(b, y, type)];
  if (type.kind === 'vector') {
    return zipped(b, left as Parts, right as Parts, (p, q) => scalarArithmetic(b, operator, type.element, p, q));
  }
  // Only the count of a shift can differ from the left in its shape.
  const low = right.op === 'parts' ? halves(right)[0] : right;
  if (left.op !== 'parts') return scalarArithmetic(b, operator, type, left, low);
  if (operator === '<<' || operator === '>>') return wideShift(b, operator, isSigned(type), left, low);
  if (operator !== '/' && operator !== '%') return wideArithmetic(b, operator, left, right as Parts);
  const name = `__wide_${isSigned(type) ? 'signed' : 'unsigned'}_${operator === '/' ? 'quotient' : 'remainder'}`;
  return callHelper(b, name, type, [left, type], [right, type]);
}

/** `type` is that of the operands, which are no vectors. */
export function comparison(b: Builder, operator: ComparisonOperator, type: Type, x: Operand, y: Operand): Value {
  const [left, right] = [computable(b, x, type), computable(b, y, type)];
  if (left.op !== 'parts') return scalarComparison(operator, type, left, right as Value);
  if (type.kind !== 'complex') return wideComparison(operator, isSigned(type), left, right as Parts);
  const both = zipped(b, left, right as Parts, (p, q) => scalarComparison(operator, type.element, p, q));
  return binary(operator === '==' ? 'and' : 'or', ...halves(both));
}

export function vectorComparison(b: Builder, operator: ComparisonOperator, type: Vector, x: Parts, y: Parts): Parts {
  const mask = type.element.size === 8 ? 'i64' : 'i32';
  return zipped(b, x, y, (p, q) =>
    select(scalarComparison(operator, type.element, p, q), constant(mask, -1), constant(mask, 0)),
  );
}

export function negation(b: Builder, type: Type, operand: Operand): Operand {
  const value = computable(b, operand, type);
  if (value.op !== 'parts') return scalarNegation(type, value);
  if (!('element' in type)) return wideArithmetic(b, '-', partsOf(i64(0), i64(0)), value);
  return zipped(b, value, value, (part) => scalarNegation(type.element, part));
}

/** That of a complex number is its conjugate. */
export function complement(b: Builder, type: Type, operand: Operand): Operand {
  const value = computable(b, operand, type);
  if (value.op !== 'parts') return scalarComplement(type, value);
  if (type.kind === 'complex') return pair(b, halves(value)[0], scalarNegation(type.element, halves(value)[1]));
  return zipped(b, value, value, (part) => scalarComplement(type.kind === 'vector' ? type.element : type, part));
}
