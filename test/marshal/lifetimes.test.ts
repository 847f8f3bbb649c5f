// What stays valid after a call or a write, and what copying back changes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { alloc, callback, load, t } from 'ferrule';
import { COLLECT, outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { skipOn } from '../support/platform.js';
import { coldAndHot, heat } from '../support/tiers.js';

const libc = load('c');
const lib = load(
  compileLibrary(`
    #include <string.h>
    typedef struct { int x, y; } Point;
    void twice(const Point *in, Point *out) { *out = (Point){in->x * 2, in->y * 2}; }
    int difference(Point a, Point b) { return a.x - b.x; }
    void split(const char *text, const char **parts) { parts[0] = text, parts[1] = strchr(text, ',') + 1; }
    void span(const char *text, const char **begin, const char **end) { *begin = text + 1, *end = text + 5; }
    void nothing(void *p) {}
    void set_first(int *p) { *p = 9; }
  `),
);
const POINT = '{ x: int, y: int }';
const strlen = heat(libc.func('strlen', '(*char) -> size_t'), 'warm');
const makeOtherCalls = () => strlen('z'.repeat(30)) + libc.func('strlen', '(*char) -> size_t')('z'.repeat(200));

test("a hot call passes an enum member's whole 64 bits", () => {
  const Large = t.enum({ Small: 1, Edge: 2 ** 31, Large: 2 ** 40 }, t.longlong);
  coldAndHot(
    () => libc.func('llabs', t.fn([Large], t.longlong)),
    ['Small'],
    (labs) => assert.deepEqual([labs('Edge'), labs('Large')], [2n ** 31n, 2n ** 40n]),
  );
});

test('conversions that fill one scratch object give the same result when hot', () => {
  const scratch = { x: 0, y: 0 };
  const Pair = t.custom(POINT, { toNative: ([x, y]) => Object.assign(scratch, { x, y }) });
  const difference = lib.func('difference', t.fn([Pair, Pair], t.int));
  for (let i = 0; i < 200; i++) assert.equal(difference([5, 0], [3, 0]), 2);
});

test('an object that is both a const input and an output is copied back', () => {
  const Point = t.struct({ x: t.int, y: t.int });
  const point = { x: 1, y: 2 };
  lib.func('twice', t.fn([t.pointer(Point, { const: true }), t.pointer(Point)], t.void))(point, point);
  assert.deepEqual(point, { x: 2, y: 4 });
});

test('copying back leaves each untouched member as it was', () => {
  const all = Buffer.alloc(8);
  const head = all.subarray(0, 2);
  const object = { all, head, wide: 'hi' };
  lib.func('nothing', '(*{ all: *uint8, head: *uint8, wide: *wchar_t }) -> void')(object);
  assert.ok(object.all === all && object.head === head && object.wide === 'hi');
});

test('a sealed array is copied back, and a member that cannot be is named', () => {
  const sealed = Object.seal([0]);
  lib.func('set_first', '(*int) -> void')(sealed);
  assert.deepEqual(sealed, [9]);
  const setFirst = lib.func('set_first', `(*${POINT}) -> void`);
  refuses(
    () => setFirst(Object.seal({ y: 1 })),
    'TypeError',
    'WRONG_TYPE',
    /^set_first: .* at \.x: it cannot be assigned/,
  );
});

test('every pointer that C leaves in an out parameter outlasts the call', () => {
  for (const [parameter, type] of [
    ['**char', '[2:*char]'],
    ['*{ *char, *char }', '{ *char, *char }'],
  ]) {
    const parts = alloc(type);
    coldAndHot(
      () => lib.func('split', `(*char, ${parameter}) -> void`),
      ['a,b', parts],
      (split) => {
        split('left,right', parts);
        makeOtherCalls();
        assert.deepEqual(parts.read(), ['left,right', 'right']);
      },
    );
  }
  const [begin, end] = [alloc('*uint8'), alloc('*uint8')];
  coldAndHot(
    () => lib.func('span', '(*char, **uint8, **uint8) -> void'),
    ['warm up', begin, end],
    (span) => {
      span('abcdefg', begin, end);
      assert.equal(end.value.address - begin.value.address, 4n);
    },
  );
});

test('an out parameter follows each new argument, though addresses are used again', () => {
  const strtol = libc.func('strtol', '(*char, **char, int) -> long');
  const end = alloc(t.string);
  for (let i = 0; i < 200; i++) {
    using text = alloc('[?:char]', '42 apples');
    strtol(text, end, 10);
    assert.equal(end.value, ' apples');
  }
  refuses(() => end.value, 'TypeError', 'USE_AFTER_FREE');
});

test('nested copies, shared copies, unions and buffers live as long as anything points to them', () => {
  const program = `${COLLECT}
    const Node = registry('@Node = { v: int, name: *char, next: *@Node }').get('Node');
    const head = alloc(Node, { next: { v: 2, next: { v: 3 } } });
    head.value.next = head.value.next.value.next;
    head.value.next.value.name = 'renamed';
    const child = alloc(Node, { next: { name: 'two' } }).value.next;
    const shared = { v: 4 };
    const pair = alloc(t.array(t.pointer(Node), 2), [shared, shared]);
    pair.value[0] = null;
    const original = alloc('< s: *char, n: long >', { s: 'in a union' });
    const copy = alloc(original.type, original.read());
    original.free();
    const strtol = load('c').func('strtol', '(*char, **char, int) -> long');
    const end = alloc(t.string);
    for (let i = 0; i < 100; i++) strtol(new TextEncoder().encode('1 left\\0'), end, 10);
    await collect();
    globalThis.litter = Array.from({ length: 20000 }, (_, i) => new Uint8Array(new ArrayBuffer(1 + (i % 40))).fill(88));
    console.log([head.value.next.value.v, head.value.next.value.name, child.read().name, pair.value[1].value.v, copy.value.s, end.value].join());`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), '3,renamed,two,4,in a union, left');
});

