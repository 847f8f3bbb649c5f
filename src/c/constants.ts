/**
 * Folds constant expressions, as gcc does. Inside, an lvalue folds to its address and a `load` reads from there, so
 * `&((T *)0)->m` and `"abc"[1]` need no rules of their own.
 */
import type { Target } from '../types/target.js';
import { qualifiersOf } from './basic-types.js';
import {
  arithmetic,
  boolean,
  bytesBetween,
  comparison,
  complement,
  complex,
  converted,
  type Folded,
  float,
  integer,
  isTrue,
  moved,
  negative,
  partOf,
  wrapped,
} from './folding.js';
import { foldBuiltin } from './folding-builtins.js';
import { sizeOf } from './layout.js';
import { stringNode } from './literals.js';
import { compatibleUnqualified, isInteger, isScalar } from './relations.js';
import type { AddressBase, Builtin, Call, Constant, Convert, Expression, Initializer, Store } from './tree.js';
import { CONST, VOLATILE } from './types.js';

/** `undefined` if the expression is not constant. A variable is only if it is `constexpr`: `const` is too little. */
export function evaluate(expression: Expression, target: Target): Constant | undefined {
  if (expression.kind === 'integer') return integer(expression.value);
  return new Evaluator(target, false).result(expression);
}

/** As in a static initialiser, where gcc also reads `const` objects whose initialisers it has seen. */
export function evaluateStatic(expression: Expression, target: Target): Constant | undefined {
  if (expression.kind === 'integer') return integer(expression.value);
  return new Evaluator(target, true).result(expression);
}

export function isLvalue(expression: Expression): boolean {
  let node = expression;
  while (node.kind === 'member' || node.kind === 'real' || node.kind === 'imaginary' || node.kind === 'lane') {
    node = node.kind === 'lane' ? node.left : node.operand;
  }
  if (node.kind === 'dereference') return node.type.kind !== 'function';
  return node.kind === 'variable' || node.kind === 'string' || node.kind === 'compound';
}

function isFixed(base: AddressBase): boolean {
  return base.kind === 'variable' ? base.storage === 'static' : base.kind !== 'compound' || base.isStatic;
}

/** The stores of an initialiser by their first bit. One that repeats any, or may cover one with another, has none. */
const storeIndices = new WeakMap<Initializer, ReadonlyMap<number, Store>>();

function storeAt(initializer: Initializer, bit: number): Store | undefined {
  let index = storeIndices.get(initializer);
  if (index === undefined) {
    let furthest = -1;
    const plain = initializer.stores.every(({ offset, type, value, repeats }) => {
      const mayCover = offset <= furthest && !isScalar(type);
      furthest = Math.max(furthest, offset);
      return value !== undefined && repeats.length === 0 && !mayCover;
    });
    index = new Map(plain ? initializer.stores.map((s) => [s.offset * 8 + (s.bits?.offset ?? 0), s]) : []);
    storeIndices.set(initializer, index);
  }
  return index.get(bit);
}

class Evaluator {
  private readonly target: Target;
  private readonly readsObjects: boolean;
  /** The value of `a` in each `a ?: b` that has been met. */
  private shared: Map<Expression, Folded> | undefined;

  constructor(target: Target, readsObjects: boolean) {
    this.target = target;
    this.readsObjects = readsObjects;
  }

  result(expression: Expression): Folded {
    let constant = this.fold(expression);
    if (constant && expression.type.kind !== 'array' && isLvalue(expression)) {
      constant = this.load(constant, expression);
    }
    if (constant?.kind !== 'address') return constant;
    const { base, offset } = constant;
    if (base.kind === 'string' && offset === 0n) return { kind: 'string', literal: base.literal };
    return isFixed(base) ? constant : undefined;
  }

  /** Chains may be long, so this goes down first operands and chosen branches in a loop, and then back up. */
  private fold(expression: Expression): Folded {
    const pending: Expression[] = [];
    let node = expression;
    for (;;) {
      if (node.kind === 'conditional') {
        if (node.shared !== undefined) {
          this.shared ??= new Map();
          this.shared.set(node.shared, this.fold(node.shared));
        }
        const condition = this.fold(node.condition);
        if (condition === undefined) return undefined;
        node = isTrue(condition) ? node.consequent : node.otherwise;
        continue;
      }
      if (node.kind === 'assign' || node.kind === 'update') return undefined;
      const first = 'operand' in node ? node.operand : 'left' in node ? node.left : undefined;
      if (first === undefined) break;
      pending.push(node);
      node = first;
    }
    let constant = this.leaf(node);
    for (let i = pending.length - 1; i >= 0 && constant !== undefined; i--) {
      constant = this.apply(pending[i] as Expression, constant);
    }
    return constant;
  }

