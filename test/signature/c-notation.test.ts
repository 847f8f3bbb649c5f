import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { alloc, callback, FerruleError, func, load, registry, t, type } from 'ferrule';
import { fopen } from 'ferrule/libc';
import { outputOf } from '../support/child.js';
import { compileLibrary, SEED } from '../support/native.js';
import { refusal } from './refusal.js';

describe('the three notations make the same types', () => {
  const pair = t.struct({ a: t.char, b: t.double });
  for (const [c, signature, built] of [
    ['unsigned long', 'ulong', t.ulong],
    ['unsigned', 'uint', t.uint],
    ['long long int', 'longlong', t.longlong],
    ['signed char', 'int8', t.int8],
    ['long double', 'longdouble', t.longdouble],
    ['const uint16_t', 'uint16', t.uint16],
    ['intptr_t', 'int64', t.int64],
    ['const size_t', 'size_t', t.size_t],
    ['const bool', 'bool', t.bool],
    ['time_t', 'long', t.long],
    ['__SIZE_TYPE__', 'ulong', t.ulong],
    ['void *', '*void', t.pointer(t.void)],
    ['const wchar_t *', 'wstring', t.wstring],
    ['/* one */ int // two', 'int', t.int],
  ]) {
    test(c, () => {
      assert.equal(type(c), type(signature));
      assert.equal(String(type(c)), String(built));
    });
  }
  for (const [c, signature, built] of [
    ['const char *', '*const char', t.pointer(t.char, { const: true })],
    ['int[2][3]', '[2:[3:int]]', t.array(t.array(t.int, 3), 2)],
    ['double _Complex', 'c[double]', t.complex(t.double)],
    ['struct { char a; double b; }', '{a: char, b: double}', pair],
    ['union { int i; float f; }', '<i: int, f: float>', t.union({ i: t.int, f: t.float })],
    ['enum { A = -1, B }', 'e:int{A = -1, B}', t.enum({ A: -1, B: 0 }, t.int)],
    ['int (*)(int)', '(int) -> int', t.fn([t.int], t.int)],
    ['void f()', '() -> void', t.fn([], t.void)],
    ['int (int[], va_list, ...)', '(*int, va_list, ...) -> int', t.fn(['*int', t.va_list], t.int, { variadic: true })],
  ]) {
    test(c, () => {
      assert.deepEqual([String(type(c)), String(type(signature))], [String(built), String(built)]);
      assert.deepEqual([type(c).size, type(c).align], [built.size, built.align]);
      assert.equal(type(c), type(c));
    });
  }
});

const DECLARATIONS = `
  #include <stddef.h>
  #include <stdarg.h>
  #define COUNT(n) \\
    ((n) + 1)
  typedef struct { int quot, rem; } div_t; // as in stdlib.h
  struct tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; long off; const char *zone; };
  enum level { LOW, HIGH = 5 };
  typedef int (*compare)(const int *, const int *);
  #if COUNT(1) == 2 && defined __linux__
  #pragma pack(push, 2)
  #endif
  struct packed { char c[COUNT(HIGH)]; double d; unsigned bits : 3; union { short s; size_t n; }; };
  #pragma pack(pop)
  struct node { struct node *next; struct packed inside[offsetof(struct packed, d)]; };
  extern int abs(int);
`;
const types = registry(DECLARATIONS);
const libc = load('c', { types });

