/** What can be read from a C compiler's flags: the paths in them, and the macros. */
import { statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';

export const INCLUDE_OPTIONS = ['-I', '-isystem', '-iquote', '-idirafter'];
const PATH_OPTIONS = [...INCLUDE_OPTIONS, '-L', '-imacros'];
/** A response file, a linker's script or list of symbols, or an object or library. */
const NAMES_FILE = /^(@|-Wl,.*[,=]|(?=[^-].*\.\w+$))(.+)$/s;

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

/** Compilers run in a folder of their own, so the paths in flags must not depend on the working folder. */
export function withAbsolutePaths(flags: readonly string[]): string[] {
  return flags.map((flag, index) => {
    if (PATH_OPTIONS.includes(flags[index - 1] ?? '')) return /^\w+=/.test(flag) ? flag : resolve(flag);
    const option = PATH_OPTIONS.find((each) => flag.startsWith(each));
    if (option) return flag === option || flag.includes('=') ? flag : option + resolve(flag.slice(option.length));
    const [, before, path] = NAMES_FILE.exec(flag) ?? [];
    return path !== undefined && isFile(path) ? before + resolve(path) : flag;
  });
}

/** The files that flags from `withAbsolutePaths` name. */
export function filesIn(flags: readonly string[]): string[] {
  return flags.map((flag) => NAMES_FILE.exec(flag)?.[2] ?? '').filter((path) => isAbsolute(path) && isFile(path));
}
