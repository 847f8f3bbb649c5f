/** What callbacks leave for the synchronous call that they ran under. */
import { FAULT, SHARED } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';
import { failure, rangeError } from '../support/errors.js';

/** Anything may be thrown, `undefined` too, so it is kept in a box. */
export interface Thrown {
  readonly error: unknown;
}

export const outcome = {
  /** The first exception from a callback of the innermost call. */
  pending: undefined as Thrown | undefined,
  /** How many callbacks are running. */
  depth: 0,
  /** Says which callback has this id. */
  describe: (_id: number): string => '',
};

export function freedError(id: number, caller = 'C'): Error {
  return failure('USE_AFTER_FREE', `${caller} called ${outcome.describe(id)}`);
}

/** Call it when the status says that a callback came. Takes what the call should throw, if anything. */
export function takeThrown(caller: string): Thrown | undefined {
  const { pending } = outcome;
  const fault = sharedWords[SHARED.fault / 4] as number;
  outcome.pending = undefined;
  sharedWords[SHARED.fault / 4] = 0;
  if (pending !== undefined || fault === 0) return pending;
  if (fault % 4 === FAULT.freed) return { error: freedError(fault >> 2, caller) };
  if (fault % 4 === FAULT.stack) return { error: rangeError('LIMIT', `${caller}: no stack is left to run a callback`) };
  const advice = 'It was bound with { leaf: true }, so the callback was not run';
  return { error: failure('UNSUPPORTED', `${caller} called ${outcome.describe(fault >> 2)}. ${advice}`) };
}

/** For an exception that no call is waiting for. */
export function throwUncaught(error: unknown): void {
  setImmediate(() => {
    throw error;
  });
}
