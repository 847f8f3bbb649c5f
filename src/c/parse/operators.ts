/** The constraints and types of the binary, conditional and assignment operators (C11 6.5.5 to 6.5.16). */
import type { FerruleError } from '../../support/errors.js';
import { integerOfSize, pointerTo, qualified, qualifiersOf, unqualified, vectorOf } from '../basic-types.js';
import { evaluate, isLvalue } from '../constants.js';
import { sizeOf } from '../layout.js';
import { formatOf } from '../reals.js';
import {
  compatibleUnqualified,
  composite,
  hasVariableSize,
  isArithmetic,
  isComplete,
  isInteger,
  isReal,
} from '../relations.js';
import type { Token } from '../token.js';
import type { ArithmeticOperator, ComparisonOperator, Expression } from '../tree.js';
import { ATOMIC, CONST, type Pointer, type RecordBody, type Type, type Vector } from '../types.js';
import {
  assigned,
  asVector,
  bitsOf,
  commonType,
  condition,
  converted,
  isNullPointer,
  isPlainInteger,
  promoted,
  rvalue,
} from './conversions.js';
import { integerNode, previousNode, quote, sizeNode } from './nodes.js';
import { checkComparison } from './slips.js';
import type { Parser } from './state.js';
import { balanced, marked, type Narrow, narrowed, narrowOf } from './wide-bitfields.js';

function invalid(p: Parser, token: Token, left: Expression, right: Expression): FerruleError {
  return p.error(token, `'${token.text}' cannot be applied to ${quote(left.type)} and ${quote(right.type)}`);
}

/** Any binary operator but the comma and assignments. */
export function binary(p: Parser, token: Token, first: Expression, second: Expression): Expression {
  const operator = token.text;
  switch (operator) {
    case '&&':
    case '||': {
      const what = `An operand of '${operator}'`;
      const left = condition(p, first, what, token);
      return { kind: 'logical', type: p.types.int, token, operator, left, right: condition(p, second, what, token) };
    }
    case '==':
    case '!=':
    case '<':
    case '>':
    case '<=':
    case '>=':
      return comparison(p, token, operator, rvalue(p, first), rvalue(p, second));
    default:
      return arithmetic(p, token, operator as ArithmeticOperator, rvalue(p, first), rvalue(p, second));
  }
}

function arithmetic(p: Parser, token: Token, operator: ArithmeticOperator, a: Expression, b: Expression): Expression {
  const additive = operator === '+' || operator === '-';
  if (additive && a.type.kind === 'pointer') {
    if (isInteger(b.type)) return advance(p, token, operator, a, b);
    if (operator === '-' && b.type.kind === 'pointer') return distance(p, token, a, b);
  }
  if (operator === '+' && b.type.kind === 'pointer' && isInteger(a.type)) return advance(p, token, operator, b, a);

  const accepts = additive || operator === '*' || operator === '/' ? isArithmetic : isInteger;
  const isShift = operator === '<<' || operator === '>>';
  let left: Expression;
  let right: Expression;
  let narrow: Narrow | undefined;
  if (a.type.kind === 'vector' || b.type.kind === 'vector') {
    // A count need not fit the elements, as other scalars must.
    const narrows = isShift && a.type.kind === 'vector' && isPlainInteger(b.type);
    [left, right] = vectors(p, token, a, narrows ? converted(b, (a.type as Vector).element) : b);
    if (!accepts((left.type as Vector).element)) throw invalid(p, token, a, b);
  } else if (!accepts(a.type) || !accepts(b.type)) throw invalid(p, token, a, b);
  else if (isShift) {
    left = promoted(p, a);
    right = promoted(p, b);
    narrow = narrowOf(a);
  } else {
    [left, right, narrow] = balanced(p, a, b);
    const type = commonType(p, left, right);
    left = converted(left, type);
    right = converted(right, type);
  }
  if (b.kind === 'integer' && isInteger(left.type)) {
    if (b.value === 0n && (operator === '/' || operator === '%')) p.warn(token, 'This divides by zero');
    if (isShift && b.value >= sizeOf(left.type, p.target) * 8) p.warn(token, 'This shifts by the width or more');
  }
  return narrowed(p, { kind: 'arithmetic', type: left.type, token, operator, left, right }, narrow);
}

