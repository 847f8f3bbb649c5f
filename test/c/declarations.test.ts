import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tokenize } from '../../src/c/lexer.js';
import { parseDeclarator } from '../../src/c/parse/index.js';
import { spell } from '../../src/c/print.js';
import { targetNamed } from '../../src/types/target.js';
import { refuses } from '../support/errors.js';
import { bothAccept, COMPILERS, needs, read } from './declarations-judge.js';

// Pointers to the types are compared, so that qualifiers and arrays count.
const MACROS = `
#define IS(x, ...) _Static_assert(_Generic((__typeof__(x) *)0, __typeof__(__VA_ARGS__) *: 1, default: 0), #x);
#define NOT(x, ...) _Static_assert(_Generic((__typeof__(x) *)0, __typeof__(__VA_ARGS__) *: 0, default: 1), #x);
#define TRUE(...) _Static_assert(__VA_ARGS__, #__VA_ARGS__);
#define A(...) __attribute__((__VA_ARGS__))
`;

const ACCEPTED = {
  'specifiers in any order': `
    long unsigned int long a; IS(a, unsigned long long) NOT(a, unsigned long)
    int const static volatile short b; IS(b, const volatile short) NOT(b, short)
    char signed c; IS(c, signed char) NOT(c, char)
    double long _Complex d; IS(d, _Complex long double) NOT(d, _Complex double)
    signed e; IS(e, int) _Complex f; IS(f, double _Complex) __int128 unsigned g; IS(g, __uint128_t)
    int typedef T; T const const h; IS(h, const int) __signed__ __const char i; IS(i, const signed char)
    NOT(_Float32, float) NOT(_Float64, _Float32x) IS(__float128, _Float128) IS(__float80, long double)
    _Complex _Float32 j; TRUE(sizeof j == 8) _Decimal64 k; TRUE(sizeof k == 8)`,
  declarators: `
    typedef int Row[3]; typedef int F(void); typedef F *P; typedef void Handler(int);
    int *a[2], (*b)[3], (*c[2])(void), ((d)), (*(*e)(void))[3];
    IS(a[0], int *) IS(b, Row *) IS(c, P[2]) IS(d, int) IS(*e(), Row) NOT(c, P[3])
    void (*signal(int, void (*)(int)))(int); IS(signal, Handler *(int, Handler))
    int *const *volatile *restrict f; IS(**f, int *const) IS(*f, int *const *volatile)
    const Row g; IS(g[0], const int) F h; IS(h, int (void)) const int i(void); IS(i, F)
    IS(int ([3]), Row) IS(int (*)(void), P) IS(int ((*))[3], Row *) TRUE(sizeof(int *[2][3]) == 48)`,
  parameters: `
    typedef int T;
    void a(int x[3], int y(void), const int z); IS(a, void (int *, int (*)(void), int))
    void b(int (T)); IS(b, void (int (*)(int))) void c(int (x)); IS(c, void (int))
    void d(unsigned T); IS(d, void (unsigned)) void e(int ()); IS(e, void (int (*)()))
    void f(int n, int v[static const n], int m[*][*], register int r, int [restrict], int w[__restrict 2]);
    void g(int v[const 3]) { IS(v, int *const) } void h(int n, char (*v)[n], char w[sizeof n]) { (void)sizeof *v; }
    typedef void V; int i(V); IS(i, int (void)) NOT(int (int, ...), int (int))
    int j(int, char *) { return 0; } void k(A(unused) int x, int y A(unused)); void l(A(unused));
    int (*m(int own))(int other) { IS(own, int) return 0; } int n(enum { ONE = 1 } x) { return ONE; }`,
  'typedef names and scopes': `
    typedef int T; typedef int T; typedef T T;
    void a(void) { T T; IS(T, int) { typedef char T; IS(T, char) } T = 1; }
    void b(void) { const T; unsigned T; IS(T, unsigned) } void c(T T) { T++; } T after;
    struct s { T T; unsigned U : 2; const T : 3; T other; };
    void d(void) { enum { T = sizeof(T) }; TRUE(T == 4) } void e(void) { T: goto T; }
    void f(void) { for (long T = 0; T;) ; T x; T (y); T *z; }
    struct t { int a; }; void g(void) { struct t; struct t *p; struct t { char b; }; TRUE(sizeof *p == 1) }
    void h(void) { struct t v; TRUE(sizeof v == 4) } struct outer { struct inner { int a; } b; }; struct inner visible;`,
  'old-style functions and implicit int': `
    int a(x, y, z) char *y; register double z; { IS(x, int) IS(y, char *) return x; }
    b() { return a(1); } static c; IS(c, int) *d; IS(d, int *) const e = 1; f(names, only);
    int g(int); int g(x) char x; { IS(x, char) return x; } int h(char); int h(x) char x; { return x; }
    int i(x) float x; { return 0; } int i(double); void j(v, n) int n; int v[n]; { }`,
  redeclarations: `
    extern int a[]; int a[3]; extern int a[]; TRUE(sizeof a == 12) int b; int b; int b = 1; int b;
    int c(); int c(int); int c(); NOT(c, int (long)) static int d; extern int d;
    static int e(void); int e(void) { return 0; } extern int e(void);
    void f(int (*)[], int (*)[2]); void f(int (*)[1], int (*)[]); NOT(f, void (int (*)[2], int (*)[2]))
    struct late g; struct late { int x; }; int h[]; extern void i; extern struct never j;
    int k[] = { 1, 2 }; TRUE(sizeof k == 8) extern int l[4]; int l[] = { 1 }; TRUE(sizeof l == 16)
    void m(void) { int b; { extern int b; extern int n; int o(int); } } int n;
    enum E { X }; unsigned p; enum E p; extern _Thread_local int q; __thread int q = 1;
    void r(void) { s(); } void s(void) {}`,
  enums: `
    enum A { A0, A1, A2 = 10, A3, }; TRUE(A3 == 11) IS(enum A, unsigned) IS(A0, int)
    enum B { B0 = -1 }; IS(enum B, int) NOT(enum A, enum B)
    enum C { C0 = 0x80000000, C1, C2 = 1 }; IS(C1, unsigned) IS(C2, int)
    enum D { D0 = 1L << 40, D1 = sizeof D0 }; IS(enum D, unsigned long) TRUE(D1 == 8)
    enum F { F0 = -1, F1 = 0xffffffff }; IS(enum F, long) IS(F1, long)
    enum A(packed) G { G0 A(deprecated) = 200 }; IS(enum G, unsigned char) enum later *p; enum later { L };
    struct s { enum A : 2; enum A x : 4; };`,
  'typeof and deduced types': `
    const int a; int b[3]; IS(typeof(a), const int) IS(typeof(b), int[3]) IS(typeof(a + 1), int)
    typeof(int *) c, d; IS(d, int *) typeof(typeof(char)[2]) e; TRUE(sizeof e == 2)
    void f(int n) { __auto_type x = b; IS(x, int *) const __auto_type y = 1.0f; IS(y, const float)
      __auto_type z = a; IS(z, int) typedef int V[n]; V v; static int (*p)[n]; auto int w; }
    _Atomic(int) g; IS(g, _Atomic int) NOT(g, int) int *_Atomic h; IS(h, _Atomic(int *))`,
  'attributes and extensions': `
    A(unused) static A(used) int A() A(,) *A(unused) const a A(section("x")), A(unused) b;
    void (A(noreturn) *c)(void); A(noreturn) void A(cold) d(void) A(nothrow, leaf); int e(void) A(const);
    void *A(malloc) f(int) A(alloc_size(1), unknown(word, (1), "text"));
    typedef int A(mode(DI)) L; IS(L, long) typedef unsigned A(mode(QI)) Q; IS(Q, unsigned char)
    typedef int V A(vector_size(16)); int *g A(vector_size(16)); IS(g, V *)
    int A(ms_abi) h(int); NOT(h, int (int)) int (A(ms_abi) *i)(int); IS(i, typeof(&h)) IS(int A(sysv_abi) (int), int (int))
    void *A(ms_abi) j(void); NOT(j, void *(void))
    typedef union { int *a; long *b; } U A(transparent_union); void k(U); void k(int *);
    __extension__ typedef long long LL; struct s { __extension__ union { int a; }; _Static_assert(1, ""); int last };
    ;; __asm__("nop"); int l __asm__("" "m"); register long sp asm("rsp"); _Static_assert(1);
    [[deprecated("x"), maybe_unused]] int n; int o [[gnu::unused]], *[[vendor::thing(1)]] p; [[]];
    void q([[maybe_unused]] int x) [[gnu::nonnull]] { [[maybe_unused]] int y; A(unused) int z; __extension__ int w;
      switch (x) { case 0: A(fallthrough); case 1: [[fallthrough]]; default: ; } }
    extern inline A(gnu_inline) int r(void) { return 1; } int r(void) { return 2; }
    extern inline A(gnu_inline) int t(void) { return 1; } static int t(void) { return 2; }`,
  "C23's keywords as names": `
    typedef enum { false, true } bool; bool a = true; TRUE(sizeof(bool) == 4)
    int nullptr, constexpr, thread_local = 1, alignas, alignof; void static_assert(int);
    void f(void) { static_assert(constexpr + alignof); nullptr = alignas; }
    typedef long long __int64; __int64 b;`,
};

