/** `__int128`, as a low and a high `i64`. Its division and its conversions to floating types are the library's. */
import type { ArithmeticOperator, ComparisonOperator } from '../../c/tree.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { type Parts, partsOf } from './shapes.js';
import { binary, i64, resized, select } from './values.js';

export function halves({ parts }: Parts): readonly [Value, Value] {
  return parts as [Value, Value];
}

export function pair(b: Builder, first: Value, second: Value): Parts {
  return partsOf(b.pin(first), b.pin(second));
}

export function widened(b: Builder, value: Value, isSigned: boolean): Parts {
  const low = b.pin(resized(value, 'i64', isSigned));
  return pair(b, low, isSigned ? binary('shr_s', low, 63) : i64(0));
}

function carry(left: Value, right: Value): Value {
  return resized(binary('lt_u', left, right), 'i64', false);
}

export function wideArithmetic(
  b: Builder,
  operator: Exclude<ArithmeticOperator, '/' | '%' | '<<' | '>>'>,
  left: Parts,
  right: Parts,
): Parts {
  const [low, high] = halves(left);
  const [otherLow, otherHigh] = halves(right);
  switch (operator) {
    case '+': {
      const sum = b.pin(binary('add', low, otherLow));
      return pair(b, sum, binary('add', binary('add', high, otherHigh), carry(sum, low)));
    }
    case '-':
      return pair(b, binary('sub', low, otherLow), binary('sub', binary('sub', high, otherHigh), carry(low, otherLow)));
    case '*': {
      const crossed = binary('add', binary('mul', low, otherHigh), binary('mul', otherLow, high));
      return pair(b, binary('mul', low, otherLow), binary('add', highProduct(b, low, otherLow), crossed));
    }
    default: {
      const name = operator === '&' ? 'and' : operator === '|' ? 'or' : 'xor';
      return pair(b, binary(name, low, otherLow), binary(name, high, otherHigh));
    }
  }
}

/** The high half of an unsigned product, by long multiplication in 32-bit digits. */
function highProduct(b: Builder, left: Value, right: Value): Value {
  const bottom = (value: Value) => binary('and', value, 0xffff_ffff);
  const top = (value: Value) => binary('shr_u', value, 32);
  const [a0, a1] = halves(pair(b, bottom(left), top(left)));
  const [b0, b1] = halves(pair(b, bottom(right), top(right)));
  const first = b.pin(binary('add', binary('mul', a1, b0), top(binary('mul', a0, b0))));
  const second = binary('add', binary('mul', a0, b1), bottom(first));
  return binary('add', binary('add', binary('mul', a1, b1), top(first)), top(second));
}

export function wideShift(b: Builder, operator: '<<' | '>>', isSigned: boolean, value: Parts, by: Value): Parts {
  const [low, high] = halves(value);
  const count = b.pin(resized(by, 'i64', false));
  const isFar = b.pin(binary('ne', binary('and', count, 64), 0));
  // The bits that cross over move in two steps, since a shift by 64 would be one by 0.
  const crossing = (name: string, half: Value) => binary(name, binary(name, half, 1), binary('xor', count, 63));
  if (operator === '<<') {
    const near = b.pin(binary('shl', low, count));
    const mixed = binary('or', binary('shl', high, count), crossing('shr_u', low));
    return pair(b, select(isFar, i64(0), near), select(isFar, near, mixed));
  }
  const near = b.pin(binary(isSigned ? 'shr_s' : 'shr_u', high, count));
  const mixed = binary('or', binary('shr_u', low, count), crossing('shl', high));
  return pair(b, select(isFar, near, mixed), select(isFar, isSigned ? binary('shr_s', high, 63) : i64(0), near));
}

export function wideComparison(operator: ComparisonOperator, isSigned: boolean, left: Parts, right: Parts): Value {
  const [low, high] = halves(left);
  const [otherLow, otherHigh] = halves(right);
  if (operator === '==' || operator === '!=') {
    const difference = binary('or', binary('xor', low, otherLow), binary('xor', high, otherHigh));
    return binary(operator === '==' ? 'eq' : 'ne', difference, 0);
  }
  const name = { '<': 'lt', '>': 'gt', '<=': 'le', '>=': 'ge' }[operator];
  const byHigh = binary(`${name}_${isSigned ? 's' : 'u'}`, high, otherHigh);
  return select(binary('eq', high, otherHigh), binary(`${name}_u`, low, otherLow), byHigh);
}
