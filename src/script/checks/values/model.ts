/**
 * What the compiler, clib/src/checks/values.c and the host agree on, for the checks of values.
 *
 * A byte is unset if it holds `FRESH` and is marked. Memory is filled and marked when it is given out, and a mark is
 * removed only by a store of that very byte. So a load or a store need look at the marks only if its value has the
 * byte, and a mark that is left over means nothing.
 */
export const FRESH = 0xcd;

/** These are given addresses, and touch only the marks. A slot that is passed to them can still become registers. */
export const MARKS = {
  /** Fails if the bytes are all marked. */
  use: '__check_marks_use',
  /** The same for each byte of a word of text, up to its terminator. */
  text: '__check_marks_text',
  test: '__check_marks_test',
  set: '__check_marks_set',
  clear: '__check_marks_clear',
  copy: '__check_marks_copy',
} as const;

/** The variable that points to the marks, from the start of `__initialize` on. */
export const MARKS_BASE = '__check_unset_bytes';

export function touchesOnlyMarks(symbol: string): boolean {
  return symbol.startsWith('__check_marks_');
}

/** What a misaligned access calls. It too only looks at the address. */
export const MISALIGNED = '__system_check_alignment';

/** The calls through pointers that the host has allowed: a type's number above a function's place, by that place. */
export const ALLOWED_CALLS = '__check_allowed_calls';
export const ALLOWED_CALLS_LENGTH = 1024;

/** Between the parts of a description. No type is spelled with it. */
export const SEPARATOR = '\n';

/** What `__system_check_arithmetic` is told has gone wrong. */
export const FAULTS = ['overflow', 'negation', 'zero', 'count', 'lost-bits'] as const;

export type ArithmeticFault = (typeof FAULTS)[number];
