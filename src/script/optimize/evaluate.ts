/** Operators on constants. What would trap is left to run time, and so is a NaN, whose bits JavaScript does not keep. */
import { BINARY, type BinaryOperator, UNARY, type UnaryOperator, type ValueType } from '../../wasm/operators.js';
import { compare, onIntegers } from '../ir/arithmetic.js';
import type { Constant } from '../ir/model.js';
import { constant, isInteger } from './values.js';

type Result = number | bigint | boolean | undefined;

const widthOf = (type: ValueType) => (type === 'i32' ? 32 : 64);

/** `i32.add` gives `add`. */
export const mnemonicOf = (operator: string): string => operator.slice(4);

function resultOf(type: ValueType, result: Result): Constant | undefined {
  if (result === undefined || Number.isNaN(result)) return undefined;
  if (typeof result === 'boolean') return constant(type, Number(result));
  // A double has room for twice a float's digits, so rounding twice gives the same as rounding once.
  return constant(type, type === 'f32' ? Math.fround(Number(result)) : result);
}

function onFloats(mnemonic: string, a: number, b: number): Result {
  switch (mnemonic) {
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'div':
      return a / b;
    default:
      return compare(mnemonic, a, b);
  }
}

export function evaluateBinary(operator: BinaryOperator, left: Constant, right: Constant): Constant | undefined {
  const { operand, result } = BINARY[operator];
  const mnemonic = mnemonicOf(operator);
  if (!isInteger(operand)) return resultOf(result, onFloats(mnemonic, Number(left.value), Number(right.value)));
  return resultOf(result, onIntegers(mnemonic, BigInt(left.value), BigInt(right.value), widthOf(operand)));
}

function reinterpret({ type, value }: Constant): Result {
  const view = new DataView(new ArrayBuffer(8));
  if (type === 'i32') view.setInt32(0, Number(value));
  else if (type === 'i64') view.setBigInt64(0, BigInt(value));
  else if (type === 'f32') view.setFloat32(0, Number(value));
  else view.setFloat64(0, Number(value));
  if (isInteger(type)) return type === 'i32' ? view.getFloat32(0) : view.getFloat64(0);
  return type === 'f32' ? view.getInt32(0) : view.getBigInt64(0);
}

function ofInteger(mnemonic: string, value: bigint, width: number): Result {
  const a = mnemonic.endsWith('_u') ? BigInt.asUintN(width, value) : value;
  if (mnemonic === 'eqz') return a === 0n;
  if (mnemonic === 'wrap_i64' || mnemonic.startsWith('extend_')) return a;
  if (mnemonic.startsWith('extend')) return BigInt.asIntN(Number.parseInt(mnemonic.slice('extend'.length), 10), a);
  // A larger one would be rounded twice on its way to a float.
  return mnemonic.startsWith('convert') && Number.isSafeInteger(Number(a)) ? Number(a) : undefined;
}

function ofFloat(mnemonic: string, a: number, result: ValueType): Result {
  if (mnemonic === 'neg') return -a;
  if (mnemonic === 'abs') return Math.abs(a);
  if (mnemonic === 'sqrt') return Math.sqrt(a);
  if (mnemonic === 'demote_f64' || mnemonic === 'promote_f32') return a;
  if (!mnemonic.startsWith('trunc_') || !Number.isFinite(a)) return undefined;
  const whole = BigInt(Math.trunc(a));
  const wrap = mnemonic.endsWith('_u') ? BigInt.asUintN : BigInt.asIntN;
  return wrap(widthOf(result), whole) === whole ? whole : undefined;
}

export function evaluateUnary(operator: UnaryOperator, operand: Constant): Constant | undefined {
  const { result } = UNARY[operator];
  const { type, value } = operand;
  const mnemonic = mnemonicOf(operator);
  if (Number.isNaN(value)) return undefined;
  if (mnemonic.startsWith('reinterpret')) return resultOf(result, reinterpret(operand));
  if (isInteger(type)) return resultOf(result, ofInteger(mnemonic, BigInt(value), widthOf(type)));
  return resultOf(result, ofFloat(mnemonic, Number(value), result));
}
