import assert from 'node:assert/strict';
import { lstatSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { Project } from '../headers/project.js';
import { skipWithoutTool } from '../support/native.js';

function fails(project, args, message, env?) {
  const { status, stdout, stderr } = project.ferrule(['bind', ...args], env);
  assert.deepEqual({ status, stdout }, { status: 1, stdout: '' });
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^\s+at .*:\d+:\d+/m);
}

test('the module goes to standard output, or to a file with a summary', () => {
  const project = new Project();
  project.write('a.h', '#warning careful\n#define A 1\n#define B\nint f(void);');
  const { stdout, stderr } = project.bind('a.h');
  assert.match(stderr, /^warning: a.h:1:\d+: .*careful/);
  assert.match(
    project.bind('a.h', '-o', 'new folder/a.ts').stderr,
    /a.ts: 1 function, 1 constant, 0 variables, 0 types; 1 not bound/,
  );
  assert.equal(project.read('new folder/a.ts'), stdout);
  assert.match(stdout, /Not bound:\n.* B .*expands to nothing/);
});

test('--json has layouts, and the flags reach the preprocessor', () => {
  const project = new Project();
  project.write(
    'inc/b.h',
    'struct s { char c[N]; long l; };\n#if ON && !defined __GNUC__\n#define BIG 1LL << 62\n#endif',
  );
  const { types, constants } = JSON.parse(
    project.bind('b.h', '-Iinc', '-DN=9', '-D', 'ON', '-U__GNUC__', '--target', 'win32-x64', '--json').stdout,
  );
  assert.deepEqual([types[0].size, types[0].members[1].offset, constants[0].value], [16, 12, `${2n ** 62n}`]);
});

test('a failed run leaves the output as it was', () => {
  const project = new Project();
  project.write('out.js', 'kept');
  project.write('outer.h', '\n#include "inner.h"');
  project.write('inner.h', 'int f(void);\nwidget g(void);');
  project.write('good.h', 'int f(void);');
  project.write('bad.json', '{ f: 1 }');
  fails(
    project,
    ['outer.h', '-o', 'out.js'],
    /inner.h:2:1: .*widget.*\n {2}widget g\(void\);\n {2}\^\n {2}included from outer.h:2/,
  );
  fails(project, ['absent.h', '-o', 'out.js'], /absent.h/);
  fails(project, ['good.h', '--overrides', 'bad.json', '-o', 'out.js'], /bad.json is not JSON/);
  fails(project, ['good.h', '--overrides', 'none.json', '-o', 'out.js'], /no file none.json/);
  fails(project, ['good.h', '-o', 'good.h'], /extension must be/);
  fails(project, ['good.h', '--json', '-o', 'good.h'], /one of the headers/);
  mkdirSync(project.path('out.d.ts'));
  fails(project, ['good.h', '-o', 'out.js'], /Cannot write out.d.ts/);
  assert.deepEqual([project.read('out.js'), project.read('good.h')], ['kept', 'int f(void);']);
  assert.deepEqual(
    readdirSync(project.folder).filter((name) => name.includes('partial')),
    [],
  );
});

test('an output that is a link stays one', () => {
  const project = new Project();
  project.write('a.h', 'int f(void);');
  symlinkSync(project.write('real.ts', ''), project.path('link.ts'));
  project.bind('a.h', '-o', 'link.ts');
  assert.ok(lstatSync(project.path('link.ts')).isSymbolicLink());
  assert.match(project.read('real.ts'), /export const f/);
});

test('--pkg-config supplies folders, macros and libraries', { skip: skipWithoutTool('pkg-config') }, () => {
  const project = new Project();
  project.write('my é/thing.h', '#define VALUE LEVEL');
  const folder = project.path('my é').replaceAll(' ', '\\ ');
  project.write(
    'thing.pc',
    `Name: thing\nDescription: a test\nVersion: 1\nCflags: -I${folder} -DLEVEL=3\nLibs: -L${folder} -lthing -lm\n`,
  );
  const env = { PKG_CONFIG_PATH: project.folder };
  const { stdout } = project.ferrule(['bind', 'thing.h', '--pkg-config', 'thing'], env);
  assert.match(stdout, /library: \['thing', 'm'\],\n {2}paths: \['.*my é'\].*VALUE = 3/s);
  fails(project, ['thing.h', '--pkg-config', 'nothing-here'], /pkg-config failed for nothing-here/, env);
  fails(project, ['thing.h', '--pkg-config', 'thing'], /Cannot run pkg-config.*Install it/, { PATH: project.folder });
});
