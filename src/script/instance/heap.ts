/** The host's use of a script's heap. It goes through the script's own `malloc`, so either side can free. */
import type { Block } from '../../memory/block.js';
import { Fault } from '../../memory/fault.js';
import { failure } from '../../support/errors.js';
import { alignUp } from '../../types/layout.js';
import { identityOf, joined, type Operand, placeOf } from '../interface/operands.js';
import { MOST_MEMORY, ORIGIN } from '../machine.js';
import type { Machine } from './machine.js';

const MALLOC_ALIGN = 16;

export interface Allocation {
  readonly pointer: number;
  /** What `malloc` gave, before it was aligned. */
  readonly base: number;
  /** In a checked script. Otherwise 0. */
  readonly identity: number;
}

const EVICTED = new Fault(
  'USE_AFTER_FREE',
  "it points into the copy of an earlier call's argument, which has made way",
);
/** What a kept copy counts as at least, which bounds their number too. */
const LEAST_WEIGHT = 1024;

const weightOf = ({ start, end }: Block): number => Math.max(end - start, LEAST_WEIGHT);

export class Heap {
  readonly #machine: Machine;
  /** Freeing runs the script's code, so it waits for a time when that may fail or take a while. */
  readonly #unwanted: Allocation[] = [];
  /** Copies of arguments that results point into, the oldest first. */
  readonly #kept = new Map<Block, Allocation>();
  #keptWeight = 0;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** Its contents are whatever was there. */
  allocate(size: number, align: number): Allocation {
    const room = Math.max(size, 1) + (align > MALLOC_ALIGN ? align : 0);
    let given = this.#malloc(room);
    if (placeOf(given) === 0 && this.#kept.size > 0) {
      this.#evictTo(0);
      given = this.#malloc(room);
    }
    const base = placeOf(given);
    if (base === 0) {
      const limit = `limits.memory is ${this.#machine.limits.memory}`;
      throw failure('OUT_OF_MEMORY', `The script's heap has no room for ${size} bytes: ${limit}`);
    }
    this.#machine.memory.onReach?.(base - ORIGIN, room);
    const { boundary } = this.#machine;
    const pointer = align > MALLOC_ALIGN ? alignUp(base, align) : base;
    const allocation = { pointer, base, identity: boundary ? identityOf(given) : 0 };
    boundary?.allocated(allocation);
    return allocation;
  }

  #malloc(size: number): Operand {
    this.sweep();
    this.#machine.objects?.clearTrace();
    return size > MOST_MEMORY ? 0 : this.#machine.invoke('malloc', BigInt(size));
  }

  free({ base, identity }: Omit<Allocation, 'pointer'>): void {
    this.#machine.boundary?.disowned(identity);
    if (!this.#machine.isClosed) this.#machine.invoke('free', identity === 0 ? BigInt(base) : joined(base, identity));
  }

  freeLater(allocation: Allocation): void {
    this.#unwanted.push(allocation);
  }

  /**
   * Keeps a copy until later ones need the room. Waiting for `bounds` to be collected would not do: that is never
   * reported during a loop, which could fill the heap.
   */
  keep(bounds: Block, allocation: Allocation): void {
    if (this.#keptWeight > this.#machine.limits.memory / 4) this.#evictTo(this.#machine.limits.memory / 8);
    this.#kept.set(bounds, allocation);
    this.#keptWeight += weightOf(bounds);
  }

  isKept(bounds: Block): boolean {
    return this.#kept.has(bounds);
  }

  #evictTo(weight: number): void {
    for (const [bounds, allocation] of this.#kept) {
      if (this.#keptWeight <= weight) return;
      this.#kept.delete(bounds);
      this.#keptWeight -= weightOf(bounds);
      bounds.finish(EVICTED);
      this.#unwanted.push(allocation);
    }
  }

  sweep(): void {
    while (this.#unwanted.length > 0) this.free(this.#unwanted.pop() as Allocation);
  }
}
