/** `std::string` and `std::string_view`, as one library has them. */
import { kernel } from '../../../kernel/addon.js';
import { memoryAt } from '../../../memory/address-space.js';
import { FOREIGN } from '../../../memory/block.js';
import { mismatch } from '../../../memory/fault.js';
import { checkText, readUnits } from '../../../memory/strings.js';
import { t } from '../../../signature/builders.js';
import type { CType } from '../../../types/model.js';
import { HOST } from '../../../types/target.js';
import type { Linkage } from '../linkage.js';
import type { Runtime } from '../resolve.js';
import { type Heap, STRING_LAYOUTS, type StringLayout, setByte } from './string-layouts.js';

export const isText = (value: unknown): value is string | Uint8Array =>
  typeof value === 'string' || value instanceof Uint8Array;

/** These strings have a length, so a NUL is a character like any other. */
export function bytesOf(value: unknown): Uint8Array {
  if (!isText(value)) throw mismatch('a string or a Uint8Array', value);
  if (typeof value !== 'string') return value;
  if (!value.isWellFormed()) checkText(value.replaceAll('\0', ' '), 1);
  return Buffer.from(value);
}

export const textAt = (address: number, length: number): string =>
  length === 0 ? '' : readUnits(address, FOREIGN, 1, length);

export class Strings {
  readonly #layout: StringLayout;
  readonly #heap: Heap;

  constructor(layout: StringLayout, heap: Heap) {
    this.#layout = layout;
    this.#heap = heap;
  }

  /** Room for a string that C++ is to construct. */
  allocate(): number {
    return kernel.allocate(this.#layout.size, 8);
  }

  construct(string: number, bytes: Uint8Array): void {
    const characters = this.#layout.create(string, bytes.length, this.#heap);
    const memory = memoryAt(characters);
    if (bytes.length > 0) memory.copyIn(characters - memory.origin, bytes);
    setByte(characters + bytes.length, 0);
  }

  read(string: number): string {
    return textAt(this.#layout.characters(string), this.#layout.length(string));
  }

  assign(string: number, value: unknown): void {
    const bytes = bytesOf(value);
    this.destroy(string);
    this.construct(string, bytes);
  }

  destroy(string: number): void {
    this.#layout.destroy(string, this.#heap);
  }
}

export class StandardLibrary {
  readonly #linkage: Linkage;
  readonly #runtime: Runtime;
  readonly view: CType;

  constructor(linkage: Linkage, runtime: Runtime) {
    this.#linkage = linkage;
    this.#runtime = runtime;
    const [characters, length] = [t.pointer(t.void), t.size_t];
    this.view = t.struct(runtime.startsWith('libstdc++') ? { length, characters } : { characters, length });
  }

  /** libstdc++ has two strings, and the newer leaves `cxx11` in the mangled name of all that takes, gives or is one. */
  #layoutFor(symbol: string | undefined): keyof typeof STRING_LAYOUTS {
    if (this.#runtime === 'msvc') return 'microsoft';
    if (this.#runtime === 'libc++') return HOST.name === 'darwin-arm64' ? 'libcxxAlternate' : 'libcxx';
    const isNew = symbol?.startsWith('_Z') ? symbol.includes('cxx11') : this.#runtime === 'libstdc++';
    return isNew ? 'libstdcxx' : 'copyOnWrite';
  }

  stringsFor(symbol: string | undefined): Strings {
    return new Strings(STRING_LAYOUTS[this.#layoutFor(symbol)], this.#linkage.heap);
  }
}
