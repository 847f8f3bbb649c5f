/** Fills a call's frame by its codecs, and reads it afterwards, on whichever thread the call runs. */
import { CALLEE_SLOT, RESULT_SLOT } from '../jit/frame.js';
import type { Codec } from '../marshal/codec.js';
import { Typed } from '../marshal/typed.js';
import type { CallScope } from '../memory/call-scope.js';
import { explain } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { adoptOutPointers } from '../memory/out-pointers.js';
import type { Region } from '../memory/scope.js';
import type { Callee } from './callee.js';
import type { Thrown } from './outcome.js';
import type { Prepared } from './shape.js';

export function fillFrame(callee: Callee, prepared: Prepared, args: readonly unknown[], scope: CallScope): Region {
  const { slots, codecs } = prepared;
  const frame = scope.reserve(prepared.size, 8);
  const { area, at } = frame;
  const stated = callee.type.parameters.length;
  let index = 0;
  try {
    for (; index < args.length; index++) {
      const argument = args[index];
      const value = index >= stated && argument instanceof Typed ? argument.value : argument;
      (codecs[index] as Codec).write(area, at + (slots[index] as number), value, scope);
    }
  } catch (error) {
    throw callee.blameArgument(error, index);
  }
  try {
    scope.checkBlocks();
  } catch (error) {
    throw explain(error, `${callee.name}: an argument, while a later one was being converted`);
  }
  callee.checkLive();
  area.setBigUint64(at + CALLEE_SLOT, callee.address, true);
  return frame;
}

export function readFrame(
  callee: Callee,
  prepared: Prepared,
  args: readonly unknown[],
  scope: CallScope,
  frame: Region,
  errno: number,
  lastError: number,
): unknown {
  // First, because a user's conversion may read the memory.
  for (const [index, offsets] of prepared.outParameters) {
    const argument = args[index];
    const pointer = pointerIn(argument instanceof Typed ? argument.value : argument);
    if (pointer !== undefined) adoptOutPointers(pointer, offsets, scope);
  }
  let value: unknown;
  try {
    value = prepared.result.read(frame.area, frame.at + RESULT_SLOT, scope);
  } catch (error) {
    throw callee.blameResult(error);
  }
  try {
    scope.copyBack();
  } catch (error) {
    throw callee.blameCopyBack(error);
  }
  const { options } = callee;
  if (options.lastError) return options.errno ? { value, errno, lastError } : { value, lastError };
  return options.errno ? { value, errno } : value;
}

/** The call is to throw. But if the function returned a result that is owned, that must still be released. */
export function abandonFrame(prepared: Prepared, scope: CallScope, frame: Region, { error, unwound }: Thrown): unknown {
  if (prepared.ownsResult && !unwound) prepared.result.read(frame.area, frame.at + RESULT_SLOT, scope);
  return error;
}
