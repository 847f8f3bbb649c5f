import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { test } from 'node:test';
import { build, inline } from 'ferrule/build';
import { CC } from '../support/native.js';
import { answer, project, withVariable } from './project.js';

const linux = { skip: process.platform !== 'linux' && 'the file names are those of Linux' };
const fails = (promise, code, message) => assert.rejects(promise, { code: `ERR_FERRULE_${code}`, message });

test("flags go from the general to a file's own, and defines stay text", async () => {
  const p = project({ 'a.c': 'int b(void); int answer(void) { return A * 1000 + B * 100 + b() + sizeof TEXT; }' });
  const result = await p.build(
    ['a.c', { language: 'c', code: 'int b(void) { return B; }', flags: ['-UB', '-DB=30'] }],
    {
      flags: ['-DA=9', '-DB=2'],
      languageFlags: { c: ['-UA', '-DA=1'] },
      defines: { TEXT: '"$x {work}"', UNUSED: false },
    },
  );
  assert.equal(answer(result), 1240);
});

test('odd paths are compiled, and the headers in them are watched', linux, async () => {
  const names = ['-o.c', '@a b.c', `é'"#$: {flags}.c`];
  const p = project({ 'v #$é.h': '#define V 1' }, `it's "é", @ $HOME: #1`);
  for (const [index, name] of names.entries()) p.write(name, `#include "v #$é.h"\nint f${index}(void) { return V; }`);
  const first = await p.start(['--', ...names]);
  assert.deepEqual([first.stderr, first.commands.length, answer(first, 'f2')], ['', 4, 1]);
  p.write('v #$é.h', '#define V 2');
  const second = await p.build(names);
  assert.deepEqual(
    ['f0', 'f1', 'f2'].map((name) => answer(second, name)),
    [2, 2, 2],
  );
});

test('sources are read as editors save them', async () => {
  const text = (name) => `#include "v.h"\r\nint ${name}(void) {\r\n  return V + sizeof "é";\r\n}\r\n`;
  const files = {
    'bom.c': `\ufeff${text('bom')}`,
    'little.c': Buffer.from(`\ufeff${text('little')}`, 'utf16le'),
    'big.c': Buffer.from(text('big'), 'utf16le').swap16(),
  };
  const result = await project({ ...files, 'v.h': '#define V 10' }).build(Object.keys(files));
  for (const name of ['bom', 'little', 'big']) assert.equal(answer(result, name), 13);
});

test('a library links with a versioned one, and again when an archive changes', linux, async () => {
  const p = project({
    'base.c': 'int base(void) { return 40; }',
    'a.c': '#include <base.h>\nint more(void); int answer(void) { return base() + more() + ONE; }',
    'include/base.h': 'int base(void);',
  });
  const base = await p.build(['base.c'], { version: '1.2.3', output: p.at('lib/') });
  assert.equal(base.output, p.at('lib/libbase.so.1.2.3'));
  assert.equal(readlinkSync(p.at('lib/libbase.so.1')), 'libbase.so.1.2.3');
  const use = [{ cflags: ['-I', p.at('include'), '-DONE=1'], libs: [base.output] }];
  for (const value of [1, 2]) {
    execFileSync(CC, ['-c', '-fPIC', p.write('more.c', `int more(void) { return ${value}; }`), '-o', p.at('more.o')]);
    execFileSync('ar', ['rcs', p.at('lib/libmore.a'), p.at('more.o')]);
    assert.equal(answer(await p.build(['a.c'], { use, libraries: ['more'], libraryPaths: [p.at('lib')] })), 41 + value);
  }
});

test('a user can add a language, with a runtime that must be started', async () => {
  const row = {
    name: 'started',
    extensions: ['.st'],
    tools: [CC],
    install: '',
    compile: [['{tool}', '-fPIC', '-c', '-x', 'c', '{source}', '-o', '{output}']],
    initialize: 'extern int state; __attribute__((constructor)) static void start(void) { state = 8; }',
  };
  const p = project({ 'a.st': 'int state; int answer(void) { return state; }' });
  assert.equal(answer(await p.build(['a.st'], { languages: [row] })), 8);
  const absent = { ...row, tools: ['no-such-compiler'], install: 'Ask nicely.' };
  await fails(p.build(['a.st'], { languages: [absent] }), 'TOOL_NOT_FOUND', /no-such-compiler.*Ask nicely/);
});

