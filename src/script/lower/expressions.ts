/** Expressions. Chains may be long, so this goes down their first operands in a loop, and then back up. */
import type { Routine, Variable } from '../../c/symbols.js';
import type {
  Advance,
  Assign,
  Call,
  CompoundLiteral,
  Distance,
  Expression,
  FloatNode,
  IntegerNode,
  Lane,
  Update,
} from '../../c/tree.js';
import type { Type, Vector } from '../../c/types.js';
import { DEEPEST_VALUE, type Value } from '../ir/model.js';
import { truncated } from './bitfields.js';
import type { Builder } from './builder.js';
import { builtin } from './builtins.js';
import { invoke } from './calls.js';
import { conditional, logical } from './conditions.js';
import { conversion } from './conversions.js';
import { initialize } from './initializers.js';
import { intrinsic } from './intrinsics.js';
import { checkMeasured, measure, sizeNow } from './lengths.js';
import { MAX_OPERAND_NESTING } from './limits.js';
import { inside, pinned, pointerTo } from './memory.js';
import { arithmeticNode, comparison, complement, negation, vectorComparison } from './operators.js';
import { bothOperands, evaluateArguments } from './order.js';
import { frozen, held, read, spilled, write } from './places.js';
import {
  alignment,
  isWide,
  type Memory,
  memoryAt,
  NOTHING,
  type Operand,
  type Parts,
  partsOf,
  size,
} from './shapes.js';
import type { Entry } from './symbols.js';
import { binary, constant, i64, isDeeperThan, moved, not } from './values.js';

/** No one node of C adds as many levels again. */
const DEEPEST_OPERAND = DEEPEST_VALUE / 2;

export function evaluate(b: Builder, root: Expression, isWanted: boolean): Operand {
  if (++b.nesting > MAX_OPERAND_NESTING) {
    throw b.limit(`This expression is nested deeper than the limit of ${MAX_OPERAND_NESTING} operands`);
  }
  const { token } = b;
  const pending: Expression[] = [];
  let node = root;
  for (let first = firstOperand(node); first !== undefined; first = firstOperand(node)) {
    b.hooks?.enter(node, isWanted || node !== root);
    pending.push(node);
    node = first;
  }
  b.hooks?.enter(node, isWanted || node !== root);
  b.token = node.token;
  let result = shallow(b, leaf(b, node, isWanted || node !== root));
  for (let outer = pending.pop(); outer !== undefined; outer = pending.pop()) {
    b.token = outer.token;
    result = shallow(b, applied(b, outer, result, isWanted || outer !== root));
  }
  b.token = token;
  b.nesting--;
  return result;
}

function shallow(b: Builder, operand: Operand): Operand {
  if (operand.op === 'parts') return operand;
  return isDeeperThan(operand.op === 'memory' ? operand.address : operand, DEEPEST_OPERAND)
    ? held(b, operand)
    : operand;
}

function firstOperand(node: Expression): Expression | undefined {
  switch (node.kind) {
    case 'load':
      return node.operand.kind === 'compound' ? undefined : node.operand;
    case 'address':
    case 'decay':
    case 'dereference':
    case 'negate':
    case 'complement':
    case 'not':
    case 'real':
    case 'imaginary':
    case 'member':
    case 'convert':
      return node.operand;
    case 'arithmetic':
    case 'compare':
    case 'advance':
    case 'distance':
    case 'lane':
      return node.left;
    case 'assign':
      return node.right;
    case 'call':
      return routineCalledBy(node) === undefined ? node.callee : undefined;
    default:
      return undefined;
  }
}

function routineCalledBy({ callee }: Call): Routine | undefined {
  return callee.kind === 'decay' && callee.operand.kind === 'function' ? callee.operand.routine : undefined;
}

