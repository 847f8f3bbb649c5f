// Installs the development packages if they are missing, then builds whatever in dist/ is out of date.
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages, ROOT, run } from './common.js';
import { pruneDeclarations } from './declarations.js';
import { buildAvailableKernels, buildKernels, removeStaleKernels } from './kernels.js';
import { HOST } from './toolchains.js';

process.chdir(ROOT);

// npm runs this as `prepare`: to pack, and also to install from git or in a clone, where the host's kernel is enough.
const packing = ['pack', 'publish'].includes(process.env.npm_command);

function newestChange(path) {
  const entry = statSync(path);
  const inside = entry.isDirectory() ? readdirSync(path).map((name) => newestChange(join(path, name))) : [];
  return Math.max(entry.mtimeMs, ...inside);
}

function isStale(output, inputs) {
  return !existsSync(output) || inputs.some((input) => newestChange(input) > statSync(output).mtimeMs);
}

async function buildJavaScript() {
  if (!isStale('dist/cli.cjs', ['src', 'scripts/bundle.js', 'scripts/plan-scripts.js', 'scripts/declarations.js']))
    return;
  for (const stale of ['dist/chunks', 'dist/types']) rmSync(stale, { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  pruneDeclarations();
  await (await import('./bundle.js')).bundle();
}

/** The compiler's sources count, since it is the compiler that builds it. */
async function buildScriptLibrary() {
  const output = 'dist/ferrule-libc.bin';
  const compiler = ['lower', 'optimize', 'ir', 'link', 'library', 'machine.ts'].map((name) => `src/script/${name}`);
  if (!isStale(output, ['clib', 'src/c', 'src/types', ...compiler, 'scripts/clib.js'])) return;
  await (await import('./clib.js')).compileLibrary(output);
}

installPackages();
buildKernels([HOST]);
if (packing) buildAvailableKernels();
removeStaleKernels();
await buildJavaScript();
await buildScriptLibrary();
