/**
 * A value that cannot be converted. It is thrown bare, gathers the path to the value on its way out of the
 * aggregates, and becomes an error where the function or pointer at fault is known.
 */
import { describe } from '../support/describe.js';
import { failure, rangeError, typeError } from '../support/errors.js';

const ERRORS = {
  WRONG_TYPE: typeError,
  INVALID_STRING: typeError,
  DETACHED_BUFFER: typeError,
  USE_AFTER_FREE: typeError,
  NULL_POINTER: typeError,
  NOT_OWNED: typeError,
  OUT_OF_RANGE: rangeError,
  OUT_OF_BOUNDS: rangeError,
  LIMIT: rangeError,
  LIBRARY_CLOSED: failure,
  UNSUPPORTED: failure,
} as const;

const LONGEST_PATH = 120;

export class Fault {
  readonly reason: keyof typeof ERRORS;
  readonly message: string;
  path = '';

  constructor(reason: keyof typeof ERRORS, message: string) {
    this.reason = reason;
    this.message = message;
  }
}

export function mismatch(expected: string, value: unknown): Fault {
  return new Fault('WRONG_TYPE', `expected ${expected}, got ${describe(value)}`);
}

/** What to rethrow from inside the member or element `key`. */
export function inside(thrown: unknown, key: string | number): unknown {
  if (thrown instanceof Fault) thrown.path = (/^\d/.test(String(key)) ? `[${key}]` : `.${key}`) + thrown.path;
  return thrown;
}

/** What to throw to the user, who knows the value as `subject`. The user's own exceptions pass unchanged. */
export function explain(thrown: unknown, subject: string): unknown {
  if (!(thrown instanceof Fault)) return thrown;
  const { path, reason, message } = thrown;
  const place = path === '' ? '' : ` at ${path.length > LONGEST_PATH ? `${path.slice(0, LONGEST_PATH)}…` : path}`;
  return ERRORS[reason](reason, `${subject}${place}: ${message}`);
}
