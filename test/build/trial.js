// Builds a sample and calls it, for the tests and for scripts/languages.js.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const AWKWARD = process.platform === 'win32' ? "it's a folder" : `it's a "folder"`;

export function writeFiles(folder, files) {
  return Object.entries(files).map(([name, text]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return path;
  });
}

/** A function that reads past its memory. V8 turns that fault into an exception, if its handler is still there. */
const TRAP = '0061736d01000000010401600000030201000503010000070501016600000a0a01080041002802001a0b';

/** After the calls, Node must still have its signals, its children and its arithmetic, and end by itself. */
const PROGRAM = `
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { load } from 'ferrule';
const [path, name] = process.argv.slice(1);
const children = () => once(execFile(process.execPath, ['--version']), 'close');
const signals = process.platform === 'win32' ? [] : ['SIGINT', 'SIGTERM', 'SIGUSR2'];
const heard = signals.map((signal) => once(process, signal));
await children();
const library = load(path);
const call = library.func(name, '(int) -> int');
const results = new Set(Array.from({ length: 40 }, () => call(100)));
const { f } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${TRAP}', 'hex'))).exports;
assert.throws(f, WebAssembly.RuntimeError);
assert.equal(1 / (results.size - 1), Infinity);
for (const signal of signals) process.kill(process.pid, signal);
await Promise.all([children(), ...heard]);
library.close();
console.log([...results].join());
`;

/** What the library's function `name` returns for 100, in a process of its own. */
export async function callInChild(path, name) {
  const { NODE_TEST_CONTEXT: _, ...env } = process.env;
  const words = ['--input-type=module', '-e', PROGRAM, path, name];
  const { error, stdout, stderr } = await new Promise((settle) =>
    execFile(process.execPath, words, { env, timeout: 30_000, killSignal: 'SIGKILL' }, (error, stdout, stderr) =>
      settle({ error, stdout, stderr }),
    ),
  );
  assert.deepEqual({ failure: error && (error.signal ?? error.code), stderr }, { failure: null, stderr: '' });
  return Number(stdout);
}

/** Writes a sample in `folder`, and gives its sources. */
export function writeSample({ files, hidden }, folder) {
  if (hidden) writeFiles(folder, Object.fromEntries([hidden]));
  return writeFiles(folder, files);
}

/** Builds and calls a sample. Then again, after a change in the file that it only includes. */
export async function tryAlone(build, sample, folder) {
  const sources = writeSample(sample, folder);
  assert.equal(await callInChild((await build(sources)).path, 'digits'), 1190);
  assert.equal((await build(sources)).cached, true);
  if (!sample.hidden) return;
  const [name, text] = sample.hidden;
  writeFiles(folder, { [name]: text.replace('1000', '2000') });
  assert.equal(await callInChild((await build(sources)).path, 'digits'), 2190);
}

export async function tryWithC(build, sample, folder) {
  const caller = writeFiles(folder, { 'caller.c': 'int digits(int); int negated(int n) { return -digits(n); }' });
  const { path } = await build([...caller, ...writeSample(sample, folder)]);
  assert.equal(await callInChild(path, 'negated'), -1190);
  assert.equal(await callInChild(path, 'digits'), 1190);
}
