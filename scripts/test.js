// Compiles the TypeScript tests to build/test/ and runs them, once on each path into native code.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';

const USAGE = `Usage: npm test -- [options] [part of a test file's path ...]
  --path fast|portable  run on one path only
  --node FILE           run the tests with another Node
  --native              leave out the tests that call no native code
  --signatures N        how many signatures the differential test generates
  --seed N              the seed of the generated tests`;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const text = { type: 'string' };
const flag = { type: 'boolean' };
/** These call no native code, so one path is enough for them. */
const isPure = (file) => /^(c|typing)[/\\]/.test(file);
const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { path: text, node: text, signatures: text, seed: text, native: flag, help: flag },
});
const paths = ['fast', 'portable'].filter((path) => path === (options.path ?? path));
const sources = readdirSync('test', { recursive: true })
  .filter((file) => file.endsWith('.test.ts'))
  .filter((file) => filters.length === 0 || filters.some((filter) => `test/${file}`.includes(filter)))
  .filter((file) => !(options.native && isPure(file)))
  .sort();
if (options.help || paths.length === 0 || sources.length === 0) {
  console.error(sources.length === 0 ? `No test file matches ${filters.join(' or ')}.\n${USAGE}` : USAGE);
  process.exit(options.help ? 0 : 2);
}

mkdirSync('build', { recursive: true });
const outdir = mkdtempSync('build/test-');
process.on('exit', () => rmSync(outdir, { recursive: true, force: true }));
await build({
  entryPoints: sources.map((file) => join('test', file)),
  outdir,
  outbase: 'test',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  sourcemap: 'inline',
});

for (const path of paths) {
  console.log(`\n# ${path} path`);
  const files = sources
    .filter((file) => path === paths[0] || !isPure(file))
    .map((file) => join(outdir, file.replace(/\.ts$/, '.js')));
  if (files.length === 0) continue;
  const flags = ['--enable-source-maps', '--test', '--test-concurrency=2', '--test-reporter=spec'];
  const { status, error } = spawnSync(options.node ?? process.execPath, [...flags, ...files], {
    stdio: 'inherit',
    env: {
      ...process.env,
      FERRULE_CACHE: resolve('build/cache'),
      FERRULE_FAST: path === 'fast' ? '1' : '0',
      ...(options.signatures && { TEST_SIGNATURES: options.signatures }),
      ...(options.seed && { TEST_SEED: options.seed }),
    },
  });
  if (error) throw error;
  if (status !== 0) process.exit(1);
}
