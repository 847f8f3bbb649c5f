/** The words that a C declaration starts with, as a node of syntax.ts. */
import type { CWord } from './c-text.js';
import type { Before, Group, Has } from './cut.js';
import type { Fuel16, Fuel64 } from './fuel.js';
import type { Digit, Skip, Word } from './scan.js';
import type { Enumerators, Pieces } from './syntax.js';

type Spellings<Word extends string> = Word | `__${Word}` | `__${Word}__`;

/** The words that can follow a star. */
export type Qualifier =
  | Spellings<'const' | 'volatile' | 'restrict'>
  | '_Nullable'
  | '_Nonnull'
  | '_Null_unspecified'
  | `__${'cdecl' | 'stdcall' | 'fastcall' | 'thiscall'}`;

type Ignored =
  | Qualifier
  | Spellings<'inline'>
  | 'extern'
  | 'static'
  | 'register'
  | '_Noreturn'
  | '_Thread_local'
  | 'thread_local'
  | '__thread'
  | '__extension__';

/** Keywords that are not understood here, and what could be a predefined macro. None may be taken for a name. */
export type Unsupported =
  | `__${string}__`
  | `${'_' | '__'}int${8 | 16 | 32 | 64}`
  | `${'_Float' | '__float' | '_Decimal'}${Digit}${string}`
  | `${'' | '__'}typeof${'' | '_unqual'}`
  | '__fp16'
  | '__bf16'
  | '__auto_type'
  | '__vectorcall'
  | '_Atomic'
  | '_BitInt'
  | '_Pragma';

export type Synonyms = { [W in 'void' | 'char' | 'short' | 'int' | 'long' | 'float' | 'double' | 'unsigned']: W } & {
  [W in Spellings<'signed'>]: 'signed';
} & { [W in '_Complex' | '__complex' | '__complex__']: 'complex' } & {
  _Bool: 'bool';
  __int128: 'int128';
  _Float16: 'float16';
  _Float32: 'float';
  _Float64: 'double';
};

type BasicWord = keyof Synonyms;

export type TagKeyword = 'struct' | 'union' | 'enum';

/** `[node, rest, isTypedef]`, or `false`. `Base` is a union of basic words, or the node of any other type. */
export type Specifiers<Text, Base = never, Marks = never, Fuel = Fuel16> = [CWord<Text>, Fuel] extends [
  [infer Found, infer Rest],
  `.${infer Left}`,
]
  ? Found extends BasicWord
    ? [Base] extends [string]
      ? Specifiers<Rest, Base | (Found extends Base & 'long' ? 'longlong' : Synonyms[Found]), Marks, Left>
      : false
    : Found extends Ignored | 'typedef' | 'CONST'
      ? Specifiers<Rest, Base, Marks | (Found extends Spellings<'const'> | 'CONST' ? 'const' : Found), Left>
      : Found extends Unsupported
        ? false
        : [Base] extends [never]
          ? (
              Found extends TagKeyword
                ? Tagged<Found, CWord<Rest>>
                : Found extends Annotation
                  ? AfterNote<Rest>
                  : Named<Found, Rest>
            ) extends [infer Node, infer Next]
            ? Specifiers<Next, Node, Marks, Left>
            : false
          : Found extends ComplexAfter<Base>
            ? Specifiers<Rest, Base | 'complex', Marks, Left>
            : ([Base] extends [string] ? Basic<Base> : Base) extends infer Node
              ? ['const' extends Marks ? ['const', Node] : Node, Text, 'typedef' extends Marks ? true : false]
              : never
  : false;

/** Macros that may come before the type. */
type Annotation =
  | 'noreturn'
  | '__kernel_entry'
  | `__drv_${string}`
  | `_${Note}_${'' | `${string}_`}`
  | 'IN'
  | 'OUT'
  | `${'WINBASE' | 'WINUSER' | 'WINADV' | 'WINGDI' | 'NTSYS' | 'NTSYSCALL'}API`
  | `DECLSPEC_${'IMPORT' | 'NORETURN' | 'ALLOCATOR'}`;