function leaf(b: Builder, node: Expression, isWanted: boolean): Operand {
  switch (node.kind) {
    case 'integer':
      return integer(b, node);
    case 'float':
      return float(b, node);
    case 'variable':
      return b.variables.get(node.variable) ?? staticVariable(b, node.variable);
    case 'string':
      return memoryAt(b.addressOf(b.symbols.string(node.literal)));
    case 'function':
      return memoryAt(b.addressOf(b.symbols.entity(node.routine)));
    case 'label-address':
      return i64(b.symbols.label(node.label));
    case 'compound':
      return compoundLiteral(b, node);
    case 'load':
      return compoundValue(b, node.operand as CompoundLiteral);
    case 'previous':
      return contents(b, node.of, b.previous.get(node.of) as Operand);
    case 'update':
      return update(b, node, isWanted);
    case 'logical':
      return logical(b, node);
    case 'conditional':
      return conditional(b, node, isWanted);
    case 'comma':
      for (const operand of node.operands.slice(0, -1)) b.discard(operand);
      return evaluate(b, node.operands.at(-1) as Expression, isWanted);
    case 'builtin':
      return builtin(b, node);
    case 'size':
      if (node.evaluated !== undefined) b.discard(node.evaluated);
      return sizeNow(b, node.of);
    case 'statements':
      return b.rules.statementExpression(b, node);
    default:
      return directCall(b, node as Call, isWanted);
  }
}

/** The value of a node, given that of its first operand. */
function applied(b: Builder, node: Expression, first: Operand, isWanted: boolean): Operand {
  const { type } = node;
  switch (node.kind) {
    case 'load':
      return contents(b, node.operand, first);
    case 'address':
    case 'decay':
      return pointerTo(first as Memory);
    case 'dereference':
      return memoryAt(first as Value);
    case 'member':
      checkMeasured(b, type);
      return partOf(b, inside(first as Memory, node.offset, node.bits), type);
    case 'real':
    case 'imaginary': {
      const index = node.kind === 'real' ? 0 : 1;
      return first.op === 'parts' ? (first.parts[index] as Value) : inside(first as Memory, index * size(type));
    }
    case 'lane':
      return lane(b, node, first);
    case 'convert':
      if (node.explicit) measure(b, type);
      return b.hooks?.conversion(node, first) ?? conversion(b, node, first);
    case 'negate':
      return b.hooks?.negation(type, first) ?? negation(b, type, first);
    case 'complement':
      return complement(b, type, first);
    case 'not':
      return not(first as Value);
    case 'arithmetic': {
      const [left, right] = bothOperands(b, node, first);
      return b.hooks?.arithmetic(node, left, right) ?? arithmeticNode(b, node, left, right);
    }
    case 'compare': {
      const compared = node.left.type;
      const [left, right] = bothOperands(b, node, first);
      if (compared.kind !== 'vector') return comparison(b, node.operator, compared, left, right);
      return vectorComparison(b, node.operator, compared, left as Parts, right as Parts);
    }
    case 'advance':
      return advance(b, node, first as Value);
    case 'distance':
      return distance(b, node, first as Value);
    case 'assign':
      return assign(b, node, first, isWanted);
    default:
      return call(b, node as Call, b.hooks?.callee(node as Call, first as Value) ?? (first as Value), isWanted);
  }
}

function contents(b: Builder, lvalue: Expression, place: Operand): Operand {
  return b.hooks?.read(lvalue, place) ?? read(b, place, lvalue.type);
}

function integer(b: Builder, { type, value }: IntegerNode): Operand {
  return isWide(type) ? partsOf(i64(value), i64(value >> 64n)) : constant(b.typeOf(type), value);
}

function float(b: Builder, { type, real }: FloatNode): Operand {
  if (type.kind !== 'complex') return constant(b.typeOf(type), real.value);
  const part = b.typeOf(type.element);
  return partsOf(constant(part, 0), constant(part, real.value));
}

function staticVariable(b: Builder, variable: Variable): Memory {
  if (variable.storage === 'automatic' || variable.storage === 'register') {
    throw b.unsupported(`A script cannot use '${variable.name.text}' here, outside the list that declares it`);
  }
  return memoryAt(b.addressOf(b.symbols.entity(variable, b.routine.name.text)));
}

/** Code that runs again while it lives must not have had its slot. */
function compoundLiteral(b: Builder, node: CompoundLiteral): Memory {
  if (node.isStatic) return memoryAt(b.addressOf(b.symbols.object(node)));
  const { type } = node;
  measure(b, type);
  const place = memoryAt(b.slot(size(type), alignment(type), b.scope, b.mayGoBack ? 'never' : 'if-needed'));
  initialize(b, place, type, node.initializer);
  return place;
}

