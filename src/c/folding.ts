/** Conversions and operators on constants. Each gives `undefined` where gcc would not fold. */
import type { Target } from '../types/target.js';
import {
  combineReals,
  compareReals,
  formatOf,
  inFormat,
  isFiniteReal,
  isZero,
  negated,
  QUAD,
  rounded,
  truncated,
} from './reals.js';
import { integerOf } from './relations.js';
import type { ArithmeticOperator, ComparisonOperator, Constant, Real } from './tree.js';
import type { Complex, Type } from './types.js';

export type Folded = Constant | undefined;
type ComplexConstant = Extract<Constant, { kind: 'complex' }>;

export function integer(value: bigint): Constant {
  return { kind: 'integer', value };
}

export function boolean(value: boolean): Constant {
  return { kind: 'integer', value: value ? 1n : 0n };
}

export function float(real: Real): Constant {
  return { ...real, kind: 'float' };
}

/** The value that an integer or pointer type holds for this one. */
export function wrapped(value: bigint, type: Type, target: Target): bigint {
  const base = integerOf(type);
  if (base === undefined) return BigInt.asUintN(target.pointerSize * 8, value);
  return base.signed ? BigInt.asIntN(base.size * 8, value) : BigInt.asUintN(base.size * 8, value);
}

export function isTrue(constant: Constant): boolean {
  if (constant.kind === 'integer') return constant.value !== 0n;
  if (constant.kind === 'float') return !isZero(constant);
  return constant.kind !== 'complex' || !isZero(constant.real) || !isZero(constant.imaginary);
}

/** Out of range it is undefined behaviour, which gcc folds to the nearest bound. */
function saturated(real: Real, type: Type): bigint {
  const { size = 4, signed = true } = integerOf(type) ?? {};
  const greatest = (1n << BigInt(size * 8 - (signed ? 1 : 0))) - 1n;
  const least = signed ? -greatest - 1n : 0n;
  if (!isFiniteReal(real)) return real.value > 0 ? greatest : real.value < 0 ? least : 0n;
  const value = truncated(real);
  return value > greatest ? greatest : value < least ? least : value;
}

function realOf(constant: Folded): Real | undefined {
  if (constant?.kind === 'integer') return rounded(constant.value, 1n, 0, QUAD);
  if (constant?.kind !== 'float') return undefined;
  return constant.exact ? { value: constant.value, inexact: true, exact: constant.exact } : { value: constant.value };
}

export function complex(realPart: Folded, imaginaryPart: Folded): Folded {
  const real = realOf(realPart);
  const imaginary = realOf(imaginaryPart);
  return real && imaginary && { kind: 'complex', real, imaginary };
}

/** A part of a complex constant, as a constant of its element type. */
export function partOf(real: Real, element: Type): Constant {
  return element.kind === 'floating' ? float(real) : integer(truncated(real));
}

/** Between scalar types, but not to `bool`. */
export function converted(constant: Constant, from: Type, to: Type, target: Target): Folded {
  if (from.kind === 'complex' || to.kind === 'complex') {
    const source = from.kind === 'complex' ? from.element : from;
    const real = constant.kind === 'complex' ? partOf(constant.real, source) : constant;
    if (to.kind !== 'complex') return converted(real, source, to, target);
    const imaginary = partOf(constant.kind === 'complex' ? constant.imaginary : { value: 0 }, source);
    return complex(converted(real, source, to.element, target), converted(imaginary, source, to.element, target));
  }
  if (to.kind === 'floating') {
    const format = formatOf(to, target);
    if (constant.kind === 'integer') return float(rounded(constant.value, 1n, 0, format));
    return constant.kind === 'float' ? float(inFormat(constant, format)) : undefined;
  }
  if (constant.kind === 'float') return integer(saturated(constant, to));
  if (constant.kind === 'integer') {
    // gcc extends a pointer's sign.
    const value = from.kind === 'pointer' ? BigInt.asIntN(target.pointerSize * 8, constant.value) : constant.value;
    return integer(wrapped(value, to, target));
  }
  return to.kind === 'pointer' || integerOf(to)?.size === target.pointerSize ? constant : undefined;
}

export function negative(constant: Constant, type: Type, target: Target): Folded {
  if (constant.kind === 'integer') return integer(wrapped(-constant.value, type, target));
  if (constant.kind === 'float') return float(negated(constant));
  if (constant.kind !== 'complex' || type.kind !== 'complex') return undefined;
  const part = (real: Real) => negative(partOf(real, type.element), type.element, target);
  return complex(part(constant.real), part(constant.imaginary));
}

export function complement(constant: Constant, type: Type, target: Target): Folded {
  if (constant.kind === 'integer') return integer(wrapped(~constant.value, type, target));
  if (constant.kind !== 'complex' || type.kind !== 'complex') return undefined;
  return complex(float(constant.real), negative(partOf(constant.imaginary, type.element), type.element, target));
}

