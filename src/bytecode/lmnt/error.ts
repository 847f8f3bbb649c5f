import { FerruleError } from '../../support/errors.js';

const CODES = {
  INTERRUPTED: 'INTERRUPTED',
  INVALID_ARCHIVE: 'BAD_MODULE',
  STACK_IN_USE: 'UNSUPPORTED',
  ARGS_MISMATCH: 'ARGUMENT_COUNT',
  RVALS_MISMATCH: 'OUT_OF_BOUNDS',
  DEF_MISMATCH: 'BAD_CALL',
  NOT_FOUND: 'SYMBOL_NOT_FOUND',
  ACCESS_VIOLATION: 'BAD_ACCESS',
  MEMORY_SIZE: 'LIMIT',
  MISSING_EXTCALL: 'SYMBOL_NOT_FOUND',
  STEP_LIMIT: 'STEP_LIMIT',
} as const;

/** The reference's name for a result. `STEP_LIMIT` is Ferrule's own. */
export type LmntReason = keyof typeof CODES;

/** The reference's name for what is wrong with an archive. */
export type LmntValidation =
  | `STRING_${'HEADER' | 'SIZE' | 'DATA' | 'ALIGN'}`
  | `DEF_${'HEADER' | 'FLAGS' | 'SIZE' | 'CYCLIC' | 'DEFAULT_ARGS'}`
  | `${'CODE' | 'DATA'}_${'HEADER' | 'SIZE'}`
  | `SEGMENTS_${'SIZE' | 'ALIGN'}`
  | 'HEADER_MAGIC'
  | 'ACCESS_VIOLATION'
  | 'BAD_INSTRUCTION'
  | 'STACK_SIZE';

/**
 * An archive was refused, or a function stopped. An extcall may throw one too: with `INTERRUPTED` it says that it is not
 * ready, and `resume` calls it again.
 *
 * @example
 * const extcalls = { sensor() { throw new LmntError('INTERRUPTED'); } };
 */
export class LmntError extends FerruleError {
  readonly reason: LmntReason;
  /** With `INVALID_ARCHIVE`. */
  readonly validation: LmntValidation | undefined;

  constructor(reason: LmntReason, message = 'An extcall stopped the function', validation?: LmntValidation) {
    super(`ERR_FERRULE_${CODES[reason] ?? 'ABORTED'}`, `${message} (${validation ?? reason})`);
    this.reason = reason;
    this.validation = validation;
  }
}

LmntError.prototype.name = 'LmntError';

export function invalid(validation: LmntValidation, message: string): LmntError {
  return new LmntError('INVALID_ARCHIVE', `Invalid LMNT archive: ${message}`, validation);
}
