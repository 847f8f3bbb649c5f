/**
 * Floating arithmetic in any of C's binary formats, rounded to nearest with ties to even. `float` and `double` use the
 * machine; the others use big integers, so that `(double)1.79769313486231570815e+308L` comes out as gcc has it.
 */
import type { Target } from '../types/target.js';
import type { Real } from './tree.js';
import type { Floating } from './types.js';

export interface FloatFormat {
  /** In bits, with the leading one. */
  readonly precision: number;
  /** Of the greatest power of two. That of the least normal one is 1 less this. */
  readonly maxExponent: number;
}

const HALF: FloatFormat = { precision: 11, maxExponent: 15 };
const BRAIN: FloatFormat = { precision: 8, maxExponent: 127 };
const SINGLE: FloatFormat = { precision: 24, maxExponent: 127 };
const DOUBLE: FloatFormat = { precision: 53, maxExponent: 1023 };
const X87: FloatFormat = { precision: 64, maxExponent: 16383 };
export const QUAD: FloatFormat = { precision: 113, maxExponent: 16383 };

/** The decimal types are approximated by the widest binary format. */
export function formatOf(type: Floating, target: Target): FloatFormat {
  switch (type.name) {
    case 'double':
    case '_Float64':
    case '_Float32x':
      return DOUBLE;
    case 'float':
    case '_Float32':
      return SINGLE;
    case 'long double':
      return target.longDouble === 'x87' ? X87 : target.longDouble === 'double' ? DOUBLE : QUAD;
    case '_Float64x':
      return target.arch === 'x64' ? X87 : QUAD;
    case '_Float16':
      return HALF;
    case '__bf16':
      return BRAIN;
    default:
      return QUAD;
  }
}

type Exact = NonNullable<Real['exact']>;

export function bitLength(magnitude: bigint): number {
  const digits = magnitude.toString(16);
  return digits.length * 4 - (Math.clz32(Number.parseInt(digits.charAt(0), 16)) - 28);
}

/** Of a finite value. */
export function exactOf(real: Real): Exact {
  if (real.exact) return real.exact;
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, real.value);
  const biased = (view.getUint16(0) >> 4) & 0x7ff;
  const magnitude = BigInt.asUintN(52, view.getBigUint64(0)) | (biased === 0 ? 0n : 1n << 52n);
  return { significand: real.value < 0 ? -magnitude : magnitude, exponent: Math.max(biased, 1) - 1075 };
}

/** A positive `numerator / denominator * 2 ** scale` in the format, or `undefined` if it overflows. */
function nearest(numerator: bigint, denominator: bigint, scale: number, format: FloatFormat): Exact | undefined {
  const gap = bitLength(numerator) - bitLength(denominator);
  const below = gap < 0 ? numerator << BigInt(-gap) < denominator : numerator < denominator << BigInt(gap);
  const leading = gap - (below ? 1 : 0) + scale;
  if (leading > format.maxExponent) return undefined;
  const exponent = Math.max(leading, 1 - format.maxExponent) - format.precision + 1;
  if (leading < exponent - 1) return { significand: 0n, exponent: 0 };

  const shift = BigInt(scale - exponent);
  const top = shift > 0n ? numerator << shift : numerator;
  const bottom = shift > 0n ? denominator : denominator << -shift;
  let significand = top / bottom;
  const twice = (top % bottom) * 2n;
  if (twice > bottom || (twice === bottom && (significand & 1n) === 1n)) significand++;
  return bitLength(significand) + exponent > format.maxExponent + 1 ? undefined : { significand, exponent };
}

/** `numerator / denominator * 2 ** scale`. The denominator is positive. */
export function rounded(numerator: bigint, denominator: bigint, scale: number, format: FloatFormat): Real {
  if (numerator === 0n) return { value: 0 };
  if (numerator < 0n) return negated(rounded(-numerator, denominator, scale, format));
  const exact = nearest(numerator, denominator, scale, format);
  if (!exact) return { value: Number.POSITIVE_INFINITY };
  if (exact.significand === 0n) return { value: 0 };
  const double = nearest(exact.significand, 1n, exact.exponent, DOUBLE);
  // In two steps, since the power alone may be out of range.
  const half = double ? double.exponent >> 1 : 0;
  const value = double
    ? Number(double.significand) * 2 ** half * 2 ** (double.exponent - half)
    : Number.POSITIVE_INFINITY;
  return double && difference(exact, double).significand === 0n ? { value } : { value, inexact: true, exact };
}

