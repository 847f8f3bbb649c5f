import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, func, load, pointer } from 'ferrule';
import { compile, ScriptError } from 'ferrule/script';
import { LIBC } from '../../support/platform.js';
import { fails, start } from './support.js';

const FAULTS = `#include <assert.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
static int inner(int *p) { return *p; }
int outer(int *p) { return inner(p) + 1; }
int divide(int a, int b) { return a / b; }
int call(long f) { return ((int (*)(void))f)(); }
void trap(void) { printf("before"); __builtin_trap(); }
int deep(int n) { volatile char room[4000]; room[0] = n; return deep(n + 1) + room[0]; }
int endless(int n) { return endless(n + 1) / (n | 1); }
void spin(void) { for (;;); }
void check(int n) { assert(n > 0); }
void quit(void) { exit(3); }
static jmp_buf buffer; void host(void);
void jump(void) { longjmp(buffer, 1); }
int across(void) { if (setjmp(buffer)) return 1; host(); return 0; }
void pester(void) { for (;;) host(); }
int hog(void) { int n = 0; for (void *volatile p; (p = malloc(1 << 20)); ) n++; return n; }`;

for (const optimize of [0, 2]) {
  test(`each fault is an error with a C stack, and the instance lives on, at level ${optimize}`, () => {
    let printed = '';
    const instance = compile({ code: FAULTS, name: 'faults.c' }, { optimize }).instantiate({
      natives: { host: () => instance.call('jump') },
      stdout: (text) => (printed += text),
      limits: { time: 200, memory: 16 << 20 },
    });
    const { stackTraceLimit } = Error;
    const faults = [
      [['outer', null], 'BAD_ACCESS', 139, ['inner:5', 'outer:6']],
      [['divide', 1, 0], 'ARITHMETIC', 136, ['divide:7']],
      [['divide', -(2 ** 31), -1], 'ARITHMETIC', 136, ['divide:7']],
      [['call', 0], 'BAD_CALL', 139, ['call:8']],
      [['call', 1e6], 'BAD_CALL', 139, ['call:8']],
      [['call', instance.func('divide').address], 'BAD_CALL', 139, ['call:8']],
      [['trap'], 'TRAP', 132, ['trap:9']],
      [['deep', 0], 'STACK_OVERFLOW', 139, ['deep:10', 'deep:10']],
      [['endless', 0], 'STACK_OVERFLOW', 139, ['endless:11', 'endless:11']],
      [['spin'], 'TIME_LIMIT', 152, ['spin:12']],
      [['check', 0], 'ABORTED', 134, ['check:13']],
      [['across'], 'TRAP', 132, ['across:17']],
      [['quit'], 'EXITED', 3, ['quit:14']],
    ];
    for (const [args, code, status, places] of faults) {
      const error = fails(() => instance.call(...args), code);
      const own = error.frames.filter(({ file }) => file === 'faults.c').map(({ name, line }) => `${name}:${line}`);
      assert.ok(error instanceof ScriptError);
      assert.deepEqual([error.status, own.slice(0, 2)], [status, places], error.message);
      assert.match(error.message, /\n {4}at \w+ \(faults\.c:\d+:\d+\)/);
      assert.ok(error.message.split('\n').length < 16);
      assert.doesNotMatch(error.stack, /wasm:/);
      assert.equal(instance.call('outer', [1]), 2);
    }
    assert.equal(printed, 'before');
    assert.equal(Error.stackTraceLimit, stackTraceLimit);
    assert.ok([13, 14].includes(instance.call('hog')));
  });
}

test('the time of natives counts, and none can swallow the limit', () => {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  let calls = 0;
  let host = () => Atomics.wait(cell, 0, 0, 5);
  const instance = start(FAULTS, { natives: { host: () => ++calls && host() }, limits: { time: 20 } });
  fails(() => instance.call('pester'), 'TIME_LIMIT');
  assert.ok(calls <= 6, `${calls}`);
  host = () => assert.throws(() => instance.call('spin'));
  fails(() => instance.call('pester'), 'TIME_LIMIT');
  host = () => instance.call('pester');
  instance.link({ host });
  assert.throws(() => instance.call('pester'), { code: /STACK_OVERFLOW|TIME_LIMIT/ });
  assert.equal(instance.call('divide', 6, 2), 3);
  instance.close();
});

