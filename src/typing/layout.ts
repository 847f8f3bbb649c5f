/**
 * When one pointer or callback can stand for another. Each side reduces its shape to a layout, which drops what C
 * ignores (enumerator names, conversions, the spelling of an integer), and the offer must be assignable to the demand.
 * `Wild` replaces whatever fits everything, such as `void`: `never` in an offer and `unknown` in a demand.
 */
import type { Fuel16 } from './fuel.js';
import type { AnyFunction, Decayed, Texts } from './shape.js';

export type Offer<C> = Layout<C, never>;
export type Demand<C> = Layout<C, unknown>;

/** Other names for the same storage. The signs of bytes are mixed freely, as they are in C. */
interface Storage {
  char: 'uint8';
  '@char': 'uint8';
  sint8: 'uint8';
  char8_t: 'uint8';
  char16_t: 'uint16';
  char32_t: 'uint32';
  wchar_t: 'sint32';
  long: 'sint64';
  longlong: 'sint64';
  ssize_t: 'sint64';
  ptrdiff_t: 'sint64';
  ulong: 'uint64';
  ulonglong: 'uint64';
  size_t: 'uint64';
}

type Layout<C, Wild, Fuel = Fuel16> = C extends string
  ? C extends 'void'
    ? Wild
    : C extends keyof Texts
      ? { pointer: Layout<Texts[C], Wild> }
      : { scalar: C extends 'number' | 'bigint' ? Wild : C extends keyof Storage ? Storage[C] : C }
  : C extends { pointer: infer To }
    ? { pointer: To extends AnyFunction ? Code<To, Wild> : Layout<To, Wild> }
    : C extends { array: infer Element } | { vector: infer Element }
      ? { array: Layout<Element, Wild> }
      : C extends { struct: infer Members } | { union: infer Members }
        ? Aggregate<Members, Wild>
        : C extends { tuple: infer Members }
          ? { tuple: { [I in keyof Members]: Member<Members[I], Wild> } }
          : C extends { complex: infer Part }
            ? Aggregate<{ re: Part; im: Part }, Wild>
            : C extends { enum: infer Base } | { custom: infer Base }
              ? Fuel extends `.${infer Left}`
                ? Layout<Base, Wild, Left>
                : Wild
              : C extends AnyFunction
                ? { pointer: Code<C, Wild> }
                : C extends { opaque: unknown }
                  ? C
                  : Wild;

// `members` requires the offer to have every name of the demand, and `names` the reverse.
type Aggregate<Members, Wild> = { members: { [K in keyof Members]: Member<Members[K], Wild> }; names: keyof Members };

// Pointers in members are not followed, or comparing two structs could walk a whole registry.
type Member<C, Wild> = C extends { pointer: unknown } | AnyFunction ? { pointer: Wild } : Layout<C, Wild>;

type Code<C, Wild> = C extends { parameters: infer Parameters; result: infer Result }
  ? {
      parameters: { [I in keyof Parameters]: Layout<Decayed<Parameters[I]>, Wild> };
      result: Result extends 'void' ? Result : Layout<Result, Wild>;
    }
  : never;
