import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { alloc, load, pointer, registry, t } from 'ferrule';
import { COLLECT, outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { EXTERNAL_BUFFERS, NEEDS_VIEWS } from '../support/platform.js';

const types = registry(`
  @Point = { x: int, y: int };
  @Shape = { name: *char, corners: [2:@Point], grid: [2:[3:short]], as: < whole: uint32, bytes: [4:uint8] >,
             filled: bool:1, level: int:5, next: *@Shape };
  @Packet = { id: long, kind: char, data: [?:short] };
`);
const [Point, Shape, Packet] = ['Point', 'Shape', 'Packet'].map((name) => types.get(name));
const lib = load(
  compileLibrary(`
    #include <stdio.h>
    typedef struct Shape { const char *name; struct { int x, y; } corners[2]; short grid[2][3];
      union { unsigned whole; unsigned char bytes[4]; } as; _Bool filled:1; int level:5; struct Shape *next; } Shape;
    Shape global = {"global", {{1, 2}, {3, 4}}, {{1, 2, 3}, {4, 5, 6}}, {0x01020304}, 1, -9, &global};
    const char *print(Shape *s) {
      static char text[99];
      sprintf(text, "%s %d %d %x %d %d", s->name, s->corners[1].y, s->grid[1][2], s->as.whole, s->filled, s->level);
      return text;
    }
    struct { long id; char kind; short data[4]; } packet = {1, 2, {3, 4, 5, 6}};
    int counter = 41;
    int count(void) { return ++counter; }
  `),
  { types },
);
const print = lib.func('print', '(*@Shape) -> *char');

test('alloc gives zeroed, aligned memory', () => {
  assert.deepEqual(alloc('[3:double]').read(), [0, 0, 0]);
  for (const align of [16, 64, 4096]) {
    const aligned = alloc(t.struct({ x: t.int }, { align }));
    assert.deepEqual([aligned.address % BigInt(align), aligned.value.x], [0n, 0]);
  }
  assert.deepEqual(alloc(t.int, 7, { count: 3 }).cast('[3:int]').read(), [7, 7, 7]);
  refuses(() => alloc(t.void), 'FerruleError', 'INVALID_TYPE');
  refuses(() => alloc(t.opaque('FILE')), 'FerruleError', 'INVALID_TYPE');
  refuses(() => alloc(t.int, 0.5), 'RangeError', 'OUT_OF_RANGE', /^alloc: /);
  refuses(() => alloc(t.int, 0, { count: -1 }), 'RangeError', 'OUT_OF_RANGE');
  refuses(() => alloc(t.int, undefined, { count: 2 ** 50 }), 'RangeError', 'LIMIT');
  refuses(() => alloc(t.char, undefined, { count: 2 ** 47 }), 'FerruleError', 'OUT_OF_MEMORY');
  refuses(() => alloc(t.int, 0, { cont: 1 }), 'TypeError', 'WRONG_TYPE', /Did you mean 'count'/);
});

test("live views read C's memory at every depth", () => {
  const { value: shape } = lib.variable('global', '@Shape');
  assert.deepEqual(
    [
      shape.name,
      shape.corners[1].x,
      shape.grid[1][0],
      [...shape.as.bytes],
      shape.filled,
      shape.level,
      shape.next.value.name,
    ],
    ['global', 3, 4, [4, 3, 2, 1], true, -9, 'global'],
  );
});

test('live views write at every depth, and C sees it', () => {
  const memory = alloc(Shape);
  const shape = memory.value;
  shape.name = 'mine';
  shape.corners[1].y = 7;
  shape.grid[1] = [1, 2, 3];
  shape.as.bytes[3] = 0xab;
  shape.level = -16;
  shape.filled = true;
  assert.equal(print(memory), 'mine 7 3 ab000000 1 -16');
  shape.corners[1] = shape.corners[0];
  shape.filled = false;
  assert.equal(print(shape), 'mine 0 3 ab000000 0 -16');
  refuses(() => Object.assign(shape, { level: 16 }), 'RangeError', 'OUT_OF_RANGE', /at \.level: /);
  refuses(() => Object.assign(shape.corners[0], { x: '1' }), 'TypeError', 'WRONG_TYPE', /at \.x: /);
  for (const index of [2, -1, 0.5]) refuses(() => shape.corners[index], 'RangeError', 'OUT_OF_BOUNDS');
});

test('read() is a copy, and a view prints as one', () => {
  const point = alloc(Point, { x: 1, y: 2 });
  const copy = point.read();
  point.value.x = 5;
  assert.deepEqual(copy, { x: 1, y: 2 });
  assert.deepEqual([inspect(point.value), JSON.stringify(point.value)], ['{ x: 5, y: 2 }', '{"x":5,"y":2}']);
  assert.equal(inspect(alloc('[2:int]', [1]).value), '[ 1, 0 ]');
  assert.match(inspect(point), /^Pointer<@Point>\(0x[\da-f]+\)$/);
});

test('a write that fails leaves the memory as it was', () => {
  const point = alloc(Point, { x: 1, y: 2 });
  refuses(() => point.write({ x: 9, y: 'no' }), 'TypeError', 'WRONG_TYPE');
  assert.deepEqual(point.read(), { x: 1, y: 2 });
  point.value = { y: 3 };
  assert.deepEqual(point.read(), { x: 0, y: 3 });
});

test('at, member and cast stay inside what was allocated', () => {
  const points = alloc(t.array(Point, 2), [{ x: 1 }, { y: 4 }]);
  assert.equal(points.at(1).member('y').address, points.address + 12n);
  assert.equal(points.at(1).at(-1).value.x, 1);
  assert.equal(points.cast(t.int).at(3).value, 4);
  for (const outside of [points.at(2), points.at(-1), points.cast('[5:int]'), points.cast(t.char).at(13).cast(t.int)]) {
    refuses(() => outside.value, 'RangeError', 'OUT_OF_BOUNDS', /outside the 16 bytes/);
    refuses(() => outside.write(outside.type.kind === 'integer' ? 0 : []), 'RangeError', 'OUT_OF_BOUNDS');
  }
  refuses(() => points.at(0).member('z'), 'TypeError', 'WRONG_TYPE', /no member called 'z'/);
  refuses(() => alloc(Shape).member('level'), 'TypeError', 'WRONG_TYPE', /bitfield/);
  refuses(() => points.at(0.5), 'TypeError', 'WRONG_TYPE');
});

test('a pointer to nowhere or to no type throws', () => {
  refuses(() => pointer(0n, t.int).value, 'TypeError', 'NULL_POINTER');
  refuses(() => pointer(16, Point).value, 'TypeError', 'NULL_POINTER');
  refuses(() => pointer(0n, t.char).string(), 'TypeError', 'NULL_POINTER');
  refuses(() => pointer(-1n, t.int).write(1), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => pointer(alloc(t.int).address).value, 'TypeError', 'WRONG_TYPE', /cast/);
  for (const address of [2n ** 64n, 0.5, 2 ** 60]) refuses(() => pointer(address), 'RangeError', 'OUT_OF_RANGE');
  refuses(() => pointer('0x10'), 'TypeError', 'WRONG_TYPE');
});

test('pointer() lays a type over a buffer, until the buffer is detached', () => {
  const bytes = new Uint8Array(8);
  const { value: point } = pointer(bytes, Point);
  point.y = 258;
  assert.deepEqual([...bytes], [0, 0, 0, 0, 2, 1, 0, 0]);
  assert.equal(pointer(bytes, t.int).view().buffer, bytes.buffer);
  structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  refuses(() => point.y, 'TypeError', 'DETACHED_BUFFER');
});

test('a flexible array gets its count at allocation', () => {
  const packet = alloc(Packet, { kind: 1, data: [1, 2] });
  assert.deepEqual(packet.read(), { id: 0n, kind: 1, data: [1, 2] });
  refuses(() => packet.value.data[2], 'RangeError', 'OUT_OF_BOUNDS');
  const large = alloc(Packet, { data: [9] }, { count: 1000 });
  large.value.data[999] = 5;
  assert.deepEqual([large.value.data.length, large.read().data[0]], [1000, 9]);
  if (EXTERNAL_BUFFERS) assert.equal(large.member('data').view().at(-1), 5);
  refuses(() => alloc(Packet, { data: [1, 2] }, { count: 1 }), 'RangeError', 'OUT_OF_RANGE');
  assert.equal(alloc('[?:char]', 'é').value.length, 3);
});

test('a flexible array from C can be indexed, but has no length', () => {
  const { data } = lib.variable('packet', '@Packet').value;
  assert.equal(data[3], 6);
  refuses(() => data.length, 'RangeError', 'OUT_OF_BOUNDS', /unknown/);
});

test('string() stops at a NUL, at the end of its array, or after a length', () => {
  const pair = alloc('{ a: [3:char], b: [3:char] }', { a: [97, 98, 99], b: 'd' });
  assert.deepEqual([pair.value.a.string(), pair.value.b.string(), pair.cast(t.char).string()], ['abc', 'd', 'abcd']);
  assert.equal(pair.cast(t.void).string(5), 'abcd\0');
  assert.equal(alloc('[4:char16_t]', '😀!').string(), '😀!');
  refuses(() => pair.cast(t.char).string(7), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => alloc(t.double).string(), 'TypeError', 'WRONG_TYPE');
});

test('view() shares the memory, and is emptied when it is freed', { skip: NEEDS_VIEWS }, () => {
  const numbers = alloc('[4:float]');
  const view = numbers.view();
  view[2] = 1.5;
  assert.deepEqual(
    [view.constructor, numbers.read(), [...numbers.at(2).view(1)]],
    [Float32Array, [0, 0, 1.5, 0], [1.5]],
  );
  assert.deepEqual(alloc(Point, { x: 1 }).view(), Uint8Array.of(1, 0, 0, 0, 0, 0, 0, 0));
  refuses(() => numbers.view(5), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => lib.variable('counter', t.int).view(), 'TypeError', 'WRONG_TYPE', /how many/);
  numbers.free();
  assert.equal(view.length, 0);
});

test('every use after free throws, and freeing again does nothing', () => {
  const shape = alloc(Shape, { name: 'gone' });
  const view = shape.value;
  const { corners } = view;
  const corner = corners[0];
  const member = shape.member('grid');
  assert.deepEqual([shape.owned, member.owned], [true, false]);
  refuses(() => member.free(), 'TypeError', 'NOT_OWNED', /inside/);
  {
    using _ = shape;
  }
  shape.free();
  const uses = [
    () => shape.value,
    () => shape.read(),
    () => shape.write({}),
    () => shape.view(),
    () => shape.take(),
    () => shape.cast(t.char).string(),
    () => member.value,
    () => view.name,
    () => view.level,
    () => view.corners,
    () => corners[0],
    () => corner.x,
    () => Object.assign(corner, { x: 1 }),
    () => print(view),
  ];
  for (const use of uses) refuses(use, 'TypeError', 'USE_AFTER_FREE');
  assert.match(inspect(view), /no longer valid/);
});

test('a stored pointer remembers what it points to', () => {
  const next = alloc(Shape);
  const shape = alloc(Shape, { next });
  next.free();
  refuses(() => shape.value.next.value, 'TypeError', 'USE_AFTER_FREE');
});

test('memory keeps alive the strings, objects and pointers stored in it', () => {
  const program = `${COLLECT}
    const Node = registry('@Node = { name: *char, data: *int, next: *@Node }').get('Node');
    const make = () => alloc(Node, { name: 'a', data: Int32Array.of(1), next: alloc(Node, { name: 'b', next: { name: 'c' } }) });
    const copy = alloc(Node, make().value);
    const view = alloc('[1:int]', [2]).${EXTERNAL_BUFFERS ? 'view()' : 'value'};
    const member = make().member('name');
    await collect();
    for (let i = 0; i < 20000; i++) alloc(Node, { name: 'x', data: Int32Array.of(9) }), alloc('[1:int]', [9]);
    const { name, data, next } = copy.value;
    console.log(name, data.value, next.value.name, next.value.next.value.name, view[0], member.value);`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), 'a 1 b c 2 a');
});

test('memory that C owns takes no copy that nobody would own', () => {
  const slot = alloc(t.string);
  const foreign = pointer(slot.address, t.string);
  refuses(() => foreign.write('text'), 'TypeError', 'NOT_OWNED', /alloc\(\)/);
  const text = alloc('[?:char]', 'text');
  foreign.write(text);
  assert.equal(slot.value, 'text');
  text.free();
  refuses(() => foreign.free(), 'TypeError', 'NOT_OWNED');
});

test('a global variable is live both ways', () => {
  const counter = lib.variable('counter', t.int);
  assert.equal(lib.func('count', '() -> int')(), counter.value);
  counter.value = 99;
  assert.equal(lib.func('count', '() -> int')(), 100);
});
