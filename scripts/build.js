// Installs the development packages if they are missing, then builds whatever in dist/ is out of date.
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages, ROOT, run } from './common.js';
import { buildKernels } from './kernels.js';
import { HOST } from './toolchains.js';

process.chdir(ROOT);

function newestChange(path) {
  const entry = statSync(path);
  const inside = entry.isDirectory() ? readdirSync(path).map((name) => newestChange(join(path, name))) : [];
  return Math.max(entry.mtimeMs, ...inside);
}

function isStale(output, inputs) {
  return !existsSync(output) || inputs.some((input) => newestChange(input) > statSync(output).mtimeMs);
}

async function buildJavaScript() {
  if (!isStale('dist/index.js', ['src', 'scripts/bundle.js'])) return;
  for (const stale of ['dist/chunks', 'dist/types']) rmSync(stale, { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  await (await import('./bundle.js')).bundle();
}

installPackages();
buildKernels([HOST]);
await buildJavaScript();
