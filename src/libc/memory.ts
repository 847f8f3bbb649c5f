/** The `mem` functions. Each checks its lengths against whatever bounds are known, before C runs. */
import type { HasPointer, LiveView, Pointer, PointerOf } from '../index.js';
import { type Pointer as Address, addressOf } from '../memory/pointer.js';
import { retain, retainedSlots } from '../memory/store-scope.js';
import { checked, keeperOf, locate, locateRange, measure, publish, toInteger } from './arguments.js';
import { c } from './functions.js';

/**
 * A `Pointer`, a live view, an object that stands for a pointer, or any kind of buffer.
 * @example
 * const clear = (memory: Memory, size: number) => memset(memory, 0, size);
 */
export type Memory = Pointer | HasPointer | LiveView | ArrayBuffer | SharedArrayBuffer | ArrayBufferView;

const toByte = (value: unknown): number => toInteger(value, 'byte', -128, 255);

/** Lets go of what was kept alive for the pointers that have been overwritten. */
function forget(pointer: Address, size: number): void {
  const block = keeperOf(pointer);
  for (const slot of retainedSlots(block, addressOf(pointer), size)) block.retained?.delete(slot);
}

function copy(name: string, destination: Memory, source: Memory, length: unknown): void {
  const size = checked(name, () => toInteger(length, 'size'));
  const to = checked(`${name}: the destination`, () => locateRange(destination, size));
  const from = checked(`${name}: the source`, () => locateRange(source, size));
  if (size === 0) return;
  c.memmove(to, from, size);
  const keeper = keeperOf(from);
  const copied = retainedSlots(keeper, addressOf(from), size).map(
    (slot) => [slot, keeper.retained?.get(slot)] as const,
  );
  forget(to, size);
  for (const [slot, kept = []] of copied) retain(keeperOf(to), slot - addressOf(from) + addressOf(to), kept);
}

/**
 * Copies `size` bytes, and returns `destination`. Unlike C's, it allows the two to overlap.
 * @example
 * memcpy(new Uint8Array(2), alloc('[2:uint8]', [1, 2]), 2); // Uint8Array [1, 2]
 */
export function memcpy<To extends Memory>(destination: To, source: Memory, size: number | bigint): To {
  copy('memcpy', destination, source, size);
  return destination;
}

/**
 * Copies `size` bytes between places that may overlap, and returns `destination`.
 * @example
 * memmove(bytes.subarray(1), bytes, bytes.length - 1);
 */
export function memmove<To extends Memory>(destination: To, source: Memory, size: number | bigint): To {
  copy('memmove', destination, source, size);
  return destination;
}

/**
 * Sets `size` bytes to one value, and returns `destination`.
 * @example
 * memset(malloc(16), 0xff, 16);
 */
export function memset<To extends Memory>(destination: To, byte: number, size: number | bigint): To {
  return checked('memset', () => {
    const [value, count] = [toByte(byte), toInteger(size, 'size')];
    const to = locateRange(destination, count);
    if (count > 0) c.memset(to, value, count);
    forget(to, count);
    return destination;
  });
}

/**
 * Compares `size` bytes as unsigned numbers, and gives -1, 0 or 1.
 * @example
 * memcmp(Uint8Array.of(1, 2), Uint8Array.of(1, 3), 2); // -1
 */
export function memcmp(first: Memory, second: Memory, size: number | bigint): number {
  const count = checked('memcmp', () => toInteger(size, 'size'));
  const left = checked('memcmp: argument 1', () => locateRange(first, count));
  const right = checked('memcmp: argument 2', () => locateRange(second, count));
  return count === 0 ? 0 : Math.sign(c.memcmp(left, right, count));
}

/**
 * A pointer to the first of `size` bytes that has this value, or `null`. It keeps the memory alive.
 * @example
 * memchr(strdup('key=value'), 0x3d, 9)?.string(); // '=value'
 */
export function memchr(memory: Memory, byte: number, size: number | bigint): PointerOf<'uint8'> | null {
  return checked('memchr', () => {
    const [value, count] = [toByte(byte), toInteger(size, 'size')];
    const start = locateRange(memory, count);
    const found = count === 0 ? null : c.memchr(start, value, count);
    if (found === null) return null;
    return publish<PointerOf<'uint8'>>(start.cast(found.type).at(addressOf(found) - addressOf(start)));
  });
}

/**
 * The bytes before the first NUL, and at most `limit`. With no limit, it stops at the end of the memory if that is known.
 * @example
 * strnlen(strdup('hello'), 3); // 3
 */
export function strnlen(memory: Memory, limit?: number | bigint): number {
  return checked('strnlen', () => {
    if (limit === undefined) return measure(locate(memory), 1);
    const most = toInteger(limit, 'limit');
    const start = locate(memory);
    return measure(start.block.bounded ? locateRange(start, most) : start, 1, most);
  });
}
