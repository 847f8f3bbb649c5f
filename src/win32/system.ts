/** The functions of Windows that this entry point calls itself, each bound at its first call. */
import { type Library, load } from '../call/library.js';
import { lazily } from '../libc/functions.js';
import { failure } from '../support/errors.js';

export function requireWindows(caller: string): void {
  if (process.platform !== 'win32') throw failure('UNSUPPORTED', `${caller} works only on Windows`);
}

const kernel32 = (): Library => load('kernel32');

export const closeHandle: (handle: unknown) => number = lazily('CloseHandle', '(*void) -> int', {}, kernel32);

export const moduleHandle: (name: string) => unknown = lazily('GetModuleHandleW', '(utf16) -> *void', {}, kernel32);

export const formatMessage: (
  flags: number,
  module: unknown,
  code: number,
  language: number,
  text: Uint16Array,
  capacity: number,
  inserts: null,
) => number = lazily('FormatMessageW', '(uint, *void, uint, uint, *char16_t, uint, *void) -> uint', {}, kernel32);
