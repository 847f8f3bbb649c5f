/** The names and messages of `errno` values, and errors in the form of Node's own. */
import { checked, toInteger, toText } from './arguments.js';
import { c, libc, WINDOWS } from './functions.js';

/**
 * A failure that the C library reported. It has the properties of an error from `node:fs`.
 * @example
 * try { fopen('absent'); } catch (error) { console.log((error as SystemError).code); } // ENOENT
 */
export interface SystemError extends Error {
  /** Such as `'ENOENT'`, or `'UNKNOWN'` for a value that has no name. */
  code: string;
  /** Negative, as it is in Node's errors. */
  errno: number;
  syscall: string;
  path?: string;
}

const MOST = 2 ** 31 - 1;

/** Those of the UCRT that Node has no name for. */
const UCRT_NAMES: Readonly<Record<number, string>> = { 127: 'ENOTRECOVERABLE', 131: 'EOTHER', 133: 'EOWNERDEAD' };

const magnitude = (caller: string, errno: unknown): number =>
  checked(caller, () => Math.abs(toInteger(errno, 'errno', -MOST, MOST)));

/**
 * The name of an `errno` value of either sign, or `undefined` if it has none.
 * @example
 * errnoName(2); // 'ENOENT'
 */
export function errnoName(errno: number): string | undefined {
  const value = magnitude('errnoName', errno);
  // Node's names come first, so that a value with two is called what Node's errors call it.
  const known = Object.entries(process.getBuiltinModule('node:os').constants.errno).find((entry) => entry[1] === value);
  if (WINDOWS) return known?.[0] ?? UCRT_NAMES[value];
  if (known !== undefined || value === 0 || libc().symbol('strerrorname_np') === null) return known?.[0];
  return c.strerrorname_np(value) ?? undefined;
}

/**
 * The C library's message for an `errno` value of either sign.
 * @example
 * errnoMessage(2); // 'No such file or directory'
 */
export function errnoMessage(errno: number): string {
  return c.strerror(magnitude('errnoMessage', errno));
}

/**
 * An error to throw for a function that has failed with this `errno`.
 * @example
 * if (chdir(path) !== 0) throw errnoError(errno(), 'chdir', path);
 */
export function errnoError(errno: number, syscall: string, path?: string): SystemError {
  const value = magnitude('errnoError', errno);
  checked('errnoError', () => [toText(syscall, "function's name"), toText(path ?? '', 'path')]);
  const code = errnoName(value) ?? 'UNKNOWN';
  const error = new Error(`${code}: ${errnoMessage(value)}, ${syscall}${path === undefined ? '' : ` '${path}'`}`);
  Error.captureStackTrace(error, errnoError);
  return Object.assign(error, { errno: 0 - value, code, syscall }, path === undefined ? {} : { path });
}
