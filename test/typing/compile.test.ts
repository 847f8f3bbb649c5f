// The programs in cases/ and large.ts are never run. They pass by compiling, with no help from @types/node.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { largePrograms } from './large.js';

const CASES = '../../test/typing/cases';
const ENTRY = 'test/typing/cases/ferrule.ts';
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
});
after(() => rmSync(project, { recursive: true, force: true }));

function compile(compiler: string, folder: string, options: object, include: string[]) {
  const config = join(folder, 'tsconfig.json');
  writeFileSync(config, JSON.stringify({ compilerOptions: { ...compilerOptions, ...options }, include }));
  const tsc = join('node_modules', compiler, 'bin/tsc');
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '--project', config], { encoding: 'utf8' });
  assert.equal(stdout + stderr, '');
  assert.equal(status, 0);
}

for (const compiler of ['typescript', 'typescript-5']) {
  test(`${compiler} infers what it should, refuses what is wrong, and degrades on the rest`, () => {
    // Types do not depend on the path into native code, so the slow part is checked on one path only.
    const large = process.env.FERRULE_FAST === '0' ? [] : largePrograms(CASES);
    for (const [name, source] of large) writeFileSync(join(project, `${name}.ts`), source);
    compile(compiler, project, {}, ['*.ts', CASES]);
  });
}

test("a user's package can export inferred bindings in its own declarations", () => {
  const user = join(project, 'user');
  const installed = join(user, 'node_modules/ferrule');
  const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true };
  const root = process.cwd();
  mkdirSync(installed, { recursive: true });
  compile('typescript', installed, { ...emit, noCheck: true, rootDir: root, outDir: 'dist' }, [join(root, ENTRY)]);
  const exports = { types: `./dist/${ENTRY.replace(/ts$/, 'd.ts')}` };
  writeFileSync(join(installed, 'package.json'), JSON.stringify({ name: 'ferrule', type: 'module', exports }));
  writeFileSync(join(user, 'package.json'), JSON.stringify({ name: 'user', type: 'module' }));
  copyFileSync('test/typing/bindings.ts', join(user, 'bindings.ts'));
  compile('typescript', user, { ...emit, outDir: 'dist' }, ['bindings.ts']);
});