/** `digits * 10 ** exponent` */
export function fromDecimal(digits: string, exponent: number, format: FloatFormat): Real {
  const significant = digits.replace(/^0+/, '');
  // No format reaches 10 ** ±5000, and no tie has more than 12,000 digits: of the rest, it only matters if any is not 0.
  if (significant === '' || significant.length + exponent < -5000) return { value: 0 };
  if (significant.length + exponent > 5000) return { value: Number.POSITIVE_INFINITY };
  if (format === DOUBLE) return { value: Number(`${significant}e${exponent}`) };
  const kept = significant.slice(0, 12000) + (/[1-9]/.test(significant.slice(12000)) ? '1' : '0');
  const scale = exponent + significant.length - kept.length;
  const power = 5n ** BigInt(Math.abs(scale));
  return scale < 0 ? rounded(BigInt(kept), power, scale, format) : rounded(BigInt(kept) * power, 1n, scale, format);
}

export function negated({ value, exact }: Real): Real {
  if (!exact) return { value: -value };
  return { value: -value, inexact: true, exact: { significand: -exact.significand, exponent: exact.exponent } };
}

export function isZero(real: Real): boolean {
  return real.value === 0 && !real.inexact;
}

export function isFiniteReal(real: Real): boolean {
  return Number.isFinite(real.value) || real.inexact === true;
}

export function isNegative(real: Real): boolean {
  return real.value < 0 || Object.is(real.value, -0);
}

export function inFormat(real: Real, format: FloatFormat): Real {
  if (!real.inexact && format.precision >= 53) return { value: real.value };
  if (!real.inexact && format === SINGLE) return { value: Math.fround(real.value) };
  if (isZero(real) || !isFiniteReal(real)) return { value: real.value };
  const { significand, exponent } = exactOf(real);
  return rounded(significand, 1n, exponent, format);
}

/** Of a finite value, towards zero. */
export function truncated(real: Real): bigint {
  if (!real.exact) return BigInt(Math.trunc(real.value));
  const { significand, exponent } = real.exact;
  return exponent < 0 ? significand / (1n << BigInt(-exponent)) : significand << BigInt(exponent);
}

function difference(left: Exact, right: Exact): Exact {
  const exponent = Math.min(left.exponent, right.exponent);
  const aligned = (exact: Exact) => exact.significand << BigInt(exact.exponent - exponent);
  return { significand: aligned(left) - aligned(right), exponent };
}

/** A double that behaves as the value does when the other operand is zero, infinite or no number. */
function standIn(real: Real): number {
  return real.inexact ? (isNegative(real) ? -1 : 1) : real.value;
}

/** Negative, zero or positive; `NaN` if the two are unordered. */
export function compareReals(left: Real, right: Real): number {
  if ((left.inexact || right.inexact) && isFiniteReal(left) && isFiniteReal(right)) {
    return Number(difference(exactOf(left), exactOf(right)).significand);
  }
  return standIn(left) === standIn(right) ? 0 : standIn(left) - standIn(right);
}

function natively(operator: string, left: number, right: number): number {
  if (operator === '+') return left + right;
  if (operator === '-') return left - right;
  return operator === '*' ? left * right : left / right;
}

/** The operator is one of `+ - * /`. */
export function combineReals(operator: string, left: Real, right: Real, format: FloatFormat): Real {
  // A double has over twice the precision of the narrower formats, so rounding twice does no harm.
  if (format.precision <= 53) return inFormat({ value: natively(operator, left.value, right.value) }, format);
  const additive = operator === '+' || operator === '-';
  const zeros = additive ? isZero(left) && isZero(right) : isZero(left) || isZero(right);
  if (zeros || !isFiniteReal(left) || !isFiniteReal(right)) {
    return { value: natively(operator, standIn(left), standIn(right)) };
  }
  const a = exactOf(left);
  const b = exactOf(operator === '+' ? negated(right) : right);
  if (operator === '*') return rounded(a.significand * b.significand, 1n, a.exponent + b.exponent, format);
  if (operator === '/') {
    const sign = b.significand < 0n ? -1n : 1n;
    return rounded(a.significand * sign, b.significand * sign, a.exponent - b.exponent, format);
  }
  const { significand, exponent } = difference(a, b);
  return rounded(significand, 1n, exponent, format);
}
