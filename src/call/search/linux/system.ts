// Where glibc's and musl's loaders look.

import { headOf } from '../binary.js';
import { ElfFile, isElf } from '../elf/file.js';
import { attempt, BadFile, contentsOf, fs, paths, realPath, withFile } from '../files.js';
import { folderPlace, rank } from '../places.js';
import type { Place } from '../platform.js';
import { cachedPaths } from './cache.js';
import { configuredFolders, environmentFolders, muslFolders } from './configuration.js';
import { hostMachine, type Machine } from './machine.js';
import { naming } from './naming.js';

const CACHE = '/etc/ld.so.cache';

/** musl is one file, which its loader gives for any of these. */
const PARTS_OF_MUSL = ['c', 'm', 'pthread', 'rt', 'dl', 'util', 'xnet'];

/** The loader that started this process. */
function ownLoader(): string | undefined {
  const loader = attempt(() =>
    withFile(process.execPath, (file) => {
      const head = headOf(file);
      return isElf(head) ? new ElfFile(file, head).interpreter() : undefined;
    }),
  );
  return loader instanceof BadFile || !loader?.startsWith('/') ? undefined : loader;
}

function* glibcPlaces({ cacheFlags, cpu }: Machine): Iterable<Place> {
  const cache = contentsOf(CACHE);
  if (cache !== undefined) {
    yield {
      label: CACHE,
      candidates: (file) => rank(naming, file, cachedPaths(cache, cacheFlags, file)),
      names: () => cachedPaths(cache, cacheFlags, '').map((path) => paths.basename(path)),
    };
  }
  // The defaults are compiled into the loader and differ by distribution. Its own folder is always one of them.
  const loader = ownLoader();
  const folders = new Set([
    ...configuredFolders('/etc/ld.so.conf'),
    ...(loader === undefined ? [] : [paths.dirname(realPath(loader))]),
    ...[`/lib/${cpu}-linux-gnu`, `/usr/lib/${cpu}-linux-gnu`, '/lib64', '/usr/lib64', '/lib', '/usr/lib'],
  ]);
  for (const folder of folders) yield folderPlace(naming, folder);
}

export function* muslPlaces(loader: string, pathFile: string): Iterable<Place> {
  yield {
    label: loader,
    candidates: (file) => (PARTS_OF_MUSL.includes(naming.shortName(file) ?? '') ? [loader] : []),
    names: () => PARTS_OF_MUSL.map((part) => `lib${part}.so`),
  };
  for (const folder of muslFolders(pathFile)) yield folderPlace(naming, folder);
}

/** The places that come after LD_LIBRARY_PATH. */
export function installedPlaces(): Iterable<Place> {
  const machine = hostMachine();
  const musl = `/lib/ld-musl-${machine.cpu}.so.1`;
  // A glibc system may have musl installed too, so its presence is only a reason to look closer.
  const onMusl = fs.existsSync(musl) && ownLoader() === musl;
  return onMusl ? muslPlaces(musl, `/etc/ld-musl-${machine.cpu}.path`) : glibcPlaces(machine);
}

export function* systemPlaces(): Iterable<Place> {
  for (const folder of environmentFolders()) yield folderPlace(naming, folder, 'LD_LIBRARY_PATH');
  yield* installedPlaces();
}
