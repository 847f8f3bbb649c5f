/** Signed overflow, shifts, division by zero, and floating values that do not fit an integer. */
import { spell } from '../../../c/print.js';
import { integerOf } from '../../../c/relations.js';
import type { Routine } from '../../../c/symbols.js';
import type { Arithmetic, Call, Convert, Expression } from '../../../c/tree.js';
import { ATOMIC, type Type } from '../../../c/types.js';
import type { Value } from '../../ir/model.js';
import type { Builder } from '../../lower/builder.js';
import { callHelper } from '../../lower/calls.js';
import { conversion } from '../../lower/conversions.js';
import { arithmetic, arithmeticNode, comparison, negation } from '../../lower/operators.js';
import { held } from '../../lower/places.js';
import { scalarConversion } from '../../lower/scalars.js';
import { isSigned, isWide, type Operand, partsOf, registerType, size, TYPES } from '../../lower/shapes.js';
import { binary, constant, i32, i64, resized } from '../../lower/values.js';
import type { CheckName } from '../options.js';
import { type ArithmeticFault, FAULTS, SEPARATOR } from './model.js';
import { failIf, textOf } from './runtime.js';

/** An operator with its operands, which may be used many times. */
interface Operation {
  readonly operator: string;
  readonly type: Type;
  readonly left: Operand;
  readonly right: Operand;
  readonly rightType: Type;
}

const widthOf = (type: Type): number => size(type) * 8;
const leastOf = (type: Type): bigint => -(1n << BigInt(widthOf(type) - 1));
const nameOf = (type: Type): string => integerOf(type)?.name ?? spell(type);

function numberOf(type: Type, value: bigint): Operand {
  return isWide(type) ? partsOf(i64(value), i64(value >> 64n)) : constant(registerType(type) ?? 'i32', value);
}

function halvesOf(operand: Operand, type: Type): readonly Value[] {
  if (operand.op === 'parts') return operand.parts;
  const low = resized(operand as Value, 'i64', isSigned(type));
  return [low, isSigned(type) ? binary('shr_s', low, 63) : i64(0)];
}

function failWhen(b: Builder, condition: Value, fault: ArithmeticFault, operation: Operation): void {
  const { operator, type, left, right, rightType } = operation;
  const text = () => textOf(b, [FAULTS.indexOf(fault), operator, nameOf(type), nameOf(rightType)].join(SEPARATOR));
  if (left.op === 'parts' || right.op === 'parts') {
    failIf(b, condition, '__system_check_wide', () => [text(), ...halvesOf(left, type), ...halvesOf(right, rightType)]);
  } else if ((left as Value).type === 'i32' && (right as Value).type === 'i32') {
    failIf(b, condition, '__system_check_int', () => [text(), left as Value, right as Value]);
  } else {
    const long = (operand: Operand, own: Type) => resized(operand as Value, 'i64', isSigned(own));
    failIf(b, condition, '__system_check_long', () => [text(), long(left, type), long(right, rightType)]);
  }
}

/** How many bits, with the sign's, surely hold an integer's value. It looks only so deep. */
function bitsNeeded(node: Expression, depth = 4): number {
  const whole = widthOf(node.type) + (isSigned(node.type) ? 0 : 1);
  if (node.kind === 'integer') return (node.value < 0n ? ~node.value : node.value).toString(2).length + 1;
  if (node.kind === 'compare' || node.kind === 'logical' || node.kind === 'not') return 2;
  if (depth === 0 || !isSigned(node.type)) return whole;
  if (node.kind === 'convert' && integerOf(node.operand.type))
    return Math.min(whole, bitsNeeded(node.operand, depth - 1));
  return node.kind === 'arithmetic' ? Math.min(whole, bitsOfResult(node, depth - 1)) : whole;
}

/** The same, for a signed result before it wraps. */
function bitsOfResult({ operator, left, right }: Arithmetic, depth = 4): number {
  const [first, second] = [bitsNeeded(left, depth), bitsNeeded(right, depth)];
  const known = right.kind === 'integer' && right.value >= 0n ? Number(right.value) : undefined;
  switch (operator) {
    case '+':
    case '-':
      return Math.max(first, second) + 1;
    case '*':
      return first + second;
    case '/':
      return known === undefined ? first + 1 : first;
    case '%':
      return Math.min(first, second);
    case '<<':
      return first + (known ?? Number.POSITIVE_INFINITY);
    case '>>':
      return Math.max(first - (known ?? 0), 1);
    default:
      return operator === '&' && known !== undefined ? second : Math.max(first, second);
  }
}

