// Windows says only that a module or a procedure was not found, and never which. So the imports are walked to find out.
import { attempt, BadFile, paths } from '../files.js';
import { type Dependency, needs } from '../needs.js';
import { type Import, peExports, peImports } from '../pe/tables.js';
import { folderPlace } from '../places.js';
import { type Host, lacking, type Place } from '../platform.js';
import { isApiSet } from './api-sets.js';
import { withDll } from './inspect.js';
import { naming } from './naming.js';
import { apiSets, places, systemFolder } from './places.js';

/** The loader takes a dependency by its exact name, in any case. */
function* filesFor(name: string, within: readonly Place[]): Iterable<string> {
  for (const place of within) {
    for (const path of place.candidates(name)) {
      if (isApiSet(name) || paths.basename(path).toLowerCase() === name.toLowerCase()) yield path;
    }
  }
}

/** The file that would serve an import, or what is wrong with the one that is there. */
function resolve(host: Host, { library, symbols }: Import, within: readonly Place[]): string | Dependency['bad'] {
  let bad: Dependency['bad'];
  for (const path of filesFor(library, within)) {
    const lacks = attempt(() => withDll(host, path, (pe) => lacking(symbols, () => peExports(pe))));
    if (!(lacks instanceof BadFile)) {
      return lacks.length === 0 || isApiSet(library)
        ? path
        : { path, error: new BadFile(`lacks symbol '${lacks[0]}'`) };
    }
    bad ??= { path, error: lacks };
    if (lacks.fault !== 'foreign') break;
  }
  return bad;
}

/** The nearest dependency that is at fault, in the folders that the kernel has the loader search. */
function faultOf(host: Host, root: string): Dependency | undefined {
  const folders = [paths.dirname(root), paths.dirname(host.execPath), systemFolder(host)];
  const within = [apiSets(host), ...folders.map((folder) => folderPlace(naming, folder))];
  const queue = new Set([root]);
  for (const neededBy of queue) {
    const imports = attempt(() => withDll(host, neededBy, peImports));
    for (const needed of imports instanceof BadFile ? [] : imports) {
      // What is imported from an executable comes from the one that is running.
      if (/\.exe$/i.test(needed.library)) continue;
      const found = resolve(host, needed, within);
      if (typeof found !== 'string') return { name: needed.library, neededBy, bad: found };
      if (paths.dirname(found) !== systemFolder(host)) queue.add(found);
    }
  }
  return undefined;
}

export function explainRefusal(host: Host, path: string, complaint: string): string {
  const fault = faultOf(host, path);
  if (fault === undefined) return `was refused by the loader: ${complaint}`;
  const [elsewhere] = fault.bad === undefined ? filesFor(fault.name, [...places(host)]) : [];
  if (elsewhere !== undefined) {
    const error = new BadFile(
      `is not where dependencies are sought. Put it beside ${paths.basename(path)}, or load it first`,
    );
    fault.bad = { path: elsewhere, error };
  }
  return `${needs(path, fault, `it beside ${paths.basename(path)}`)} (${complaint})`;
}
