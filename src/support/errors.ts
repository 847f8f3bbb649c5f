type Reason =
  | 'SYNTAX'
  | 'UNKNOWN_TYPE'
  | 'INVALID_TYPE'
  | 'REDEFINED'
  | 'LIMIT'
  | 'FILE_NOT_FOUND'
  | 'LIBRARY_NOT_FOUND'
  | 'LIBRARY_LOAD_FAILED'
  | 'LIBRARY_CLOSED'
  | 'FILE_NOT_WRITTEN'
  | 'DOWNLOAD_FAILED'
  | 'DIGEST_MISMATCH'
  | 'OFFLINE'
  | 'BAD_ARCHIVE'
  | 'UNSAFE_ARCHIVE'
  | 'PATCH_FAILED'
  | 'SYMBOL_NOT_FOUND'
  | 'ARGUMENT_COUNT'
  | 'WRONG_TYPE'
  | 'OUT_OF_RANGE'
  | 'INVALID_STRING'
  | 'DETACHED_BUFFER'
  | 'USE_AFTER_FREE'
  | 'OUT_OF_BOUNDS'
  | 'NULL_POINTER'
  | 'NOT_OWNED'
  | 'OUT_OF_MEMORY'
  | 'MEMORY_CORRUPTED'
  | 'NATIVE_EXCEPTION'
  | 'TOOL_NOT_FOUND'
  | 'BUILD_FAILED'
  | 'PROVISION_FAILED'
  | 'BAD_MODULE'
  | 'NEWER_MODULE'
  | 'BAD_ACCESS'
  | 'BAD_CALL'
  | 'ARITHMETIC'
  | 'TRAP'
  | 'STACK_OVERFLOW'
  | 'TIME_LIMIT'
  | 'STEP_LIMIT'
  | 'INTERRUPTED'
  | 'ABORTED'
  | 'EXITED'
  | 'CHECK_FAILED'
  | 'MACRO_FAILED'
  | 'UNSUPPORTED';

/** The `code` of every error that Ferrule throws. Codes are stable; messages are not. */
export type ErrorCode = `ERR_FERRULE_${Reason}`;

/**
 * A failure that is not a bad argument value. Those are a `TypeError` or `RangeError`, with a `code` too.
 *
 * @example
 * try { load('nothing'); } catch (error) { if (error instanceof FerruleError) console.log(error.code); }
 */
export class FerruleError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

FerruleError.prototype.name = 'FerruleError';

/**
 * A C++ exception from a function that is bound with `throws`. Its message is what `what()` gave.
 *
 * @example
 * try { parse('{'); } catch (error) { if (error instanceof NativeException) console.log(error.typeName); }
 */
export class NativeException extends FerruleError {
  /** The type that was thrown, such as `std::out_of_range` or `int`. */
  readonly typeName: string;

  constructor(message: string, typeName: string) {
    super('ERR_FERRULE_NATIVE_EXCEPTION', message);
    this.typeName = typeName;
  }
}

NativeException.prototype.name = 'NativeException';

export type CodedError = Error & { code: ErrorCode };

export function failure(reason: Reason, message: string): FerruleError {
  return new FerruleError(`ERR_FERRULE_${reason}`, message);
}

export function typeError(reason: Reason, message: string): CodedError {
  return Object.assign(new TypeError(message), { code: `ERR_FERRULE_${reason}` as const });
}

export function rangeError(reason: Reason, message: string): CodedError {
  return Object.assign(new RangeError(message), { code: `ERR_FERRULE_${reason}` as const });
}

/** What to rethrow so that a failure names the function or variable that it concerns. */
export function about(name: string, error: unknown): unknown {
  return error instanceof FerruleError ? new FerruleError(error.code, `${name}: ${error.message}`) : error;
}

export function isCodedError(error: unknown): error is CodedError {
  return error instanceof Error && String((error as Partial<CodedError>).code).startsWith('ERR_FERRULE_');
}

/** For an exception that no call is waiting for. */
export function throwUncaught(error: unknown): void {
  setImmediate(() => {
    throw error;
  });
}
