/**
 * Parses signature text to the tree of syntax.ts.
 *
 * Recursive descent would exhaust the compiler's stack at about twenty levels, so this is a machine with a stack of
 * its own. A state is `[mode, text, stack, node?]`, and the stack is `[frame, stack below, room left]`. It checks
 * the grammar only: what else the real parser refuses throws before any value exists.
 */
import type { Fuel64, Fuel256, Fuel768 } from './fuel.js';
import type { AfterCount, IsIdentifier, Skip, Word } from './scan.js';
import type { Keywords } from './shape.js';
import type { Aggregate, Declared, MostItems } from './syntax.js';

type Failed = ['end', unknown];

/** `Text` has no comments. */
export type ParseSignature<Text> = Run<Expect<'type', Text, ['top', null, Fuel64]>>;

type Run<State, Fuel = '........'> = State extends ['end', infer Node]
  ? Node
  : Fuel extends `.${infer Left}`
    ? Run<Steps<State>, Left>
    : unknown;

type Steps<State, Fuel = Fuel256> = Fuel extends `.${infer Left}`
  ? State extends ['type', infer Text, infer Stack]
    ? Steps<StartType<Text, Stack>, Left>
    : State extends ['item', infer Text, infer Stack]
      ? Steps<StartItem<Text, Stack>, Left>
      : State extends ['parsed', infer Text, [infer Frame, infer Below, infer Room], infer Node]
        ? Steps<Continue<Frame, Node, Text, Below, Room>, Left>
        : State
  : State;

type Expect<Mode, Text, Stack> = Skip<Text> extends infer Next extends string ? [Mode, Next, Stack] : Failed;

type Parsed<Node, Text, Stack> = Skip<Text> extends infer Next ? ['parsed', Next, Stack, Node] : never;

type Push<Mode, Frame, Text, Stack> = Stack extends [unknown, unknown, `.${infer Room}`]
  ? Expect<Mode, Text, [Frame, Stack, Room]>
  : Failed;

// type = "*" ["const"] type | "(" type ")" | func | "[" (N | "?") ":" type "]" | aggregate | a type that opens with a word
type StartType<Text, Stack> = Text extends `${infer First}${infer Rest}`
  ? First extends '*'
    ? Push<'type', 'pointer', Word<Skip<Rest>> extends ['const', infer To] ? To : Rest, Stack>
    : First extends '('
      ? StartParenthesis<Skip<Rest>, Stack>
      : First extends '['
        ? Push<'type', 'array', AfterLength<Skip<Rest>>, Stack>
        : First extends '@'
          ? Accept<Simple<Text>, Stack>
          : First extends '{' | '<' | '!' | '^'
            ? StartAggregate<AfterPacking<Text extends `^${infer Aligned}` ? AfterCount<Aligned> : Text>, Stack>
            : StartWord<Word<Text>, Stack>
  : Failed;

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
      ? Push<'type', 'complex', Rest, Stack>
      : Scanned extends ['v', `[${infer Rest}`]
        ? Push<'type', 'vector', AfterCount<Rest>, Stack>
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
      ? [Enumerators<`${List},`>, Skip<After>] extends [[infer Names], infer Next]
        ? [['enum', Base, Names], Next]
        : false
      : [['enum', Base, never], Rest]
    : false;

// enumerator = id ["=" ["-"] N]
type Enumerators<List, Names = never, Fuel = Fuel768> = Fuel extends `.${infer Left}`
  ? List extends `${infer Item},${infer Rest}`
    ? Word<Skip<Item>> extends [infer Name, '' | `=${string}`]
      ? Enumerators<Rest, Names | Exclude<Name, ''>, Left>
      : false
    : [Names]
  : false;

type AfterPacking<Text> = Text extends `!${infer Rest}`
  ? AfterCount<Rest> extends infer Body extends string
    ? Body
    : Skip<Rest>
  : Text;

// aggregate = ["^" N ":"] ["!" [N ":"]] ("{" [members] "}" | "<" [members] ">")
type StartAggregate<Text, Stack> = Text extends `{${infer Rest}`
  ? StartMembers<'struct', Skip<Rest>, Stack>
  : Text extends `<${infer Rest}`
    ? StartMembers<'union', Skip<Rest>, Stack>
    : Failed;

type Closer<Kind> = Kind extends 'struct' ? '}' : '>';

type StartMembers<Kind, Text, Stack> = Text extends `${Closer<Kind>}${infer Rest}`
  ? Parsed<Aggregate<Kind, []>, Rest, Stack>
  : Push<'item', [Kind, [], undefined], Text, Stack>;