type Note =
  | 'In'
  | 'Out'
  | 'Inout'
  | 'Outptr'
  | 'COM'
  | 'Ret'
  | 'Reserved'
  | 'Check'
  | 'Must'
  | 'Success'
  | 'Pre'
  | 'Post'
  | 'Frees'
  | 'When'
  | 'Null'
  | 'NullNull'
  | 'Printf';

type AfterNote<Text> = Text extends `(${infer Opened}`
  ? Group<'(', Opened> extends [unknown, infer Rest]
    ? [never, Skip<Rest>]
    : false
  : [never, Text];

/** Windows' macros that may come after the type. Unless a name or a star follows, such a word is itself the name. */
export type WindowsMacro =
  'CONST' | 'FAR' | 'CALLBACK' | 'APIENTRY' | 'PASCAL' | 'STDAPICALLTYPE' | 'WINAPI' | 'WINAPIV' | 'NTAPI' | 'WSAAPI';

/** Elsewhere the word is a name. */
type ComplexAfter<Base> = Base extends 'float' | 'double' ? 'complex' : never;

type Named<Name, Rest> = Name extends '' ? false : [['typedef', Name], Rest];

export type Basic<Words> = 'complex' extends Words
  ? ['complex', [Words] extends ['complex'] ? 'double' : Basic<Exclude<Words, 'complex'>>]
  : 'double' extends Words
    ? 'long' extends Words
      ? 'longdouble'
      : 'double'
    : [Words] extends ['void' | 'bool' | 'float' | 'float16' | 'char']
      ? Words
      : `${'unsigned' extends Words ? 'u' : ''}${Integer<Words>}`;

type Integer<Words> = 'char' extends Words
  ? 'int8'
  : 'longlong' extends Words
    ? 'longlong'
    : [Words & ('short' | 'long' | 'int128')] extends [never]
      ? 'int'
      : Words & ('short' | 'long' | 'int128');

// tagged = keyword [name] [":" base] ["{" body "}"]. The body of a named one is found by `Tags`.
type Tagged<Keyword, Scanned> = Scanned extends [infer Name, infer Text]
  ? Name extends Unsupported
    ? false
    : Body<Keyword, Text> extends [infer Node, infer Rest]
      ? [Name extends '' ? Node : ['tag', Keyword, Name], Skip<Rest>]
      : Name extends ''
        ? false
        : [['tag', Keyword, Name], Text]
  : false;

/** `[node, rest]` if the text after a tag defines it. */
export type Body<Keyword, Text> = Text extends `{${infer Opened}`
  ? Group<'{', Opened> extends [infer Inside, infer Rest]
    ? [['body', Keyword, Inside], Rest]
    : false
  : [Keyword, Text] extends ['enum', `:${infer Base}{${infer Opened}`]
    ? Base extends Has<';'>
      ? false
      : Body<Keyword, `{${Opened}`>
    : false;

/** An enum with a member beyond 2 ** 53 is a bigint, so its values must be plainly small. */
export type ParseEnum<List> =
  Enumerators<List> extends infer Names
    ? false extends IsSmall<Value<Pieces<List>>, Names>
      ? unknown
      : ['shape', { enum: 'number'; names: Names }]
    : never;

type Value<Piece> = string extends Piece ? 'long' : Piece extends `${string}=${infer Text}` ? Text : never;

/** Whether an expression holds only numbers of 32 bits and the enum's own members. */
type IsSmall<Text, Names, Fuel = Fuel64> = Text extends `${infer _First}${infer Tail}`
  ? [Word<Text>, Fuel] extends [[infer Found, infer Rest], `.${infer Left}`]
    ? Found extends ''
      ? IsSmall<Tail, Names, Left>
      : (Found extends `${Digit}${string}` ? IsNarrow<Found> : Found extends Names ? true : false) extends true
        ? IsSmall<Rest, Names, Left>
        : false
    : false
  : true;

type IsNarrow<Literal> = Literal extends Has<'l' | 'L'> ? false : Fits<Before<Before<Literal, 'u'>, 'U'>>;

// Ten characters hold any number of 32 bits, in decimal or after `0x`.
type Fits<Digits, Room = '..........'> = Digits extends `${infer _First}${infer Rest}`
  ? Room extends `.${infer Left}`
    ? Fits<Rest, Left>
    : false
  : true;
