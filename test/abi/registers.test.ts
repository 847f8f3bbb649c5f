/** What a callee that is declared like its caller cannot see: whole registers, `al`, and the depth of the x87 stack. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'ferrule';
import { compileLibrary } from '../support/native.js';

const library = load(
  compileLibrary(`
    int first(int a) { return a; }
    int seventh(long a, long b, long c, long d, long e, long f, int g) { return g; }
    __attribute__((naked)) int vector_count(int a, ...) { __asm__("movzbl %al, %eax; ret"); }
    int relay(int (*f)(long, long, long, long, long, long, long), long x) { return f(x, x, x, x, x, x, x); }
    long double _Complex pair(void) { return __builtin_complex(1.5L, -2.5L); }
  `),
);

/** Enough for a receiver to be generated, and then used. */
const CALLBACKS = 50;
const DIRT = 0x5555_5555_5555n;

/** Enough to take the general route, a wrapper, and in most runs the fast path. */
function always(expected, call) {
  for (let count = 0; count < 20_000; count++) assert.equal(call(), expected);
}

const NARROW = [
  ['sint8', -2],
  ['uint8', 254],
  ['sint16', -2],
  ['uint16', 65534],
  ['bool', true],
];

for (const [type, value] of NARROW) {
  test(`${type} is extended to 32 bits, as clang's callees assume`, () => {
    const dirty = library.func('seventh', '(long, long, long, long, long, long, int) -> int');
    const first = library.func('first', `(${type}) -> int`);
    const seventh = library.func('seventh', `(long, long, long, long, long, long, ${type}) -> int`);
    const soil = () => dirty(0x55555555, 0, 0, 0, 0, 0, 0x55555555);
    always(Number(value), () => soil() && first(value));
    always(Number(value), () => soil() && seventh(0, 0, 0, 0, 0, 0, value));
  });
}

test('a variadic callee is told how many vector registers are in use', () => {
  const count = library.func('vector_count', '(int;) -> int');
  always(0, () => count(1, 2));
  always(2, () => count(1, 0.5, 2, 1.5));
  always(8, () => count(1, ...new Array(10).fill(0.5)));
});

test('both halves of a complex long double leave the x87 stack, which would overflow', () => {
  const pair = library.func('pair', '() -> c[longdouble]');
  always(-2.5, () => pair().im);
});

for (const [type, value] of NARROW) {
  test(`a callback extends a ${type} result to 32 bits`, () => {
    const relay = library.func('relay', `((${type}) -> ${type}, uint64) -> int`);
    for (let count = 0; count < CALLBACKS; count++)
      assert.equal(
        relay(() => value, DIRT),
        Number(value),
      );
  });

  test(`a callback ignores what lies above a ${type} argument, in a register or on the stack`, () => {
    const relay = library.func('relay', `((${type}, long, long, long, long, long, ${type}) -> int, uint64) -> int`);
    const bits = /16/.test(type) ? 16 : 8;
    const word = (DIRT << BigInt(bits)) | BigInt.asUintN(bits, BigInt(value));
    const seen = [];
    for (let count = 0; count < CALLBACKS; count++) relay((...args) => seen.push(args[0], args[6]), word);
    assert.deepEqual(seen, new Array(2 * CALLBACKS).fill(value));
  });
}
