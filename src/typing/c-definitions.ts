/** The names that C text defines, as a table of definitions.ts. */
import type { Declarators, IsEmpty, ParseDeclaration } from './c-declarations.js';
import type { Body, Specifiers, TagKeyword } from './c-specifiers.js';
import type { Bare, Code, CWord, EndsInWord } from './c-text.js';
import type { Has, Item } from './cut.js';
import type { Table, Unread } from './definitions.js';
import type { Fuel768 } from './fuel.js';
import type { Skip, Space } from './scan.js';

/** One type name, prototype or variable. Tags that it defines in passing are in scope within it. */
export type ParseC<Text> =
  Single<Code<Text>> extends infer Declaration extends string
    ? Declaration extends Has<'{'>
      ? Tags<Declaration> extends infer Found
        ? false extends Found
          ? unknown
          : ['scope', ParseDeclaration<Declaration>, Table<Exclude<Found, string>>]
        : never
      : ParseDeclaration<Declaration>
    : unknown;

type Single<Text> = Text extends string
  ? Item<Text, ';'> extends [infer First, ...infer After]
    ? Skip<After extends [infer Rest] ? Rest : ''> extends ''
      ? Bare<First>
      : false
    : false
  : false;

export type CDefinitions<Text> = Code<Text> extends infer Plain extends string ? Declarations<Plain> : unknown;

/** `Doubts` are the declarations that could not be read. `Text` is `undefined` after the last. */
type Declarations<Text, Found = never, Doubts extends string = never, Fuel = Fuel768> = Text extends string
  ? [Item<Text, ';'>, Fuel] extends [infer Cut extends string[], `.${infer Left}`]
    ? Entries<Bare<Cut[0]>> extends infer Own
      ? false extends Own
        ? Declarations<Cut[1], Found, Doubts | Cut[0], Left>
        : Declarations<Cut[1], Found | Own, Doubts, Left>
      : never
    : Table<Found> & Unread<Doubts | Text>
  : [Doubts] extends [never]
    ? Table<Found>
    : Table<Found> & Unread<Doubts>;

// Functions and variables define no type, but may mention a tag. The body of a function hides where it ends.
type Entries<Text> = Text extends string
  ? IsEmpty<Text> extends true
    ? never
    : Specifiers<Skip<Text>> extends [infer Base, infer Rest, infer IsTypedef]
      ? IsTypedef extends true
        ? Tags<Text> | Typedefs<Declarators<Rest, Base>>
        : Rest extends Has<'{'>
          ? false
          : Tags<Text>
      : false
  : false;

// In `typedef struct X X` the two are one name, for which the tag has the entry.
type Typedefs<Declared> = Declared extends [infer Nodes]
  ? {
      [Name in keyof Nodes]: Nodes[Name] extends ['tag', unknown, Name] ? never : [Name, { c: Nodes[Name] }];
    }[keyof Nodes]
  : false;

/** An entry for each tag in a declaration, at any depth. */
type Tags<Text, Keyword = TagKeyword> = Keyword extends string ? TagsAfter<Keyword, Text> : never;

type TagsAfter<
  Keyword extends string,
  Text,
  Found = never,
  Fuel = Fuel768,
> = Text extends `${infer Head}${Keyword}${infer Tail}`
  ? Fuel extends `.${infer Left}`
    ? [EndsInWord<Head>, Tail] extends [false, `${Space}${string}`]
      ? TagsAfter<Keyword, Tail, Found | Tag<Keyword, CWord<Skip<Tail>>>, Left>
      : TagsAfter<Keyword, Tail, Found, Left>
    : false
  : Found;

type Tag<Keyword extends string, Scanned> = Scanned extends [infer Name extends string, infer Text]
  ? Name extends ''
    ? never
    : Body<Keyword, Text> extends [infer Node, unknown]
      ? [`${Keyword}::${Name}`, { c: Node }]
      : `${Keyword}::${Name}`
  : false;
