/** What can be read from a C compiler's flags: the paths in them, and the macros. */
import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { splitWords } from '../support/process.js';

export const INCLUDE_OPTIONS = ['-I', '-isystem', '-iquote', '-idirafter'];
const PATH_OPTIONS = [...INCLUDE_OPTIONS, '-L', '-imacros'];
/** What rustc allows before the folder of `-L`. */
export const FOLDER_KIND = /^(native|crate|dependency|framework|all)=/;
/** An object or library; a response file or linker's script; an option's value; and that of rustc's `--extern`. */
const NAMES_FILE = [
  /^()([^-@].*\.\w+)$/s,
  /^(@|-T|--[\w-]+-(?:script|list)=)(.+)$/s,
  /^(-[^=]+=)(.*[./].*)$/s,
  /^(\w+=)(.+\.(?:rlib|rmeta|so|dylib))$/s,
];
const READS_FILE = /^--?(T|include|script|version-script|dynamic-list|exported_symbols_list|force_load)$/;
/** Options whose value is a name, or a file to write, even if such a file is there. */
const NOT_READ = /^--?(D|U|l|h|MF|MT|soname|install_name|Map|map|out-implib|dependency-file)$/;

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    return false;
  }
}

/** The values of options that are written as `-Ivalue` or `-I value`, and the other flags. */
export function takeValues(flags: readonly string[], ...options: string[]): { values: string[]; rest: string[] } {
  const values: string[] = [];
  const rest: string[] = [];
  for (let index = 0; index < flags.length; index++) {
    const flag = flags[index] as string;
    const option = options.find((each) => flag.startsWith(each));
    const value = option && (flag.slice(option.length) || flags[++index]);
    if (value) values.push(value);
    else rest.push(flag);
  }
  return { values, rest };
}

function wordsInFile(path: string): string[] {
  try {
    return isFile(path) ? splitWords(readFileSync(path, 'utf8')) : [];
  } catch {
    // The compiler judges a file that is malformed.
    return [];
  }
}

/** The flags, with the words of each response file after its name. They are for reading, and not for a command. */
export function withResponses(flags: readonly string[], seen = new Set<string>()): string[] {
  return flags.flatMap((flag) => {
    if (!flag.startsWith('@') || seen.has(flag)) return flag;
    return [flag, ...withResponses(wordsInFile(flag.slice(1)), seen.add(flag))];
  });
}

/** The flags, with each word that `-Wl,` or `-Xlinker` passes to the linker as one of its own. */
export function unwrapped(flags: readonly string[]): string[] {
  return flags.flatMap((flag) =>
    flag === '-Xlinker' ? [] : flag.startsWith('-Wl,') ? flag.split(',').slice(1) : flag,
  );
}

/** The file that a word names, and the text before it. */
function fileIn(word: string, previous = ''): [before: string, path: string] | undefined {
  if (NOT_READ.test(previous) || NOT_READ.test(word.replace(/=.*/s, '')) || /^-[DU]/.test(word)) return undefined;
  if (READS_FILE.test(previous) && isFile(word)) return ['', word];
  for (const form of NAMES_FILE) {
    const [, before = '', path] = form.exec(word) ?? [];
    if (path !== undefined && isFile(path)) return [before, path];
  }
  return undefined;
}

function withAbsolutePath(word: string, previous: string): string {
  const option = PATH_OPTIONS.includes(previous) ? '' : PATH_OPTIONS.find((each) => word.startsWith(each));
  if (option === undefined) {
    const file = fileIn(word, previous);
    return file ? file[0] + resolve(file[1]) : word;
  }
  const value = word.slice(option.length);
  // A folder that starts with `=` lies under the system root.
  if (value === '' || value.startsWith('=')) return word;
  const kind = ((option || previous) === '-L' && FOLDER_KIND.exec(value)?.[0]) || '';
  return option + kind + resolve(value.slice(kind.length));
}

/** Compilers run in a folder of their own, so the paths in flags must not depend on the working folder. */
export function withAbsolutePaths(flags: readonly string[]): string[] {
  let previous = '';
  const place = (word: string): string => {
    const placed = withAbsolutePath(word, previous);
    previous = word;
    return placed;
  };
  return flags.map((flag) => {
    if (flag === '-Xlinker') return flag;
    return flag.startsWith('-Wl,') ? `-Wl,${unwrapped([flag]).map(place).join(',')}` : place(flag);
  });
}

/** The files that flags from `withAbsolutePaths` name. */
export function filesIn(flags: readonly string[]): string[] {
  return unwrapped(flags)
    .map((word, index, words) => fileIn(word, words[index - 1])?.[1] ?? '')
    .filter((path) => isAbsolute(path));
}

/** These would have a C compiler list only some of the headers that it read, or list them elsewhere. */
export function withoutDependencyFlags(flags: readonly string[]): string[] {
  return flags.filter((flag) => !/^(-MMD|--write-user-dependencies|-Wp,-MM?D,[^,]*)$/.test(flag));
}
