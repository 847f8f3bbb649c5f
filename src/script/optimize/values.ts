/** Making small values and steps, and asking simple things of trees. */
import {
  BINARY,
  type BinaryOperator,
  LOADS,
  type LoadOperator,
  UNARY,
  type UnaryOperator,
  type ValueType,
} from '../../wasm/operators.js';
import type { Block, Constant, Get, Jump, Load, Procedure, SetRegister, Site, Value } from '../ir/model.js';
import { mapOperands, visitStep, visitSteps, visitValue } from '../ir/walk.js';

/** An integer is wrapped to its type. */
export function constant(type: ValueType, value: number | bigint): Constant {
  if (type === 'i64') return { op: 'constant', type, value: BigInt.asIntN(64, BigInt(value)) };
  if (type !== 'i32') return { op: 'constant', type, value };
  return { op: 'constant', type, value: typeof value === 'bigint' ? Number(BigInt.asIntN(32, value)) : value | 0 };
}

export function unary(operator: UnaryOperator, operand: Value): Value {
  return { op: 'unary', type: UNARY[operator].result, operator, operand };
}

export function binary(operator: BinaryOperator, left: Value, right: Value): Value {
  return { op: 'binary', type: BINARY[operator].result, operator, left, right, site: undefined };
}

export function load(operator: LoadOperator, address: Value, offset: number, site: Site | undefined): Load {
  return { op: 'load', type: LOADS[operator].type, operator, address, offset, isVolatile: false, site };
}

export function get(register: number, type: ValueType): Get {
  return { op: 'get', type, register };
}

export function set(register: number, value: Value, site: Site | undefined): SetRegister {
  return { op: 'set', site, register, value };
}

export function jump(target: Block, site: Site | undefined): Jump {
  return { op: 'jump', site, target };
}

export function newRegister(procedure: Procedure, type: ValueType): Get {
  return get(procedure.registers.push(type) - 1, type);
}

export function isInteger(type: ValueType): type is 'i32' | 'i64' {
  return type === 'i32' || type === 'i64';
}

export function isLeaf({ op }: Value): boolean {
  return op === 'get' || op === 'constant' || op === 'symbol' || op === 'slot';
}

export function someNode(value: Value, test: (node: Value) => boolean): boolean {
  if (test(value)) return true;
  switch (value.op) {
    case 'load':
      return someNode(value.address, test);
    case 'unary':
      return someNode(value.operand, test);
    case 'binary':
      return someNode(value.left, test) || someNode(value.right, test);
    case 'select':
      return someNode(value.condition, test) || someNode(value.consequent, test) || someNode(value.otherwise, test);
    default:
      return false;
  }
}

export function reads(value: Value, register: number): boolean {
  return someNode(value, (node) => node.op === 'get' && node.register === register);
}

/** The tree with each `get` that `replacement` has a value for replaced. */
export function substitute(value: Value, replacement: (register: number) => Value | undefined): Value {
  const change = (node: Value): Value =>
    node.op === 'get' ? (replacement(node.register) ?? node) : mapOperands(node, change);
  return change(value);
}

const operatorsLike = (table: object, pattern: RegExp) =>
  new Set(Object.keys(table).filter((key) => pattern.test(key)));
const DIVISIONS = operatorsLike(BINARY, /^i...(?:div|rem)/);
const TRUNCATIONS = operatorsLike(UNARY, /^i...trunc_f/);

/** Whether the node itself, whatever its operands do, reads memory or may trap. */
export function isRisky(node: Value): boolean {
  if (node.op === 'unary') return TRUNCATIONS.has(node.operator);
  if (node.op !== 'binary') return node.op === 'load';
  return DIVISIONS.has(node.operator) && !(node.right.op === 'constant' && node.right.value > 0);
}

/** Whether a tree depends on registers alone, and may be evaluated anywhere, or not at all. */
export function isPure(value: Value): boolean {
  return !someNode(value, isRisky);
}

/** A volatile read, or what is sure to trap: a script that reads through null should hear of it, used or not. */
function isObserved(node: Value): boolean {
  if (node.op === 'load') return node.isVolatile || node.address.op === 'constant';
  if (node.op !== 'binary' || node.right.op !== 'constant') return false;
  return DIVISIONS.has(node.operator) && Number(node.right.value) === 0;
}

/** Whether a tree must be evaluated even if nothing uses it. */
export function mustStay(value: Value): boolean {
  return someNode(value, isObserved);
}

/** Whether two trees give the same if nothing is changed between them. */
export function isSame(a: Value, b: Value): boolean {
  switch (a.op) {
    case 'constant':
      return b.op === a.op && a.type === b.type && Object.is(a.value, b.value) && !Number.isNaN(a.value);
    case 'get':
      return b.op === a.op && a.register === b.register;
    case 'symbol':
      return b.op === a.op && a.symbol === b.symbol && a.offset === b.offset;
    case 'slot':
      return b.op === a.op && a.slot === b.slot && a.offset === b.offset;
    case 'load':
      if (b.op !== a.op || a.isVolatile || b.isVolatile) return false;
      return a.operator === b.operator && a.offset === b.offset && isSame(a.address, b.address);
    case 'unary':
      return b.op === a.op && a.operator === b.operator && isSame(a.operand, b.operand);
    case 'binary':
      return b.op === a.op && a.operator === b.operator && isSame(a.left, b.left) && isSame(a.right, b.right);
    case 'select':
      if (b.op !== a.op || !isSame(a.condition, b.condition)) return false;
      return isSame(a.consequent, b.consequent) && isSame(a.otherwise, b.otherwise);
  }
}

/** A leaf's is 1. */
export function depthOf(value: Value): number {
  switch (value.op) {
    case 'load':
      return 1 + depthOf(value.address);
    case 'unary':
      return 1 + depthOf(value.operand);
    case 'binary':
      return 1 + Math.max(depthOf(value.left), depthOf(value.right));
    case 'select':
      return 1 + Math.max(depthOf(value.condition), depthOf(value.consequent), depthOf(value.otherwise));
    default:
      return 1;
  }
}

/** How many operators a tree has. */
export function costOf(value: Value): number {
  let cost = 0;
  visitValue(value, (node) => {
    if (!isLeaf(node)) cost++;
  });
  return cost;
}

/** Roughly how many machine instructions some blocks come to. */
export function sizeOf(blocks: readonly Block[]): number {
  let size = 0;
  const count = (node: Value) => {
    if (!isLeaf(node)) size++;
  };
  visitSteps(blocks, (step) => {
    // What a check does so rarely is no reason to call a function and not inline it.
    if (
      step.op === 'call' &&
      step.callee.op === 'symbol' &&
      /^__(?:system_check|check_marks)_/.test(step.callee.symbol)
    )
      return;
    visitStep(step, count);
    if (step.op === 'call') size += 3 + step.operands.length;
    else if (step.op === 'switch') size += 3 + step.cases.length;
    else size++;
  });
  return size;
}
