/** The public face of `ferrule/script`. */

import type { Diagnostic } from '../c/review/diagnostic.js';
import type { FileUrl } from '../support/file-url.js';
import type { AllocOptions, HasPointer, Opaque, Pointer, Registry, Type, TypeLike } from '../typing/index.js';
import type { InlineFunctions } from '../typing/inline.js';
import type { StackUse } from './checks/error.js';
import type { CheckOptions } from './checks/options.js';
import type { SystemOptions } from './system/options.js';

/** One translation unit: C text, a file, or text with a name for messages. */
export type ScriptSource =
  string | { readonly path: string | FileUrl } | { readonly code: string; readonly name?: string | undefined };

/**
 * @example
 * compile({ path: 'game.c' }, { includePaths: ['include'], defines: { LEVELS: 12 } });
 */
export interface CompileOptions {
  /** Where `#include` looks, before the script's C library. The system's own headers are never read. */
  readonly includePaths?: readonly string[] | undefined;
  readonly defines?: Readonly<Record<string, string | number | bigint | boolean>> | undefined;
  /** Predefined macros to do without. */
  readonly undefines?: readonly string[] | undefined;
  /**
   * Supplies every file in place of the file system, and gives `undefined` for one that does not exist. Without it, a
   * source that is a file may include any other, and one that is text only what is under `includePaths`.
   */
  readonly readFile?: ((path: string) => string | Uint8Array | undefined) | undefined;
  /** By default 2. */
  readonly optimize?: 0 | 1 | 2 | undefined;
  /** Functions of the C library that are to be natives instead. */
  readonly overrides?: readonly string[] | undefined;
  /** For `#pragma macro` functions. By default each has 64 MiB, and those of one file have 5,000 ms in all. */
  readonly macroLimits?: ScriptLimits | undefined;
  /** Compiles in checks that stop the script at a memory error or other undefined behaviour, with a `CheckError`. */
  readonly checks?: CheckOptions | undefined;
  /** Whether `createDebugger` can take the program. Nothing is optimised then, and no code can be added. */
  readonly debug?: boolean | undefined;
  /** The sandbox, which is the default. For the other engine, see `NativeCompileOptions`. */
  readonly engine?: 'wasm' | undefined;
}

/** For the system's compiler, with the system's headers and C library. */
export interface NativeCompileOptions extends Pick<CompileOptions, 'includePaths' | 'defines' | 'optimize'> {
  readonly engine: 'native';
}

/**
 * @example
 * program.instantiate({ limits: { memory: 16 << 20, time: 50 } });
 */
export interface ScriptLimits {
  /** In bytes, for static data, stack and heap together. By default 256 MiB. `Infinity` gives the most, 2 GiB. */
  readonly memory?: number | undefined;
  /** In bytes. By default 1 MiB, or a quarter of `memory` if that is less. */
  readonly stack?: number | undefined;
  /** In milliseconds, for each call from the host. By default 10,000. With `Infinity` the code is a little faster. */
  readonly time?: number | undefined;
}

/** Functions by name: an object's own properties, of which only those that the script uses are read, or an instance's. */
export type Natives = Readonly<Record<string, (...args: never) => unknown>> | Instance<unknown>;

/**
 * What an instance is granted. By default that is nothing.
 *
 * @example
 * program.instantiate({ natives: { roll: () => 4 }, stdout: true, limits: { time: 100 } });
 */
export interface InstanceOptions extends SystemOptions {
  /** The functions that the script declares and does not define. */
  readonly natives?: Natives | undefined;
  /** Whether natives may be missing for now. `link` supplies them, and to call one before that is an error. */
  readonly linkLater?: boolean | undefined;
  readonly limits?: ScriptLimits | undefined;
  /** Runs each `asm` statement. What it stores in `outputs` goes to the statement's output operands. */
  readonly asm?: ((text: string, inputs: readonly bigint[], outputs: (bigint | number)[]) => void) | undefined;
}

type AnyFunction = (...args: unknown[]) => unknown;

/** A script's function. It can be called, and passed wherever the script takes a pointer to such a function. */
export type ScriptFunction<F = AnyFunction> = F & {
  readonly type: Type;
  /** The script's pointer to it. */
  readonly address: bigint;
};

/** A function of the host that a script can keep a pointer to, until it is freed. */
export type ScriptCallback<F = AnyFunction> = ScriptFunction<F> & { free(): void; [Symbol.dispose](): void };

/** The functions that C text defines, as far as their types can be read from it. */
export type ScriptFunctions<Code extends string> = {
  readonly [Name in keyof InlineFunctions<Code>]: Unbound<InlineFunctions<Code>[Name]>;
};

/** Only prototypes are read, so a pointer to one of the script's structs looks like one to an incomplete type. */
type Unbound<F> = F extends (...args: infer Args) => infer Result
  ? (...args: { [Index in keyof Args]: LooseArgument<Args[Index]> }) => LooseResult<Result>
  : never;

type LooseArgument<T> = null extends T ? (Uint8Array extends T ? T : T | object) : T;

type LooseResult<T> =
  T extends Pointer<Opaque> ? Pointer : T extends (...args: never) => unknown ? ScriptFunction<Unbound<T>> : T;

type Declared<Functions, Name> = string extends keyof Functions
  ? AnyFunction
  : Name extends keyof Functions
    ? Functions[Name]
    : AnyFunction;

type ArgumentsOf<F> = F extends (...args: infer Args) => unknown ? Args : never;
type ResultOf<F> = F extends (...args: never) => infer Result ? Result : never;