describe('calls', () => {
  test('a prototype binds its function', () => {
    assert.equal(load('m').func('double hypot(double x, double y);')(3, 4), 5);
    assert.deepEqual(libc.func('div_t div(int, int)')(7, 2), { quot: 3, rem: 1 });
    assert.deepEqual(libc.func('extern int close(int fd)', { errno: true })(-1), { value: -1, errno: 9 });
    assert.equal(libc.func('void absent(void)', { optional: true }), undefined);
    assert.throws(() => libc.func('int abs(int n)')('a'), /abs: argument 1 \(n\)/);
    assert.equal(libc.func('pid_t getpid()')(), process.pid);
    const time = alloc(types.get('struct tm'));
    libc.func('struct tm *gmtime_r(const time_t *restrict, struct tm *restrict)')([86_400], time);
    assert.deepEqual([time.value.tm_mday, time.value.tm_year, time.value.zone], [2, 70, 'GMT']);
    const numbers = Int32Array.of(3, 1, 2);
    libc.func('void qsort(void *, size_t, size_t, compare)')(numbers, 3, 4, (a, b) => a.value - b.value);
    assert.deepEqual([...numbers], [1, 2, 3]);
  });

  test('a name that is given is the symbol, and otherwise a label is', () => {
    assert.equal(libc.func('abs', 'int (int)')(-1), 1);
    assert.equal(libc.func('abs', 'int other(int) asm("toupper")')(97), 97);
    assert.equal(libc.func('int abs(int) __asm__("" "toupper")')(97), 65);
    const { abs, labs } = libc.bind({ abs: 'int abs(int) asm("toupper")', labs: 'long (*)(long)' });
    assert.deepEqual([abs(97), labs(-2)], [65, 2n]);
    const floats = load('m', { mangle: (name) => `${name}f` });
    assert.equal(floats.func('float sqrt(float)')(9), 3);
    assert.equal(floats.func('double root(double) asm("sqrt")')(9), 3);
    refusal(() => libc.func('int f(int) asm("absent")'), 'SYMBOL_NOT_FOUND', /'absent' \(the label of 'f'\)/);
  });

  test('const char * is a string, and char * a Pointer', () => {
    assert.equal(libc.func('const char *strchr(const char *, int)')('abc', 98), 'bc');
    const copy = libc.func('char *strdup(const char *)')('abc');
    assert.equal(copy.string(), 'abc');
    libc.func('void free(void *)')(copy);
  });

  test('a format comes from the attribute or the name', () => {
    const text = alloc('char[16]');
    for (const snprintf of [
      libc.func('int snprintf(char *, size_t, const char *, ...)'),
      libc.func('snprintf', 'int f(char *, size_t, const char *, ...) __attribute__((format(printf, 3, 4)))'),
      libc.func('snprintf', 'int (char *, size_t, const char *, ...)', { format: 'printf' }),
      func(libc.symbol('snprintf'), 'int snprintf(char *, size_t, const char *, ...)'),
    ]) {
      assert.equal(text.string(snprintf(text, 16, '%.1f', 2)), '2.0');
    }
    assert.throws(() => libc.func('int sscanf(const char *, const char *, ...)')('1', '%d', 1), /argument 3 \(%d\)/);
    assert.equal(libc.func('int vsnprintf(char *, size_t, const char *, va_list)')(text, 16, '%d', [12]), 2);
    assert.equal(libc.func('int snprintf(char *, size_t, const char *, double)').type.variadic, false);
  });

  test('a convention is never dropped', () => {
    assert.equal(libc.func('__attribute__((sysv_abi)) int abs(int)')(-1), 1);
    const other = load(
      compileLibrary(`__attribute__((ms_abi)) int minus(int a, int b) { return a - b; }
      int apply(int (__attribute__((ms_abi)) *f)(int, int)) { return f(5, 3); }`),
    );
    assert.equal(other.func('__attribute__((ms_abi)) int minus(int, int)')(5, 3), 2);
    using minus = callback('int (__attribute__((ms_abi)) *)(int, int)', (a, b) => a - b);
    assert.equal(other.func('int apply(void *)')(minus), 2);
  });

  test('variables, callbacks, files and opaque pointers', () => {
    assert.equal(libc.variable('extern int optind;').value, 1);
    assert.equal(libc.variable('int index asm("opterr")').address, libc.symbol('opterr'));
    assert.equal(libc.variable('optind', 'unsigned int').value, 1);
    const twice = callback('int (*)(int)', (n) => n * 2);
    assert.equal(func(twice.address, 'int (int)')(4), 8);
    twice.free();
    const file = fopen('/dev/null', 'w');
    assert.equal(libc.func('int fprintf(FILE *, const char *, ...)')(file, '%.1f', 1), 3);
    file.close();
    const folder = libc.func('struct folder *opendir(const char *)')('.');
    refusal(() => libc.func('int closedir(struct other *)')(folder), 'WRONG_TYPE');
    assert.equal(load('c', { types: registry('@folder;') }).func('closedir', '(*@folder) -> int')(folder), 0);
  });

  test('the wrong kind of declaration is refused', () => {
    for (const text of ['abs', 'int (int)', 'int (*abs)(int)', '(int) -> int']) {
      refusal(() => libc.func(text), 'WRONG_TYPE', /declaration of a function/);
    }
    for (const text of ['optind', 'int abs(int)']) refusal(() => libc.variable(text), 'WRONG_TYPE', /of a variable/);
    refusal(() => libc.func('int f(struct absent)'), 'INVALID_TYPE', /struct absent is incomplete/);
    refusal(() => libc.func('_Float128 f(void)'), 'UNSUPPORTED', /_Float128/);
    refusal(() => alloc('struct tm'), 'INVALID_TYPE', /incomplete/);
  });
});

