// Generated modules and `bindHeader`, on a library that is built for the purpose.
import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { load } from 'ferrule';
import { bindHeader, generate, parseHeader } from 'ferrule/headers';
import { factsOf } from './judge.js';
import { Project } from './project.js';
import { HEADER, OVERRIDES, sampleLibrary } from './sample.js';

function sampleProject(output) {
  const project = new Project();
  project.write('sample.h', HEADER);
  project.write('overrides.json', JSON.stringify(OVERRIDES));
  project.write('use.ts', readFileSync('test/headers/programs/sample.ts'));
  copyFileSync(sampleLibrary(), project.write("it's #1/libsample.so", ''));
  project.bind('sample.h', '--library', "it's #1/libsample.so", '--overrides', 'overrides.json', '-o', output);
  return project;
}

for (const output of ['sample.ts', 'sample.js']) {
  test(`${output} works, and is typed for both compilers`, () => {
    const project = sampleProject(output);
    if (process.env.FERRULE_FAST !== '0')
      for (const compiler of ['typescript', 'typescript-5']) project.typeCheck(compiler);
    project.compile();
    project.write('elsewhere/run.js', "process.chdir('elsewhere'); await import('../use.js');");
    assert.equal(project.run('elsewhere/run.js'), 'done');
  });
}

test("attributes, pragmas and anonymous members have gcc's layout", () => {
  const project = sampleProject('sample.js');
  const { ours, theirs } = factsOf(project, 'sample', '"sample.h"', [], parseHeader(project.path('sample.h')));
  assert.deepEqual(ours, theirs);
  assert.ok(ours.length > 30);
});

test('a module of format 1 still works', () => {
  const project = new Project();
  project.write('sample.ts', readFileSync('test/headers/stored/format-1.txt'));
  project.write('use.ts', readFileSync('test/headers/programs/sample.ts'));
  copyFileSync(sampleLibrary(), project.path('libsample.so'));
  if (process.env.FERRULE_FAST !== '0') project.typeCheck();
  project.compile();
  assert.equal(project.run('use.js'), 'done');
});

test('a module is the same wherever its header is', () => {
  assert.equal(sampleProject('sample.ts').read('sample.ts'), sampleProject('sample.ts').read('sample.ts'));
});

test('a module loads no library and no C parser until it must', () => {
  const project = new Project();
  project.write(
    'm.js',
    generate({ code: 'int labelled(void) __asm__("real_label");' }, { library: 'absent', language: 'js' }),
  );
  project.write(
    'use.js',
    `import assert from 'node:assert/strict';
     import { createRequire } from 'node:module';
     import { labelled, library } from './m.js';
     assert.throws(labelled, { code: 'ERR_FERRULE_LIBRARY_NOT_FOUND' });
     library.use(['absent', 'm', ${JSON.stringify(sampleLibrary())}]);
     console.log(labelled(), Object.keys(createRequire(import.meta.url).cache).filter((path) => path.endsWith('.cjs')).length);`,
  );
  assert.equal(project.run('use.js'), '11 0');
});

test('a module refuses a target where layouts differ, and a later format', () => {
  const project = new Project();
  const attempt = (text, change = (module) => module) => {
    project.write('m.js', change(generate({ code: text }, { target: 'win32-x64', language: 'js' })));
    return project.node(['m.js']).stderr;
  };
  assert.equal(attempt('struct s { int a; };'), '');
  assert.match(attempt('struct s { long a; };'), /The bindings are for win32-x64, win32-arm64. .* --target /);
  assert.match(
    attempt('int f(void);', (module) => module.replace('format: 1', 'format: 2')),
    /format 2.*Update Ferrule/,
  );
});

test('bindHeader does what the module does', async () => {
  const library = load(sampleLibrary());
  const {
    functions: f,
    constants,
    variables,
    types,
    skipped,
  } = bindHeader({ code: HEADER }, { library, overrides: OVERRIDES });
  assert.deepEqual(
    [f.other_name(), f.doubled(4), f.flipped(3, 4), f.through_box(9), f.sum3(1, 2, 3)],
    [11, 2008, 12, 9, 6],
  );
  assert.deepEqual([f.repeat('ab', 2), variables.released.value, variables.motto.value], ['abab', 1, 'onward']);
  assert.deepEqual(
    [await f.doubled.async(1), f.fail(), f.is_marker(constants.MARKER)],
    [2002, { value: -1, errno: 7 }, 1],
  );
  assert.deepEqual([f.types(), f.then(), f.toString, types['struct tight'].size, skipped], [1, 2, undefined, 14, []]);
  assert.throws(() => f.flipped(1), /flipped: expected 2 arguments/);
  assert.throws(() => f.missing(), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND' });
  library.close();
  assert.throws(() => f.other_name(), { code: 'ERR_FERRULE_LIBRARY_CLOSED' });
});
