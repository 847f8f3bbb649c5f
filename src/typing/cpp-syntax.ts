/**
 * Parses C++ declarations. Like the other parsers here, it lets through some text that the real one refuses.
 *
 * A type is `[leaf, marks]`. The leaf is a key of `Keywords`, or `['named', 'geo::Box<int>', isEnum]`. The marks are what is
 * built on it, innermost first, with `c` for `const`: `const char *const &` has `c*c&`.
 */
import type { Basic, Qualifier, Synonyms, Unsupported } from './c-specifiers.js';
import type { Bare, Code } from './c-text.js';
import type { Before, Group, Has, Item } from './cut.js';
import type { Fuel16, Fuel64, Fuel256 } from './fuel.js';
import type { IsLiteral, Skip, Space, Trim, Word } from './scan.js';

/** One spelling for a name that has template arguments. */
export type Squeezed<Text, Kept extends string = '', Fuel = Fuel256> = Text extends `${infer Head} ${infer Rest}`
  ? Fuel extends `.${infer Left}`
    ? Squeezed<Rest, `${Kept}${Head}`, Left>
    : `${Kept}${Text}`
  : `${Kept}${Text & string}`;

type Operator = 'operator' | `${string}::operator`;

/** `[name, rest]`, or `false`. It stops after the word `operator`, and before the `~` of a destructor. */
type QualifiedName<Text, Found extends string = '', Fuel = Fuel16> = [Word<Text, '::'>, Fuel] extends [
  [infer Part extends string, infer Rest],
  `.${infer Left}`,
]
  ? [Part extends Operator ? '' : Rest] extends [`<${infer Opened}`]
    ? Group<'<', Opened> extends [infer Inside, infer After]
      ? After extends `::${string}`
        ? QualifiedName<After, `${Found}${Part}<${Squeezed<Inside>}>`, Left>
        : [`${Found}${Part}<${Squeezed<Inside>}>`, Skip<After>]
      : false
    : [`${Found}${Part}`, Rest]
  : false;

/** `[scopes, last]`: the prefixes under which a name is sought from within `Name`, innermost first, and its last part. */
export type Split<Name, Scopes extends string[] = ['']> = Scopes['length'] extends 32
  ? false
  : (Name extends `operator ${string}` ? false : Item<Name, '::', '<'>) extends [infer Outer extends string, infer Rest]
    ? Split<Rest, Outer extends '' ? Scopes : [`${Scopes[0]}${Outer}::`, ...Scopes]>
    : [Scopes, Name];

type Ignored =
  | Qualifier
  | 'static'
  | 'extern'
  | 'virtual'
  | 'inline'
  | 'explicit'
  | 'constexpr'
  | 'mutable'
  | 'friend'
  | 'typename'
  | 'class'
  | 'struct'
  | 'union'
  | 'enum'
  // What is left of the "C" after `extern`.
  | '0';

/** `[type, rest, words]`, where `words` are those such as `static`; or `false`. The leaf is `never` if none is written. */
type Specifiers<Text, Base = never, Words = never, Fuel = Fuel16> = [Word<Text>, Fuel] extends [
  [infer Found, infer Rest],
  `.${infer Left}`,
]
  ? Found extends keyof Synonyms
    ? [Base] extends [string]
      ? Specifiers<Rest, Base | (Found extends Base & 'long' ? 'longlong' : Synonyms[Found]), Words, Left>
      : false
    : Found extends Ignored
      ? Specifiers<Rest, Base, Words | Found, Left>
      : Found extends Unsupported | 'decltype'
        ? false
        : [Base] extends [never]
          ? QualifiedName<Text> extends [infer Name, infer Next]
            ? // A constructor, a conversion, or a function whose result is left out.
              IsDeclared<Name, Next> extends true
              ? [[never, ''], Text, Words]
              : Specifiers<Next, ['named', Name, 'enum' extends Words ? true : false], Words, Left>
            : false
          : Marked<[Base] extends [string] ? Basic<Base> : Base, 'const' extends Words ? 'c' : '', Text, Words>
  : false;

type IsDeclared<Name, Next> = Name extends '' | Operator | `${string}::`
  ? true
  : Next extends `(${infer Opened}`
    ? Skip<Opened> extends `${'*' | '&'}${string}`
      ? false
      : true
    : false;

type Marked<Leaf, Marks extends string, Text, Words, Fuel = Fuel16> = Fuel extends `.${infer Left}`
  ? Text extends `${infer Mark extends '*' | '&'}${infer Rest}`
    ? Marked<Leaf, `${Marks}${Mark}`, Skip<Rest>, Words, Left>
    : Word<Text> extends [infer Found extends Qualifier, infer Rest]
      ? Marked<Leaf, Found extends 'const' ? `${Marks}c` : Marks, Rest, Words, Left>
      : [[Leaf, Marks], Text, Words]
  : false;

