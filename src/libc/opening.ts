/** The path and the mode that a stream is opened with. */
import { Fault, mismatch } from '../memory/fault.js';
import { checkText } from '../memory/strings.js';
import { toText } from './arguments.js';
import { libc, MACOS, WINDOWS } from './functions.js';

export function toPath(given: unknown): string {
  const path = toText(given, 'path');
  checkText(path, WINDOWS ? 2 : 1);
  return path;
}

/** For `freopen`. With no path, musl reports success and leaves the access as it was. */
export function toNewPath(given: unknown): string | null {
  if (given !== null) return toPath(given);
  if (MACOS || libc().symbol('gnu_get_libc_version') !== null) return null;
  throw new Fault('UNSUPPORTED', "this C library cannot change a stream's mode. Give the path again");
}

/** The UCRT refuses a letter that it does not expect, or a repeated one. It would also change line ends without being asked. */
function forWindows(mode: string): string {
  const has = (letter: string, spelling = letter): string => (mode.includes(letter) ? spelling : '');
  const access = mode.charAt(0);
  if (access === 'a' && has('x')) throw new Fault('UNSUPPORTED', "on Windows, the mode 'x' goes only with 'w'");
  return access + has('+') + (has('t') || 'b') + (access === 'w' ? has('x') : '') + has('e', 'N');
}

/** C ignores letters that it does not know, so that `'rw'` would open a file for reading only. */
export function toMode(given: unknown): string {
  const mode = toText(given, 'mode');
  if (!/^[rwa][+btxecm]{0,6}$/.test(mode)) throw mismatch("a mode such as 'r', 'w', 'a', 'r+' or 'wx'", mode);
  return WINDOWS ? forWindows(mode) : mode;
}
