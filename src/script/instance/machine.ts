/** The state of a running script: its memory and table, the calls in progress, and the clock. */

import { typeError } from '../../support/errors.js';
import { Boundary } from '../checks/boundary.js';
import { ObjectRecords, withRoomForChecks } from '../checks/objects/host.js';
import { checkError, type Finding } from '../checks/report.js';
import { FRESH_FUEL, JUMP_PARAMETERS } from '../emit/model.js';
import { ScriptError } from '../error.js';
import type { Manifest } from '../format/manifest.js';
import type { RawFunction } from '../interface/calls.js';
import { joined, type Operand } from '../interface/operands.js';
import { CELLS } from '../machine.js';
import { Heap } from './heap.js';
import type { Limits } from './limits.js';
import { LinearMemory } from './memory.js';
import { FunctionTable } from './table.js';
import { Tracker } from './tracker.js';
import { explainThrown, isStackOverflow, type StopReason, stopError, trapError } from './traps.js';

const STACK_TOP = CELLS.stackTop / 4;
/** How many calls of quick natives may pass between two looks at the clock. */
const MOST_PATIENCE = 32;
/** The time to write out what a failed script has printed. */
const GRACE_MS = 1000;
/** V8 records a trace as it traps, and by default only ten frames. */
const TRACE_FRAMES = 100;
const canSetTraceLimit = Object.getOwnPropertyDescriptor(Error, 'stackTraceLimit')?.writable === true;

