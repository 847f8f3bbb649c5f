import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, load, pointer, t, typed } from 'ferrule';
import { refuses } from '../support/errors.js';
import { WINDOWS } from '../support/platform.js';
import { coldAndHot } from '../support/tiers.js';

const libc = load('c');
const text = alloc('[4096:char]');
const formatter =
  (snprintf) =>
  (format, ...args) =>
    text.string(snprintf(text, 4096, format, ...args));
const bindOpen = () => libc.func('snprintf', '(*char, size_t, *char;) -> int');

test('an open tail takes its types from its values', () => {
  for (const sample of [
    ['%d', 1],
    ['%g', 0.5],
    ['%s', 'a'],
    ['%g', typed(t.double, 1)],
    ['%lld', 1n],
  ]) {
    coldAndHot(bindOpen, [text, 4096, ...sample], (snprintf) => {
      const format = formatter(snprintf);
      assert.equal(format('none'), 'none');
      assert.equal(format('%lld', -(2 ** 40)), `${-(2 ** 40)}`);
      assert.equal(format('%d', 2), '2');
      assert.equal(format('%g', 2.5), '2.5');
      assert.equal(format('%g', 1e300), '1e+300');
      assert.equal(format('%g', typed('float', 2)), '2');
      assert.equal(format('%d', typed(t.int8, -2)), '-2');
      // To the UCRT, `long double` is `double`.
      if (!WINDOWS) assert.equal(format('%Lg', typed(t.longdouble, 0.25)), '0.25');
      assert.equal(format('%llu %lld', 2n ** 64n - 1n, -1n), '18446744073709551615 -1');
      assert.equal(format('%s %s %ls', 'é', Buffer.from('b\0'), typed(t.wstring, 'w')), 'é b w');
      assert.equal(format('%p %p', pointer(16n), null), WINDOWS ? '0000000000000010 0000000000000000' : '0x10 (nil)');
      for (const value of [true, undefined, {}, [1]]) {
        refuses(() => format('%d', value), 'TypeError', 'WRONG_TYPE', /^snprintf: argument 4: .*typed\(type, value\)/);
      }
      refuses(() => format('%d', 2n ** 64n), 'RangeError', 'OUT_OF_RANGE', /argument 4/);
      refuses(() => format('%d', typed(t.int8, 200)), 'RangeError', 'OUT_OF_RANGE', /argument 4/);
      refuses(() => snprintf(text, 1), 'TypeError', 'ARGUMENT_COUNT', /at least 3 arguments, got 2/);
    });
  }
});

test('a long tail runs out of both kinds of register', () => {
  const values = Array.from({ length: 200 }, (_, i) => (i % 3 === 0 ? i : i + 0.5));
  const format = values.map((value) => (Number.isInteger(value) ? '%d' : '%g')).join(' ');
  assert.equal(formatter(bindOpen())(format, ...values), values.join(' '));
});

test('one function serves thousands of shapes', () => {
  const format = formatter(bindOpen());
  for (let shape = 0; shape < 2048; shape++) {
    const values = Array.from({ length: 11 }, (_, bit) => ((shape >> bit) & 1 ? 'a' : bit));
    assert.equal(format(values.map((value) => (value === 'a' ? '%s' : '%d')).join(''), ...values), values.join(''));
  }
});

test('a stated tail has a fixed count, and its floats become doubles', () => {
  coldAndHot(
    () => libc.func('snprintf', '(*char, size_t, *char; float, sint8) -> int'),
    [text, 4096, '%g', 0.5, 1],
    (snprintf) => {
      assert.equal(formatter(snprintf)('%.10f %d', 0.1, -1), '0.1000000015 -1');
      refuses(() => snprintf(text, 1, '', 1), 'TypeError', 'ARGUMENT_COUNT');
    },
  );
});

test('sscanf writes through the pointers in a tail', () => {
  const [number, word, list] = [alloc(t.int), Buffer.alloc(4), [0]];
  assert.equal(
    libc.func('sscanf', '(*char, *char, ...) -> int')('12 abc 0.5', '%d %3s %lf', number, word, typed('*double', list)),
    3,
  );
  assert.deepEqual([number.value, word.toString(), list], [12, 'abc\0', [0.5]]);
});
