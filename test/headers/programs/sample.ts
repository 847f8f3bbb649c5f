import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { alloc, func, pointer } from 'ferrule';
import * as m from './sample.js';
import { __proto__ as proto } from './sample.js';

assert.match(inspect(m), /missing: \[Native function: missing\]/);
assert.deepEqual([m.labelled(), m.other_name(), m.variables.motto.value], [11, 11, 'onward']);
assert.equal(await m.scaled.async(2, 3, null), 6);
assert.equal(func(m.labelled.address, m.labelled.type)(), 11);
for (let i = 0; i < 200; i++) assert.equal(m.scaled(i, 2, i % 2 ? null : 'm'), 2 * i + (i % 2 ? 0 : 1000));

assert.deepEqual([m.library.has('doubled'), m.library.has('missing'), m.library.has('motto')], [true, false, true]);
assert.throws(() => m.missing(), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND' });
await assert.rejects(async () => m.missing.async(), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND' });
assert.throws(() => m.variables.missing_variable, { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND' });
assert.throws(() => m.library.use('c'), /bound already/);

assert.deepEqual(
  [m.doubled(4), m.doubled_too(5), m.flipped(3, 4), m.through_box(9), m.sum3(1, 2, 3)],
  [2008, 2010, 12, 9, 6],
);
assert.equal(await m.doubled.async(1), 2002);
// @ts-expect-error: one argument too many
assert.throws(() => m.doubled(1, 2), /doubled: expected 1 argument, got 2/);

const repeated: string | null = m.repeat('ab', 2);
const out = [null];
m.give(out);
assert.deepEqual([repeated, out, m.variables.released.value], ['abab', ['given'], 2]);
const failed: { value: number; errno: number } = m.fail();
assert.deepEqual(failed, { value: -1, errno: 7 });
const entry: m.entry = m.entry_of('GREEN');
const name: string | null = entry.name;
assert.deepEqual([name, entry.whole, entry.flag], ['green', m.GREEN, 1]);
using halves = alloc(m.types['union halves'], { all: 0x20001 });
assert.deepEqual([halves.value.low, halves.value.high], [1, 2]);

const text = Buffer.alloc(16);
assert.equal(text.toString('utf8', 0, m.format(text, '%.1f', 2)), '2.0');
assert.throws(() => m.format(text, '%d', 'x'), TypeError);

const flag: m.boolean = 3;
assert.deepEqual([m.delete(3, 1), m.types_(), m.then_(), m.In(flag), proto(), m.café()], [2, 1, 2, 3, 4, 5]);
assert.throws(() => m.In(-1), RangeError);
assert.deepEqual([m.is_marker(m.MARKER), m.is_marker(pointer(1))], [1, 0]);
assert.deepEqual([m.QUOTES, m.NaN, m.INFINITE], [`'"\\ \u2028 \${x}`, 1, Infinity]);
console.log('done');
