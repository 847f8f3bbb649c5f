// The programs in cases/, agreement.ts and large.ts pass by compiling, without @types/node.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { agreementProgram } from './agreement.js';
import { largePrograms } from './large.js';

const CASES = '../../test/typing/cases';
const ENTRY = 'src/index.ts';
const LIBC_ENTRY = 'src/libc/index.ts';
const WIN32_ENTRY = 'src/win32/index.ts';
const FORTRAN_ENTRY = 'src/lang/fortran/index.ts';
const CPP_ENTRY = 'src/lang/cpp/index.ts';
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
    writeFileSync(join(project, 'agreement.ts'), agreementProgram(CASES));
    compile(compiler, project, {}, ['*.ts', CASES]);
  });
}

test("a user's package can export inferred bindings in its own declarations", () => {
  const user = join(project, 'user');
  const installed = join(user, 'node_modules/ferrule');
  const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true };
  const root = process.cwd();
  mkdirSync(installed, { recursive: true });
  const entries = [ENTRY, LIBC_ENTRY, WIN32_ENTRY, FORTRAN_ENTRY, CPP_ENTRY].map((entry) => join(root, entry));
  compile('typescript', installed, { ...emit, noCheck: true, rootDir: root, outDir: 'dist' }, entries);
  const declarations = (entry: string) => ({ types: `./dist/${entry.replace(/ts$/, 'd.ts')}` });
  const exports = {
    '.': declarations(ENTRY),
    './libc': declarations(LIBC_ENTRY),
    './win32': declarations(WIN32_ENTRY),
    './fortran': declarations(FORTRAN_ENTRY),
    './cpp': declarations(CPP_ENTRY),
  };
  writeFileSync(join(installed, 'package.json'), JSON.stringify({ name: 'ferrule', type: 'module', exports }));
  writeFileSync(join(user, 'package.json'), JSON.stringify({ name: 'user', type: 'module' }));
  for (const file of [
    'bindings.ts',
    'libc-bindings.ts',
    'win32-bindings.ts',
    'fortran-bindings.ts',
    'cpp-bindings.ts',
  ]) {
    copyFileSync(join('test/typing', file), join(user, file));
    compile('typescript', user, { ...emit, outDir: 'dist' }, [file]);
  }
});
