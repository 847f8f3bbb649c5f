// The folders that the environment and the loader's configuration name. A relative entry would mean the working
// directory, so it is dropped wherever it stands.
import { absolute, contentsOf, namesIn, paths, realPath } from '../files.js';

function absoluteOnly(entries: readonly string[]): string[] {
  return entries.filter((entry) => entry.startsWith('/')).map(absolute);
}

export function environmentFolders(): string[] {
  const list = process.env.LD_LIBRARY_PATH;
  return list ? absoluteOnly(list.replaceAll(';', ':').split(':')) : [];
}

function wildcardPattern(component: string): RegExp | undefined {
  const source = component.replace(/[.+^${}()|\\]/g, '\\$&').replace(/\*+/g, '.*');
  try {
    return new RegExp(`^(?!\\.)${source.replaceAll('?', '.').replaceAll('[!', '[^')}$`);
  } catch {
    return undefined;
  }
}

/** The paths that an absolute shell pattern stands for, sorted. */
function expand(pattern: string): string[] {
  let matches = [''];
  for (const component of pattern.split('/').filter(Boolean)) {
    const wildcard = /[*?[]/.test(component) ? wildcardPattern(component) : undefined;
    matches = matches.flatMap((folder) => {
      const names = wildcard ? namesIn(`${folder}/`).filter((name) => wildcard.test(name)) : [component];
      return names.sort().map((name) => `${folder}/${name}`);
    });
  }
  return matches;
}

/** glibc's ld.so.conf: a folder or `include PATTERN...` on each line, and comments from `#`. */
export function configuredFolders(file: string, seen = new Set<string>()): string[] {
  const identity = realPath(file);
  if (seen.has(identity)) return [];
  seen.add(identity);
  return (contentsOf(file)?.toString() ?? '').split('\n').flatMap((raw) => {
    const line = (raw.split('#')[0] as string).trim();
    const [keyword, ...patterns] = line.split(/\s+/);
    if (keyword !== 'include') return absoluteOnly([line]);
    const included = patterns.flatMap((pattern) => expand(paths.resolve(paths.dirname(file), pattern)));
    return included.flatMap((other) => configuredFolders(other, seen));
  });
}

/** musl's path file: folders parted by colons or lines. Where it exists, it replaces the defaults. */
export function muslFolders(file: string): string[] {
  const list = contentsOf(file)?.toString() ?? '/lib:/usr/local/lib:/usr/lib';
  return absoluteOnly(list.split(/[:\n]/).map((entry) => entry.trim()));
}
