/** Runs an archive's functions on either engine. An engine comes back here for each extcall, and for each failure. */
import { describe } from '../../support/describe.js';
import { rangeError, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { at, quoted } from '../input.js';
import { type Archive, DEF_FLAGS, DEF_SIZE, type Def } from './archive.js';
import { LmntError } from './error.js';
import { bindExtcall, type Extcall } from './extcalls.js';
import { interpret } from './interpreter.js';
import { type Compiled, compile, LONGEST_COMPILED } from './jit/index.js';
import { describeFunction } from './listing.js';
import { NAMES, wide } from './opcodes.js';
import { DONE, FUEL, OUT_OF_STEPS, ROW, State, VIOLATION } from './state.js';
import type { LmntArchive, LmntFunction, LmntOptions } from './types.js';

interface Entry {
  readonly def: Def;
  /** Each is made at the first call. */
  run: ((pc: number) => number) | undefined;
  batch: Compiled['batch'] | undefined;
}

const NONE = new Float32Array(0);

export class Context implements LmntArchive {
  readonly #state: State;
  readonly #steps: number;
  readonly #entries = new Map<string, Entry>();
  readonly #extcalls = new Map<Def, Extcall>();
  #functions: Map<string, LmntFunction> | undefined;
  #isInExtcall = false;
  #isInterrupted = false;
  #suspended: { readonly entry: Entry; readonly pc: number; readonly atExtcall: boolean } | undefined;

  constructor(archive: Archive, { extcalls = {}, engine }: LmntOptions, steps: number) {
    for (const def of archive.defs) {
      const isBound = (def.flags & (DEF_FLAGS.extern | DEF_FLAGS.interface)) === DEF_FLAGS.extern;
      if (isBound) this.#extcalls.set(def, bindExtcall(def, extcalls));
      if (!this.#entries.has(def.name)) this.#entries.set(def.name, { def, run: undefined, batch: undefined });
    }
    this.#state = new State(archive, engine !== 'interpreter');
    this.#steps = steps;
  }

  get functions(): ReadonlyMap<string, LmntFunction> {
    this.#functions ??= new Map(
      [...this.#entries].map(([name, { def }]) => [name, describeFunction(this.#state.archive, def)]),
    );
    return this.#functions;
  }

  call(name: string, args?: ArrayLike<number>, output?: Float32Array): Float32Array {
    return this.#call(this.#find(name), args, output);
  }

  func(name: string): (args?: ArrayLike<number>, output?: Float32Array) => Float32Array {
    const entry = this.#find(name);
    return (args, output) => this.#call(entry, args, output);
  }

  setArguments(name: string, values: ArrayLike<number>, offset = 0): void {
    const { def } = this.#find(name);
    if (!Number.isInteger(offset) || offset < 0) {
      throw rangeError('OUT_OF_RANGE', `${quoted(name)}: expected the index of an argument, got ${describe(offset)}`);
    }
    this.#setArguments(def, values, offset);
  }

  interrupt(): void {
    this.#isInterrupted = true;
  }

  resume(name: string, output?: Float32Array): Float32Array {
    const entry = this.#find(name);
    const suspended = this.#suspended;
    this.#checkIdle();
    if (suspended?.entry !== entry) throw new LmntError('DEF_MISMATCH', `${quoted(name)} is not suspended`);
    const results = outputFor(entry.def, entry.def.results, output);
    this.#start(entry, suspended.pc, suspended.atExtcall);
    return this.#collect(entry.def, results, 0);
  }

  batch(name: string, rows: Float32Array, output?: Float32Array): Float32Array {
    const entry = this.#find(name);
    const { def } = entry;
    if (!(rows instanceof Float32Array)) {
      throw typeError('WRONG_TYPE', `${quoted(name)}: expected a Float32Array of rows, got ${describe(rows)}`);
    }
    const count = rows.length / def.args;
    if (!Number.isInteger(count)) {
      throw new LmntError('ARGS_MISMATCH', `${quoted(name)}: ${rows.length} values do not make rows of ${def.args}`);
    }
    this.#checkIdle();
    const results = outputFor(def, count * def.results, output);
    if (entry.run === undefined) this.#prepare(entry);
    try {
      if (entry.batch !== undefined && !this.#isInterrupted) this.#batchCompiled(entry, rows, results, count);
      else {
        const { slots } = this.#state;
        for (let row = 0; row < count; row++) {
          for (let index = 0; index < def.args; index++)
            slots[def.first + index] = rows[row * def.args + index] as number;
          this.#start(entry, 0, false);
          this.#collect(def, results, row * def.results);
        }
      }
    } finally {
      this.#suspended = undefined;
    }
    return results;
  }

  #batchCompiled(entry: Entry, rows: Float32Array, results: Float32Array, count: number): void {
    const { def } = entry;
    const { inputs, outputs, cells } = this.#state;
    const most = Math.floor(inputs.length / Math.max(def.args, def.results));
    for (let done = 0; done < count; done += most) {
      const end = Math.min(most, count - done);
      inputs.set(rows.subarray(done * def.args, (done + end) * def.args));
      for (let row = 0; row < end; row++) {
        const status = (entry.batch as Compiled['batch'])(row, end, this.#steps);
        if (status === DONE) break;
        row = at(cells, ROW);
        this.#finish(entry, status);
        this.#collect(def, outputs, row * def.results);
      }
      results.set(outputs.subarray(0, end * def.results), done * def.results);
    }
  }

  #find(name: string): Entry {
    const entry = this.#entries.get(name);
    if (entry !== undefined) return entry;
    if (typeof name !== 'string') throw typeError('WRONG_TYPE', `Expected a function's name, got ${describe(name)}`);
    throw new LmntError(
      'NOT_FOUND',
      `The archive has no function ${quoted(name)}.${didYouMean(name, this.#entries.keys())}`,
    );
  }

  #checkIdle(): void {
    if (this.#isInExtcall)
      throw new LmntError('STACK_IN_USE', 'An extcall cannot use its own archive, whose slots are in use');
  }

  #call(entry: Entry, args: ArrayLike<number> = NONE, output?: Float32Array): Float32Array {
    const { def } = entry;
    const results = outputFor(def, def.results, output);
    this.#setArguments(def, args, 0);
    this.#start(entry, 0, false);
    return this.#collect(def, results, 0);
  }

  #setArguments(def: Def, values: ArrayLike<number>, offset: number): void {
    const { slots } = this.#state;
    this.#checkIdle();
    if (!(values instanceof Float32Array)) checkNumbers(def, values);
    const { length } = values;
    if (offset + length > def.args) throw tooMany(def, offset + length);
    for (let index = 0; index < length; index++) slots[def.first + offset + index] = values[index] as number;
  }

  #collect({ first, args, results }: Def, output: Float32Array, offset: number): Float32Array {
    const { slots } = this.#state;
    for (let index = 0; index < results; index++) output[offset + index] = slots[first + args + index] as number;
    return output;
  }

  #prepare(entry: Entry): (pc: number) => number {
    const { def } = entry;
    const state = this.#state;
    if (def.flags & DEF_FLAGS.extern) {
      if (def.flags & DEF_FLAGS.interface)
        throw new LmntError('DEF_MISMATCH', `${quoted(def.name)} is only an interface`);
      entry.run = () => {
        this.#callOut(entry, def, def.first, 0);
        return DONE;
      };
    } else if (state.memory !== undefined && def.code.length / 4 <= LONGEST_COMPILED) {
      ({ run: entry.run, batch: entry.batch } = compile(state, def));
    } else entry.run = (pc) => interpret(state, def, pc);
    return entry.run;
  }

  /** Compiled code cannot be entered at an extcall, and has no need to be. */
  #start(entry: Entry, pc: number, atExtcall: boolean): void {
    const run = entry.run ?? this.#prepare(entry);
    if (this.#isInterrupted) throw this.#interruption(entry, pc, atExtcall);
    this.#suspended = undefined;
    this.#state.fuel[FUEL] = this.#steps;
    const status = atExtcall ? pc * 4 : run(pc);
    if (status !== DONE) this.#finish(entry, status);
  }

  #finish(entry: Entry, first: number): void {
    const { def } = entry;
    for (let status = first; status !== DONE; ) {
      const pc = status >> 2;
      if ((status & 3) === VIOLATION) {
        throw new LmntError(
          'ACCESS_VIOLATION',
          `${placeOf(def, pc)}, ${NAMES[at(def.code, 4 * pc)]}, has an index out of range`,
        );
      }
      if ((status & 3) === OUT_OF_STEPS) {
        this.#suspended = { entry, pc, atExtcall: false };
        throw new LmntError('STEP_LIMIT', `${placeOf(def, pc)} was reached after more than ${this.#steps} steps`);
      }
      this.#callOut(
        entry,
        at(this.#state.archive.defs, wide(def.code, 4 * pc + 1) / DEF_SIZE),
        at(def.code, 4 * pc + 3),
        pc,
      );
      if (this.#isInterrupted) throw this.#interruption(entry, pc + 1, false);
      status = (entry.run as Compiled['run'])(pc + 1);
    }
  }

  #callOut(entry: Entry, extern: Def, base: number, pc: number): void {
    this.#isInExtcall = true;
    try {
      (this.#extcalls.get(extern) as Extcall)(this.#state.slots, base);
    } catch (error) {
      const isWaiting = error instanceof LmntError && error.reason === 'INTERRUPTED';
      throw isWaiting ? this.#interruption(entry, pc, extern !== entry.def) : error;
    } finally {
      this.#isInExtcall = false;
    }
  }

  #interruption(entry: Entry, pc: number, atExtcall: boolean): LmntError {
    this.#isInterrupted = false;
    this.#suspended = { entry, pc, atExtcall };
    return new LmntError('INTERRUPTED', `${placeOf(entry.def, pc)} is where it was interrupted`);
  }

  get [Symbol.toStringTag](): string {
    return 'LmntArchive';
  }
}

