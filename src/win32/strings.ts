/** Text that Windows writes. */
import { type PointerArgument, type PointerOf, type Type, t } from '../index.js';
import { checked, toInteger } from '../libc/arguments.js';
import { type StringBuffer, unitBuffer } from '../libc/strings.js';
import { Fault } from '../memory/fault.js';

type Writable<Unit extends string, Shape> = Type<{
  custom: { pointer: Shape };
  in: PointerArgument<Shape>;
  out: PointerOf<Unit> | null;
}>;

/** A string would be copied to memory of just its own length, and what Windows wrote there would be lost. */
function refusingStrings(base: string, maker: string): unknown {
  return t.custom(base, {
    toNative(value: unknown) {
      if (typeof value !== 'string') return value;
      throw new Fault('WRONG_TYPE', `Windows may write here, so it cannot be a string. Pass ${maker}`);
    },
  });
}

export const LPWSTR = refusingStrings('*char16_t', 'wideBuffer(capacity) or wideBuffer(text)') as Writable<
  'char16_t',
  'char16_t'
>;

export const LPSTR = refusingStrings('*mut char', "bytes, or a stringBuffer from 'ferrule/libc'") as Writable<
  'char',
  '@char'
>;

/** It passes for `WCHAR *` whether that is the registry's, or a header's `wchar_t *`. */
export type WideBuffer = StringBuffer<PointerOf<'char16_t'> & PointerOf<'wchar_t'>>;

/**
 * Room for Windows to write `capacity` UTF-16 units, the terminator included. `value` is the text.
 * @example
 * using folder = wideBuffer(260);
 * GetCurrentDirectoryW(folder.capacity, folder);
 * console.log(folder.value);
 */
export function wideBuffer(capacity: number | bigint): WideBuffer;
/**
 * A copy of `text` that Windows may change. By default it has no room to spare.
 * @example
 * using path = wideBuffer('C:\\Users', 260);
 * PathAppendW(path, 'Ada');
 */
export function wideBuffer(text: string, capacity?: number | bigint): WideBuffer;
export function wideBuffer(first: string | number | bigint, capacity?: number | bigint): unknown {
  return checked('wideBuffer', () => {
    const hasText = typeof first === 'string';
    const least = hasText ? first.length + 1 : 1;
    const buffer = unitBuffer(toInteger(hasText ? (capacity ?? least) : first, 'capacity', least));
    if (hasText) buffer.value = first;
    return buffer;
  });
}
