/** The builtins that are constant when their operands are. */
import type { Target } from '../types/target.js';
import { boolean, complex, type Folded, float, integer, wrapped } from './folding.js';
import { sizeOf } from './layout.js';
import { bitLength, compareReals, formatOf, isFiniteReal, isNegative, isZero, negated, rounded } from './reals.js';
import type { Constant, Expression, Real } from './tree.js';
import type { Type } from './types.js';

/** `name` has no `__builtin_`. `values` are those of `operands`. */
export function foldBuiltin(
  name: string,
  operands: readonly Expression[],
  values: readonly Constant[],
  type: Type,
  target: Target,
): Folded {
  const [first, second] = values;
  const last = values[values.length - 1];
  if (first === undefined || last === undefined) return undefined;
  const operandType = (operands[operands.length - 1] as Expression).type;
  if (name === 'expect' || name === 'expect_with_probability') return first;
  if (name === 'complex') return complex(first, second);
  if (name === 'fpclassify') return last.kind === 'float' ? values[classOf(last, operandType, target)] : undefined;
  if (first.kind === 'float') {
    return second?.kind === 'float' ? ofTwoReals(name, first, second) : ofReal(name, first, operandType, target);
  }
  if (first.kind === 'address') return ofStrings(name, bytesAt(first), second && bytesAt(second));
  if (first.kind !== 'integer') return undefined;
  if (name.endsWith('_overflow_p') && second?.kind === 'integer') {
    const [a, b] = [first.value, second.value];
    const exact = name[0] === 'a' ? a + b : name[0] === 's' ? a - b : a * b;
    return boolean(wrapped(exact, operandType, target) !== exact);
  }
  const value = ofInteger(name, first.value, sizeOf(operandType, target) * 8);
  return value === undefined ? undefined : integer(wrapped(BigInt(value), type, target));
}

function ofInteger(name: string, value: bigint, width: number): bigint | number | undefined {
  const bits = BigInt.asUintN(width, value).toString(2).padStart(width, '0');
  const ones = bits.replaceAll('0', '').length;
  switch (name.replace(/(?:l|ll|imax|\d+)$/, '')) {
    case 'clz':
      return ones === 0 ? width : bits.indexOf('1');
    case 'ctz':
      return width - 1 - bits.lastIndexOf('1');
    case 'ffs':
      return ones === 0 ? 0 : width - bits.lastIndexOf('1');
    case 'clrsb':
      return width - 1 - (value === 0n || value === -1n ? 0 : bitLength(value < 0n ? ~value : value));
    case 'popcount':
      return ones;
    case 'parity':
      return ones & 1;
    case 'bswap':
      return BigInt(`0b${(bits.match(/.{8}/g) ?? []).reverse().join('')}`);
    case 'abs':
    case 'labs':
    case 'llabs':
    case 'imaxabs':
      return value < 0n ? -value : value;
    default:
      return undefined;
  }
}

function magnitude(real: Real): Real {
  return isNegative(real) ? negated(real) : real;
}

/** The index among the operands of `__builtin_fpclassify`: no number, infinite, normal, subnormal, zero. */
function classOf(real: Real, type: Type, target: Target): number {
  if (!isFiniteReal(real)) return Number.isNaN(real.value) ? 0 : 1;
  if (isZero(real) || type.kind !== 'floating') return 4;
  const format = formatOf(type, target);
  return compareReals(magnitude(real), rounded(1n, 1n, 1 - format.maxExponent, format)) < 0 ? 3 : 2;
}

function ofReal(name: string, real: Real, type: Type, target: Target): Folded {
  const category = classOf(real, type, target);
  if (name === 'isinf_sign') return integer(category === 1 ? BigInt(Math.sign(real.value)) : 0n);
  if (name.startsWith('isnan')) return boolean(category === 0);
  if (name.startsWith('isinf')) return boolean(category === 1);
  if (name === 'isnormal') return boolean(category === 2);
  if (name === 'isfinite' || name.startsWith('finite')) return boolean(category > 1);
  if (name.startsWith('signbit')) return boolean(isNegative(real));
  if (name.startsWith('fabs')) return float(magnitude(real));
  if (real.inexact) return undefined;
  // Only functions whose results are exactly specified: JavaScript's others may differ from C's in the last bit.
  const whole = /^(floor|ceil|trunc)[fl]?$/.exec(name);
  if (whole) return float({ value: Math[whole[1] as 'floor' | 'ceil' | 'trunc'](real.value) });
  if (real.value < 0 || (name !== 'sqrt' && name !== 'sqrtf')) return undefined;
  return float({ value: name === 'sqrt' ? Math.sqrt(real.value) : Math.fround(Math.sqrt(real.value)) });
}

function ofTwoReals(name: string, left: Real, right: Real): Folded {
  if (name.startsWith('copysign')) return float(isNegative(left) === isNegative(right) ? left : negated(left));
  const order = compareReals(left, right);
  switch (name) {
    case 'isgreater':
      return boolean(order > 0);
    case 'isgreaterequal':
      return boolean(order >= 0);
    case 'isless':
      return boolean(order < 0);
    case 'islessequal':
      return boolean(order <= 0);
    case 'islessgreater':
      return boolean(order < 0 || order > 0);
    case 'isunordered':
      return boolean(Number.isNaN(order));
    default:
      return undefined;
  }
}

/** The C string at an address within a literal. */
function bytesAt(constant: Constant): Uint8Array | undefined {
  if (constant.kind !== 'address' || constant.base.kind !== 'string') return undefined;
  const { units } = constant.base.literal;
  if (!(units instanceof Uint8Array) || constant.offset < 0n || constant.offset > units.length) return undefined;
  const rest = units.subarray(Number(constant.offset));
  return rest.includes(0) ? rest.subarray(0, rest.indexOf(0)) : rest;
}

function ofStrings(name: string, first: Uint8Array | undefined, second: Uint8Array | undefined): Folded {
  if (name === 'strlen' && first) return integer(BigInt(first.length));
  return name === 'strcmp' && first && second ? integer(BigInt(Buffer.compare(first, second))) : undefined;
}
