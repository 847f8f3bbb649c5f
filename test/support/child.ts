// Runs a program in a child process, for what may crash or hang.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';

/** `source` is a module that has all of Ferrule's exports, and `assert`, in scope. */
export function runProgram(source, { flags = [], env = {}, node = process.execPath } = {}) {
  const prelude = `import assert from 'node:assert/strict'; import * as ferrule from 'ferrule'; Object.assign(globalThis, ferrule);`;
  const { NODE_TEST_CONTEXT: _, ...inherited } = process.env;
  return spawnSync(node, [...flags, '--input-type=module', '-'], {
    input: `${prelude}\n${source}`,
    env: { ...inherited, ...env },
    encoding: 'utf8',
    timeout: 120_000,
    killSignal: 'SIGKILL',
  });
}

/** The output of a program that must end well, and by itself. */
export function outputOf(source, options) {
  const { status, signal, stdout, stderr } = runProgram(source, options);
  assert.deepEqual({ status, signal, stderr }, { status: 0, signal: null, stderr: '' });
  return stdout.trim();
}

/** For programs run with --expose-gc: collects, and lets finalisers run. */
export const COLLECT = `const collect = async () => { for (let i = 0; i < 4; i++) { await new Promise(setImmediate); gc(); } await new Promise((done) => setTimeout(done, 5)); };`;
