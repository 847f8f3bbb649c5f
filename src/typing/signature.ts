/**
 * Parses signature text to the tree of syntax.ts.
 *
 * Recursive descent would exhaust the compiler's stack at about twenty levels, so this is a machine with a stack of
 * its own. A state is `[mode, text, stack, node?]`, and the stack is `[frame, stack below, room left]`. Members and
 * parameters are only cut apart: each is parsed when it is used, and once for all that have the same text. It checks
 * the grammar only: what else the real parser refuses throws before any value exists.
 */
import type { Group, Has, Item } from './cut.js';
import type { Fuel64, Fuel4608 } from './fuel.js';
import type { AfterCount, IsIdentifier, Skip, Space, Trim, Word } from './scan.js';
import type { Keywords } from './shape.js';
import type { MostItems, Unnamed } from './syntax.js';

type Failed = ['end', unknown];

/** `Text` has no comments. */
export type ParseSignature<Text> = Run<Expect<Text, ['top', null, Fuel64]>>;

/** `[node, width]` for what follows the name of a member or parameter. */
export type ParsePart<Text> = Run<Expect<Text, ['part', null, Fuel64]>>;

type Run<State> = State extends ['type', infer Text, infer Stack]
  ? Run<StartType<Text, Stack>>
  : State extends ['parsed', infer Text, [infer Frame, infer Below, unknown], infer Node]
    ? Run<Continue<Frame, Node, Text, Below>>
    : State extends ['end', infer Node]
      ? Node
      : unknown;

type Expect<Text, Stack> = Skip<Text> extends infer Next extends string ? ['type', Next, Stack] : Failed;

type Parsed<Node, Text, Stack> = Skip<Text> extends infer Next ? ['parsed', Next, Stack, Node] : never;

type Push<Frame, Text, Stack> = Stack extends [unknown, unknown, `.${infer Room}`]
  ? Expect<Text, [Frame, Stack, Room]>
  : Failed;

// type = pointer | "(" type ["^" N] ")" | func | "[" (N | "?") ":" type "]" | aggregate | a type that opens with a word
type StartType<Text, Stack> = Text extends `${infer First}${infer Rest}`
  ? First extends '*'
    ? StartPointer<Word<Skip<Rest>>, Rest, Stack>
    : First extends '('
      ? StartParenthesis<Rest, Stack>
      : First extends '['
        ? Push<'array', AfterLength<Skip<Rest>>, Stack>
        : First extends '@'
          ? Accept<Simple<Text>, Stack>
          : First extends '{' | '<' | '!' | '^'
            ? StartAggregate<AfterPacking<Text extends `^${infer Aligned}` ? AfterCount<Aligned> : Text>, Stack>
            : StartWord<Word<Text>, Stack>
  : Failed;

// pointer = "*" ["const" | "mut"] type
type StartPointer<Scanned, Text, Stack> = Scanned extends [infer Qualifier extends 'const' | 'mut', infer To]
  ? Push<Qualifier extends 'mut' ? 'mutable' : 'pointer', To, Stack>
  : Push<'pointer', Text, Stack>;

type AfterLength<Text> = Text extends `?${infer Rest}`
  ? Skip<Rest> extends `:${infer Element}`
    ? Element
    : false
  : AfterCount<Text>;

type Accept<Result, Stack> = Result extends [infer Node, infer Rest] ? ['parsed', Rest, Stack, Node] : Failed;

// prim | "e:" enum | "c[" type "]" | "v[" N ":" type "]"
type StartWord<Scanned, Stack> = Scanned extends [keyof Keywords, unknown]
  ? Accept<Scanned, Stack>
  : Scanned extends ['e', `:${infer Rest}`]
    ? Accept<Enum<Rest>, Stack>
    : Scanned extends ['c', `[${infer Rest}`]
      ? Push<'complex', Rest, Stack>
      : Scanned extends ['v', `[${infer Rest}`]
        ? Push<'vector', AfterCount<Rest>, Stack>
        : Failed;

// simple = prim | "@" name
type Simple<Text> = Text extends `@${infer Named}`
  ? Word<Named, '::'> extends [infer Name, infer Rest]
    ? IsIdentifier<Name> extends true
      ? [['name', Name], Rest]
      : false
    : false
  : Word<Text> extends [infer Keyword extends keyof Keywords, infer Rest]
    ? [Keyword, Rest]
    : false;

// enum = simple ["{" [enumerator {"," enumerator}] "}"]
type Enum<Text> =
  Simple<Skip<Text>> extends [infer Base, infer Rest]
    ? Rest extends `{${infer List}}${infer After}`
      ? [['enum', Base, List], Skip<After>]
      : [['enum', Base, ''], Rest]
    : false;

type AfterAlignment<Text> = Text extends `^${infer Aligned}`
  ? Word<Skip<Aligned>> extends [`${bigint}`, infer Rest]
    ? Rest
    : false
  : Text;

type AfterPacking<Text> = Text extends `!${infer Rest}`
  ? AfterCount<Rest> extends infer Body extends string
    ? Body
    : Skip<Rest>
  : Text;

// aggregate = ["^" N ":"] ["!" [N ":"]] ("{" [members] "}" | "<" [members] ">")
type StartAggregate<Text, Stack> = Text extends `${infer Open extends '{' | '<'}${infer Opened}`
  ? Group<Open, Opened> extends [infer Members, infer Rest]
    ? Parsed<['members', Open extends '{' ? 'struct' : 'union', Members], Rest, Stack>
    : Failed
  : Failed;

