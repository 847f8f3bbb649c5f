import { absolute, fs, paths } from '../files.js';
import { folderPlace } from '../places.js';
import type { Host, Place } from '../platform.js';
import { fileAt, naming } from './naming.js';
import type { SharedCache } from './shared-cache.js';

export interface Mac extends Host {
  /** What the system's folders are under: nothing, but for a mock tree. */
  readonly root: string;
  readonly cache: SharedCache;
}

/** Apple's copies end the process when they are loaded by these names. */
const POISONED = /^lib(?:crypto|ssl)\.dylib$/;

/** A relative entry would mean the working directory. */
export function foldersIn({ env }: Host, variable: string): string[] {
  return (env[variable] ?? '').split(':').flatMap((entry) => (entry.startsWith('/') ? absolute(entry) : []));
}

/** The libraries of one of the system's folders may be only in the shared cache. */
function place(mac: Mac, folder: string, origin?: string): Place {
  const plain = folderPlace(naming, folder, origin);
  if (folder !== `${mac.root}/usr/lib` && !folder.startsWith(`${mac.root}/System/`)) return plain;
  return {
    ...plain,
    *candidates(file) {
      if (POISONED.test(file)) return;
      const path = fileAt(paths.join(folder, file));
      if (!fs.existsSync(path) && mac.cache.find(path) !== undefined) yield path;
      else yield* plain.candidates(file);
    },
  };
}

/** Homebrew keeps some packages out of its `lib`, each in a folder of its own name. */
function kegs(opt: string): Place {
  return {
    label: `${opt}/NAME/lib`,
    names: () => [],
    *candidates(file) {
      const name = naming.shortName(file);
      if (name === undefined) return;
      for (const keg of [name, `lib${name}`]) yield* folderPlace(naming, `${opt}/${keg}/lib`).candidates(file);
    },
  };
}

/** What a user has installed comes before the system's copy, which is usually older. */
export function* places(mac: Mac): Iterable<Place> {
  const { root, env, arch } = mac;
  for (const kind of ['LIBRARY', 'FRAMEWORK', 'FALLBACK_LIBRARY', 'FALLBACK_FRAMEWORK']) {
    const variable = `DYLD_${kind}_PATH`;
    for (const folder of foldersIn(mac, variable)) yield place(mac, folder, variable);
  }
  const [homebrew = root + (arch === 'arm64' ? '/opt/homebrew' : '/usr/local')] = foldersIn(mac, 'HOMEBREW_PREFIX');
  const folders = [
    `${homebrew}/lib`,
    ...['/usr/local/lib', '/opt/local/lib', '/usr/lib'].map((folder) => root + folder),
    ...(env.HOME?.startsWith('/') ? [`${env.HOME}/Library/Frameworks`] : []),
    ...['/Library/Frameworks', '/System/Library/Frameworks'].map((folder) => root + folder),
  ];
  for (const folder of new Set(folders)) yield place(mac, folder);
  yield kegs(`${homebrew}/opt`);
}
