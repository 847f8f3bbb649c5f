/** What all live views of structs, unions and arrays have in common. */
import { asPointer } from './as-pointer.js';
import { Pointer } from './pointer.js';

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

  get [asPointer](): Pointer {
    return this[VIEWED];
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

/** The `Pointer` that a value is or stands for: a live view's, or the one that a user's object offers. */
export function pointerIn(value: unknown): Pointer | undefined {
  const pointer = value instanceof Pointer ? value : (value as { [asPointer]?: unknown } | undefined)?.[asPointer];
  return pointer instanceof Pointer ? pointer : undefined;
}