test('a failure says what went wrong, and keeps the old output', async () => {
  const p = project({
    'bad.c': 'int f(void) { return nothing; }',
    'a.c': 'int g(void); int f(void) { return g(); }',
    old: 'old',
  });
  const output = p.at('old');
  await fails(p.build(['bad.c'], { output }), 'BUILD_FAILED', /status 1:\n.* -c .*bad\.c:1:22: error.*nothing/s);
  await fails(p.build(['a.c'], { output }), 'BUILD_FAILED', /undefined/i);
  assert.equal(readFileSync(output, 'utf8'), 'old');
  await fails(p.build(['none.c']), 'FILE_NOT_FOUND', /none\.c/);
  await fails(p.build(['old']), 'UNSUPPORTED', /Cannot tell the language/);
  await fails(p.build(['a.c'], { name: '../x' }), 'WRONG_TYPE', /name/);
  await fails(p.build(['a.c'], { flags: '-O2' }), 'WRONG_TYPE', /flags: expected an array/);
  await fails(p.build(['a.c'], { buildFolder: output }), 'FILE_NOT_WRITTEN', /Cannot build in/);
  await fails(
    p.build(['a.c', { language: 'c', code: 'int g(void) { return 0; }' }], { output: p.at('a.c') }),
    'FILE_NOT_WRITTEN',
    /one of the sources/,
  );
  await fails(build({ sources: [] }), 'WRONG_TYPE', /at least one/);
  await fails(
    withVariable('CC', 'no-such-cc', () => p.build(['a.c'])),
    'TOOL_NOT_FOUND',
    /CC names no-such-cc.*(gcc|xcode)/,
  );
  const { status, stderr } = await p.start(['bad.c']);
  assert.equal(status, 1);
  assert.match(stderr, /^ferrule: This command exited/);
});

test('the command takes paths in flags from the working folder', async () => {
  const p = project({
    'a.c': '#include <v.h>\n#warning look\nint answer(void) { return V + W + X; }',
    'inc/v.h': '#define V 1',
  });
  const result = await p.start(['a.c', '--flag', '-Iinc', '--flag-for', 'a.c=-DW=10', '--flag-for', 'c=-DX=100']);
  assert.equal(answer(result), 111);
  assert.match(result.stderr, /warning.*look/);
});

test('inline binds what the text defines, and follows its headers', async () => {
  const p = project({ 'number.h': 'typedef int number; int elsewhere(void);' });
  const code = `#include <math.h>
    #include <string.h>
    #include "number.h"
    typedef struct { double x, y; } Point;
    int declared(void);
    static int hidden(void) { return 1; }
    int step(int n) { return n + hidden(); }
    double length(Point p) { return hypot(p.x, p.y); }
    number half(const char *text) { return strlen(text) / (number)2; }`;
  const bind = () => inline(code, { buildFolder: p.buildFolder, includePaths: [p.at('')] });
  for (const functions of [await bind(), await bind()]) {
    assert.deepEqual(Object.keys(functions), ['step', 'length', 'half']);
    assert.deepEqual([functions.step(1), functions.length({ x: 3, y: 4 }), functions.half('abc')], [2, 5, 1]);
  }
  p.write('number.h', 'typedef double number;');
  assert.equal((await bind()).half('abc'), 1.5);
  await fails(inline('int then(void) { return 0; }', { buildFolder: p.buildFolder }), 'UNSUPPORTED', /then/);
});

test('inline is typed from its text, or else unknown', () => {
  const compiler = 'node_modules/typescript/bin/tsc';
  const options = [
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--target',
    'esnext',
  ];
  execFileSync(process.execPath, [compiler, ...options, 'test/build/inline-types.ts'], { stdio: 'inherit' });
});
