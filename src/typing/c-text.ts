/** Takes out of C text what has no bearing on JavaScript values: comments, literals, attributes, harmless directives. */
import type { Before, Group, Has } from './cut.js';
import type { Fuel256, Fuel4608 } from './fuel.js';
import type { Digit, Skip, Space, Trim, Word, WordCharacter } from './scan.js';

/** The text without comments and directives, and with `0` for each literal; `false` if a macro might change it. */
export type Code<Text> = Text extends Has<'\\\n' | '\\\r' | '%:' | '<%' | '<:'> ? false : Scanned<Text>;

type Scanned<Text, Kept extends string = '', Fuel = Fuel4608> = Fuel extends `.${infer Left}`
  ? Before<Before<Before<Before<Text, '/'>, '"'>, "'">, '#'> extends infer Plain extends string
    ? Text extends `${Plain}${infer Mark}${infer Rest}`
      ? Passed<Mark, Rest> extends [infer Replacement extends string, infer Next]
        ? Scanned<Next, `${Kept}${Plain}${Replacement}`, Left>
        : false
      : `${Kept}${Plain}`
    : false
  : Fuel extends `|${infer Left}`
    ? Scanned<Text, Kept, Left> extends infer Result
      ? Result
      : never
    : false;

/** `[replacement, rest]` for what starts with `Mark`. */
type Passed<Mark extends string, Text> = Mark extends '/'
  ? Text extends `*${infer Comment}`
    ? [' ', Comment extends `${string}*/${infer Rest}` ? Rest : false]
    : Text extends `/${string}`
      ? [' ', Line<Text>[1]]
      : ['/', Text]
  : Mark extends '#'
    ? // A comment may start on the directive's line and end on another.
      Before<Before<Line<Text>[0], '/*'>, '//'> extends infer Directive extends string
      ? [IsHarmless<Word<Skip<Directive>>>, Text] extends [true, `${Directive}${infer Rest}`]
        ? Rest extends `/*${string}*/${infer After}`
          ? Skip<Line<After>[0]> extends ''
            ? [' ', After]
            : false
          : [' ', Rest]
        : false
      : never
    : ['0', AfterLiteral<Text, Mark>];

type Line<Text> =
  Before<Before<Text, '\n'>, '\r'> extends infer First extends string
    ? [First, Text extends `${First}${infer Rest}` ? Rest : '']
    : ['', false];

type AfterLiteral<Text, Quote extends string, Fuel = Fuel256> = Text extends `${infer Head}${Quote}${infer Rest}`
  ? Head extends Has<'\\'>
    ? [Text, Fuel] extends [`${string}\\${infer _Escaped}${infer Next}`, `.${infer Left}`]
      ? AfterLiteral<Next, Quote, Left>
      : false
    : Rest
  : false;

/** A pragma changes layout at most, a number cannot stand for a type, and these headers declare what is known anyway. */
type IsHarmless<Directive> = Directive extends
  | ['pragma', string]
  | ['include', `<std${'def' | 'int' | 'bool' | 'arg'}.h>${string}`]
  ? true
  : Directive extends ['define', infer Macro]
    ? Word<Macro> extends [string, infer Body]
      ? Word<Trim<Body>> extends [`${Digit}${string}`, '']
        ? true
        : false
      : false
    : false;

/** Stands where an attribute changed the type. Like every word that might be a macro, it ends the parse. */
type Spoilt = '__unknown__';

type Weighed<Attributes> =
  Attributes extends Has<'mode' | 'vector' | 'ms_abi' | 'transparent_union'> ? ` ${Spoilt} ` : ' ';

type Annotations = ['__attribute__', '__attribute', '__declspec', '__asm__', '__asm', 'asm', '_Alignas', 'alignas'];

/** One declaration without its attributes, alignments and `asm` label; `false` if it has too many. */
export type Bare<Text> =
  Text extends Has<'__attribute' | '__declspec' | 'asm' | 'lignas' | '[['>
    ? WithoutEach<WithoutBracketed<Text>, Annotations>
    : Text;

type WithoutEach<Text, Keywords> = Keywords extends [infer First extends string, ...infer Rest]
  ? WithoutEach<Without<Text, First>, Rest>
  : Text;

type Without<Text, Keyword extends string, Kept extends string = '', Fuel = Fuel256> = Text extends string
  ? Text extends `${infer Head}${Keyword}${infer Tail}`
    ? Fuel extends `.${infer Left}`
      ? [EndsInWord<Head>, Skip<Tail>] extends [false, `(${infer Opened}`]
        ? Group<'(', Opened> extends [infer Inside, infer Rest]
          ? Without<Rest, Keyword, `${Kept}${Head}${Weighed<Inside>}`, Left>
          : false
        : Without<Tail, Keyword, `${Kept}${Head}${Keyword}`, Left>
      : false
    : `${Kept}${Text}`
  : false;

type WithoutBracketed<Text, Fuel = Fuel256> = Text extends `${infer Head}[[${infer Inside}]]${infer Rest}`
  ? Fuel extends `.${infer Left}`
    ? WithoutBracketed<`${Head}${Weighed<Inside>}${Rest}`, Left>
    : false
  : Text;

export type EndsInWord<Text> = Text extends `${string} `
  ? false
  : Text extends `${string}${WordCharacter}`
    ? true
    : false;

type Delimiter = Exclude<Space, ' '> | '*' | '(' | ')' | '[' | '{' | ':' | ',' | ';' | '=';

/** `Word`, in one step if the word ends at a space. */
export type CWord<Text> = Text extends `${infer Head} ${infer Rest}`
  ? Head extends Has<Delimiter>
    ? Word<Text>
    : Skip<Rest> extends infer Next
      ? [Head, Next]
      : never
  : Text extends Has<Delimiter>
    ? Word<Text>
    : [Text, ''];
