/** From text or a type object to its shape, with names looked up in `Defined` (see definitions.ts). */
import type { Fuel64 } from './fuel.js';
import type { IsLiteral, Uncommented } from './scan.js';
import type { ByIndex, Keywords, Opaque } from './shape.js';
import type { ParseMembers, ParsePart, ParseSignature } from './signature.js';
import type { Enumerators, MostItems, Unnamed } from './syntax.js';

/** Every notation enters here. */
type Parse<Text extends string> = IsLiteral<Text> extends true ? ParseSignature<Uncommented<Text>> : unknown;

export type ShapeOf<T, Defined = unknown> = T extends string
  ? Link<Parse<T>, Defined>
  : T extends { readonly '~shape'?: [infer C] }
    ? C
    : unknown;

export type Lookup<Name, Defined> = Link<['name', Name], Defined>;

/** The node at the end of a chain of names. */
type Resolve<Node, Defined, Fuel = Fuel64> = Node extends ['name', infer Name extends string]
  ? [Entry<Name, Defined>, Fuel] extends [[infer Definition], `.${infer Left}`]
    ? Definition extends string
      ? Resolve<Parse<Definition>, Defined, Left>
      : Definition extends [infer C]
        ? ['shape', C]
        : ['shape', Opaque<Name>]
    : unknown
  : Node;

// `keyof` takes as long as the table is, so it is kept for the names that every object seems to have.
type Entry<Name extends string, Defined> = Name extends keyof typeof Object.prototype
  ? Name extends keyof Defined
    ? [Defined[Name]]
    : false
  : Defined extends Record<Name, infer Definition>
    ? [Definition]
    : false;

type Aliased<C> = C extends 'char' ? '@char' : C;

/** How deep anonymous members can lie in each other. They are the one thing that is linked at once. */
type Merges = '........';

// Each step inward is inside an object type, so it is taken only when something looks there.
type Link<Node, Defined, Fuel = Merges> = Node extends keyof Keywords
  ? Keywords[Node]
  : Node extends [infer Kind, infer Inner]
    ? Kind extends 'name'
      ? Aliased<Link<Resolve<Node, Defined>, Defined, Fuel>>
      : Kind extends 'pointer'
        ? { pointer: Link<Inner, Defined> }
        : Kind extends 'mutable'
          ? { pointer: Aliased<Link<Inner, Defined>> }
          : Kind extends 'part'
            ? Link<ParsePart<Inner> extends [infer Parsed, unknown] ? Parsed : unknown, Defined>
            : Kind extends 'array' | 'vector' | 'complex'
              ? { [K in Kind]: Link<Inner, Defined> }
              : Inner
    : Node extends ['function', infer Parameters, infer Result, infer Open]
      ? { parameters: LinkEach<Parameters, Defined>; result: Link<Result, Defined>; open: Open }
      : Node extends ['members', infer Kind, infer Text]
        ? LinkAggregate<ParseMembers<Kind, Text>, Defined, Fuel>
        : Node extends ['enum', infer Base, infer List]
          ? { enum: Link<Base, Defined>; names: Enumerators<List> }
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