test('limits are checked', () => {
  const program = compile('char big[1 << 20];');
  for (const limits of [{ time: 0 }, { time: Number.NaN }, { memory: 2 ** 32 }, { stack: -1 }, { memory: 0.5 }]) {
    fails(() => program.instantiate({ limits }), 'OUT_OF_RANGE');
  }
  fails(() => program.instantiate({ limits: { heap: 1 } }), 'WRONG_TYPE', /unknown option/);
  fails(() => program.instantiate({ limits: { memory: 1 << 20 } }), 'LIMIT', /static data/);
  const { Infinity: none } = globalThis;
  program.instantiate({ limits: { memory: none, time: none } });
});

test('nothing is granted by default', () => {
  const instance = start(`#include <stdio.h>
    #include <stdlib.h>
    int reach(void) { return !!getenv("PATH") + !!fopen("package.json", "r") + (getchar() != EOF); }`);
  assert.equal(instance.call('reach'), 0);
});

const FORGER = `
  struct box { const char *text; int *number; int (*f)(int); struct box *next; };
  union any { long bits; const char *text; };
  struct box box;
  struct box forge(long a) { return box = (struct box){ 0, (void *)a, (void *)a, (void *)a }; }
  const char *text(long a) { return (void *)a; }
  union any any(long a) { return (union any){ a }; }
  void spoil(struct box *b, long a) { b->text = (void *)a; }
  void take(void *p) {}
  void *held;`;

test("a pointer that a script makes up never reaches the host's memory", () => {
  const secret = pointer(Buffer.from('secret\0\0'), 'char');
  const instance = start(FORGER);
  const isHarmless = (read) => {
    try {
      assert.doesNotMatch(JSON.stringify(read()) ?? '', /secret|1919116659/);
    } catch (error) {
      assert.match(error.code, /OUT_OF_BOUNDS|BAD_CALL|NULL_POINTER/, error.stack);
    }
  };
  for (const address of [secret.address, -1n, 8n, 0x0fff_ffffn]) {
    const box = instance.call('forge', address);
    const live = instance.variable('box').value;
    isHarmless(() => instance.call('text', address));
    isHarmless(() => instance.call('any', address).text);
    isHarmless(() => box.number.value);
    isHarmless(() => box.number.cast('char').string());
    isHarmless(() => String(box.number.view(1)));
    isHarmless(() => box.f(1));
    isHarmless(() => live.next.value.text);
    isHarmless(() => instance.variable('box').member('number').cast('*char').value);
    const given = { text: 'mine' };
    isHarmless(() => [instance.call('spoil', given, address), given]);
  }
});

test("native code and the host's memory refuse what holds a script's pointer", () => {
  const instance = start(FORGER);
  const { number, f } = instance.call('forge', 0x1000_2000);
  const Box = instance.types.get('box');
  const refused = /points into a script's memory/;
  fails(() => load(LIBC).func('size_t strlen(const void *)')(number), 'WRONG_TYPE', refused);
  fails(() => alloc('*int', number), 'WRONG_TYPE', refused);
  fails(() => func(number.cast('void'), '() -> void'), 'WRONG_TYPE', refused);
  fails(() => alloc(Box, instance.variable('box').value), 'WRONG_TYPE', refused);
  fails(() => alloc(Box, { f }), 'NOT_OWNED');
  fails(() => alloc(instance.types.get('any'), instance.call('any', 8)), 'WRONG_TYPE', /another memory/);
});

test("the host's addresses never reach a script", () => {
  const instance = start(FORGER);
  const host = alloc(instance.types.get('box'), { text: 'host' });
  fails(() => instance.call('spoil', host, 0), 'WRONG_TYPE', /holds pointers/);
  fails(() => instance.call('take', pointer(0x7000_0000_0000n)), 'WRONG_TYPE', /unknown/);
  fails(() => instance.call('take', load(LIBC).func('int abs(int)')), 'WRONG_TYPE');
  fails(() => instance.set('held', alloc('int')), 'WRONG_TYPE', /cannot keep/);
  fails(() => instance.set('held', start(FORGER).variable('box')), 'WRONG_TYPE', /another instance/);
  instance.set('box', host.value);
  assert.equal(instance.get('box').text, 'host');
  assert.equal(instance.regionOf(instance.variable('box').cast('*void').value), 'heap');
});

test("a script's own malloc is not trusted", () => {
  const instance = start(
    'void *malloc(unsigned long n) { return (void *)-16; } void free(void *p) {} void f(char *s) {} int main() {}',
  );
  for (const action of [() => instance.call('f', 'text'), () => instance.alloc('int'), () => instance.run()]) {
    fails(action, 'OUT_OF_BOUNDS');
  }
});
