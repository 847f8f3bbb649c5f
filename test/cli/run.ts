// Runs the built command as a child process.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const COMMAND = resolve('dist/cli.cjs');

export function run(...args) {
  return spawnSync(process.execPath, [COMMAND, ...args], { encoding: 'utf8' });
}

/** The standard output of a command that must succeed and say nothing else. */
export function output(...args) {
  const { status, stdout, stderr } = run(...args);
  assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
  return stdout;
}

export function jsonOutput(verb, ...args) {
  return JSON.parse(output(verb, '--json', ...args));
}

export function assertFails(args, message) {
  const { status, stdout, stderr } = run(...args);
  assert.deepEqual({ status, stdout }, { status: 1, stdout: '' });
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^\s+at .*:\d+:\d+/m);
}

/** The arguments of a `ferrule` command line that uses only single quotes. */
export function argumentsOf(line) {
  const [command, ...args] = Array.from(line.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word);
  assert.equal(command, 'ferrule');
  return args;
}
