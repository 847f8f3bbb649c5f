import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { alloc, Pointer, t, typed } from 'ferrule';
import { fails, start } from './support.js';

test('every scalar goes in and out, as an argument and through a native', () => {
  const cases = {
    'signed char': [[-128, 127], 128],
    char: [[-128, 127], 200],
    'unsigned char': [[0, 255], -1],
    short: [[-32768, 32767], 32768],
    'unsigned short': [[65535], 65536],
    int: [[-(2 ** 31), 2 ** 31 - 1], 1.5],
    unsigned: [[2 ** 32 - 1], -1],
    long: [[-(2n ** 63n), 2n ** 63n - 1n], 2n ** 63n],
    'unsigned long long': [[2n ** 64n - 1n], -1],
    __int128: [[-(2n ** 127n), 5n], 2n ** 127n],
    size_t: [[0, 2 ** 53 - 1, -1], 2 ** 53],
    _Bool: [[true, false]],
    float: [[0.5, Number.NaN]],
    double: [[0.1, -0]],
    'long double': [[0.1]],
    'double _Complex': [[{ re: 1, im: -2 }]],
    'enum color': [[1], 'BLUE'],
    four: [[[1, 2, 3, 4]], [1]],
  };
  const types = Object.keys(cases);
  const instance = start(
    `#include <stddef.h>
     enum color { RED, GREEN }; typedef int four __attribute__((vector_size(16)));
     ${types.map((type, i) => `${type} host${i}(${type}); ${type} echo${i}(${type} v) { return host${i}(v); }`).join('\n')}`,
    { natives: Object.fromEntries(types.map((_, i) => [`host${i}`, (value) => value])) },
  );
  for (const [i, [values, tooMuch]] of Object.values(cases).entries()) {
    for (const value of values) assert.deepEqual(instance.call(`echo${i}`, value), value, types[i]);
    if (tooMuch !== undefined) fails(() => instance.call(`echo${i}`, tooMuch), 'OUT_OF_RANGE', /argument 1 \(v\)/);
    fails(() => instance.call(`echo${i}`, null), 'WRONG_TYPE');
    fails(() => instance.call(`echo${i}`), 'ARGUMENT_COUNT');
  }
  assert.equal(instance.call('echo7', 5), 5n);
  assert.equal(instance.call('echo16', 'GREEN'), 1);
  fails(() => instance.call('echo10', 2n ** 60n), 'OUT_OF_RANGE', /no number holds/);
});

const SHAPES = `
  #include <stdarg.h>
  #include <stdio.h>
  #include <stdlib.h>
  #include <string.h>
  #include <wchar.h>
  typedef struct { int x, y; } Point;
  struct node { int value; struct node *next; const char *name; };
  struct flags { unsigned a : 3; int b : 5; Point at; short row[3]; };
  struct blob { int count; double items[]; };
  union either { long number; const char *text; };
  Point swap(Point p) { return (Point){ p.y, p.x }; }
  void scale(int *v, int n) { while (n--) v[n] *= 2; }
  int peek(const int *v) { int first = *v; *(int *)v = 0; return first; }
  int walk(struct node *n) { int sum = 0; for (int i = 0; n && i < 5; n = n->next, i++) sum += n->value++; return sum; }
  char *find(char *s, int c) { return strchr(s, c); }
  const char *tail(const char *s) { return s + 1; }
  const wchar_t *wide(const wchar_t *s) { return s + 1; }
  char *fresh(void) { return strcpy(malloc(6), "fresh"); }
  int count(char **words) { int n = 0; while (*words) n += strlen(*words++); return n; }
  double sum(struct blob *b) { double s = 0; for (int i = 0; i < b->count; i++) s += b->items[i]; return s; }
  union either wrap(const char *s) { return (union either){ .text = s ? "text" : 0 }; }
  long unwrap(union either e) { return e.number; }
  static char line[99];
  const char *with_list(const char *f, va_list list) { vsnprintf(line, 99, f, list); return line; }
  const char *format(const char *f, ...) { va_list list; va_start(list, f); return with_list(f, list); }
  int second(int n, ...) { va_list list; va_start(list, n); va_arg(list, Point); return va_arg(list, Point).y; }
  int apply(int (*f)(int), int n) { return f(n); }
  static int square(int n) { return n * n; }
  int (*pick(void))(int) { return square; }
  int (*kept)(int);
  void keep(int (*f)(int)) { kept = f; }
  int use(int n) { return kept(n); }
  void *hog(size_t size) { return malloc(size); }
  struct flags flags = { 5, -3, { 1, 2 }, { 7, 8, 9 } };
  struct node last = { 2 }, first = { 1, &last, "first" };
  const int fixed = 4;
  const char *title;
  static int hidden = 1;
  int *leak(void) { return &hidden; }`;

