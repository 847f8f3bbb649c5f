/**
 * Simplifies one node, whose operands are simple already. V8 has its own algebra, so these rules are those that uncover
 * something for our passes: a constant, an address in a slot, or a plain comparison. No rule makes a tree deeper.
 */
import { BINARY, type BinaryOperator } from '../../wasm/operators.js';
import type { Binary, Constant, Select, Store, Unary, Value } from '../ir/model.js';
import { evaluateBinary, evaluateUnary, mnemonicOf } from './evaluate.js';
import { binary, constant, isInteger, isPure, isSame, unary } from './values.js';

const OPPOSITES = new Map<string, string>();
for (const pair of ['eq ne', 'lt_s ge_s', 'lt_u ge_u', 'gt_s le_s', 'gt_u le_u']) {
  const [one, other] = pair.split(' ');
  for (const type of ['i32', 'i64'])
    OPPOSITES.set(`${type}.${one}`, `${type}.${other}`).set(`${type}.${other}`, `${type}.${one}`);
}

const COMMUTATIVE = new Set(['add', 'mul', 'and', 'or', 'xor', 'eq', 'ne']);
const ASSOCIATIVE = new Set(['add', 'mul', 'and', 'or', 'xor']);
const KEPT_BY_ZERO = new Set(['add', 'or', 'xor', 'shl', 'shr_s', 'shr_u', 'rotl', 'rotr']);
const KEPT_BY_ONE = new Set(['mul', 'div_s', 'div_u']);

/** An offset from a symbol or a slot stays far from overflowing. */
const LARGEST_OFFSET = 2 ** 28;

/** Whether a value is always 0 or 1. */
function isTruth(value: Value): boolean {
  if (value.op === 'unary') return value.operator === 'i32.eqz' || value.operator === 'i64.eqz';
  if (value.op !== 'binary' || value.type !== 'i32') return false;
  return OPPOSITES.has(value.operator) || !isInteger(value.left.type);
}

const isNumber = (value: Value, number: number) => value.op === 'constant' && Number(value.value) === number;

/** For a signed remainder by a power of two, the bits that are zero exactly when it is. They need no test of the sign. */
function asLowBits(value: Value): Value | undefined {
  if (value.op !== 'binary' || value.right.op !== 'constant' || mnemonicOf(value.operator) !== 'rem_s')
    return undefined;
  const mask = BigInt(value.right.value) - 1n;
  if (mask < 0n || (mask & (mask + 1n)) !== 0n) return undefined;
  return binary(value.type === 'i32' ? 'i32.and' : 'i64.and', value.left, constant(value.type, mask));
}

/** A value that is zero exactly when this one is. */
export function asCondition(value: Value): Value {
  if (value.op === 'binary' && value.operator === 'i32.ne' && isNumber(value.right, 0)) return asCondition(value.left);
  if (value.op !== 'unary' || value.operator !== 'i32.eqz') return asLowBits(value) ?? value;
  const { operand } = value;
  return operand.op === 'unary' && operand.operator === 'i32.eqz' ? asCondition(operand.operand) : value;
}

/** The `i32` that an `i64` was extended from. */
function narrowed(value: Value): Value | undefined {
  return value.op === 'unary' && value.operator.startsWith('i64.extend_i32') ? value.operand : undefined;
}

function foldUnary(node: Unary): Value {
  const { operator, operand } = node;
  if (operand.op === 'constant') return evaluateUnary(operator, operand) ?? node;
  const bits = mnemonicOf(operator) === 'eqz' ? asLowBits(operand) : undefined;
  if (bits !== undefined) return unary(operator, bits);
  switch (operator) {
    case 'i32.eqz': {
      const opposite = operand.op === 'binary' && OPPOSITES.get(operand.operator);
      return opposite ? { ...operand, operator: opposite as BinaryOperator } : node;
    }
    case 'i64.eqz': {
      if (operand.op === 'slot') return constant('i32', 0);
      const narrow = narrowed(operand);
      return narrow === undefined ? node : fold(unary('i32.eqz', narrow));
    }
    case 'i32.wrap_i64':
      return narrowed(operand) ?? node;
    case 'i32.extend8_s':
    case 'i32.extend16_s': {
      const isByte = operand.op === 'load' && operand.operator === 'i32.load8_s';
      return isByte || (operand.op === 'unary' && operand.operator === operator) ? operand : node;
    }
    default: {
      const isUndone = operand.op === 'unary' && operand.operator.includes('reinterpret');
      return isUndone && operator.includes('reinterpret') ? operand.operand : node;
    }
  }
}

