/**
 * The public interface as the compiler sees it. Nothing in this folder exists at run time.
 *
 * The package exports every name that an inferred type mentions (`PointerArgument`, `LiveView`, ...), because a
 * user's declaration files have to import it. `NativePointer` is one: the package's `Pointer` is also a value, so it
 * is only an alias of the interface.
 */
import type { NoNames } from './definitions.js';
import type { ShapeOf } from './link.js';
import type { Registry } from './registry.js';
import type { Type, TypeLike } from './type.js';
import type { In, Out, PointerTo } from './values.js';

export type { AggregateOptions, Bitfield, Builders } from './builders.js';
export type {
  BoundFunction,
  Callback,
  CallbackOptions,
  Func,
  FuncOptions,
  FunctionArgument,
  MakeCallback,
  MakeThread,
  NativeThread,
  Typed,
  TypedValue,
  VaList,
  VariadicArgument,
} from './functions.js';
export type { BindOptions, Library, Load, LoadOptions } from './library.js';
export type {
  Alloc,
  AllocOptions,
  ArrayView,
  HasPointer,
  LiveView,
  MakePointer,
  Pointer,
  Pointer as NativePointer,
  PointerConstructor,
} from './pointer.js';
export type { CreateRegistry, ParseType, Registry } from './registry.js';
export type { Opaque } from './shape.js';
export type { Type, TypeLike } from './type.js';
export type { CompatiblePointer, PointerArgument, StringArgument, VoidPointerArgument } from './values.js';

type NamesIn<Types> = Types extends { readonly '~defined'?: [infer Defined] } ? Defined : unknown;

/**
 * The values that a type, or its text, takes from JavaScript.
 * @example
 * const origin: InValue<'@Point', typeof types> = { x: 0 };
 */
export type InValue<T extends TypeLike, Types extends Registry = Registry<NoNames>> = In<ShapeOf<T, NamesIn<Types>>>;

/**
 * The value that a type, or its text, gives to JavaScript.
 * @example
 * type Point = OutValue<typeof Point>; // { x: number; y: number }
 */
export type OutValue<T extends TypeLike, Types extends Registry = Registry<NoNames>> = Out<ShapeOf<T, NamesIn<Types>>>;

/**
 * The exact `Pointer` to a type, as `alloc` gives it.
 * @example
 * const samples = (block: PointerOf<'[64:float]'>): Float32Array => block.view();
 */
export type PointerOf<T extends TypeLike, Types extends Registry = Registry<NoNames>> = PointerTo<
  ShapeOf<T, NamesIn<Types>>
>;

// For generated modules, whose names are a table of definitions (see definitions.ts) and not a registry.

/** The values that text takes from JavaScript. */
export type ValueIn<Text extends string, Defined> = In<ShapeOf<Text, Defined>>;

/** The value that text gives to JavaScript. */
export type ValueOut<Text extends string, Defined> = Out<ShapeOf<Text, Defined>>;

/** The type object of text. */
export type TypeOf<Text extends string, Defined> = Type<ShapeOf<Text, Defined>>;

/** The `Pointer` to what text describes, as `lib.variable` gives it. */
export type PointerToText<Text extends string, Defined> = PointerTo<ShapeOf<Text, Defined>>;
