import type { Naming } from '../platform.js';

const SUFFIX = /((?:\.\d[\da-z]*)*)\.(?:dylib|bundle|so)$/;
const FRAMEWORK = /([^/]+)\.framework\/?$/;
/** These are all one library. */
const PART_OF_SYSTEM = /^(?:lib)?(?:c|m|dl|pthread|System)$/;

export const fileAt = (path: string): string => path.replace(FRAMEWORK, '$1.framework/$1');

export const naming: Naming = {
  isPath: (name) => name.includes('/'),

  fileAt,

  fileNames(name) {
    if (PART_OF_SYSTEM.test(name)) return ['libSystem.B.dylib'];
    if (FRAMEWORK.test(name)) return [name];
    const isFile = SUFFIX.test(name) || name.endsWith('.a');
    const file = isFile ? name : `${name}.dylib`;
    const files = isFile || name.startsWith('lib') ? [file, `lib${file}`] : [`lib${file}`, file];
    return isFile ? files : [...files, `${name}.framework`];
  },

  isVersionOf(file, candidate) {
    const dot = file.lastIndexOf('.');
    if (!candidate.startsWith(file.slice(0, dot)) || !candidate.endsWith(file.slice(dot))) return false;
    return candidate === file || SUFFIX.exec(candidate.slice(dot))?.index === 0;
  },

  versionIn: (file) => SUFFIX.exec(file)?.[1]?.split('.').slice(1) ?? [],

  shortName: (file) =>
    file.startsWith('lib') && SUFFIX.test(file) ? file.slice(3).replace(SUFFIX, '') : FRAMEWORK.exec(file)?.[1],

  archiveName: (name) => (name.startsWith('lib') ? `${name}.a` : `lib${name}.a`),
};
