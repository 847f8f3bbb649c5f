import assert from 'node:assert/strict';
import { test } from 'node:test';
import { refuses } from '../support/errors.js';
import { unitOf } from './bodies-judge.js';

const PRELUDE = 'struct L { struct L *next; } *l; int i, a[1], f(int);';
const inBody = (text) => unitOf(`${PRELUDE} void g(void) { ${text} }`);

/** What opens a level, what lies inside them all, what closes one, and what stands around the whole. */
const NESTINGS = [
  ['(', '1', ')', '$;'],
  ['1 || 1 && 1 | 1 ^ 1 & 1 == 1 < 1 << 1 + 0 * (', '1', ')', 'static int x = $;'],
  ['- ', '1', '', '$;'],
  ['*&', 'i', '', '$;'],
  ['(long)', '1', '', '$;'],
  ['sizeof ', '1', '', '$;'],
  ['__extension__ ', '1', '', '$;'],
  ['f(', '1', ')', '$;'],
  ['a[', '0', ']', '$;'],
  ['1 ? ', '1', ' : 1', '$;'],
  ['(int){', '1', '}', '$;'],
  ['({', '1;', '});', '$'],
  ['_Generic(1, int: ', '1', ')', '$;'],
  ['__builtin_expect(', '1', ', 1)', 'static int x = $;'],
  ['sizeof(char[', '1', '])', '$;'],
  ['{', '1', '}', 'int x = $;'],
  ['{', '', '}', '$'],
  ['if (i) ', ';', '', '$'],
  ['for (;;) ', ';', '', '$'],
  ['do ', ';', ' while (i);', '$'],
  ['switch (i) case 1: ', ';', '', '$'],
];

test('deep nesting is refused, and what C requires is not', () => {
  for (const [open, inside, close, around] of NESTINGS) {
    const nested = (depth) => around.replace('$', () => open.repeat(depth) + inside + close.repeat(depth));
    refuses(() => inBody(nested(10_000)), 'FerruleError', 'LIMIT', /nested deeper/);
    assert.ok(inBody(nested(63)).lookup('g').definition);
  }
});

const COUNT = 50_000;
const each = (make) => Array.from({ length: COUNT }, (_, i) => make(i)).join('');
const storesOf = (declaration) => unitOf(declaration).lookup('x').initializer.stores;

test('long chains of operators fold', () => {
  const value = (text) => storesOf(`long x = ${text};`)[0].constant.value;
  assert.equal(value(`0${' + 1'.repeat(COUNT)}`), BigInt(COUNT));
  assert.equal(value(`1${' && 1'.repeat(COUNT)}`), 1n);
  assert.equal(value(`${'0 ? 1 : '.repeat(COUNT)}7`), 7n);
  assert.equal(value(`${'0 ?: '.repeat(COUNT)}7`), 7n);
  assert.equal(
    unitOf(`const int c0 = 0; ${each((i) => `const int c${i + 1} = c${i} + 1;`)}`).declared.length,
    COUNT + 1,
  );
});

test('long chains of other kinds pass', () => {
  const first = (text) => inBody(text).lookup('g').definition.body.body[0];
  assert.equal(first(`${'if (i) ; else '.repeat(COUNT)};`).branches.length, COUNT);
  assert.equal(first(`switch (i) ${each((i) => `case ${COUNT - i}: `)};`).cases.length, COUNT);
  assert.equal(first(`i${', i'.repeat(COUNT)};`).expression.operands.length, COUNT + 1);
  assert.equal(first(`${'i = '.repeat(COUNT)}1;`).expression.kind, 'assign');
  assert.equal(first(`l${'->next'.repeat(COUNT)};`).expression.kind, 'load');
  assert.equal(first(each((i) => `l${i}: goto l${COUNT - 1 - i};`)).kind, 'label');
  assert.equal(storesOf(`int x[] = { ${each((i) => `[${COUNT - i}] = 1,`)} };`).length, COUNT);
  assert.equal(storesOf(`char x[] = ${'"ab" '.repeat(COUNT)};`)[0].type.length, 2 * COUNT + 1);
});

test('very long numbers are read', () => {
  const value = (text) => storesOf(`long double x = ${text};`)[0].constant.value;
  assert.equal(value(`1.${'0'.repeat(1e6)}1L`), 1);
  assert.equal(value(`0x0.${'0'.repeat(1e6)}1p4000004`), 1);
  assert.equal(value(`1${'0'.repeat(1e6)}`), 0);
});
