/** Where a conversion to C puts what the converted bytes point to: strings, and copies of arrays and objects. */
import type { Area, Memory } from './area.js';
import type { Block } from './block.js';
import { Fault } from './fault.js';

const DEEPEST_COPY = 500;

/** Room for one temporary value. */
export interface Region {
  readonly area: Area;
  readonly at: number;
  readonly size: number;
}

/** An object that a pointer was made from. */
export interface Original {
  readonly value: object;
  /** Tells apart the types that one object, or one address, is used as. */
  readonly as: object;
  readonly address: number;
}

export abstract class Scope {
  #depth = 0;
  #copies: Map<object, Original[]> | undefined;

  /** Zeroed memory for the pointer at `slot` in `memory` to point to. */
  abstract allocate(memory: Memory, slot: number, size: number, align: number): Region;

  /** Keeps `block` alive for the pointer at `slot` in `memory`. */
  abstract keep(memory: Memory, slot: number, block: Block): void;

  /** Records where a value is, and how to bring C's changes back into it. Only a call has a use for that. */
  note(_original: Original, _copyBack?: () => void): void {}

  /** The address of an earlier copy. One object is copied once, so that cycles end and C sees what is shared. */
  copyOf(value: object, as: object): number | undefined {
    return this.#copies?.get(value)?.find((copy) => copy.as === as)?.address;
  }

  /** Runs `fill`, which makes the copy. */
  copy(original: Original, fill: () => void): void {
    if (this.#depth === DEEPEST_COPY) {
      throw new Fault(
        'LIMIT',
        `objects point to each other more than ${DEEPEST_COPY} deep. Build the chain with alloc()`,
      );
    }
    this.#copies ??= new Map();
    this.#copies.set(original.value, [original, ...(this.#copies.get(original.value) ?? [])]);
    this.#depth++;
    fill();
    this.#depth--;
  }
}
