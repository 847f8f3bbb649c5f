/** The parts of a command. */
import { refuse } from './console.js';
import type { Command, Launch } from './state.js';

export function firstWord(text: string): [word: string, rest: string] {
  const [word] = /^(?:[\w-]+|\S?)/.exec(text) as RegExpExecArray;
  return [word, text.slice(word.length).trim()];
}

/** By its name, an alias, or a start that no other has. `group` is as `info `. */
export function commandNamed(commands: readonly Command[], word: string, group = ''): Command {
  const exact = commands.find(({ name, aliases }) => name === word || aliases?.includes(word));
  const found = exact ? [exact] : commands.filter(({ name }) => name.startsWith(word));
  const names = found.map(({ name }) => name).sort();
  if (found.length > 1) refuse(`Ambiguous ${group}command "${word}": ${names.join(', ')}.`);
  return found[0] ?? refuse(`Undefined ${group}command: "${word}".  Try "${`help ${group}`.trim()}".`);
}

export function required(text: string, what: string): string {
  return text || refuse(`Argument required (${what}).`);
}

/** The members that text such as `1 3-5` names, or all if it is empty. */
export function numbered<T extends { readonly id: number }>(all: readonly T[], text: string, what: string): T[] {
  if (text === '') return [...all];
  return text.split(/\s+/).flatMap((word) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(word) ?? refuse(`Invalid ${what} number "${word}".`);
    const found = all.filter(({ id }) => id >= Number(first) && id <= Number(last));
    return found.length > 0 ? found : refuse(`No ${what} number ${word}.`);
  });
}

/** Quotes, `<` and `>` are as in a shell, but nothing is expanded. */
export function launchOf(text: string): Launch {
  const args: string[] = [];
  const files: Record<string, string> = {};
  let sign: string | undefined;
  for (const [word] of text.matchAll(/[<>]|(?:[^\s<>'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+|\S/g)) {
    if (/^['"\\]$/.test(word)) refuse(`Unmatched ${word} in the arguments.`);
    if (word === '<' || word === '>') {
      sign = sign === undefined ? word : refuse(`A file must follow ${sign}.`);
      continue;
    }
    const plain = word.replace(
      /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/g,
      (_, escaped?: string, single?: string, double = '') => escaped ?? single ?? double.replace(/\\(["\\])/g, '$1'),
    );
    if (sign === undefined) args.push(plain);
    else files[sign] = plain;
    sign = undefined;
  }
  return sign === undefined ? { args, input: files['<'], output: files['>'] } : refuse(`A file must follow ${sign}.`);
}

export function hex(value: number | bigint, digits = 1): string {
  return `0x${value.toString(16).padStart(digits, '0')}`;
}