const shapes = start(SHAPES);

test('structs, buffers, arrays and objects are copied in, and back unless const', () => {
  assert.deepEqual(shapes.call('swap', { x: 1, y: 2 }), { x: 2, y: 1 });
  fails(() => shapes.call('swap', { x: 'a' }), 'WRONG_TYPE', /swap: argument 1 \(p\) at \.x/);
  const [buffer, array] = [Int32Array.of(1, 2, 3), [1, 2]];
  shapes.call('scale', buffer.subarray(1), 2);
  shapes.call('scale', array, 2);
  assert.deepEqual(
    [[...buffer], array],
    [
      [1, 4, 6],
      [2, 4],
    ],
  );
  assert.equal(shapes.call('peek', buffer), 1);
  assert.equal(buffer[0], 1);
  fails(() => shapes.call('scale', new Float32Array(2), 2), 'WRONG_TYPE');
  fails(() => shapes.call('scale', new Uint8Array(2), 0), 'OUT_OF_BOUNDS');
  const ring = { value: 1, next: { value: 10 }, name: 'ring' };
  ring.next.next = ring;
  assert.equal(shapes.call('walk', ring), 1 + 10 + 2 + 11 + 3);
  assert.deepEqual([ring.value, ring.next.value, ring.next.next, ring.name], [4, 12, ring, 'ring']);
  assert.equal(shapes.call('sum', { count: 2, items: [1.5, 2] }), 3.5);
  assert.equal(shapes.call('count', ['ab', 'cde']), 5);
  const host = alloc(t.int, 4, { count: 2 });
  shapes.call('scale', host, 2);
  assert.deepEqual([...host.view()], [8, 8]);
});

test('strings and unions', () => {
  assert.equal(shapes.call('tail', 'aéb'), 'éb');
  assert.equal(shapes.call('wide', 'a😀b'), '😀b');
  fails(() => shapes.call('tail', 'a\0'), 'INVALID_STRING');
  const either = shapes.call('wrap', '');
  assert.equal(either.text, 'text');
  assert.equal(shapes.call('unwrap', either), either.number);
});

test('a pointer into the copy of an argument outlasts the call, and a loop of those does not fill the heap', () => {
  const small = start(SHAPES, { limits: { memory: 4 << 20 } });
  const found = small.call('find', 'key=value', 61);
  small.call('tail', 'another string');
  assert.equal(found.string(), '=value');
  fails(() => small.free(found), 'NOT_OWNED');
  const bytes = Buffer.alloc(100_000, 'a');
  for (let i = 0; i < 200; i++) assert.equal(small.call('find', bytes, 97).value, 97);
  fails(() => found.string(), 'USE_AFTER_FREE');
  for (let i = 0; i < 200; i++) fails(() => small.call('find', bytes, 'x'), 'WRONG_TYPE');
  fails(() => small.call('find', Buffer.alloc(5 << 20), 0), 'OUT_OF_MEMORY', /limits\.memory/);
});

test('variadic functions and va_list', () => {
  const tail = ['s', -1, 2.5, 2n ** 63n, typed('float', 0.5), typed('short', -2)];
  const text = '%s %d %g %lu %g %ld';
  assert.equal(shapes.call('format', text, ...tail), 's -1 2.5 9223372036854775808 0.5 -2');
  assert.equal(shapes.call('with_list', text, tail), 's -1 2.5 9223372036854775808 0.5 -2');
  const Point = shapes.types.get('Point');
  assert.equal(shapes.call('second', 0, typed(Point, { y: 1 }), typed(Point, { y: 2 })), 2);
  fails(() => shapes.call('format', '', 1, {}), 'WRONG_TYPE', /argument 3/);
});

