/** The JavaScript values of the C++ types that cpp-syntax.ts reads. What C has too is left to values.ts. */
import type { CppHandle, CppObject } from './cpp-classes.js';
import type { Parameter, ParseParameter, ParseParameters } from './cpp-syntax.js';
import type { Before } from './cut.js';
import type { VariadicArgument } from './functions.js';
import type { Link } from './link.js';
import type { Entry, IsDoubtful, Predeclared } from './names.js';
import type { Opaque } from './shape.js';
import type { In, Out, PointerTo, View } from './values.js';

/** Where a declaration stands: the prefixes to try on a name, the described classes, and the registry's names. */
export type Context = [scopes: unknown, classes: unknown, defined: unknown];

/**
 * What a leaf stands for: `['c', node]`, `['class', name]`, `['text']`, `['stranger', names]` for one that the
 * compiler has not been told of, with each name that it might have; or `unknown`.
 */
type Meaning<Leaf, Where extends Context> = Leaf extends ['named', infer Name extends string]
  ? Name extends `${'' | '::'}std::${'string' | 'string_view' | 'basic_string<char>' | 'basic_string_view<char>'}`
    ? ['text']
    : Name extends `::${infer Global}`
      ? Sought<Global, [''], Where>
      : Sought<Name, Where[0], Where>
  : ['c', Leaf];

type Sought<Name extends string, Scopes, Where extends Context, Tried = never> = Scopes extends [
  infer Scope extends string,
  ...infer Outer,
]
  ? Within<Scope, Name> extends infer Full extends string
    ? Full extends keyof Where[1]
      ? ['class', Full]
      : Entry<Full | `${'struct' | 'union' | 'enum'}::${Full}`, Where[2]> extends false
        ? Sought<Name, Outer, Where, Tried | Full>
        : ['c', ['typedef', Full]]
    : never
  : (Name extends `std::${infer Plain}` ? Plain : Name) extends infer Plain extends string
    ? IsDoubtful<Plain, Where[2]> extends true
      ? unknown
      : Plain extends keyof Predeclared
        ? ['c', ['typedef', Plain]]
        : Name extends `std::${string}`
          ? ['stranger', Name]
          : ['stranger', Tried]
    : never;

/** Inside a class its own name, even without template arguments, means the class. */
type Within<Scope extends string, Name extends string> = Scope extends `${infer Class}<${infer Arguments}>::`
  ? `::${Before<Class, '<'>}` extends `${string}::${Name}`
    ? Arguments extends `${string}>::${string}`
      ? `${Scope}${Name}`
      : `${Class}<${Arguments}>`
    : `${Scope}${Name}`
  : `${Scope}${Name}`;

/** The node of syntax.ts for a C type with these marks. */
type Built<Node, Marks> = Marks extends `${infer Mark}${infer Rest}`
  ? Built<Mark extends 'c' ? ['const', Node] : Mark extends '*' ? ['star', Node] : ['array', Node], Rest>
  : Node;

type Shape<Node, Marks, Where extends Context> = Link<Built<Node, Marks>, Where[2]>;

/** `[marks, isReference]`. A reference that cannot change the caller's value stands for the value. */
type Referred<Marks> = Marks extends `${infer To}&&`
  ? [To, false]
  : Marks extends `${infer To}c&`
    ? [`${To}c`, false]
    : Marks extends `${infer To}&`
      ? [To, true]
      : [Marks, false];

type Plain = '' | 'c';
type Pointed = `${Plain}*${Plain}`;

export type Argument<Type, Where extends Context> = Type extends ['c', infer Text]
  ? In<Link<['parameter', Text], Where[2]>>
  : Type extends [infer Leaf, infer Written]
    ? Referred<Written> extends [infer Marks, infer IsReference]
      ? Meaning<Leaf, Where> extends infer Found
        ? Found extends ['c', infer Node]
          ? IsReference extends true
            ? Exclude<In<{ pointer: Shape<Node, Marks, Where> }>, null | string>
            : In<Shape<Node, Marks, Where>>
          : Found extends ['text']
            ? TextArgument<Written>
            : Found extends [infer Kind, infer Name extends string]
              ? Marks extends Plain
                ?
                    | Handles<Name>
                    | (Kind extends 'class' ? never : IsReference extends true ? OpaqueArgument<Name> : number | bigint)
                : [Marks, IsReference] extends [Pointed, false]
                  ? Handles<Name> | OpaqueArgument<Name> | null
                  : unknown
              : unknown
        : never
      : never
    : unknown;

type Handles<Name extends string> = Name extends string ? CppHandle<Name> : never;

type OpaqueArgument<Name extends string> = Exclude<In<{ pointer: Opaque<Name> }>, null>;

type TextArgument<Marks> = Marks extends Plain | 'c&' | `${Plain}&&`
  ? string | Uint8Array
  : Marks extends '&'
    ? { value: string }
    : Marks extends Pointed
      ? { value: string } | null
      : unknown;

export type Returned<Type, Where extends Context> = Type extends ['c', unknown]
  ? unknown
  : Type extends [infer Leaf, infer Written]
    ? Referred<Written> extends [infer Marks, infer IsReference]
      ? Meaning<Leaf, Where> extends infer Found
        ? Found extends ['c', infer Node]
          ? IsReference extends true
            ? PointerTo<Shape<Node, Marks, Where>>
            : Out<Shape<Node, Marks, Where>>
          : Marks extends Plain
            ? Direct<Found, Where, IsReference>
            : [Marks, IsReference] extends [Pointed, false]
              ? Direct<Found, Where, true> | null
              : unknown
        : never
      : never
    : unknown;

// A stranger that is not behind an address may be an enumeration.
type Direct<Found, Where extends Context, IsAddress> = Found extends ['text']
  ? string
  : Found extends ['class', infer Name extends string]
    ? CppObject<Name, Where[1], Where[2]>
    : [Found, IsAddress] extends [['stranger', infer Names extends string], true]
      ? CppHandle<Names>
      : unknown;

/** What `lib.variable` gives. */
export type Variable<Type, Where extends Context> = Type extends [infer Leaf, infer Marks]
  ? Marks extends `${string}&`
    ? unknown
    : Meaning<Leaf, Where> extends infer Found
      ? Found extends ['c', infer Node]
        ? PointerTo<Shape<Node, Marks, Where>>
        : Marks extends Plain
          ? Found extends ['text']
            ? { value: string }
            : Direct<Found, Where, false>
          : unknown
      : never
  : unknown;

/** What a data member reads as. */
export type Field<Type, Where extends Context> = Type extends [infer Leaf, infer Marks]
  ? Marks extends `${string}&`
    ? unknown
    : Meaning<Leaf, Where> extends ['c', infer Node]
      ? View<Shape<Node, Marks, Where>>
      : Returned<Type, Where>
  : unknown;

/** The arguments for the text of a parameter list. */
export type Arguments<List, Where extends Context> =
  ParseParameters<List> extends [infer Parameters, infer IsVariadic]
    ? Listed<Parameters, Where> extends infer Fixed extends unknown[]
      ? IsVariadic extends true
        ? [...Fixed, ...VariadicArgument[]]
        : Fixed
      : never
    : unknown[];

type Listed<Parameters, Where extends Context, Found extends unknown[] = []> = Parameters extends [
  infer First extends Parameter,
  ...infer Rest,
]
  ? Argument<ParseParameter<First[0]>, Where> extends infer Value
    ? Listed<Rest, Where, First[1] extends true ? [...Found, Value?] : [...Found, Value]>
    : never
  : Found;
