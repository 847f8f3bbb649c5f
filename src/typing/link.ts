/** From text or a type object to its shape, with names looked up in `Defined` (see definitions.ts). */
import type { ParseBody, ParseDeclaration, ParsePrototype } from './c-declarations.js';
import type { ParseEnum, TagKeyword } from './c-specifiers.js';
import type { Extended, NoNames, Unprefixed } from './definitions.js';
import type { Parse, Resolve } from './names.js';
import type { Trim } from './scan.js';
import type { ByIndex, Keywords, Opaque } from './shape.js';
import type { ParseMembers, ParsePart } from './signature.js';
import type { Enumerators, MostItems, Unnamed } from './syntax.js';

export type ShapeOf<T, Defined = NoNames> = T extends string
  ? Link<Parse<T>, Defined>
  : T extends { readonly '~shape'?: [infer C] }
    ? C
    : unknown;

/** The shape of `Name`, `@Name` or `struct Name`. */
export type Lookup<Name, Defined> = Name extends `${infer Keyword extends TagKeyword} ${infer Tag}`
  ? Link<['tag', Keyword, Trim<Tag>], Defined>
  : string extends Name
    ? unknown
    : Link<['name', Unprefixed<Name>], Defined>;

type Aliased<C> = C extends 'char' ? '@char' : C;

/** How deep anonymous members and aliases of tags can lie in each other. They are linked at once. */
type Merges = '........';

// Each step inward is inside an object type, so it is taken only when something looks there.
export type Link<Node, Defined, Fuel = Merges> = Node extends keyof Keywords
  ? Keywords[Node]
  : Node extends [infer Kind, infer Inner]
    ? Kind extends 'part'
      ? Link<ParsePart<Inner> extends [infer Parsed, unknown] ? Parsed : unknown, Defined>
      : Kind extends 'pointer'
        ? { pointer: Link<Inner, Defined> }
        : Kind extends 'name' | 'typedef'
          ? Follow<Node, Defined, Fuel>
          : Kind extends 'array' | 'vector' | 'complex'
            ? { [K in Kind]: Link<Inner, Defined> }
            : Kind extends 'mutable'
              ? { pointer: Aliased<Link<Inner, Defined>> }
              : Kind extends 'shape'
                ? Inner
                : Kind extends 'star'
                  ? Star<Inner, Defined>
                  : Kind extends 'parameter'
                    ? Parameter<ParseDeclaration<Inner>, Defined>
                    : Link<Inner, Defined, Fuel>
    : Node extends ['function', infer Parameters, infer Result, infer Open]
      ? { parameters: LinkEach<Parameters, Defined>; result: Link<Result, Defined>; open: Open }
      : Node extends ['members', infer Kind, infer Text]
        ? LinkAggregate<ParseMembers<Kind, Text>, Defined, Fuel>
        : Node extends ['enum', infer Base, infer List]
          ? { enum: Link<Base, Defined>; names: Enumerators<List> }
          : LinkC<Node, Defined, Fuel>;

type LinkC<Node, Defined, Fuel> = Node extends ['prototype', infer List, infer Result]
  ? Link<ParsePrototype<List, Result>, Defined>
  : Node extends ['tag', unknown, unknown]
    ? Follow<Node, Defined, Fuel>
    : Node extends ['body', infer Kind, infer Text]
      ? Kind extends 'enum'
        ? Link<ParseEnum<Text>, Defined>
        : LinkAggregate<ParseBody<Kind, Text>, Defined, Fuel>
      : [Node, Fuel] extends [['only', infer Keyword extends TagKeyword, infer Inner], `.${infer Left}`]
        ? OfKind<Link<Inner, Defined, Left>, Kinds[Keyword]>
        : [Node, Fuel] extends [['scope', infer Inner, infer Tags], `.${infer Left}`]
          ? [keyof Tags & keyof Defined] extends [never]
            ? Link<Inner, [keyof Tags] extends [never] ? Defined : Extended<Defined> & Tags, Left>
            : unknown
          : unknown;

type Follow<Node, Defined, Fuel> =
  Resolve<Node, Defined> extends [infer Found, unknown] ? Aliased<Link<Found, Defined, Fuel>> : unknown;

interface Kinds {
  struct: { struct: unknown } | { tuple: unknown };
  union: { union: unknown };
  enum: { enum: unknown };
}

type OfKind<C, Kind> = C extends Kind | Opaque | { custom: Kind } ? C : unknown;

