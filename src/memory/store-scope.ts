/** The scope of a write to memory: what the new bytes point to lasts until they are overwritten or freed. */
import { alignUp } from '../types/layout.js';
import { Area, type Memory } from './area.js';
import { Block, FOREIGN } from './block.js';
import { Fault } from './fault.js';
import { type Region, Scope } from './scope.js';

const POINTER_SIZE = 8;

/** Many blocks may come and go over one JavaScript buffer, so it is the buffer that keeps things alive. */
const retainedByBuffer = new WeakMap<ArrayBufferLike, Map<number, readonly Block[]>>();

/** The maps that have a slot which is not aligned, as in a packed struct. */
const skewed = new WeakSet<object>();

export function retainedBy(block: Block): Map<number, readonly Block[]> {
  const buffer = block.buffer?.buffer;
  block.retained ??= (buffer && retainedByBuffer.get(buffer)) ?? new Map();
  if (buffer !== undefined) retainedByBuffer.set(buffer, block.retained);
  return block.retained;
}

/** Has `block` keep `kept` alive for the pointer at the address `slot`. */
export function retain(block: Block, slot: number, kept: readonly Block[]): void {
  if (block === FOREIGN) return;
  const retained = retainedBy(block).set(slot, kept);
  if (slot % POINTER_SIZE !== 0) skewed.add(retained);
}

/** The slots within a range of `block` for which it keeps something alive. */
export function retainedSlots({ retained }: Block, address: number, size: number): number[] {
  if (retained === undefined) return [];
  const step = skewed.has(retained) ? 1 : POINTER_SIZE;
  const first = alignUp(address, step);
  const candidates: number[] = retained.size * step < size ? [...retained.keys()] : [];
  if (candidates.length === 0)
    for (let slot = first; slot < address + size && retained.size > 0; slot += step) candidates.push(slot);
  return candidates.filter((slot) => slot >= address && slot + POINTER_SIZE <= address + size && retained.has(slot));
}

export class StoreScope extends Scope {
  readonly #kept = new Map<number, Block[]>();
  /** The copies that it has made. Each keeps alive what it points to in turn. */
  readonly #copies = new Map<Memory, Block>();
  readonly #isForeign: boolean;

  /** `block` is what the write goes to, if it goes to memory. */
  constructor(block?: Block) {
    super();
    this.#isForeign = block === FOREIGN;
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
    const block = Block.of(area.bytes.subarray(at, at + size), area.origin + at);
    this.#copies.set(area, block);
    this.keep(memory, slot, block);
    return { area, at, size, block };
  }

  keep(memory: Memory, at: number, block: Block): void {
    const slot = memory.origin + at;
    const copy = this.#copies.get(memory);
    if (copy === undefined) this.#kept.set(slot, [...(this.#kept.get(slot) ?? []), block]);
    else retain(copy, slot, [...(copy.retained?.get(slot) ?? []), block]);
  }

  /** The write of `size` bytes at `address` is done: keeps what it points to, and lets go of what it replaced. */
  commit(block: Block, address: number, size: number): void {
    for (const slot of retainedSlots(block, address, size)) block.retained?.delete(slot);
    for (const [slot, kept] of this.#kept) retain(block, slot, kept);
  }
}
