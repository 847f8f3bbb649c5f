/** Makers of values. They fold integer constants, so that a branch which C decides at once is never compiled. */
import { BINARY, type BinaryOperator, UNARY, type UnaryOperator, type ValueType } from '../../wasm/operators.js';
import { onIntegers } from '../ir/arithmetic.js';
import type { Constant, Site, Value } from '../ir/model.js';

export function i32(value: number): Constant {
  return { op: 'constant', type: 'i32', value: value | 0 };
}

export function i64(value: number | bigint): Constant {
  return { op: 'constant', type: 'i64', value: BigInt.asIntN(64, BigInt(value)) };
}

export function constant(type: ValueType, value: number | bigint): Constant {
  if (type === 'i64') return i64(value);
  if (type === 'i32') return i32(typeof value === 'number' ? value : Number(BigInt.asIntN(32, value)));
  return { op: 'constant', type, value: type === 'f32' ? Math.fround(Number(value)) : Number(value) };
}

export function isFloat(type: ValueType): boolean {
  return type === 'f32' || type === 'f64';
}

export function widthOf(type: ValueType): number {
  return type === 'i32' || type === 'f32' ? 32 : 64;
}

export function unary(operator: UnaryOperator, operand: Value): Value {
  const type = UNARY[operator].result;
  if (operand.op === 'constant') {
    const { value } = operand;
    if (operator === 'i32.wrap_i64' || operator === 'i64.extend_i32_s') return constant(type, value);
    if (operator === 'i64.extend_i32_u') return i64(Number(value) >>> 0);
    if (operator === 'i32.eqz' || operator === 'i64.eqz') return i32(Number(value) === 0 ? 1 : 0);
    if (operator === 'f64.convert_i32_s' || operator === 'f32.convert_i32_s') return constant(type, value);
    if (operator === 'f32.demote_f64' && !Number.isNaN(value)) return constant(type, value);
  }
  return { op: 'unary', type, operator, operand };
}

/** `name` is an operator's without its type, which is the operand's. */
export function apply(name: string, operand: Value): Value {
  return unary(`${operand.type}.${name}` as UnaryOperator, operand);
}

const OPERATORS: Record<ValueType, Map<string, BinaryOperator>> = {
  i32: new Map(),
  i64: new Map(),
  f32: new Map(),
  f64: new Map(),
};

function operatorNamed(type: ValueType, name: string): BinaryOperator {
  let operator = OPERATORS[type].get(name);
  if (operator === undefined) {
    operator = `${type}.${name}` as BinaryOperator;
    OPERATORS[type].set(name, operator);
  }
  return operator;
}

/** `name` is an operator's without its type, which is that of `left`. A number on the right is a constant. */
export function binary(name: string, left: Value, second: Value | number | bigint, site?: Site): Value {
  const right = typeof second === 'object' ? second : constant(left.type, second);
  const operator = operatorNamed(left.type, name);
  const type = BINARY[operator].result;
  if (right.op === 'constant' && !isFloat(left.type)) {
    if (left.op === 'constant') {
      const value = folded(name, BigInt(left.value), BigInt(right.value), widthOf(left.type));
      if (value !== undefined) return constant(type, typeof value === 'boolean' ? Number(value) : value);
    } else if (Number(right.value) === identityOf(name)) return left;
  }
  return { op: 'binary', type, operator, left, right, site };
}

function identityOf(name: string): number | undefined {
  if (name === 'add' || name === 'sub' || name === 'or' || name === 'xor' || name.startsWith('sh')) return 0;
  return name === 'mul' || name.startsWith('div') ? 1 : undefined;
}

function folded(name: string, left: bigint, right: bigint, width: number): bigint | boolean | undefined {
  // Division by a negative constant is left to the optimiser.
  if (right < 0n && (name === 'div_s' || name === 'rem_s')) return undefined;
  return onIntegers(name, left, right, width);
}

export function select(condition: Value, consequent: Value, otherwise: Value): Value {
  if (condition.op === 'constant') return condition.value === 0 ? otherwise : consequent;
  return { op: 'select', type: consequent.type, condition, consequent, otherwise };
}

export function not(condition: Value): Value {
  return apply('eqz', condition);
}

/** An integer as an `i32` or an `i64`. */
export function resized(value: Value, type: ValueType, isSigned: boolean): Value {
  if (value.type === type) return value;
  return unary(type === 'i32' ? 'i32.wrap_i64' : isSigned ? 'i64.extend_i32_s' : 'i64.extend_i32_u', value);
}

/** The low bits of an integer, extended to fill it. */
export function narrowed(value: Value, width: number, isSigned: boolean): Value {
  const spare = widthOf(value.type) - width;
  if (spare <= 0) return value;
  if (!isSigned) return binary('and', value, (1n << BigInt(width)) - 1n);
  if (value.op !== 'constant' && (width === 8 || width === 16 || width === 32)) return apply(`extend${width}_s`, value);
  return binary('shr_s', binary('shl', value, spare), spare);
}

/** The bits of a floating value, as an integer. */
export function bitsOf(value: Value): Value {
  if (!isFloat(value.type)) return value;
  return unary(value.type === 'f32' ? 'i32.reinterpret_f32' : 'i64.reinterpret_f64', value);
}

/** A pointer, moved by a count of bytes. */
export function moved(pointer: Value, bytes: Value | number): Value {
  if (bytes === 0) return pointer;
  const known = typeof bytes === 'number' ? bytes : bytes.op === 'constant' ? Number(bytes.value) : undefined;
  if (known !== undefined && (pointer.op === 'symbol' || pointer.op === 'slot')) {
    const offset = pointer.offset + known;
    if (Math.abs(offset) < 2 ** 31) return { ...pointer, offset };
  }
  return binary('add', pointer, bytes);
}

export function isDeeperThan(value: Value, depth: number): boolean {
  if (depth === 0) return true;
  const rest = depth - 1;
  switch (value.op) {
    case 'load':
      return isDeeperThan(value.address, rest);
    case 'unary':
      return isDeeperThan(value.operand, rest);
    case 'binary':
      return isDeeperThan(value.left, rest) || isDeeperThan(value.right, rest);
    case 'select':
      return [value.condition, value.consequent, value.otherwise].some((part) => isDeeperThan(part, rest));
    default:
      return false;
  }
}
