/** The Windows x64 convention: as the platform's own on Windows, and elsewhere by gcc's `ms_abi`. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { callback, load, typed } from 'ferrule';
import { testSignatures } from '../differential/written.js';
import { compileLibrary } from '../support/native.js';
import { ARM64, onlyOn, skipOn } from '../support/platform.js';

const skip = onlyOn('x64', 'this processor is not x86-64');
const FOUR = 'int, int, int, int';

testSignatures(
  {
    'an aggregate of 1, 2, 4 or 8 bytes takes a general register, whatever it holds': [
      '({a: char}, {a: float16}, {a: float}, {a: double}, {a: float, b: float}) -> {a: double}',
      '(c[float], v[2:float], float16, !{a: char, b: short, c: char}) -> c[float]',
    ],
    'any other value goes by reference': [
      `({a: [3:char]}, {a: [3:float]}, {}, sint128, longdouble, c[double], v[4:float], {a: [7:char]}, {a: [17:sint64]}) -> int`,
      '(v[1:double], v[1:float], v[1:sint64], ^64:{a: char}) -> v[1:double]',
    ],
    'an integer or vector of 16 bytes is returned in xmm0, and a long double in memory': [
      '(int) -> sint128',
      '(int) -> v[4:float]',
      '(int) -> {v: v[4:float]}',
      `(${FOUR}) -> longdouble`,
      '(float16) -> float16',
    ],
    'a struct of padding alone takes a register, but no room on the stack and no hidden pointer': [
      `({e: {}, (int):3}, ${FOUR}, {e: {}, (int):3}, int) -> ^32:{e: {}, (int):3}`,
    ],
    'a variadic float is in both registers of its position': [
      '(double; float, double, float, float, double) -> void',
      '(int; double, {a: float}, {a: [3:int]}, longdouble) -> {a: [3:int]}',
    ],
    'copies and results may span pages': ['(int, {a: [1200:double]}, double; {b: [17:sint64]}) -> {b: [600:double]}'],
  },
  { convention: 'win64', skip },
);

const SOURCE = `
  #define WIN64 __attribute__((ms_abi))
  #define SYSV __attribute__((sysv_abi))
  typedef struct { int a[3]; } Three;
  WIN64 int spoil(Three *copy) { return copy->a[0] = (long long)copy % 16; }
  WIN64 long long third(long long a, long long b, long long c) { return c; }
  WIN64 double apply(double (WIN64 *f)(int, double)) { return f(2, 0.5); }
  SYSV int first(__builtin_sysv_va_list list) { return __builtin_va_arg(list, int); }
  WIN64 int lend(int (WIN64 *f)(int, ...)) { return f(1, 7); }`;

describe('with abi', { skip }, () => {
  const library = skip || load(compileLibrary(SOURCE));
  const win64 = { abi: 'win64' };

  test('a copy is aligned to 16, and is not the memory that was passed', () => {
    const spoil = library.func('spoil', '({a: [3:int]}) -> int', win64);
    const value = { a: new Int32Array([5, 6, 7]) };
    for (let call = 0; call < 100; call++) assert.equal(spoil(value), 0);
    assert.equal(value.a[0], 5);
  });

  test('a fixed float of a variadic function is in both registers too, as Microsoft asks', () => {
    const third = library.func('third', '(int, int, double, ...) -> uint64', win64);
    assert.equal(third(0, 0, 1), 0x3ff0000000000000n);
  });

  test('a prototype states the convention of a function and of a callback', async () => {
    const apply = library.func('__attribute__((ms_abi)) double apply(void *f)');
    const product = callback('__attribute__((ms_abi)) double f(int, double)', (a, b) => a * b);
    assert.equal(apply(product), 1);
    assert.equal(await apply.async(product), 1);
    product.free();
  });

  test('a va_list cannot go to a function of another convention, though its values can', () => {
    const first = library.func('first', '(va_list) -> int', { abi: 'sysv' });
    const lend = library.func('lend', '((int, ...) -> int) -> int', win64);
    const handler = callback(
      '(int, ...) -> int',
      (_, list) => {
        assert.throws(() => first(list), /expected a va_list of the convention 'sysv', got one of 'win64'/);
        return first([typed('int', list.next('int'))]);
      },
      win64,
    );
    assert.equal(lend(handler), 7);
    handler.free();
  });
});

test("another processor's convention is refused", () => {
  const options = { abi: ARM64 ? 'win64' : 'aapcs64' };
  const refusal = { code: 'ERR_FERRULE_UNSUPPORTED', message: /is for another processor\. On \S+, Ferrule has '/ };
  assert.throws(() => load(compileLibrary('void f(void) {}')).func('f', '() -> void', options), refusal);
  assert.throws(() => callback('() -> void', () => undefined, options), refusal);
});

test('lastError is refused where there is none', { skip: skipOn('win32', 'Windows has it') }, () => {
  assert.throws(() => load('c').func('abs', '(int) -> int', { lastError: true }), {
    code: 'ERR_FERRULE_UNSUPPORTED',
    message: /abs: option 'lastError' is only for Windows/,
  });
});