// `(e:int)` groups an enum, but `(e:int)->int` names a parameter. Any other group reads as a list of one parameter.
type StartParenthesis<Text, Stack> = (Text extends `e:${infer Base}` ? Enum<Base> : false) extends [
  infer Node,
  `)${infer Rest}`,
]
  ? Skip<Rest> extends `->${string}`
    ? StartParameters<Text, Stack>
    : Parsed<Node, Rest, Stack>
  : StartParameters<Text, Stack>;

// func = "(" [args] [";" [args] | "," "..."] ")" "->" type
type StartParameters<Text, Stack> = Stack extends [unknown, unknown, `.${infer Room}`]
  ? Text extends `)${string}` | `;${string}`
    ? AfterParameter<'fixed', [], Text, Stack, Room>
    : Text extends `...${infer Rest}`
      ? StartResult<[], true, Skip<Rest>, Stack, Room>
      : ['item', Text, [['fixed', [], undefined], Stack, Room]]
  : Failed;

// arg = [name ":"] type
type StartItem<Text, Stack> = Stack extends [
  [infer Kind, infer Items extends unknown[], unknown],
  infer Below,
  infer Room,
]
  ? Items['length'] extends MostItems
    ? Failed
    : Word<Text> extends [infer Name, `:${infer Rest}`]
      ? IsIdentifier<Name> extends true
        ? StartType<Skip<Rest>, [[Kind, Items, Name], Below, Room]>
        : Failed
      : StartType<Text, Stack>
  : Failed;

/** Hands a finished type to the frame that waits for it. */
type Continue<Frame, Node, Text, Below, Room> = Frame extends [infer Kind, infer Items extends unknown[], infer Name]
  ? Kind extends 'struct' | 'union'
    ? AfterMember<Kind, Items, Name, Node, BitWidth<Text>, Below, Room>
    : [Kind, Items, Name, Text] extends ['fixed', [], undefined, `)${infer Rest}`]
      ? Skip<Rest> extends `->${string}`
        ? StartResult<[Node], false, Text, Below, Room>
        : Parsed<Node, Rest, Below>
      : AfterParameter<Kind, [...Items, Node], Text, Below, Room>
  : Frame extends [infer Parameters, infer Open]
    ? ['parsed', Text, Below, ['function', Parameters, Node, Open]]
    : Frame extends 'pointer'
      ? ['parsed', Text, Below, ['pointer', Node]]
      : [Frame, Text] extends ['top', '']
        ? ['end', Node]
        : [Frame, Text] extends ['array' | 'vector' | 'complex', `]${infer Rest}`]
          ? Parsed<[Frame, Node], Rest, Below>
          : Failed;

// member = arg [":" N]
type BitWidth<Text> = Text extends `:${infer Rest}` ? Word<Skip<Rest>> : [undefined, Text];

type AfterMember<Kind, Items extends unknown[], Name, Node, Scanned, Below, Room> = Scanned extends [
  infer Width extends `${bigint}` | undefined,
  infer Text,
]
  ? [...Items, [Name, Node, Width, Items['length']]] extends infer Members
    ? Text extends `,${infer Rest}`
      ? Expect<'item', Rest, [[Kind, Members, undefined], Below, Room]>
      : [Text, Members] extends [`${Closer<Kind>}${infer Rest}`, infer All extends Declared[]]
        ? Parsed<Aggregate<Kind, All>, Rest, Below>
        : Failed
    : never
  : Failed;

type AfterParameter<Kind, Items, Text, Below, Room> = Text extends `,${infer Rest}`
  ? [Kind, Skip<Rest>] extends ['fixed', `...${infer End}`]
    ? StartResult<Items, true, Skip<End>, Below, Room>
    : Expect<'item', Rest, [[Kind, Items, undefined], Below, Room]>
  : [Kind, Text] extends ['fixed', `;${infer Rest}`]
    ? Skip<Rest> extends `)${string}`
      ? StartResult<Items, true, Skip<Rest>, Below, Room>
      : Expect<'item', Rest, [['variadic', Items, undefined], Below, Room]>
    : StartResult<Items, false, Text, Below, Room>;

type StartResult<Parameters, Open, Text, Below, Room> = Text extends `)${infer Rest}`
  ? Skip<Rest> extends `->${infer Result}`
    ? Expect<'type', Result, [[Parameters, Open], Below, Room]>
    : Failed
  : Failed;
