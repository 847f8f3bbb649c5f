import assert from 'node:assert/strict';
import { test } from 'node:test';
import { evaluate, evaluateStatic } from '../../src/c/constants.js';
import { sizeOf } from '../../src/c/layout.js';
import { tokenize } from '../../src/c/lexer.js';
import { textOf } from '../../src/c/literals.js';
import { spell } from '../../src/c/print.js';
import { HOST, targetNamed } from '../../src/types/target.js';
import { Random } from '../differential/random.js';
import { SEED } from '../support/native.js';
import { DUMP, gccOutput, skip, unitOf } from './bodies-judge.js';
import { bitsOf, hexOf } from './constant-bytes.js';

const PRELUDE = `typedef _Bool bool;
struct S { char c; int a[4]; struct { short x, y; } in[3]; unsigned b : 3, w : 32; long l : 20; } s;
struct __attribute__((packed)) P { char c; long l; } packed; int aligned __attribute__((aligned(64)));
enum E { A, B = 5 }; enum N { M = -1 }; enum W { BIG = 0x100000000 }; int array[10]; int f(void);
const int seven = 7; const double half = 0.5; const struct { int a, b[2]; } pair = { 1, { 2, 3 } };
typedef int v4 __attribute__((vector_size(16))); v4 v;`;

