/**
 * The tree that a parser of type text gives, before names are looked up (link.ts). It belongs to no one notation.
 * Its nodes are plain tuples, because the compiler never walks into those again, however deep they nest.
 *
 *   'int'                                   a key of `Keywords`
 *   ['name', 'ns::Name']
 *   ['pointer' | 'array' | 'vector' | 'complex', Node]
 *   ['enum', Node, Names]
 *   ['tuple', Node[]]
 *   ['struct', [key, Node, ...][]]
 *   ['union', [key, Node, ...][], 'unnamed' | 'named' | 'merged']
 *   ['function', Node[], Node, open]
 *   unknown                                 malformed, or past a limit
 */

/** A member as it was written. */
export type Declared = [name: string | undefined, node: unknown, width: string | undefined, index: number];

/** The most members or parameters in one list, which keeps the loops below within the compiler's limit. */
export type MostItems = 320;

/** The node of a struct or union, with its members keyed as they are in JavaScript. */
export type Aggregate<Kind, Members extends Declared[]> = Members[number][0] extends undefined
  ? Unnamed<Kind, Members>
  : Members[number] extends [string, unknown, undefined, number]
    ? // The usual case needs no loop.
      Kind extends 'struct'
      ? ['struct', Members]
      : ['union', Members, 'named']
    : Named<Kind, Members>;

/** With no names, all but zero-width bitfields are values: a struct's in a tuple, a union's by index. */
type Unnamed<Kind, Members, Found extends unknown[] = []> = Members extends [
  [unknown, infer Node, infer Width, unknown],
  ...infer Rest,
]
  ? Unnamed<Kind, Rest, Width extends '0' ? Found : [...Found, Kind extends 'struct' ? Node : [Found['length'], Node]]>
  : Kind extends 'struct'
    ? ['tuple', Found]
    : ['union', Found, 'unnamed'];

/** Beside names, an unnamed bitfield is padding, and the members of a C11 anonymous member are the parent's. */
type Named<Kind, Members, Found extends unknown[] = [], Style = 'named'> = Members extends [
  [infer Name, infer Node, infer Width, infer Index],
  ...infer Rest,
]
  ? Name extends string
    ? Named<Kind, Rest, Width extends '0' ? Found : [...Found, [Name, Node]], Style>
    : Width extends string
      ? Named<Kind, Rest, Found, Style>
      : Node extends
            | ['struct', infer Inner extends unknown[]]
            | ['union', infer Inner extends unknown[], 'named' | 'merged']
        ? Named<Kind, Rest, [...Found, ...Inner], 'merged'>
        : Named<Kind, Rest, [...Found, [Index, Node]], Style>
  : Kind extends 'struct'
    ? ['struct', Found]
    : ['union', Found, Style];
