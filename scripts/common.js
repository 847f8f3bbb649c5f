// What the build scripts share.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Runs a command in the checkout, or ends the build. Its output goes to stderr, since `npm pack --json` owns stdout. */
export function run(command, args) {
  try {
    execFileSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2] });
  } catch (error) {
    console.error(error.code === 'ENOENT' ? `${command} was not found, and the build needs it.` : `${command} failed.`);
    process.exit(1);
  }
}

const readJson = (path) => (existsSync(join(ROOT, path)) ? JSON.parse(readFileSync(join(ROOT, path), 'utf8')) : {});

/** Goes by versions, not times, because npm runs the build at the end of its own installs. */
export function installPackages() {
  const isInPlace = ([folder, { version, optional }]) =>
    !folder || (readJson(join(folder, 'package.json')).version ?? (optional && version)) === version;
  if (Object.entries(readJson('package-lock.json').packages).every(isInPlace)) return;
  const args = [
    'ci',
    '--ignore-scripts',
    '--include=dev',
    '--no-audit',
    '--no-fund',
    '--dry-run=false',
    '--global=false',
  ];
  if (process.platform !== 'win32') return run('npm', args);
  // There, `npm` is a batch file, which only a shell can run.
  const bundled = join(dirname(process.execPath), 'node_modules/npm/bin/npm-cli.js');
  run(process.execPath, [
    process.env.npm_execpath?.endsWith('npm-cli.js') ? process.env.npm_execpath : bundled,
    ...args,
  ]);
}
