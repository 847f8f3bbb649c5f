/** The functions that C text defines. Text that a macro or condition could change is not read. */
import type { Before, Group, Has } from './cut.js';
import type { NoNames } from './definitions.js';
import type { Fuel256 } from './fuel.js';
import type { Bound, BoundFunction } from './functions.js';
import type { IsLiteral, Trim } from './scan.js';

type Unread = Readonly<Record<string, BoundFunction<(...args: unknown[]) => unknown>>>;

type After<Text, Mark extends string> = Text extends `${string}${Mark}${infer Rest}` ? Rest : '';
type AfterLast<Text, Mark extends string> = Text extends `${string}${Mark}${infer Rest}` ? AfterLast<Rest, Mark> : Text;

type AfterQuote<Text, Quote extends string> =
  Before<Text, Quote> extends Has<'\\'>
    ? After<Text, '\\'> extends `${infer _Escaped}${infer Rest}`
      ? AfterQuote<Rest, Quote>
      : ''
    : After<Text, Quote>;

type Plain<Text> = Before<Before<Before<Before<Before<Text, '"'>, "'">, '/*'>, '//'>, '#'>;

/** The text without comments, literals and `#include <...>` lines; `false` if it has any other directive. */
type Bare<Text, Kept extends string = '', Fuel = Fuel256> = Fuel extends `.${infer Left}`
  ? Plain<Text> extends infer Head extends string
    ? Text extends `${Head}${infer Rest}`
      ? Rest extends ''
        ? `${Kept}${Head}`
        : Rest extends `${infer Quote extends '"' | "'"}${infer Inside}`
          ? Bare<AfterQuote<Inside, Quote>, `${Kept}${Head} `, Left>
          : Rest extends `/*${infer Inside}`
            ? Bare<After<Inside, '*/'>, `${Kept}${Head} `, Left>
            : Rest extends `${'//' | '#include <' | '#include<'}${string}`
              ? Before<Rest, '\n'> extends `${string}\\${'' | '\r'}` | `#${Has<'/*'>}`
                ? false
                : Bare<After<Rest, '\n'>, `${Kept}${Head} `, Left>
              : false
      : false
    : false
  : false;

type Spaced<Text> = Text extends `${infer Head}\n${infer Rest}`
  ? Spaced<`${Head} ${Rest}`>
  : Text extends `${infer Head}\t${infer Rest}`
    ? Spaced<`${Head} ${Rest}`>
    : Text;

/** `[name, prototype]` for what stands before a `{`; `never` if that is no exported function; `false` if in doubt. */
type Definition<Head extends string> = Head extends `${string})`
  ? ` ${Before<Head, '('>}` extends Has<' static ' | '='>
    ? never
    : ` ${Head}` extends Has<' inline ' | '__'>
      ? false
      : Trim<Before<Head, '('>> extends Has<' ' | '*'>
        ? Trim<After<Head, '('>> extends `*${string}`
          ? false
          : [AfterLast<AfterLast<Trim<Before<Head, '('>>, ' '>, '*'>, Head]
        : false
  : Head extends ''
    ? false
    : never;

type Definitions<Text, Found = never, Fuel = Fuel256> = Text extends `${infer Head}{${infer Rest}`
  ? [Group<'{', Rest>, Fuel] extends [[string, infer Next], `.${infer Left}`]
    ? Definitions<Next, Found | Definition<Trim<Spaced<AfterLast<Head, ';'>>> & string>, Left>
    : false
  : Text extends string
    ? Found
    : false;

type Table<Found> = [Found] extends [never]
  ? Unread
  : [Found] extends [[string, string]]
    ? { readonly [Each in Found as Each[0]]: Bound<Each[1], NoNames, false, false> }
    : Unread;

/** Older C defines a `bool` of its own, which is a number. */
export type InlineFunctions<Code extends string> =
  IsLiteral<Code> extends true ? (Code extends Has<'bool;'> ? Unread : Table<Definitions<Bare<Code>>>) : Unread;