/** The type of one parameter; `['c', text]` if its declarator is more than a name, for C's parser; or `unknown`. */
export type ParseParameter<Text> =
  Specifiers<Skip<Text>> extends [[infer Leaf, infer Marks extends string], infer Rest, unknown]
    ? [Leaf] extends [never]
      ? unknown
      : Word<Rest> extends [unknown, infer After]
        ? After extends ''
          ? [Leaf, Marks]
          : After extends `[${string}]${infer Last}`
            ? Skip<Last> extends ''
              ? [Leaf, `${Marks}*`]
              : ['c', Text]
            : ['c', Text]
        : never
    : unknown;

/** A parameter's text, without its default. */
export type Parameter = [text: unknown, hasDefault: boolean];

/** `[parameters, isVariadic]`, or `false`. */
export type ParseParameters<Text> = Trim<Text> extends '' | 'void' ? [[], false] : Parameters<Text>;

// `Text` is `undefined` after the last.
type Parameters<Text, Found extends Parameter[] = [], Fuel = Fuel64> = Text extends string
  ? Skip<Text> extends `...${string}`
    ? [Found, true]
    : [Item<Text, ',', '<'>, Fuel] extends [infer Cut extends string[], `.${infer Left}`]
      ? Cut[0] extends Has<'...'>
        ? false
        : Parameters<Cut[1], [...Found, [Before<Cut[0], '='>, Cut[0] extends Has<'='> ? true : false]], Left>
      : false
  : [Found, false];

/**
 * `{ name, result, list, static }` for a function, with its parameters as text; `{ name, type, static }` for a
 * variable; or `unknown`.
 */
export type ParseCpp<Text> = Text extends string
  ? IsLiteral<Text> extends true
    ? Bare<Code<Text>> extends infer Plain extends string
      ? Declaration<Unlabelled<Skip<Plain>>>
      : unknown
    : unknown
  : unknown;

type Unlabelled<Text> =
  Word<Text> extends ['public' | 'protected' | 'private', `:${infer Rest}`]
    ? Skip<Rest>
    : Word<Text> extends ['template', infer Rest]
      ? Rest extends `<${infer Names}>${infer After}`
        ? // What a template's parameters stand for is not worked out.
          Skip<Names> extends ''
          ? Skip<After>
          : false
        : Rest
      : Text;

type Declaration<Text> = Text extends string
  ? Specifiers<Text> extends [infer Type, infer Rest, infer Words]
    ? QualifiedName<Rest> extends [infer Name extends string, infer After]
      ? Declared<Name, After, Type, 'static' extends Words ? true : false>
      : unknown
    : unknown
  : unknown;

type Declared<Name extends string, Text, Type, Static> = Name extends Operator
  ? Text extends `()${infer Rest}`
    ? Signature<`${Name}()`, Skip<Rest>, Type, Static>
    : Text extends `${infer Symbol}(${infer Rest}`
      ? Type extends [never, '']
        ? Word<Symbol> extends ['', unknown]
          ? Signature<`${Name}${Squeezed<Symbol>}`, `(${Rest}`, Type, Static>
          : Signature<`${Name} ${Converted<Trim<Symbol>>}`, `(${Rest}`, ParseParameter<Symbol>, Static>
        : Signature<
            `${Name}${Word<Symbol> extends ['', unknown] ? '' : ' '}${Squeezed<Symbol>}`,
            `(${Rest}`,
            Type,
            Static
          >
      : unknown
  : Text extends `~${infer Class}(${infer Rest}`
    ? Signature<`${Name}~${Class}`, `(${Rest}`, ['void', ''], Static>
    : Name extends '' | `${string}::`
      ? unknown
      : Text extends `(${string}`
        ? Signature<Name, Text, Type, Static>
        : Text extends '' | `${';' | '=' | '{'}${string}`
          ? { name: Name; type: Type; static: Static }
          : Text extends `[${infer Length}]${infer Rest}`
            ? {
                name: Name;
                type: Rest extends Has<'['> ? unknown : Length extends '' | Space ? unknown : Elements<Type>;
                static: Static;
              }
            : unknown;

/** The type in a conversion's name as the run time spells it, or `''` where that is not plain. */
type Converted<Text> =
  Squeezed<Text> extends 'constchar*'
    ? 'const char *'
    : Text extends 'signed' | 'unsigned' | Has<Space | '*' | '&' | '<'>
      ? ''
      : Text & string;

type Elements<Type> = Type extends [infer Leaf, infer Marks extends string] ? [Leaf, `${Marks}[`] : unknown;

type Signature<Name, Text, Type, Static> = Text extends `(${infer Opened}`
  ? Group<'(', Opened> extends [infer List, infer Suffix]
    ? { name: Name; result: Stated<Type, Before<Suffix, '{'>>; list: List; static: Static }
    : unknown
  : unknown;

type Stated<Type, Suffix> = Type extends [never, '']
  ? unknown
  : Type extends [['named', 'auto', unknown], string]
    ? Suffix extends `${string}->${infer Trailing}`
      ? ParseParameter<Before<Before<Trailing, '='>, ';'>>
      : unknown
    : Type;
