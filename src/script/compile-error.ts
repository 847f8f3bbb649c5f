import type { Diagnostic } from '../c/review/diagnostic.js';
import { type ErrorCode, FerruleError } from '../support/errors.js';

/**
 * C source that does not compile or link. Its `code` is that of the first error, and its message has all of them, as a
 * compiler prints them.
 *
 * @example
 * try { compile('int f() { return x; }'); } catch (error) { if (error instanceof CompileError) console.log(error.diagnostics); }
 */
export class CompileError extends FerruleError {
  /** The errors and the warnings, in the order in which they were found. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    super(errors[0]?.code as ErrorCode, errors.map(({ text }) => text).join('\n'));
    this.diagnostics = diagnostics;
  }
}

CompileError.prototype.name = 'CompileError';
