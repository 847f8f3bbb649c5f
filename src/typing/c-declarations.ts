/**
 * Parses C to the tree of syntax.ts. Bodies and parameter lists stay text until they are used, so nothing here
 * recurs in depth. Like signature.ts, it lets through some text that the real parser refuses.
 */
import type { Qualifier, Specifiers, Unsupported, WindowsMacro } from './c-specifiers.js';
import type { CWord } from './c-text.js';
import type { Group, Has, Item } from './cut.js';
import type { Fuel16, Fuel256, Fuel4608 } from './fuel.js';
import type { Skip } from './scan.js';
import type { MostItems, Unnamed } from './syntax.js';

/** The type of one declaration, whose name is optional. */
export type ParseDeclaration<Text> =
  Specifiers<Skip<Text>> extends [infer Base, infer Rest, unknown]
    ? Declarator<Rest, Base, false> extends [unknown, infer Node]
      ? Node
      : unknown
    : unknown;

// declarator = {"*" {qualifier}} [name | "(" declarator ")"] suffixes. It gives `[name, node]`, or `false`.
type Declarator<Text, Node, NeedsName, Fuel = Fuel16> = Fuel extends `.${infer Left}`
  ? Text extends `*${infer Rest}`
    ? Declarator<
        Skip<Rest>,
        Node extends ['prototype', ...unknown[]] ? ['code', Node] : ['star', Node],
        NeedsName,
        Left
      >
    : Text extends `(${infer Opened}`
      ? Group<'(', Opened> extends [infer Inside, infer Rest]
        ? IsNested<Skip<Inside>, Skip<Rest>, NeedsName> extends infer Nested extends boolean
          ? Nested extends false
            ? Suffixed<'', Text, Node>
            : Suffixed<'', Skip<Rest>, Node> extends [unknown, infer Outer]
              ? Declarator<Skip<Inside>, Outer, NeedsName, Left>
              : false
          : false
        : false
      : CWord<Text> extends [infer Name, infer Rest]
        ? Name extends Qualifier | (Rest extends '' | `${'(' | '['}${string}` ? never : WindowsMacro)
          ? Declarator<Rest, Node, NeedsName, Left>
          : Name extends Unsupported
            ? false
            : Suffixed<Name, Rest, Node>
        : false
  : false;

/** Whether parentheses hold a declarator, and not parameters; `unknown` where only the names in scope can tell. */
type IsNested<Inside, After, NeedsName> = Inside extends `${'*' | '(' | `__${'cdecl' | 'stdcall'}`}${string}`
  ? true
  : [NeedsName, After] extends [false, '']
    ? CWord<Inside> extends [infer First, `(${infer Next}`]
      ? Skip<Next> extends `*${string}`
        ? false
        : Specifiers<First> extends [['typedef', unknown], ...unknown[]]
          ? unknown
          : false
      : false
    : true;

// suffixes = "(" parameters ")" | {"[" length "]"}
type Suffixed<Name, Text, Node, Fuel = Fuel16> = Text extends ''
  ? [Name, Node]
  : [Text, Fuel] extends [`${infer Open extends '(' | '['}${infer Opened}`, `.${infer Left}`]
    ? Group<Open, Opened> extends [infer Inside, infer Rest]
      ? Open extends '['
        ? Suffixed<Name, Skip<Rest>, ['array', Node], Left>
        : Skip<Rest> extends ''
          ? [Name, ['prototype', Inside, Node]]
          : false
      : false
    : false;

/** With these among its parameters a function cannot be called, and a pointer to it is only an address. */
type Uncallable = Has<'_Float128' | '__float128' | '__bf16' | '_Decimal'>;

export type ParsePrototype<List, Result> = List extends Uncallable
  ? unknown
  : CWord<Skip<List>> extends ['' | 'void' | 'VOID', '']
    ? ['function', [], Result, false]
    : Parameters<List extends Has<';'> ? AfterForward<List> : List, Result>;

/** The parameters that follow any forward declarations. */
type AfterForward<List, Fuel = Fuel16> = [Item<List, ';'>, Fuel] extends [[unknown, infer Rest], `.${infer Left}`]
  ? AfterForward<Rest, Left>
  : List;

/** Microsoft's documentation starts a parameter with a note such as `[in, optional]`. */
type Undirected<Text> = Skip<Text> extends `[${string}]${infer Rest}` ? Rest : Text;

// parameters = declaration {"," declaration} ["," "..."]
type Parameters<Text, Result, Found extends unknown[] = []> = Found['length'] extends MostItems
  ? unknown
  : Item<Undirected<Text>, ','> extends infer Cut
    ? Cut extends [infer First, infer Rest]
      ? Parameters<Rest, Result, [...Found, ['parameter', Skip<First>]]>
      : Cut extends [infer Last]
        ? Skip<Last> extends `...${string}`
          ? ['function', Found, Result, true]
          : ['function', [...Found, ['parameter', Skip<Last>]], Result, false]
        : unknown
    : never;

/** A record of the names in a list of declarators, or `false`. A bitfield without a name is padding. */
export type Declarators<Text, Base, Found = unknown, Fuel = Fuel256> = Text extends string
  ? [Item<Text, ','>, Fuel] extends [infer Cut extends string[], `.${infer Left}`]
    ? Declarator<Skip<WithoutWidth<Cut[0]>>, Base, true> extends [infer Name extends string, infer Node]
      ? Declarators<Cut[1], Base, Name extends '' ? Found : Found & Record<Name, Node>, Left>
      : false
    : false
  : [Found];

type WithoutWidth<Text> = Item<Text, ':'> extends [infer Declared, ...unknown[]] ? Declared : false;

export type IsEmpty<Text> = Skip<Text> extends '' ? true : IsAssertion<CWord<Skip<Text>>>;

type IsAssertion<Scanned> = Scanned extends ['_Static_assert' | 'static_assert', unknown] ? true : false;

// body = {specifiers [member {"," member}] ";"}. `Text` is `undefined` after the last.
export type ParseBody<Kind, Text, Named = unknown, Others extends Unnamed[] = [], Fuel = Fuel4608> = Text extends string
  ? Fuel extends `.${infer Left}`
    ? Item<Text, ';'> extends infer Cut extends string[]
      ? Members<Cut[0]> extends infer Found
        ? Found extends [infer Names]
          ? ParseBody<Kind, Cut[1], Named & Names, Others, Left>
          : Found extends Unnamed
            ? Others['length'] extends MostItems
              ? unknown
              : ParseBody<Kind, Cut[1], Named, [...Others, Found], Left>
            : unknown
        : never
      : unknown
    : Fuel extends `|${infer Left}`
      ? ParseBody<Kind, Text, Named, Others, Left> extends infer Result
        ? Result
        : never
      : unknown
  : ['aggregate', Kind, Named, Others];

// Whether a named struct with no declarator is an anonymous member depends on the platform.
type Members<Text> =
  IsEmpty<Text> extends true
    ? [unknown]
    : Specifiers<Skip<Text>> extends [infer Base, infer Rest, false]
      ? Rest extends ''
        ? Base extends ['body' | 'tag', 'enum', unknown]
          ? [unknown]
          : Base extends ['body', ...unknown[]] | ['const', ['body', ...unknown[]]]
            ? [Base, undefined, '', true]
            : false
        : Declarators<Rest, Base>
      : false;