function foldWithConstant(node: Binary, left: Value, right: Constant): Value {
  const { operator, type } = node;
  const mnemonic = mnemonicOf(operator);
  const number = Number(right.value);
  if (mnemonic === 'sub') return fold(binary(`${type}.add`, left, constant(type, -right.value)));
  if (number === 0 && KEPT_BY_ZERO.has(mnemonic)) return left;
  if (number === 1 && KEPT_BY_ONE.has(mnemonic)) return left;
  if (mnemonic === 'and' && (number === -1 || (number === 1 && isTruth(left)))) return left;
  if (number === 0 && (mnemonic === 'and' || mnemonic === 'mul') && isPure(left)) return right;
  if (number === 0 && mnemonic === 'eq') return fold(unary(left.type === 'i32' ? 'i32.eqz' : 'i64.eqz', left));
  if (number === 0 && mnemonic === 'ne' && isTruth(left)) return left;
  if (number === 0 && mnemonic === 'ne')
    return left.op === 'slot' ? constant('i32', 1) : { ...node, left: asLowBits(left) ?? left };
  if (operator === 'i32.and' && number === 255 && left.op === 'load' && left.operator.startsWith('i32.load8'))
    return { ...left, operator: 'i32.load8_u' };

  if (mnemonic === 'add' && (left.op === 'symbol' || left.op === 'slot')) {
    const offset = left.offset + number;
    return Math.abs(offset) < LARGEST_OFFSET ? { ...left, offset } : node;
  }
  if (left.op === 'binary' && left.operator === operator && left.right.op === 'constant' && ASSOCIATIVE.has(mnemonic))
    return fold(binary(operator, left.left, evaluateBinary(operator, left.right, right) as Constant));
  return node;
}

function foldBinary(node: Binary): Value {
  const { operator, left, right } = node;
  if (left.op === 'constant' && right.op === 'constant') return evaluateBinary(operator, left, right) ?? node;
  if (!isInteger(BINARY[operator].operand)) return node;
  if (right.op === 'constant') return foldWithConstant(node, left, right);
  if (left.op === 'constant' && COMMUTATIVE.has(mnemonicOf(operator)))
    return foldWithConstant({ ...node, left: right, right: left }, right, left);
  return node;
}

function foldSelect(node: Select): Value {
  const { consequent, otherwise } = node;
  const condition = asCondition(node.condition);
  if (condition.op === 'constant') {
    const [taken, dropped] = condition.value === 0 ? [otherwise, consequent] : [consequent, otherwise];
    if (isPure(dropped)) return taken;
  }
  if (isSame(consequent, otherwise) && isPure(condition)) return consequent;
  if (node.type === 'i32' && isTruth(condition) && isNumber(consequent, 1) && isNumber(otherwise, 0)) return condition;
  return condition === node.condition ? node : { ...node, condition };
}

export function fold(node: Value): Value {
  switch (node.op) {
    case 'unary':
      return foldUnary(node);
    case 'binary':
      return foldBinary(node);
    case 'select':
      return foldSelect(node);
    default:
      return node;
  }
}

/** A narrow store takes only low bits, so it needs nothing extended. */
export function foldStore(store: Store): Store {
  const { operator, value } = store;
  if (value.op !== 'unary') return store;
  const isByte = operator === 'i32.store8' && value.operator === 'i32.extend8_s';
  const isShort = operator === 'i32.store16' && value.operator === 'i32.extend16_s';
  return isByte || isShort ? { ...store, value: value.operand } : store;
}
