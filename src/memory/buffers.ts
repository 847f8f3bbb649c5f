/** JavaScript's buffers, and which typed array holds which C type. */
import { type CType, nativeOf } from '../types/model.js';
import type { TypedArray } from './block.js';
import { Fault } from './fault.js';

const { isAnyArrayBuffer } = process.getBuiltinModule('node:util').types;

const detached = (): Fault => new Fault('DETACHED_BUFFER', 'the buffer is detached');

export function isTypedArray(value: unknown): value is TypedArray & ArrayLike<unknown> {
  return ArrayBuffer.isView(value) && (value as TypedArray)[Symbol.toStringTag] !== 'DataView';
}

/** Any kind of buffer as a typed array on the same memory, or `undefined` for anything else. */
export function asTypedArray(value: unknown): TypedArray | undefined {
  const isView = ArrayBuffer.isView(value);
  if (isView && isTypedArray(value) && value.length > 0) return value;
  if (!isView && (typeof value !== 'object' || Array.isArray(value) || !isAnyArrayBuffer(value))) return undefined;
  // A buffer that is detached, or a view that its buffer has shrunk away from, looks empty until it is used.
  try {
    if (!isTypedArray(value)) {
      return isView
        ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
        : new Uint8Array(value as ArrayBuffer);
    }
    Uint8Array.prototype.at.call(value, 0);
    return value;
  } catch {
    throw detached();
  }
}

/** What an array, vector or complex number is made of, all the way down. */
export function innermost(type: CType): CType {
  const native = nativeOf(type);
  return 'element' in native ? innermost(native.element) : native.kind === 'enum' ? native.base : native;
}

/** The name of the typed array for a type's innermost elements, if there is one. */
export function typedArrayName(type: CType): string | undefined {
  const element = innermost(type);
  if (element.kind !== 'integer' && element.kind !== 'float') return undefined;
  const bits = element.size * 8;
  if (bits > 64) return undefined;
  if (element.kind === 'float') return `Float${bits}Array`;
  return `${bits === 64 ? 'Big' : ''}${element.signed ? 'Int' : 'Uint'}${bits}Array`;
}

export type TypedArrayClass = {
  new (buffer: ArrayBufferLike, offset: number, length: number): TypedArray;
  readonly BYTES_PER_ELEMENT: number;
};

/** The class for a view of `type`. Not every engine has `Float16Array`, so a view is never one. */
export function viewClassFor(type: CType): TypedArrayClass {
  const name = typedArrayName(type);
  return name === undefined || name === 'Float16Array' ? Uint8Array : Reflect.get(globalThis, name);
}

/** Whether a typed array may stand for memory of `type`: its elements are of that type, or raw bytes. */
export function fitsType(array: TypedArray, type: CType): boolean {
  const name = array[Symbol.toStringTag];
  if (name === 'Uint8Array' || type.kind === 'void' || name === typedArrayName(type)) return true;
  return (name === 'Int8Array' || name === 'Uint8ClampedArray') && innermost(type).size === 1;
}