for (const [name, text] of Object.entries(ACCEPTED)) {
  test(`gcc agrees on ${name}`, needs(), () => void bothAccept(MACROS + text));
}

test('the assertions in those programs can fail', () => {
  refuses(() => read(`${MACROS} const int a; IS(a, int)`), 'FerruleError', 'SYNTAX', /static assertion failed: "a"/);
});

for (const target of Object.keys(COMPILERS)) {
  test(`gcc reads back what is spelt for ${target}`, needs(target), () => {
    const text = `typedef const int C; typedef int Row[2]; struct s; enum e { E };
      volatile C a; const Row b; int (*const c[2])(void *data, ...); void (*(*d)(int (*)[3]))(struct s *);
      char *restrict *e; _Complex float f; _Atomic(enum e) *g; int (*h)(); __builtin_va_list i; unsigned __int128 j;`;
    const variables = read(text, target).declared.filter(({ kind }) => kind === 'variable');
    assert.equal(variables.length, 10);
    bothAccept(text + variables.map(({ name, type }) => `extern ${spell(type, name.text)};`).join(''), target);
  });
}

const spelt = (unit, name) => spell(unit.lookup(name).type);

test('C23 declarations, which gcc 12 lacks', () => {
  const unit = read(`
    bool a = true; static_assert(alignof(long) == 8); alignas(16) thread_local int b;
    constexpr int N = 3; int c[N]; const int d; typeof_unqual(d) e; auto f = 1.5; static auto g = &d;
    enum small : unsigned char; enum small : unsigned char { S = 255 }; static_assert(sizeof S == 1);
    enum : long { L } h; static_assert(sizeof h == 8); int i(...);`);
  const types = [...'acefgi'].map((name) => spelt(unit, name));
  assert.deepEqual(types, ['bool', 'int[3]', 'int', 'double', 'const int *', 'int (...)']);
  assert.deepEqual([unit.lookup('b').align, unit.lookup('b').storage], [16, 'thread']);
  refuses(() => read('enum e : char { A = 127, B };'), 'FerruleError', 'INVALID_TYPE', /128, which does not fit/);
});

