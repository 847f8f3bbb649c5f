import { paths } from '../files.js';
import { folderPlace } from '../places.js';
import type { Host, Place } from '../platform.js';
import { hostOf, isApiSet } from './api-sets.js';
import { naming } from './naming.js';

/** Windows spells it `Path`, and only the main thread's `process.env` ignores case. */
function variable({ env }: Host, name: string): string | undefined {
  return env[name] ?? Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}

export function systemFolder(host: Host): string {
  return paths.join(variable(host, 'SYSTEMROOT') ?? 'C:\\Windows', 'System32');
}

/** `\tools` and `C:tools` depend on the working directory, as relative entries do. */
function isWhole(folder: string): boolean {
  return paths.isAbsolute(folder) && (paths.sep === '/' || /^(?:[a-z]:|[\\/]{2})/i.test(folder));
}

export function apiSets(host: Host): Place {
  const system = systemFolder(host);
  return {
    label: "the system's API sets",
    names: () => [],
    candidates(file) {
      const provider = isApiSet(file) ? hostOf(paths.join(system, 'apisetschema.dll'), file) : undefined;
      return provider === undefined ? [] : [paths.join(system, provider)];
    },
  };
}

/** The system's folders come first, so that no file beside the program can stand in for one of Windows' own. */
export function* places(host: Host): Iterable<Place> {
  const system = systemFolder(host);
  yield apiSets(host);
  for (const folder of [system, paths.dirname(system), paths.dirname(host.execPath)]) yield folderPlace(naming, folder);
  for (const folder of (variable(host, 'PATH') ?? '').replaceAll('"', '').split(';')) {
    if (isWhole(folder)) yield folderPlace(naming, paths.resolve(folder), 'PATH');
  }
}
