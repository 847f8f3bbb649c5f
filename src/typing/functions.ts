/// <reference lib="esnext.disposable" preserve="true" />
/** Functions in both directions: C's bound for JavaScript, and JavaScript's handed to C. */
import type { FunctionType } from '../types/model.js';
import type { NoNames } from './definitions.js';
import type { Demand, Offer } from './layout.js';
import type { ShapeOf } from './link.js';
import type { Pointer } from './pointer.js';
import type { AnyFunction, Callee, Decayed } from './shape.js';
import type { TypeLike } from './type.js';
import type { CompatiblePointer, In, Out, VoidPointerArgument } from './values.js';

/** A variadic argument with its C type stated, from `typed`. */
export interface TypedValue {
  /** For the compiler only. */
  readonly '~typed': true;
}

/** What an open variadic tail takes. */
export type VariadicArgument = string | number | bigint | TypedValue | VoidPointerArgument;

/** The variadic arguments that C has passed to a callback. It lasts until the callback returns. */
export interface VaList {
  /** For the compiler only. */
  readonly '~va_list': true;
  /**
   * Reads the next argument, as `va_arg` does.
   * @example
   * callback('(int, ...) -> double', (count, rest) => (count > 0 ? rest.next('double') : 0));
   */
  next<T extends TypeLike>(type: T): Out<Decayed<ShapeOf<T>>>;
  /**
   * A list that goes on from the same place on its own, as from `va_copy`.
   * @example
   * const peeked = rest.copy().next('int');
   */
  copy(): VaList;
}

type Arguments<Parameters> = { [I in keyof Parameters]: In<Decayed<Parameters[I]>> };

export type Result<Value, Errno, LastError> = LastError extends true
  ? Errno extends true
    ? { value: Value; errno: number; lastError: number }
    : { value: Value; lastError: number }
  : Errno extends true
    ? { value: Value; errno: number }
    : Value;

/** How JavaScript calls a C function of shape `C`. */
export type Signature<C, Errno = false, LastError = false> = C extends {
  parameters: infer Parameters extends unknown[];
  result: infer Returned;
  open: infer Open;
}
  ? true extends Open
    ? (...args: [...Arguments<Parameters>, ...VariadicArgument[]]) => Result<Out<Returned>, Errno, LastError>
    : (...args: Arguments<Parameters>) => Result<Out<Returned>, Errno, LastError>
  : (...args: unknown[]) => Result<unknown, Errno, LastError>;

/** What every bound function has, whatever its signature. */
export type Code = {
  /** The symbol that it was bound from. */
  readonly name: string;
  readonly type: FunctionType;
  readonly address: bigint;
  async(...args: never): Promise<unknown>;
};

/**
 * A C function that JavaScript can call. Bare `BoundFunction` takes any of them.
 * @example
 * const pow: BoundFunction<(x: number, y: number) => number> = libm.func('pow', '(double, double) -> double');
 */
export type BoundFunction<F = (...args: never) => unknown> = F &
  Omit<Code, 'async'> & {
    /**
     * Makes the call on another thread.
     * @example
     * await pow.async(2, 10); // 1024
     */
    readonly async: F extends (...args: infer Args) => infer Returned ? (...args: Args) => Promise<Returned> : never;
  };

// A `Pointer` or function is typed as present, or every comparator would need a check. A string keeps its `null`.
type Received<C> = C extends { pointer: 'char' }
  ? Out<C>
  : C extends { pointer: unknown } | AnyFunction
    ? Exclude<Out<C>, null>
    : Out<C>;

type ReceivedArguments<Parameters> = { [I in keyof Parameters]: Received<Decayed<Parameters[I]>> };

type Answer<C> = C extends 'void' ? unknown : In<C>;

/** The JavaScript function that C calls through shape `C`. An open tail arrives as one more argument. */
type Handler<C> = C extends { parameters: infer Parameters extends unknown[]; result: infer Returned; open: infer Open }
  ? true extends Open
    ? (...args: [...ReceivedArguments<Parameters>, VaList]) => Answer<Returned>
    : (...args: ReceivedArguments<Parameters>) => Answer<Returned>
  : // As a method, it also takes a function whose parameters are annotated.
    { handler(...args: unknown[]): unknown }['handler'];

/** A function that is variadic, or bound with `errno`, is no `Handler` to JavaScript, but C sees the same code. */
type BoundCode<C> = C extends { parameters: infer Parameters extends unknown[]; result: infer Returned }
  ? Omit<Code, 'async'> & {
      async: (...args: ReceivedArguments<Parameters>) => Promise<In<Returned> | { value: In<Returned> }>;
    }
  : never;

