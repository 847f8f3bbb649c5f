// Retraces the loader's walk as dyld(1) gives it: DYLD_LIBRARY_PATH, the install name, then the fallback folders.
// `@rpath` is each run path of the libraries that led there.
import { attempt, BadFile, paths, realPath } from '../files.js';
import type { MachOFile } from '../macho/file.js';
import { type Dependency, needs } from '../needs.js';
import { withLibrary } from './inspect.js';
import { foldersIn, type Mac } from './places.js';

function expanded(mac: Mac, path: string, loader: string): string {
  return path.replace(/^@(loader|executable)_path/, (_, whose) =>
    paths.dirname(whose === 'loader' ? realPath(loader) : mac.execPath),
  );
}

function filesFor(mac: Mac, name: string, loader: string, runPaths: readonly string[]): string[] {
  const within = (variable: string): string[] =>
    foldersIn(mac, variable).map((folder) => `${folder}/${paths.basename(name)}`);
  const stated = name.startsWith('@rpath/')
    ? runPaths.map((folder) => folder + name.slice('@rpath'.length))
    : [expanded(mac, name, loader)];
  const files = [...within('DYLD_LIBRARY_PATH'), ...stated, ...within('DYLD_FALLBACK_LIBRARY_PATH')];
  return files.filter((path) => path.startsWith('/'));
}

/** The dependencies that cannot be loaded, nearest first. */
function* faultsOf(mac: Mac, root: string): Iterable<Dependency> {
  const read = (path: string): MachOFile | BadFile => attempt(() => withLibrary(mac, path, (file) => file));
  const queue = [{ path: root, file: read(root), inherited: [] as string[] }];
  const seen = new Set<string>();
  for (const { path: neededBy, file, inherited } of queue) {
    if (file instanceof BadFile) continue;
    const runPaths = [...file.runPaths.map((path) => expanded(mac, path, neededBy)), ...inherited];
    for (const { name, isWeak } of file.links) {
      if (isWeak || seen.has(name) || mac.cache.find(name) !== undefined) continue;
      seen.add(name);
      const tried = filesFor(mac, name, neededBy, runPaths).map((path) => ({ path, file: read(path) }));
      const good = tried.find(({ file }) => !(file instanceof BadFile));
      const bad = tried.find(({ file }) => (file as BadFile).fault !== 'absent');
      if (good !== undefined) queue.push({ ...good, inherited: runPaths });
      else yield { name, neededBy, bad: bad && { path: bad.path, error: bad.file as BadFile } };
    }
  }
}

export function explainRefusal(mac: Mac, path: string, complaint: string): string {
  for (const fault of faultsOf(mac, path)) {
    if (!complaint.includes(fault.name)) continue;
    return `${needs(path, fault, 'its folder in DYLD_LIBRARY_PATH before the process starts')} (${complaint})`;
  }
  return `was refused by the loader: ${complaint}`;
}
