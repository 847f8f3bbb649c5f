import type { ShapeOf } from './link.js';
import type { ByIndex, Keywords, Opaque, Pointee } from './shape.js';
import type { Type, TypeLike } from './type.js';
import type { In, Out, PointerTo } from './values.js';

/** A bitfield, from `t.bits`. It can only be a member. */
export interface Bitfield<C = unknown, Width extends number = number> {
  /** For the compiler only. */
  readonly '~bits': [C, Width];
}

export interface AggregateOptions {
  /** The greatest alignment of any member, as by `#pragma pack`; or `true`, for `__attribute__((packed))`. */
  readonly pack?: number | boolean | undefined;
  /** The least alignment of the whole, as by `__attribute__((aligned))`. */
  readonly align?: number | undefined;
}

type Member = TypeLike | Bitfield;
type Members = { readonly [name: string]: Member } | readonly Member[];

type MemberShape<M> = M extends Bitfield<infer C> ? C : ShapeOf<M>;
type Padding = Bitfield<unknown, 0>;

type Keyed<M> = { -readonly [K in keyof M as M[K] extends Padding ? never : K]: MemberShape<M[K]> } & {};

type Positional<M extends readonly unknown[]> = [Extract<M[number], Padding>] extends [never]
  ? { -readonly [I in keyof M]: MemberShape<M[I]> }
  : Unpadded<M>;

type Unpadded<M, Found extends unknown[] = []> = M extends readonly [infer First, ...infer Rest]
  ? Unpadded<Rest, First extends Padding ? Found : [...Found, MemberShape<First>]>
  : M extends readonly []
    ? Found
    : unknown[];

type Struct<M> = M extends readonly unknown[] ? { tuple: Positional<M> } : { struct: Keyed<M> };

type Union<M> = M extends readonly unknown[]
  ? number extends M['length']
    ? { union: Record<number, unknown> }
    : { union: ByIndex<Positional<M>> }
  : { union: Keyed<M> };

type Shapes<Types> = { -readonly [I in keyof Types]: ShapeOf<Types[I]> };

type Fn<Parameters extends readonly unknown[], Result, Variadic> = Variadic extends readonly [] | true
  ? { parameters: Shapes<Parameters>; result: ShapeOf<Result>; open: true }
  : Variadic extends readonly unknown[]
    ? { parameters: Shapes<[...Parameters, ...Variadic]>; result: ShapeOf<Result>; open: false }
    : { parameters: Shapes<Parameters>; result: ShapeOf<Result>; open: false };

/** A pointer to `char` reads as a string only if that is plain `char`. */
type NotText<C> = C extends 'char' ? '@char' : C;

type Primitives = { readonly [Keyword in keyof Keywords]: Type<Keywords[Keyword]> };

