// What the optimiser does, and must not do, as the listing and the running program show it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, listing } from 'ferrule/script';

/** The instructions of the function `f`, without its lines of source. */
function codeOf(source, options) {
  const text = listing(source, options).split(/^(?=function |variable |constant )/m);
  const lines = text.find((part) => part.startsWith('function f(')).split('\n');
  return lines.filter((line) => !/^\s*(;|\/\/|\d+ \|)/.test(line)).join('\n');
}

function functionIn(source) {
  const instance = compile(source).instantiate();
  return (...args) => instance.call('f', ...args);
}

const count = (text, pattern) => text.split(pattern).length - 1;

const VECTORS = `typedef struct { double x, y; } Vector;
  static Vector plus(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y}; }
  double f(double x, int n) {
    Vector sum = {0}, step = {x, 1};
    while (n--) sum = plus(sum, step);
    return sum.x * sum.y;
  }`;

test('structs that are passed by value end in registers of their own types', () => {
  assert.doesNotMatch(codeOf(VECTORS), /call|slot|reinterpret/);
  assert.match(codeOf(VECTORS, { optimize: 0 }), /call plus/);
  assert.doesNotMatch(listing(VECTORS), /function plus/);
});

test('a call is inlined across files, and through a pointer that is known', () => {
  const sources = [
    { code: 'int apply(int (*g)(int), int n) { return g(n); } int twice(int n) { return 2 * n; }' },
    { code: 'int apply(int (*)(int), int), twice(int); int f(void) { return apply(twice, 21); }' },
  ];
  assert.match(codeOf(sources), /return 42/);
});

test('noinline is obeyed, and recursion is unrolled only at level 2', () => {
  assert.match(
    codeOf('__attribute__((noinline)) static int g(void) { return 1; } int f(void) { return g(); }'),
    /call g/,
  );
  const source = 'int f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); }';
  assert.equal(count(codeOf(source, { optimize: 1 }), 'call f'), 2);
  assert.ok(count(codeOf(source), 'call f') > 2);
});

test("a short memcpy is a move, unless it is the program's own", () => {
  const body = 'long f(double x) { long bits; memcpy(&bits, &x, 8); return bits; }';
  assert.match(codeOf(`#include <string.h>\n${body}`), /return i64.reinterpret_f64\(r0\)/);
  const own = 'void *memcpy(void *to, const void *from, unsigned long size) { *(long *)to = 7; return to; }';
  assert.equal(Number(functionIn(`${own}\n${body}`)(1)), 7);
});

test('constant data folds, and other data does not', () => {
  assert.match(codeOf('static const short t[] = {1, -2}; int f(void) { return t[1] * 3; }'), /return -6/);
  assert.match(codeOf('static short t[] = {1, -2}; int f(void) { return t[1] * 3; }'), /load/);
});

test('volatile accesses all stay', () => {
  const code = codeOf('int f(volatile int *p) { volatile int own = 1; own; *p; return *p > 0 ? *p : 0; }');
  assert.equal(count(code, 'load'), 4);
});

test('the larger of two elements is chosen with no branch, but a guarded load keeps its guard', () => {
  assert.doesNotMatch(codeOf('int f(int *a) { return a[0] > a[1] ? a[0] : a[1]; }'), /if /);
  assert.equal(functionIn('int f(int *p) { int n = 5; if (p) n = *p; return n; }')(null), 5);
});

test('a product leaves its loop, but a division that may trap does not', () => {
  const source =
    'int f(int a, int b, int n) { int s = 0; for (int i = 0; i < n; i++) { s ^= a * b + i; if (b) s += a / b; } return s; }';
  const code = codeOf(source);
  assert.match(code, /= i32.mul\(r0, r1\)\n/);
  assert.equal(functionIn(source)(1, 0, 3), 3);
});

test('what is sure to trap does, though nothing uses it', () => {
  for (const statement of ['int *p = 0, n = *p;', 'int zero = 0, n = 1 / zero;']) {
    const f = functionIn(`int f(void) { ${statement} return 0; }`);
    assert.throws(f, { name: 'ScriptError' });
  }
});

test('a known pointer to a function of another type is still a bad call', () => {
  const source = 'static int g(int n) { return n; } double f(void) { void *p = g; return ((double (*)(void))p)(); }';
  assert.throws(functionIn(source), { name: 'ScriptError' });
});

test('a trace shows the calls that were inlined', () => {
  const source = `static int inner(int *p) { return *p; }
    static int outer(int *p) { return inner(p) + 1; }
    int f(int *p) { return outer(p) * 2; }`;
  assert.doesNotMatch(codeOf(source), /call/);
  assert.throws(
    () => functionIn(source)(null),
    ({ frames }) => frames.map(({ name, line }) => `${name}:${line}`).join() === 'inner:1,outer:2,f:3',
  );
});

test('functions that each call the last twice do not grow without bound', () => {
  const doubling = (_, i) =>
    `static inline __attribute__((always_inline)) int g${i + 1}(int n) { return g${i}(g${i}(n) ^ ${i}); }`;
  const source = `static int g0(int n) { return n * n + 1; } ${Array.from({ length: 40 }, doubling).join('\n')} int f(int n) { return g40(n); }`;
  assert.ok(count(listing(source), 'i32.mul') < 10_000);
});
