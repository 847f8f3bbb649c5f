/**
 * The core entry point. The run time works on the untyped model in src/types/; src/typing/ describes the same
 * objects to the compiler, with the type of each value worked out. They meet here.
 */
import * as threads from './call/async.js';
import * as bind from './call/bind.js';
import * as callbacks from './call/callback.js';
import * as general from './call/general.js';
import * as library from './call/library.js';
import * as allocate from './marshal/allocate.js';
import * as variadic from './marshal/typed.js';
import * as pointers from './memory/pointer.js';
import * as builders from './signature/builders.js';
import * as registries from './signature/registry.js';
import type * as typing from './typing/index.js';

export { findLibrary, type SearchOptions } from './call/search/index.js';
export { type FastPath, fastPath } from './kernel/fast.js';
export { asPointer } from './memory/as-pointer.js';
export { type ErrorCode, FerruleError, NativeException } from './support/errors.js';
export type {
  AggregateOptions,
  AllocOptions,
  ArrayView,
  BindOptions,
  Bitfield,
  BoundFunction,
  Callback,
  CallbackOptions,
  CompatiblePointer,
  FuncOptions,
  FunctionArgument,
  HasPointer,
  InValue,
  Library,
  LiveView,
  LoadOptions,
  NativePointer,
  NativeThread,
  Opaque,
  OutValue,
  PointerArgument,
  PointerOf,
  Registry,
  StringArgument,
  Type,
  TypedValue,
  TypeLike,
  VaList,
  VariadicArgument,
  VoidPointerArgument,
} from './typing/index.js';

export const load = library.load as unknown as typing.Load;
export const func = bind.func as unknown as typing.Func;
export const type = registries.parseType as unknown as typing.ParseType;
export const registry = registries.createRegistry as unknown as typing.CreateRegistry;
/** The primitive types, and builders for all the others. */
export const t = builders.t as unknown as typing.Builders;
export const typed = variadic.typed as unknown as typing.Typed;
export const callback = callbacks.callback as unknown as typing.MakeCallback;
export const thread = threads.thread as unknown as typing.MakeThread;
export const alloc = allocate.alloc as unknown as typing.Alloc;
export const pointer = allocate.pointer as unknown as typing.MakePointer;
/** For `instanceof`. Make a pointer with `alloc` or `pointer`. */
export const Pointer = pointers.Pointer as unknown as typing.PointerConstructor;
export type Pointer<Value = unknown, C = unknown> = typing.Pointer<Value, C>;
/**
 * The value that C's `errno` had right after this thread's last synchronous call.
 * @example
 * if (close(-1) < 0) console.log(errno()); // 9
 */
export const errno: () => number = general.errno;
