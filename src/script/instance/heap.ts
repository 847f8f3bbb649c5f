/** The host's use of a script's heap. It goes through the script's own `malloc`, so either side can free. */
import { failure } from '../../support/errors.js';
import { alignUp } from '../../types/layout.js';
import { MOST_MEMORY } from '../machine.js';
import type { Machine } from './machine.js';

const MALLOC_ALIGN = 16;

export interface Allocation {
  readonly pointer: number;
  /** What `malloc` gave, before it was aligned. */
  readonly base: number;
}

const collector = new FinalizationRegistry<[unwanted: number[], base: number]>(([unwanted, base]) => {
  unwanted.push(base);
});

export class Heap {
  readonly #machine: Machine;
  /** Freeing runs the script's code, so it waits for a time when that may fail or take a while. */
  readonly #unwanted: number[] = [];

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** Its contents are whatever was there. */
  allocate(size: number, align: number): Allocation {
    const machine = this.#machine;
    const room = Math.max(size, 1) + (align > MALLOC_ALIGN ? align : 0);
    this.sweep();
    const base = room > MOST_MEMORY ? 0 : Number(BigInt.asUintN(32, BigInt(machine.invoke('malloc', BigInt(room)))));
    if (base === 0) {
      const limit = `limits.memory is ${machine.limits.memory}`;
      throw failure('OUT_OF_MEMORY', `The script's heap has no room for ${size} bytes: ${limit}`);
    }
    return { pointer: align > MALLOC_ALIGN ? alignUp(base, align) : base, base };
  }

  free(base: number): void {
    if (!this.#machine.isClosed) this.#machine.invoke('free', BigInt(base));
  }

  freeLater({ base }: Allocation): void {
    this.#unwanted.push(base);
  }

  /** Frees it some time after `owner` is collected. */
  freeWith(owner: object, { base }: Allocation): void {
    collector.register(owner, [this.#unwanted, base]);
  }

  sweep(): void {
    while (this.#unwanted.length > 0) this.free(this.#unwanted.pop() as number);
  }
}
