/** Reads the faulty programs of this folder, each of which has a corrected twin. */
import { readFileSync } from 'node:fs';

export interface Case {
  readonly title: string;
  readonly kind: string;
  readonly faulty: string;
  readonly corrected: string;
  /** The line with a comment that has this word, which is `fault`, `made` or `freed`. */
  lineOf(word: string): number | undefined;
}

const HEADERS = ['stdarg', 'stddef', 'stdint', 'limits', 'stdio', 'stdlib', 'string', 'setjmp', 'alloca', 'unistd'];
const USES =
  /\b(?:(va_list)|(offsetof)|(u?int(?:ptr|\d+)_t)|((?:INT|LONG)_M..)|(\w*printf|\w*scanf|f?puts|FILE|fread|fwrite|fgets)|([mc]alloc|realloc|aligned_alloc|free|qsort|exit|atoi)|(mem[a-z]+|str(?!uct)[a-z]+)|(jmp_buf)|(alloca)|(read|write|getcwd))\b/g;

/** Only those that it needs, since reading them is most of the time that a test takes. */
function includesFor(text: string): string {
  const used = new Set([...text.matchAll(USES)].map((match) => HEADERS[match.slice(1).findIndex(Boolean)]));
  return `${[...used].map((name) => `#include <${name}.h>\n`).join('')}`;
}

/** A case starts with `== kind: title`. In it, `«this¦that»` is `this` in the faulty program and `that` in its twin. */
export function casesOf(check: string): Case[] {
  const file = readFileSync(`test/script/checks/${check}.cases`, 'utf8');
  return file
    .split(/^== /m)
    .slice(1)
    .map((section) => {
      const [, kind, title, body] = /^([\w-]+): (.*)\n([\s\S]*)$/.exec(section) as string[];
      const text = includesFor(body) + body;
      const lineOf = (word: string) =>
        text.split('\n').findIndex((line) => new RegExp(`//.*\\b${word}\\b`).test(line)) + 1 || undefined;
      const version = (which: string) => text.replace(/«([^¦]*)¦([^»]*)»/g, which);
      return { title, kind, faulty: version('$1'), corrected: version('$2'), lineOf };
    });
}
