/** The tokens of the signature language. A scanner gives `[token, rest]`, where `rest` starts at the next token. */
import type { Fuel256, Fuel768 } from './fuel.js';

type Characters<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? Characters<Rest, Found | First>
  : Found;

type Letter = Characters<'abcdefghijklmnopqrstuvwxyz'>;
export type Digit = Characters<'0123456789'>;
export type WordCharacter = Letter | Uppercase<Letter> | Digit | '_';
export type Space = ' ' | '\n' | '\t' | '\r' | '\f' | '\v' | '\uFEFF';

/** False for `string` and for a pattern such as `(${string})->int`, whose text is not known. */
export type IsLiteral<Text extends string> = Record<never, never> extends Record<Text, true> ? false : true;

/** The text without its `#` comments; `unknown` if it has too many. */
export type Uncommented<
  Text extends string,
  Kept extends string = '',
  Fuel = Fuel768,
> = Text extends `${infer Code}#${infer Comment}`
  ? Fuel extends `.${infer Left}`
    ? Uncommented<AfterLine<Comment>, `${Kept}${Code} `, Left>
    : unknown
  : `${Kept}${Text}`;

type AfterLine<Text> = Text extends `${infer Line}\n${infer Rest}`
  ? Line extends `${string}\r${infer Code}`
    ? `${Code}\n${Rest}`
    : Rest
  : Text extends `${string}\r${infer Rest}`
    ? Rest
    : '';

/** Skips white space. What is left of an endless run is no token, so the parse fails there. */
export type Skip<Text, Fuel = Fuel256> = Text extends `${infer First}${infer Rest}`
  ? First extends Space
    ? Fuel extends `.${infer Left}`
      ? Skip<Rest extends `    ${infer Unindented}` ? Unindented : Rest, Left>
      : Text
    : Text
  : Text;

export type Trim<Text> = TrimEnd<Skip<Text>>;

type TrimEnd<Text, Fuel = Fuel256> = Text extends `${string}${Space}`
  ? [Text, Fuel] extends [`${infer Kept}${LastSpace<Text>}`, `.${infer Left}`]
    ? TrimEnd<Kept, Left>
    : Text
  : Text;

type LastSpace<Text, Each = Space> = Each extends string ? (Text extends `${string}${Each}` ? Each : never) : never;

type Token<Found, Rest> = Skip<Rest> extends infer Next ? [Found, Next] : never;

/** An identifier or a number, or `''`. With `'::'` as its `Joiner`, a registry name. */
export type Word<
  Text,
  Joiner extends string = never,
  Found extends string = '',
  Fuel = Fuel256,
> = Fuel extends `.${infer Left}`
  ? Text extends `${infer First}${infer Rest}`
    ? First extends WordCharacter
      ? Word<Rest, Joiner, `${Found}${First}`, Left>
      : Text extends `${Joiner}${infer Inner}`
        ? Word<Inner, Joiner, `${Found}${Joiner}`, Left>
        : Token<Found, Text>
    : [Found, '']
  : ['', '\0'];

export type IsIdentifier<Found> = Found extends '' | `${Digit}${string}` ? false : true;

/** What follows `N:`, or `false`. */
export type AfterCount<Text> = Word<Skip<Text>> extends [`${bigint}`, `:${infer Rest}`] ? Skip<Rest> : false;
