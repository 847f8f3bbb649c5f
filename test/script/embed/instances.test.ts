import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { CompileError, check, compile, listing, loadModule, preprocess } from 'ferrule/script';
import { temporaryFolder } from '../../support/native.js';
import { fails, start } from './support.js';

test('sources are text or files, with options that are checked', () => {
  const folder = temporaryFolder();
  const [path, header] = [join(folder, 'a b.c'), join(folder, 'size.h')];
  writeFileSync(header, '#define SIZE (BASE + 1)\n');
  writeFileSync(path, '#include "size.h"\nint other(void);\nint f(void) { return SIZE + other(); }');
  const other = { code: 'int other(void) { return 10; }', name: 'other.c' };
  for (const source of [{ path }, { path: pathToFileURL(path) }]) {
    assert.equal(start([source, other], {}, { defines: { BASE: 4 } }).call('f'), 15);
  }
  const options = { includePaths: [folder], defines: { BASE: '2' } };
  assert.match(preprocess('#include <size.h>\nSIZE', options), /\(2 \+ 1\)/);
  assert.match(listing(other), /return 10/);
  fails(() => compile(`#include ${JSON.stringify(header)}`), 'FILE_NOT_FOUND');
  for (const source of [1, null, [], {}, { path, code: '' }]) fails(() => compile(source), 'WRONG_TYPE');
  for (const wrong of [{ include: [] }, { includePaths: 'a' }, { defines: { A: null } }, { defines: ['A'] }]) {
    fails(() => compile('', wrong), 'WRONG_TYPE');
  }
  fails(() => compile('', { optimize: 3 }), 'OUT_OF_RANGE');
  assert.throws(() => compile('#include "a.h"', { readFile: async () => '' }), /readFile must give/);
});

test('errors are thrown together, or returned by check', () => {
  const code = 'int f(void) { return a; }\nint g(void) { return b; }';
  assert.throws(() => compile(code), CompileError);
  assert.deepEqual(
    check(code).map(({ line }) => line),
    [1, 2],
  );
  assert.deepEqual(check('int n;'), []);
});

const PROGRAM = `
  #include <stdio.h>
  #include <stdlib.h>
  typedef struct point { long x; long double y; } Point;
  enum unused { A = 3 };
  int count; Point origin = { 1, 2.5 };
  int report(int);
  __attribute__((constructor)) static void begin(void) { count = 10; }
  __attribute__((destructor)) static void end(void) { printf("end"); }
  int next(void) { return report(++count); }
  int crash(int *p) { return *p; }
  int main(int argc, char **argv) { while (*argv) printf("%s,", *argv++); return argc; }`;

test('instances are independent, and a saved program is the same program', () => {
  const compiled = compile({ code: PROGRAM, name: 'demo' });
  const path = join(temporaryFolder(), 'demo');
  writeFileSync(path, compiled.save());
  assert.ok(WebAssembly.validate(compiled.save()));
  assert.deepEqual(loadModule(compiled.save().buffer).save(), compiled.save());
  for (const program of [compiled, loadModule(path)]) {
    let printed = '';
    const options = { natives: { report: (n) => n }, stdout: (text) => (printed += text) };
    const [first, second] = [program.instantiate(options), program.instantiate(options)];
    assert.deepEqual([first.call('next'), first.call('next'), second.call('next')], [11, 12, 11]);
    assert.deepEqual(first.get('origin'), { x: 1n, y: 2.5 });
    assert.equal(fails(() => first.call('crash', null), 'BAD_ACCESS').frames[0].line, 11);
    assert.deepEqual([...program.functions.keys()], ['next', 'crash', 'main']);
    assert.deepEqual(
      [...program.variables].map(([name, { size }]) => [name, size]),
      [
        ['count', 4],
        ['origin', 16],
      ],
    );
    assert.deepEqual({ ...program.types.get('enum unused').values }, { A: 3 });
    assert.equal(first.run(['a', 'é']), 3);
    first.close();
    second.close();
    second.close();
    assert.equal(printed, 'demo,a,é,endend');
    fails(() => second.call('next'), 'USE_AFTER_FREE', /closed/);
  }
  fails(() => loadModule(`${path}.none`), 'FILE_NOT_FOUND');
  fails(() => loadModule(Buffer.from('text')), 'BAD_MODULE');
  fails(() => loadModule(5), 'WRONG_TYPE');
  fails(() => start('int n;').run(), 'SYMBOL_NOT_FOUND', /main/);
  fails(() => start('int main() {}').run([1]), 'WRONG_TYPE', /argument 1/);
});

