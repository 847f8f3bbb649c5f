/** Windows' error codes, and their messages. */
import * as general from '../call/general.js';
import { checked, toInteger, toText } from '../libc/arguments.js';
import { formatMessage, moduleHandle, requireWindows } from './system.js';

const FORMAT_MESSAGE_IGNORE_INSERTS = 0x200;
const FORMAT_MESSAGE_FROM_HMODULE = 0x800;
const FORMAT_MESSAGE_FROM_SYSTEM = 0x1000;
/** The most that `FormatMessageW` writes. */
const LONGEST_MESSAGE = 0x7fff;
/** The high half of `HRESULT_FROM_WIN32`. */
const WRAPPED = 0x8007;

/** A failure that Windows reported. */
export interface Win32Error extends Error {
  /** The error code, `HRESULT` or `NTSTATUS`, without a sign. */
  win32Code: number;
  syscall: string;
  path?: string;
}

/**
 * The value that `GetLastError` had right after this thread's last synchronous call.
 * @example
 * if (DeleteFileW('absent') === 0) console.log(lastError()); // 2
 */
export function lastError(): number {
  requireWindows('lastError');
  return general.lastError();
}

/** An `HRESULT` or `NTSTATUS` is negative as a result, and positive as documentation writes it. */
function toCode(caller: string, given: unknown): number {
  requireWindows(caller);
  return checked(caller, () => toInteger(given, 'code', -(2 ** 31), 2 ** 32 - 1) >>> 0);
}

const spelt = (code: number): string => (code > 0xffff ? `0x${code.toString(16).toUpperCase()}` : `${code}`);

function messageOf(code: number): string {
  const text = new Uint16Array(LONGEST_MESSAGE);
  const read = (source: number, module: unknown): number => {
    const plain = code >>> 16 === WRAPPED ? code & 0xffff : code;
    return formatMessage(source | FORMAT_MESSAGE_IGNORE_INSERTS, module, plain, 0, text, text.length, null);
  };
  const length = read(FORMAT_MESSAGE_FROM_SYSTEM, null) || read(FORMAT_MESSAGE_FROM_HMODULE, moduleHandle('ntdll.dll'));
  const message = Buffer.from(text.buffer).toString('utf16le', 0, 2 * length);
  return message.trim().replace(/\s*\n\s*/g, ' ') || `Unknown error ${spelt(code)}.`;
}

/**
 * The system's message for an error code, an `HRESULT` or an `NTSTATUS`, in the user's language.
 * @example
 * win32Message(5); // 'Access is denied.'
 */
export function win32Message(code: number | bigint): string {
  return messageOf(toCode('win32Message', code));
}

/**
 * An error to throw for a function that has failed with this code.
 * @example
 * if (DeleteFileW(path) === 0) throw win32Error(lastError(), 'DeleteFileW', path);
 */
export function win32Error(code: number | bigint, syscall: string, path?: string): Win32Error {
  const win32Code = toCode('win32Error', code);
  checked('win32Error', () => [toText(syscall, "function's name"), toText(path ?? '', 'path')]);
  const call = path === undefined ? syscall : `${syscall} '${path}'`;
  const error = new Error(`${call} failed with error ${spelt(win32Code)}: ${messageOf(win32Code)}`);
  Error.captureStackTrace(error, win32Error);
  return Object.assign(error, { win32Code, syscall }, path === undefined ? {} : { path });
}
