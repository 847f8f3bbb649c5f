/** Arrays and vectors. Elements that are left out are zero, as in a C initialiser. */
import type { Memory } from '../memory/area.js';
import type { Reader } from '../memory/block.js';
import { asTypedArray, isTypedArray, typedArrayName } from '../memory/buffers.js';
import type { CallScope } from '../memory/call-scope.js';
import { Fault, inside, mismatch } from '../memory/fault.js';
import { LiveView } from '../memory/live-view.js';
import type { Scope } from '../memory/scope.js';
import { checkText, decodeText, encodeText, roomFor, textUnitOf } from '../memory/strings.js';
import type { ArrayType, CType, VectorType } from '../types/model.js';
import { type Catalog, type Codec, update } from './codec.js';
import { copyView } from './copy-view.js';
import { checkValueCount, valuesIn } from './value-count.js';

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || isTypedArray(value) || (value instanceof LiveView && Symbol.iterator in value);
}

function encode(text: string, unit: number): Buffer {
  checkText(text, unit);
  const bytes = Buffer.allocUnsafe(roomFor(text, unit));
  return bytes.subarray(0, encodeText(text, unit, bytes, 0));
}

/** How many elements a flexible array needs to hold `value`. */
export function countOf(value: unknown, element: CType): number {
  const unit = textUnitOf(element);
  if (typeof value === 'string' && unit !== undefined) return encode(value, unit).length / unit + 1;
  return isList(value) ? value.length : 0;
}

export class ArrayCodec implements Codec {
  readonly #type: ArrayType | VectorType | undefined;
  readonly #element: CType;
  readonly #codec: Codec;
  readonly #stride: number;
  readonly length: number;
  readonly #values: number;

  /** `type` is the whole array's, if it has one. */
  constructor(element: CType, length: number, catalog: Catalog, type?: ArrayType | VectorType) {
    this.#type = type;
    this.#element = element;
    this.#codec = catalog.codecOf(element);
    this.#stride = element.size;
    this.length = length;
    this.#values = length && length * valuesIn(element);
  }

  write(memory: Memory, at: number, value: unknown, scope: Scope): void {
    if (!Array.isArray(value) && this.#writeWhole(memory, at, value, scope)) return;
    const list = value as ArrayLike<unknown>;
    const { length } = list;
    this.#checkLength(length);
    let index = 0;
    try {
      for (; index < length; index++) this.#codec.write(memory, at + index * this.#stride, list[index], scope);
    } catch (error) {
      throw inside(error, index);
    }
  }

  #checkLength(length: number): void {
    const exact = this.#type?.kind === 'vector';
    if (exact ? length === this.length : length <= this.length) return;
    throw new Fault('OUT_OF_RANGE', `expected ${exact ? '' : 'at most '}${this.length} elements, got ${length}`);
  }

  /** Copies a string, or memory that has the right bytes already. Returns false for a list that needs converting. */
  #writeWhole(memory: Memory, at: number, value: unknown, scope: Scope): boolean {
    const element = this.#element;
    const unit = textUnitOf(element);
    if (typeof value === 'string' && unit !== undefined) {
      const bytes = encode(value, unit);
      if (bytes.length >= this.length * unit) {
        const need = `${bytes.length / unit + 1} elements with its terminator`;
        throw new Fault('OUT_OF_RANGE', `the string needs ${need}, and the array has ${this.length}`);
      }
      memory.copyIn(at, bytes);
      return true;
    }
    if (!isList(value)) throw mismatch(unit === undefined ? 'an array or typed array' : 'a string or an array', value);
    if (!isTypedArray(value)) return this.#type !== undefined && copyView(memory, at, value, this.#type, scope);
    asTypedArray(value);
    const plain = element.kind === 'integer' || element.kind === 'float';
    const name = value[Symbol.toStringTag];
    if (!plain || (name !== typedArrayName(element) && !(unit === 1 && name === 'Uint8Array'))) return false;
    this.#checkLength(value.length);
    memory.copyIn(at, new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return true;
  }

  read(memory: Memory, at: number, reader: Reader): unknown[] {
    checkValueCount(this.#values);
    const values: unknown[] = [];
    try {
      while (values.length < this.length)
        values.push(this.#codec.read(memory, at + values.length * this.#stride, reader));
    } catch (error) {
      throw inside(error, values.length);
    }
    return values;
  }

  /** What went in as a string comes back as one, and a typed array takes back its own elements. */
  update(memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
    if (typeof old === 'string') return this.#updateText(memory, at);
    if (isTypedArray(old) && old.byteLength === old.length * this.#stride && this.#holdsBytesOf(old)) {
      new Uint8Array(old.buffer, old.byteOffset, old.byteLength).set(memory.copyOut(at, old.byteLength));
      return old;
    }
    if (!Array.isArray(old) || Object.isFrozen(old)) return this.read(memory, at, scope);
    checkValueCount(this.#values);
    const length = Object.isExtensible(old) ? this.length : old.length;
    let index = 0;
    try {
      for (; index < length; index++)
        old[index] = update(this.#codec, memory, at + index * this.#stride, old[index], scope);
    } catch (error) {
      throw inside(error, index);
    }
    return old;
  }

  #holdsBytesOf(array: { readonly [Symbol.toStringTag]: string }): boolean {
    return this.#stride === 1 || array[Symbol.toStringTag] === typedArrayName(this.#element);
  }

  #updateText(memory: Memory, at: number): string {
    const text = decodeText(memory.copyOut(at, this.length * this.#stride), this.#stride);
    return text.split('\0', 1)[0] as string;
  }
}
