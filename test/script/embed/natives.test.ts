import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load, pointer, registry } from 'ferrule';
import { compile } from 'ferrule/script';
import { LIBC, LIBM } from '../../support/platform.js';
import { fails, start } from './support.js';

test('missing natives are named, and only own properties are offered', () => {
  const program = compile('int scale(int), valueOf(void);\nint f(void) { return scale(1) + valueOf(); }');
  assert.deepEqual([...program.natives.keys()].sort(), ['scale', 'valueOf']);
  const { message } = fails(() => program.instantiate({ natives: { scael: () => 1 } }), 'SYMBOL_NOT_FOUND');
  assert.match(message, /:2:\d+: the function 'scale' .* Did you mean 'scael'/);
  assert.match(message, /'valueOf'/);
  fails(() => program.instantiate({ natives: { scale: 1 } }), 'WRONG_TYPE', /'scale' must be a function/);
  const instance = program.instantiate({ natives: { scale: () => 1 }, linkLater: true });
  assert.deepEqual(instance.missing, ['valueOf']);
  assert.equal(fails(() => instance.call('f'), 'SYMBOL_NOT_FOUND', /valueOf/).frames[0].name, 'f');
  instance.link({ valueOf: () => 2, scale: () => 10 });
  assert.deepEqual([instance.call('f'), instance.missing], [12, []]);
});

test('a wild pointer that is given to a native stops the script, at its line', () => {
  const program = compile('void say(const char *text);\nint f(long a) { say(a ? (char *)a : "ok"); return 1; }');
  const said = [];
  const instance = program.instantiate({ natives: { say: (text) => void said.push(text) } });
  const { name, frames } = fails(() => instance.call('f', 0x7fff_0000), 'BAD_ACCESS', /say: argument 1 \(text\)/);
  assert.deepEqual([name, frames[0].name, frames[0].line], ['ScriptError', 'f', 2]);
  assert.deepEqual([instance.call('f', 0), said], [1, ['ok']]);
});

test('natives take and give aggregates, pointers and variadic tails', () => {
  let escaped: unknown;
  const instance = start(
    `#include <stdarg.h>
     #include <stdlib.h>
     #include <string.h>
     struct pair { int n; const char *name; };
     struct pair bump(struct pair); void fill(int *); const char *name(int); char *owned(void);
     void show(int, ...), vshow(va_list); int old();
     static void forward(int n, ...) { va_list list; va_start(list, n); vshow(list); }
     const char *pair(void) { struct pair p = bump((struct pair){ 1, "one" }); return p.name + p.n; }
     int local(void) { int n = 0; fill(&n); return n; }
     int names(void) { char *s = owned(); int n = strlen(s); free(s); return n + (name(1) == name(1)) + *name(2); }
     void tails(void) { show(0, 1, 2.5f, "s", (struct pair){ 3, "p" }, -4L); forward(0, 1, 2.5f, "s", (struct pair){ 3, "p" }, -4L); }
     int unprototyped(void) { return old(1, 2.5); }
     const char *inner(void) { extern const char *declared_inside(const char *); return declared_inside("in"); }`,
    {
      natives: {
        bump: ({ n, name }) => ({ n: n + 1, name: `${name}two` }),
        fill: (out) => out.write(instance.regionOf(out) === 'stack' ? 9 : -1),
        name: (n) => String(n),
        owned: () => 'abc',
        show: (_, rest) => read(rest),
        vshow: (list) => read(list.copy()),
        old: (a, b) => a + b * 2,
        declared_inside: (text) => `${text}side`,
      },
    },
  );
  const seen = [];
  function read(list) {
    escaped = list;
    seen.push(['int', 'float', '*char', 'struct pair', 'int64'].map((type) => list.next(type)));
  }
  assert.deepEqual(
    ['pair', 'local', 'names', 'unprototyped', 'inner'].map((f) => instance.call(f)),
    ['etwo', 9, 54, 6, 'inside'],
  );
  instance.call('tails');
  assert.deepEqual(seen, Array(2).fill([1, 2.5, 's', { n: 3, name: 'p' }, -4n]));
  fails(() => escaped.next('int'), 'USE_AFTER_FREE');
});

test('a native may call back, grow the memory, and throw anything', () => {
  let action = () => 0;
  const instance = start(
    `#include <stdlib.h>
     int host(int);
     int down(int n) { volatile char room[100] = { n }; return n ? host(n) + room[0] : 0; }
     int after(int *v) { host(0); return ++*v; }
     void *hog(void) { return malloc(20 << 20); }
     int crash(int *p) { volatile char room[5000] = { 1 }; return *p + room[0]; }`,
    { natives: { host: (n) => action(n) }, limits: { stack: 16384 } },
  );
  action = (n) => instance.call('down', n - 1);
  assert.equal(instance.call('down', 10), 55);
  action = () => instance.call('hog') && 0;
  const numbers = [1];
  assert.deepEqual([instance.call('after', numbers), numbers], [2, [2]]);
  for (const thrown of [new Error('own'), undefined, 'text', new WebAssembly.RuntimeError('not the script')]) {
    action = () => {
      throw thrown;
    };
    assert.throws(
      () => instance.call('down', 1),
      (error) => error === thrown,
    );
  }
  action = () => {
    for (let i = 0; i < 10; i++) fails(() => instance.call('crash', null), 'BAD_ACCESS');
    return 1;
  };
  assert.equal(instance.call('down', 3), 4);
  action = () => undefined;
  fails(() => instance.call('down', 1), 'WRONG_TYPE', /host: the result/);
});

