/** What a failed check tells the host. It is all plain data, so it can be written as JSON or pass between threads. */
import { ScriptError, type ScriptFrame } from '../error.js';

/** What went wrong. Later releases may add kinds. */
export type CheckKind =
  | 'out-of-bounds'
  | 'null-pointer'
  | 'wild-pointer'
  | 'use-after-free'
  | 'double-free'
  | 'invalid-free'
  | 'use-after-return'
  | 'use-after-scope'
  | 'pointer-arithmetic'
  | 'misaligned'
  | 'wrong-type'
  | 'uninitialized'
  | 'overflow'
  | 'bad-shift'
  | 'division-by-zero'
  | 'bad-format'
  | 'bad-call'
  | 'leak';

/** A place in the program's own source. */
export interface CheckLocation extends ScriptFrame {
  /** The text of the line, if the source is known. */
  readonly source?: string;
}

/** A variable, a literal or a block of the heap. */
export interface CheckedObject {
  /** That of a variable. */
  readonly name?: string;
  /** In bytes. It is absent if the object ended so long ago that its record has been used again. */
  readonly size?: number;
  readonly region: 'global' | 'stack' | 'heap';
  /** Where it was declared or allocated, the latest call first. It is empty for what the host made. */
  readonly made: readonly ScriptFrame[];
  /** Where it was freed, if it was. */
  readonly freed?: readonly ScriptFrame[];
}

/** The blocks that were allocated at one place, and that nothing can reach. */
export interface Leak {
  readonly blocks: number;
  readonly bytes: number;
  readonly made: readonly ScriptFrame[];
}

export interface CheckReport {
  readonly kind: CheckKind;
  /** One line that says what happened. */
  readonly message: string;
  /** The program's own line, even if the fault is inside the C library. For leaks, where the largest was made. */
  readonly location?: CheckLocation;
  /** The calls in progress, the latest first, with those of the C library. */
  readonly frames: readonly ScriptFrame[];
  /** The object that the pointer belongs to. */
  readonly object?: CheckedObject;
  /** Of a faulty access: how many bytes, and how far from the start of `object`. */
  readonly access?: { readonly kind: 'read' | 'write'; readonly size: number; readonly offset?: number };
  /** For the kind `leak`, the largest first. */
  readonly leaks?: readonly Leak[];
}

/** How much of the script's stack has been used, in bytes. */
export interface StackUse {
  readonly peak: number;
  readonly limit: number;
  /** The functions that were called, the largest frame first. */
  readonly functions: readonly {
    readonly name: string;
    readonly calls: number;
    /** The most that one call took. */
    readonly frame: number;
    /** The most that was in use while it was the latest call. */
    readonly peak: number;
  }[];
}

/** The status of a process that a sanitizer ends. */
const STATUS = 1;

/**
 * A check has failed. The message is the whole report, and `report` has it as data.
 *
 * @example
 * try { instance.run(); } catch (error) { if (error instanceof CheckError) console.log(error.report.kind); }
 */
export class CheckError extends ScriptError {
  readonly report: CheckReport;

  constructor(report: CheckReport, text: string) {
    super('ERR_FERRULE_CHECK_FAILED', text, report.frames, STATUS);
    this.report = report;
  }
}

CheckError.prototype.name = 'CheckError';
