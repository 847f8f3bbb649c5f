// The programs in cases/ and large.ts are never run. They pass by compiling, with no help from @types/node.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { largePrograms } from './large.js';

const CASES = '../../test/typing/cases';
const compilerOptions = {
  strict: true,
  noEmit: true,
  target: 'es2022',
  lib: ['es2022'],
  module: 'nodenext',
  types: [],
  skipDefaultLibCheck: true,
};

let project = '';
before(() => {
  project = mkdtempSync('build/typing-');
  for (const [name, source] of largePrograms(CASES)) writeFileSync(join(project, `${name}.ts`), source);
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['.', CASES] }));
});
after(() => rmSync(project, { recursive: true, force: true }));

for (const compiler of ['typescript', 'typescript-5']) {
  test(`${compiler} infers what it should, refuses what is wrong, and degrades on the rest`, () => {
    const tsc = join('node_modules', compiler, 'bin/tsc');
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '--project', project], { encoding: 'utf8' });
    assert.equal(stdout + stderr, '');
    assert.equal(status, 0);
  });
}
