/** Which buffers stand for which C memory. */
import type { Innermost } from './shape.js';

/** Raw bytes, which fit any pointer. */
export type Bytes = ArrayBuffer | SharedArrayBuffer | DataView | Uint8Array;

/** Any typed array, buffer or `DataView`. */
export type AnyBuffer = ArrayBuffer | SharedArrayBuffer | ArrayBufferView;

export type TypedArray = TypedArrays[keyof TypedArrays];

// `Float16Array` is named by its tag, because only the newest standard library declares it.
type HalfArray = ArrayBufferView & { readonly [Symbol.toStringTag]: 'Float16Array' };

interface TypedArrays {
  char: Int8Array;
  '@char': Int8Array;
  sint8: Int8Array;
  uint8: Uint8Array;
  char8_t: Uint8Array;
  bool: Uint8Array;
  sint16: Int16Array;
  uint16: Uint16Array;
  char16_t: Uint16Array;
  sint32: Int32Array;
  wchar_t: Int32Array;
  uint32: Uint32Array;
  char32_t: Uint32Array;
  sint64: BigInt64Array;
  long: BigInt64Array;
  longlong: BigInt64Array;
  ssize_t: BigInt64Array;
  ptrdiff_t: BigInt64Array;
  uint64: BigUint64Array;
  ulong: BigUint64Array;
  ulonglong: BigUint64Array;
  size_t: BigUint64Array;
  float: Float32Array;
  double: Float64Array;
}

/** The typed arrays whose elements are `C`, or its innermost element. */
export type Fitting<C> =
  Innermost<C> extends infer Element
    ? Element extends 'char' | '@char' | 'uint8' | 'char8_t'
      ? TypedArrays[Element] | Uint8Array | Uint8ClampedArray
      : Element extends keyof TypedArrays
        ? TypedArrays[Element]
        : Element extends 'float16'
          ? HalfArray
          : Element extends 'number' | 'bigint'
            ? TypedArray
            : never
    : never;

/** What `view()` gives on a pointer to `C`. */
export type Viewed<C> =
  Innermost<C> extends infer Element
    ? Element extends keyof TypedArrays
      ? TypedArrays[Element]
      : unknown extends Element
        ? TypedArray
        : Element extends 'number' | 'bigint'
          ? TypedArray
          : Uint8Array
    : never;