/** A pointer in C. Only one to constant characters reads as a string. */
type Star<To, Defined> =
  Resolve<To, Defined> extends [infer Found, infer Const]
    ? [Const, Found extends ['shape', infer C] ? C : Found] extends [true, infer Character extends keyof Strings]
      ? Strings[Character]
      : Found extends ['code', unknown]
        ? { pointer: { pointer: Link<To, Defined> } }
        : { pointer: Aliased<Link<To, Defined>> }
    : unknown;

interface Strings {
  char: { pointer: 'char' };
  '@char': { pointer: 'char' };
  wchar_t: 'wstring';
  char16_t: 'utf16';
}

/** In C, an array parameter is the pointer that a star would make. */
type Parameter<Node, Defined> =
  Resolve<Node, Defined> extends [infer Found, infer Const]
    ? (Found extends ['shape', { array: infer C }] ? ['array', ['shape', C]] : Found) extends ['array', infer Element]
      ? Star<Const extends true ? ['const', Element] : Element, Defined>
      : Link<Node, Defined>
    : unknown;

type LinkEach<Nodes, Defined> = { [I in keyof Nodes]: Link<Nodes[I], Defined> };

type LinkNamed<Nodes, Defined> = { [K in keyof Nodes]: Link<Nodes[K], Defined> } & {};

type LinkAggregate<Node, Defined, Fuel> = Node extends [
  'aggregate',
  infer Kind,
  infer Named,
  infer Others extends Unnamed[],
]
  ? IsPositional<Named, Others> extends true
    ? Positional<Kind, Others, Defined>
    : Keyed<Kind, Others, Named, Defined, Fuel>
  : unknown;

type IsPositional<Named, Others> = [unknown, Others] extends [Named, [Implicit, ...Implicit[]]] ? true : false;

type Implicit = [unknown, unknown, unknown, explicit: false];

/** With no names, all but zero-width bitfields are values: a struct's in a tuple, a union's by index. */
type Positional<Kind, Others, Defined, Found extends unknown[] = []> = Others extends [
  [infer Node, infer Width, ...unknown[]],
  ...infer Rest,
]
  ? Positional<Kind, Rest, Defined, Width extends '0' ? Found : [...Found, Node]>
  : Kind extends 'struct'
    ? { tuple: LinkEach<Found, Defined> }
    : { union: LinkNamed<ByIndex<Found>, Defined> };

/** Beside names, an unnamed bitfield is padding, and the members of an anonymous member are the parent's. */
type Keyed<Kind, Others, Named, Defined, Fuel, Joined = unknown> = Others extends [
  [infer Node, infer Width, infer Place, infer Explicit],
  ...infer Rest,
]
  ? Width extends string
    ? Keyed<Kind, Rest, Named, Defined, Fuel, Joined>
    : Anonymous<Node, Explicit, Defined, Fuel> extends infer Inner
      ? Inner extends [infer Members]
        ? Keyed<Kind, Rest, Named, Defined, Fuel, Joined & Members>
        : [Inner, Count<Place>] extends [false, infer Index extends number]
          ? Keyed<Kind, Rest, Named & Record<Index, Node>, Defined, Fuel, Joined>
          : unknown
      : never
  : unknown extends Joined
    ? Kind extends 'struct'
      ? { struct: LinkNamed<Named, Defined> }
      : { union: LinkNamed<Named, Defined> }
    : Kind extends 'struct'
      ? { struct: Flat<LinkNamed<Named, Defined> & Joined> }
      : { union: Flat<LinkNamed<Named, Defined> & Joined>; merged: true };

/** `[members]` if an unnamed member joins its parent, `false` if it goes by its index, `unknown` if that is unknown. */
type Anonymous<Node, Explicit, Defined, Fuel> = (Explicit extends true ? true : IsKeyed<Node>) extends false
  ? false
  : (Fuel extends `.${infer Left}` ? Link<Node, Defined, Left> : unknown) extends infer C
    ? C extends { struct: infer Members } | { union: infer Members }
      ? [Members]
      : unknown
    : never;

type IsKeyed<Node> = Node extends ['members', infer Kind, infer Text]
  ? ParseMembers<Kind, Text> extends ['aggregate', unknown, infer Named, infer Others extends Unnamed[]]
    ? IsPositional<Named, Others> extends true
      ? false
      : true
    : unknown
  : false;

type Count<Dots, Found extends unknown[] = []> = Dots extends `.${infer Rest}`
  ? Found['length'] extends MostItems
    ? unknown
    : Count<Rest, [...Found, 0]>
  : Found['length'];

type Flat<T> = { [K in keyof T]: T[K] } & {};
