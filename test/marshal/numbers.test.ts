import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { alloc, load, t } from 'ferrule';
import { refuses } from '../support/errors.js';
import { compileLibrary, SEED } from '../support/native.js';
import { CHAR_IS_SIGNED, LONG_BITS } from '../support/platform.js';
import { coldAndHot } from '../support/tiers.js';

const INTEGERS = [
  ['int8', 'int8_t', 8, true],
  ['uint8', 'uint8_t', 8, false],
  ['char', 'char', 8, CHAR_IS_SIGNED],
  ['int16', 'int16_t', 16, true],
  ['uint16', 'uint16_t', 16, false],
  ['int32', 'int32_t', 32, true],
  ['uint32', 'uint32_t', 32, false],
  ['long', 'long', LONG_BITS, true],
  ['int64', 'int64_t', 64, true],
  ['uint64', 'uint64_t', 64, false],
  ['int128', '__int128', 128, true],
  ['uint128', 'unsigned __int128', 128, false],
];

const lib = load(
  compileLibrary(`
    #include <stdint.h>
    #include <string.h>
    int calls;
    ${INTEGERS.map(([name, c]) => `${c} same_${name}(${c} x) { calls++; return x; }`).join('\n')}
    _Bool negate(_Bool x) { return !x; }
    float same_float(float x) { return x; }
    double same_double(double x) { return x; }
    _Float16 narrow(double x) { return x; }
    double widen(_Float16 x) { return x; }
    double from_bits(uint16_t bits) { _Float16 x; memcpy(&x, &bits, 2); return x; }
    int equals(long double x, double y) { return x == y ? __builtin_signbit(x) ? -1 : 1 : x != x && y != y; }
    long double product(double x, double y) { return (long double)x * y; }
    double rounded_product(double x, double y) { return (long double)x * y; }
  `),
);
const calls = lib.variable('calls', t.int);

for (const [name, , bits, signed] of INTEGERS) {
  const least = signed ? -(1n << BigInt(bits - 1)) : 0n;
  const greatest = (1n << BigInt(signed ? bits - 1 : bits)) - 1n;
  const out = bits > 32 || name === 'long' ? BigInt : Number;
  for (const sample of [1, 1n]) {
    test(`${name} takes its whole range and nothing else, when hot from a ${typeof sample}`, () => {
      coldAndHot(
        () => lib.func(`same_${name}`, `(value: ${name}) -> ${name}`),
        [sample],
        (same) => {
          const inRange = [least, greatest, 0n, 1n, -1n, 2n ** 31n, -(2n ** 40n), 2n ** 53n - 1n];
          for (const value of inRange.filter((value) => value >= least && value <= greatest)) {
            assert.equal(same(value), out(value));
            if (Number.isSafeInteger(Number(value))) assert.equal(same(Number(value)), out(value));
          }
          assert.equal(same(-0), out(0));
          const before = calls.value;
          const place = new RegExp(`^same_${name}: argument 1 \\(value\\): expected an integer`);
          for (const value of [
            least - 1n,
            greatest + 1n,
            Number(greatest + 1n),
            Number(least - 1n),
            1.5,
            Number.NaN,
            2 ** 53,
            1 / 0,
          ]) {
            refuses(() => same(value), 'RangeError', 'OUT_OF_RANGE', place);
          }
          for (const value of ['1', true, null, undefined, [1], { valueOf: () => 1 }, Symbol('1')]) {
            refuses(() => same(value), 'TypeError', 'WRONG_TYPE', place);
          }
          refuses(() => same(), 'TypeError', 'ARGUMENT_COUNT', /expected 1 argument, got 0/);
          refuses(() => same(1, 2), 'TypeError', 'ARGUMENT_COUNT', /expected 1 argument, got 2/);
          assert.equal(calls.value, before);
        },
      );
    });
  }
}

test('a number beyond 2^53 is refused with the advice to use a bigint', () => {
  refuses(() => lib.func('same_int64', '(int64) -> int64')(2 ** 60), 'RangeError', 'OUT_OF_RANGE', /use a bigint/);
});