/** Whether `value` is outside the range in which an operation with a constant fits. */
function overflowsWith(operator: string, type: Type, value: Value, known: bigint): Value {
  const [least, most] = [leastOf(type), ~leastOf(type)];
  if (operator !== '*') {
    const step = operator === '+' ? known : -known;
    if (step === 0n) return i32(0);
    return step > 0n ? binary('gt_s', value, most - step) : binary('lt_s', value, least - step);
  }
  if (known === 0n || known === 1n) return i32(0);
  if (known === -1n) return binary('eq', value, least);
  const [low, high] = known > 0n ? [least / known, most / known] : [most / known, least / known];
  return binary('gt_u', binary('sub', value, low), high - low);
}

function checkLongProduct(b: Builder, operation: Operation, product: Value): void {
  const [left, right] = [operation.left as Value, operation.right as Value];
  // The product of doubles is near enough to clear all but a few, which a division settles.
  const real = (value: Value) => scalarConversion(b, value, TYPES.long, TYPES.double);
  const near = binary('mul', real(left), real(right));
  b.when(binary('gt', { op: 'unary', type: 'f64', operator: 'f64.abs', operand: near }, 2 ** 62), () => {
    const isLeast = binary('eq', right, leastOf(TYPES.long));
    failWhen(b, binary('and', binary('eq', left, -1), isLeast), 'overflow', operation);
    failWhen(b, binary('ne', binary('div_s', product, left, b.site), right), 'overflow', operation);
  });
}

function wideOverflows(b: Builder, { operator, type, left, right }: Operation): Value {
  const allSigned = 0b111;
  const details = [operator.charCodeAt(0), allSigned, 128].map((value): [Value, Type] => [i32(value), TYPES.int]);
  return callHelper(b, '__wide_overflows', TYPES.bool, [left, type], [right, type], ...details) as Value;
}

function checkOverflow(b: Builder, operation: Operation, result: Value): void {
  const { operator, type } = operation;
  const [left, right] = [operation.left as Value, operation.right as Value];
  const fail = (condition: Value) => failWhen(b, condition, 'overflow', operation);
  const long = (value: Value) => resized(value, 'i64', true);
  if (isWide(type)) fail(wideOverflows(b, operation));
  else if (right.op === 'constant') fail(overflowsWith(operator, type, left, BigInt(right.value)));
  else if (left.op === 'constant' && operator !== '-') fail(overflowsWith(operator, type, right, BigInt(left.value)));
  else if (operator !== '*') {
    const other = operator === '+' ? binary('xor', right, result) : binary('xor', left, right);
    fail(binary('lt_s', binary('and', binary('xor', left, result), other), 0));
  } else if (left.type === 'i32') fail(binary('ne', binary('mul', long(left), long(right)), long(result)));
  else checkLongProduct(b, operation, result);
}

function checkDivision(b: Builder, on: ReadonlySet<CheckName>, operation: Operation): void {
  const { type, left, right } = operation;
  const equals = (operand: Operand, value: bigint) => comparison(b, '==', type, operand, numberOf(type, value));
  if (on.has('division')) failWhen(b, equals(right, 0n), 'zero', operation);
  if (!on.has('overflow') || !isSigned(type) || (right.op === 'constant' && Number(right.value) !== -1)) return;
  failWhen(b, binary('and', equals(left, leastOf(type)), equals(right, -1n)), 'overflow', operation);
}

function checkCount(b: Builder, operation: Operation): void {
  const { type, right, rightType } = operation;
  const count = right.op === 'parts' ? (right.parts[0] as Value) : (right as Value);
  if (right.op === 'parts')
    failWhen(b, comparison(b, '!=', rightType, right, partsOf(count, i64(0))), 'count', operation);
  failWhen(b, binary('ge_u', count, widthOf(type)), 'count', operation);
}

/** As in C++, a bit may go into the sign, and a negative number may be shifted. None may be lost. */
function checkLostBits(b: Builder, operation: Operation, result: Operand): void {
  const { type, left, right } = operation;
  const unsigned = isWide(type)
    ? TYPES.unsignedInt128
    : TYPES.integers[size(type) === 8 ? 'unsigned long' : 'unsigned int'];
  const differs = (as: Type) => comparison(b, '!=', type, arithmetic(b, '>>', as, result, right), left);
  b.when(differs(type), () => failWhen(b, differs(unsigned), 'lost-bits', operation));
}

