import type { Diagnostic } from '../../c/review/diagnostic.js';

export interface NativeInstanceOptions {
  /** The functions that the program declares and does not define. */
  readonly natives?: Readonly<Record<string, (...args: never[]) => unknown>> | undefined;
  /** The streams are always the process's own. `true` is accepted, so that one set of options serves both engines. */
  readonly stdin?: true | undefined;
  readonly stdout?: true | undefined;
  readonly stderr?: true | undefined;
}

/**
 * A program that the system's compiler has built. It runs in the host's process, with no sandbox.
 *
 * @example
 * const program = await compile('int twice(int n) { return 2 * n; }', { engine: 'native' });
 * program.instantiate().call('twice', 21);
 */
export interface NativeProgram {
  readonly warnings: readonly Diagnostic[];
  /**
   * Each instance has variables of its own.
   * @example
   * const instance = program.instantiate({ natives: { scale: (n: number) => n * 2 } });
   */
  instantiate(options?: NativeInstanceOptions): NativeInstance;
}

export interface NativeInstance {
  /**
   * Runs `main` with these arguments after the program's name, and gives its status.
   * @example
   * process.exitCode = instance.run(['input.txt']);
   */
  run(args?: readonly string[]): number;
  /**
   * Calls a function that is not `static`.
   * @example
   * instance.call<number>('twice', 21); // 42
   */
  call<Result = unknown>(name: string, ...args: unknown[]): Result;
  /**
   * Unloads the code. Pointers to its variables must not be used again.
   * @example
   * try { instance.run(); } finally { instance.close(); }
   */
  close(): void;
}
