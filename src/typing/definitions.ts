/**
 * What the compiler knows of a registry: an object type with a property for each name. Its type is the text of the
 * definition, which is parsed only if the name is used; or `[shape]` for a type object; or `unknown` for a name that
 * is only declared, so that intersecting it with a later definition leaves the definition. In the table of a generated
 * module, which nothing extends, that is `null`.
 *
 * From C, a definition is `{ c: node }`, and a tag has the key `struct::tm`. `unknown` in place of the whole table
 * says that any name may be defined, and `Unread` that some are missing from it.
 */
import type { CDefinitions } from './c-definitions.js';
import type { Fuel768 } from './fuel.js';
import type { IsLiteral, Skip, Uncommented, Word } from './scan.js';

/** The names in registry text; `unknown` if it is malformed, too long or not a literal. */
export type Definitions<Text extends string> =
  IsLiteral<Text> extends true
    ? Skip<Uncommented<Text>> extends infer Plain
      ? Plain extends ''
        ? NoNames
        : Plain extends `@${string}`
          ? Table<Split<Plain>>
          : CDefinitions<Text>
      : never
    : unknown;

// These two are computed so that they lose their names, which a user's declaration file could not import.

/** The table where there is no registry. */
export type NoNames = [Record<never, never>][0];

/** Marks a table that lacks whatever these texts define. */
export type Unread<Texts extends string> = [Texts] extends [string] ? { '~unread': Record<Texts, true> } : never;

/** A table that can be intersected with another, and not pass for complete if it is not. */
export type Extended<Defined> = unknown extends Defined ? Unread<string> : Defined;

export type Unprefixed<Name> = Name extends `@${infer Bare}` ? Bare : Name;

// defs = {"@" name ["=" type] ";"}
type Split<
  Text,
  Found = never,
  Pending extends string = '',
  Fuel = Fuel768,
> = Text extends `${infer Head};${infer Tail}`
  ? Fuel extends `.${infer Left}`
    ? // A `;` that no definition follows opens a variadic tail.
      [Entry<Tail extends `${infer Next};${string}` ? Next : Tail>] extends [false]
      ? Skip<Tail> extends ''
        ? Found | Entry<`${Pending}${Head}`>
        : Split<Tail, Found, `${Pending}${Head};`, Left>
      : Split<Tail, Found | Entry<`${Pending}${Head}`>, '', Left>
    : false
  : Text extends string
    ? Found | Entry<`${Pending}${Text}`>
    : false;

/** `[name, text]` for a definition, `name` for a declaration, `false` for anything else. */
type Entry<Text> =
  Skip<Text> extends `@${infer Named}`
    ? Word<Named, '::'> extends [infer Name, infer Rest]
      ? Rest extends ''
        ? Name
        : Rest extends `=${infer Definition}`
          ? [Name, Skip<Definition>]
          : false
      : false
    : false;

/** Each entry is `[name, definition]`, or a name that is only declared. */
export type Table<Entries> = false extends Entries
  ? unknown
  : Flat<{ [E in Extract<Entries, [string, unknown]> as E[0]]: E[1] } & Record<Extract<Entries, string>, unknown>>;

type Flat<T> = { [K in keyof T]: T[K] } & {};
