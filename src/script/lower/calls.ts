/** The calling convention, from the caller's side. `Signature` in the intermediate form describes it. */
import type { Type } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import { DATA_START, ORIGIN } from '../machine.js';
import type { Builder } from './builder.js';
import { pointerTo } from './memory.js';
import { read, spilled, write } from './places.js';
import {
  isSigned,
  memoryAt,
  NOTHING,
  type Operand,
  registerType,
  returnsInMemory,
  signatureFor,
  TYPES,
  variadicSize,
} from './shapes.js';
import type { Entry } from './symbols.js';
import { i64, resized } from './values.js';

export interface Argument {
  readonly value: Operand;
  readonly type: Type;
}

interface Invocation {
  readonly callee: Entry | Value;
  readonly result: Type;
  readonly fixed: readonly Argument[];
  /** Only a variadic function has them. */
  readonly further?: readonly Argument[] | undefined;
  /** It may put the operands in registers. */
  readonly willCall?: ((operands: Value[]) => void) | undefined;
}

/** Some functions read an optional argument before they know that it was given, so this points to memory. */
export const NO_ARGUMENTS = i64(ORIGIN + DATA_START / 2);

function passed(b: Builder, { value, type }: Argument): Value {
  return value.op === 'memory' || value.op === 'parts' ? pointerTo(spilled(b, value, type)) : value;
}

function passFurther(b: Builder, list: readonly Argument[]): Value {
  if (list.length === 0) return NO_ARGUMENTS;
  const bytes = list.reduce((sum, { type }) => sum + variadicSize(type), 0);
  const area = b.slot(bytes, 8, b.temporaries, 'always');
  let offset = 0;
  for (const { value, type } of list) {
    const place = memoryAt(area, offset);
    if (registerType(type) === 'i32') write(b, place, TYPES.long, resized(value as Value, 'i64', isSigned(type)));
    else write(b, place, type, value);
    offset += variadicSize(type);
  }
  return area;
}

export function invoke(b: Builder, invocation: Invocation, isWanted = true): Operand {
  const { callee, result, fixed, further, willCall } = invocation;
  const signature = signatureFor(
    result,
    fixed.map(({ type }) => type),
    further !== undefined,
  );
  const operands = fixed.map((argument) => passed(b, argument));
  if (further !== undefined) operands.push(passFurther(b, further));
  willCall?.(operands);
  const place = returnsInMemory(result) ? b.temporary(result) : undefined;
  if (place !== undefined) operands.unshift(pointerTo(place));
  const value = isWanted && signature.result !== undefined ? b.register(signature.result) : undefined;
  if ('origin' in callee) callee.signature ??= signature;
  const target = 'origin' in callee ? b.addressOf(callee) : callee;
  b.add({ op: 'call', callee: target, signature, operands, register: value?.register, site: b.site });
  return place !== undefined && isWanted ? read(b, place, result) : (value ?? NOTHING);
}

/** Calls a function of the C library, most often one in clib/src/support/. */
export function callHelper(b: Builder, name: string, result: Type, ...given: [Operand, Type][]): Operand {
  return invoke(b, { callee: b.symbols.helper(name), result, fixed: given.map(([value, type]) => ({ value, type })) });
}
