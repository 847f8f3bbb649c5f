import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createRegistry, toType } from '../../src/signature/registry.js';
import { flatFieldsOf } from '../../src/types/fields.js';

const cases = [
  ['unnamed members are numbered, without zero widths', '{char, (int):0, (int):3}', { 0: 0, 1: 4 }],
  ['an unnamed bitfield among named members is padding', '{a:char, (char):8, b:char}', { a: 0, b: 2 }],
  ['any other unnamed member among named ones has its index', '{a:int, int, @S}', { a: 0, 1: 4, 2: 8 }],
  ['a marked member needs no named neighbour, and its type may have a name', '{...{a:int}, ...@S}', { a: 0, x: 4 }],
  ['a marked bitfield is padding, even alone', '{...(int):3}', {}],
  ['an anonymous aggregate is opened up', '{a:int, <b:int, {c:short, d:short}>}', { a: 0, b: 4, c: 4, d: 6 }],
];
for (const [title, text, offsets] of cases) {
  test(title, () => {
    const fields = flatFieldsOf(toType(text, createRegistry('@S = {x: int}')));
    assert.deepEqual(Object.fromEntries(fields.map(({ key, offset }) => [key, offset])), offsets);
  });
}
