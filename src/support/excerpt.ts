const MARGIN = 50;

/** What would move the caret off its mark, or act on a terminal: tabs, escapes, marks of no width. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Where `offset` is in `text`: its line and column, then that line with a caret under it. */
export function excerpt(text: string, offset: number): string {
  const start = text.startsWith('\uFEFF') ? 1 : 0;
  const before = text.slice(start, offset).split(/\r\n?|\n/);
  const head = before.at(-1) as string;
  const tail = text.slice(offset, offset + MARGIN + 1).split(/[\r\n]/, 1)[0] as string;
  const left = head.length > MARGIN ? `…${head.slice(-MARGIN)}` : head;
  const right = tail.length > MARGIN ? `${tail.slice(0, MARGIN)}…` : tail;
  const line = (left + right).replace(UNPRINTABLE, ' ');
  const place = /[\r\n]/.test(text) ? `line ${before.length}, column ${head.length + 1}` : `column ${head.length + 1}`;
  return `at ${place}:\n  ${line}\n  ${' '.repeat([...left].length)}^`;
}
