/** An instance's memory. Every pointer and size that reaches it may be a script's invention. */
import { Area } from '../../memory/area.js';
import { Fault } from '../../memory/fault.js';
import { decodeText } from '../../memory/strings.js';
import { failure } from '../../support/errors.js';
import { alignUp } from '../../types/layout.js';
import { CELLS, DATA_START, ORIGIN, PAGE_SIZE } from '../machine.js';
import type { Limits } from './limits.js';

const ALIGN = 16;
const LONGEST_TEXT = 2 ** 29 - 24;

export type Region = 'global' | 'stack' | 'heap';

const pagesFor = (size: number): number => Math.ceil(size / PAGE_SIZE);

const OWNERS = new WeakMap<ArrayBufferLike, LinearMemory>();

/** Gives these bytes later on. A view of a script's memory is taken again, since growing empties it. */
export function follow(bytes: Uint8Array): () => Uint8Array {
  const { buffer, byteOffset, length } = bytes;
  const owner = OWNERS.get(buffer);
  return owner === undefined ? () => bytes : () => owner.bytes(ORIGIN + byteOffset, length);
}

export class LinearMemory {
  readonly memory: WebAssembly.Memory;
  /** These three are replaced when it grows. */
  buffer!: ArrayBuffer;
  area!: Area;
  cells!: Uint32Array;
  /** Told of the bytes that the host is about to use. The size is `Infinity` if only the other side knows it. */
  onReach: ((offset: number, size: number) => void) | undefined = undefined;
  /** The most bytes that it may come to. */
  readonly limit: number;
  readonly #stackStart: number;
  readonly #stackEnd: number;
  /** The data of code that was added. */
  readonly #later: [start: number, end: number][] = [];
  /** The offset up to which it has been given out. */
  #top: number;

  constructor(dataEnd: number, { memory, stack }: Limits) {
    this.limit = memory;
    this.#stackStart = alignUp(dataEnd, ALIGN);
    this.#stackEnd = this.#stackStart + alignUp(stack, ALIGN);
    this.#top = this.#stackEnd;
    if (this.#top > memory) {
      const need = `${dataEnd} bytes for its static data and ${stack} for its stack`;
      throw failure('LIMIT', `The script needs ${need}, and limits.memory is ${memory}`);
    }
    try {
      this.memory = new WebAssembly.Memory({ initial: pagesFor(this.#top), maximum: pagesFor(memory) });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw failure('OUT_OF_MEMORY', `The system has no memory, or no address space, for one more instance`);
    }
    this.#look();
    this.cells[CELLS.stackTop / 4] = ORIGIN + this.#stackEnd;
    this.cells[CELLS.stackLimit / 4] = ORIGIN + this.#stackStart;
  }

  #look(): void {
    this.buffer = this.memory.buffer;
    OWNERS.set(this.buffer, this);
    this.area = new Area(Buffer.from(this.buffer), ORIGIN);
    this.cells = new Uint32Array(this.buffer, 0, 2);
  }

  /** The pointer to fresh zeroed room, or 0 if there is none. */
  take(size: number): number {
    const start = this.#top;
    const end = start + alignUp(size, ALIGN);
    if (!(size >= 0 && end <= this.limit)) return 0;
    const have = this.buffer.byteLength;
    // Growing is slow, and a page costs nothing until it is used.
    const ample = Math.max(end, Math.min(have * 2, this.limit));
    if (end > have && !this.#growTo(ample) && !this.#growTo(end)) return 0;
    this.#top = end;
    return ORIGIN + start;
  }

  #growTo(size: number): boolean {
    try {
      this.memory.grow(pagesFor(size) - pagesFor(this.buffer.byteLength));
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
    this.#look();
    return true;
  }

  takeForData(size: number): number {
    const pointer = this.take(size);
    if (pointer === 0) throw failure('OUT_OF_MEMORY', `limits.memory leaves no room for ${size} bytes of static data`);
    this.#later.push([pointer - ORIGIN, pointer - ORIGIN + size]);
    return pointer;
  }

  /** As pointers. */
  get stack(): { readonly start: number; readonly end: number } {
    return { start: ORIGIN + this.#stackStart, end: ORIGIN + this.#stackEnd };
  }

  regionOf(pointer: number): Region | undefined {
    const offset = pointer - ORIGIN;
    if (offset < DATA_START || offset >= this.#top) return undefined;
    if (offset < this.#stackEnd) return offset < this.#stackStart ? 'global' : 'stack';
    return this.#later.some(([start, end]) => offset >= start && offset < end) ? 'global' : 'heap';
  }

  /** The offset of `size` bytes at a pointer, if they are all in memory. */
  locate(pointer: number, size: number): number {
    const offset = pointer - ORIGIN;
    if (offset >= 0 && offset + size <= this.area.bytes.length) {
      this.onReach?.(offset, size);
      return offset;
    }
    if (pointer < DATA_START) throw new Fault('NULL_POINTER', 'the pointer is null, or in the page of null');
    const what = size === 0 ? 'the pointer' : `the range of ${size} bytes at`;
    throw new Fault('OUT_OF_BOUNDS', `${what} 0x${pointer.toString(16)} is outside the script's memory`);
  }

  /** The view lasts until memory grows. */
  bytes(pointer: number, size: number): Buffer {
    const offset = this.locate(pointer, size);
    return this.area.bytes.subarray(offset, offset + size);
  }

  /** The bytes of text before its terminator, or `most` if it has none so soon. */
  measure(pointer: number, unit: number, most = Number.POSITIVE_INFINITY): number {
    const start = this.locate(pointer, 0);
    const bytes = this.area.bytes.subarray(start, start + most);
    let size = unit === 1 ? bytes.indexOf(0) : 0;
    while (unit > 1 && size + unit <= bytes.length && bytes.readUIntLE(size, unit) !== 0) size += unit;
    if (size >= 0 && size + unit <= bytes.length) return size;
    if (bytes.length === most) return most - (most % unit);
    throw new Fault('OUT_OF_BOUNDS', "the string runs to the end of the script's memory");
  }

  text(pointer: number, unit: number, most?: number): string {
    const size = this.measure(pointer, unit, most);
    if (size > LONGEST_TEXT) throw new Fault('LIMIT', 'the text is longer than a JavaScript string can be');
    return decodeText(this.bytes(pointer, size), unit);
  }
}
