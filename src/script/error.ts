import { type ErrorCode, FerruleError } from '../support/errors.js';

/** A call that was in progress in a script. */
export interface ScriptFrame {
  /** The C function. */
  readonly name: string;
  readonly file: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

/**
 * A script has stopped: at a trap, at a limit, or by `abort` or `exit`. The message ends with the C stack.
 *
 * @example
 * try { instance.call('f'); } catch (error) { if (error instanceof ScriptError) console.log(error.frames[0]?.line); }
 */
export class ScriptError extends FerruleError {
  /** The innermost calls, the latest first. Those that were inlined are among them. */
  readonly frames: readonly ScriptFrame[];
  /** What a shell would report of a process that ended so: the argument of `exit`, or 128 plus a signal. */
  readonly status: number;

  constructor(code: ErrorCode, message: string, frames: readonly ScriptFrame[], status: number) {
    super(code, message);
    this.frames = frames;
    this.status = status;
  }
}

ScriptError.prototype.name = 'ScriptError';