describe('registries', () => {
  test('layouts and standard names are those of the C compiler', () => {
    const names = ['div_t', 'struct tm', 'enum level', 'compare', 'struct packed', 'struct node'];
    const standard = 'off_t time_t pid_t mode_t uid_t gid_t intmax_t uintptr_t wchar_t ssize_t'.split(' ');
    standard.push('clock_t', 'clockid_t', 'socklen_t', 'useconds_t', 'wint_t');
    const facts = [
      ...names.map((name) => `sizeof(${name}), _Alignof(${name})`),
      ...standard.map((name) => `sizeof(${name}), (${name})-1 < 0`),
    ];
    const source = `#include <stdint.h>\n#include <unistd.h>\n#include <wchar.h>\n#include <sys/socket.h>\n${DECLARATIONS}\nint facts[] = { ${facts} };`;
    assert.deepEqual(
      [
        ...names.flatMap((name) => [type(name, types).size, types.get(name).align]),
        ...standard.flatMap((name) => [type(name).size, +type(name).signed]),
      ],
      load(compileLibrary(source))
        .variable(`int facts[${facts.length * 2}]`)
        .read(),
    );
    assert.deepEqual([...new Map(types).keys()], ['div_t', 'tm', 'level', 'compare', 'packed', 'node']);
  });

  test('a tag has its own name, unless an unrelated typedef has that', () => {
    for (const texts of [
      ['typedef char s; struct s { int a; }; typedef struct u { s b; } u'],
      ['@s = char', 'struct s { int a; }', 'typedef struct u u;', 'struct u { s b; };'],
    ]) {
      const mixed = texts.reduce((all, text) => all.define(text), registry());
      assert.equal(String(mixed), '@s = char;\n@struct::s = {a:sint32};\n@u = {b:@s};');
      assert.equal(mixed.get('struct s'), type('@struct::s', mixed));
      assert.equal(mixed.get('struct s'), type('struct s', mixed));
      assert.deepEqual(
        ['struct s', 'struct u', 'union u', 'struct v'].map((name) => mixed.has(name)),
        [true, true, false, false],
      );
      refusal(() => mixed.get('enum u'), 'UNKNOWN_TYPE', /'enum u'/);
    }
  });

  test('a typedef does not complete a tag of its name', () => {
    refusal(() => registry('struct a;').define('typedef int a;'), 'REDEFINED');
    assert.equal(registry('@a;').define('typedef int a;').get('a').size, 4);
  });

  test('C text uses the very types of a registry', () => {
    const Flag = t.custom(t.int, { fromNative: Boolean });
    const mixed = registry('@Div = {quot: int, rem: int}; @Visit = (int) -> void')
      .define('Flag', Flag)
      .define('Flags', t.array(Flag, 2))
      .define('Copy', t.owned(t.string, libc.func('void free(void *)')))
      .define('Wide', 'unsigned long long')
      .define(
        'struct all { struct Div d; Flag f : 2; Visit v; Visit *w; char room[sizeof(Div) + sizeof(Flags)]; }; typedef Div Same',
      );
    const lib = load('c', { types: mixed });
    assert.equal(lib.func('Flag isalpha(int)')(65), true);
    assert.equal(lib.func('Copy strdup(const char *)').type.result, mixed.get('Copy'));
    assert.equal(type('void (Flags)', mixed).parameters[0].type.to, Flag);
    assert.equal(type('struct Div', mixed), mixed.get('Div'));
    assert.equal(
      String(t.struct(mixed.get('all').members.map((member) => member.type))),
      '{@Div,@Flag,@Visit,*@Visit,[16:char]}',
    );
    assert.deepEqual([mixed.get('Same').size, mixed.get('Wide').size], [8, 8]);
  });

  test('declarations mean the same in one text or in several', () => {
    const texts = [
      'typedef const char text; typedef int (*call)(int); typedef int plain(int); typedef wchar_t wide; typedef struct late late_t;',
      'typedef va_list list; typedef short pair[2]; enum color { RED }; union either { int i; };',
      'struct late { late_t *self; }; struct holder { late_t inside; };',
      'struct late; typedef void use(text *, call, call *, plain *, plain **, const wide *, list, pair, enum color, union either, FILE *);',
    ];
    const several = texts.reduce((all, text) => all.clone().define(text), registry());
    assert.equal(String(several), String(registry(texts.join('\n'))));
  });

  test('a later definition reaches text that was read before it', () => {
    const late = registry();
    const kept = type('const char *', late);
    assert.equal(type('struct p', late).kind, 'opaque');
    assert.equal(late.has('p'), false);
    late.define('struct p { int x; }');
    assert.equal(type('struct p', late).size, 4);
    assert.equal(type('const char *', late), kept);
  });

  for (const [text, reason, message] of [
    ['typedef long Done;', 'REDEFINED', /1:\d+: .*Done/],
    ['struct Whole { int a; };', 'REDEFINED', /Whole/],
    ['typedef int $x;', 'UNSUPPORTED', /ASCII/],
    ['struct X { Missing m; };', 'UNKNOWN_TYPE', /Missing/],
    ['struct X { int a };;(', 'SYNTAX', /\^$/],
    ['struct { int a; } X;', 'SYNTAX', /'typedef' missing/],
    ['struct X { _Float128 f; };', 'UNSUPPORTED', /_Float128/],
    ['\n#include <stdio.h>', 'UNSUPPORTED', /ferrule\/headers/],
    ['\n#include "package.json"', 'UNSUPPORTED', /ferrule\/headers/],
  ]) {
    test(`${text.trim()} leaves nothing behind`, () => {
      const before = '@Open;\n@Done = sint32;\n@Whole = {a:char};';
      const kept = registry(before);
      refusal(() => kept.define(`struct Open { long a; }; typedef struct Open New[2]; ${text}`), reason, message);
      assert.equal(String(kept), before);
    });
  }
});