/** A place in an instance: a `Pointer`, a live view or a function that came from it, or the number of one. */
export type ScriptAddress = Pointer | HasPointer | ScriptFunction<unknown> | bigint | number;

/** What a program or an instance has. Only names with external linkage are listed. */
export interface ScriptSymbols {
  readonly functions: ReadonlyMap<string, Type>;
  readonly variables: ReadonlyMap<string, Type>;
  /** The functions that it uses and does not define. */
  readonly natives: ReadonlyMap<string, Type>;
  /** Its typedefs, structs, unions and enums. */
  readonly types: Registry;
}

/** Compiled code, with no state. */
export interface Program<Functions = unknown> extends ScriptSymbols {
  readonly warnings: readonly Diagnostic[];
  /**
   * Makes an instance with a memory of its own, and runs the program's constructors.
   * @example
   * const instance = program.instantiate({ stdout: true });
   */
  instantiate(options?: InstanceOptions): Instance<Functions>;
  /**
   * The bytes of a `.wasm` file, for `loadModule` and `ferrule run`.
   * @example
   * writeFileSync('game.wasm', program.save());
   */
  save(): Uint8Array;
}

/** A running program. It stays usable after a call has failed, with its memory as the failure left it. */
export interface Instance<Functions = unknown> extends ScriptSymbols {
  /** The natives that `link` has yet to supply. */
  readonly missing: readonly string[];
  /**
   * Runs `main`, with `args` after the program's name, and returns the exit status.
   * @example
   * process.exitCode = instance.run(['--verbose']);
   */
  run(args?: readonly string[]): number;
  /**
   * Calls a function, by its name or by a pointer that came from the script.
   * @example
   * instance.call('add', 1, 2);
   */
  call<Name extends string>(
    name: Name,
    ...args: ArgumentsOf<Declared<Functions, Name>>
  ): ResultOf<Declared<Functions, Name>>;
  call(pointer: ScriptFunction<unknown> | Pointer, ...args: unknown[]): unknown;
  /**
   * A function by its name, or at an address with the type that you state.
   * @example
   * const add = instance.func('add');
   */
  func<Name extends string>(
    name: Name,
  ): ScriptFunction<(...args: ArgumentsOf<Declared<Functions, Name>>) => ResultOf<Declared<Functions, Name>>>;
  func<F = AnyFunction>(address: ScriptAddress, type: TypeLike): ScriptFunction<F>;
  /**
   * A copy of a global's value.
   * @example
   * instance.get<number>('score');
   */
  get<Value = unknown>(name: string): Value;
  /**
   * Assigns a global. What the value points to is copied to the script's heap, and stays there.
   * @example
   * instance.set('title', 'Level 2');
   */
  set(name: string, value: unknown): void;
  /**
   * A pointer to a global.
   * @example
   * instance.variable<number>('score').value += 10;
   */
  variable<Value = unknown>(name: string): Pointer<Value>;
  /**
   * Zeroed memory on the script's heap. It lasts until it is freed or disposed of, since the script may hold it.
   * @example
   * using point = instance.alloc('struct point', { x: 1, y: 2 });
   */
  alloc<Value = unknown>(type: TypeLike, initial?: unknown, options?: AllocOptions): Pointer<Value>;
  /**
   * Frees what `alloc` or the script's `malloc` gave.
   * @example
   * instance.free(instance.call('make_name'));
   */
  free(pointer: ScriptAddress | null): void;
  /**
   * A pointer to any address of the script's.
   * @example
   * instance.pointer<number>(address, 'int').value;
   */
  pointer<Value = unknown>(address: ScriptAddress, type?: TypeLike): Pointer<Value>;
  /**
   * Which part of the instance a pointer is to, if any.
   * @example
   * if (instance.regionOf(name) === 'heap') instance.free(name);
   */
  regionOf(pointer: ScriptAddress | null): 'global' | 'stack' | 'heap' | 'function' | undefined;
  /**
   * A function pointer that outlasts the call that it is passed to.
   * @example
   * instance.call('on_tick', instance.callback('(int) -> void', (tick: number) => console.log(tick)));
   */
  callback<F extends (...args: never) => unknown>(type: TypeLike, fn: F): ScriptCallback<F>;
  /**
   * Supplies natives, in place of any earlier ones of those names.
   * @example
   * first.link(second);
   * second.link(first);
   */
  link(natives: Natives): void;
  /**
   * Compiles more code into the instance, and returns the warnings. The code declares what it uses of the earlier.
   * @example
   * instance.add('extern int score; int doubled(void) { return score * 2; }');
   */
  add(source: ScriptSource | readonly ScriptSource[], options?: CompileOptions): readonly Diagnostic[];
  /**
   * As `add`, but the functions take the place of those of their names. Globals and static locals keep their values.
   * @example
   * instance.replace('int bonus(int n) { return n * 3; }');
   */
  replace(source: ScriptSource | readonly ScriptSource[], options?: CompileOptions): readonly Diagnostic[];
  /**
   * How much of its stack it has used so far. The program must be compiled with the check `stack`.
   * @example
   * console.log(instance.stackUse().peak);
   */
  stackUse(): StackUse;
  /**
   * Runs the destructors, unless the program has exited, and closes its files. No call can follow. With the check
   * `leaks`, it then throws a `CheckError` if there are any.
   * @example
   * try { instance.run(); } finally { instance.close(); }
   */
  close(): void;
  [Symbol.dispose](): void;
}