test("Microsoft's and Apple's extensions", () => {
  const unit = read(
    `#undef __declspec
    __declspec(dllimport noreturn) void __stdcall a(unsigned __int64, __int8, __unaligned short *__ptr64);
    typedef int (__cdecl *B)(void); static __forceinline int c(void) { return 0; } int __vectorcall d(int);
    __declspec(align(32)) struct e { int x; }; _Static_assert(_Alignof(struct e) == 32, "");
    typedef struct { int y; } F; struct g { F; struct e; }; _Static_assert(__builtin_offsetof(struct g, x) == 32, "");`,
    'win32-x64',
  );
  assert.equal(spelt(unit, 'a'), 'void (unsigned long long, char, short *)');
  assert.deepEqual([unit.lookup('a').noreturn, unit.lookup('c').inline], [true, true]);
  assert.equal(unit.lookup('d').type.convention, 'vectorcall');
  const apple = read('int *_Nullable f(char *_Nonnull s, int v[_Nullable], void (^_Nonnull b)(int));', 'darwin-arm64');
  assert.equal(spelt(apple, 'f'), 'int *(char *s, int v[], void (*b)(int))');
});

test('an entity gathers what all its declarations say', () => {
  const unit = read(`
    int a(int, char *second); __attribute__((deprecated("use b"))) int a(int first, char *other) __asm__("a" "64");
    #pragma redefine_extname b b64
    _Noreturn void b(void); extern int c; static int d; int e[];
    int snprintf(char *, unsigned long, const char *, ...); int vsscanf(const char *, const char *, __builtin_va_list);
    void log(int, const char *, ...) __attribute__((__format__(__gnu_printf__, 2, 3))); int printf(int);`);
  const [a, b, c, d, e, ...formats] = unit.declared;
  assert.deepEqual(
    [spell(a.type), a.label, a.deprecated, a.starts.length],
    ['int (int first, char *second)', 'a64', 'use b', 2],
  );
  assert.deepEqual([b.label, b.noreturn, c.defined, d.defined, d.linkage], ['b64', true, false, true, 'internal']);
  assert.equal(spell(e.type), 'int[1]');
  assert.deepEqual(
    formats.map(({ format }) => format),
    [
      { style: 'printf', parameter: 2, checksTail: true },
      { style: 'scanf', parameter: 1, checksTail: false },
      { style: 'printf', parameter: 1, checksTail: true },
      undefined,
    ],
  );
});

