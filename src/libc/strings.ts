/// <reference lib="esnext.disposable" preserve="true" />
/** C strings in any encoding: as bytes, as a type for signatures, and as buffers for C to write in. */
import type * as typed from '../index.js';
import { alloc } from '../marshal/allocate.js';
import { asPointer } from '../memory/as-pointer.js';
import { Fault } from '../memory/fault.js';
import type { Pointer } from '../memory/pointer.js';
import { checkText } from '../memory/strings.js';
import { t } from '../signature/builders.js';
import { checked, copyOf, locate, measure, publish, roomAt, toInteger, toText } from './arguments.js';
import type { Encoding } from './encoding.js';
import { encodingNamed } from './encodings.js';
import { c } from './functions.js';
import type { Memory } from './memory.js';

/** The length of the longest JavaScript string. */
const MOST_BYTES = 2 ** 29 - 24;

/** The code unit of an encoding, as far as its name tells the compiler. */
type Unit<Name extends string> = string extends Name
  ? string
  : Lowercase<Name> extends `wchar${string}`
    ? 'wchar_t'
    : Lowercase<Name> extends
          | `utf${'' | '-' | '_'}16${string}`
          | `ucs${'' | '-'}2${string}`
          | `unicode${'' | 'big' | 'little'}`
      ? 'char16_t'
      : Lowercase<Name> extends `utf${'' | '-' | '_'}32${string}` | `ucs${'' | '-'}4${string}`
        ? 'char32_t'
        : 'char';

const unitSize = ({ unit }: Encoding): number => t[unit].size;

function terminated(given: unknown, encoding: Encoding): Uint8Array<ArrayBuffer> {
  const text = toText(given, 'text');
  // As UTF-16, only a NUL is refused here. The encoding judges the rest.
  checkText(text, 2);
  const body = encoding.encode(text);
  const bytes = new Uint8Array(body.length + unitSize(encoding));
  bytes.set(body);
  return bytes;
}

/** Where the memory ends in part of a unit, that part is included, for the encoding to refuse. */
function sizeAt(pointer: Pointer, unit: number): number {
  const room = roomAt(pointer) ?? Number.POSITIVE_INFINITY;
  const size = room < unit ? 0 : measure(pointer, unit) * unit;
  return size + unit > room ? room : size;
}

function textAt(pointer: Pointer, encoding: Encoding, size?: number): string {
  const count = size ?? sizeAt(pointer, unitSize(encoding));
  if (count > MOST_BYTES) throw new Fault('LIMIT', `${count} bytes of text is over the limit of ${MOST_BYTES}`);
  return encoding.decode(copyOf(pointer, count));
}

/**
 * The bytes of a C string, with its terminator. A character that the encoding lacks is an error.
 * @example
 * encodeString('é', 'latin1'); // Uint8Array [0xe9, 0]
 */
export function encodeString(text: string, encoding: string): Uint8Array {
  return checked('encodeString', () => terminated(text, encodingNamed(encoding)));
}

/**
 * The text up to the terminator or the end of the memory, or in exactly `size` bytes. Invalid bytes are an error.
 * @example
 * decodeString(Uint8Array.of(0x93, 0xfa, 0x96, 0x7b), 'Shift_JIS'); // '日本'
 */
export function decodeString(memory: Memory, encoding: string, size?: number | bigint): string {
  return checked('decodeString', () =>
    textAt(locate(memory), encodingNamed(encoding), size === undefined ? undefined : toInteger(size, 'size')),
  );
}

const UNITS = {
  char: [t.uint8, Uint8Array],
  char16_t: [t.char16_t, Uint16Array],
  char32_t: [t.char32_t, Uint32Array],
  wchar_t: [t.wchar_t, t.wchar_t.size === 2 ? Uint16Array : Int32Array],
} as const;

/**
 * A type like `t.string`, for strings in another encoding.
 * @example
 * const Latin1 = stringType('latin1');
 * libc.func('strlen', t.fn([Latin1], t.size_t))('héllo'); // 5
 */