function now(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

export class Machine {
  readonly limits: Limits;
  readonly memory: LinearMemory;
  readonly table: FunctionTable;
  /** Only a debug build has one. */
  readonly tracker: Tracker | undefined;
  readonly heap = new Heap(this);
  /** Of all its modules, the latest of each name. */
  readonly exports = new Map<string, RawFunction>();
  /** The module `machine`. */
  readonly imports: Record<string, unknown>;
  /** The text of each file of a checked program, for reports. */
  readonly sources = new Map<string, string>();
  /** Only if its pointers have identities. */
  readonly objects: ObjectRecords | undefined;
  readonly boundary: Boundary | undefined;
  /** The static data of all its modules. */
  data: Manifest['data'] = [];
  /** Whether a call has ever been cut short, other than by `exit`. */
  hasFailed = false;
  isClosed = false;
  /** What its last `exit` threw. */
  exit: ScriptError | undefined;
  /** Whether what the script has printed must come out before a native runs, which may print too. */
  flushesEarly = false;
  #flush: () => unknown = () => {};
  #depth = 0;
  /** The top of the script's stack as each call from the host found it. */
  readonly #stackTops: number[] = [];
  #hostTraceLimit = 0;
  /** Reading the clock would double the cost of a short call, so it starts at the first look. */
  #hasDeadline = false;
  #deadline = 0;
  #lastLook = 0;
  #stride = 0;
  #patience = 0;
  /** What the host's own code last threw into the script. */
  #foreign: unknown;

  constructor(manifest: Manifest, limits: Limits) {
    const { dataEnd, tableSize, checks } = manifest;
    this.limits = limits;
    this.memory = new LinearMemory(dataEnd, checks?.objects ? withRoomForChecks(limits, checks.names) : limits);
    this.objects =
      checks?.objects && new ObjectRecords(this.memory, checks.names, (finding) => this.failCheck(finding));
    this.boundary = checks && this.objects && new Boundary(this, this.objects, checks.names);
    this.table = new FunctionTable(tableSize);
    this.tracker = Tracker.of(this, manifest);
    this.imports = {
      memory: this.memory.memory,
      table: this.table.table,
      jump: new WebAssembly.Tag({ parameters: JUMP_PARAMETERS }),
      trap: (index: number) => {
        throw trapError(index, limits);
      },
      poll: () => {
        this.tracker?.listener?.poll(false);
        this.timeLeft();
        return FRESH_FUEL;
      },
    };
  }

  get isTimed(): boolean {
    return this.limits.time !== Number.POSITIVE_INFINITY;
  }

  get isRunning(): boolean {
    return this.#depth > 0;
  }

  adopt({ exports }: WebAssembly.Instance): void {
    for (const [name, value] of Object.entries(exports)) this.exports.set(name, value as RawFunction);
    this.#flush = this.exports.get('__flush') as RawFunction;
  }

  checkOpen(): void {
    if (this.isClosed) throw typeError('USE_AFTER_FREE', 'The instance is closed');
  }

  /** Begins a call from the host, which `leave` or `fail` must end, given what this returns. */
  enter(): number {
    const level = this.#depth;
    if (level === 0) {
      this.checkOpen();
      this.#hasDeadline = false;
      if (canSetTraceLimit) {
        this.#hostTraceLimit = Error.stackTraceLimit;
        Error.stackTraceLimit = TRACE_FRAMES;
      }
    }
    this.#stackTops[level] = this.memory.cells[STACK_TOP] as number;
    this.tracker?.enter(level);
    this.#depth = level + 1;
    return level;
  }

  /** It may throw, and then `fail` is still due. */
  leave(level: number): void {
    const flush = this.#flush;
    if (level === 0) flush();
    this.#end(level);
  }

  #end(level: number): void {
    this.#depth = level;
    if (level === 0 && canSetTraceLimit) Error.stackTraceLimit = this.#hostTraceLimit;
  }

  /** Gives back the stack of the calls that were cut short, and returns what to throw. */
  fail(error: unknown, level: number): unknown {
    const isForeign = error === this.#foreign && !isStackOverflow(error);
    const explained = isForeign ? error : explainThrown(error);
    // A debugger looks first, while the stack is as the failure left it.
    const thrown = this.tracker === undefined ? explained : this.tracker.fail(explained, level);
    const stackTop = this.#stackTops[level] as number;
    this.memory.cells[STACK_TOP] = stackTop;
    this.objects?.unwind(stackTop);
    if (level === 0) {
      this.#flushAfterFailure();
      this.memory.cells[STACK_TOP] = stackTop;
    }
    this.#end(level);
    this.#foreign = undefined;
    this.hasFailed ||= isForeign || (explained instanceof ScriptError && explained !== this.exit);
    return thrown;
  }

  #flushAfterFailure(): void {
    this.#hasDeadline = true;
    this.#deadline = now() + Math.min(this.limits.time, GRACE_MS);
    try {
      this.#flush();
    } catch {
      // The script may have wrecked its streams. The first failure is the one to report.
    }
  }

  /** Calls one of the functions that every module exports. */
  invoke(name: string, ...operands: Operand[]): Operand {
    return this.perform(() => (this.exports.get(name) as RawFunction)(...operands));
  }

  /** Runs code of the script's, as one call from the host. */
  perform<T>(job: () => T): T {
    const level = this.enter();
    try {
      const result = job();
      this.leave(level);
      return result;
    } catch (error) {
      throw this.fail(error, level);
    }
  }

  /** Stops the clock while `job` runs. What that calls has a limit of its own. */
  suspend<T>(job: () => T): T {
    const [hasDeadline, left] = [this.#hasDeadline, this.#deadline - now()];
    this.#hasDeadline = false;
    try {
      return job();
    } finally {
      this.#hasDeadline = hasDeadline;
      this.#deadline = now() + left;
    }
  }

  /** The whole pointer for an address that the host has. */
  pointerTo(place: number): bigint {
    return this.boundary === undefined ? BigInt(place) : joined(place, this.boundary.identityAt(place));
  }

  /** Marks what a native has thrown, so that it comes out as it is even if it looks like a trap. */
  fromHost(error: unknown): unknown {
    this.#foreign = error;
    return error;
  }

  stop(reason: StopReason, message: string, status?: number): ScriptError {
    return stopError(reason, message, new Error(), status);
  }

  /** What every failed check throws. */
  failCheck(finding: Finding): ScriptError {
    return checkError(finding, this.sources);
  }

  /** In milliseconds. It throws if there are none. */
  timeLeft(): number {
    if (!this.isTimed) return Number.POSITIVE_INFINITY;
    const time = now();
    if (!this.#hasDeadline) this.#deadline = time + this.limits.time;
    this.#hasDeadline = true;
    if (time < this.#deadline) return this.#deadline - time;
    throw this.stop('TIME_LIMIT', `the call ran out of time: limits.time is ${this.limits.time} ms`);
  }

  /** A native burns no fuel however long it takes, so the clock is read here: each time, unless natives prove quick. */
  beforeNative(): void {
    if (--this.#patience < 0) this.#lookAtClock();
    if (this.flushesEarly) this.#flushEarly();
  }

  #lookAtClock(): void {
    const time = now();
    this.#stride = time - this.#lastLook < 0.1 ? Math.min(this.#stride + 1, MOST_PATIENCE) : 0;
    this.#patience = this.isTimed ? this.#stride : 1 << 29;
    this.#lastLook = time;
    if (!this.#hasDeadline || time >= this.#deadline) this.timeLeft();
  }

  #flushEarly(): void {
    // Flushing may itself call a native that stands for a function of the library.
    this.flushesEarly = false;
    try {
      this.#flush();
    } finally {
      this.flushesEarly = true;
    }
  }
}
