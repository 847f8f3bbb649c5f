// Macros and conditions, with gcc as the judge.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { SEED, skipWithoutTool } from '../support/native.js';
import { compareWithGcc, gccOutput, ourOutput, spellings } from '../support/preprocessors.js';

const skip = skipWithoutTool('gcc');
const STRING = '#define S_(...) #__VA_ARGS__\n#define S(...) S_(__VA_ARGS__)\n';

const CASES = {
  'rescanning, as in C11 6.10.3.5': `#define x 3
#define f(a) f(x * (a))
#undef x
#define x 2
#define g f
#define z z[0]
#define h g(~
#define m(a) a(w)
#define w 0,1
#define t(a) a
#define p() int
#define q(x) x
#define r(x,y) x ## y
#define str(x) # x
f(y+1) + f(f(z)) % t(t(g)(0) + t)(1);
g(x+(3,4)-w) | h 5) & m
(f)^m(m);
p() i[q()] = { q(1), r(2,3), r(4,), r(,5), r(,) };
char c[2][6] = { str(hello), str() };`,
  'strings and pasting, as in C11 6.10.3.5': String.raw`${STRING}#define glue(a, b) a ## b
#define xglue(a, b) glue(a, b)
#define HIGHLOW "hello"
#define LOW LOW ", world"
#define t(x,y,z) x ## y ## z
#define hash_hash # ## #
S_(strncmp("abc\0d", "abc", '\4') // this goes away
 == 0) S_(: @\n) glue(HIGH, LOW); xglue(HIGH, LOW) S(x hash_hash y)
t(1,2,3), t(,4,5), t(6,,7), t(8,9,), t(10,,), t(,11,), t(,,12), t(,,)`,
  '__VA_OPT__, as in C23 6.10.5.1': `${STRING}#define F(...) f(0 __VA_OPT__(,) __VA_ARGS__)
#define G(X, ...) f(0, X __VA_OPT__(,) __VA_ARGS__)
#define EMP
#define H2(X, Y, ...) __VA_OPT__(X ## Y,) __VA_ARGS__
#define H3(X, ...) #__VA_OPT__(X##X X##X)
#define H4(X, ...) __VA_OPT__(a X ## X) ## b
#define H5A(...) __VA_OPT__()/**/__VA_OPT__()
#define H5B(X) a ## X ## b
#define H5C(X) H5B(X)
#define H6(X, ...) X ## __VA_OPT__(X (X)) #__VA_OPT__(a  X)
F(a,b,c) F() F(EMP) G(a,b,c) G(a,) G(a) H2(a,b,c,d) H3(, 0) H4(, 1) H4(c) H5C(H5A()) H6(p,1) H6(p) S(F(1) G(a))`,
  "GNU's variadic forms": `${STRING}#define A(f, ...) p(f, ##__VA_ARGS__)
#define B(rest...) p(0 , ## rest)
#define C(a, rest...) a rest #rest
#define E
A(1) A(1,) A(1,2,3) A(1,E) B() B(1) B(B(2)) C(1) C(1, 2 ,3) S(A(1,2) A(1, 2) B() B(1))`,
  'painted names': `#define a a b
#define b b a
#define id(x) x
#define f(a) a*g
#define g(a) f(a)
#define open id(open
#define cat(x, y) x ## y
#define EMPTY
#define defer(m) m EMPTY
#define again() r
#define r(x) x defer(again)()(x)
a b id(id(a)) id(id)(1) f(2)(9) open) cat(c, at)(1, 2) cat(a,) id(id(r(1)))`,
  'spacing in strings': `${STRING}#define E
#define id(x) x
#define two(a, b) [a b]
#define tight(a, b) [a##b a## b]
#define fn() 1
S(a E+b) S(a+E b) S(+id( a )+) S(+ id(a) +) S(two(,)) S(two(1,)) S(two(,2)) S(tight(,1)) S(tight( 1 , ))
S(a
b) S(a/**/b) S(fn +fn()) S(E a E) S(<: %:%: %>) S(id(id) (1)) S(L'\\\\' u8"\\"")`,
  'pasted literals and operators': `#define c(a, b) a ## b
c(L, "x") c(u8, "x") c(L, 'x') c(1, e) c(1e, +) c(., 5) c(<, <=) c(-, >) c(%:, %:) c(x, 1) c(0, x1p) c(é, t)
#define neg -
-neg neg- c(+,)+ c(.,).c(.,)`,
  'directives among arguments': `#define f(a, b) [a b]
f(1,
#ifdef f
#define N 2
N
#else
3
#endif
) f
#define M
(1, 2) f(
#pragma among
1,
#undef f
2) f(1, 2)`,
  splices:
    '#def\\\nine lo\\\nng(a, \\ \t\n b) a +\\\n+ b\nlong(1\\\n2, "a\\\nb") /\\\n* c *\\\n/ x // y \\\nz\n__LINE__',
  'digraphs and odd identifiers':
    '%:define j(a, b) a %:%: b %:a\nj(x, y) <: :> <% %> a$b \\u00e9t\\U000000e9 ??= \f\v1..e+x',
  'skipped groups': `#if 0
don't "stop /* here
#if garbage (
#else
#error it's skipped
#endif
"/*" '"' // /*
/*
#endif */ #bogus
x /*
*/ #endif
/* */ # /* */ elif 1
yes
 %: elif 1 / 0
#else
#endif
#
#ifdef no
#elifndef no
one
#elifdef __STDC__
two
#endif`,
  'lines and files': `__LINE__ __FILE__ __INCLUDE_LEVEL__ __COUNTER__ __COUNTER__
#define here(x) __LINE__ x x
here(
__LINE__ __COUNTER__
)
#define N 100
#line N "dir/a \\\\ b.c"
__LINE__ __FILE__ __FILE_NAME__
#line 7

__LINE__ __FILE__
# 33 "marker.h"
__LINE__ __FILE__`,
  pragmas: `#define X 1
#pragma push_macro("X")
#pragma push_macro("Y")
#undef X
#define X 2
#define Y 3
X Y _Pragma("pop_macro(\\"X\\")") X
#pragma pop_macro("Y")
#pragma pop_macro("X")
X Y
#pragma pack(push, X)
#pragma redefine_extname a X
#define P(x) _Pragma(#x)
#define twice(x) x x
#define drop(x)
a P(pack(2)) b twice(P(weak w)) drop(P(GCC error "no"))`,
  '__has_ operators': `#define H <stddef.h>
#define Q "none.h"
#define HAS(x) __has_include(x)
#if __has_include(<stddef.h>) && __has_include(H) && !__has_include(Q) && HAS(<float.h>) && !__has_include(<a//b.h>)
found
#endif
#if defined __has_include && defined(__has_attribute) && !defined __has_feature
defined
#endif
#include H
__has_attribute(packed) __has_attribute(__noreturn__) __has_attribute(none) __has_attribute(deprecated)
__has_c_attribute(nodiscard) __has_c_attribute(packed) __has_c_attribute(gnu::packed) __has_cpp_attribute(packed)
__has_c_attribute(fallthrough) __has_c_attribute(maybe_unused) __has_attribute(availability)
__has_builtin(__builtin_expect) __has_builtin(__builtin_offsetof) __has_builtin(__builtin_none)
__has_builtin(__builtin_assume) __has_builtin(__builtin_bswap32) __has_builtin(__builtin_types_compatible_p)`,
};