/** Two operands as vectors of one type. Those that differ only in sign may be mixed. */
function vectors(p: Parser, token: Token, a: Expression, b: Expression): [Expression, Expression] {
  const type = (a.type.kind === 'vector' ? a.type : b.type) as Vector;
  const { element } = type;
  const widened = (operand: Expression): Expression => {
    const from = operand.type;
    const intrinsic = asVector(operand, type);
    if (intrinsic !== undefined) return intrinsic;
    if (from.kind === 'vector') {
      const alike = from.length === type.length && from.element.kind === element.kind;
      if (!alike || from.element.size !== element.size) throw invalid(p, token, a, b);
      return converted(operand, type);
    }
    if (!isPlainInteger(from) && (from.kind !== 'floating' || element.kind !== 'floating')) {
      throw invalid(p, token, a, b);
    }
    if (!fits(p, operand, element) && evaluate(operand, p.target) === undefined) {
      throw p.error(token, `${quote(from)} would be truncated to fit the elements of ${quote(type)}`);
    }
    return { kind: 'convert', type, token, operand: converted(operand, element), conversion: 'splat', explicit: false };
  };
  return [widened(a), widened(b)];
}

/** Whether an element holds every value that a scalar can have. A cast that widens it adds none. */
function fits(p: Parser, scalar: Expression, element: Vector['element']): boolean {
  const digits = (type: Type) =>
    type.kind === 'floating' ? formatOf(type, p.target).precision : sizeOf(type, p.target) * 8;
  const sources = scalar.kind === 'convert' ? [scalar, scalar.operand] : [scalar];
  return sources.some((source) => (bitsOf(source)?.width ?? digits(source.type)) <= digits(element));
}

/** As in GNU C, `void` and functions count as one byte. */
function strideOf(p: Parser, token: Token, { to }: Pointer): Expression {
  if (!isComplete(to) && to.kind !== 'void' && to.kind !== 'function') {
    throw p.error(token, `Arithmetic on a pointer needs the size of ${quote(to)}, which is incomplete`);
  }
  return sizeNode(p, token, to);
}

export function advance(p: Parser, token: Token, operator: '+' | '-', left: Expression, count: Expression): Expression {
  const stride = strideOf(p, token, left.type as Pointer);
  return { kind: 'advance', type: left.type, token, operator, left, right: converted(count, p.types.ptrdiff), stride };
}

function distance(p: Parser, token: Token, left: Expression, right: Expression): Expression {
  const [a, b] = [left.type as Pointer, right.type as Pointer];
  if (!compatibleUnqualified(a.to, b.to)) throw invalid(p, token, left, right);
  const stride = strideOf(p, token, a);
  if (!hasVariableSize(a.to) && sizeOf(a.to, p.target) === 0) {
    throw p.error(token, `Pointers to ${quote(a.to)} cannot be subtracted, since its size is 0`);
  }
  return { kind: 'distance', type: p.types.ptrdiff, token, left, right, stride };
}

function comparison(p: Parser, token: Token, operator: ComparisonOperator, a: Expression, b: Expression): Expression {
  const [x, y] = [a.type, b.type];
  if (x.kind === 'vector' || y.kind === 'vector') {
    const [left, right] = vectors(p, token, a, b);
    const { element, length } = left.type as Vector;
    const type = vectorOf(integerOfSize(p.types, element.size, true) ?? p.types.int, length);
    return { kind: 'compare', type, token, operator, left, right };
  }
  const accepts = operator === '==' || operator === '!=' ? isArithmetic : isReal;
  let common: Type;
  let [left, right] = [a, b];
  if (accepts(x) && accepts(y)) {
    [left, right] = balanced(p, a, b);
    common = commonType(p, left, right);
  } else if (x.kind === 'pointer' && y.kind === 'pointer') {
    if (x.to.kind !== 'void' && y.to.kind !== 'void' && !compatibleUnqualified(x.to, y.to)) {
      p.warn(token, `${quote(x)} is compared with ${quote(y)} without a cast`);
    }
    checkComparison(p, token, a, b);
    common = x;
  } else {
    const [pointer, other] = x.kind === 'pointer' ? [a, b] : [b, a];
    if (pointer.type.kind !== 'pointer' || !isInteger(other.type)) throw invalid(p, token, a, b);
    // Folding a comparison again for each link of `p == q == r == ...` would take quadratic time.
    if (other.kind === 'compare' || !isNullPointer(p, other)) p.warn(token, 'A pointer is compared with an integer');
    common = pointer.type;
  }
  return {
    kind: 'compare',
    type: p.types.int,
    token,
    operator,
    left: converted(left, common),
    right: converted(right, common),
  };
}

