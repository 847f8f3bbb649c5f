import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { temporaryFolder } from '../support/native.js';
import { vectorsOf } from './support.js';

const cwd = temporaryFolder();
const DATA = resolve(vectorsOf('lmnt').path('data.lmnt'));

function ferrule(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve('dist/cli.cjs'), ...args], {
    cwd,
    encoding: 'utf8',
  });
  return `${status} ${stdout}${stderr}`.trimEnd();
}

test('LMNT is known by its name or its bytes, and takes default arguments', () => {
  copyFileSync(DATA, join(cwd, 'no extension'));
  assert.equal(ferrule('run', 'no extension', '--function', 'AddThreeNumbers', '--', '1', '-2', '0.1'), '0 -0.9');
  assert.match(ferrule('run', DATA, '--function', 'defaults_long', '--json'), /^0 \{\s+"results": \[/);
  assert.match(ferrule('run', DATA), /^1 ferrule: Choose one with --function: \w+, /);
  assert.match(ferrule('run', DATA, '--function', 'AddThreeNumbers', '--', '1'), /^1 .* takes 3 arguments, got 1/);
  assert.match(ferrule('run', DATA, '--time', '1s'), /^1 ferrule: --time does not apply/);
  assert.match(ferrule('compile', '-S', DATA), /code AddThreeNumbers: args 3, results 1/);
});

test('Tagha is assembled, listed and run', () => {
  writeFileSync(
    join(cwd, 'p.tasm'),
    'main {\n lea r0, [r1+1]\n ret\n}\nfirst {\n ldu1 r0, [r1]\n ret\n}\nspin {\n.a\n jmp .a\n}\n',
  );
  assert.equal(ferrule('run', 'p.tasm', '--', '41'), '42');
  assert.equal(ferrule('compile', 'p.tasm'), '0');
  assert.equal(ferrule('run', 'p.tbc', '--function', 'first', '--', 'Ada'), '0 65');
  assert.match(
    ferrule('run', 'p.tbc', '--function', 'spin', '--steps', '1e3'),
    /^1 ferrule: spin\+0: .* 1000 steps \(StepLimit\)$/,
  );
  assert.match(ferrule('compile', '-S', 'p.tbc'), /main \{\n +lea +r0, \[r1\+1\]/);
});
