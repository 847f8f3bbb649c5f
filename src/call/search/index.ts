// Finds libraries and reads their export tables, without running any of their code.
import { checkOptions } from '../../support/describe.js';
import { failure } from '../../support/errors.js';
import { checkCriteria, checkNames, checkText, type SearchOptions } from './arguments.js';
import { attempt, BadFile } from './files.js';
import { hintFor } from './hints.js';
import { hostPlatform } from './host.js';
import type { Export, ExportedSymbol } from './platform.js';
import { searchFailure } from './report.js';
import { Search } from './search.js';

export type { ExportedSymbol, SearchOptions };

/**
 * The absolute path of the library that `load` would try first, or `null`. None of the library's code runs.
 *
 * @param name A short name (`'z'`), a file name (`'libz.so.1'`), a path, or a list of alternatives.
 * @example
 * findLibrary('z', { version: 1 }); // '/lib/x86_64-linux-gnu/libz.so.1'
 */
export function findLibrary(name: string | readonly string[], options?: SearchOptions): string | null {
  const names = checkNames('findLibrary', name);
  checkOptions('findLibrary', options, { version: 'checked later', paths: 'checked later', symbols: 'checked later' });
  const search = new Search(hostPlatform(), checkCriteria('findLibrary', options));
  for (const alternative of names) {
    const found = search.find(alternative);
    if (found !== undefined) return found.path;
  }
  return null;
}

/**
 * Finds a library and hands it to `open`, which returns a handle or the loader's complaint. Each name gets one try:
 * when the loader refuses the best file, falling back on an older one would hide the fault and may change the ABI.
 */
export function openLibrary<Handle>(
  name: string | readonly string[],
  options: SearchOptions,
  open: (path: string) => Handle | string,
  platform = hostPlatform(),
): { path: string; handle: Handle } {
  const names = checkNames('load', name);
  const search = new Search(platform, checkCriteria('load', options));
  const refused = new Set<string>();
  for (const alternative of names) {
    const found = search.find(alternative);
    if (found === undefined || refused.has(found.path)) continue;
    const { path, library } = found;
    const hazard = library.bringsDependencies ? platform.hazard(path) : undefined;
    const handle = hazard ?? open(path);
    if (typeof handle !== 'string') return { path, handle };
    refused.add(path);
    search.reject(path, undefined, 'refused', hazard ?? platform.explain(path, handle));
  }
  throw searchFailure(search, names);
}

function byNameThenCurrent(a: Export, b: Export): number {
  if (a.name !== b.name) return a.name < b.name ? -1 : 1;
  return Number(a.retired) - Number(b.retired);
}

/** The symbols that a file defines, sorted by name. A name with several versions appears for each, the default first. */
export function exportsOf(path: string): ExportedSymbol[] {
  checkText('exportsOf', 'the path', path);
  const found = attempt(() => hostPlatform().exports(path));
  if (found instanceof BadFile) {
    const reason = found.fault === 'absent' ? 'LIBRARY_NOT_FOUND' : 'LIBRARY_LOAD_FAILED';
    throw failure(reason, `Cannot list symbols: ${path} ${found.message}`);
  }
  return found.sort(byNameThenCurrent).map(({ retired: _, ...symbol }) => symbol);
}

/** Text to append to the message for a symbol missing from a library, or from the whole process (`null`). */
export function suggestSymbols(path: string | null, name: string): string {
  try {
    const platform = hostPlatform();
    const tables = (path === null ? platform.loadedFiles() : [path]).map((file) =>
      attempt(() => platform.exports(file)),
    );
    const exported = tables.flatMap((table) => (table instanceof BadFile ? [] : table));
    return hintFor(name, exported);
  } catch {
    // The caller is about to throw the error that matters.
    return '';
  }
}
