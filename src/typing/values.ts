/** The JavaScript values of each shape: what goes in, what comes out, and what a live view shows. */
import type { AnyBuffer, Bytes, Fitting } from './buffers.js';
import type { Fuel16 } from './fuel.js';
import type {
  BoundFunction,
  Callback,
  Code,
  FunctionArgument,
  Signature,
  VaList,
  VariadicArgument,
} from './functions.js';
import type { Demand } from './layout.js';
import type { ArrayView, HasPointer, LiveView, Pointer } from './pointer.js';
import type { AnyFunction, BigInteger, Character, Float, NumberInteger, Opaque } from './shape.js';

// Tuples are the one thing that the compiler maps eagerly, so only they use up fuel.

export type Out<C, Fuel = Fuel16> = C extends string
  ? PrimitiveOut<C>
  : C extends { pointer: infer To }
    ? PointerOut<To>
    : C extends { struct: infer Members } | { union: infer Members }
      ? { [K in keyof Members]: Out<Members[K]> }
      : C extends { array: infer Element } | { vector: infer Element }
        ? Out<Element>[]
        : C extends { tuple: infer Members }
          ? Fuel extends `.${infer Left}`
            ? { [I in keyof Members]: Out<Members[I], Left> }
            : unknown
          : C extends { enum: unknown }
            ? number
            : C extends { complex: unknown }
              ? { re: number; im: number }
              : C extends AnyFunction
                ? PointerOut<C>
                : C extends { out: infer Converted }
                  ? Converted
                  : C extends Opaque
                    ? C
                    : unknown;

type PrimitiveOut<C> = C extends NumberInteger | Float | 'number'
  ? number
  : C extends BigInteger | 'bigint'
    ? bigint
    : C extends 'bool'
      ? boolean
      : C extends 'void'
        ? // biome-ignore lint/suspicious/noConfusingVoidType: it becomes the result of a function
          void
        : C extends 'strings'
          ? string[] | null
          : C extends 'va_list'
            ? VaList
            : string | null;

// What is not known might be `char` or a function, and then its pointer does not read as a `Pointer`.
type PointerOut<To> = unknown extends To
  ? unknown
  : To extends 'char'
    ? string | null
    : To extends AnyFunction
      ? BoundFunction<Signature<To>> | null
      : PointerTo<To> | null;

/** The `Pointer` to a shape. It leaves the shape out where the value says it all. */
export type PointerTo<C> = C extends 'void' | Opaque ? Pointer<Out<C>> : Pointer<Out<C>, C>;

export type In<C, Fuel = Fuel16> = C extends string
  ? PrimitiveIn<C>
  : C extends { pointer: infer To }
    ? PointerIn<To, Fuel>
    : C extends { struct: infer Members } | { union: infer Members; merged: true }
      ? { [K in keyof Members]?: In<Members[K]> }
      : C extends { union: infer Members }
        ? OneOf<Members> | { [K in keyof Members]: In<Members[K]> }
        : C extends { array: infer Element }
          ? Elements<Element> | (Element extends Character ? string : never)
          : C extends { vector: infer Element }
            ? Elements<Element>
            : C extends { tuple: infer Members }
              ? Fuel extends `.${infer Left}`
                ? { readonly [I in keyof Members]: In<Members[I], Left> } | TupleView<Members>
                : unknown
              : C extends { enum: unknown; names: infer Names }
                ? Names | number | bigint
                : C extends { complex: unknown }
                  ? { re: number; im: number }
                  : C extends AnyFunction
                    ? FunctionArgument<C>
                    : C extends { in: infer Converted }
                      ? Converted
                      : C extends Opaque
                        ? never
                        : unknown;

type PrimitiveIn<C> = C extends NumberInteger | BigInteger | 'bigint'
  ? number | bigint
  : C extends 'wstring'
    ? StringArgument<'wchar_t'>
    : C extends 'utf16'
      ? StringArgument<'char16_t'>
      : C extends 'strings'
        ? readonly string[] | DataPointer<{ pointer: 'char' }> | null
        : C extends 'va_list'
          ? VaList | readonly VariadicArgument[]
          : PrimitiveOut<C>;

type OneOf<Members, Chosen = keyof Members> = Chosen extends keyof Members
  ? { [K in Chosen]: In<Members[K]> } & { [K in Exclude<keyof Members, Chosen>]?: never }
  : never;

type Elements<C> = readonly In<C>[] | Fitting<C> | ArrayView<View<C>>;

type PointerIn<To, Fuel> = unknown extends To
  ? unknown
  : To extends 'void'
    ? VoidPointerArgument
    : To extends Character
      ? StringArgument<To>
      : To extends AnyFunction
        ? FunctionArgument<To>
        : To extends Opaque
          ? CompatiblePointer<To> | HasPointer<CompatiblePointer<To>> | null
          : To extends { tuple: unknown }
            ? PointerArgument<To> | In<To, Fuel>
            : To extends { struct: unknown } | { union: unknown } | { complex: unknown }
              ? PointerArgument<To> | In<To>
              : PointerArgument<To>;

/** A `Pointer` to `C`, to an array of `C`, or to `void`. */
export type CompatiblePointer<C> = { readonly '~pointee': { to: Demand<C | { array: C | { array: C } }> } };

type DataPointer<C> = CompatiblePointer<C> | HasPointer<CompatiblePointer<C>>;

/** What `*T` takes. For a struct, union or complex `T`, one object will do as well. */
export type PointerArgument<C> = DataPointer<C> | Bytes | Elements<C> | StartOfArray<C> | null;

type StartOfArray<C> = C extends { array: infer Element } ? ArrayView<View<Element>> | DataPointer<Element> : never;

/** What a pointer to characters takes. */
export type StringArgument<C> = string | PointerArgument<C>;

/** What `*void` takes. */
export type VoidPointerArgument = Pointer | HasPointer | AnyBuffer | LiveView | Callback | Code | null;

/** Like `Out`, but aggregates stay in native memory. */
export type View<C> = C extends { struct: infer Members } | { union: infer Members }
  ? { [K in keyof Members]: MemberView<Members[K]> } & LiveView
  : C extends { array: infer Element }
    ? ArrayView<MemberView<Element>>
    : C extends { tuple: infer Members }
      ? TupleView<Members>
      : Out<C>;

type TupleView<Members> = {
  [I in keyof Members as I extends `${number}` ? I : never]: MemberView<Members[I]>;
} & LiveView;

// A mapped member has one type for reading and writing. This one is true to read, and takes every pointer.
type MemberView<C> = C extends { pointer: 'void' } ? Pointer | null : View<C>;
