/** The functions that are declared as any other, but whose calls become instructions. */
import type { Routine } from '../../c/symbols.js';
import type { Call, Expression } from '../../c/tree.js';
import { BINARY, isBinaryOperator, isUnaryOperator, UNARY, type ValueType } from '../../wasm/operators.js';
import type { Value } from '../ir/model.js';
import { type Builder, newBlock } from './builder.js';
import { reserve } from './locals.js';
import { copy, fill } from './memory.js';
import { complement } from './operators.js';
import { evaluateArguments } from './order.js';
import { NOTHING, type Operand, type Parts, registerType } from './shapes.js';
import { apply, binary, i32, i64, isFloat, resized, select, unary } from './values.js';

/** The library's functions that are one instruction, when they are called with `__builtin_`. */
const INSTRUCTIONS: Readonly<Record<string, string>> = {
  fabs: 'abs',
  sqrt: 'sqrt',
  floor: 'floor',
  ceil: 'ceil',
  trunc: 'trunc',
  rint: 'nearest',
  nearbyint: 'nearest',
  roundeven: 'nearest',
};

/** `undefined` if the call is an ordinary one. */
export function intrinsic(b: Builder, routine: Routine, node: Call): Operand | undefined {
  const name = routine.name.text;
  if (routine.linkage !== 'external' || routine.alias !== undefined) return undefined;
  if (name === 'setjmp' || name === '_setjmp' || name === 'sigsetjmp') {
    return setJump(b, operandsOf(b, name, node, name === 'sigsetjmp' ? ['i64', 'i32'] : ['i64'], 'i32')[0]);
  }
  if (name === 'alloca' && registerType(node.type) === 'i64')
    return alloca(b, operandsOf(b, name, node, ['i64'])[0], 16);
  if (name.startsWith('__wasm_')) return instruction(b, name, node);
  return name.startsWith('__builtin_') ? libraryBuiltin(b, name.slice('__builtin_'.length), node) : undefined;
}

/** A program may have declared the function wrongly. Integers of either size will do for each other. */
function operandsOf(b: Builder, name: string, node: Call, types: readonly ValueType[], result?: ValueType) {
  const fits = ({ type }: Expression, i: number) => {
    const own = registerType(type);
    return own !== undefined && (own === types[i] || (!isFloat(own) && !isFloat(types[i] as ValueType)));
  };
  const resultFits = node.type.kind === 'void' || result === undefined || registerType(node.type) === result;
  if (node.operands.length !== types.length || !node.operands.every(fits) || !resultFits) {
    throw b.unsupported(`'${name}' is built in, and is declared or called with other types than its own`);
  }
  const values = evaluateArguments(b, node.operands).map(({ value }, i) =>
    resized(value as Value, types[i] as ValueType, false),
  );
  return values as [Value, Value, Value];
}

export function setJump(b: Builder, buffer: Value): Value {
  const [result, target] = [b.register('i32'), newBlock()];
  b.end({ op: 'setjmp', buffer, register: result.register, target, site: b.site });
  b.begin(target);
  b.mayGoBack = true;
  return result;
}

export function longJump(b: Builder, buffer: Value, value: Value): Value {
  b.end({ op: 'longjmp', buffer, value, site: b.site });
  return NOTHING;
}

export function alloca(b: Builder, bytes: Value, align: number): Value {
  const address = b.register('i64');
  reserve(b, address, bytes, align);
  b.jumps.keepStack();
  return address;
}

/** A count past 32 bits must not wrap to one that fits in memory. */
function byteCount(b: Builder, bytes: Value): Value {
  const count = b.pin(bytes);
  return select(binary('gt_u', count, i64(0xffff_ffff)), i32(-1), resized(count, 'i32', false));
}

function instruction(b: Builder, name: string, node: Call): Operand | undefined {
  const operator = name.slice('__wasm_'.length).replace('_', '.');
  if (isUnaryOperator(operator)) {
    const { operand, result } = UNARY[operator];
    return unary(operator, operandsOf(b, name, node, [operand], result)[0]);
  }
  if (isBinaryOperator(operator)) {
    const { operand, result } = BINARY[operator];
    const [left, right] = operandsOf(b, name, node, [operand, operand], result);
    return binary(operator.slice(4), left, right, b.site);
  }
  if (node.type.kind !== 'void') return undefined;
  if (operator === 'longjmp') {
    const [buffer, value] = operandsOf(b, name, node, ['i64', 'i32']);
    return longJump(b, buffer, value);
  }
  if (operator !== 'copy' && operator !== 'fill') return undefined;
  const [to, source, bytes] = operandsOf(b, name, node, ['i64', operator === 'copy' ? 'i64' : 'i32', 'i64']);
  (operator === 'copy' ? copy : fill)(b, to, source, byteCount(b, bytes));
  return NOTHING;
}

function libraryBuiltin(b: Builder, name: string, { operands, type }: Call): Operand | undefined {
  const stem = /^(fabs|sqrt|floor|ceil|trunc|rint|nearbyint|roundeven|copysign|creal|cimag|conj)(?:[fl]|f\d+x?)?$/.exec(
    name,
  )?.[1];
  const [first, second] = operands as [Expression, Expression];
  if (stem === undefined) return undefined;
  if (stem === 'copysign') return binary(stem, b.scalar(first), b.scalar(second));
  if (stem === 'conj') return complement(b, type, b.evaluate(first));
  if (stem === 'creal' || stem === 'cimag') return (b.evaluate(first) as Parts).parts[stem === 'creal' ? 0 : 1];
  return apply(INSTRUCTIONS[stem] as string, b.scalar(first));
}
