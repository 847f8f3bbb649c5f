/** `HANDLE`, whose functions fail with either null or -1. */
import { type HasPointer, type Pointer, pointer, type Type, t } from '../index.js';
import { checked } from '../libc/arguments.js';
import { mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { closeHandle } from './system.js';

/**
 * What `CreateFileW` and its kin give when they fail. A `HANDLE` of that value is always this object.
 * @example
 * if (CreateFileW(path, 0, 0, null, 3, 0, null) === INVALID_HANDLE_VALUE) console.log(lastError());
 */
export const INVALID_HANDLE_VALUE: Pointer<void> = pointer(-1);

function isInvalid(handle: unknown): boolean {
  const given = pointerIn(handle);
  return given !== undefined && (given.low & given.high) === -1;
}

/**
 * Whether a handle is neither `null` nor `INVALID_HANDLE_VALUE`, whichever its function fails with.
 * @example
 * if (!isValidHandle(file)) throw win32Error(lastError(), 'CreateFileW', path);
 */
export function isValidHandle(handle: Pointer | HasPointer | null): boolean {
  return checked('isValidHandle', () => {
    if (handle === null) return false;
    const given = pointerIn(handle);
    if (given === undefined) throw mismatch('a Pointer or null', handle);
    return (given.low | given.high) !== 0 && !isInvalid(given);
  });
}

type Handle = Type<{ custom: { pointer: 'void' }; in: Pointer | HasPointer | null; out: Pointer<void> | null }>;

function handleOver(base: Type<{ pointer: 'void' }>): Handle {
  return t.custom(base, {
    // `*void` would take a buffer too, and pass its address.
    toNative(value: Pointer | HasPointer | null) {
      if (value !== null && pointerIn(value) === undefined)
        throw mismatch('a handle, which is a Pointer, or null', value);
      return value;
    },
    fromNative(handle) {
      if (handle === null || !isInvalid(handle)) return handle;
      if (handle.owned) handle.take();
      return INVALID_HANDLE_VALUE;
    },
  });
}

export const HANDLE: Handle = handleOver(t.pointer(t.void));

/**
 * A `HANDLE` that is closed by `free()`, `using` or collection, by default with `CloseHandle`. A failure is not closed.
 * @example
 * const types = win32.clone().define('OWNED_HANDLE', ownedHandle());
 */
export function ownedHandle(close: (handle: Pointer<void>) => unknown = closeHandle): Handle {
  return handleOver(t.owned(t.pointer(t.void), close));
}