function integerArithmetic(operator: ArithmeticOperator, left: bigint, right: bigint): bigint | undefined {
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return right === 0n ? undefined : left / right;
    case '%':
      return right === 0n ? undefined : left % right;
    case '&':
      return left & right;
    case '|':
      return left | right;
    case '^':
      return left ^ right;
    default: {
      // A count past the width shifts every bit out.
      const count = right > 128n ? 128n : right;
      return count < 0n ? undefined : operator === '<<' ? left << count : left >> count;
    }
  }
}

export function arithmetic(
  operator: ArithmeticOperator,
  left: Folded,
  right: Folded,
  type: Type,
  target: Target,
): Folded {
  if (left === undefined || right === undefined) return undefined;
  if (left.kind === 'integer' && right.kind === 'integer') {
    const value = integerArithmetic(operator, left.value, right.value);
    return value === undefined ? undefined : integer(wrapped(value, type, target));
  }
  if (left.kind === 'float' && right.kind === 'float' && type.kind === 'floating') {
    return float(combineReals(operator, left, right, formatOf(type, target)));
  }
  if (left.kind === 'complex' && right.kind === 'complex' && type.kind === 'complex') {
    return complexArithmetic(operator, left, right, type, target);
  }
  // What remains is an address, which a linker can only add to.
  if (operator === '+' && left.kind === 'integer') return moved(right, left.value, target);
  if (operator !== '+' && operator !== '-') return undefined;
  if (right.kind === 'integer') return moved(left, operator === '+' ? right.value : -right.value, target);
  const gap = operator === '-' ? bytesBetween(left, right) : undefined;
  return gap === undefined ? undefined : integer(wrapped(gap, type, target));
}

function complexArithmetic(
  operator: ArithmeticOperator,
  left: ComplexConstant,
  right: ComplexConstant,
  { element }: Complex,
  target: Target,
): Folded {
  const additive = operator === '+' || operator === '-';
  // gcc rounds a product or quotient once, so its terms are found in the widest format.
  const working: Type = element.kind === 'floating' && !additive ? { ...element, name: '_Float128' } : element;
  const [a, b, c, d] = [left.real, left.imaginary, right.real, right.imaginary].map((real) => partOf(real, element));
  const apply = (sign: ArithmeticOperator, x: Folded, y: Folded) => arithmetic(sign, x, y, working, target);
  const products = (w: Folded, x: Folded, sign: '+' | '-', y: Folded, z: Folded) =>
    apply(sign, apply('*', w, x), apply('*', y, z));
  const narrowed = (part: Folded) => part && converted(part, working, element, target);
  if (additive) return complex(apply(operator, a, c), apply(operator, b, d));
  if (operator === '*') return complex(narrowed(products(a, c, '-', b, d)), narrowed(products(a, d, '+', b, c)));
  const divided = (part: Folded) => narrowed(apply('/', part, products(c, c, '+', d, d)));
  return complex(divided(products(a, c, '+', b, d)), divided(products(b, c, '-', a, d)));
}

export function moved(pointer: Constant, bytes: bigint, target: Target): Folded {
  const bits = target.pointerSize * 8;
  if (pointer.kind === 'integer') return integer(BigInt.asUintN(bits, pointer.value + bytes));
  if (pointer.kind !== 'address') return undefined;
  return { kind: 'address', base: pointer.base, offset: BigInt.asIntN(bits, pointer.offset + bytes) };
}

/** From the right to the left, if they are two integers or two places in one object. */
export function bytesBetween(left: Constant, right: Constant): bigint | undefined {
  if (left.kind === 'integer' && right.kind === 'integer') return left.value - right.value;
  return left.kind === 'address' && right.kind === 'address' && left.base === right.base
    ? left.offset - right.offset
    : undefined;
}

/** Negative, zero or positive. `NaN` if they differ but have no order. */
function orderOf(left: Constant, right: Constant): number | undefined {
  if (left.kind === 'float' && right.kind === 'float') return compareReals(left, right);
  if (left.kind === 'complex' && right.kind === 'complex') {
    return compareReals(left.real, right.real) === 0 && compareReals(left.imaginary, right.imaginary) === 0 ? 0 : 1;
  }
  const gap = bytesBetween(left, right);
  return gap === undefined ? undefined : Number(gap);
}

/** No object is at the null pointer, and no two named ones start at one place. */
function areApart(left: Constant, right: Constant): boolean {
  const isNamed = (constant: Constant) =>
    constant.kind === 'address' && constant.offset === 0n && 'name' in constant.base;
  return !isTrue(left) || !isTrue(right) || (isNamed(left) && isNamed(right));
}

export function comparison(operator: ComparisonOperator, left: Constant, right: Constant): Folded {
  const order = orderOf(left, right);
  if (operator === '==' || operator === '!=') {
    return order === undefined && !areApart(left, right) ? undefined : boolean((order === 0) === (operator === '=='));
  }
  if (order === undefined) return undefined;
  return boolean((operator[0] === '<' ? order < 0 : order > 0) || (order === 0 && operator.length === 2));
}