test('what gcc only warns of is a warning', () => {
  const { warnings } = read('static a;\nvoid f(struct s *);\n#pragma pack(pop)\nint;');
  const messages = warnings.map(({ message }) => message).join('\n');
  for (const part of [/'int' is assumed/, /not visible outside/, /nothing has been pushed/, /declares nothing/]) {
    assert.match(messages, part);
  }
});

test('further tokens are read in a scope of their own, and an error leaves the unit usable', () => {
  const unit = read('typedef int T; struct s;');
  const typeName = (text) => spell(unit.typeName(tokenize(text, 'more')));
  assert.equal(typeName('struct s { T a; } *'), 'struct s *');
  for (let i = 0; i < 300; i++) assert.throws(() => typeName('struct s { void (*a)(int T, '), /Expected a type/);
  assert.throws(() => typeName('T T'), /Expected nothing more/);
  assert.equal(typeName('T (*)[2]'), 'T (*)[2]');
  assert.equal(unit.lookupTag('s').body, undefined);
});

test('a lone declaration needs no name, and may use names from outside', () => {
  const known = read('typedef long Id; struct point { int x; } p;');
  const lookup = (name, keyword) => known.lookup(keyword ? { point: 'p' }[name] : name)?.type;
  const lone = (text) => parseDeclarator(tokenize(text, 'text'), { target: targetNamed('linux-x64'), lookup });
  for (const text of ['int (*)(int)', 'const char *', 'double (double x)']) {
    assert.deepEqual([spell(lone(text).type), lone(text).entity], [text, undefined]);
  }
  const { entity, type, tags } = lone('Id find(struct point at, struct other *) asm("find2");');
  assert.deepEqual([entity.name.text, entity.label, type.result.name], ['find', 'find2', 'long']);
  assert.equal(type.parameters[0].type.tag, known.lookupTag('point'));
  assert.deepEqual(
    tags.map(({ name }) => name),
    ['other'],
  );
  refuses(() => lone('double cos(doubel)'), 'FerruleError', 'UNKNOWN_TYPE', /Did you mean 'double'/);
  refuses(() => lone('cos(double)'), 'FerruleError', 'UNKNOWN_TYPE', /'cos'/);
  refuses(() => lone('int a, b'), 'FerruleError', 'SYNTAX', /nothing more/);
});
