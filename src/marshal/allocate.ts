/** `alloc` and `pointer`: the two ways for a user to make a `Pointer`. */
import { Block, FOREIGN } from '../memory/block.js';
import { asTypedArray } from '../memory/buffers.js';
import { explain, Fault, mismatch } from '../memory/fault.js';
import { allocateBlock, free } from '../memory/ownership.js';
import { Pointer } from '../memory/pointer.js';
import { toType } from '../signature/registry.js';
import { checkOptions, describe } from '../support/describe.js';
import { MAX_SIZE } from '../types/limits.js';
import type { CType } from '../types/model.js';
import { PRIMITIVES } from '../types/primitives.js';
import { requireComplete, requireRepeatable } from '../types/validate.js';
import { pointeeOf } from './catalog.js';
import { countIn, flexiblePartOf, sizeWith } from './flexible.js';

function allocate(type: CType, initial: unknown, stated: number | undefined): Pointer {
  if (stated !== undefined && !(Number.isSafeInteger(stated) && stated >= 0)) {
    throw new Fault('OUT_OF_RANGE', `the count must be a whole number, not ${stated}`);
  }
  const flexible = flexiblePartOf(type);
  const count = stated ?? (flexible === undefined ? 1 : countIn(initial, flexible));
  if (flexible === undefined && count > 1) requireRepeatable(type);
  const size = flexible === undefined ? count * type.size : sizeWith(type, flexible, count);
  if (size > MAX_SIZE) throw new Fault('LIMIT', `${size} bytes is over the limit of ${MAX_SIZE}`);
  const pointee = pointeeOf(type).withCount(flexible && count);
  const block = allocateBlock(size, type.align);
  const pointer = Pointer.at(block.start, pointee, block);
  if (initial === undefined) return pointer;
  try {
    if (flexible !== undefined || count === 1) pointee.write(pointer, initial);
    else
      for (let i = 0; i < count; i++) pointee.write(Pointer.at(block.start + i * type.size, pointee, block), initial);
  } catch (error) {
    free(block);
    throw error;
  }
  return pointer;
}

export function alloc(given: unknown, initial?: unknown, options?: { readonly count?: number }): Pointer {
  checkOptions('alloc', options, { count: 'number' });
  const type = toType(given);
  requireComplete(type, 'allocated');
  try {
    return allocate(type, initial, options?.count);
  } catch (error) {
    throw explain(error, 'alloc');
  }
}

/** An address as 64 bits. Negative ones, such as `(void *)-1`, wrap around. */
export function toAddress(given: bigint | number): bigint {
  const whole = typeof given === 'bigint' || Number.isSafeInteger(given);
  if (!whole || given < -(2n ** 63n) || given >= 2n ** 64n) {
    throw new Fault('OUT_OF_RANGE', `an address is a safe integer or a bigint of 64 bits, not ${describe(given)}`);
  }
  return BigInt.asUintN(64, BigInt(given));
}

export function pointer(address: unknown, given?: unknown): Pointer {
  const pointee = pointeeOf(given === undefined ? PRIMITIVES.void : toType(given));
  try {
    if (typeof address === 'bigint' || typeof address === 'number')
      return Pointer.exact(toAddress(address), pointee, FOREIGN);
    const array = asTypedArray(address);
    if (array === undefined) throw mismatch('an address or a buffer', address);
    const block = Block.of(array);
    return Pointer.at(block.start, pointee, block);
  } catch (error) {
    throw explain(error, 'pointer');
  }
}
