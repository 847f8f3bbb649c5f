// Runs the tools of the machine itself, such as a cross compiler, from whatever runtime the tests are on.
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Under Wine, the folder that scripts/host-service.js watches. */
const SERVICE = process.env.TEST_HOST_SERVICE;
const TIME_LIMIT = 300_000;

function askService(request) {
  const name = join(SERVICE, randomUUID());
  writeFileSync(`${name}.draft`, JSON.stringify(request));
  renameSync(`${name}.draft`, `${name}.request`);
  const [pause, deadline] = [new Int32Array(new SharedArrayBuffer(4)), Date.now() + TIME_LIMIT];
  while (!existsSync(`${name}.reply`)) {
    if (Date.now() > deadline) throw new Error(`${request.command} did not finish`);
    Atomics.wait(pause, 0, 0, 20);
  }
  const { error, ...reply } = JSON.parse(readFileSync(`${name}.reply`, 'utf8'));

  return { ...reply, error: error && new Error(error) };
}

/** As `spawnSync`, with text for input and output. Paths among `args` must be absolute, or use forward slashes. */
export function runOnHost(command, args, { input = '', cwd = '.' } = {}) {
  if (SERVICE) return askService({ command, args, input, cwd: resolve(cwd) });
  return spawnSync(command, args, { input, cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
}

/** The output of a tool that must succeed. */
export function hostOutput(command, args, options) {
  const { status, stdout, stderr, error } = runOnHost(command, args, options);
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} failed:\n${stderr}`);
  return stdout;
}

/** Bundles a TypeScript program of the tests into `outfile`, which must be in the project to import 'ferrule'. */
export function bundleProgram(entry, outfile) {
  const flags = [
    '--bundle',
    '--format=esm',
    '--platform=node',
    '--target=node20.19',
    '--packages=external',
    '--log-level=error',
  ];
  const args = ['node_modules/esbuild/bin/esbuild', entry, ...flags, `--outfile=${resolve(outfile)}`];
  // The package's own install script, where it has run, puts the binary in place of that script.
  const isScript = readFileSync(args[0]).toString('latin1', 0, 2) === '#!';
  if (isScript) hostOutput(process.env.TEST_HOST_NODE ?? process.execPath, args);
  else hostOutput(args[0], args.slice(1));
}
