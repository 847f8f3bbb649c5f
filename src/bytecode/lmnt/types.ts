/** The public types of `ferrule/lmnt`. */
import type { LmntOpcode } from './opcodes.js';

/**
 * It takes the arguments as numbers. It returns a number for one result, and an array or a struct for several. A plain
 * function serves any number of either; an object serves only the numbers that it states.
 */
export type LmntExtcall =
  | ((...args: never) => unknown)
  | { readonly args: number; readonly results: number; readonly call: (...args: never) => unknown };

export interface LmntOptions {
  /** By name. Of a list, the first that fits is taken. */
  readonly extcalls?: Readonly<Record<string, LmntExtcall | readonly LmntExtcall[]>> | undefined;
  /** The default is `jit`. */
  readonly engine?: 'jit' | 'interpreter' | undefined;
  readonly limits?: LmntLimits | undefined;
}

export interface LmntLimits {
  /** Bytes for the archive and its slots together. The default is 16 MiB. */
  readonly memory?: number | undefined;
  /** For each call, how many instructions it may go back over. The default is a billion. */
  readonly steps?: number | undefined;
}

/** What an archive says of a function. */
export interface LmntFunction {
  readonly name: string;
  readonly kind: 'code' | 'extern' | 'interface';
  readonly args: number;
  readonly results: number;
  /** They are never applied unasked, and there may be fewer than `args`. */
  readonly defaults: Float32Array | undefined;
}

/** A loaded archive, with slots that keep their values from call to call. */
export interface LmntArchive {
  /** Of several with one name, the first. */
  readonly functions: ReadonlyMap<string, LmntFunction>;
  /**
   * Runs a function, and gives its results in `output`, or else in a new array. Arguments that are left out keep what their
   * slots held.
   *
   * @example
   * archive.call('AddThreeNumbers', [1, 2, 3]); // Float32Array [6]
   */
  call(name: string, args?: ArrayLike<number>, output?: Float32Array): Float32Array;
  /**
   * The same, as a function to keep.
   *
   * @example
   * const add = archive.func('AddThreeNumbers');
   */
  func(name: string): (args?: ArrayLike<number>, output?: Float32Array) => Float32Array;
  /**
   * Sets some of a function's arguments, from the one at `offset` on, for a call that leaves them out.
   *
   * @example
   * archive.setArguments('AddThreeNumbers', [30], 2);
   */
  setArguments(name: string, values: ArrayLike<number>, offset?: number): void;
  /**
   * Calls a function for each row of arguments in turn, and gives the rows of results.
   *
   * @example
   * archive.batch('AddThreeNumbers', Float32Array.of(1, 2, 3, 4, 5, 6)); // Float32Array [6, 15]
   */
  batch(name: string, rows: Float32Array, output?: Float32Array): Float32Array;
  /**
   * Has the function that is running, or else the next one, stop with `INTERRUPTED` before its next instruction.
   *
   * @example
   * const extcalls = { pause: () => archive.interrupt() };
   */
  interrupt(): void;
  /**
   * Goes on with the function that was interrupted, or that ran out of steps.
   *
   * @example
   * archive.resume('Simulate');
   */
  resume(name: string, output?: Float32Array): Float32Array;
}

/** Takes an archive in pieces. */
export interface LmntLoader {
  /**
   * Copies one more piece, unless that would pass `limits.memory`.
   *
   * @example
   * for await (const chunk of stream) loader.append(chunk);
   */
  append(chunk: Uint8Array): LmntLoader;
  /**
   * Validates the whole, and binds its extcalls.
   *
   * @example
   * const archive = loader.finish();
   */
  finish(): LmntArchive;
}

/**
 * An opcode and the operands that it uses. A slot is `arg0`, `out0`, `local0` or `const0`, or a number to be read as a
 * constant. A branch names a label, and an `EXTCALL` an extern.
 */
export type LmntInstruction = readonly [LmntOpcode, ...(number | string)[]];

export interface LmntFunctionSource {
  readonly name: string;
  /** The default is `code`. */
  readonly kind?: LmntFunction['kind'] | undefined;
  readonly args?: number | undefined;
  readonly results?: number | undefined;
  /** The default is as many as the code names. */
  readonly locals?: number | undefined;
  readonly defaults?: ArrayLike<number> | undefined;
  /** A string among the instructions is a label. */
  readonly code?: readonly (LmntInstruction | string)[] | undefined;
}

export interface LmntSource {
  readonly functions: readonly LmntFunctionSource[];
  /** `const0` and so on. */
  readonly constants?: ArrayLike<number> | undefined;
  /** The sections that `DLOAD` instructions number. */
  readonly sections?: readonly ArrayLike<number>[] | undefined;
}
