// Packages that are made from the source, where there may be no cross compiler.
import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import {
  attempt,
  copyOfSource,
  once,
  onlyTools,
  pack,
  projectWith,
  run,
  runExample,
  skip,
  testUse,
} from './support.js';

testUse(
  'a git URL',
  once(() => {
    const repository = copyOfSource();
    const git = (...args) => run(repository, ['git', '-c', 'user.name=test', '-c', 'user.email=test@invalid', ...args]);
    git('init', '-q');
    git('add', '.');
    git('commit', '-qm', 'All', '--no-gpg-sign', '--no-verify');
    return projectWith(`git+${pathToFileURL(repository)}`, []);
  }),
);

test("with only the host's compiler, a pack works here, says what it lacks, and drops what is stale", { skip }, () => {
  const source = copyOfSource();
  symlinkSync(resolve('node_modules'), join(source, 'node_modules'));
  run(source, ['node', 'scripts/kernels.js', 'linux-x64', 'linux-x64-musl']);
  const kernel = join(source, 'dist/kernel/linux-x64.node');
  cpSync(kernel, join(source, 'dist/kernel/darwin-x64.node'));
  writeFileSync(join(source, 'dist/kernel/left.over'), '');
  appendFileSync(join(source, 'native/memory.c'), '__attribute__((visibility("default"))) int added_later;\n');

  const env = { ...onlyTools('cc', 'as', 'ld'), CC: '' };
  const packed = pack(source, env);
  assert.deepEqual(packed.kernels, ['linux-x64.node']);
  assert.ok(readFileSync(kernel).includes('added_later'));
  assert.match(
    packed.stderr,
    /lacks the kernels for linux-arm64, linux-x64-musl, .*win32-x64, darwin-x64, darwin-arm64\./,
  );
  assert.match(packed.stderr, /darwin-arm64, which needs clang and lld/);
  runExample(projectWith(packed.path, ['--ignore-scripts']), 'esm', onlyTools());
  assert.equal(attempt(source, ['npm', 'run', 'release'], env).status, 1);
});