const WRITTEN = String.raw`0 ; 017 ; 0b101 ; 0xFFu ; 2147483647 ; 2147483648 ; 0x80000000 ; 0xffffffff ; 0x100000000
037777777777 ; 4294967296u ; 1l ; 1LU ; 1uLL ; 1llu ; 9223372036854775807 ; 9223372036854775808 ; 0x8000000000000000
18446744073709551615u ; 0x8000000000000000ll ; 0x1ffffffffffffffffu ; -2147483648
1. ; .5f ; 1e3 ; 09.5 ; 1E-3L ; 0x1p4 ; 0x.8p1f ; 0x1.fffffffffffff8p0 ; 0x1.0000000000000800000000000000000000000000000001p0
0x1p-1074 ; 0x1p-1075 ; 0x1.8p-1075 ; 1e400 ; 1e-400 ; 1e39f ; 1e-45f ; 7e-46f ; 1e99999999999999999999 ; 0e999999
1.00000005960464477539062500000000001f ; 1.000000059604644775390625f ; 3.4028235677973366e38f ; 16777217.0f
1.18973149535723176502e+4932L ; 3.64519953188247460253e-4951L ; (double)1.79769313486231570814527423731704357e+308L
(double)4.94065645841246544176568792868221372e-324L ; 0.1L ; 0.1L + 0.2L ; 1.0L / 3 ; (float)0.1L ; 0.1L == 0.1
0.1f16 ; 65519.f16 ; 0.1f32 ; 0.1f64 ; 0.1f128 ; 0.1f32x ; 0.1f64x ; 0.1q ; 0.1w ; 1.0f32 + 1.0f ; 1.0f64 + 1.0
1.0f32x + 1.0 ; 1.0f64x + 1.0L ; 1.0f128 + 1.0L ; 1.0 / 0 ; -1.0f / 0 ; -0.0 ; 0.0L * -1 ; (long)1e18L ; (int)1e30
(unsigned long)18446744073709551615.0L ; (float)9007199791611905 ; (double)18446744073709551615u ; (_Bool)0.1
2.0i ; 2.0fi ; 2.0iL ; 3i ; 1 + 2.0i ; (1 + 2.0i) * (3 - 4.0i) ; (1 + 2.0i) / (3 + 4.0i) ; ~(1 + 2.0fi) ; -(1 + 2i)
__real__ (1 + 2.0i) ; __imag__ (1 + 2.0i) ; __imag__ 3 ; (double)(1 + 2.0i) ; 2.0i == 2.0i ; !0.0i ; __builtin_complex(1.f, 2.f)
'a' ; '\n' ; '\e' ; '\0' ; '\377' ; '\xff' ; '\'' ; '\q' ; 'ab' ; 'abcd' ; 'abcde' ; '\377\377' ; 'é' ; L'é' ; u'€' ; U'😀'
L'\xffffffff' ; u'\xffff' ; L'ab' ; '\u00e9' ; '\777' ; "" ; "a\0b" ; "é" "😀" ; u8"\u20ac" ; u"😀" ; U"😀é" ; "a" L"é" "b"
"\x41" "1" ; "\1011" ; L"\x12345" ; u"\xd800" ; "abc"[1] ; sizeof "abc" ; sizeof u"😀" ; "\xff"[0]
-1 < 0u ; -1L < 0u ; -1 < 0ul ; -1LL + 0ul ; 1 << 31 ; 1u << 31 >> 31 ; -8 >> 1 ; 1 << 2L ; 1 << 32 ; -7 / 2 ; -7 % 2
2147483647 + 1 ; (char)200 ; +(char)1 ; ~(unsigned char)0 ; -1u ; (short)1 + (short)1 ; (__int128)1 << 100 ; !5L
0 && 1 / 0 ; 1 || f() ; 1 ? 2 : 1 / 0 ; 0 ? 1u : -1 ; 1 ? 1 : 2.0f ; 3 ?: 4L ; 0 ?: 4 ; 0 ? 1 : 0 ? 2 : 3 ; 1 ? (char)1 : (char)2
B ; (enum E)1 + 0 ; (enum N)1 + 0 ; BIG + 0 ; -(enum E)1 ; seven * 2 ; half + 1 ; pair.b[1] ; sizeof(s.b + 0) ; sizeof(s.l + 0)
_Generic(s.b + 0, int: 1, unsigned: 2) ; _Generic(s.w + 0, int: 1, unsigned: 2) ; _Generic(+(s.b = 1), int: 1, unsigned: 2)
_Generic("a", char *: 1, default: 2) ; _Generic(seven, int: 1, const int: 2) ; _Generic(f, int (*)(void): 1)
_Generic(1 ? (void *)0 : array, int *: 1, void *: 2) ; _Generic(1 ? (void *)(seven * 0l) : array, int *: 1, void *: 2)
_Generic(1 ? &seven : (volatile void *)array, const volatile void *: 1) ; _Generic(&array, int (*)[10]: 1)
_Generic(array - array, long: 1) ; _Generic((0, array), int *: 1) ; _Generic(&pair.a, const int *: 1) ; _Generic(v[0], int: 1)
sizeof(struct S) ; sizeof s.in[0] ; sizeof(void) ; sizeof f ; sizeof(0, array) ; sizeof(int[]){ 1, 2, 3 } ; sizeof(v < v)
_Alignof(long double) ; __alignof__ s.c ; __alignof__(packed.l) ; __alignof__(aligned) ; __extension__ 1LL
(long)&((struct S *)0)->in[2].y ; (char *)&((struct S *)8)->a - (char *)0 ; __builtin_offsetof(struct S, in[1].y)
&array[7] - &array[2] ; &s.a[1] > s.a ; array == 0 ; !f ; (int *)4 + 1 ; (void *)-1 ; (void *)1 + 1 ; (int)(char *)-1
__builtin_types_compatible_p(const int, int) ; __builtin_types_compatible_p(enum E, unsigned) ; __builtin_types_compatible_p(int[], int[3])
__builtin_choose_expr(0, 1, 2.0f) ; __builtin_constant_p(1 + 2) ; __builtin_constant_p(f()) ; __builtin_constant_p("a") ; __builtin_expect(3, 1)
__builtin_bswap16(0x1234) ; __builtin_bswap32(0x12345678) ; __builtin_bswap64(0x0102030405060708) ; __builtin_clz(5) ; __builtin_clzll(5)
__builtin_ctzl(48) ; __builtin_popcount(-1) ; __builtin_parityll(7) ; __builtin_ffs(48) ; __builtin_ffs(0) ; __builtin_clrsb(-5) ; __builtin_clrsbl(0)
__builtin_inf() ; __builtin_inff() ; __builtin_huge_vall() ; __builtin_huge_valf128() ; __builtin_nanf("") ; __builtin_nan("")
__builtin_isnan(__builtin_nan("")) ; __builtin_isinf_sign(-1e999) ; __builtin_isfinite(1e4000L) ; __builtin_isnormal(1e-40f)
__builtin_fpclassify(0, 1, 2, 3, 4, 1e-310) ; __builtin_signbit(-0.0) != 0 ; __builtin_isless(1, 2.0) ; __builtin_isunordered(1.0, __builtin_nan(""))
__builtin_fabsl(-0.1L) ; __builtin_copysign(2, -1) ; __builtin_sqrt(2) ; __builtin_floorf(-1.5f) ; __builtin_abs(-3) ; __builtin_llabs(-3)
__builtin_strlen("ab\0c") ; __builtin_strcmp("a", "b") < 0 ; __builtin_add_overflow_p(100, 100, (char)0) ; __builtin_mul_overflow_p(2, 3, 0)
__builtin_classify_type(1.0) ; __builtin_classify_type(s) ; __builtin_classify_type(array) ; __atomic_always_lock_free(8, 0)`.split(
  / ; |\n/,
);

