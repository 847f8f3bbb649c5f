/** What a compiler read, and where a new file would be read instead. */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { isFile } from './flags.js';
import { statusOf } from './observe.js';

const SYSTEM_FOLDERS = process.platform === 'win32' ? [] : ['/usr/local/include', '/usr/include'];
const isSystem = (path: string): boolean =>
  /^\/(usr|Library|Applications)\//.test(path) && !path.startsWith('/usr/src/');

/**
 * The files that rules in make's syntax depend on. Compilers disagree on what they escape, so a word that names no
 * file is tried together with those after it. One that still names none is kept, since it may have just been removed.
 */
export function prerequisites(text: string, work: string): string[] {
  const found = new Set<string>();
  const place = (word: string): string => (isAbsolute(word) ? word : join(work, word));
  const unescaped = (word: string): string => word.replace(/\\([ \t#:])|\$(\$)/g, '$1$2');
  for (const line of text.replace(/\\\r?\n/g, ' ').split(/\r?\n/)) {
    const rest = line.startsWith('#') ? undefined : /:[ \t](.*)/s.exec(line)?.[1];
    const words = rest?.match(/"[^"]+"(?=[ \t]|$)|(?:\\[ \t]|[^ \t])+/g) ?? [];
    for (let index = 0; index < words.length; index++) {
      let path: string | undefined;
      for (let count = 1; count <= 16 && index + count <= words.length && !path; count++) {
        const raw = words.slice(index, index + count).join(' ');
        path = [unescaped(raw), raw, raw.replace(/^"(.*)"$/, '$1')].map(place).find(isFile);
        if (path) index += count - 1;
      }
      found.add(path ?? place(unescaped(words[index] as string)));
    }
  }
  return [...found];
}

/** The environment variables that rustc lists beside its rules, as the code read them with `env!`. */
export function variablesIn(text: string): string[] {
  return Array.from(text.matchAll(/^# env-dep:([^=\r\n]+)/gm), (match) => match[1] as string);
}

/** The files with these endings in the folders. */
export function filesEndingIn(folders: readonly string[], endings: readonly string[]): string[] {
  return folders
    .filter((folder) => statusOf(folder)?.isDirectory())
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
    .filter((path) => endings.some((ending) => path.endsWith(ending)) && isFile(path))
    .sort();
}

function probedNames(path: string): string[] {
  const text = isFile(path) ? readFileSync(path, 'latin1') : '';
  return Array.from(text.matchAll(/__has_include(?:_next)?\s*\(\s*[<"]([^>"\n]+)/g), (match) => match[1] as string);
}

/**
 * Paths at which a file could take the place of one that was read. A compiler does not say by what name it found a
 * file, so every ending of the path counts, in each folder that is searched and beside each of the user's files.
 */
export function rivalsOf(files: readonly string[], searched: readonly string[]): string[] {
  const own = files.filter((path) => !isSystem(path));
  const names = new Set(own.flatMap(probedNames));
  for (const path of files) {
    const parts = path.replaceAll(sep, '/').split('/');
    const first = isSystem(path) ? parts.indexOf('include') + 1 : 1;
    for (let index = first || parts.length - 1; index < parts.length; index++) names.add(parts.slice(index).join('/'));
  }
  const folders = new Set([...searched, ...own.map((path) => dirname(path)), ...SYSTEM_FOLDERS]);
  return [...folders].flatMap((folder) => Array.from(names, (name) => `${folder}/${name}`));
}