/** `t`: every primitive by its keyword, and the builders of all other types. Signature text will do for any type. */
export interface Builders extends Primitives {
  /**
   * A struct. With an array of members, they have no names and its value is a tuple.
   * @example
   * const Point = t.struct({ x: t.float, y: t.float });
   */
  struct<const M extends Members>(members: M, options?: AggregateOptions): Type<Struct<M>>;
  /**
   * A union. With an array of members, they are keyed by index.
   * @example
   * const Bits = t.union({ real: t.float, raw: t.uint32 });
   */
  union<const M extends Members>(members: M, options?: AggregateOptions): Type<Union<M>>;
  /**
   * A bitfield member.
   * @example
   * t.struct({ ready: t.bits(t.uint, 1), level: t.bits(t.uint, 3) });
   */
  bits<T extends TypeLike, Width extends number>(base: T, width: Width): Bitfield<ShapeOf<T>, Width>;
  /**
   * A member, or a bitfield, with an alignment of at least `align`. If it is `packed`, its type's does not count.
   * @example
   * t.struct({ tag: t.char, data: t.member(t.array(t.float, 4), { align: 16 }) });
   */
  member<M extends Member>(
    of: M,
    options: { readonly align?: number | undefined; readonly packed?: boolean | undefined },
  ): M extends Bitfield ? M : { readonly '~bits': [ShapeOf<M>, number] };
  /**
   * The type with another alignment, greater or less, and the same size: `__attribute__((aligned))` on a typedef.
   * @example
   * const Loose64 = t.aligned(t.uint64, 4);
   */
  aligned<T extends TypeLike>(of: T, align: number): Type<NotText<ShapeOf<T>>>;
  /**
   * An array; with no length, a flexible one.
   * @example
   * t.array(t.char, 16);
   */
  array<T extends TypeLike>(of: T, length?: number): Type<{ array: ShapeOf<T> }>;
  /**
   * A pointer. With `const`, an array or object that is passed for it is not copied back. With `mut`, one to
   * `char` reads as a `Pointer`, not as a string.
   * @example
   * t.pointer(t.double, { const: true });
   */
  pointer<T extends TypeLike, Mutable extends boolean = false>(
    to: T,
    options?: { readonly const?: boolean | undefined; readonly mut?: Mutable | undefined },
  ): Type<{ pointer: Mutable extends true ? NotText<ShapeOf<T>> : ShapeOf<T> }>;
  /**
   * An incomplete type. Pointers to differently named ones do not mix.
   * @example
   * const Database = t.pointer(t.opaque('sqlite3'));
   */
  opaque<Name extends string>(name: Name): Type<Opaque<Name>>;
  /**
   * An enum, stored as `base`, or as `int` if that holds its values. It takes a member's name or a number, and reads as a number.
   * @example
   * const Whence = t.enum({ SET: 0, CUR: 1, END: 2 });
   */
  enum<Values extends { readonly [Name in keyof Values]: number }, T extends TypeLike = never>(
    values: Values,
    base?: T,
  ): Type<{ enum: [T] extends [never] ? 'number' : ShapeOf<T>; names: keyof Values & string }>;
  /**
   * A complex number, whose value is `{ re, im }`.
   * @example
   * t.complex(t.double);
   */
  complex<T extends TypeLike>(of: T): Type<{ complex: ShapeOf<T> }>;
  /**
   * A SIMD vector.
   * @example
   * t.vector(t.float, 4);
   */
  vector<T extends TypeLike>(of: T, length: number): Type<{ vector: ShapeOf<T> }>;
  /**
   * A function. `variadic` is `true` if each call chooses its further arguments, or else lists their types.
   * @example
   * t.fn([t.string], t.int, { variadic: true });
   */
  fn<
    const Parameters extends readonly TypeLike[],
    Result extends TypeLike,
    const Variadic extends boolean | readonly TypeLike[] = false,
  >(
    parameters: Parameters,
    result: Result,
    options?: { readonly variadic?: Variadic | undefined },
  ): Type<Fn<Parameters, Result, Variadic>>;
  /**
   * `base` to C, and whatever the two functions make of it to JavaScript. A missing one converts nothing.
   * @example
   * const Time = t.custom(t.long, {
   *   toNative: (date: Date) => Math.floor(date.getTime() / 1000),
   *   fromNative: (seconds) => new Date(Number(seconds) * 1000),
   * });
   */
  custom<T extends TypeLike, Taken = In<ShapeOf<T>>, Given = Out<ShapeOf<T>>>(
    base: T,
    conversions: {
      readonly toNative?: (value: Taken) => NoInfer<In<ShapeOf<T>>>;
      readonly fromNative?: (value: NoInfer<Out<ShapeOf<T>>>) => Given;
    },
  ): Type<{ custom: ShapeOf<T>; in: Taken; out: Given }>;
  /**
   * A string or pointer that the caller must release. `release` gets it as a `Pointer`, even if it is a string.
   * @example
   * libc.func('strdup', t.fn([t.string], t.owned(t.string, free)));
   */
  owned<T extends TypeLike>(
    base: T,
    release: (pointer: NoInfer<PointerTo<Pointee<ShapeOf<T>>>>) => unknown,
  ): Type<ShapeOf<T>>;
}