const unit = unitOf(PRELUDE);
const read = (text, from = unit) => from.expression(tokenize(text, '<test>'));

/** gcc says whether each has the type that we give it, and prints its bytes. */
function compareWithGcc(texts) {
  const nodes = texts.map((text) => read(text));
  const lines = texts.map((text, i) => {
    const same = `__builtin_types_compatible_p(__typeof__(${text}), ${spell(nodes[i].type)})`;
    return `{ static __typeof__(${text}) x = ${text}; printf("%d ", ${same}); dump(&x, sizeof x); }`;
  });
  const printed = gccOutput(`${PRELUDE}\n${DUMP}\nint main(void) {\n${lines.join('\n')}\n}`);
  const wrong = nodes.flatMap((node, i) => {
    const constant = evaluateStatic(node, HOST);
    const ours = constant && `1 ${hexOf(bitsOf(constant, node.type), sizeOf(node.type, HOST))}`;
    return ours === printed[i] ? [] : [`${texts[i]}: we have ${spell(node.type)} ${ours}, and gcc ${printed[i]}`];
  });
  assert.deepEqual(wrong, []);
}

test('written constants have the types and values that gcc gives them', { skip }, () => compareWithGcc(WRITTEN));

const INTEGERS = ['_Bool', 'char', 'unsigned char', 'short', 'unsigned short', 'int', 'unsigned', 'long'].concat([
  'unsigned long',
  'long long',
  'unsigned long long',
  '__int128',
  'unsigned __int128',
]);

function randomInteger(random, depth) {
  const inner = () => randomInteger(random, depth - 1);
  const operator = () => random.pick('+ - * + - * & | ^ < >= == != && ||'.split(' '));
  const real = () => randomReal(random, depth - 1);
  if (depth <= 0) {
    const [prefix, radix] = random.pick([
      ['', 10],
      ['0x', 16],
      ['0', 8],
      ['0b', 2],
    ]);
    const value = random.bits(random.pick([1, 3, 8, 16, 31, 32, 33, 63, 64]));
    return prefix + value.toString(radix) + random.pick(['', '', 'u', 'l', 'UL', 'll', 'ull']);
  }
  return random.weighted(
    [6, () => `(${inner()} ${operator()} ${inner()})`],
    [3, () => `(${inner()} ${operator()} ${inner()} ${operator()} ${inner()})`],
    [2, () => `(${inner()} ${random.pick(['/', '%'])} (${inner()} | 1))`],
    [2, () => `(${inner()} ${random.pick(['<<', '>>'])} (${inner()} & 31))`],
    [2, () => `${random.pick(['-', '+', '~', '!'])}(${inner()})`],
    [3, () => `(${random.pick(INTEGERS)})${inner()}`],
    [1, () => `(${inner()} ? ${inner()} : ${inner()})`],
    [1, () => `(${real()} ${random.pick(['<', '>=', '=='])} ${real()})`],
    [1, () => `(${random.pick(INTEGERS)})${real()}`],
  );
}

/** Their magnitudes stay far from overflow, since the sign of a NaN is not kept. */
function randomReal(random, depth) {
  const inner = () => randomReal(random, depth - 1);
  const suffix = random.pick(['', '', 'f', 'L', 'f128']);
  const digits = (radix) => (random.bits(random.between(1, 130)) + 1n).toString(radix);
  const literal = random.chance(0.7)
    ? `1.${digits(10)}e${random.between(-3, 3)}${suffix}`
    : `0x1.${digits(16)}p${random.between(-9, 9)}${suffix}`;
  if (depth <= 0) return literal;
  return random.weighted(
    [4, () => `(${inner()} ${random.pick(['+', '-', '*'])} ${inner()})`],
    [2, () => `(${inner()} / ${literal})`],
    [1, () => `(${literal} - (long)${randomInteger(random, depth - 1)} / 0x1p40f)`],
    [2, () => `(${random.pick(['float', 'double', 'long double', '_Float128'])})-(${inner()})`],
  );
}

