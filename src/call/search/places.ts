import { fs, namesIn, paths } from './files.js';
import type { Naming, Place } from './platform.js';

/** Highest first, but a version comes before those that extend it: none, 10, 2, 2.1, 2.0. */
function compareVersions(a: readonly string[], b: readonly string[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const [left, right] = [a[i] as string, b[i] as string];
    if (left !== right) return Number.parseInt(right, 10) - Number.parseInt(left, 10) || (left < right ? 1 : -1);
  }
  return a.length - b.length;
}

/** Those of `found`, which are paths, that are `file` or a version of it, best first. Equals keep their order. */
export function rank(naming: Naming, file: string, found: readonly string[]): string[] {
  const versionAt = (path: string): string[] => naming.versionIn(paths.basename(path));
  return found
    .filter((path) => naming.isVersionOf(file, paths.basename(path)))
    .sort((a, b) => compareVersions(versionAt(a), versionAt(b)));
}

/** `folder` is absolute. It is listed only if the file of exactly that name is missing or will not do. */
export function folderPlace(naming: Naming, folder: string, origin?: string): Place {
  let listing: string[] | undefined;
  const names = (): string[] => (listing ??= namesIn(folder));
  return {
    label: origin === undefined ? folder : `${folder} (${origin})`,
    names,
    *candidates(file) {
      const exact = paths.join(folder, file);
      const present = fs.existsSync(exact);
      if (present) yield exact;
      const isTried = (name: string): boolean => present && name.toLowerCase() === file.toLowerCase();
      const others = names().filter((name) => naming.isVersionOf(file, name) && !isTried(name));
      const found = others.map((name) => paths.join(folder, name));
      yield* rank(naming, file, found);
    },
  };
}
