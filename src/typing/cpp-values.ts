/** The JavaScript values of the C++ types that cpp-syntax.ts reads. What C has too is left to values.ts. */
import type { TagKeyword } from './c-specifiers.js';
import type { Aggregate, CppHandle, CppObject } from './cpp-classes.js';
import type { Parameter, ParseParameter, ParseParameters, Split } from './cpp-syntax.js';
import type { Has } from './cut.js';
import type { VariadicArgument } from './functions.js';
import type { Link } from './link.js';
import type { Entry, IsDoubtful, Predeclared, Resolve } from './names.js';
import type { AnyFunction, Opaque } from './shape.js';
import type { In, Out, PointerTo, View } from './values.js';

/** Where a declaration stands: the prefixes to try on a name, the described classes, and the registry's names. */
export type Context = [scopes: unknown, classes: unknown, defined: unknown];

/**
 * What a leaf stands for: `['c', node]`, `['class', name]`, `['text']`, `['stranger', names]` for one that the
 * compiler has not been told of, with each name that it might have; or `unknown`.
 */
type Meaning<Leaf, Where extends Context> = Leaf extends ['named', infer Name extends string, infer IsEnum]
  ? Name extends `${'' | '::'}std::${'string' | 'string_view' | 'basic_string<char>' | 'basic_string_view<char>'}`
    ? ['text']
    : Name extends 'bool' | 'wchar_t' | `char${8 | 16 | 32}_t`
      ? ['c', Name]
      : (
            Name extends `::${infer Global}`
              ? Sought<Global, [''], Where>
              : Sought<Name, Where[0], Where>
          ) extends infer Found
        ? [Found, IsEnum] extends [['stranger', unknown], true]
          ? ['c', 'int']
          : Found
        : never
  : ['c', Leaf];

// One scope may be a union: that of all the bases.
type Sought<Name extends string, Scopes, Where extends Context, Tried = never> = Scopes extends [
  infer Scope extends string,
  ...infer Outer,
]
  ? Declared<Within<Scope, Name>, Where> extends infer Found
    ? [Found] extends [never]
      ? Sought<Name, Outer, Where, Tried | Within<Scope, Name>>
      : Found
    : never
  : Undeclared<Name, Name extends `std::${infer Plain}` ? Plain : Name, Where[2], Tried>;

type Declared<Name, Where extends Context> = Name extends keyof Where[1]
  ? ['class', Name]
  : Name extends string
    ? Entry<Name | `${TagKeyword}::${Name}`, Where[2]> extends false
      ? never
      : // The run time keeps no `const` of a typedef's.
        ['c', Resolve<['typedef', Name], Where[2]>[0]]
    : never;

type Standard = `${'size' | 'ssize' | 'ptrdiff' | `${'' | 'u'}int${8 | 16 | 32 | 64 | 'ptr' | 'max'}`}_t` | 'va_list';

// Of the system's other typedefs, only the library's symbols tell the meaning.
type Undeclared<Name, Plain extends string, Defined, Tried> =
  IsDoubtful<Plain, Defined> extends true
    ? unknown
    : Plain extends Standard
      ? ['c', Predeclared[Plain]]
      : Name extends 'std::byte'
        ? ['c', 'uint8']
        : Plain extends
              | keyof Predeclared
              | `${'nullptr' | `${'' | 'u'}int_${string}`}_t`
              | Has<'basic_string' | '::string'>
          ? unknown
          : ['stranger', Name extends `std::${string}` ? Name : Tried];

/** Inside a class its own name, even without template arguments, means the class. */
type Within<Scope, Name extends string> = Scope extends `${infer Class}::`
  ? Split<Class> extends [unknown, Name | `${Name}<${string}`]
    ? Class
    : `${Scope}${Name}`
  : Name;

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
    ? [Meaning<Leaf, Where>, Referred<Written>] extends [infer Found, [infer Marks, infer IsReference]]
      ? Found extends ['c', infer Node]
        ? IsAddress<Shape<Node, Marks, Where>, Written, IsReference> extends true
          ? Exclude<In<{ pointer: Shape<Node, Marks, Where> }>, null | string>
          : In<Shape<Node, Marks, Where>>
        : Found extends ['text']
          ? TextArgument<Written>
          : Found extends [infer Kind, infer Name extends string]
            ? Marks extends Plain
              ?
                  | ObjectArgument<Kind, Name, Where>
                  | ([Kind, IsReference] extends ['stranger', false] ? Enumerated : never)
              : [Marks, IsReference] extends [Pointed, false]
                ? ObjectArgument<Kind, Name, Where> | null
                : unknown
            : unknown
      : never
    : unknown;

/** Even a constant reference is an address if what it refers to has no value. */
type IsAddress<C, Written, IsReference> = [C, Written] extends [Opaque, `${string}&`] ? true : IsReference;

/** A name that the compiler has not been told of may be an enumeration's. */
type Enumerated = number | bigint;

type ObjectArgument<Kind, Name extends string, Where extends Context> =
  | Handles<Name>
  | Exclude<In<{ pointer: Opaque<Name> }>, null>
  | (Kind extends 'class' ? Aggregate<Name, Where[1], Where[2]> : never);

type Handles<Name extends string> = Name extends string ? CppHandle<Name> : never;

type TextArgument<Marks> = Marks extends Plain | 'c&' | `${Plain}&&`
  ? string | Uint8Array
  : Marks extends '&'
    ? { value: string }
    : Marks extends `c*${Plain}`
      ? string | Uint8Array | null
      : Marks extends Pointed
        ? { value: string } | null
        : unknown;

export type Returned<Type, Where extends Context> = Type extends ['c', unknown]
  ? unknown
  : Type extends [infer Leaf, infer Written]
    ? Referred<Written> extends [infer Marks, infer IsReference]
      ? Meaning<Leaf, Where> extends infer Found
        ? Found extends ['c', infer Node]
          ? IsAddress<Shape<Node, Marks, Where>, Written, IsReference> extends true
            ? Referent<Shape<Node, Marks, Where>>
            : Out<Shape<Node, Marks, Where>>
          : Marks extends Plain
            ? Direct<Found, Where, IsReference>
            : [Marks, IsReference] extends [Pointed, false]
              ? Direct<Found, Where, true> | null
              : unknown
        : never
      : never
    : unknown;

/** A reference to a function reads as the function, as a pointer to it does, and the two have one shape. */
type Referent<C> = unknown extends C ? unknown : C extends AnyFunction ? unknown : PointerTo<C>;

// A stranger that is not behind an address may be an enumeration.
type Direct<Found, Where extends Context, IsIndirect> = Found extends ['text']
  ? string
  : Found extends ['class', infer Name extends string]
    ? CppObject<Name, Where[1], Where[2]>
    : [Found, IsIndirect] extends [['stranger', infer Names extends string], true]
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
          : [Found, Marks] extends [['class' | 'text', ...unknown[]], Pointed]
            ? { value: Returned<Type, Where> }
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