test('random constant expressions fold as in gcc', { skip }, () => {
  const texts = Array.from({ length: 1500 }, (_, i) => {
    const random = new Random(SEED, i);
    return (i % 3 === 0 ? randomReal : randomInteger)(random, random.between(0, 3));
  });
  compareWithGcc(texts);
});

test('what is not constant has no value', () => {
  const texts = [
    '1 / 0',
    '1 % 0',
    '1 << -1',
    'f()',
    'seven',
    'array[0]',
    '(1, 2)',
    '(int)array',
    '1 && f()',
    '*(int *)8',
  ];
  for (const text of [...texts, '(void)0', 's', 'aligned = 1', '(long)array * 2', '&aligned - array']) {
    assert.equal(evaluate(read(text), HOST), undefined, text);
  }
});

test('a part that was overridden is not read', () => {
  const other = unitOf('const struct P { int x, y; } a = { 1, 2 }, b[1] = { [0].y = 5, [0] = a };');
  assert.notEqual(evaluateStatic(read('b[0].y', other), HOST)?.value, 5n);
});

test('an address has a base and an offset', () => {
  const base = unit.lookup('s');
  assert.deepEqual(evaluate(read('&s.in[1].y - 1'), HOST), { kind: 'address', base, offset: 24n });
  assert.deepEqual(evaluate(read('2 + (long)s.a'), HOST), { kind: 'address', base, offset: 6n });
  assert.deepEqual(evaluate(read('**f'), HOST), { kind: 'address', base: unit.lookup('f'), offset: 0n });
});

test('a long double that no double holds says so', () => {
  const inexact = (text) => evaluate(read(text), HOST).inexact === true;
  for (const text of ['1.18973149535723176502e+4932L', '-1e-4000L', '0.1L', '1.0L / 3']) assert.ok(inexact(text), text);
  for (const text of ['0.5L', '(double)0.1L', '0.1L - 0.1L', '(long double)0.1']) assert.ok(!inexact(text), text);
});

test('strings give their text, through casts', () => {
  const text = (source) => textOf(evaluate(read(source), HOST).literal);
  for (const prefix of ['', 'u8', 'u', 'U', 'L'])
    assert.equal(text(`(const void *)(${prefix}"\\ufeffé😀")`), '\ufeffé😀');
  for (const source of ['"\\xff"', 'u"\\xd800"', 'U"\\x110000"', 'U"\\xd83d\\xde00"'])
    assert.equal(text(source), undefined);
});

test("C23's and Microsoft's constants, and those that depend on the target", () => {
  const cases = [
    ['linux-x64', "1'000'000", 'int', 1000000n],
    ['linux-x64', "0xff'ffu", 'unsigned int', 65535n],
    ['linux-x64', "u8'a'", 'unsigned char', 97n],
    ['linux-x64', 'true + true', 'int', 2n],
    ['linux-x64', 'nullptr', 'void *', 0n],
    ['linux-x64', 'limit + 1', 'int', 4n],
    ['linux-arm64', "'\\xff'", 'int', 255n],
    ['win32-x64', '2147483648', 'long long', 2147483648n],
    ['win32-x64', '0xffffffffL', 'unsigned long', 4294967295n],
    ['win32-x64', '-1L + 0u', 'unsigned long', 4294967295n],
    ['win32-x64', '1i64 << 40', 'long long', 1n << 40n],
    ['win32-x64', '0xffui8', 'unsigned char', 255n],
    ['win32-x64', 'sizeof L"😀"', 'unsigned long long', 6n],
    ['darwin-arm64', '0.1L', 'long double', 0.1],
  ];
  for (const [name, text, type, value] of cases) {
    const target = targetNamed(name);
    const node = read(text, unitOf('constexpr int limit = 3;', { target }));
    assert.deepEqual([spell(node.type), evaluate(node, target).value], [type, value], text);
  }
});