/** What a function pointer takes. */
export type FunctionArgument<C> =
  Handler<C> | { readonly '~code': { to: Demand<C> } } | BoundCode<C> | CompatiblePointer<C> | null;

/**
 * A function pointer that lasts until it is freed. Bare `Callback` takes any of them; the parameter is inferred.
 * @example
 * const handlers: Callback[] = [callback('(int) -> void', console.log)];
 */
export interface Callback<out C = unknown> {
  /** For the compiler only. */
  readonly '~code': C extends infer Shape ? { to: Offer<Shape> } : never;
  readonly type: FunctionType & { readonly '~shape'?: [C] };
  readonly address: bigint;
  /**
   * Releases the function pointer. C must not call it afterwards.
   * @example
   * onTick.free();
   */
  free(): void;
  /**
   * Releases the function pointer at the end of a `using` block.
   * @example
   * using onTick = callback('() -> void', tick);
   */
  [Symbol.dispose](): void;
}

/** The calling conventions: two of x86-64, and three of ARM64. */
type Convention = 'sysv' | 'win64' | 'aapcs64' | 'apple-arm64' | 'win-arm64';

export interface CallbackOptions {
  /** With `false`, another thread that calls a `void` callback goes on without waiting for it. */
  readonly wait?: boolean | undefined;
  /** Keeps the process alive until the callback is freed. */
  readonly keepAlive?: boolean | undefined;
  /** The convention by which C calls it, if that is not the platform's own. */
  readonly abi?: Convention | undefined;
}

export interface MakeCallback {
  /**
   * A function pointer that C may keep, and call from any thread.
   * @example
   * using compare = callback('(*int, *int) -> int', (a, b) => a.value - b.value);
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <T extends TypeLike>(
    type: T,
    fn: NoInfer<Handler<Callee<ShapeOf<T>>>>,
    options?: CallbackOptions,
  ): Callback<Callee<ShapeOf<T>>>;
}

export interface Typed {
  /**
   * One variadic argument with its type stated.
   * @example
   * printf('%f\n', typed(t.double, 2));
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <T extends TypeLike>(type: T, value: NoInfer<In<Decayed<ShapeOf<T>>>>): TypedValue;
}

export interface FuncOptions<Errno extends boolean = boolean, LastError extends boolean = boolean> {
  /** The result becomes `{ value, errno }`. */
  readonly errno?: Errno | undefined;
  /** On Windows, the result becomes `{ value, lastError }`, with what `GetLastError` gave. */
  readonly lastError?: LastError | undefined;
  /** The function never calls back into JavaScript. */
  readonly leaf?: boolean | undefined;
  /** The function waits for threads that call back. */
  readonly joins?: boolean | undefined;
  /** A C++ exception becomes a `NativeException`, on Linux and Windows x64. Otherwise it ends the process. */
  readonly throws?: boolean | undefined;
  /** The calling convention, if it is not the platform's own. */
  readonly abi?: Convention | undefined;
  /** Each call takes its variadic types from a format: the last fixed parameter, or the one with this index from 0. */
  readonly format?: 'printf' | 'scanf' | { readonly style: 'printf' | 'scanf'; readonly parameter: number } | undefined;
}

// As the result of a conditional type, it is shown as `BoundFunction<...>` and not by this name.
export type Bound<T, Defined, Errno, LastError> =
  ShapeOf<T, Defined> extends infer C ? BoundFunction<Signature<Callee<C>, Errno, LastError>> : never;

export interface Func {
  /**
   * Binds the code at an address.
   * @example
   * const cos = func(address, '(double) -> double');
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <T extends TypeLike, Errno extends boolean = false, LastError extends boolean = false>(
    address: Pointer | bigint,
    type: T,
    options?: FuncOptions<Errno, LastError>,
  ): Bound<T, NoNames, Errno, LastError>;
}

/** A native thread that runs calls in order, for libraries with thread-local state. */
export interface NativeThread {
  /**
   * Calls a bound function on this thread.
   * @example
   * await worker.call(pow, 2, 10); // 1024
   */
  call<Args extends unknown[], Returned>(
    f: Code & ((...args: Args) => Returned),
    ...args: NoInfer<Args>
  ): Promise<Returned>;
  /**
   * Ends the thread.
   * @example
   * worker.close();
   */
  close(): void;
  /**
   * Ends the thread at the end of a `using` block.
   * @example
   * using worker = thread();
   */
  [Symbol.dispose](): void;
}

export interface MakeThread {
  /**
   * Starts a dedicated native thread.
   * @example
   * using worker = thread();
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  (): NativeThread;
}