  private leaf(node: Expression): Folded {
    switch (node.kind) {
      case 'integer':
        return integer(node.value);
      case 'float':
        return node.type.kind === 'complex' ? complex(integer(0n), float(node.real)) : float(node.real);
      case 'string':
      case 'compound':
        return { kind: 'address', base: node, offset: 0n };
      case 'variable':
        return { kind: 'address', base: node.variable, offset: 0n };
      case 'function':
        return { kind: 'address', base: node.routine, offset: 0n };
      case 'label-address':
        return { kind: 'address', base: node.label, offset: 0n };
      case 'previous':
        return this.shared?.get(node.of);
      case 'builtin':
        return this.builtin(node.name, node);
      case 'call': {
        const callee = node.callee.kind === 'decay' ? node.callee.operand : undefined;
        if (callee?.kind !== 'function' || callee.routine.definition !== undefined) return undefined;
        const name = callee.routine.name.text;
        return this.readsObjects || name.startsWith('__builtin_') ? this.builtin(name, node) : undefined;
      }
      default:
        return undefined;
    }
  }

  private builtin(name: string, { operands, type }: Builtin | Call): Folded {
    const values: Constant[] = [];
    for (const operand of operands) {
      const value = this.fold(operand);
      if (value === undefined) return undefined;
      values.push(value);
    }
    if (!isScalar(type)) return undefined;
    const result = foldBuiltin(name.replace('__builtin_', ''), operands, values, type, this.target);
    // A program may have declared a library function with a type of its own.
    return (result?.kind === 'float') === (type.kind === 'floating') ? result : undefined;
  }

  /** The value of a node, given that of its first operand. */
  private apply(node: Expression, first: Constant): Folded {
    const { target } = this;
    switch (node.kind) {
      case 'address':
      case 'decay':
      case 'dereference':
        return first;
      case 'member':
        return moved(first, BigInt(node.offset), target);
      case 'load':
        return this.load(first, node.operand);
      case 'convert':
        return this.convert(node, first);
      case 'negate':
        return negative(first, node.type, target);
      case 'complement':
        return complement(first, node.type, target);
      case 'not':
        return boolean(!isTrue(first));
      case 'real':
      case 'imaginary':
        if (first.kind === 'complex') return partOf(first[node.kind], node.type);
        return moved(first, BigInt(node.kind === 'real' ? 0 : sizeOf(node.type, target)), target);
      case 'arithmetic':
        return arithmetic(node.operator, first, this.fold(node.right), node.type, target);
      case 'compare': {
        const right = this.fold(node.right);
        return right && comparison(node.operator, first, right);
      }
      case 'logical': {
        const decider = isTrue(first) === (node.operator === '||') ? first : this.fold(node.right);
        return decider && boolean(isTrue(decider));
      }
      case 'advance': {
        const count = this.fold(node.right);
        if (count?.kind !== 'integer' || node.stride.kind !== 'integer') return undefined;
        return moved(first, (node.operator === '+' ? count.value : -count.value) * node.stride.value, target);
      }
      case 'distance': {
        const right = this.fold(node.right);
        const bytes = right && bytesBetween(first, right);
        if (bytes === undefined || node.stride.kind !== 'integer') return undefined;
        return integer(wrapped(bytes, node.type, target) / node.stride.value);
      }
      default:
        return undefined;
    }
  }

  private convert(node: Convert, operand: Constant): Folded {
    if (node.conversion === 'bool') return boolean(isTrue(operand));
    if (node.conversion === 'same') return operand;
    if (node.conversion !== 'arithmetic' && node.conversion !== 'pointer') return undefined;
    return converted(operand, node.operand.type, node.type, this.target);
  }

  private load(address: Constant, lvalue: Expression): Folded {
    const { type } = lvalue;
    if (address.kind !== 'address' || !isScalar(type)) return undefined;
    const { base } = address;
    if (!this.readsObjects && !(base.kind === 'variable' && base.isConstexpr)) return undefined;
    const offset = Number(address.offset);
    if (base.kind === 'string') {
      const { element, units } = base.literal;
      const index = offset / element.size;
      const unit = index === units.length ? 0 : units[index];
      if (unit === undefined || !isInteger(type) || sizeOf(type, this.target) !== element.size) return undefined;
      return integer(wrapped(BigInt(unit), type, this.target));
    }
    const isConstant = base.kind === 'variable' && (qualifiersOf(base.type) & (CONST | VOLATILE)) === CONST;
    const initializer = isConstant || base.kind === 'compound' ? base.initializer : undefined;
    const bits = lvalue.kind === 'member' ? lvalue.bits : undefined;
    const store = initializer && bits === undefined ? storeAt(initializer, offset * 8) : undefined;
    if (store?.value === undefined || store.bits !== undefined || !compatibleUnqualified(store.type, type)) {
      return undefined;
    }
    // A `string` constant has lost the node that gives it an address.
    if (store.constant?.kind !== 'string') return store.constant;
    const { literal } = store.constant;
    return { kind: 'address', base: stringNode(store.value.token, literal), offset: 0n };
  }
}
