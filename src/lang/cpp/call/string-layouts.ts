/** How each standard library lays out a `std::string`, on a little-endian machine with 64-bit pointers. */
import { memoryAt } from '../../../memory/address-space.js';
import { readAddress, writeWide } from '../../../memory/area.js';
import { alignUp } from '../../../types/layout.js';

export interface Heap {
  /** `operator new`. */
  allocate(size: number): number;
  /** `operator delete`. */
  release(address: number): void;
  /** The destructor of libstdc++'s old string, whose count of references is atomic. */
  releaseShared(string: number): void;
}

export interface StringLayout {
  readonly size: number;
  /** Makes the memory at `string` a string of `length` characters, and gives the place to write them and a NUL. */
  create(string: number, length: number, heap: Heap): number;
  characters(string: number): number;
  length(string: number): number;
  destroy(string: number, heap: Heap): void;
}

export function wordAt(address: number): number {
  const memory = memoryAt(address);
  return readAddress(memory, address - memory.origin);
}

function setWords(address: number, ...words: number[]): void {
  const memory = memoryAt(address);
  for (const [index, word] of words.entries()) writeWide(memory, address - memory.origin + 8 * index, word);
}

function byteAt(address: number): number {
  const memory = memoryAt(address);
  return memory.getUint8(address - memory.origin);
}

export function setByte(address: number, byte: number): void {
  const memory = memoryAt(address);
  memory.setUint8(address - memory.origin, byte);
}

/** `{ characters, length, capacity or 16 bytes of characters }` */
const libstdcxx: StringLayout = {
  size: 32,
  create(string, length, heap) {
    const characters = length < 16 ? string + 16 : heap.allocate(length + 1);
    setWords(string, characters, length, length);
    return characters;
  },
  characters: wordAt,
  length: (string) => wordAt(string + 8),
  destroy(string, heap) {
    if (wordAt(string) !== string + 16) heap.release(wordAt(string));
  },
};

/** A pointer to characters, which follow `{ length, capacity, references beyond the first }`. */
const copyOnWrite: StringLayout = {
  size: 8,
  create(string, length, heap) {
    const header = heap.allocate(24 + length + 1);
    setWords(header, length, length, 0);
    setWords(string, header + 24);
    return header + 24;
  },
  characters: wordAt,
  length: (string) => wordAt(wordAt(string) - 24),
  destroy: (string, heap) => heap.releaseShared(string),
};

const isLong = (string: number): boolean => (byteAt(string) & 1) === 1;

/** `{ bytes allocated | 1, length, characters }`, or twice the length in a byte and then 23 bytes of characters. */
const libcxx: StringLayout = {
  size: 24,
  create(string, length, heap) {
    if (length < 23) {
      setByte(string, length * 2);
      return string + 1;
    }
    const room = alignUp(length + 1, 16);
    setWords(string, room + 1, length, heap.allocate(room));
    return wordAt(string + 16);
  },
  characters: (string) => (isLong(string) ? wordAt(string + 16) : string + 1),
  length: (string) => (isLong(string) ? wordAt(string + 8) : byteAt(string) >> 1),
  destroy(string, heap) {
    if (isLong(string)) heap.release(wordAt(string + 16));
  },
};

const endsLong = (string: number): boolean => byteAt(string + 23) >= 0x80;

/** Apple silicon's: `{ characters, length, bytes allocated | top bit }`, or 23 bytes of characters and the length. */
const libcxxAlternate: StringLayout = {
  size: 24,
  create(string, length, heap) {
    const room = alignUp(length + 1, 16);
    if (length >= 23) setWords(string, heap.allocate(room), length, room);
    setByte(string + 23, length < 23 ? length : 0x80);
    return length < 23 ? string : wordAt(string);
  },
  characters: (string) => (endsLong(string) ? wordAt(string) : string),
  length: (string) => (endsLong(string) ? wordAt(string + 8) : byteAt(string + 23)),
  destroy(string, heap) {
    if (endsLong(string)) heap.release(wordAt(string));
  },
};

/** From this size, Microsoft's allocator aligns to 32 bytes, and keeps the true address in the word before. */
const BIG_ALLOCATION = 4096;

function allocateAsMicrosoft(size: number, heap: Heap): number {
  if (size < BIG_ALLOCATION) return heap.allocate(size);
  const whole = heap.allocate(size + 8 + 31);
  const aligned = Math.ceil((whole + 8) / 32) * 32;
  setWords(aligned - 8, whole);
  return aligned;
}

/** `{ characters or 16 bytes of them, length, capacity }`, in a release build. */
const microsoft: StringLayout = {
  size: 32,
  create(string, length, heap) {
    setWords(string, length < 16 ? 0 : allocateAsMicrosoft(length + 1, heap), 0, length, Math.max(length, 15));
    return length < 16 ? string : wordAt(string);
  },
  characters: (string) => (wordAt(string + 24) < 16 ? string : wordAt(string)),
  length: (string) => wordAt(string + 16),
  destroy(string, heap) {
    const capacity = wordAt(string + 24);
    if (capacity >= 16) heap.release(capacity + 1 < BIG_ALLOCATION ? wordAt(string) : wordAt(wordAt(string) - 8));
  },
};

export const STRING_LAYOUTS = { libstdcxx, copyOnWrite, libcxx, libcxxAlternate, microsoft } as const;
