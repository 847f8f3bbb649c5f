/** From text or a type object to its shape, with names looked up in `Defined` (see definitions.ts). */
import type { Fuel64 } from './fuel.js';
import type { IsLiteral, Uncommented } from './scan.js';
import type { Keywords, Opaque } from './shape.js';
import type { ParseSignature } from './signature.js';

/** Every notation enters here. Another one, such as C prototypes, needs only a parser to the tree of syntax.ts. */
type Parse<Text extends string> = IsLiteral<Text> extends true ? ParseSignature<Uncommented<Text>> : unknown;

export type ShapeOf<T, Defined = unknown> = T extends string
  ? Link<Parse<T>, Defined>
  : T extends { readonly '~shape'?: [infer C] }
    ? C
    : unknown;

export type Lookup<Name, Defined, Fuel = Fuel64> = Name extends keyof Defined & string
  ? Defined[Name] extends infer Definition
    ? Definition extends string
      ? Parse<Definition> extends infer Node
        ? Node extends ['name', infer Alias]
          ? Fuel extends `.${infer Left}`
            ? Lookup<Alias, Defined, Left>
            : unknown
          : Aliased<Link<Node, Defined>>
        : never
      : Definition extends [infer C]
        ? Aliased<C>
        : Opaque<Name>
    : never
  : unknown;

type Aliased<C> = C extends 'char' ? '@char' : C;

// Each step inward is inside an object type, so it is taken only when something looks there.
type Link<Node, Defined> = Node extends keyof Keywords
  ? Keywords[Node]
  : Node extends ['name', infer Name]
    ? Lookup<Name, Defined>
    : Node extends ['pointer', infer To]
      ? { pointer: Link<To, Defined> }
      : Node extends ['function', infer Parameters, infer Result, infer Open]
        ? { parameters: LinkEach<Parameters, Defined>; result: Link<Result, Defined>; open: Open }
        : Node extends ['struct', infer Members]
          ? { struct: LinkMembers<Members, Defined> }
          : Node extends ['tuple', infer Members]
            ? { tuple: LinkEach<Members, Defined> }
            : Node extends ['union', infer Members, infer Style]
              ? Style extends 'merged'
                ? { union: LinkMembers<Members, Defined>; merged: true }
                : { union: LinkMembers<Members, Defined> }
              : Node extends ['enum', infer Base, infer Names]
                ? { enum: Link<Base, Defined>; names: Names }
                : Node extends [infer Kind extends 'array' | 'vector' | 'complex', infer Element]
                  ? { [K in Kind]: Link<Element, Defined> }
                  : unknown;

type LinkEach<Nodes, Defined> = { [I in keyof Nodes]: Link<Nodes[I], Defined> };

type LinkMembers<Members, Defined> = {
  [I in keyof Members as I extends `${number}` ? KeyOf<Members[I]> : never]: Members[I] extends { 1: infer Node }
    ? Link<Node, Defined>
    : never;
} & {};

type KeyOf<Member> = Member extends { 0: infer Key extends PropertyKey } ? Key : never;
