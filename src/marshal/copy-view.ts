/** A live view given where its value is wanted. */
import { memoryAt } from '../memory/address-space.js';
import type { Memory } from '../memory/area.js';
import { LiveView, VIEWED } from '../memory/live-view.js';
import { addressOf } from '../memory/pointer.js';
import type { Scope } from '../memory/scope.js';
import { retainedSlots } from '../memory/store-scope.js';
import { isCompatible } from '../types/compatible.js';
import type { CType } from '../types/model.js';

/** Copies the bytes of `value` if it is a live view of `type`, and tells whether it was. */
export function copyView(memory: Memory, at: number, value: unknown, type: CType, scope: Scope): boolean {
  if (!(value instanceof LiveView)) return false;
  const pointer = value[VIEWED];
  const { size } = type;
  if ((size === 0 && type.kind === 'array') || pointer.type.size !== size || !isCompatible(pointer.type, type))
    return false;
  const { block } = pointer;
  const address = addressOf(pointer);
  block.checkRange(address, size);
  const source = memoryAt(address);
  memory.copyIn(at, source.copyOut(address - source.origin, size));
  for (const slot of retainedSlots(block, address, size)) {
    for (const kept of block.retained?.get(slot) ?? []) scope.keep(memory, at + slot - address, kept);
  }
  return true;
}