test('function pointers', () => {
  const square = shapes.call('pick');
  assert.deepEqual([square(3), shapes.call(square, 4), shapes.call('apply', square, 5)], [9, 16, 25]);
  assert.equal(shapes.func(square.address, '(int) -> int')(6), 36);
  assert.equal(shapes.regionOf(square), 'function');
  assert.equal(
    shapes.call('apply', (n) => n + 1, 1),
    2,
  );
  fails(() => shapes.call('apply', shapes.func('swap'), 1), 'WRONG_TYPE', /function of type/);
  fails(() => shapes.call('apply', () => 'x', 1), 'WRONG_TYPE', /the result/);
  shapes.call('keep', (n) => n);
  fails(() => shapes.call('use', 1), 'USE_AFTER_FREE', /instance\.callback/);
  const lasting = shapes.callback('(int) -> int', (n) => -n);
  shapes.call('keep', lasting);
  assert.equal(shapes.call('use', 2), -2);
  lasting.free();
  fails(() => shapes.call('use', 1), 'USE_AFTER_FREE');
  shapes.set('kept', (n) => n * 7);
  assert.deepEqual([shapes.call('use', 2), shapes.get('kept')(3)], [14, 21]);
});

test('globals, and live views that survive growth', () => {
  const view = shapes.variable('flags').value;
  const row = view.row;
  assert.notEqual(shapes.call('hog', 50 << 20), null);
  view.b = -16;
  view.at.y = 5;
  row[2] = 1;
  assert.deepEqual(shapes.get('flags'), { a: 5, b: -16, at: { x: 1, y: 5 }, row: [7, 8, 1] });
  assert.match(inspect(view), /b: -16/);
  assert.equal(inspect(row), '[ 7, 8, 1 ]');
  assert.deepEqual(shapes.call('swap', view.at), { x: 5, y: 1 });
  fails(() => Object.assign(view, { a: 8 }), 'OUT_OF_RANGE', /\.a/);
  fails(() => row[3], 'OUT_OF_BOUNDS');
  fails(() => shapes.set('flags', { a: 1, b: 99 }), 'OUT_OF_RANGE', /flags at \.b/);
  assert.equal(view.a, 5);
  assert.equal(shapes.get('first').next.value.value, 2);
  shapes.set('title', 'new');
  assert.equal(shapes.get('title'), 'new');
  fails(() => shapes.set('fixed', 5), 'WRONG_TYPE', /const/);
  fails(() => shapes.get('hidden'), 'SYMBOL_NOT_FOUND', /static/);
  fails(() => shapes.get('titel'), 'SYMBOL_NOT_FOUND', /'title'/);
  fails(() => shapes.call('title'), 'SYMBOL_NOT_FOUND', /is a variable/);
});

test('the heap', () => {
  const numbers = shapes.alloc('int', 3, { count: 4 });
  assert.ok(numbers instanceof Pointer && numbers.owned);
  shapes.call('scale', numbers.at(1), 2);
  shapes.call('scale', numbers.view().subarray(3), 1);
  assert.deepEqual([...numbers.view()], [3, 6, 6, 6]);
  fails(() => numbers.at(4).value, 'OUT_OF_BOUNDS');
  fails(() => numbers.at(1).free(), 'NOT_OWNED');
  fails(() => shapes.call('walk', numbers), 'WRONG_TYPE');
  shapes.free(numbers);
  fails(() => shapes.call('scale', numbers, 1), 'USE_AFTER_FREE');
  const blob = shapes.alloc('struct blob', { count: 2, items: [1, 2] });
  assert.deepEqual([shapes.call('sum', blob), blob.read().items], [3, [1, 2]]);
  assert.equal(shapes.alloc('(int ^256)').address % 256n, 0n);
  const fresh = shapes.call('fresh');
  assert.deepEqual([fresh.string(), fresh.string(2), shapes.regionOf(fresh)], ['fresh', 'fr', 'heap']);
  shapes.free(fresh);
  fails(() => shapes.free(fresh), 'ABORTED');
  assert.equal(shapes.regionOf(shapes.call('leak')), 'global');
  assert.equal(shapes.pointer(shapes.call('leak').address, 'int').value, 1);
  fails(() => shapes.free(shapes.call('leak')), 'NOT_OWNED');
  assert.deepEqual(
    [null, 5n << 28n, alloc('int')].map((it) => shapes.regionOf(it)),
    [undefined, undefined, undefined],
  );
});
