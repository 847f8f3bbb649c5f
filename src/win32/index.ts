/** `ferrule/win32`: the types, handles, text buffers and errors of the Windows API. It imports on any host. */
import { registry } from '../index.js';
import { DEFINITIONS } from './definitions.js';
import { HANDLE } from './handles.js';
import { LPSTR, LPWSTR } from './strings.js';

export { lastError, type Win32Error, win32Error, win32Message } from './errors.js';
export { INVALID_HANDLE_VALUE, isValidHandle, ownedHandle } from './handles.js';
export { type WideBuffer, wideBuffer } from './strings.js';

/**
 * The Windows type names. It is shared, so it cannot be changed: add your own to `win32.clone()`.
 * @example
 * const kernel32 = load('kernel32', { types: win32 });
 * const GetTickCount = kernel32.func('DWORD WINAPI GetTickCount(VOID)');
 */
export const win32 = registry()
  .define('HANDLE', HANDLE)
  .define('LPSTR', LPSTR)
  .define('LPWSTR', LPWSTR)
  .define(DEFINITIONS);
Object.freeze(win32);
