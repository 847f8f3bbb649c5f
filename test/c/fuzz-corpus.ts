// What the fuzzer mutates: small programs that between them use most of the language.
import { FAULTY, PRELUDE, VALID, WARNED } from './bodies-cases.js';

/** All that `#include` can find, besides the headers that we provide. */
export const FILES = new Map([
  ['guarded.h', '#ifndef GUARDED\n#define GUARDED 1\ntypedef struct node { struct node *next; } node;\n#endif\n'],
  ['once.h', '#pragma once\n#include "guarded.h"\nextern node *head; /** Café. */ int count(void);\n'],
  ['self.h', '#if __INCLUDE_LEVEL__ < 3\n#include "self.h"\n#endif\n'],
]);

export const PROGRAMS = String.raw`#include "once.h"
#include "self.h"
#include <stddef.h>
#define NAME(x) <x.h>
#include NAME(stdarg)
#if defined(GUARDED) && __has_include("once.h") && (1 ? 2u : -1) << 3 > 'a' / 7 || __has_attribute(packed)
size_t at = offsetof(node, next);
#elifdef OTHER
#error no
#else
#warning "else"
#endif
#line 40 "other.c"
const char *where = __FILE__; int line = __LINE__ + __COUNTER__;
====
#define STR(x) #x
#define CAT(a, b) a ## b
#define CALL(f, ...) f(0 __VA_OPT__(,) __VA_ARGS__)
#define OLD(f, rest...) f(1, ## rest)
#define SELF SELF + \
  1 // comment
#pragma push_macro("CAT")
#undef CAT
#pragma pop_macro("CAT")
int g(), SELF_; _Pragma("pack(push, 2)") struct P { char c; long l; }; _Pragma("pack(pop)")
int CAT(f, 1)(void) <% return CALL(g) + CALL(g, 1, (2, 3)) + OLD(g) + sizeof STR("a\n" 'b'); %>
const unsigned char bytes<::> = {
#embed "self.h" limit(4) prefix(1,)
};
====
typedef unsigned long long u64; typedef int (*compare)(const void *restrict, const void *), row[4];
struct __attribute__((packed, aligned(4))) A { char c; u64 wide : 40, : 0; union { int i; float f; }; row r[2]; char tail[]; };
enum colour { RED = -1, GREEN, BLUE = 1 << 20 } paint; enum small : unsigned char { TINY = 255 };
extern void (*signal(int, void (*)(int)))(int) __asm__("other") __attribute__((nonnull(2), deprecated("no")));
int print(const char *, ...) __attribute__((format(printf, 1, 2))); typedef int word __attribute__((mode(DI)));
_Static_assert(sizeof(struct A) % _Alignof(struct A) == 0, "size"); _Alignas(16) static _Thread_local _Atomic(long) n;
typeof(paint) again; [[nodiscard]] static inline _Noreturn void stop(int n, int m[static n][*]);
int old(a, b) char a; double *b; { __auto_type c = a + *b; constexpr int k = 2; int v[k]; return c; }
====
__declspec(dllimport) unsigned __int64 __stdcall Get(__int32 a, wchar *__ptr64 b);
====
#pragma pack(push, 1)
struct __declspec(align(8)) W { unsigned a : 1; char b : 2; struct { int x; }; }; long long big = 1i64 << 40;
#pragma pack(pop)
typedef float v8 __attribute__((vector_size(32))); v8 ones = { 1, 2 }; struct W ws[2] = { [1].x = 1 };
====
struct P { short x, y; }; union U { char c[3]; int i; struct P p; };
struct N { char tag; struct { int a : 3; union U u; }; struct P ps[2]; char s[4]; int tail[]; };
struct N n = { 1, { 2, { .p.y = 3 } }, .ps[0 ... 1] = { 4 }, "ab", { 5, 6 } }, *pn = &n;
char grid[][3] = { [1 ... 2][1] = 'a', "bc", { 0 } }; int wide[] = L"é\x20ac" "\U0001F600"; short *py = &n.ps[1].y + 1;
long double reals[] = { 0x1.8p-3L, 1e4000L / 3, (float)0.1, 1'000.5f, __builtin_inf(), __real__ (1 + 2.0i) * 017 };
const int k = 'ab' % 7 ? 0b11u << 2 : ~0ULL; int sized[sizeof(struct N) + __builtin_clz(8)], copy = k + "abc"[1];
_Complex double z = (1 + 2.0i) / (3 - 4i); void *null = nullptr; union U cast = (union U)1; long gap = &grid[2] - grid;`.split(
  '\n====\n',
);

export const BODIES = [...VALID, ...VALID, ...WARNED, ...FAULTY.map(([body]) => body.replaceAll('⏎', '\n'))];

export { PRELUDE };