export function stringType(encoding: string): typed.Type<{
  custom: { pointer: unknown };
  in: string | typed.Pointer | typed.HasPointer | Uint8Array | null;
  out: string | null;
}> {
  const chosen = checked('stringType', () => encodingNamed(encoding));
  const [unit, Units] = UNITS[chosen.unit];
  return t.custom(t.pointer(unit, { const: true }), {
    // An array is copied, and so has the lifetime of a string. A buffer could be stored in C's memory with no owner.
    toNative: (value) => (typeof value === 'string' ? toArray(new Units(terminated(value, chosen).buffer)) : value),
    fromNative: (pointer) => (pointer === null ? null : textAt(pointer as Pointer, chosen)),
  }) as never;
}

/** Several times as fast as `Array.from`. */
function toArray(units: ArrayLike<number>): number[] {
  const array = new Array<number>(units.length);
  for (let index = 0; index < array.length; index++) array[index] = units[index] as number;
  return array;
}

/** Room for a string that C writes. It passes to C as a pointer to its characters. */
export interface StringBuffer<out P = typed.Pointer> extends typed.HasPointer<P> {
  /** How many code units it holds, the terminator included. */
  readonly capacity: number;
  readonly byteLength: number;
  /** The text up to the terminator, or the end. Setting text that does not fit is an error, and changes nothing. */
  value: string;
  /**
   * The same as `value`.
   * @example
   * console.log(`in ${folder}`);
   */
  toString(): string;
  /**
   * Releases the memory now. Any later use throws.
   * @example
   * stringBuffer(64).free();
   */
  free(): void;
  /**
   * Releases the memory at the end of a `using` block.
   * @example
   * using name = stringBuffer(64);
   */
  [Symbol.dispose](): void;
}

class OwnedStringBuffer implements StringBuffer {
  readonly capacity: number;
  readonly byteLength: number;
  readonly #encoding: Encoding;
  readonly #pointer: Pointer;

  constructor(capacity: number, encoding: Encoding) {
    this.capacity = capacity;
    this.byteLength = capacity * unitSize(encoding);
    this.#encoding = encoding;
    this.#pointer = alloc(t[encoding.unit], undefined, { count: capacity });
    Object.freeze(this);
  }

  get value(): string {
    return checked('Cannot read the StringBuffer', () => textAt(locate(this.#pointer), this.#encoding));
  }

  set value(text: string) {
    checked('Cannot write the StringBuffer', () => {
      const bytes = terminated(text, this.#encoding);
      if (bytes.length > this.byteLength) {
        const needed = bytes.length / unitSize(this.#encoding);
        throw new Fault(
          'OUT_OF_BOUNDS',
          `the text and its terminator take ${needed} units, and it has ${this.capacity}`,
        );
      }
      c.memmove(locate(this.#pointer), bytes, bytes.length);
    });
  }

  get [asPointer](): typed.Pointer {
    return publish(this.#pointer);
  }

  toString(): string {
    return this.value;
  }

  free(): void {
    this.#pointer.free();
  }

  [Symbol.dispose](): void {
    this.#pointer[Symbol.dispose]();
  }

  get [Symbol.toStringTag](): string {
    return 'StringBuffer';
  }
}

/**
 * An empty string with room for `capacity` code units, the terminator included. For wide characters, the encoding is
 * `'wchar_t'`.
 * @example
 * using folder = stringBuffer(4096);
 * getcwd(folder, folder.capacity);
 * console.log(folder.value);
 */
export function stringBuffer<Name extends string = 'utf-8'>(
  capacity: number | bigint,
  encoding: Name = 'utf-8' as Name,
): StringBuffer<typed.PointerOf<Unit<NoInfer<Name>>>> {
  return checked(
    'stringBuffer',
    () => new OwnedStringBuffer(toInteger(capacity, 'capacity', 1), encodingNamed(encoding)),
  ) as never;
}

/** On Windows a file's name may hold half of a surrogate pair, and must survive the way there and back. */
const WIDE: Encoding = {
  unit: 'char16_t',
  encode: (text) => Buffer.from(text, 'utf16le'),
  decode: (bytes) => bytes.toString('utf16le'),
};

/** Room for any 16-bit units, for `ferrule/win32`. */
export function unitBuffer(capacity: number): StringBuffer {
  return new OwnedStringBuffer(capacity, WIDE);
}
