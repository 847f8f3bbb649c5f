/** What a call is to throw: what a callback that ran under it left, or a native exception. */
import { kernel } from '../kernel/addon.js';
import { FAULT, SHARED, STATUS, THREW } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';
import { failure, NativeException, rangeError } from '../support/errors.js';

/** Anything may be thrown, `undefined` too, so it is kept in a box. */
export interface Thrown {
  readonly error: unknown;
  /** The function did not return, so its result is only stray bytes. */
  readonly unwound?: boolean;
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
  pending[callbackDepth() - 1] = { error };
  sharedWords[SHARED.threw / 4] = THREW.forTheCall;
}

export function freedError(id: number, caller = 'C'): Error {
  return failure('USE_AFTER_FREE', `${caller} called ${describeCallback(id)}`);
}

function takeThrown(caller: string): Thrown | undefined {
  const fault = sharedWords[SHARED.fault / 4] as number;
  switch (fault % FAULT.halted) {
    case FAULT.threw:
      return pending.splice(callbackDepth())[0];
    case FAULT.freed:
      return { error: freedError(fault >> 3, caller) };
    case FAULT.leaf: {
      const advice = 'It was bound with { leaf: true }, so the callback was not run';
      return { error: failure('UNSUPPORTED', `${caller} called ${describeCallback(fault >> 3)}. ${advice}`) };
    }
    default:
      return fault === 0 ? undefined : { error: rangeError('LIMIT', `${caller}: no stack is left to run a callback`) };
  }
}

/** A callback's error comes first, since the zero that C got in its place may be why the function threw. */
export function takeCaught(caller: string, earlier: Thrown | undefined): Thrown | undefined {
  const caught = kernel.takeException();
  if (caught === undefined) return earlier;
  const [typeName, message = `${caller} threw ${typeName}`] = caught;
  return { error: earlier ? earlier.error : new NativeException(message, typeName), unwound: true };
}

/** Call it when the status is not `done`. Takes what the synchronous call should throw, if anything. */
export function takeOutcome(caller: string): Thrown | undefined {
  const thrown = takeThrown(caller);
  return sharedWords[SHARED.status / 4] === STATUS.caught ? takeCaught(caller, thrown) : thrown;
}