describe('a mistake gets the error of its own notation', () => {
  for (const [text, reason, message] of [
    ['doubel', 'UNKNOWN_TYPE', /Did you mean 'double'/],
    ['(char*) -> int', 'SYNTAX', /star goes before/],
    ['(unsigned int) -> int', 'UNKNOWN_TYPE', /'uint'/],
    ['long doubel', 'SYNTAX', /variable called 'doubel'/],
    ['int f(doubel)', 'UNKNOWN_TYPE', /^<text>:1:7: .*doubel/],
    ['doubel f(int)', 'UNKNOWN_TYPE', /^<text>:1:1: .*doubel/],
    ['int f(int', 'SYNTAX', /^<text>:1:10: /],
    [`int ${'('.repeat(100_000)}`, 'LIMIT', /limit/],
  ]) {
    test(text.slice(0, 40), () => void refusal(() => type(text), reason, message));
  }
  test('in a registry', () => {
    refusal(() => registry('Div = {a: int}'), 'SYNTAX', /a definition such as/);
    refusal(() => registry('// no\n@A = int'), 'SYNTAX', /comment starts with #/);
    refusal(() => registry('#include <stdio.h>'), 'UNSUPPORTED', /ferrule\/headers/);
    assert.equal(String(registry('# define the names\n#if any\n@A = int')), '@A = sint32;');
  });
});

test('the front end is loaded only for C text', () => {
  const program = `const { cache } = process.getBuiltinModule('node:module').createRequire(process.cwd() + '/');
    const loaded = () => Object.keys(cache).some((path) => path.endsWith('c.cjs'));
    load('c', { types: registry('@A = int') }).func('abs', '(int) -> @A')(type('long # C').size);
    const before = loaded();
    type('long int');
    console.log(before, loaded());`;
  assert.equal(outputOf(program), 'false true');
});

test('mutated C gets only our own errors, and leaves a registry whole', () => {
  const fragments = [
    ...'()[]{}*,;:=#@"\'\\\n\0é',
    '',
    ...'... const struct union enum typedef void long div_t tm compare FILE va_list 0 -1 99999999999 sizeof /* __attribute__((aligned(8))) __attribute__((vector_size(16))) _Atomic static asm("x")'
      .split(' ')
      .map((word) => ` ${word} `),
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom(...fragments)), { minLength: 1, maxLength: 2 });
  const texts = [
    'int printf(const char *format, ...)',
    'struct tm *f(div_t d[2], compare *c, void (*g)(enum level, va_list), FILE *)',
    'struct s { unsigned a : 3; div_t d; union { int i; float f[4]; }; struct s *next; char rest[]; }',
    'typedef struct db db; enum e { A, B = 1 << 4 }; typedef compare (*pick[B])(db *, struct node)',
  ];
  let accepted = 0;
  const attempt = (action) => {
    try {
      action();
      accepted++;
      return true;
    } catch (error) {
      if (!(error instanceof FerruleError)) throw error;
      return false;
    }
  };
  const before = String(types);
  for (const text of texts) types.clone().define(text);
  const property = fc.property(fc.constantFrom(...texts), edits, (original, changes) => {
    const tokens = original.match(/\w+|\.\.\.|<<|\S/g);
    for (const [at, cut, added] of changes) tokens.splice(at % tokens.length, cut, added);
    const text = tokens.join(' ');
    attempt(() => type(text, types).size);
    const copy = types.clone();
    const defined = attempt(() => copy.define(text));
    assert.equal(String(copy), defined ? String(registry(String(copy))) : before);
  });
  fc.assert(property, { seed: SEED, numRuns: 600 });
  assert.ok(accepted > 20 && accepted < 1000, `${accepted} were accepted`);
});
