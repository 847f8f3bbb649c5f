/**
 * The type of a pasted procedure, where the text is in free form and declares each argument with `::`. Any statement
 * that could change an argument in another way makes the whole `Unread`.
 */
import type { Argument, Element, Squeeze, WithOptional } from './fortran-values.js';

type Unread = (...args: unknown[]) => unknown;

type Without<Text extends string, Mark extends string> = Text extends `${infer A}${Mark}${infer B}`
  ? Without<`${A}${B}`, Mark>
  : Text;
type Code<Line extends string> = Squeeze<
  Without<Without<Line extends `${infer Before}!${string}` ? Before : Line, '\t'>, '\r'>
>;

type Spent = { length: 300 };

/** Without comments and blanks, and with continuations joined. */
type Statements<
  Text,
  Done extends string[] = [],
  Open extends string = '',
  Lines extends 0[] = [],
> = Lines extends Spent
  ? false
  : Text extends `${infer Line}\n${infer Rest}`
    ? Line extends `${string};${string}` | Overlong
      ? Line extends `${infer Before}!${string}`
        ? Statements<`${Before}\n${Rest}`, Done, Open, [...Lines, 0]>
        : false
      : Code<Line> extends `&${infer Part}` | ''
        ? Code<Line> extends ''
          ? Statements<Rest, Done, Open, [...Lines, 0]>
          : Open extends ''
            ? false
            : Statements<`${Part}\n${Rest}`, Done, Open, [...Lines, 0]>
        : Code<Line> extends `${infer Part}&`
          ? Statements<Rest, Done, `${Open}${Part}`, [...Lines, 0]>
          : Statements<Rest, [...Done, `${Open}${Code<Line>}`], '', [...Lines, 0]>
    : Done;

type Ten = `${string} ${string} ${string} ${string} ${string} ${string} ${string} ${string} ${string} ${string} `;
type Forty = `${Ten}${Ten}${Ten}${Ten}`;
/** So many blanks that removing them could exhaust the compiler. */
type Overlong = `${Forty}${Forty}${Forty}${Forty}${string}`;

type Balanced<Text> = Text extends `${infer A}(${infer B}`
  ? B extends `${infer C})${infer D}`
    ? Balanced<`${A}${C}${D}`>
    : false
  : true;

/** Splits at the commas outside parentheses. */
type Split<Text, Done extends string[] = [], Open extends string = ''> = Text extends `${infer Part},${infer Rest}`
  ? Balanced<`${Open}${Part}`> extends true
    ? Split<Rest, [...Done, `${Open}${Part}`]>
    : Split<Rest, Done, `${Open}${Part},`>
  : Text extends ''
    ? Done
    : [...Done, `${Open}${Text & string}`];

type Declared = { name: string; type: string; attributes: string; isArray: boolean };
type Keyword =
  'integer' | 'real' | 'complex' | 'logical' | 'character' | 'double' | 'unsigned' | 'byte' | 'type(c_ptr)';
type Changing =
  'intent' | 'dimension' | 'optional' | 'value' | 'external' | 'procedure' | 'interface' | 'endtype' | 'contains';

type Entity<Item, Type, Attributes> = Item extends `${string}*${string}`
  ? Item extends `${infer Name}(${string})`
    ? { name: Name; type: Type; attributes: Attributes; isArray: true }
    : never
  : Item extends `${infer Name}(${string}`
    ? { name: Name; type: Type; attributes: Attributes; isArray: true }
    : {
        name: Item;
        type: Type;
        attributes: Attributes;
        isArray: Attributes extends `${string},dimension(${string}` ? true : false;
      };

/** All that the statements declare, as a union. The first declaration of a name holds. */
type Declarations<List, Found extends Declared = never> = List extends [infer First, ...infer Rest]
  ? First extends `${Changing}${string}`
    ? false
    : First extends `${infer Left extends `${Keyword}${string}`}::${infer Items}`
      ? Split<Left> extends [infer Type extends string, ...unknown[]]
        ? Declarations<
            Rest,
            | Found
            | Exclude<
                Extract<
                  Entity<Split<Items>[number], Type, Left extends `${Type}${infer After}` ? After : ''>,
                  Declared
                >,
                { name: Found['name'] }
              >
          >
        : false
      : Declarations<Rest, Found>
  : [Found];

type Has<Intent extends string> = { isArray: false; attributes: `${string}intent(${Intent})${string}` };
type AnyLength = { type: `character${string}${'(*' | '=*'}${string}` };

type Inputs<Names, All, Done extends unknown[] = []> = Names extends [infer Name, ...infer Rest]
  ? Extract<All, { name: Name }> extends infer D extends Declared
    ? Inputs<
        Rest,
        All,
        D extends Has<'out'>
          ? D extends AnyLength
            ? [...Done, number]
            : Done
          : [...Done, Argument<D['type'], D['isArray'], D['attributes']>]
      >
    : never
  : WithOptional<Done>;

type Output<D extends Declared> =
  | Element<D['type']>['out']
  | (D extends Has<'inout'> & { attributes: `${string},optional${string}` } ? undefined : never);

type Outcome<Outputs extends Declared, Value> = [Outputs] extends [never]
  ? Value
  : 'result' extends Outputs['name']
    ? unknown
    : {
        [D in Outputs | (undefined extends Value ? never : { name: 'result' }) as D['name']]: D extends Declared
          ? Output<D>
          : Value;
      };

type Bare<Prefix extends string> = Without<
  Without<Without<Without<Prefix, 'impure'>, 'pure'>, 'elemental'>,
  'recursive'
>;

type ValueOf<Prefix extends string, Name, All extends Declared> =
  Bare<Prefix> extends `${Keyword}${string}`
    ? Element<Bare<Prefix>>['out']
    : Name extends All['name']
      ? Element<Extract<All, { name: Name }>['type']>['out']
      : never;

type Signature<List, All extends Declared, Value> =
  Split<List> extends infer Names extends string[]
    ? [Exclude<Names[number], All['name']>] extends [never]
      ? [Value] extends [never]
        ? Unread
        : (
            ...args: Extract<Inputs<Names, All>, unknown[]>
          ) => Outcome<Extract<All, { name: Names[number] } & Has<'out' | 'inout'>>, Value>
      : Unread
    : Unread;

type Procedure<List> = List extends [infer Head, ...infer Rest]
  ? Head extends 'interface' | `use${string}` | 'implicitnone'
    ? Procedure<Rest>
    : Declarations<Rest> extends [infer All extends Declared]
      ? Head extends `${string}subroutine${string}(${infer Names})${string}`
        ? Head extends `${string}function${string}`
          ? Unread
          : Signature<Names, All, void>
        : Head extends `${infer Prefix}function${infer Name}(${infer Names})${infer Suffix}`
          ? Signature<
              Names,
              All,
              ValueOf<Prefix, Suffix extends `${string}result(${infer Own})${string}` ? Own : Name, All>
            >
          : Unread
      : Unread
  : Unread;

export type Pasted<Text extends string> = string extends Text ? Unread : Procedure<Statements<`${Lowercase<Text>}\n`>>;
