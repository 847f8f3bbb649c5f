/** What each convention's `va_list` holds. All end in a cursor over the stack, and some read saved registers first. */
import { AAPCS64_LIST } from '../abi/aapcs64.js';
import type { Placement } from '../abi/plan.js';
import { VA_LIST } from '../abi/sysv.js';
import { memoryAt } from '../memory/address-space.js';
import { type Area, readAddress } from '../memory/area.js';
import { FOREIGN } from '../memory/block.js';
import { alignUp } from '../types/layout.js';

export interface ListFormat {
  /** Of the list's state. A parameter holds the state itself if that is just the cursor, and otherwise its address. */
  readonly size: number;
  /** The offset of the cursor in the state. */
  readonly nextOnStack: number;
  /**
   * Takes a value from the saved registers, or the address of one that goes by reference. `placement` is where it
   * would go as the first argument. Gives `undefined` if it is on the stack.
   */
  fromRegisters?(state: Area, placement: Placement): Buffer | undefined;
  /** Makes the zeroed state at `at` say that no register is left. */
  useUpRegisters?(state: Area, at: number): void;
}

export function fetch(address: number, size: number): Buffer {
  FOREIGN.checkRange(address, size);
  const memory = memoryAt(address);
  return memory.copyOut(address - memory.origin, size);
}

/** Windows and Apple's ARM64 have a plain pointer. */
export const POINTER_LIST: ListFormat = { size: 8, nextOnStack: 0 };

const SYSTEM_V_LIST: ListFormat = {
  size: VA_LIST.size,
  nextOnStack: VA_LIST.nextOnStack,
  fromRegisters(state, { location, size }) {
    if (location.in !== 'registers') return undefined;
    const saved = readAddress(state, VA_LIST.savedRegisters);
    let integer = state.getUint32(VA_LIST.nextInteger, true);
    let vector = state.getUint32(VA_LIST.nextVector, true);
    const value = Buffer.alloc(alignUp(size, 8));
    for (const part of location.parts) {
      const isVector = part.register.startsWith('xmm');
      if (isVector ? vector >= VA_LIST.vectorsEnd : integer >= VA_LIST.integersEnd) return undefined;
      value.set(fetch(saved + (isVector ? vector : integer), alignUp(part.size, 8)), part.offset);
      if (isVector) vector += 16;
      else integer += 8;
    }
    state.setUint32(VA_LIST.nextInteger, integer, true);
    state.setUint32(VA_LIST.nextVector, vector, true);
    return value;
  },
  useUpRegisters(state, at) {
    state.setUint32(at + VA_LIST.nextInteger, VA_LIST.integersEnd, true);
    state.setUint32(at + VA_LIST.nextVector, VA_LIST.vectorsEnd, true);
  },
};

/** A value that does not fit in what is left of its bank uses that up. A zeroed state has no register left. */
const ARM_LIST: ListFormat = {
  size: AAPCS64_LIST.size,
  nextOnStack: AAPCS64_LIST.nextOnStack,
  fromRegisters(state, { location, size, slotAlign }) {
    if (location.in !== 'registers' || location.parts.length === 0) return undefined;
    const { parts } = location;
    const { integersTop, nextInteger, vectorsTop, nextVector } = AAPCS64_LIST;
    const [top, next, step] =
      parts[0]?.register === 'v0' ? [vectorsTop, nextVector, 16] : [integersTop, nextInteger, 8];
    const start = alignUp(state.getInt32(next, true), slotAlign === 16 && parts.length > 1 ? 16 : 8);
    const end = start + step * parts.length;
    state.setInt32(next, Math.min(end, 0), true);
    if (end > 0) return undefined;
    const saved = fetch(readAddress(state, top) + start, end - start);
    const value = Buffer.alloc(Math.max(size, step) * parts.length);
    // Whole registers, in order: each overwrites the excess of the one before.
    for (const [index, { offset }] of parts.entries()) saved.copy(value, offset, index * step, (index + 1) * step);
    return value;
  },
};

export function listFormatOf(convention: string): ListFormat {
  return convention === 'sysv' ? SYSTEM_V_LIST : convention === 'aapcs64' ? ARM_LIST : POINTER_LIST;
}
