/** Typed arrays on native memory. */
import { kernel } from '../kernel/addon.js';
import { type Block, FOREIGN, type TypedArray } from './block.js';
import type { TypedArrayClass } from './buffers.js';
import { Fault } from './fault.js';

/** The most that a typed array holds on Node 20. */
const MOST_BYTES = 2 ** 32 - 1;

const WITHOUT_VIEWS = 'Use read() for a copy, or make a typed array and take pointer(array, type)';

/** Each exposed buffer keeps its block alive. */
const owners = new WeakMap<ArrayBuffer, Block>();

/** The block whose memory a typed array from `view()` is on. */
export function blockUnder(array: TypedArray): Block | undefined {
  return owners.get(array.buffer as ArrayBuffer);
}

function exposeRange(block: Block, address: number, size: number): ArrayBuffer {
  const key = `${address}+${size}`;
  const buffer = block.exposed?.get(key) ?? kernel.exposeMemory(address, size);
  if (buffer === undefined) {
    throw new Fault('UNSUPPORTED', `this host allows no typed array on native memory. ${WITHOUT_VIEWS}`);
  }
  if (block !== FOREIGN) {
    block.exposed ??= new Map();
    block.exposed.set(key, buffer);
    owners.set(buffer, block);
  }
  return buffer;
}

export function expose(block: Block, address: number, size: number, Kind: TypedArrayClass): TypedArray {
  const unit = Kind.BYTES_PER_ELEMENT;
  if (size === 0) return new Kind(new ArrayBuffer(0), 0, 0);
  block.checkRange(address, size);
  if (size > MOST_BYTES) throw new Fault('LIMIT', `a view of ${size} bytes is over the limit of ${MOST_BYTES}`);
  const offset = address - block.start;
  if (block.buffer !== undefined) {
    const start = block.buffer.byteOffset + offset;
    if (start % unit !== 0)
      throw new Fault('OUT_OF_RANGE', `a typed array cannot start at byte ${start} of its buffer`);
    return new Kind(block.buffer.buffer, start, size / unit);
  }
  // One buffer over the whole block serves every view of it that is aligned.
  const whole = block.end - block.start;
  if (whole <= MOST_BYTES && offset % unit === 0)
    return new Kind(exposeRange(block, block.start, whole), offset, size / unit);
  return new Kind(exposeRange(block, address, size), 0, size / unit);
}