/** `test ? middle : last`, or GNU's `test ?: last`. */
export function conditional(
  p: Parser,
  token: Token,
  test: Expression,
  middle: Expression | undefined,
  last: Expression,
): Expression {
  const shared = middle === undefined ? rvalue(p, test) : undefined;
  const tested = shared === undefined ? test : previousNode(shared, shared.type);
  const truth = condition(p, tested, 'A condition', token);
  const [a, b, narrow] = balanced(p, rvalue(p, middle ?? tested), rvalue(p, last));
  const type = branchType(p, token, a, b);
  const [consequent, otherwise] = [converted(a, type), converted(b, type)];
  return marked({ kind: 'conditional', type, token, shared, condition: truth, consequent, otherwise }, narrow);
}

function branchType(p: Parser, token: Token, a: Expression, b: Expression): Type {
  const [x, y] = [a.type, b.type];
  if (isArithmetic(x) && isArithmetic(y)) return commonType(p, a, b);
  if (x.kind === 'void' || y.kind === 'void') return p.types.void;
  const mismatch = () => `The branches of '?:' have the types ${quote(x)} and ${quote(y)}, which do not match`;
  if (x.kind === 'pointer' && y.kind === 'pointer') {
    if (isNullPointer(p, a)) return y;
    if (isNullPointer(p, b)) return x;
    const qualifiers = (qualifiersOf(x.to) | qualifiersOf(y.to)) & ~ATOMIC;
    if (compatibleUnqualified(x.to, y.to)) return pointerTo(qualified(composite(x.to, y.to), qualifiers));
    if (x.to.kind === 'void' || y.to.kind === 'void') return pointerTo(qualified(p.types.void, qualifiers));
    p.warn(token, mismatch());
    return p.types.voidPointer;
  }
  const [pointer, other] = x.kind === 'pointer' ? [a, b] : [b, a];
  if (pointer.type.kind === 'pointer' && isInteger(other.type)) {
    if (!isNullPointer(p, other)) p.warn(token, mismatch());
    return pointer.type;
  }
  if (!compatibleUnqualified(x, y)) throw p.error(token, mismatch());
  return x;
}

const constMembers = new WeakMap<RecordBody, boolean>();

function hasConst(type: Type): boolean {
  if ((type.qualifiers & CONST) !== 0) return true;
  if (type.kind === 'array') return hasConst(type.element);
  const body = type.kind === 'record' ? type.tag.body : undefined;
  if (body === undefined) return false;
  const found = constMembers.get(body) ?? body.members.some((member) => hasConst(member.type));
  constMembers.set(body, found);
  return found;
}

/** `what` completes "... must be". */
export function checkModifiable(p: Parser, token: Token, node: Expression, what: string): void {
  const { type } = node;
  if (!isLvalue(node)) throw p.error(token, `${what} must be an lvalue`);
  if (type.kind === 'array') throw p.error(token, `${what} cannot be an array`);
  if (!isComplete(type)) throw p.error(token, `${what} has the incomplete type ${quote(type)}`);
  if (!hasConst(type)) return;
  const name = node.kind === 'variable' ? node.variable.name : node.kind === 'member' ? node.member.name : undefined;
  const why = (type.qualifiers & CONST) === 0 ? 'has a const member' : 'is const';
  throw p.error(token, `${name ? `'${name.text}'` : what} cannot be changed: its type, ${quote(type)}, ${why}`);
}

/** `=`, `+=` and the rest. */
export function assign(p: Parser, token: Token, left: Expression, right: Expression): Expression {
  checkModifiable(p, token, left, `The left of '${token.text}'`);
  if (token.text !== '=') return update(p, token, token.text.slice(0, -1) as ArithmeticOperator, left, right, false);
  const type = unqualified(left.type);
  return { kind: 'assign', type, token, left, right: assigned(p, right, type, 'the assignment') };
}

/** `++` and `--` */
export function increment(p: Parser, token: Token, operand: Expression, postfix: boolean): Expression {
  checkModifiable(p, token, operand, `The operand of '${token.text}'`);
  if (operand.type.kind === 'record') {
    throw p.error(token, `'${token.text}' cannot be applied to ${quote(operand.type)}`);
  }
  return update(p, token, token.text === '++' ? '+' : '-', operand, integerNode(token, p.types.int, 1), postfix);
}

function update(
  p: Parser,
  token: Token,
  operator: ArithmeticOperator,
  left: Expression,
  right: Expression,
  postfix: boolean,
): Expression {
  const type = unqualified(left.type);
  const result = arithmetic(p, token, operator, previousNode(left, type), rvalue(p, right));
  const value = assigned(p, result, type, 'the assignment', token);
  return { kind: 'update', type, token, operator, left, value, postfix };
}
