/** A codec converts the values of one type. Calls, callbacks and pointers all use the same ones. */
import type { Memory } from '../memory/area.js';
import type { Reader } from '../memory/block.js';
import type { CallScope } from '../memory/call-scope.js';
import type { Pointee } from '../memory/pointer.js';
import type { Scope } from '../memory/scope.js';
import type { CType } from '../types/model.js';

export interface Codec {
  /** Checks `value` and stores it, or throws a `Fault`. An aggregate expects zeroed memory. */
  write(memory: Memory, at: number, value: unknown, scope: Scope): void;
  read(memory: Memory, at: number, reader: Reader): unknown;
  /** Like `read`, after a call that was given `old`: changes objects in place, and keeps what C left alone. */
  update?(memory: Memory, at: number, old: unknown, scope: CallScope): unknown;
}

/** How a codec reaches the types inside its own, which may lead back to it. */
export interface Catalog {
  codecOf(type: CType): Codec;
  /** For a type that ends in a flexible array, with `count` elements in it. */
  countedCodecOf(type: CType, count: number): Codec;
  pointeeOf(type: CType): Pointee;
}

export function update(codec: Codec, memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
  return codec.update === undefined ? codec.read(memory, at, scope) : codec.update(memory, at, old, scope);
}