test('what was printed comes out before a native runs, and the library can be overridden', () => {
  const events = [];
  const code = '#include <stdio.h>\n#include <stdlib.h>\nvoid f(void) { printf("a"); printf("%d", rand()); }';
  const options = { natives: { rand: () => events.push('native') }, stdout: (text) => events.push(text) };
  start(code, options, { overrides: ['rand'] }).call('f');
  assert.deepEqual(events, ['a', 'native', '2']);
});

test('asm statements go to the hook', () => {
  const program = compile('long f(int n) { long r; __asm__("twice" : "=r"(r) : "r"(n)); return r; }');
  const asm = (text, inputs, outputs) => {
    outputs[0] = inputs[0] * BigInt(text.length);
  };
  assert.equal(program.instantiate({ asm }).call('f', -2), -10n);
  fails(() => program.instantiate().call('f', 1), 'UNSUPPORTED', /asm\("twice"\)/);
  fails(() => program.instantiate({ asm: (_, __, out) => out.pop() }).call('f', 1), 'WRONG_TYPE', /output 0/);
});

test('functions of real libraries get translated strings, buffers and callbacks', () => {
  const libc = load(LIBC);
  const instance = start(
    `double real_pow(double, double); const char *real_chr(const char *, int), *real_error(int);
     void real_sort(void *, unsigned long, unsigned long, int (*)(const void *, const void *));
     static int compare(const void *a, const void *b) { return *(int *)a - *(int *)b; }
     double power(void) { return real_pow(2, 10); }
     int index_of(const char *s, int c) { return real_chr(s, c) - s; }
     int made_up(long address) { return !real_chr((char *)address, 0); }
     const char *error(void) { return real_error(2); }
     void sort(int *v, int n) { real_sort(v, n, sizeof *v, compare); }`,
    {
      natives: {
        real_pow: load(LIBM).func('double pow(double, double)', { errno: true }),
        real_chr: libc.func('strchr', '(*char, int) -> *char'),
        real_error: libc.func('strerror', '(int) -> *char'),
        real_sort: libc.func('qsort', '(*void, size_t, size_t, (*void, *void) -> int) -> void'),
      },
    },
  );
  assert.deepEqual([instance.call('power'), instance.call('index_of', 'abcd', 99)], [1024, 2]);
  assert.match(instance.call('error'), /No such file/);
  const numbers = [3, 1, 2];
  instance.call('sort', numbers, 3);
  assert.deepEqual(numbers, [1, 2, 3]);
  fails(() => instance.call('made_up', 0x7fff_0000), 'BAD_ACCESS', /real_chr: argument 1/);
});

test('a real function that would follow pointers of the script is refused', () => {
  const libc = load(LIBC, { types: registry('@Thing;') });
  const refusals = [
    ['char **', '(**char) -> int', /holds pointers/],
    ['char *', '(*char; ) -> int', /variadic/],
    ['long', '(*char) -> int', /declares none/],
    ['long', '((int) -> int) -> int', /declares none/],
    ['long', '({ text: *char }) -> int', /holds a pointer/],
    ['void *', '(*@Thing) -> int', /handle/],
  ];
  for (const [declared, bound, message] of refusals) {
    const program = compile(`int real(${declared}); int f(void) { return real(0); }`);
    fails(() => program.instantiate({ natives: { real: libc.func('abs', bound) } }), 'UNSUPPORTED', message);
  }
  const natives = { real: libc.func('int abs(int)') };
  fails(() => start('int real(int, int); int f(void) { return real(1, 2); }', { natives }), 'INVALID_TYPE');
});

test('a pointer to an incomplete type is a handle', () => {
  const types = registry('@Db; @Other;');
  const db = pointer(0x7f00_1234_5678n, types.get('Db'));
  const instance = start(
    `struct Db; struct Other; struct Db *open_db(void);
     struct Db *get(void) { return open_db(); }
     int same(struct Db *db) { return db == open_db(); }
     struct Other *disguise(void) { return (void *)open_db(); }
     int peek(void) { return *(int *)open_db(); }`,
    { natives: { open_db: () => db } },
  );
  assert.equal(instance.call('get'), db);
  assert.equal(instance.call('same', db), 1);
  assert.notEqual(instance.call('disguise').address, db.address);
  fails(() => instance.call('peek'), 'BAD_ACCESS');
  fails(() => instance.call('same', db.cast(types.get('Other'))), 'WRONG_TYPE');
  fails(() => instance.call('same', db.cast('void')), 'WRONG_TYPE');
});
