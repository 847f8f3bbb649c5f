import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load, registry, type } from 'ferrule';
import { refusal } from './refusal.js';

const libc = load('c');

test('prototypes are read as manual pages and other FFIs write them', () => {
  for (const [pasted, plain] of [
    ['void f(void a[restrict .n], const void b[.n * .m])', 'void f(void *a, const void *b)'],
    ['void f(char a[strlen(.a) + 1], void b[_Nullable *.n], int c[PATH_MAX])', 'void f(char *a, void *b, int *c)'],
    ['void f(int (*g)(const void [.size]), int a[.n][3])', 'void f(int (*g)(const void *), int (*a)[3])'],
    ['void f(const struct timeval a[_Nullable 2])', 'void f(const struct timeval *a)'],
    ['void f(size_t n, int m; void a[n * m], size_t n, int m)', 'void f(void *a, size_t n, int m)'],
    ['noreturn void f(_In_ int a, _Out_ int *b, _Inout_opt_ int *noreturn)', 'void f(int a, int *b, int *noreturn)'],
    ['complex float f(double complex, int complex)', 'float _Complex f(double _Complex, int complex)'],
  ]) {
    assert.equal(String(type(pasted)), String(type(plain)));
  }
  assert.equal(type('struct { double complex; }').members[0].name, 'complex');
  assert.equal(type('void (*)(struct { int a[3]; } *)').parameters[0].type.to.size, 12);
  assert.equal(load('m').func('double cabs(double complex)')({ re: 3, im: 4 }), 5);
});

test('DIR and locale_t pass from one prototype to another', () => {
  const folder = libc.func('DIR *opendir(const char *name);')('.');
  assert.throws(() => libc.func('void freelocale(locale_t)')(folder), TypeError);
  assert.equal(libc.func('int closedir(DIR *dirp);')(folder), 0);
  const locale = libc.func('locale_t newlocale(int mask, const char *locale, locale_t base);')(1, 'C', null);
  assert.equal(libc.func('int toupper_l(int c, locale_t locale);')(97, locale), 65);
  libc.func('void freelocale(locale_t)')(locale);
  assert.equal(type('socklen_t', registry('typedef long socklen_t; typedef struct dir DIR;')).size, 8);
});

test('what cannot be read gets its cure', () => {
  for (const [text, reason, message] of [
    ['int abs(count_t n)', 'UNKNOWN_TYPE', /'count_t'.* typedef in a registry/],
    ['int abs(int32 n)', 'UNKNOWN_TYPE', /In C, write 'int32_t'/],
    ['int abs(ulong n)', 'UNKNOWN_TYPE', /In C, write 'unsigned long'/],
    ['int atoi(str text)', 'UNKNOWN_TYPE', /In C, write 'const char \*'/],
    ['SQLITE_API int abs(int)', 'UNKNOWN_TYPE', /If it is a macro, leave it out/],
    ['int ZEXPORT abs(int)', 'SYNTAX', /If ZEXPORT is a macro/],
    ['int abs(int) __THROW;', 'SYNTAX', /If __THROW is a macro/],
    ['int abs(int) -> int', 'SYNTAX', /signature text cannot be mixed in/],
    ['int abs(*int)', 'SYNTAX', /signature text cannot be mixed in/],
    ['int abs(@Div)', 'SYNTAX', /a registry's name has no @/],
    ['int abs(int &n)', 'SYNTAX', /This is C\+\+/],
    ['int abs(int);\nlong labs(long);', 'SYNTAX', /2:1: .* one declaration at a time/],
    ['int abs(int a[.n)', 'SYNTAX', /Expected '\]'/],
    ['#include <stdlib.h>\nint abs(int);', 'UNSUPPORTED', /leave this line out/],
  ]) {
    refusal(() => libc.func(text), reason, message);
  }
});