export type ParseMembers<Kind, Text> = Skip<Text> extends '' ? ['aggregate', Kind, unknown, []] : Members<Kind, Text>;

// members = member {"," member}. `Text` is `undefined` after the last.
type Members<
  Kind,
  Text,
  Named = unknown,
  Others extends Unnamed[] = [],
  Place extends string = '',
  Fuel = Fuel4608,
> = Text extends string
  ? Fuel extends `.${infer Left}`
    ? Item<Text, ',', '<'> extends infer Cut extends string[]
      ? Member<Cut[0], Place> extends infer Found
        ? Found extends Unnamed
          ? Others['length'] extends MostItems
            ? unknown
            : Members<Kind, Cut[1], Named, [...Others, Found], `.${Place}`, Left>
          : Found extends false
            ? unknown
            : Members<Kind, Cut[1], Named & Found, Others, `.${Place}`, Left>
        : never
      : unknown
    : Fuel extends `|${infer Left}`
      ? Members<Kind, Text, Named, Others, Place, Left> extends infer Result
        ? Result
        : never
      : unknown
  : ['aggregate', Kind, Named, Others];

/** What comes before a colon that belongs to a type. */
type NoLabel = Has<'*' | '(' | '[' | '{' | '<' | '!' | '^' | '@' | '.'>;

// member = ["..."] [name ":"] type [":" N] ["!"] ["^" N]
type Member<Text, Place> = Text extends `${infer Label}:${infer Rest}`
  ? Label extends NoLabel
    ? UnnamedMember<Skip<Text>, Place>
    : // A bitfield of no width is padding, even with a name.
      (Rest extends Has<`${':' | Space}0`> ? ParsePart<Rest> : unknown) extends [unknown, '0']
      ? ['void', '0', Place, false]
      : Record<Trim<Label> & string, ['part', Rest]>
  : UnnamedMember<Skip<Text>, Place>;

type UnnamedMember<Text, Place> =
  ParsePart<Text extends `...${infer Marked}` ? Marked : Text> extends [infer Node, infer Width]
    ? [Node, Width, Place, Text extends `...${string}` ? true : false]
    : false;

// func = "(" ([args ","] "..." | [args] [";" [args]]) ")" "->" type. With no arrow, it is a group.
type StartParenthesis<Text, Stack> =
  Group<'(', Text> extends [infer List, infer Rest]
    ? Skip<Rest> extends `->${infer Result}`
      ? ParameterList<Item<List, ';', '<'>> extends infer Frame extends [unknown[], boolean]
        ? Push<Frame, Result, Stack>
        : Failed
      : Push<'group', Text, Stack>
    : Failed;

/** `[nodes, open]`, or `false`. */
type ParameterList<Parts> = Parts extends [infer Fixed, ...infer Variadic]
  ? (Skip<Fixed> extends '' ? [[], false] : Parameters<Fixed>) extends infer Found
    ? [Variadic, Found] extends [[infer Stated], [infer Nodes extends unknown[], false]]
      ? Skip<Stated> extends ''
        ? [Nodes, true]
        : Parameters<Stated, Nodes>
      : Variadic extends []
        ? Found
        : false
    : never
  : false;

// args = [name ":"] type {"," [name ":"] type}
type Parameters<Text, Found extends unknown[] = []> = Found['length'] extends MostItems
  ? false
  : Item<Text, ',', '<'> extends infer Cut
    ? Cut extends [infer First, infer Rest]
      ? Parameters<Rest, [...Found, Parameter<First>]>
      : Cut extends [infer Last]
        ? Skip<Last> extends `...${string}`
          ? [Found, true]
          : Skip<Last> extends ''
            ? false
            : [[...Found, Parameter<Last>], false]
        : false
    : never;

type Parameter<Text> = [
  'part',
  Text extends `${infer Label}:${infer Rest}` ? (Label extends NoLabel ? Text : Rest) : Text,
];

/** Hands a finished type to the frame that waits for it. */
type Continue<Frame, Node, Text, Below> = Frame extends 'part'
  ? EndPart<Node, Text extends `:${infer Width}` ? Word<Skip<Width>> : [undefined, Text]>
  : Frame extends 'pointer' | 'mutable'
    ? ['parsed', Text, Below, [Frame, Node]]
    : Frame extends [infer Nodes, infer Open]
      ? ['parsed', Text, Below, ['function', Nodes, Node, Open]]
      : [Frame, Text] extends ['top', '']
        ? ['end', Node]
        : [Frame, AfterAlignment<Text>] extends ['group', `)${infer Rest}`]
          ? // A pointer to a realigned `char` is no string.
            Parsed<[Node, Text] extends ['char', `^${string}`] ? ['shape', '@char'] : Node, Rest, Below>
          : [Frame, Text] extends ['array' | 'vector' | 'complex', `]${infer Rest}`]
            ? Parsed<[Frame, Node], Rest, Below>
            : Failed;

type EndPart<Node, Scanned> = Scanned extends [infer Width extends `${bigint}` | undefined, infer Text]
  ? AfterAlignment<Text extends `!${infer Rest}` ? Skip<Rest> : Text> extends ''
    ? ['end', [Node, Width]]
    : Failed
  : Failed;
