// Installs the development packages if they are missing, then builds whatever in dist/ is out of date.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args) {
  try {
    execFileSync(command, args, { stdio: ['ignore', 2, 2] });
  } catch (error) {
    console.error(error.code === 'ENOENT' ? `${command} was not found, and the build needs it.` : `${command} failed.`);
    process.exit(1);
  }
}

function newestChange(path) {
  const entry = statSync(path);
  const inside = entry.isDirectory() ? readdirSync(path).map((name) => newestChange(join(path, name))) : [];
  return Math.max(entry.mtimeMs, ...inside);
}

function isStale(output, inputs) {
  return !existsSync(output) || inputs.some((input) => newestChange(input) > statSync(output).mtimeMs);
}

function installPackages() {
  const record = 'node_modules/.package-lock.json';
  if (!isStale(record, ['package-lock.json'])) return;
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--dry-run=false']);
  utimesSync(record, new Date(), new Date());
}

function buildKernel() {
  const output = `dist/kernel/${process.platform}-${process.arch}.node`;
  if (!isStale(output, ['native', 'scripts/build.js'])) return;
  mkdirSync(dirname(output), { recursive: true });
  const sources = readdirSync('native').filter((name) => name.endsWith('.c'));
  run(process.env.CC || 'cc', [
    ...['-std=gnu11', '-O2', '-flto', '-Wall', '-shared', '-fPIC', '-fno-plt', '-fvisibility=hidden', '-pthread'],
    ...(process.env.CFLAGS?.split(/\s+/).filter(Boolean) ?? []),
    '-Inode_modules/node-api-headers/include',
    ...sources.map((name) => join('native', name)),
    // Our threads and callbacks may outlive the worker that loaded the kernel, so it is never unloaded.
    ...['-Wl,-z,nodelete', '-ldl', '-o', `${output}.partial`],
  ]);
  renameSync(`${output}.partial`, output);
}

// Each entry point takes in the whole core, so that the core stays one chunk however little of it the others use.
const withCore = {
  name: 'with-core',
  setup(build) {
    build.onResolve({ filter: /^with-core:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'with-core' }));
    build.onLoad({ filter: /./, namespace: 'with-core' }, ({ path }) => ({
      contents: `import './src/index.ts'; export * from './src/${path}';`,
      resolveDir: '.',
    }));
  },
};

const LIBRARY = Object.fromEntries([
  ['index', 'with-core:index.ts'],
  ...['libc', 'headers', 'bindings'].map((name) => [name, `with-core:${name}/index.ts`]),
]);

// The entry points are bundled because Node spends about a millisecond on each module that it imports.
async function buildJavaScript() {
  if (!isStale('dist/index.js', ['src', 'scripts/build.js'])) return;
  for (const stale of ['dist/chunks', 'dist/types']) rmSync(stale, { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  const { build } = await import('esbuild');
  // The command is bundled apart, so that the ways in which it splits the code do not slow the import of the core.
  for (const entryPoints of [{ cli: 'src/cli/main.ts' }, LIBRARY]) {
    await build({
      entryPoints,
      outdir: 'dist',
      chunkNames: 'chunks/[name]-[hash]',
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      packages: 'external',
      plugins: [withCore],
    });
  }
  // The core fetches the C front end in the middle of a call, which only `require` can do.
  await build({
    entryPoints: ['src/c/notation.ts'],
    outfile: 'dist/c.cjs',
    bundle: true,
    // Most of the time of its first use is V8 scanning the source.
    minify: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
  });
  chmodSync('dist/cli.js', 0o755);
}

installPackages();
buildKernel();
await buildJavaScript();
