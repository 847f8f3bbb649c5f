// Removes the declaration files that no entry point reaches.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = 'dist/types';
const RELATIVE_IMPORT = /(?:from |import ?\(?|module )['"](\.\.?\/[^'"]+)\.js['"]/g;

export function pruneDeclarations() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const reached = new Set(Object.values(exports).flatMap(({ types }) => (types ? join(types) : [])));
  for (const file of reached) {
    // Examples in comments import files of their own.
    const code = readFileSync(file, 'utf8').replace(/^\s*(\/\*)?\*.*$/gm, '');
    for (const [, path] of code.matchAll(RELATIVE_IMPORT)) reached.add(join(file, '..', `${path}.d.ts`));
  }
  for (const name of readdirSync(FOLDER, { recursive: true })) {
    if (name.endsWith('.d.ts') && !reached.has(join(FOLDER, name))) rmSync(join(FOLDER, name));
  }
}