for (const [name, text] of Object.entries(CASES)) {
  test(name, { skip }, () => {
    const { refused, difference } = compareWithGcc(text);
    assert.deepEqual({ refused, difference }, { refused: false, difference: undefined });
  });
}

test('__DATE__ and __TIME__ follow SOURCE_DATE_EPOCH', { skip }, (context) => {
  process.env.SOURCE_DATE_EPOCH = '1709600645';
  context.after(() => delete process.env.SOURCE_DATE_EPOCH);
  assert.equal(ourOutput('__DATE__ __TIME__'), gccOutput('__DATE__ __TIME__'));
});

/** For each condition: whether it holds, whether it is signed, and some of its bits. */
function probes(conditions) {
  const tests = conditions.flatMap((text) => [text, `(${text}) * 0 - 1 < 0`, `(${text}) % 7 > 2`, `(${text}) >> 40`]);
  return tests.map((text, index) => `#if ${text}\nyes${index}\n#endif\n`).join('');
}

test('conditions at the edges', { skip }, () => {
  const conditions = String.raw`-1 < 0u;0x8000000000000000;9223372036854775807 + 1;1 ? -1 : 0u;0 && 1 / 0;1 || 1 % 0
0 ? 1 / 0 : 2;(1, 0);-7 / 2;-7 % 2;1 << 64;-1 >> 64;4 << -1;1 << 63;0b101;017;1uLL;'a';'\377';'\n';'\x41';'ab';'é'
L'\xffffffff';u'é';U'😀';'\'';'\0';'\e';unknown;true;D;defined D + defined(none);!!3;~0u;(-9223372036854775807 - 1) / -1`;
  const { refused, difference } = compareWithGcc(`#define D defined(D)\n${probes(conditions.split(/[;\n]/))}`);
  assert.deepEqual({ refused, difference }, { refused: false, difference: undefined });
});

