import { exportsAt } from '../exports.js';
import { paths } from '../files.js';
import { peExports } from '../pe/tables.js';
import { type Host, lacking, type Platform } from '../platform.js';
import { explainRefusal } from './dependencies.js';
import { withDll } from './inspect.js';
import { naming } from './naming.js';
import { places, systemFolder } from './places.js';

export function windows(host: Host): Platform {
  return {
    naming,
    places: () => places(host),
    inspect(path, { symbols }) {
      const lacks = withDll(host, path, (pe) => lacking(symbols, () => peExports(pe)));
      return { kind: 'library', ownName: undefined, lacks, bringsDependencies: false };
    },
    exports: exportsAt,
    // This loader checks a file's length before it maps it.
    hazard: () => undefined,
    explain: (path, complaint) => explainRefusal(host, path, complaint),
    loadedFiles: () => [
      host.execPath,
      ...['ucrtbase.dll', 'kernel32.dll'].map((file) => paths.join(systemFolder(host), file)),
    ],
  };
}
