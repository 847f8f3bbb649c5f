import { FerruleError } from '../../support/errors.js';

/** From the reference's number 1 on, and then Ferrule's own. */
const CODES = {
  BadNative: 'SYMBOL_NOT_FOUND',
  BadExtern: 'SYMBOL_NOT_FOUND',
  OpStackOF: 'STACK_OVERFLOW',
  OpcodeOOB: 'BAD_MODULE',
  BadPtr: 'BAD_ACCESS',
  BadFunc: 'BAD_CALL',
  DivideByZero: 'ARITHMETIC',
  StepLimit: 'STEP_LIMIT',
  UserDefined: 'ABORTED',
} as const;

/** The reference's name for an error. `DivideByZero` and `StepLimit` are Ferrule's own. */
export type TaghaReason = keyof typeof CODES;

const NUMBERED = Object.keys(CODES).slice(0, 6) as TaghaReason[];

/**
 * A function stopped. A native may throw one too, by a name or by any number.
 *
 * @example
 * const natives = { fail(code: bigint) { throw new TaghaError(Number(code)); } };
 */
export class TaghaError extends FerruleError {
  readonly reason: TaghaReason;
  /** The reference's, or the native's own. Ferrule's reasons have none. */
  readonly number: number | undefined;

  constructor(error: TaghaReason | number, message = 'A native stopped the function') {
    const reason = typeof error === 'number' ? (NUMBERED[error - 1] ?? 'UserDefined') : error;
    super(`ERR_FERRULE_${CODES[reason] ?? 'ABORTED'}`, `${message} (${reason === 'UserDefined' ? error : reason})`);
    this.reason = reason;
    this.number = typeof error === 'number' ? error : NUMBERED.indexOf(reason) + 1 || undefined;
  }
}

TaghaError.prototype.name = 'TaghaError';

/** A failure on its way to whoever knows the place. */
class Fault {
  private readonly reason: TaghaReason;
  private readonly message: string;

  constructor(reason: TaghaReason, message: string) {
    this.reason = reason;
    this.message = message;
  }

  at(place: string): TaghaError {
    return new TaghaError(this.reason, `${place}: ${this.message}`);
  }
}

export const fault = (reason: TaghaReason, message: string): unknown => new Fault(reason, message);
export const isFault = (thrown: unknown): thrown is Fault => thrown instanceof Fault;
