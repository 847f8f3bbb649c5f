import { exportsAt } from '../exports.js';
import { fs } from '../files.js';
import type { Platform } from '../platform.js';
import { explainRefusal, truncatedDependency } from './dependencies.js';
import { inspect } from './inspect.js';
import { naming } from './naming.js';
import { systemPlaces } from './system.js';

/** A line of the map is: addresses, permissions, offset, device, inode, path. */
function loadedFiles(): string[] {
  const code = fs.readFileSync('/proc/self/maps', 'utf8').matchAll(/^\S+ ..x. [^/\n]*(\/.*)$/gm);
  return [...new Set(Array.from(code, (match) => match[1] as string))];
}

export const linux: Platform = {
  naming,
  places: systemPlaces,
  inspect,
  exports: exportsAt,
  hazard: truncatedDependency,
  explain: explainRefusal,
  loadedFiles,
};