test('random conditions', { skip }, () => {
  const operator = fc.constantFrom(...'+ - * & | ^ < > <= >= == != && || << >>'.split(' '));
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('0', '1', '3', '2u', '63', '0xffffffff', '0xffffffffffffffff', '9223372036854775807'),
      fc.tuple(tie('expression'), operator, tie('expression')).map((parts) => parts.join(' ')),
      fc.tuple(fc.constantFrom('-', '~', '!', ''), tie('expression')).map(([sign, inner]) => `${sign}(${inner})`),
      fc.tuple(tie('expression'), tie('expression'), tie('expression')).map(([a, b, c]) => `${a} ? ${b} : ${c}`),
    ),
  }));
  const { refused, difference } = compareWithGcc(probes(fc.sample(expression, { seed: SEED, numRuns: 500 })));
  assert.deepEqual({ refused, difference }, { refused: false, difference: undefined });
});

test('random macros that use one another', { skip }, () => {
  const text = (words) =>
    fc.letrec((tie) => ({
      item: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(...words),
        fc.tuple(fc.constantFrom('F', 'G', 'A', ''), tie('list')).map(([name, list]) => `${name}(${list})`),
      ),
      list: fc.array(tie('item'), { maxLength: 3 }).map((items) => items.join(' ')),
    })).list;
  const plain = ['A', 'B', 'F', 'G', '1', ',', 'C(A,)', 'C(,F)'];
  const body = text([...plain, 'x', 'x', '__VA_ARGS__', '__VA_OPT__(x G)']);
  const programs = fc.sample(fc.tuple(text(plain), text(plain), body, body, text(plain)), {
    seed: SEED,
    numRuns: 1500,
  });
  const texts = programs.map(
    ([a, b, f, g, use]) =>
      `#define A ${a}\n#define B ${b}\n#define F(x, ...) ${f}\n#define G(x, ...) ${g}\n${use} ; A ; F(G, B)(F) ;\n`,
  );
  const { refused, difference } = compareWithGcc(`#define C(a, b) a ## b\n${texts.join('')}`);
  assert.deepEqual({ refused, difference }, { refused: false, difference: undefined });
});

test("C23's and Microsoft's forms, which gcc 12 lacks in gnu17", () => {
  const text = `#if 1'000 == 1000 && u8'a' == 97 && 1i64 && !__has_feature(modules) && __has_extension(c_alignas)
0x1'f u8'x'
#else
1'0 /*
#endif */
#endif
__pragma(pack(push, 1))`;
  assert.deepEqual(spellings(ourOutput(text)), ["0x1'f", "u8'x'", '#', 'pragma', 'pack', '(', 'push', ',', '1', ')']);
});
