/** What both formats take from their callers: bytes or a path, and a limit on steps. */

import { readFileSync, statSync } from 'node:fs';
import { describe } from '../support/describe.js';
import { failure, rangeError, typeError } from '../support/errors.js';
import { fromFileUrl } from '../support/file-url.js';

export const MOST_BYTES = 64 << 20;

/** A few seconds of an interpreter's time. */
const STEPS = 1e9;

function readFile(path: string): Uint8Array {
  let cause = 'it is not a plain file';
  try {
    const status = statSync(path);
    if (status.isFile() && status.size <= MOST_BYTES) return readFileSync(path);
    if (status.isFile()) cause = '';
  } catch (error) {
    const { message } = error as Error;
    cause = /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
  }
  throw cause ? failure('FILE_NOT_FOUND', `Cannot read ${path}: ${cause}`) : tooLarge(path);
}

export function tooLarge(what: string): Error {
  return failure('LIMIT', `${what} is larger than the limit of ${MOST_BYTES >> 20} MiB`);
}

export function bytesOf(caller: string, given: unknown): Uint8Array {
  const source = fromFileUrl(given);
  if (typeof source === 'string') return readFile(source);
  const bytes = source instanceof ArrayBuffer ? new Uint8Array(source) : source;
  if (!(bytes instanceof Uint8Array)) {
    throw typeError('WRONG_TYPE', `${caller}: expected bytes or a path, got ${describe(source)}`);
  }
  if (bytes.length > MOST_BYTES) throw tooLarge(`${caller}: the input`);
  return bytes;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The text before the first NUL. */
export function textOf(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(end < 0 ? bytes : bytes.subarray(0, end));
}

/** A name as a listing shows it. */
export function quoted(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

export function stepsFrom(steps = STEPS): number {
  if (steps >= 1) return steps;
  throw rangeError('OUT_OF_RANGE', `limits.steps must be at least 1, or Infinity, got ${steps}`);
}

/** An element that is known to be there. */
export function at<T>(list: ArrayLike<T>, index: number): T {
  return list[index] as T;
}