export function checkedArithmetic(
  b: Builder,
  on: ReadonlySet<CheckName>,
  node: Arithmetic,
  first: Operand,
  second: Operand,
): Operand {
  const { operator, type } = node;
  if (integerOf(type) === undefined || '&|^'.includes(operator)) return arithmeticNode(b, node, first, second);
  const isShift = operator === '<<' || operator === '>>';
  const isDivision = operator === '/' || operator === '%';
  const mayNotFit =
    isSigned(type) && on.has(isShift ? 'shift-overflow' : 'overflow') && bitsOfResult(node) > widthOf(type);
  if (!isShift && !isDivision && !mayNotFit) return arithmeticNode(b, node, first, second);
  const operation = { operator, type, left: held(b, first), right: held(b, second), rightType: node.right.type };
  if (isDivision) checkDivision(b, on, operation);
  else if (isShift && on.has('shifts')) checkCount(b, operation);
  const result = held(b, arithmeticNode(b, node, operation.left, operation.right));
  if (mayNotFit && operator === '<<') checkLostBits(b, operation, result);
  else if (mayNotFit && !isDivision) checkOverflow(b, operation, result as Value);
  return result;
}

export function checkedNegation(b: Builder, type: Type, operand: Operand): Operand {
  if (!isSigned(type)) return negation(b, type, operand);
  const left = held(b, operand);
  const isLeast = comparison(b, '==', type, left, numberOf(type, leastOf(type)));
  failWhen(b, isLeast, 'negation', { operator: '-', type, left, right: left, rightType: type });
  return negation(b, type, left);
}

/** The sum or difference that a node makes of an atomic integer, which wraps as `atomic_fetch_add` does. */
export function atomicSumIn(node: Expression): Expression | undefined {
  if (node.kind !== 'update' || (node.left.type.qualifiers & ATOMIC) === 0) return undefined;
  if (node.operator !== '+' && node.operator !== '-') return undefined;
  let { value } = node;
  while (value.kind === 'convert') value = value.operand;
  return value;
}

/** The library's own arithmetic has no checks, so a call of `abs`, `div` or their kin is checked as its operator is. */
export function checkLibraryArithmetic(
  b: Builder,
  on: ReadonlySet<CheckName>,
  call: Call,
  routine: Routine | undefined,
  operands: Value[],
): void {
  if (routine?.linkage !== 'external' || routine.definition !== undefined) return;
  const name = /^(?:__builtin_)?(?:ll?|imax)?(abs|div)$/.exec(routine.name.text)?.[1];
  const type = call.operands[0]?.type;
  if (name === undefined || type === undefined || operands.length !== (name === 'abs' ? 1 : 2)) return;
  if (!call.operands.every((own) => isSigned(own.type) && !isWide(own.type) && size(own.type) === size(type))) return;
  for (const [i, operand] of operands.entries()) operands[i] = b.pin(operand);
  const [left, right] = operands as [Value, Value];
  if (name === 'div') checkDivision(b, on, { operator: '/', type, left, right, rightType: type });
  else if (on.has('overflow')) checkedNegation(b, type, left);
}

/** C11 6.3.1.4: what is left without the fraction must fit. */
export function checkedConversion(b: Builder, node: Convert, operand: Operand): Operand {
  const [from, to] = [node.operand.type, integerOf(node.type)];
  const isTruncation = node.conversion === 'arithmetic' && from.kind === 'floating' && to !== undefined;
  if (!isTruncation || operand.op === 'memory') return conversion(b, node, operand);
  const value = b.pin(operand as Value);
  const real = scalarConversion(b, value, from, TYPES.double);
  const limit = 2 ** (widthOf(to) - (to.signed ? 1 : 0));
  const least = to.signed ? -limit : 0;
  const isAbove = least - 1 === least ? binary('ge', real, least) : binary('gt', real, least - 1);
  const fits = binary('and', isAbove, binary('lt', real, limit));
  failIf(b, binary('eq', fits, 0), '__system_check_conversion', () => [textOf(b, to.name), real]);
  return conversion(b, node, value);
}
