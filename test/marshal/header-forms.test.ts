/** Values of the types that headers need: `*mut char`, aligned typedefs and anonymous members. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, load, Pointer, registry, t, type } from 'ferrule';
import { refusal } from '../signature/refusal.js';
import { compileLibrary } from '../support/native.js';

const TEXT = `
  @Wide = (@Jump ^64);
  @Jump = { words: [13:int64] };
  @Holder = { tag: char, wide: @Wide };
  @Derived = { ...@Base, extra: int };
  @Base = { id: int, weight: double };
  @Halves = < ...{ low: int, high: int }, ...{ whole: int64 } >;
  @Packet = { kind: char, ...{ count: int, items: [?:short] } };
`;
const types = registry(TEXT);
const lib = load(
  compileLibrary(
    `#include <stdint.h>
    typedef struct { int id; double weight; } Base;
    typedef struct { Base; int extra; } Derived;
    typedef union { struct { int low, high; }; struct { long long whole; }; } Halves;
    typedef struct { char kind; struct { int count; short items[]; }; } Packet;
    int misalignment(void *p) { return (uintptr_t)p % 64; }
    char *second(char *text) { return text + 1; }
    Derived grow(Derived d) { d.id++; d.weight *= 2; d.extra--; return d; }
    void grow_in_place(Derived *d) { *d = grow(*d); }
    Halves swap(Halves h) { return (Halves){ .low = h.high, .high = h.low }; }
    int total(Packet *p) { int sum = 0; for (int i = 0; i < p->count; i++) sum += p->items[i]++; return sum; }`,
    ['-fms-extensions'],
  ),
  { types },
);

/** Often enough for a wrapper to take over. */
function repeatedly(check) {
  for (let call = 0; call < 80; call++) check();
}

test('*mut char takes what *char takes, and reads as a Pointer', () => {
  const second = lib.func('second', '(*mut char) -> *mut char');
  const asText = lib.func('second', '(*char) -> *char');
  for (const given of ['abc', Buffer.from('abc\0'), [97, 98, 99], alloc('[4:char]', 'abc')]) {
    repeatedly(() => {
      const rest = second(given);
      assert.ok(rest instanceof Pointer);
      assert.deepEqual([rest.value, asText(rest)], [98, 'c']);
    });
  }
  assert.equal(alloc('{text: *mut char}', { text: 'x' }).value.text.value, 120);
});

test("a typedef's alignment may come before the definition, and survives cloning and printing", () => {
  for (const each of [types, types.clone(), registry(String(types))]) {
    const { kind, size, align, name } = each.get('Wide');
    assert.deepEqual({ kind, size, align, name }, { kind: 'struct', size: 104, align: 64, name: 'Wide' });
    assert.deepEqual([each.get('Jump').align, each.get('Holder').members[1].offset], [8, 64]);
    assert.equal(String(each), String(types));
  }
});

test('an aligned name that is only declared is completed in each clone apart', () => {
  const first = registry('@Later; @Aligned = (@Later ^32)');
  const second = first.clone().define('@Later = {a: int64}');
  first.define('@Later = char');
  const facts = [first, second].map((each) => each.get('Aligned')).map(({ size, align }) => [size, align]);
  assert.deepEqual(facts, [
    [1, 32],
    [8, 32],
  ]);
  refusal(() => registry('@A = (@A ^8)'), 'INVALID_TYPE', /defined as itself/);
  refusal(() => registry('@A = {a: (@A ^8)}'), 'INVALID_TYPE', /contains itself/);
});

test('memory made for an aligned type has that alignment, and serves for the plain type too', () => {
  const cases = [
    ['*@Wide', () => ({ words: [1n] })],
    ['*@Jump', () => alloc(types.get('Wide'))],
    ['*{words: [13:int64]}', () => alloc(types.get('Wide'))],
    ['*(float ^64)', () => [1]],
    ['*(char ^64)', () => 'text'],
  ];
  for (const [parameter, make] of cases) {
    const misalignment = lib.func('misalignment', `(${parameter}) -> int`);
    repeatedly(() => assert.equal(misalignment(make()), 0, parameter));
  }
  refusal(() => alloc(types.get('Wide'), undefined, { count: 2 }), 'INVALID_TYPE', /no multiple of its alignment/);
});

test('an alignment survives t.owned and t.custom, on either side', () => {
  const made = [t.owned('(*int ^4)', () => {}), t.custom('(int64 ^4)', {}), t.aligned(t.custom('int64', {}), 4)];
  for (const each of made) assert.equal(t.struct([t.char, each]).size, 12);
});

test("the fields of a named anonymous member are the parent's", () => {
  const value = { id: 1, weight: 1.5, extra: 5 };
  const grown = { id: 2, weight: 3, extra: 4 };
  const grow = lib.func('grow', '(@Derived) -> @Derived');
  repeatedly(() => assert.deepEqual(grow(value), grown));
  const held = alloc(types.get('Derived'), value);
  for (const given of [held, value]) lib.func('grow_in_place', '(*@Derived) -> void')(given);
  assert.deepEqual([held.value.weight, held.read(), value], [3, grown, grown]);
});

test('a union of anonymous structs takes the fields of one', () => {
  const swap = lib.func('swap', '(@Halves) -> @Halves');
  assert.equal(swap({ low: 1, high: 2 }).whole, 0x1_0000_0002n);
  assert.equal(swap({ whole: 7n }).high, 7);
  refusal(() => swap({ low: 1, whole: 2n }), 'WRONG_TYPE', /low and whole/);
});

test('a flexible array in an anonymous struct takes its count from the value', () => {
  const total = lib.func('total', '(*@Packet) -> int');
  const packet = { kind: 1, count: 5, items: [1, 2, 3, 4, 5] };
  const held = alloc(types.get('Packet'), packet);
  assert.deepEqual([total(held), total(packet)], [15, 15]);
  assert.deepEqual([held.read().items, packet.items, held.value.items.length], [[2, 3, 4, 5, 6], [2, 3, 4, 5, 6], 5]);
});

test('names that multiply anonymous members cost no more than their text', () => {
  const levels = Array.from({ length: 60 }, (_, i) => `@U${i} = <...@U${i + 1}, ...@U${i + 1}>;`).join('');
  refusal(() => registry(`${levels} @U60 = {x: int}`), 'INVALID_TYPE', /two members called 'x'/);
  const hollow = type('{...@U0, x: int}', registry(`${levels} @U60 = {}`));
  assert.deepEqual(alloc(hollow, { x: 1 }).read(), { x: 1 });
});
