/** What the differential test does not reach on AArch64. */
import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { alloc, callback, load, pointer, typed } from 'ferrule';
import { Random } from '../differential/random.js';
import { compileLibrary, SEED } from '../support/native.js';
import { onlyOn } from '../support/platform.js';

const SOURCE = `
  #include <stdint.h>
  #include <string.h>
  double to_double(const long double *x) { return *x; }
  int is_exactly(const long double *x, double y) { long double z = y; return !memcmp(x, &z, 16); }

  typedef struct { uint8_t bytes[65535]; } Huge;
  Huge last(Huge a, Huge b, int8_t add) { b.bytes[65534] += a.bytes[65534] + add; return b; }
  int relay(Huge (*f)(Huge, Huge, int8_t)) { static Huge a = {{[65534] = 1}}; return f(a, a, -3).bytes[65534]; }
  uint64_t address(uint64_t copy) { return copy; }

  int first(int a) { return a; }
  int relay_word(int (*f)(uint64_t), uint64_t word) { return f(word); }
  uint64_t call_ten(uint64_t (*f)()) { return f(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L); }
  uint64_t last_three(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j) {
    return h * 100 + i * 10 + j;
  }
  int frames(void) { void **record = __builtin_frame_address(0), **up = record[0]; return up > record && up[0] > (void *)up; }

  static int cell = 42;
  int *tagged(void) { return (int *)((uintptr_t)&cell | 0xb4ull << 56); }
  int through(const int *p) { return (uintptr_t)p >> 56 == 0xb4 ? *p : -1; }
`;

describe('on AArch64 Linux', { skip: onlyOn('linux-arm64', 'the code is for AArch64 Linux') }, () => {
  let library = null;
  before(() => {
    library = load(compileLibrary(SOURCE, ['-Wno-psabi', '-O0']));
  });

  test(`binary128 is rounded to a number as C rounds it (seed ${SEED})`, () => {
    const toDouble = library.func('to_double', '(*longdouble) -> double');
    const random = new Random(SEED, 0);
    const cell = alloc('longdouble');
    const bits = cell.cast('uint128');
    const exponents = [-16383, -1200, -1076, -1075, -1074, -1073, -1050, -1023, -1022, 0, 1023, 1024, 16384];
    for (const exponent of exponents) {
      // The last bit that a double keeps, and fractions on and around the ties below it.
      const last = 1n << BigInt(Math.min(60 + Math.max(0, -1022 - exponent), 112));
      const edges = [0n, last / 2n, last + last / 2n, (1n << 112n) - last / 2n, 1n << 112n];
      const fractions = edges.flatMap((edge) => [edge - 1n, edge, edge + 1n]);
      while (fractions.length < 40) fractions.push(random.bits(112));
      for (const fraction of fractions) {
        bits.value = (random.bits(1) << 127n) | (BigInt(exponent + 16383) << 112n) | BigInt.asUintN(112, fraction);
        assert.equal(cell.value, toDouble(cell), bits.value.toString(16));
      }
    }
  });

  test('every number is exact as binary128', () => {
    const isExactly = library.func('is_exactly', '(*longdouble, double) -> int');
    const { MIN_VALUE, MAX_VALUE, EPSILON } = Number;
    for (const size of [0, MIN_VALUE, 3 * MIN_VALUE, 2 ** -1022, 1 + EPSILON, Math.PI, MAX_VALUE, Infinity]) {
      for (const value of [size, -size]) assert.equal(isExactly(alloc('longdouble', value), value), 1, `${value}`);
    }
    assert.equal(isExactly(alloc('longdouble', NaN), NaN), 1);
  });

  test('values beyond the reach of an offset are copied both ways', () => {
    const type = '({b: [65535:uint8]}, {b: [65535:uint8]}, sint8) -> {b: [65535:uint8]}';
    const filled = (value) => ({ b: new Uint8Array(65535).fill(value) });
    const { b } = library.func('last', type)(filled(1), filled(20), -3);
    assert.deepEqual([b[0], b[65533], b[65534]], [20, 20, 18]);
    const relay = library.func('relay', `(${type}) -> int`);
    assert.equal(
      relay((x, y, add) => filled(x.b[65534] + y.b[65534] - add)),
      5,
    );
  });

  test('a copy has the alignment of its type', () => {
    for (const align of [32, 4096, 32768]) {
      assert.equal(library.func('address', `(^${align}:{x: int}) -> uint64`)({ x: 1 }) % BigInt(align), 0n);
    }
  });

  test("small integers are extended to 32 bits both ways, as Apple's code assumes", () => {
    const options = { abi: 'apple-arm64' };
    const relay = library.func('relay_word', '(*void, uint64) -> int');
    for (const [type, value] of Object.entries({ sint8: -2, uint8: 254, sint16: -2, uint16: 65534 })) {
      const first = library.func('first', `(${type}) -> int`, options);
      const echo = callback(`(${type}) -> ${type}`, (given) => given, options);
      const word = 0x5555_0000n | (type.endsWith('8') ? 0x55fen : 0xfffen);
      for (let count = 0; count < 50; count++) assert.deepEqual([first(value), relay(echo, word)], [value, value]);
      echo.free();
    }
  });

  test('a variadic function of Windows has a value split between x7 and the stack', () => {
    const options = { abi: 'win-arm64' };
    const seven = [0, 0, 0, 0, 0, 0, 0];
    const head = seven.map(() => 'int').join(', ');
    const pair = '{a: int64, b: int64}';
    const lastThree = library.func('last_three', `(${head};) -> uint64`, options);
    for (let count = 0; count < 50; count++) assert.equal(lastThree(...seven, typed(pair, { a: 7, b: 8 }), 9), 789n);
    const digits = ({ a, b }, c) => a * 100n + b * 10n + c;
    const stated = callback(`(${head}; ${pair}, int64) -> uint64`, (...args) => digits(args[7], args[8]), options);
    const open = callback(
      `(${head};) -> uint64`,
      (...args) => digits(args[7].next(pair), args[7].next('int64')),
      options,
    );
    for (const code of [stated, open]) {
      assert.equal(library.func('call_ten', '(*void) -> uint64')(code), 789n);
      code.free();
    }
  });

  test('a trampoline keeps the chain of frame records', () => {
    assert.equal(library.func('frames', '() -> int')(), 1);
  });

  test('a pointer with a tag in its top byte goes back to C intact, and JavaScript refuses to follow it', () => {
    const tagged = library.func('tagged', '() -> *int');
    const through = library.func('through', '(*int) -> int');
    for (let count = 0; count < 50; count++) assert.equal(through(tagged()), 42);
    assert.equal(through(pointer(tagged().address, 'int')), 42);
    assert.throws(() => tagged().value, { code: 'ERR_FERRULE_OUT_OF_BOUNDS', message: /0xb4/ });
  });
});
