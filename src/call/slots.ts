/** The addresses that C calls back, and which callback each stands for. */
import { installStubs } from '../jit/trampolines.js';
import { kernel } from '../kernel/addon.js';
import { SLOT_SIZE } from '../kernel/layout.js';

export interface Slot<Occupant> {
  readonly id: number;
  /** The kernel's record. */
  readonly record: number;
  readonly stub: bigint;
  /** It stays after it is freed, to be named if C calls it even so. */
  occupant: Occupant | undefined;
  nextVacant: Slot<Occupant> | undefined;
}

const BATCH = 64;
/** A freed address is used again only after this many others were freed. Until then a call to it is diagnosed. */
const QUARANTINE = 4096;

export class Slots<Occupant> {
  readonly all: Slot<Occupant>[] = [];
  #used = 0;
  #oldestVacant: Slot<Occupant> | undefined;
  #newestVacant: Slot<Occupant> | undefined;
  #vacant = 0;

  take(): Slot<Occupant> {
    const oldest = this.#oldestVacant;
    if (oldest !== undefined && this.#vacant > QUARANTINE) {
      this.#oldestVacant = oldest.nextVacant;
      this.#vacant--;
      return oldest;
    }
    if (this.#used === this.all.length) this.#grow();
    return this.all[this.#used++] as Slot<Occupant>;
  }

  vacate(slot: Slot<Occupant>): void {
    slot.nextVacant = undefined;
    if (this.#newestVacant === undefined) this.#oldestVacant = slot;
    else this.#newestVacant.nextVacant = slot;
    this.#newestVacant = slot;
    this.#vacant++;
  }

  #grow(): void {
    const first = kernel.newSlots(this.all.length, BATCH);
    const records = Array.from({ length: BATCH }, (_, index) => first + index * SLOT_SIZE);
    for (const [index, stub] of installStubs(records).entries()) {
      this.all.push({
        id: this.all.length,
        record: records[index] as number,
        stub,
        occupant: undefined,
        nextVacant: undefined,
      });
    }
  }
}