function placeOf({ name }: Def, pc: number): string {
  return `Instruction ${pc} of ${quoted(name)}`;
}

function tooMany({ name, args }: Def, count: number): LmntError {
  return new LmntError('ARGS_MISMATCH', `${quoted(name)} takes ${args} arguments, got ${count}`);
}

function checkNumbers({ name }: Def, values: ArrayLike<unknown>): void {
  if (typeof values !== 'object' || typeof values?.length !== 'number') {
    throw typeError('WRONG_TYPE', `${quoted(name)}: expected an array of arguments, got ${describe(values)}`);
  }
  for (let index = 0; index < values.length; index++) {
    if (typeof values[index] === 'number') continue;
    throw typeError(
      'WRONG_TYPE',
      `${quoted(name)}: argument ${index + 1}: expected a number, got ${describe(values[index])}`,
    );
  }
}

function outputFor(def: Def, count: number, output: Float32Array | undefined): Float32Array {
  if (output === undefined) return new Float32Array(count);
  if (output instanceof Float32Array && output.length >= count) return output;
  throw badOutput(def, count, output);
}

function badOutput({ name }: Def, count: number, output: unknown): Error {
  return output instanceof Float32Array
    ? new LmntError('RVALS_MISMATCH', `${quoted(name)} gives ${count} values, and the output holds ${output.length}`)
    : typeError('WRONG_TYPE', `${quoted(name)}: expected a Float32Array for the results, got ${describe(output)}`);
}
