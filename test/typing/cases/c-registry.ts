import { fopen } from 'ferrule/libc';
import { type Integer, same, typeOf } from './assert.js';
import {
  alloc,
  type InValue,
  type Library,
  load,
  type Opaque,
  type OutValue,
  type Pointer,
  type Registry,
  registry,
  t,
  type,
} from './ferrule.js';

const types = registry(`
  #include <stdint.h> /* for uint8_t */
  #define NAME_SIZE 16 // bytes
  #pragma pack(2)
  typedef struct { int quot, rem; } div_t; // struct fake { int x; };
  struct tm { int tm_sec; long tm_gmtoff; const char *tm_zone; char name[NAME_SIZE]; };
  enum color { RED, GREEN = 2 };
  typedef int (*cmp)(const void *, const void *);
  typedef long visit(long);
  typedef struct node node, *link;
  struct node { link next; struct inner { uint64_t id; } inner; int my_struct; };
  typedef union value { int i; double d; } value_t;
  typedef char gchar, buffer[8];
  typedef const gchar fixed;
  typedef wchar_t WCHAR;
  typedef struct db db_t;
  struct stat { long size; };
  typedef double stat;
  typedef unsigned long size_t;
  typedef int bool;
  extern int count(struct cursor *);
  const typedef long late
`);
type Types = typeof types;
type Out<Text extends string> = OutValue<Text, Types>;
const lib = load('c', { types });

// Each notation sees the other's names.
typeOf(lib.func('div_t div(int, int)')(7, 2)).is<{ quot: number; rem: number }>();
same<Out<'@div_t' | 'struct div_t'>['rem'], number>();
same<Out<'@tm'>, { tm_sec: number; tm_gmtoff: bigint; tm_zone: string | null; name: number[] }>();
same<Out<'struct tm' | 'tm'>, Out<'@tm'>>();
typeOf(alloc(types.get('struct tm')).value.tm_gmtoff).is<bigint>();
typeOf(types.get('union value').kind).is<'union'>();
typeOf(type('enum color', types).kind).is<'enum'>();
same<InValue<'enum color', Types>, 'RED' | 'GREEN' | Integer>();
same<Out<'{@stat, @struct::stat, @late, @inner}'>, [number, { size: bigint }, bigint, { id: bigint }]>();
same<Out<'struct stat'>, { size: bigint }>();
same<Out<'value_t'>, { i: number; d: number }>();
same<Out<'@fake'>, unknown>();
typeOf(alloc(types.get('node')).value.next?.value.next?.value.inner.id).is<bigint | undefined>();
lib.func('void f(node *)')(alloc(types.get('struct node')));
// @ts-expect-error
lib.func('void f(struct tm *)')(alloc(types.get('div_t')));
// @ts-expect-error
lib.func('void f(const struct tm *)')({ tm_sec: 'one' });
// @ts-expect-error
lib.func('void f(enum color)')('BLUE');

const signatures = registry('@Div = { quot: long }; @Handle; @Char = char; @Name = [4:char]; @Count = long;')
  .define('Point', t.struct({ x: t.double }))
  .define('Text', 'const char *')
  .define('typedef struct Div Pair[2]; struct Handle { int fd; };');
type Mixed<Text extends string> = OutValue<Text, typeof signatures>;
same<Mixed<'Div' | 'struct Div'>['quot'], bigint>();
same<Mixed<'struct Point'>, { x: number }>();
same<Mixed<'{@Pair, @Handle, @Text}'>, [{ quot: bigint }[], { fd: number }, string | null]>();
same<Mixed<'const Char *'>, string | null>();
same<Mixed<'struct Count *'>, unknown>();
same<Mixed<'union Div *'>, unknown>();
load('c', { types: signatures }).func('void f(void (*)(Name, const Name))')((a, b) => {
  typeOf([a.value, b] as const).is<readonly [number, string | null]>();
});

// Typedefs.
same<Out<'const gchar *' | 'fixed *' | 'const WCHAR *'>, string | null>();
same<Out<'gchar *' | '*@fixed'>, Pointer<number, '@char'> | null>();
same<Out<'struct { size_t n; bool b; }'>, { n: number; b: number }>();
lib.func('void f(cmp, visit *, visit)')(
  (a) => (a satisfies Pointer<void>) && 0,
  (n) => n + 1n,
  (n) => n + 1n,
);
typeOf(lib.func('cmp *f(void)')()?.value?.(null, null)).is<number | undefined>();

// Opaque types.
same<Out<'db_t *' | 'struct db *' | '*@db'>, Pointer<Opaque<'db'>> | null>();
same<Out<'*@cursor'>, Pointer<Opaque<'cursor'>> | null>();
same<Out<'struct other *'>, Pointer<Opaque<'other'>> | null>();
same<OutValue<'struct other *', ReturnType<typeof registry<''>>>, Pointer<Opaque<'other'>> | null>();
lib.func('int fputs(const char *, FILE *)')('text', fopen('a'));
// @ts-expect-error
lib.func('int close(db_t *)')(fopen('a'));

// Where the compiler has not read every definition, a name might be any of them.
declare const bare: Library;
typeOf(bare.func('struct tm *f(void)')()).is<unknown>();
typeOf(bare.func('bool f(void)')()).is<unknown>();
typeOf(bare.func('const char *f(int)')(1)).is<string | null>();
const grown = (registry(String()) satisfies Registry).define('typedef long id;');
same<OutValue<'struct { id a; struct tm *b; }', typeof grown>, { a: bigint; b: unknown }>();
const spoilt = registry('@A = int').define(String());
same<OutValue<'struct { A a; struct tm *b; }', typeof spoilt>, { a: number; b: unknown }>();
const macros = registry('#define T long\ntypedef T id; struct tm { T x; };');
same<OutValue<'struct { id a; struct tm *b; }', typeof macros>, { a: unknown; b: unknown }>();
const partly = registry(`
  typedef int off_t __attribute__((mode(SI)));
  static inline int f(void) { return 1; } struct hidden { int x; };
  typedef long id;`);
same<
  OutValue<'struct { off_t a; struct hidden *b; id c; struct db *d; time_t e; }', typeof partly>,
  { a: unknown; b: unknown; c: bigint; d: Pointer<Opaque<'db'>> | null; e: bigint }
>();
const endless = registry('typedef a b; typedef b a; typedef const c *c; typedef d d[1];').define('E', 'struct E');
same<OutValue<'struct { a a; struct E e; }', typeof endless>, { a: unknown; e: unknown }>();
load('c', { types: endless }).func('d *f(c, d)')(null, null);
types satisfies Registry;
