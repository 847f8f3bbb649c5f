import { type Degraded, type Integer, plain, same, typeOf } from './assert.js';
import {
  alloc,
  type BoundFunction,
  callback,
  func,
  type InValue,
  load,
  type Opaque,
  type OutValue,
  type Pointer,
  type PointerOf,
  t,
  type,
  typed,
} from './ferrule.js';

const lib = load('c');

/** The C text, or each of several, means exactly what the signature text does. */
type Means<C extends string, Signature extends string> = [PointerOf<C>, PointerOf<Signature>];
declare function equal<Pair extends [unknown, unknown]>(...proof: Parameters<typeof same<Pair[0], Pair[1]>>): void;
// @ts-expect-error the assertion can fail
equal<Means<'unsigned int', 'int'>>();

// Specifiers, in any order.
equal<Means<'signed' | 'signed int' | 'const int' | 'int volatile const' | 'int32_t' | 'pid_t', 'int'>>();
equal<Means<'unsigned' | 'int unsigned' | 'uint32_t' | 'mode_t' | 'uid_t' | 'gid_t', 'uint'>>();
equal<Means<'signed char' | 'char __signed__' | 'int8_t', 'sint8'>>();
equal<Means<'unsigned char' | 'uint8_t', 'uint8'>>();
equal<Means<'short int' | 'int16_t', 'short'>>();
equal<Means<'short unsigned int', 'ushort'>>();
equal<Means<'long int' | 'signed long' | 'off_t' | 'time_t', 'long'>>();
equal<Means<'unsigned long' | 'long\tunsigned\r\nint', 'ulong'>>();
equal<Means<'long long' | 'long int long', 'longlong'>>();
equal<Means<'long unsigned int long', 'ulonglong'>>();
equal<Means<'int64_t' | 'intptr_t' | 'intmax_t', 'int64'>>();
equal<Means<'uint64_t' | 'uintptr_t' | 'uintmax_t', 'uint64'>>();
equal<Means<'__int128', 'int128'>>();
equal<Means<'unsigned __int128', 'uint128'>>();
equal<Means<'long double' | 'double long', 'longdouble'>>();
equal<Means<'_Bool' | 'const bool', 'bool'>>();
equal<Means<'const size_t', 'size_t'>>();
equal<Means<'float _Complex', 'c[float]'>>();
equal<Means<'_Complex long double', 'c[longdouble]'>>();

// Pointers and arrays.
same<OutValue<'const char *' | 'char const*' | 'const char *const' | '__const char *__restrict'>, string | null>();
same<OutValue<'char *' | 'char *const'>, Pointer<number, '@char'> | null>();
equal<Means<'const wchar_t *', 'wstring'>>();
equal<Means<'const char16_t *', 'utf16'>>();
same<OutValue<'wchar_t *'>, OutValue<'*wchar_t'>>();
same<OutValue<'const unsigned char *'>, OutValue<'*uint8'>>();
same<OutValue<'const void *'>, Pointer<void> | null>();
typeOf(alloc('const char **').value?.value).is<string | null | undefined>();
typeOf(alloc('char *const *').value?.value?.value).is<number | undefined>();
same<OutValue<'long[2][N + 1]'>, bigint[][]>();
same<OutValue<'const char *[4]'>, (string | null)[]>();
typeOf(alloc('long (*)[4]').value?.read()).is<bigint[] | undefined>();
same<OutValue<'FILE *'>, Pointer<Opaque<'FILE'>> | null>();
same<OutValue<'const struct db *'>, Pointer<Opaque<'db'>> | null>();

