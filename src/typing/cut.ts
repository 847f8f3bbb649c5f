/** Cuts text at brackets and separators without reading what lies between, which is then parsed only if it is used. */
import type { Fuel256, Fuel4608 } from './fuel.js';

interface Closers {
  '(': ')';
  '[': ']';
  '{': '}';
  '<': '>';
}

export type Has<Part extends string> = `${string}${Part}${string}`;

export type Before<Text, Mark extends string> = Text extends `${infer Head}${Mark}${string}` ? Head : Text;

/** `[inside, rest]` for the text that follows an opening bracket; `false` if the bracket is not closed. */
export type Group<
  Open extends keyof Closers,
  Text,
  Found extends string = '',
  Depth = '',
  Fuel = Fuel4608,
> = Fuel extends `.${infer Left}`
  ? Text extends `${infer Head}${Closers[Open]}${infer Rest}`
    ? // The `>` of an arrow closes nothing.
      Deepened<Head, Open, [Head, Open] extends [`${string}-`, '<'] ? `.${Depth & string}` : Depth> extends infer Inner
      ? Inner extends `.${infer Outer}`
        ? Group<Open, Rest, `${Found}${Head}${Closers[Open]}`, Outer, Left>
        : Inner extends ''
          ? [`${Found}${Head}`, Rest]
          : false
      : never
    : false
  : Fuel extends `|${infer Left}`
    ? Group<Open, Text, Found, Depth, Left> extends infer Result
      ? Result
      : never
    : false;

/** `Depth` with one more dot for each bracket in the text. */
type Deepened<Text, Open extends string, Depth, Fuel = Fuel256> = Text extends `${string}${Open}${infer Rest}`
  ? Fuel extends `.${infer Left}`
    ? Deepened<Rest, Open, `.${Depth & string}`, Left>
    : false
  : Depth;

/** `[item, rest]` at the first separator outside `()`, `{}` and `Angle`; `[item]` if there is none; or `false`. */
export type Item<
  Text,
  Separator extends string,
  Angle extends '<' | '{' = '{',
  Found extends string = '',
  Fuel = Fuel256,
> = Text extends `${infer Head}${Separator}${infer Rest}`
  ? Before<Before<Before<Head, '('>, '{'>, Angle> extends infer Plain extends string
    ? Plain extends Head
      ? [`${Found}${Head}`, Rest]
      : [Text, Fuel] extends [`${Plain}${infer Open extends keyof Closers}${infer Opened}`, `.${infer Left}`]
        ? Group<Open, Opened> extends [infer Inside extends string, infer Next]
          ? Item<Next, Separator, Angle, `${Found}${Plain}${Open}${Inside}${Closers[Open]}`, Left>
          : false
        : false
    : never
  : [`${Found}${Text & string}`];