test('each file has its own types', () => {
  const instance = start([
    'struct s { int a; }; struct s one(void) { return (struct s){ 1 }; }',
    'struct s { double long_, ulong; }; struct s two(void) { return (struct s){ 2, 3 }; }',
  ]);
  assert.deepEqual([instance.call('one'), instance.call('two')], [{ a: 1 }, { long_: 2, ulong: 3 }]);
});

test('instances link in both directions, and a trace passes through both', () => {
  const user = compile({
    name: 'user.c',
    code: `struct counter; struct counter *make(void); int step(struct counter *, int (*)(int), const char *);
      static int twice(int n) { return n * 2; }
      int base(void) { return 100; }
      int run(const char *s) { struct counter *c = make(); step(c, twice, s); return step(c, twice, s); }`,
  }).instantiate({ linkLater: true });
  const library = compile({
    name: 'library.c',
    code: `#include <stdlib.h>
      struct counter { int n; }; int base(void);
      struct counter *make(void) { return calloc(1, sizeof(struct counter)); }
      int step(struct counter *c, int (*f)(int), const char *s) { return base() + f(c->n += *s - '0'); }`,
  }).instantiate({ natives: user });
  user.link(library);
  assert.equal(user.call('run', '3'), 112);
  const { frames } = fails(() => user.call('run', null), 'BAD_ACCESS');
  assert.deepEqual(
    frames.map(({ file, name }) => `${file}:${name}`),
    ['library.c:step', 'user.c:run'],
  );
});

test('code is added to a live instance', () => {
  let printed = '';
  const program = compile(
    'int total = 5; int later(void); int add(int n) { return total += n; } int early(void) { return later(); }',
  );
  for (const each of [program, loadModule(program.save())]) {
    const instance = each.instantiate({
      linkLater: true,
      natives: { host: () => 2 },
      stdout: (text) => (printed += text),
    });
    instance.add(`#include <stdio.h>
      extern int total; int add(int), host(void); struct box { int n; } box = { 7 };
      int later(void) { printf("%d;", total); return add(box.n * host()); }
      int crash(int *p) { return *p; }`);
    assert.deepEqual([instance.call('early'), instance.get('total'), instance.missing], [19, 19, []]);
    assert.equal(instance.regionOf(instance.variable('box')), 'global');
    assert.equal(instance.alloc('struct box', { n: 1 }).value.n, 1);
    assert.equal(fails(() => instance.call('crash', null), 'BAD_ACCESS').frames[0].line, 4);
    fails(() => instance.add('int add(int n) { return 0; }'), 'REDEFINED');
    assert.equal(instance.call('add', 1), 20);
  }
  assert.equal(printed, '5;5;');
  const strict = start('int n = 1;');
  fails(() => strict.add('int absent(void); int f(void) { return absent(); }'), 'SYMBOL_NOT_FOUND');
  strict.add('int zero[9]; int f(void) { return 3 + zero[0]; }');
  assert.equal(strict.call('f'), 3);
});

test('a replaced function keeps its state, its callers and its pointers', () => {
  const instance = start(
    `int pause(void); int step(void) { static int n; return n += 1; }
     int (*pointer)(void) = step;
     int direct(void) { return step(); } int indirect(void) { return pointer(); }
     int waits(void) { pause(); return pointer(); }`.replaceAll('pause', 'host'),
    { natives: { host: () => instance.replace('int step(void) { static int n; return n += 100; }').length } },
  );
  const [held, pointer] = [instance.func('step'), instance.get('pointer')];
  assert.equal(held(), 1);
  instance.replace('int step(void) { static int n; return n += 10; }');
  assert.deepEqual([held(), pointer(), instance.call('direct'), instance.call('indirect')], [11, 21, 31, 41]);
  assert.throws(() => instance.replace('int step(void) { return x; }'), CompileError);
  assert.deepEqual([instance.call('waits'), held()], [141, 241]);
});

test("what one instance writes to another's memory arrives, though that memory grows meanwhile", () => {
  const owner = compile('void *malloc(unsigned long); void *grow(void) { return malloc(1 << 24); }');
  const filler = compile('void *grow(void); void fill(int *v) { grow(); v[1] = 7; }');
  for (const lend of [(pointer) => pointer, (pointer) => pointer.view(2)]) {
    const home = owner.instantiate();
    const numbers = home.alloc('int', 0, { count: 2 });
    filler
      .instantiate({ natives: { grow: () => (home.call('grow') ? null : assert.fail()) } })
      .call('fill', lend(numbers));
    assert.deepEqual([...numbers.view(2)], [0, 7]);
  }
});

test('in defines, true is 1 and false undefines', () => {
  const code = '#if defined OFF || defined __GNUC__\n#error\n#endif\nint f(void) { return ON; }';
  assert.equal(start(code, {}, { defines: { ON: true, OFF: false, __GNUC__: false } }).call('f'), 1);
});
