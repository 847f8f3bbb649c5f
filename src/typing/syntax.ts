/**
 * The tree that a parser of type text gives, before names are looked up (link.ts). It belongs to no one notation.
 * Its nodes are plain tuples, because the compiler never walks into those again, however deep they nest.
 *
 *   'int'                                   a key of `Keywords`
 *   ['name', 'ns::Name']
 *   ['shape', C]                            a shape that is known already
 *   ['pointer' | 'array' | 'vector' | 'complex', Node]
 *   ['mutable', Node]                       a pointer that never reads as a string
 *   ['enum', Node, 'A = 1, B']
 *   ['function', Node[], Node, open]
 *   ['aggregate', 'struct' | 'union', { name: Node }, Unnamed[]]
 *   ['typedef', 'size_t']  ['tag', 'struct', 'tm']     C's two kinds of name
 *   ['const', Node]
 *   ['star', Node]  ['code', Node]          C's pointers to data and to a function
 *   ['scope', Node, Defined]                a type, and the tags that its own text defines
 *   unknown                                 malformed, or past a limit
 *
 * Some nodes hold text, which is parsed when something looks at them. So a large struct costs little, and a member
 * that is past a limit spoils no other.
 *
 *   ['members', 'struct' | 'union', text]
 *   ['part', text]                          the type of a member or parameter
 *   ['body', 'struct' | 'union' | 'enum', text]  ['prototype', text, Node]  ['parameter', text]     the same in C
 */
import type { Before } from './cut.js';
import type { Fuel768 } from './fuel.js';
import type { Trim } from './scan.js';

/** The most parameters, or members without a name, in one list. The compiler's work on a tuple is quadratic. */
export type MostItems = 320;

/** A member without a name. `place` has a dot for each member before it; `explicit` is for one marked `...`. */
export type Unnamed = [node: unknown, width: string | undefined, place: string, explicit: boolean];

/** The union of what lies between commas; `string` for an endless list. */
export type Pieces<List, Found = never, Fuel = Fuel768> = Fuel extends `.${infer Left}`
  ? List extends `${infer A},${infer B},${infer C},${infer D},${infer E},${infer F},${infer G},${infer H},${infer Rest}`
    ? Pieces<Rest, Found | A | B | C | D | E | F | G | H, Left>
    : List extends `${infer First},${infer Rest}`
      ? Pieces<Rest, Found | First, Left>
      : Found | List
  : string;

/** The names in a list of enumerators. Of an endless list, any string might be one. */
export type Enumerators<List> = Enumerator<Pieces<List>>;

type Enumerator<Text> = Text extends string ? Exclude<Trim<Before<Text, '='>>, ''> : never;
