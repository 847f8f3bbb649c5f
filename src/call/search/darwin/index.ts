import { exportsAt } from '../exports.js';
import { BadFile, fs } from '../files.js';
import { machOExports } from '../macho/exports.js';
import { lacking, type Platform } from '../platform.js';
import { explainRefusal } from './dependencies.js';
import { withLibrary } from './inspect.js';
import { naming } from './naming.js';
import { type Mac, places } from './places.js';

export function darwin(mac: Mac): Platform {
  const cached = (path: string): string | undefined => (fs.existsSync(path) ? undefined : mac.cache.find(path));
  return {
    naming,
    places: () => places(mac),
    inspect(path, { symbols }) {
      const library = { kind: 'library', bringsDependencies: false } as const;
      const ownName = cached(path);
      if (ownName !== undefined) {
        return { ...library, ownName, lacks: symbols.length > 0 ? mac.cache.lacks(path, symbols) : [] };
      }
      return withLibrary(mac, path, (file) => ({
        ...library,
        ownName: file.installName,
        lacks: lacking(symbols, () => machOExports(file)),
      }));
    },
    exports(path) {
      if (cached(path) !== undefined)
        throw new BadFile("is only in the system's shared cache, and has no file to read");
      return exportsAt(path, mac.arch);
    },
    // This loader checks a file's length before it maps it.
    hazard: () => undefined,
    explain: (path, complaint) => explainRefusal(mac, path, complaint),
    loadedFiles: () => [mac.execPath],
  };
}
