/** The builtins that count bits, classify floating values, and detect overflow. */
import type { Builtin, Expression } from '../../c/tree.js';
import type { Pointer, Type } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import { truncated } from './bitfields.js';
import type { Builder } from './builder.js';
import { callHelper } from './calls.js';
import { converted } from './conversions.js';
import { arithmetic, comparison } from './operators.js';
import { held, write } from './places.js';
import { isSigned, isWide, memoryAt, type Operand, type Parts, size, TYPES } from './shapes.js';
import { apply, binary, bitsOf, i32, resized, select, widthOf } from './values.js';
import { halves, pair } from './wide.js';

export function numeric(b: Builder, name: string, { operands }: Builtin): Operand | undefined {
  const [first, second] = operands as [Expression, Expression];
  const last = () => b.pin(b.scalar(operands.at(-1) as Expression));
  const counted = /^(clz|ctz|popcount|parity|ffs|clrsb)l*$/.exec(name)?.[1];
  if (counted !== undefined) return resized(count(counted, last()), 'i32', false);
  if (name === 'bswap128') {
    const [low, high] = halves(b.evaluate(first) as Parts);
    return pair(b, swapped(b, high, 64), swapped(b, low, 64));
  }
  if (name.startsWith('bswap')) return swapped(b, last(), size(first.type) * 8);
  const operator = /^[su]?(add|sub|mul)l*_overflow/.exec(name)?.[1];
  if (operator !== undefined) return overflow(b, operator, operands, !name.endsWith('_p'));
  if (name === 'fpclassify') {
    return classify(
      operands.slice(0, -1).map((operand) => b.scalar(operand)),
      last(),
    );
  }
  const test = /^(?:is)?(nan|inf_sign|inf|finite|normal|signbit)[fl]?$/.exec(name)?.[1];
  if (test !== undefined) return classTest(test, last());
  if (!/^is(?:greater|less|unordered)/.test(name)) return undefined;
  return quietComparison(name, b.pin(b.scalar(first)), b.pin(b.scalar(second)));
}

function count(name: string, value: Value): Value {
  switch (name) {
    case 'popcount':
      return apply('popcnt', value);
    case 'parity':
      return binary('and', apply('popcnt', value), 1);
    case 'ffs':
      return select(apply('eqz', value), value, binary('add', apply('ctz', value), 1));
    case 'clrsb':
      return binary('sub', apply('clz', binary('xor', value, binary('shr_s', value, widthOf(value.type) - 1))), 1);
    default:
      return apply(name, value);
  }
}

/** Swaps neighbouring bytes, then pairs of them, and so on. */
function swapped(b: Builder, value: Value, width: number): Value {
  let result = value;
  for (let step = 8; step < width; step *= 2) {
    const own = b.pin(result);
    const mask = ((1n << BigInt(width)) - 1n) / ((1n << BigInt(step)) + 1n);
    result =
      step * 2 === widthOf(value.type)
        ? binary('rotl', own, step)
        : binary('or', binary('shl', binary('and', own, mask), step), binary('and', binary('shr_u', own, step), mask));
  }
  return result;
}

function classTest(name: string, value: Value): Value {
  const magnitude = apply('abs', value);
  switch (name) {
    case 'nan':
      return binary('ne', value, value);
    // Like gcc's, `isinf` gives the sign too.
    case 'inf':
    case 'inf_sign':
      return binary('sub', binary('eq', value, Infinity), binary('eq', value, -Infinity));
    case 'finite':
      return binary('lt', magnitude, Infinity);
    case 'normal': {
      const least = value.type === 'f32' ? 2 ** -126 : 2 ** -1022;
      return binary('and', binary('lt', magnitude, Infinity), binary('ge', magnitude, least));
    }
    default:
      return binary('lt_s', bitsOf(value), 0);
  }
}

function classify(classes: readonly Value[], value: Value): Value {
  const [nan, infinite, normal, subnormal, zero] = classes as [Value, Value, Value, Value, Value];
  const finite = select(classTest('normal', value), normal, select(binary('eq', value, 0), zero, subnormal));
  return select(classTest('finite', value), finite, select(classTest('nan', value), nan, infinite));
}

function quietComparison(name: string, left: Value, right: Value): Value {
  if (name === 'isunordered') return binary('or', classTest('nan', left), classTest('nan', right));
  if (name === 'islessgreater') return binary('or', binary('lt', left, right), binary('gt', left, right));
  return binary(`${name[2]}${name.endsWith('equal') ? 'e' : 't'}`, left, right);
}

/**
 * The result is found in a type twice as wide, and has overflowed if the narrow type changes it. A product may wrap
 * even there, but only to what the narrow type cannot hold. No type is twice as wide as `__int128`.
 */
function overflow(b: Builder, name: string, operands: readonly Expression[], stores: boolean): Value {
  const [first, second, third] = operands as [Expression, Expression, Expression];
  const type = stores ? (third.type as Pointer).to : third.type;
  const bits = third.kind === 'load' && third.operand.kind === 'member' ? third.operand.bits : undefined;
  const types = [first.type, second.type, type];
  const exactType = types.every((own) => size(own) <= 4) ? TYPES.long : TYPES.int128;
  const widen = (node: Expression) => held(b, converted(b, b.evaluate(node), node.type, exactType));
  const [left, right] = [widen(first), widen(second)];
  const place = b.evaluate(third);
  const operator = name === 'add' ? '+' : name === 'sub' ? '-' : '*';
  const exact = held(b, arithmetic(b, operator, exactType, left, right));
  const narrow = converted(b, exact, exactType, type);
  const result = held(b, bits === undefined ? narrow : truncated(b, narrow, type, bits));
  if (stores) write(b, memoryAt(place as Value), type, result);
  if (!types.some(isWide)) return comparison(b, '!=', exactType, converted(b, result, type, exactType), exact);
  const number = (value: number): [Value, Type] => [i32(value), TYPES.int];
  const signs = types.reduce((sum, own, i) => sum + (isSigned(own) ? 1 << i : 0), 0);
  const details = [number(operator.charCodeAt(0)), number(signs), number(bits?.width ?? size(type) * 8)];
  return callHelper(b, '__wide_overflows', TYPES.bool, [left, exactType], [right, exactType], ...details) as Value;
}
