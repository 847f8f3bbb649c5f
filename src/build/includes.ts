/** What a compiler may read, found from the text of its sources, for one that cannot say. Too many files do no harm. */
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { filesEndingIn } from './dependencies.js';
import { isFile } from './flags.js';
import type { Language } from './language.js';
import { statusOf } from './observe.js';
import type { SourceFile } from './request.js';
import { plainBytes } from './sources.js';

/** The files that the row's `reads` and `includes` lead to, from the sources and the folders that are searched. */
export function mayRead(language: Language, sources: readonly SourceFile[], folders: readonly string[]): string[] {
  const { reads = [], includes } = language;
  const listed = new Set<string>();
  const found = new Set<string>();
  const list = (folder: string): void => {
    if (reads.length === 0 || listed.has(folder)) return;
    listed.add(folder);
    for (const path of filesEndingIn([folder], reads)) found.add(path);
  };
  for (const folder of folders) list(folder);
  if (includes === undefined) return [...found].sort();

  const pattern = new RegExp(includes, 'gim');
  const follow = (text: string, beside: readonly string[]): void => {
    const names = [...text.matchAll(pattern)].flatMap((match) => match.slice(1).filter(Boolean));
    for (const path of [...beside, ...folders].flatMap((folder) => names.map((name) => resolve(folder, name.trim())))) {
      if (isFile(path)) found.add(path);
      list(dirname(path));
      if (statusOf(path)?.isDirectory()) list(path);
    }
  };
  for (const source of sources) follow(plainBytes(source).toString(), []);
  // The loop also visits what it adds.
  for (const path of found) follow(readFileSync(path, 'utf8'), [dirname(path)]);
  return [...found].sort();
}
