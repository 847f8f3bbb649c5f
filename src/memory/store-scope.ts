/** The scope of a write to memory: what the new bytes point to lasts until they are overwritten or freed. */
import { alignUp } from '../types/layout.js';
import { Area, type Memory } from './area.js';
import { Block, FOREIGN } from './block.js';
import { Fault } from './fault.js';
import { type Region, Scope } from './scope.js';

const POINTER_SIZE = 8;

/** Many blocks may come and go over one JavaScript buffer, so it is the buffer that keeps things alive. */
const retainedByBuffer = new WeakMap<ArrayBufferLike, Map<number, readonly Block[]>>();

function retainedBy(block: Block): Map<number, readonly Block[]> {
  const buffer = block.buffer?.buffer;
  block.retained ??= (buffer && retainedByBuffer.get(buffer)) ?? new Map();
  if (buffer !== undefined) retainedByBuffer.set(buffer, block.retained);
  return block.retained;
}

/** Has `block` keep `kept` alive for the pointer at the address `slot`. */
export function retain(block: Block, slot: number, kept: readonly Block[]): void {
  if (block !== FOREIGN) retainedBy(block).set(slot, kept);
}

/** The slots within a range of `block` for which it keeps something alive. */
export function retainedSlots({ retained }: Block, address: number, size: number): number[] {
  if (retained === undefined) return [];
  const candidates = retained.size < size ? [...retained.keys()] : Array.from({ length: size }, (_, i) => address + i);
  return candidates.filter((slot) => slot >= address && slot + POINTER_SIZE <= address + size && retained.has(slot));
}

export class StoreScope extends Scope {
  readonly #memory: Memory;
  readonly #kept = new Map<number, Block[]>();
  /** The list of the slot that is being written, which also takes whatever its copy points to in turn. */
  #current: Block[] = [];

  readonly #isForeign: boolean;

  /** `memory` is what the write goes to, and its origin is the true one. */
  constructor(memory: Memory, block?: Block) {
    super();
    this.#memory = memory;
    this.#isForeign = block !== undefined && block === FOREIGN;
  }

  /** Everything that the new bytes point to. */
  get kept(): Block[] {
    return [...this.#kept.values()].flat();
  }

  allocate(memory: Memory, slot: number, size: number, align: number): Region {
    if (this.#isForeign) {
      const advice = 'Make it with alloc(), keep that Pointer for as long as C needs it, and store the Pointer';
      throw new Fault('NOT_OWNED', `C owns this memory, so a copy stored in it would have no owner. ${advice}`);
    }
    const area = new Area(Buffer.alloc(size + align));
    const at = alignUp(area.origin, align) - area.origin;
    this.keep(memory, slot, Block.of(area.bytes.subarray(at, at + size), area.origin + at));
    return { area, at, size };
  }

  keep(memory: Memory, slot: number, block: Block): void {
    if (memory === this.#memory) {
      this.#current = this.#kept.get(memory.origin + slot) ?? [];
      this.#kept.set(memory.origin + slot, this.#current);
    }
    this.#current.push(block);
  }

  /** The write of `size` bytes at `address` is done: keeps what it points to, and lets go of what it replaced. */
  commit(block: Block, address: number, size: number): void {
    for (const slot of retainedSlots(block, address, size)) block.retained?.delete(slot);
    for (const [slot, kept] of this.#kept) retain(block, slot, kept);
  }
}
