/**
 * The type that each byte of the heap was last written as: its effective type, in C11 6.5p6. The library and the host
 * write without saying so, so a type holds only while the byte is what was written.
 */
import type { LinearMemory } from '../../instance/memory.js';
import { ORIGIN } from '../../machine.js';

const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;
const LARGEST_SCALAR = 8;

interface Page {
  readonly types: Int32Array;
  readonly values: Uint8Array;
}

export class HeapTypes {
  readonly #memory: LinearMemory;
  readonly #pages = new Map<number, Page>();

  constructor(memory: LinearMemory) {
    this.#memory = memory;
  }

  /** A type is any number but 0. */
  store(address: number, size: number, type: number): void {
    if (size > LARGEST_SCALAR || this.#memory.regionOf(address) !== 'heap') return;
    const { bytes } = this.#memory.area;
    for (let at = address; at < address + size; at++) {
      const page = this.#pages.get(at >>> PAGE_BITS) ?? this.#add(at >>> PAGE_BITS);
      page.types[at % PAGE] = type;
      page.values[at % PAGE] = bytes[at - ORIGIN] as number;
    }
  }

  #add(number: number): Page {
    const page = { types: new Int32Array(PAGE), values: new Uint8Array(PAGE) };
    this.#pages.set(number, page);
    return page;
  }

  forget(address: number, size: number): void {
    const end = Math.min(address + size, ORIGIN + this.#memory.area.bytes.length);
    for (let start = address - (address % PAGE); start < end; start += PAGE)
      this.#pages.get(start >>> PAGE_BITS)?.types.fill(0, Math.max(address - start, 0), end - start);
  }

  /** That of the first byte, or 0 if it has none or the bytes that share it have changed. */
  typeAt(address: number, size: number): number {
    const page = this.#pages.get(address >>> PAGE_BITS);
    const first = address % PAGE;
    const type = page?.types[first] ?? 0;
    if (page === undefined || type === 0) return 0;
    const { bytes } = this.#memory.area;
    for (let i = 0; i < size && page.types[first + i] === type; i++)
      if (page.values[first + i] !== bytes[address - ORIGIN + i]) return 0;
    return type;
  }
}