test('size_t is a number, and its highest values are negative ones', () => {
  coldAndHot(
    () => lib.func('same_uint64', '(size_t) -> size_t'),
    [1],
    (same) => {
      for (const value of [0, 2 ** 32, Number.MAX_SAFE_INTEGER, -1, -2]) assert.equal(same(value), value);
      assert.equal(same(2n ** 64n - 1n), -1);
      refuses(() => same(2n ** 60n), 'RangeError', 'OUT_OF_RANGE', /^same_uint64: the result: .*uint64/);
      refuses(() => same(2n ** 64n), 'RangeError', 'OUT_OF_RANGE', /argument 1/);
    },
  );
  assert.equal(lib.func('same_uint64', '(size_t) -> uint64')(-1), 2n ** 64n - 1n);
  assert.equal(lib.func('same_int64', '(ssize_t) -> ptrdiff_t')(-(2 ** 40)), -(2 ** 40));
});

test('a size that no number holds fails alike in a hot call and in a member', () => {
  const messages = [];
  coldAndHot(
    () => lib.func('same_uint64', '(uint64) -> {n: size_t}'),
    [1n],
    (same) =>
      assert.throws(
        () => same(2n ** 60n),
        (error) => messages.push(error.message) > 0,
      ),
  );
  assert.match(messages[0], /the result at \.n: no number/);
  assert.equal(messages[1], messages[0]);
  refuses(() => alloc(t.uint64, 2n ** 60n).cast('{n: size_t}').value.n, 'RangeError', 'OUT_OF_RANGE', /\.n: no number/);
});

test('bool takes only booleans', () => {
  coldAndHot(
    () => lib.func('negate', '(bool) -> bool'),
    [true],
    (negate) => {
      assert.deepEqual([negate(true), negate(false)], [false, true]);
      refuses(() => negate(1), 'TypeError', 'WRONG_TYPE', /expected a boolean, got 1/);
    },
  );
});

test('an enum takes names and numbers, and gives numbers', () => {
  const Colour = t.enum({ Red: 1, Green: 2, Blue: 4 }, t.uint8);
  for (const sample of ['Red', 1]) {
    coldAndHot(
      () => lib.func('same_uint8', t.fn([Colour], Colour)),
      [sample],
      (same) => {
        assert.deepEqual([same('Green'), same(5), same(4n)], [2, 5, 4]);
        refuses(() => same('Gren'), 'RangeError', 'OUT_OF_RANGE', /Did you mean 'Green'/);
        refuses(() => same('toString'), 'RangeError', 'OUT_OF_RANGE');
        refuses(() => same(256), 'RangeError', 'OUT_OF_RANGE');
      },
    );
  }
  refuses(() => lib.func('same_uint64', '(uint64) -> e:uint64')(2n ** 60n), 'RangeError', 'OUT_OF_RANGE');
});

const SPECIAL = [0, -0, 0.1, 1 / 0, -1 / 0, Number.NaN, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** -1022];

test('float and double keep special values, and take no bigint', () => {
  for (const [name, round] of Object.entries({ float: Math.fround, double: Number })) {
    coldAndHot(
      () => lib.func(`same_${name}`, `(${name}) -> ${name}`),
      [0.5],
      (same) => {
        for (const value of SPECIAL) assert.equal(same(value), round(value));
        refuses(() => same(1n), 'TypeError', 'WRONG_TYPE', /expected a number, got 1n/);
      },
    );
  }
});

test('float16 converts as gcc does: every bit pattern, and every halfway point', () => {
  const { narrow, widen, from_bits } = lib.bind({
    narrow: '(double) -> float16',
    widen: '(float16) -> double',
    from_bits: '(uint16) -> double',
  });
  for (let bits = 0; bits < 0x10000; bits++) {
    const exact = from_bits(bits);
    assert.equal(narrow(exact), exact);
    const halfway =
      (exact + (bits % 0x8000 === 0x7bff ? Math.sign(exact) * 65536 : from_bits((bits + 1) & 0xffff))) / 2;
    for (const value of [exact, halfway, halfway * (1 + 2 ** -52), halfway * (1 - 2 ** -52)]) {
      assert.equal(widen(value), narrow(value));
    }
  }
});

test('long double goes in exactly, and comes out rounded as gcc rounds it', () => {
  const { equals, product, rounded_product } = lib.bind({
    equals: '(longdouble, double) -> int',
    product: '(double, double) -> longdouble',
    rounded_product: '(double, double) -> double',
  });
  const doubles = fc.oneof(fc.double(), fc.constantFrom(...SPECIAL), fc.double({ min: 0.25, max: 4 }));
  const property = fc.property(doubles, doubles, (x, y) => {
    assert.equal(equals(x, x), x < 0 || Object.is(x, -0) ? -1 : 1);
    assert.equal(product(x, y), rounded_product(x, y));
  });
  fc.assert(property, { seed: SEED, numRuns: 5000 });
});
