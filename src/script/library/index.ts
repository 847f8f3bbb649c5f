/** Finds the compiled C library, which the build puts in dist/. */
import { failure } from '../../support/errors.js';
import { OWN_FILE } from '../../support/location.js';
import { type Library, readArchive } from './archive.js';

// To import these would cost milliseconds.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { basename, dirname, join } = process.getBuiltinModule('node:path');

const NAME = 'ferrule-libc.bin';

let library: Library | undefined;

function* folders(): Iterable<string> {
  const own = dirname(OWN_FILE);
  // The folder above an application's bundle may be anyone's.
  yield basename(own) === 'chunks' ? dirname(own) : own;
  try {
    const { createRequire } = process.getBuiltinModule('node:module');
    yield join(createRequire(OWN_FILE).resolve('ferrule/package.json'), '../dist');
  } catch {
    // A bundle may have been shipped without the package.
  }
}

function find(): string {
  for (const folder of folders()) if (existsSync(join(folder, NAME))) return join(folder, NAME);
  const cure = `If Ferrule is in a bundle, copy ferrule/dist/${NAME} to ${dirname(OWN_FILE)}`;
  throw failure('FILE_NOT_FOUND', `cannot find the C library for scripts. ${cure}`);
}

export function standardLibrary(): Library {
  library ??= readArchive(readFileSync(find()));
  return library;
}