test('memory that was handed to C no longer bounds what C returns', () => {
  const free = libc.func('free', '(*void) -> void');
  const realloc = libc.func('realloc', t.fn(['*void', t.size_t], t.owned('*uint8', free)));
  using grown = realloc(alloc('[?:char]', 'abc').take(), 20);
  grown.at(19).value = 1;
  assert.deepEqual([grown.owned, grown.string()], [true, 'abc']);
});

test('a string result that is the argument itself is not released', () => {
  const Owned = t.owned(t.string, assert.fail);
  coldAndHot(
    () => libc.func('strchr', t.fn([t.string, t.int], Owned)),
    ['abc', 97],
    (strchr) => assert.equal(strchr('abc', 97), 'abc'),
  );
});

test('a pointer that has left its memory cannot be passed, but can come back', () => {
  const numbers = alloc('[2:int]', [1, 2]);
  coldAndHot(
    () => lib.func('nothing', '(*int) -> void'),
    [numbers.at(0)],
    (use) => {
      use(numbers.at(2));
      refuses(() => use(numbers.at(1e9)), 'RangeError', 'OUT_OF_BOUNDS', /^nothing: argument 1: offset 4000000000/);
    },
  );
  assert.equal(numbers.at(-5).at(6).value, 2);
});

test('what C writes to an empty buffer, or to memory that a callback frees, harms nothing', () => {
  const program = `
    const libc = load('c');
    libc.func('memset', '(*[100000:char], int, size_t) -> void')(Buffer.alloc(0), 1, 100000);
    const numbers = alloc(t.int, undefined, { count: 100000 });
    libc.func('qsort', '(*void, size_t, size_t, (*int, *int) -> int) -> void')(numbers, 100000, 4, () => numbers.free() ?? 0);
    assert.throws(() => numbers.value, { code: 'ERR_FERRULE_USE_AFTER_FREE' });`;
  assert.equal(outputOf(program), '');
});

test('a change to a member of a union that came out is an error, since it would be lost', () => {
  const value = alloc(`< point: ${POINT}, all: long >`).read();
  assert.throws(() => Object.assign(value.point, { x: 9 }), TypeError);
});

test('a function that was bound again with bind() can be printed', {
  skip: skipOn('bun', 'Bun prints the name that a function was made with'),
}, () => {
  assert.match(inspect([strlen, libc.func('abs', '(int) -> int').bind(null)]), /bound abs/);
});

test('short arrays are copied in and back alike when hot', () => {
  const source = `#include <stddef.h>
    long step(size_t *a, size_t *b, void (*f)(void)) { ++*a; if (f) f(); return b[0] += b[0] == 7 ? 1ull << 60 : 10; }`;
  const other = load(compileLibrary(source));
  coldAndHot(
    () => other.func('step', '(*size_t, *size_t, *void) -> long'),
    [Object.freeze([0]), Object.freeze([0]), null],
    (step) => {
      const [a, b] = [[1], [2]];
      assert.deepEqual([step(a, b, null), a, b], [12n, [2], [12]]);
      assert.deepEqual([step(a, a, null), a], [13n, [13]]);
      refuses(() => step(a, [7], null), 'RangeError', 'OUT_OF_RANGE', /^step: an argument, as C left it at \[0\]: /);
      refuses(() => step(a, ['7'], null), 'TypeError', 'WRONG_TYPE', /argument 2 at \[0\]/);
    },
  );
  const step = other.func('step', '(*size_t, *size_t, *void) -> long');
  using nothing = callback('() -> void', () => {});
  using nested = callback(nothing.type, () => step([50], [60], nothing));
  for (let i = 0; i < 200; i++) {
    const [a, b] = [[1], [2]];
    step(a, b, nested);
    assert.deepEqual([a, b], [[2], [12]]);
  }
});