/** One that is only read needs its room no longer than the expression does. */
function compoundValue(b: Builder, { type, initializer }: CompoundLiteral): Operand {
  measure(b, type);
  const place = b.temporary(type);
  initialize(b, place, type, initializer);
  return read(b, place, type);
}

/** No `load` follows a part of what is no lvalue. */
function partOf(b: Builder, place: Memory, type: Type): Operand {
  return place.role === 'lvalue' ? place : read(b, place, type);
}

function lane(b: Builder, node: Lane, vector: Operand): Operand {
  const type = node.left.type as Vector;
  const index = b.scalar(node.right);
  const known = vector.op === 'parts' && index.op === 'constant' ? vector.parts[Number(index.value)] : undefined;
  if (known !== undefined) return known;
  const whole = vector.op === 'memory' ? vector : spilled(b, vector, type);
  const address = moved(pointerTo(whole), binary('mul', index, size(type.element)));
  return partOf(b, memoryAt(address, 0, whole.role), node.type);
}

function advance(b: Builder, node: Advance, pointer: Value): Value {
  const bytes = binary('mul', b.scalar(node.right), b.scalar(node.stride));
  const move = (from: Value) => {
    if (node.operator === '+') return moved(from, bytes);
    return bytes.op === 'constant' ? moved(from, i64(-bytes.value)) : binary('sub', from, bytes);
  };
  return b.hooks?.objects?.advanced(node, pointer, move) ?? move(pointer);
}

/** The division is exact, so a shift will do for a power of two. */
function distance(b: Builder, node: Distance, pointer: Value): Value {
  const bytes = binary('sub', pointer, b.scalar(node.right));
  const stride = b.scalar(node.stride);
  const shift = stride.op === 'constant' ? Math.log2(Number(stride.value)) : Number.NaN;
  return Number.isInteger(shift) && shift < 32 ? binary('shr_s', bytes, shift) : binary('div_s', bytes, stride, b.site);
}

/** Writes a value, and gives what the place then holds. */
function written(b: Builder, place: Operand, type: Type, given: Operand, isWanted: boolean): Operand {
  if (!isWanted || place.op !== 'memory') {
    write(b, place, type, given);
    return isWanted ? place : NOTHING;
  }
  if (given.op === 'memory') {
    const own = pinned(b, place);
    write(b, own, type, given);
    return read(b, own, type);
  }
  const value = held(b, given);
  write(b, place, type, value);
  return place.bits === undefined ? value : truncated(b, value, type, place.bits);
}

function stored(b: Builder, node: Assign | Update, given: Operand, value: Operand, isWanted: boolean): Operand {
  const place = b.hooks?.willWrite(node, given) ?? given;
  const result = written(b, place, node.left.type, value, isWanted);
  b.hooks?.wrote(node, place);
  return result;
}

function assign(b: Builder, node: Assign, value: Operand, isWanted: boolean): Operand {
  return stored(b, node, b.evaluate(node.left), value, isWanted);
}

function update(b: Builder, node: Update, isWanted: boolean): Operand {
  const { left, value, postfix } = node;
  const place = held(b, b.evaluate(left));
  const before = postfix && isWanted ? frozen(b, contents(b, left, place), left.type) : undefined;
  b.previous.set(left, before ?? place);
  const after = stored(b, node, place, b.evaluate(value), isWanted && !postfix);
  b.previous.delete(left);
  return before ?? after;
}

function directCall(b: Builder, node: Call, isWanted: boolean): Operand {
  const routine = routineCalledBy(node) as Routine;
  b.token = node.callee.token;
  const inline = routine.definition === undefined ? intrinsic(b, routine, node) : undefined;
  if (inline !== undefined) return inline;
  const result = call(b, node, b.symbols.entity(routine), isWanted);
  if (routine.noreturn) b.trap('unreachable');
  return result;
}

function call(b: Builder, node: Call, callee: Entry | Value, isWanted: boolean): Operand {
  const { variadic, parameters } = node.signature;
  const fixed = evaluateArguments(b, node.operands);
  const further = variadic ? fixed.splice(parameters.length) : undefined;
  const { hooks } = b;
  const willCall = hooks && ((operands: Value[]) => hooks.willCall(node, routineCalledBy(node), operands, further));
  return invoke(b, { callee, result: node.type, fixed, further, willCall }, isWanted);
}
