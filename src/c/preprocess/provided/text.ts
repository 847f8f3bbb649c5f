/** For writing headers. */

/** Each gives the text of a header. */
export type Headers = Readonly<Record<string, () => string>>;

export function guarded(guard: string, text: string): string {
  return `#ifndef ${guard}\n#define ${guard}\n${text}\n#endif\n`;
}

/** The lines that `line` gives for each of the words. */
export function each(words: string, line: (word: string) => string): string {
  return words.split(/\s+/).map(line).join('\n');
}

/** In place of any definition that the system's header gave. */
export function redefine(name: string, body: string): string {
  return `#undef ${name}\n#define ${name} ${body}`;
}
