/** After a call: the pointers that C may have left in memory of ours, as `strtol` does. */
import { makeType } from '../types/construct.js';
import type { CType } from '../types/model.js';
import { pointerOffsets } from '../types/pointer-offsets.js';
import { memoryAt } from './address-space.js';
import { readAddress, writeWide } from './area.js';
import { type Block, FOREIGN } from './block.js';
import { addressOf, type Pointer } from './pointer.js';
import { retain } from './store-scope.js';

/** What a call was given. */
export interface Arguments {
  /** Where something is now, if it was in a copy that had to be moved to outlast the call. */
  relocate(address: number): number;
  ownerOf(address: number): Block;
}

const NONE: readonly number[] = [];

/** Where C can store pointers through a parameter of this type, which may point to any number of elements. */
export function outOffsets(type: CType): readonly number[] {
  if (type.kind !== 'pointer' || type.const || pointerOffsets(type.to).length === 0) return NONE;
  return pointerOffsets(makeType({ kind: 'array', element: type.to, length: undefined }));
}

/** Has the memory keep alive the arguments that it now points into, and forget what is gone, whose address C may reuse. */
export function adoptOutPointers(pointer: Pointer, offsets: readonly number[], given: Arguments): void {
  const { block } = pointer;
  if (!block.bounded || !block.live) return;
  const start = addressOf(pointer);
  const memory = memoryAt(start);
  for (let index = 0; index < offsets.length; index++) {
    const slot = start + (offsets[index] as number);
    if (slot + 8 > block.end) return;
    const found = readAddress(memory, slot - memory.origin);
    if (found === 0) continue;
    const address = given.relocate(found);
    if (address !== found) writeWide(memory, slot - memory.origin, address);
    const owner = given.ownerOf(address);
    const kept = block.retained?.get(slot);
    if (owner !== FOREIGN && owner !== block) {
      if (!kept?.some((other) => other.live && other.holds(address))) retain(block, slot, [owner]);
    } else if (kept?.some((other) => !other.live)) {
      block.retained?.delete(slot);
    }
  }
}
