/** Where a conversion to C puts what the converted bytes point to: strings, and copies of arrays and objects. */
import type { Area, Memory } from './area.js';
import type { Block } from './block.js';
import { Fault } from './fault.js';

const DEEPEST_COPY = 500;
const LONGEST_SEARCH = 8;

/** Room for one temporary value. */
export interface Region {
  readonly area: Area;
  readonly at: number;
  readonly size: number;
  /** If it lasts for as long as something keeps it. */
  readonly block?: Block;
}

/** An object that a pointer was made from. */
export interface Original {
  readonly value: object | string;
  /** Tells apart the types that one object, or one address, is used as. */
  readonly as: object;
  readonly address: number;
}

export interface Copy extends Original {
  readonly value: object;
  readonly block: Block | undefined;
  /** Brings C's changes back into the value. */
  readonly copyBack: () => void;
  /** Whether any of the pointers to it lets C write. */
  writable: boolean;
}

export abstract class Scope {
  #depth = 0;
  #copies: Copy[] | undefined;
  /** The same by value, once there are too many to search. */
  #index: Map<object, Copy[]> | undefined;

  /** Zeroed memory for the pointer at `slot` in `memory` to point to. */
  abstract allocate(memory: Memory, slot: number, size: number, align: number): Region;

  /** Keeps `block` alive for the pointer at `slot` in `memory`. */
  abstract keep(memory: Memory, slot: number, block: Block): void;

  /** Records where a value is, so that copying back can leave it in place. Only a call has a use for that. */
  note(_original: Original): void {}

  /** An earlier copy. One object is copied once, so that cycles end and C sees what is shared. */
  copyOf(value: object, as: object): Copy | undefined {
    const candidates = this.#index === undefined ? this.#copies : this.#index.get(value);
    return candidates?.find((copy) => copy.value === value && copy.as === as);
  }

  copyBack(): void {
    if (this.#copies === undefined) return;
    for (const copy of this.#copies) if (copy.writable) copy.copyBack();
  }

  /** Runs `fill`, which makes the copy. */
  copy(original: Copy, fill: () => void): void {
    if (this.#depth === DEEPEST_COPY) {
      throw new Fault(
        'LIMIT',
        `objects point to each other more than ${DEEPEST_COPY} deep. Build the chain with alloc()`,
      );
    }
    this.#copies ??= [];
    if (this.#copies.push(original) > LONGEST_SEARCH) {
      const unindexed = this.#index === undefined ? this.#copies : [original];
      this.#index ??= new Map();
      for (const copy of unindexed) this.#index.set(copy.value, [copy, ...(this.#index.get(copy.value) ?? [])]);
    }
    this.#depth++;
    fill();
    this.#depth--;
  }
}
