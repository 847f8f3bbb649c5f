/** What a host may grant a script. */

/**
 * Where standard input comes from: `true` for the process's own, all of it as text or bytes, or a function that gives
 * the next piece, and nothing at the end.
 */
export type ScriptInput = boolean | string | Uint8Array | (() => string | Uint8Array | null | undefined);

/**
 * Where output goes: `true` for the process's own stream, a function that takes it as text, or an object, such as a
 * Node stream, whose `write` takes it as bytes.
 */
export type ScriptOutput = boolean | ((text: string) => void) | { write(bytes: Uint8Array): unknown };

/**
 * A folder that a script may use, with all that is in it.
 *
 * @example
 * program.instantiate({ folders: [{ path: 'out', writable: true }, { path: 'assets', as: '/assets' }] });
 */
export interface ScriptFolder {
  readonly path: string;
  /** Whether the script may create, change and remove files there. By default it may only read. */
  readonly writable?: boolean | undefined;
  /** The absolute path at which the script sees it. By default that is its own. */
  readonly as?: string | undefined;
}

/**
 * What a script may reach through its C library. By default that is nothing.
 *
 * @example
 * program.instantiate({ stdin: '1 2\n', stdout: true, env: { LANG: 'C' }, folders: ['data'] });
 */
export interface SystemOptions {
  /** By default it is empty. */
  readonly stdin?: ScriptInput | undefined;
  /** By default it is discarded. */
  readonly stdout?: ScriptOutput | undefined;
  /** By default it is discarded. */
  readonly stderr?: ScriptOutput | undefined;
  /** The environment variables. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /** The first is the script's working folder. A path alone is read-only. */
  readonly folders?: readonly (string | ScriptFolder)[] | undefined;
}

/** For `checkOptions`. `createSystem` checks the values. */
export const SYSTEM_OPTIONS = {
  stdin: 'checked later',
  stdout: 'checked later',
  stderr: 'checked later',
  env: 'checked later',
  folders: 'checked later',
} as const;

/** What the system needs of the instance that it serves. */
export interface SystemHost {
  readonly memory: {
    readonly buffer: ArrayBufferLike;
    readonly onReach?: ((offset: number, size: number) => void) | undefined;
  };
  /** It throws if a checked script has no right to these bytes. */
  checkBuffer?(pointer: bigint, size: number, isWrite: boolean): void;
  /** The milliseconds that the call may still take, or `Infinity`. It throws if there are none. */
  timeLeft(): number;
  /** Lets a debugger interrupt a wait, and gives the milliseconds until it should be called again. */
  patience?(): number | undefined;
  /** Also with status 141, when the reader of the process's own output has gone. */
  exit(status: number): never;
  /** For `abort`, a failed assertion, a damaged heap or a signal. A process would end with status 128 + `signal`. */
  abort(message: string, signal: number): never;
}

export interface System {
  /** The module `system`, but for `grow` and `asm`. */
  readonly imports: Readonly<Record<string, (...values: never[]) => unknown>>;
  /** Closes the script's files. That also happens when the system is collected. */
  close(): void;
}