// The ways to bind.
const hypot = lib.func('double hypot(double x, double y)');
typeOf(hypot).is<BoundFunction<(x: number, y: number) => number>>();
typeOf(plain(lib.func('labs', 'long (long)'))).is<(n: Integer) => bigint>();
typeOf(plain(lib.func('f', 'int (size_t)'))).is<(n: Integer) => number>();
typeOf(plain(func(1n, 'long (*)(double)'))).is<(n: number) => bigint>();
typeOf(lib.func('int close(int);', { errno: true })(1)).is<{ value: number; errno: number }>();
typeOf(lib.func('int f(void)', { optional: true })).is<BoundFunction<() => number> | undefined>();
const bound = lib.bind({ getenv: 'const char *getenv(const char *)', abs: 'int (int)', labs: '(long) -> long' });
typeOf([bound.getenv('A'), bound.abs(1), bound.labs(1)] as const).is<readonly [string | null, number, bigint]>();
typeOf(lib.variable('extern int optind').value).is<number>();
typeOf(lib.variable('extern const char *const names[];').value[0]).is<string | null>();
typeOf(lib.variable('timezone', 'long int').value).is<bigint>();
typeOf(type('unsigned long').kind).is<'integer'>();
typeOf(type('int (*)(int)').kind).is<'function'>();
typeOf(alloc(t.struct({ n: 'unsigned long' })).value.n).is<bigint>();
typeOf(alloc('int').cast('unsigned char[4]').view()).is<Uint8Array>();
// @ts-expect-error
hypot(1);
// @ts-expect-error
hypot(1, '2');
// @ts-expect-error
lib.func('abs');
// @ts-expect-error
lib.func('(int) -> int');
// @ts-expect-error
lib.func('abs', { errno: true });
// @ts-expect-error
lib.func('int abs(int)', { erno: true });
// @ts-expect-error
lib.variable('optind');
// @ts-expect-error
typed('unsigned long', '1');

// Parameters.
typeOf(plain(lib.func('int f()'))).is<() => number>();
typeOf(plain(lib.func('extern void f( void ) ;'))).is<() => void>();
typeOf(plain(lib.func('long (f)(unsigned, unsigned n, float)'))).is<(a: Integer, n: Integer, c: number) => bigint>();
const snprintf = lib.func('int snprintf(char *restrict s, size_t n, const char *restrict format, ...)');
snprintf(new Uint8Array(8), 8, '%d %s', 1, 'a');
// @ts-expect-error
snprintf(new Float64Array(1), 8, '');
// @ts-expect-error
snprintf(null, 0, '%d', true);
lib.func('int vprintf(const char *, va_list)')('%d', [1]);
const sum = lib.func('double sum(size_t n, const double values[static n])');
sum(1, Float64Array.of(1));
// @ts-expect-error
sum(1, Float32Array.of(1));
// @ts-expect-error
lib.func('int fclose(FILE *)')(lib.func('struct dir *opendir(const char *)')('.'));

// Function pointers.
lib.func('void qsort(void *, size_t, size_t, int (*compare)(const int *, const int *))')(null, 0, 4, (a, b) => {
  typeOf(a.value).is<number>();
  return a.value - b.value;
});
const signal = lib.func('void (*signal(int number, void (*handler)(int)))(int)');
typeOf(signal(2, (n) => typeOf(n).is<number>())).is<BoundFunction<(n: Integer) => void> | null>();
// @ts-expect-error
signal(2, (text: string) => text);
callback('void (*)(const char a[], char b[], long next(void), long (*(*)(int))(void))', (a, b, next, make) => {
  typeOf(a).is<string | null>();
  typeOf(b).is<Pointer<number, '@char'>>();
  typeOf([next(), make(1)?.()] as const).is<readonly [bigint, bigint | undefined]>();
});
// @ts-expect-error
callback('int (*)(int)', () => 'one');
typeOf(alloc('long (**)(void)').value?.value?.()).is<bigint | undefined>();
same<OutValue<'long (*[2])(void)'>, (BoundFunction<() => bigint> | null)[]>();
lib.func('f', 'void (size_t (*)(long))')((n) => n + 1n);

// What is skipped.
const annotated = lib.func(`
  #include <stddef.h>
  /* It's a comment; with ( and # */ __extension__ extern __attribute__((visibility("default"))) long
  plasm(const double __x, // the first, "really
        float __attribute__ ((unused)) asm_y /** ) */)
    __asm__ ("" "other") __attribute__((__nothrow__, deprecated("mode \\" ) // ;"))) [[gnu::cold]];`);
