// Runs a C program as the C compiler builds it, and as `ferrule run` does.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { COMMAND } from '../cli/run.js';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';

/** A script's types, and its library's choices, are those of this platform. */
export const NO_JUDGE =
  process.platform === 'linux' && process.arch === 'x64' ? skipWithoutTool('gcc') : 'the judge is gcc on x86-64 Linux';

const scratch = temporaryFolder();

/** In a new, empty folder. A signal gives the status that a shell would show. */
export async function execute(program, args, { input = '', timeout = 60_000 } = {}) {
  const env = { ...process.env, TZ: 'UTC', LC_ALL: 'C.UTF-8', NODE_EXTRA_CA_CERTS: undefined };
  const child = spawn(program, args, { cwd: mkdtempSync(join(scratch, 'run-')), env, timeout, killSignal: 'SIGKILL' });
  const streams = [child.stdout, child.stderr].map((stream) => stream.toArray());
  // A program need not read its input.
  child.stdin.on('error', () => {}).end(input);
  const [code, signal] = await once(child, 'close');
  const [stdout, stderr] = (await Promise.all(streams)).map((chunks) => Buffer.concat(chunks));
  return { status: code ?? STATUSES[signal] ?? signal, stdout: stdout.toString('latin1'), stderr: stderr.toString() };
}

const STATUSES = { SIGABRT: 134, SIGTERM: 143, SIGINT: 130 };

/** The path of an executable. Builds are cached by the contents of `watched`. */
export async function buildNative(sources, flags = [], watched = sources) {
  const hash = createHash('sha256').update(JSON.stringify(flags));
  for (const path of watched) hash.update(readFileSync(path));
  const output = resolve('build/fixtures', `program-${hash.digest('hex').slice(0, 24)}`);
  if (existsSync(output)) return output;
  mkdirSync('build/fixtures', { recursive: true });
  const partial = `${output}.${process.pid}`;
  const { status, stderr } = await execute('gcc', ['-w', ...sources, ...flags, '-lm', '-o', partial]);
  if (status !== 0) throw new Error(`gcc failed:\n${stderr}`);
  renameSync(partial, output);
  return output;
}

export function runScript(args, options) {
  return execute(process.execPath, [COMMAND, 'run', ...args], options);
}
