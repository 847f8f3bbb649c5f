import type { Naming } from '../platform.js';

// A component starts with a digit (libssl.so.1.0.2k), which leaves out libz.so.1.debug and libstdc++.so.6-gdb.py.
const SUFFIX = /\.so((?:\.\d[\da-zA-Z]*)*)$/;

export const naming: Naming = {
  isPath: (name) => name.includes('/'),

  fileNames(name) {
    const isFile = name.endsWith('.so') || name.includes('.so.') || name.endsWith('.a');
    const file = isFile ? name : `${name}.so`;
    if (name.startsWith('lib')) return isFile ? [file] : [file, `lib${file}`];
    return isFile ? [file, `lib${file}`] : [`lib${file}`, file];
  },

  isVersionOf: (file, candidate) => candidate === file || (candidate.startsWith(`${file}.`) && SUFFIX.test(candidate)),

  versionIn: (file) => SUFFIX.exec(file)?.[1]?.split('.').slice(1) ?? [],

  shortName: (file) => (file.startsWith('lib') && SUFFIX.test(file) ? file.slice(3).replace(SUFFIX, '') : undefined),

  archiveName: (name) => (name.startsWith('lib') ? `${name}.a` : `lib${name}.a`),
};
