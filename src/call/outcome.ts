/** What callbacks leave for the synchronous call that they ran under. */
import { FAULT, SHARED } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';
import { failure, rangeError } from '../support/errors.js';

/** Anything may be thrown, `undefined` too, so it is kept in a box. */
export interface Thrown {
  readonly error: unknown;
}

/** The first exception from a callback of each call in progress, by how many callbacks that call is inside. */
const pending: (Thrown | undefined)[] = [];

let describeCallback: (id: number) => string;

export function setCallbackDescriber(describe: (id: number) => string): void {
  describeCallback = describe;
}

export function callbackDepth(): number {
  return sharedWords[SHARED.depth / 4] as number;
}

/** Has the call that the running callback is under throw `error`. */
export function throwFromCall(error: unknown): void {
  pending[callbackDepth() - 1] ??= { error };
}

export function freedError(id: number, caller = 'C'): Error {
  return failure('USE_AFTER_FREE', `${caller} called ${describeCallback(id)}`);
}

/** Call it when the status says that a callback came. Takes what the call should throw, if anything. */
export function takeThrown(caller: string): Thrown | undefined {
  const thrown = pending[callbackDepth()];
  const fault = sharedWords[SHARED.fault / 4] as number;
  if (thrown !== undefined) pending[callbackDepth()] = undefined;
  sharedWords[SHARED.fault / 4] = 0;
  if (thrown !== undefined || fault === 0) return thrown;
  if (fault % 4 === FAULT.freed) return { error: freedError(fault >> 2, caller) };
  if (fault % 4 === FAULT.stack) return { error: rangeError('LIMIT', `${caller}: no stack is left to run a callback`) };
  const advice = 'It was bound with { leaf: true }, so the callback was not run';
  return { error: failure('UNSUPPORTED', `${caller} called ${describeCallback(fault >> 2)}. ${advice}`) };
}

/** For an exception that no call is waiting for. */
export function throwUncaught(error: unknown): void {
  setImmediate(() => {
    throw error;
  });
}
