import { foreign, headOf, notALibrary, systemOf, wrongFormat } from '../binary.js';
import { exportsAt } from '../exports.js';
import { paths, withFile } from '../files.js';
import { PeFile } from '../pe/file.js';
import { peExports } from '../pe/tables.js';
import { folderPlace } from '../places.js';
import type { Host, Place, Platform } from '../platform.js';
import { hostOf, isApiSet } from './api-sets.js';
import { naming } from './naming.js';

function systemFolder({ env }: Host): string {
  return paths.join(env.SystemRoot ?? 'C:\\Windows', 'System32');
}

/** `\tools` and `C:tools` depend on the working directory, as relative entries do. */
function isWhole(folder: string): boolean {
  return paths.isAbsolute(folder) && (paths.sep === '/' || /^(?:[a-z]:|[\\/]{2})/i.test(folder));
}

/** The system's folders come first, so that no file beside the program can stand in for one of Windows' own. */
function* places(host: Host): Iterable<Place> {
  const system = systemFolder(host);
  yield {
    label: "the system's API sets",
    names: () => [],
    candidates(file) {
      const provider = isApiSet(file) ? hostOf(paths.join(system, 'apisetschema.dll'), file) : undefined;
      return provider === undefined ? [] : [paths.join(system, provider)];
    },
  };
  for (const folder of [system, paths.dirname(system), paths.dirname(host.execPath)]) yield folderPlace(naming, folder);
  for (const folder of (host.env.PATH ?? '').replaceAll('"', '').split(';')) {
    if (isWhole(folder)) yield folderPlace(naming, paths.resolve(folder), 'PATH');
  }
}

/** Runs `use` on a DLL for this process, or throws a `BadFile`. */
function withDll<Result>(host: Host, path: string, use: (pe: PeFile) => Result): Result {
  return withFile(path, (file) => {
    const head = headOf(file);
    if (systemOf(head) !== 'Windows') throw wrongFormat(head, 'a PE file');
    const pe = new PeFile(file, head);
    const ours = host.arch === 'x64' ? '64-bit x86-64' : '64-bit AArch64';
    // On Windows on ARM, the system's DLLs are marked AArch64 and serve x86-64 programs too.
    const isHybrid = pe.pointerSize === 8 && pe.sections.some(({ name }) => name === '.a64xrm' || name === '.hexpthk');
    if (pe.architecture !== ours && !isHybrid) throw foreign(pe.architecture, ours);
    if (pe.isExecutable) throw notALibrary('an executable');
    return use(pe);
  });
}

export function windows(host: Host): Platform {
  return {
    naming,
    places: () => places(host),
    inspect: (path, { symbols }) =>
      withDll(host, path, (pe) => {
        const present = new Set(symbols.length > 0 ? peExports(pe).map(({ name }) => name) : []);
        const lacks = symbols.filter((symbol) => !present.has(symbol));
        return { kind: 'library', ownName: undefined, lacks, bringsDependencies: false };
      }),
    exports: exportsAt,
    // This loader checks a file's length before it maps it.
    hazard: () => undefined,
    explain: (_, complaint) => `was refused by the loader: ${complaint}`,
    loadedFiles: () => [
      host.execPath,
      ...['ucrtbase.dll', 'kernel32.dll'].map((file) => paths.join(systemFolder(host), file)),
    ],
  };
}
