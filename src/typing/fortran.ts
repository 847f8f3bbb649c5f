/// <reference lib="esnext.disposable" preserve="true" />
/** The public interface of `ferrule/fortran`. */
import type { Pasted } from './fortran-text.js';
import type { Arguments, Item, Result, Stored } from './fortran-values.js';
import type { LoadOptions } from './library.js';
import type { Pointer } from './pointer.js';

export interface FortranLoadOptions extends Pick<LoadOptions, 'version' | 'paths' | 'symbols' | 'global'> {
  /** Integer constants that declarations use and do not define, such as `{ wp: 8 }`. */
  readonly constants?: Readonly<Record<string, number>> | undefined;
}

export interface FortranOptions extends Pick<FortranLoadOptions, 'constants'> {
  /** The module that it is in. It is needed only if the name alone could mean several procedures. */
  readonly module?: string | undefined;
  /** The symbol exactly, instead of a search by name. */
  readonly symbol?: string | undefined;
  /** It never calls JavaScript, so it stays on the fast path while callbacks are alive. */
  readonly leaf?: boolean | undefined;
  /** It waits for threads that call JavaScript. */
  readonly joins?: boolean | undefined;
}

interface ListOptions extends FortranOptions {
  /** It is declared `bind(c)`: strings have no hidden length, and an assumed shape has C's descriptor. */
  readonly bindC?: boolean | undefined;
}

/** A bound procedure. */
export type FortranFunction<F = (...args: unknown[]) => unknown> = F & {
  readonly address: bigint;
  /**
   * Makes the call on another thread.
   * @example
   * await ddot.async(3, x, 1, y, 1);
   */
  readonly async: F extends (...args: infer Args) => infer Value ? (...args: Args) => Promise<Value> : never;
};

/** A loaded Fortran library. */
export interface FortranLibrary {
  /** The file that was loaded, or `null` for the process itself. */
  readonly path: string | null;
  /**
   * Binds a function by its name, in any case, or by `module::name`. A subroutine's result is `'void'`, or left out.
   * @example
   * const dnrm2 = blas.func('dnrm2', ['integer', 'real*8[]', 'integer'], 'real*8');
   */
  func<const List extends readonly Item[], Returns extends string = 'void'>(
    name: string,
    parameters: List,
    result?: Returns,
    options?: ListOptions,
  ): FortranFunction<(...args: Extract<Arguments<List>, unknown[]>) => Result<Returns>>;
  /**
   * Binds a subroutine, with options.
   * @example
   * const reset = lib.func('reset', ['integer'], { module: 'counters' });
   */
  func<const List extends readonly Item[]>(
    name: string,
    parameters: List,
    options: ListOptions,
  ): FortranFunction<(...args: Extract<Arguments<List>, unknown[]>) => void>;
  /**
   * Binds the procedure that Fortran text declares. Its type is inferred if each argument is declared with `::`, and
   * is otherwise `(...args: unknown[]) => unknown`.
   * @example
   * const halve = lib.func(`
   *   subroutine halve(n, half)
   *     integer, intent(in) :: n
   *     integer, intent(out) :: half`);
   * halve(8).half; // 4
   */
  func<Text extends string>(text: Text, options?: FortranOptions): FortranFunction<Pasted<Text>>;
  /**
   * The same, with the type stated.
   * @example
   * const twice = lib.func<(n: number) => number>('      INTEGER FUNCTION TWICE(N)');
   */
  func<F extends (...args: never) => unknown>(text: string, options?: FortranOptions): FortranFunction<F>;
  /**
   * A pointer to a variable of a module.
   * @example
   * lib.variable('solver::tolerance', 'real*8').value = 1e-9;
   */
  variable<Type extends string>(name: string, type: Type): Pointer<Stored<Type>>;
  /**
   * A pointer to a common block, given its members in order. The blank common block is named `''`.
   * @example
   * lib.common('state', { steps: 'integer', origin: 'real*8[3]' }).value.steps;
   */
  common<const Members extends Readonly<Record<string, string>>>(
    name: string,
    members: Members,
  ): Pointer<{ -readonly [Name in keyof Members]: Stored<Members[Name]> }>;
  /**
   * Unloads it. Its procedures and variables then throw.
   * @example
   * blas.close();
   */
  close(): void;
  [Symbol.dispose](): void;
}

export type LoadFortran = (name: string | readonly string[] | null, options?: FortranLoadOptions) => FortranLibrary;
