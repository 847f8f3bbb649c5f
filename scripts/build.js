// Installs the development packages if they are missing, then builds whatever in dist/ is out of date.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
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

async function buildJavaScript() {
  if (!isStale('dist/index.js', ['src', 'scripts/bundle.js'])) return;
  for (const stale of ['dist/chunks', 'dist/types']) rmSync(stale, { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  await (await import('./bundle.js')).bundle();
}

installPackages();
buildKernel();
await buildJavaScript();
