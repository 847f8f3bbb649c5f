import type { ErrorCode } from '../../support/errors.js';

/**
 * An error or a warning about C source.
 *
 * @example
 * for (const { file, line, message } of diagnostics) console.log(`${file}:${line}: ${message}`);
 */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** Only an error has one. */
  readonly code: ErrorCode | undefined;
  /** One line, without the place. */
  readonly message: string;
  /** Inside a macro, the place is where the macro was used. Lines and columns count from 1. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** All of it as a compiler prints it, with the line of source and any notes. */
  readonly text: string;
}