typeOf(plain(annotated)).is<(x: number, y: number) => bigint>();

// Bodies.
same<OutValue<'struct { int a, b[2]; const char *c, d; }'>, { a: number; b: number[]; c: string | null; d: number }>();
same<OutValue<'struct { unsigned a : 3, : 2, b : 1; int : 0; long c : 40; }'>, { a: number; b: number; c: bigint }>();
same<OutValue<'struct { union { int a; struct { long b; }; };; enum { X }; }'>, { a: number; b: bigint }>();
same<OutValue<'struct __attribute__((packed)) { _Alignas(8) int a; _Static_assert(1, ";"); }'>, { a: number }>();
same<OutValue<'struct { long (*f)(int, int), g; }'>['g'], bigint>();
typeOf(alloc('struct node { long id; struct node *next; }').value.next?.value.id).is<bigint | undefined>();
alloc('union { int a; float b; }', { b: 1.5 });
// @ts-expect-error
alloc('union { int a; float b; double c; }', { a: 1, b: 1.5 });
same<
  InValue<"enum { A, B = 1 << 2, C = (A | B), D = ',', E = 0xffffffffu, }">,
  'A' | 'B' | 'C' | 'D' | 'E' | Integer
>();
same<OutValue<'enum e : unsigned char { A }'>, number>();
// @ts-expect-error
alloc('enum { A, B }', 'C');

// What might mean something else is unknown.
same<OutValue<'int __attribute__((mode(DI)))'>, unknown>();
same<OutValue<'int __attribute__((__vector_size__(16)))'>, unknown>();
same<OutValue<'int [[gnu::mode(DI)]]'>, unknown>();
same<OutValue<'unsigned __int64'>, unknown>();
same<OutValue<'unsigned __INT64_TYPE__'>, unknown>();
same<OutValue<'typeof(1L)'>, unknown>();
same<OutValue<'_Atomic(long)'>, unknown>();
same<OutValue<'Missing *'>, unknown>();
same<OutValue<'enum { A = 1UL << 63 }'>, unknown>();
same<OutValue<'enum { A = 0xffffffffffffffff }'>, unknown>();
same<OutValue<'enum { A = OTHER }'>, unknown>();
same<OutValue<'void (*)(_Float128)'>, unknown>();
same<OutValue<'void (__attribute__((ms_abi)) *)(int)'>, unknown>();
same<OutValue<'int /* open'>, unknown>();
same<OutValue<'int; long'>, unknown>();
same<OutValue<`unsigned ${string}`>, unknown>();
typeOf(plain(lib.func('#define int long\nint f(void)'))).is<Degraded>();
typeOf(plain(lib.func('#if 0\nint\n#else\nlong\n#endif\nf(void)'))).is<Degraded>();
typeOf(plain(lib.func('API int f(void)'))).is<Degraded>();
typeOf(plain(lib.func('int f(int'))).is<Degraded>();
typeOf(plain(lib.func(String()))).is<Degraded>();
typeOf(plain(lib.func('long f(Missing, int __attribute__((mode(DI))))'))).is<(a: unknown, b: unknown) => bigint>();

// As manual pages and other FFIs write them.
equal<Means<'socklen_t' | 'useconds_t' | 'wint_t', 'uint'>>();
equal<Means<'clock_t', 'long'>>();
equal<Means<'double complex' | 'const double complex', 'c[double]'>>();
equal<Means<'noreturn void f(int complex)', '(int) -> void'>>();
equal<Means<'int f(_In_ int, _Out_opt_ long *out)', '(int, *long) -> int'>>();
equal<Means<'int f(void to[restrict .n * .m], int n)', '(*void, int) -> int'>>();
equal<Means<'int f(size_t n, int m; void to[n * m], int n)', '(*void, int) -> int'>>();
same<OutValue<'DIR *'>, Pointer<Opaque<'DIR'>> | null>();
same<OutValue<'locale_t'>, Pointer<Opaque<'__locale_struct'>> | null>();
