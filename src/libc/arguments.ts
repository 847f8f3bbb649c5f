/** Checks of arguments, and the passage between the run time's `Pointer` and its public type. */
import type * as typed from '../index.js';
import { kernel } from '../kernel/addon.js';
import { pointeeOf } from '../marshal/catalog.js';
import { Block } from '../memory/block.js';
import { asTypedArray } from '../memory/buffers.js';
import { blockUnder } from '../memory/expose.js';
import { explain, Fault, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { addressOf, type Pointee, Pointer } from '../memory/pointer.js';
import { PRIMITIVES } from '../types/primitives.js';
import { c } from './functions.js';

export const VOID: Pointee = pointeeOf(PRIMITIVES.void);

export function publish<P extends typed.Pointer>(pointer: Pointer): P {
  return pointer as unknown as P;
}

/** Runs `action`, and names `subject` in any fault of it. */
export function checked<Result>(subject: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw explain(error, subject);
  }
}

export function toInteger(value: unknown, what: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== 'number' && typeof value !== 'bigint') throw mismatch(`a number for the ${what}`, value);
  if (Number.isInteger(Number(value)) && value >= least && value <= most) return Number(value);
  throw new Fault('OUT_OF_RANGE', `the ${what} must be an integer from ${least} to ${most}, not ${value}`);
}

export function toText(value: unknown, what: string): string {
  if (typeof value !== 'string') throw mismatch(`a string for the ${what}`, value);
  return value;
}

/** A live pointer to the start of any kind of memory. */
export function locate(memory: unknown): Pointer {
  const pointer = pointerIn(memory);
  if (pointer !== undefined) {
    pointer.block.check();
    return pointer;
  }
  const array = asTypedArray(memory);
  if (array === undefined) throw mismatch('a Pointer, a live view or a buffer', memory);
  const block = Block.of(array);
  return Pointer.at(block.start, VOID, block);
}

/** The same, if `size` bytes there can be used. */
export function locateRange(memory: unknown, size: number): Pointer {
  const pointer = locate(memory);
  if (size > 0) pointer.block.checkRange(addressOf(pointer), size);
  return pointer;
}

/** The bytes from a pointer to the end of its memory, if that is known. */
export function roomAt(pointer: Pointer): number | undefined {
  const { block } = pointer;
  if (!block.bounded) return undefined;
  block.checkRange(addressOf(pointer), 0);
  return block.end - addressOf(pointer);
}

/** The block that keeps things alive for this memory. A typed array from `view()` stands on another. */
export function keeperOf({ block }: Pointer): Block {
  return (block.buffer && blockUnder(block.buffer)) ?? block;
}

/** The units before the first zero one, or before the end of the memory or `limit` if that comes first. */
export function measure(pointer: Pointer, unit: number, limit = Number.POSITIVE_INFINITY): number {
  const address = addressOf(pointer);
  if (limit === 0 || roomAt(pointer) === 0) return 0;
  pointer.block.checkRange(address, unit);
  return kernel.measure(address, unit, Math.min(limit, Math.floor((pointer.block.end - address) / unit)));
}

export function copyOf(memory: unknown, size: number): Buffer {
  const from = locateRange(memory, size);
  const bytes = Buffer.allocUnsafe(size);
  if (size > 0) c.memmove(bytes, from, size);
  return bytes;
}

/**
 * Gives a pointer from C a block of its own, now that its lifetime is known. Pointers that were derived from it
 * earlier stay as they are.
 */
export function rehouse(pointer: Pointer, block: Block): void {
  pointer.block = block;
}
