/** The operators and conversions of the types that fit a register. */
import type { ArithmeticOperator, ComparisonOperator } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import type { UnaryOperator } from '../../wasm/operators.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { isSigned, size } from './shapes.js';
import { apply, binary, constant, isFloat, narrowed, resized, unary } from './values.js';

/** For floating, signed and unsigned operands. */
const NAMES: Readonly<Record<ArithmeticOperator | ComparisonOperator, readonly [string, string?, string?]>> = {
  '+': ['add'],
  '-': ['sub'],
  '*': ['mul'],
  '/': ['div', 'div_s', 'div_u'],
  '%': ['rem', 'rem_s', 'rem_u'],
  '&': ['and'],
  '|': ['or'],
  '^': ['xor'],
  '<<': ['shl'],
  '>>': ['shr', 'shr_s', 'shr_u'],
  '==': ['eq'],
  '!=': ['ne'],
  '<': ['lt', 'lt_s', 'lt_u'],
  '>': ['gt', 'gt_s', 'gt_u'],
  '<=': ['le', 'le_s', 'le_u'],
  '>=': ['ge', 'ge_s', 'ge_u'],
};

function nameOf(operator: ArithmeticOperator | ComparisonOperator, type: Type): string {
  const names = NAMES[operator];
  return names[type.kind === 'floating' ? 0 : isSigned(type) ? 1 : 2] ?? names[0];
}

/** How many bits an integer or a pointer has. */
function precisionOf(type: Type): number {
  return size(type) * 8;
}

/** A result, brought into the range of its type. Only elements of vectors and the like are computed in narrow ones. */
function wrapped(value: Value, type: Type): Value {
  return isFloat(value.type) ? value : narrowed(value, precisionOf(type), isSigned(type));
}

export function scalarArithmetic(
  b: Builder,
  operator: ArithmeticOperator,
  type: Type,
  left: Value,
  right: Value,
): Value {
  const site = operator === '/' || operator === '%' ? b.site : undefined;
  return wrapped(binary(nameOf(operator, type), left, resized(right, left.type, false), site), type);
}

export function scalarComparison(operator: ComparisonOperator, type: Type, left: Value, right: Value): Value {
  return binary(nameOf(operator, type), left, right);
}

export function scalarNegation(type: Type, value: Value): Value {
  if (!isFloat(value.type)) return wrapped(binary('sub', constant(value.type, 0), value), type);
  // JavaScript does not keep the sign of a NaN.
  return value.op === 'constant' && !Number.isNaN(value.value)
    ? constant(value.type, -value.value)
    : apply('neg', value);
}

export function scalarComplement(type: Type, value: Value): Value {
  return wrapped(binary('xor', value, -1), type);
}

/** To any type but `bool`. */
export function scalarConversion(b: Builder, value: Value, from: Type, to: Type): Value {
  const type = b.typeOf(to);
  if (isFloat(type)) {
    if (value.type === type) return value;
    if (isFloat(value.type)) return unary(type === 'f32' ? 'f32.demote_f64' : 'f64.promote_f32', value);
    const sign = isSigned(from) || size(from) < 4 ? 's' : 'u';
    return unary(`${type}.convert_${value.type}_${sign}` as UnaryOperator, value);
  }
  if (isFloat(value.type)) return wrapped(fromFloat(value, to), to);
  const result = resized(value, type, isSigned(from));
  const [had, has] = [precisionOf(from), precisionOf(to)];
  const fits = isSigned(from) === isSigned(to) ? had <= has : isSigned(to) && had < has;
  return fits ? result : wrapped(result, to);
}

/** C leaves a value that does not fit undefined. Here it never traps, and an `unsigned` wraps as it does on x86-64. */
function fromFloat(value: Value, to: Type): Value {
  const truncation = (type: string, sign: string) =>
    unary(`${type}.trunc_sat_${value.type}_${sign}` as UnaryOperator, value);
  if (size(to) === 8) return truncation('i64', isSigned(to) ? 's' : 'u');
  return size(to) === 4 && !isSigned(to) ? resized(truncation('i64', 's'), 'i32', false) : truncation('i32', 's');
}
