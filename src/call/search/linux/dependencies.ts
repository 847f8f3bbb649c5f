// Retraces the loader's walk through a library's dependencies, in the order that ld.so(8) gives: DT_RPATH (inherited,
// and void beside a DT_RUNPATH), LD_LIBRARY_PATH, DT_RUNPATH, then the cache and the default folders.

import { headOf } from '../binary.js';
import { DT_RPATH, DT_RUNPATH } from '../elf/file.js';
import { attempt, BadFile, fs, paths, withFile } from '../files.js';
import { type Dependency, needs } from '../needs.js';
import { environmentFolders } from './configuration.js';
import { loadable } from './inspect.js';
import { installedPlaces } from './system.js';

const CURE = 'its folder in LD_LIBRARY_PATH before the process starts';

interface Links {
  needed: string[];
  rpath: string[];
  runpath: string[] | undefined;
}

function foldersIn(list: string | undefined, library: string): string[] | undefined {
  const folders = list
    ?.split(':')
    .map((entry) => entry.replace(/\$ORIGIN\b|\$\{ORIGIN\}/g, () => paths.dirname(library)));
  return folders?.filter((folder) => folder.startsWith('/'));
}

function linksOf(path: string): Links | BadFile {
  return attempt(() =>
    withFile(path, (file) => {
      const elf = loadable(file, headOf(file));
      const runpath = foldersIn(elf.text(DT_RUNPATH), path);
      return {
        needed: elf.needed(),
        runpath,
        rpath: (runpath ? undefined : foldersIn(elf.text(DT_RPATH), path)) ?? [],
      };
    }),
  );
}

function* filesFor(name: string, folders: readonly string[], installed: boolean): Iterable<string> {
  const direct = name.includes('/') ? [name] : folders.map((folder) => `${folder}/${name}`);
  yield* direct.filter((path) => path.startsWith('/') && fs.existsSync(path));
  if (!installed || name.includes('/')) return;
  for (const place of installedPlaces()) {
    for (const path of place.candidates(name)) if (paths.basename(path) === name) yield path;
  }
}

/** Every dependency, nearest first. Without `installed`, the walk does not enter the system's own libraries. */
function* dependenciesOf(root: string, installed: boolean): Iterable<Dependency> {
  const first = linksOf(root);
  if (first instanceof BadFile) return;
  const queue = [{ path: root, links: first, inherited: first.rpath }];
  const seen = new Set<string>();
  const environment = environmentFolders();
  for (const { path: neededBy, links, inherited } of queue) {
    const folders = links.runpath ? [...environment, ...links.runpath] : [...inherited, ...environment];
    for (const name of links.needed) {
      if (seen.has(name)) continue;
      seen.add(name);
      let bad: Dependency['bad'];
      for (const path of filesFor(name, folders, installed)) {
        const next = linksOf(path);
        if (!(next instanceof BadFile)) {
          queue.push({ path, links: next, inherited: [...next.rpath, ...inherited] });
          bad = undefined;
          break;
        }
        // The loader passes over a file for another architecture, and stops at any other fault.
        const passedOver = next.fault === 'foreign';
        if (bad === undefined || !passedOver) bad = { path, error: next };
        if (!passedOver) break;
      }
      yield { name, neededBy, bad };
    }
  }
}

/** A truncated dependency kills the process as a truncated library does. Those that the system installed are trusted. */
export function truncatedDependency(path: string): string | undefined {
  for (const dependency of dependenciesOf(path, false)) {
    if (dependency.bad?.error.fault === 'truncated') return needs(path, dependency, CURE);
  }
  return undefined;
}

export function explainRefusal(path: string, complaint: string): string {
  // Both loaders put the name of the file at fault before a colon. The words after it depend on the locale.
  const blames = (name: string): boolean =>
    complaint.startsWith(`${name}: `) || complaint.includes(`library ${name}: `);
  for (const dependency of dependenciesOf(path, true)) {
    const { name, bad } = dependency;
    if (blames(name) || (bad !== undefined && blames(bad.path)))
      return `${needs(path, dependency, CURE)} (${complaint})`;
  }
  return `was refused by the loader: ${complaint}`;
}
