/** Follows names through a table of definitions.ts, by the rules of the notation that uses them. */
import type { ParseC } from './c-definitions.js';
import type { TagKeyword } from './c-specifiers.js';
import type { Has } from './cut.js';
import type { Fuel64 } from './fuel.js';
import type { IsLiteral, Uncommented } from './scan.js';
import type { Opaque } from './shape.js';
import type { ParseSignature } from './signature.js';

/** Every notation enters here. Text that is a valid signature keeps that meaning. */
export type Parse<Text extends string> =
  IsLiteral<Text> extends true
    ? ParseSignature<Uncommented<Text>> extends infer Node
      ? unknown extends Node
        ? ParseC<Text>
        : Node
      : never
    : unknown;

type Exact = `${'' | 'u'}int${8 | 16 | 32 | 64}`;

/** The names that C text can use without declaring them. A registry's come first. */
export type Predeclared = { [K in Exact as `${K}_t`]: K } & {
  [K in 'bool' | 'size_t' | 'ssize_t' | 'ptrdiff_t' | 'wchar_t' | `char${8 | 16 | 32}_t` | 'va_list']: K;
} & {
  intptr_t: 'int64';
  uintptr_t: 'uint64';
  intmax_t: 'int64';
  uintmax_t: 'uint64';
  __int128_t: 'int128';
  __uint128_t: 'uint128';
  off_t: 'long';
  time_t: 'long';
  pid_t: 'int';
  mode_t: 'uint';
  uid_t: 'uint';
  gid_t: 'uint';
  clock_t: 'long';
  clockid_t: 'int';
  socklen_t: 'uint';
  useconds_t: 'uint';
  wint_t: 'uint';
  locale_t: ['star', ['shape', Opaque<'__locale_struct'>]];
  DIR: ['shape', Opaque<'DIR'>];
  __builtin_va_list: 'va_list';
  FILE: ['shape', Opaque<'FILE'>];
};

/** A C typedef with one of these names, of one of these types, is still the standard type. */
interface Standard {
  size_t: 'ulong' | 'ulonglong' | 'uint64';
  ssize_t: 'long' | 'longlong' | 'int64';
  ptrdiff_t: 'long' | 'longlong' | 'int64';
  wchar_t: 'int' | 'uint' | 'int32' | 'uint32';
  char16_t: 'ushort' | 'uint16';
}

/** `[node, isConst]` at the end of a chain of names and qualifiers. */
export type Resolve<Node, Defined, Const = false, Outermost = never, Fuel = Fuel64> = Node extends [
  'const',
  infer Inner,
]
  ? Resolve<Inner, Defined, true, Outermost, Fuel>
  : Node extends ['name' | 'typedef' | 'tag', ...unknown[]]
    ? Fuel extends `.${infer Left}`
      ? Resolve<Step<Node, Defined>, Defined, Const, Outermost, Left>
      : [unknown, false]
    : Node extends ['standard', infer Name, infer Inner]
      ? Resolve<Inner, Defined, Const, [Outermost] extends [never] ? Name : Outermost, Fuel>
      : [
          [Outermost] extends [never] ? Node : Node extends Standard[Outermost & keyof Standard] ? Outermost : Node,
          Const,
        ];

type Step<Node, Defined> = Node extends [infer Kind, infer Name extends string]
  ? Entry<Name, Defined> extends [infer Definition extends string | object | null]
    ? NodeOf<Name, Definition>
    : Unlisted<Kind, Name, Defined, Entry<Name | `${TagKeyword}::${Name}`, Defined>>
  : Node extends ['tag', infer Keyword extends string, infer Name extends string]
    ? Tag<Keyword, Name, Defined, Entry<`${Keyword}::${Name}`, Defined>>
    : unknown;

// `keyof` takes as long as the table is, so it is kept for the names that every object seems to have.
export type Entry<Name extends string, Defined> = Name extends keyof typeof Object.prototype
  ? Name extends keyof Defined
    ? [Defined[Name]]
    : false
  : Defined extends Record<Name, infer Definition>
    ? [Definition]
    : false;

// Of a name that is given to C text with `define`, only the type is kept: no `const`, and no star before a function.
type NodeOf<Name extends string, Definition> = Definition extends string
  ? Parse<Definition> extends infer Node
    ? Node extends ['const' | 'code', infer Inner]
      ? Inner
      : Node
    : never
  : Definition extends { c: infer Node }
    ? Name extends keyof Standard
      ? ['standard', Name, Node]
      : Node
    : Definition extends [infer C]
      ? ['shape', C]
      : ['shape', Opaque<Name>];

/** A name with no definition of its own may be a tag, or only declared, or one that C knows. */
type Unlisted<Kind, Name extends string, Defined, Entries> = [Extract<Entries, [{ c: unknown }]>] extends [never]
  ? [Entries] extends [false]
    ? [Kind, IsDoubtful<Name, Defined>] extends ['typedef', false]
      ? Name extends keyof Predeclared
        ? Predeclared[Name]
        : unknown
      : unknown
    : Incomplete<Name, Defined>
  : Entries extends [{ c: infer Node }]
    ? Node
    : never;

/** `struct X` is the tag of that name, or else the registry's `@X`. */
type Tag<Keyword extends string, Name extends string, Defined, Own> = Own extends [
  infer Definition extends string | object | null,
]
  ? NodeOf<`${Keyword}::${Name}`, Definition>
  : Entry<Name, Defined> extends [infer Definition extends string | object | null]
    ? Definition extends { c: infer Node }
      ? // A struct with no tag borrows the name of its typedef, unless some text has a tag of that name too.
        [Own, Node] extends [false, ['body', Keyword, unknown]]
        ? Node
        : unknown
      : ['only', Keyword, ['name', Name]]
    : Incomplete<Name, Defined>;

type Incomplete<Name extends string, Defined> =
  IsDoubtful<Name, Defined> extends false ? ['shape', Opaque<Name>] : unknown;

/** Whether text that the compiler has not read may define the name. */
export type IsDoubtful<Name extends string, Defined> = unknown extends Defined
  ? true
  : Defined extends { '~unread': infer Texts }
    ? string extends keyof Texts
      ? true
      : [Extract<keyof Texts, Has<Name>>] extends [never]
        ? false
        : true
    : false;
