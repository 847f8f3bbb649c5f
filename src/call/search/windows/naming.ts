import type { Naming } from '../platform.js';

const EXTENSION = /\.(?:dll|drv|ocx|cpl|pyd|node|exe|lib|a)$/i;
// zlib1.dll, libffi-8.dll, cudart64_110.dll, libcrypto-1_1-x64.dll. A bare number cannot follow a digit: SDL2 is not SDL23.
const VERSION = /^(?:[-_]?\d+(?:[-_.]\d+)*)?(?:-x64|-arm64)?\.dll$/i;
const LAST_VERSION = /(?:[-_](\d+(?:[._]\d+)*)|(\d+))\.dll$/i;

export const naming: Naming = {
  isPath: (name) => /[\\/]|^[a-z]:/i.test(name),

  fileNames(name) {
    if (/^(?:lib)?[cm]$/.test(name)) return ['ucrtbase.dll'];
    const file = EXTENSION.test(name) ? name : `${name}.dll`;
    const other = /^lib[^.]/i.test(file) ? [file.slice(3)] : [];
    return [file, ...other, `lib${file}`];
  },

  isVersionOf(file, candidate) {
    const [wanted, found] = [file.toLowerCase(), candidate.toLowerCase()];
    const stem = wanted.slice(0, -4);
    if (wanted === found) return true;
    if (!wanted.endsWith('.dll') || !found.startsWith(stem)) return false;
    return VERSION.test(found.slice(stem.length)) && !/^\d\d/.test(found.slice(stem.length - 1));
  },

  versionIn(file) {
    const match = LAST_VERSION.exec(file.replace(/-(?:x|arm)64(?=\.dll$)/i, ''));
    return (match?.[1] ?? match?.[2])?.split(/[._]/) ?? [];
  },

  shortName: (file) => /^(?:lib)?(.+?)(?:-\d+)?\.dll$/i.exec(file)?.[1],

  archiveName: (name) => `${name}.lib`,
};
