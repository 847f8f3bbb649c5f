/** What all live views of structs, unions and arrays have in common. */
import type { Pointer } from './pointer.js';

/**
 * Holds the pointer that a view reads through. A view's members are accessors of its class, so spreading it copies
 * this alone, and its description tells whoever prints that copy what went wrong.
 */
export const VIEWED = Symbol('a live view cannot be spread: use read() on its pointer');

export class LiveView {
  readonly [VIEWED]: Pointer;

  constructor(pointer: Pointer) {
    this[VIEWED] = pointer;
  }

  toJSON(): unknown {
    return this[VIEWED].read();
  }

  get [Symbol.toStringTag](): string {
    return `live view of ${this[VIEWED]?.type}`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    const pointer = this[VIEWED];
    return pointer.block.live ? pointer.read() : pointer;
  }
}
