// What is taken from a header, and what is said of the rest.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { generate, parseHeader } from 'ferrule/headers';
import { Project } from './project.js';

const parse = (text, options?) => parseHeader({ code: text }, options);
const byName = (list, pick) => Object.fromEntries(list.map((item) => [item.name, pick(item)]));
const names = (list) => list.map(({ name }) => name);
const reasons = ({ skipped }) => byName(skipped, ({ reason }) => reason);

test('functions keep their parameter names, symbols and attributes', () => {
  const { functions } = parse(`
    #include <stddef.h>
    #include <stdarg.h>
    typedef char gchar;
    char *copy(const gchar *text, size_t, int values[], void (*done)(int), void (**slot)(void));
    int old() __asm__("new") __attribute__((deprecated("no")));
    int say(int level, const char *format, ...) __attribute__((format(printf, 2, 3)));
    int vsay(const char *format, va_list list) __attribute__((format(printf, 1, 0)));
    #define renamed old`);
  assert.deepEqual(
    byName(functions, ({ symbol, type, options, deprecated }) => [symbol, type, options, deprecated]),
    {
      copy: [
        'copy',
        '(text: *const char, size_t, values: *int, done: (int) -> void, slot: **() -> void) -> *mut char',
        {},
        undefined,
      ],
      old: ['new', '() -> int', {}, 'no'],
      say: [
        'say',
        '(level: int, format: *const char, ...) -> int',
        { format: { style: 'printf', parameter: 1 } },
        undefined,
      ],
      vsay: ['vsay', '(format: *const char, list: va_list) -> int', {}, undefined],
      renamed: ['new', '() -> int', {}, 'no'],
    },
  );
});

test('a constant has the value that a result of its type would have', () => {
  const { constants } = parse(`
    #include <stddef.h>
    enum { FIRST = -1, SECOND, WIDE = 1ull << 60 };
    struct handle;
    static const short KEPT = 7;
    static const char NAME[] = "kept";
    #define SECOND SECOND
    #define MASK (1u << 31 | 'a')
    #define LONG 1L
    #define SIZE (2 * sizeof(int))
    #define NONE ((size_t)-1)
    #define THIRD (1.0f / 3)
    #define TEXT "é" "\\x41\\n"
    #define WIDE_TEXT L"\\U0001F600"
    #define YES ((_Bool)2)
    #define MARKER ((void (*)(void))-1)
    #define HANDLE ((struct handle *)0x10)`);
  assert.deepEqual(
    byName(constants, ({ value }) => value),
    {
      ...{
        FIRST: -1,
        SECOND: 0,
        WIDE: 2n ** 60n,
        KEPT: 7,
        NAME: 'kept',
        MASK: 2 ** 31 + 97,
        LONG: 1n,
        SIZE: 8,
        NONE: -1,
      },
      ...{ THIRD: Math.fround(1 / 3), TEXT: 'éA\n', WIDE_TEXT: '😀', YES: true, MARKER: -1n, HANDLE: 16n },
    },
  );
});

test('everything is either bound or listed with its reason', () => {
  const declarations = parse(`
    static inline int twice(int x) { return 2 * x; }
    _Float128 quad(void);
    struct wide { _Decimal64 d; };
    void takes(struct wide w), points(struct wide *w);
    struct unknown gives(void);
    static int counter;
    int *where(void);
    #define EMPTY
    #define HERE (__LINE__ + 1)
    #define TYPE unsigned long
    #define CURRENT (*where())
    #define ADDRESS (&counter)
    #define HUGE_ONE 1e4000L
    #define BYTES "\\xff"
    #define START { 0 }
    #define MAX(a, b) ((a) > (b) ? (a) : (b))
    #define TWICE(x) twice(x)`);
  assert.deepEqual(names(declarations.functions), ['points', 'where']);
  const expected = {
    ...{
      twice: /static/,
      quad: /_Float128/,
      'struct wide': /_Decimal64.*opaque/,
      takes: /_Decimal64/,
      gives: /incomplete/,
    },
    ...{
      counter: /static/,
      EMPTY: /nothing/,
      HERE: /__LINE__/,
      TYPE: /type/,
      CURRENT: /not a constant/,
      ADDRESS: /linker/,
    },
    ...{
      HUGE_ONE: /no number holds/,
      BYTES: /Unicode/,
      START: /initialiser/,
      MAX: /more than call/,
      TWICE: /twice, which is static/,
    },
  };
  const found = reasons(declarations);
  assert.deepEqual(Object.keys(found).sort(), Object.keys(expected).sort());
  for (const [name, pattern] of Object.entries(expected)) assert.match(found[name], pattern, name);
});

test('a tag and an unrelated typedef of one name stay apart', () => {
  const { types, definitions } = parse(
    'struct a { int x; }; typedef long a; typedef struct b b; typedef struct { b *p; } c, *pc;',
  );
  assert.deepEqual(
    byName(types, ({ type }) => type),
    { 'struct a': '@struct::a', a: '@a', 'struct b': '@b', b: '@b', c: '@c', pc: '@pc' },
  );
  assert.deepEqual(definitions, { 'struct::a': '{ x: int }', a: 'long', b: null, c: '{ p: *@b }', pc: '*@c' });
});

test('comments go to the declarations that they are about', () => {
  const declarations = parse(`/* A licence. */

#define API
/**
 * Adds.
 *     Indented.
 */
API int add(int a, int b);
int bare(void);

// Two
// lines.
int lines(void);

int below(void);
/* As zlib
   has it. */

int beside(void); // Beside.
/** A point. */
struct point {
  int x; /**< Across. */
  int y;
  /* Up. */
  int z;
};
enum { A, /* First. */
  B
};
/* The limit. */
#define LIMIT 1
#define OTHER 2 /* Another. */
#define PLAIN 3
`);
  const { functions, constants, types } = declarations;
  assert.deepEqual(
    byName([...functions, ...constants, ...types, ...types[0].members], ({ doc }) => doc),
    {
      ...{
        add: 'Adds.\n    Indented.',
        bare: undefined,
        lines: 'Two\nlines.',
        below: 'As zlib\nhas it.',
        beside: 'Beside.',
      },
      ...{ A: 'First.', B: undefined, LIMIT: 'The limit.', OTHER: 'Another.', PLAIN: undefined },
      ...{ 'struct point': 'A point.', x: 'Across.', y: undefined, z: 'Up.' },
    },
  );
});

describe('which declarations are taken', () => {
  const project = new Project();
  const main = project.write(
    'include/lib/lib.h',
    '#include <time.h>\n#include <lib/part.h>\n#include <other.h>\n#include "near.h"\nint lib_at(struct tm *, enum colour);',
  );
  project.write('include/lib/part.h', 'int lib_part(void);');
  project.write('include/lib/near.h', '#if LEVEL > 1\nint lib_near(void);\n#endif');
  project.write('others/other.h', 'int other(void); enum colour { RED }; enum unused { NO };');
  const options = { includePaths: [project.path('include'), project.path('others')], defines: { LEVEL: 2 } };

  test("the library's own, and the types that they need", () => {
    const { functions, types, constants } = parseHeader(main, options);
    assert.deepEqual([functions, types, constants].map(names), [
      ['lib_part', 'lib_near', 'lib_at'],
      ['struct tm', 'enum colour'],
      ['RED'],
    ]);
  });

  test('only reaches into any header, and exclude leaves out', () => {
    const taken = (more) => names(parseHeader(main, { ...options, ...more }).functions);
    assert.deepEqual(taken({ only: ['mktime', /^oth/, 'lib_*t'] }), ['mktime', 'lib_part', 'other', 'lib_at']);
    assert.deepEqual(taken({ exclude: ['*_at'], defines: { LEVEL: 1 } }), ['lib_part']);
    assert.throws(() => taken({ only: ['mktiem'] }), /nothing called mktiem. Did you mean 'mktime'/);
  });
});

test('the bindings serve the other targets on which nothing could differ', () => {
  const targets = (text) => parse(text, { target: 'linux-x64' }).targets;
  assert.equal(targets('#include <stdint.h>\nstruct s { uint64_t a; }; long f(struct s);').length, 6);
  assert.deepEqual(targets('struct s { long a; };'), ['linux-x64', 'linux-arm64', 'darwin-x64', 'darwin-arm64']);
  assert.deepEqual(targets('#ifdef __linux__\nint f(void);\n#endif'), ['linux-x64', 'linux-arm64']);
  assert.equal(targets('#define SIZE sizeof(long)').includes('win32-x64'), false);
  assert.deepEqual(targets('#include <sys/stat.h>\nint f(struct stat *);'), ['linux-x64']);
  assert.deepEqual(targets('#include <fcntl.h>\n#define MODE O_DIRECTORY'), ['linux-x64']);
});

test("a label for macOS has the linker's underscore, which dlsym does not take", () => {
  const symbol = (target) => parse('int f(void) __asm("_" "f" "$INODE64");', { target }).functions[0].symbol;
  assert.deepEqual(['darwin-x64', 'darwin-arm64', 'linux-x64'].map(symbol), ['f$INODE64', 'f$INODE64', '_f$INODE64']);
});

test("layouts are the target's", () => {
  const sizes = (target) =>
    parse('struct s { char c; long l; char a : 3; int b : 3; };', { target }).types[0].members.map(
      ({ offset }) => offset,
    );
  assert.deepEqual(
    [sizes('linux-x64'), sizes('win32-x64')],
    [
      [0, 8, 16, 16],
      [0, 4, 8, 12],
    ],
  );
});

test("the 32-bit types and constants of Windows' own headers are numbers", () => {
  const project = new Project();
  project.write('api.h', 'typedef unsigned long DWORD;\n#define NOT_FOUND 2L');
  const read = (target) => {
    const { definitions, constants } = parseHeader('api.h', { target, systemPaths: [project.folder] });
    return [definitions.DWORD, constants[0].value];
  };
  assert.deepEqual(
    [read('win32-x64'), read('linux-x64')],
    [
      ['uint32', 2],
      ['ulong', 2n],
    ],
  );
});

test('a header gives the same module however it is saved', () => {
  const project = new Project();
  const text = '/** Déjà vu. */\nint seen(void);\n#define NAME \\\n  "café"\n';
  const forms = [
    Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    Buffer.from(text.trimEnd(), 'latin1'),
  ];
  const expected = generate(project.write('my files/é.h', text));
  assert.match(expected, /'café'.*Déjà vu/s);
  for (const form of forms) assert.equal(generate(project.write('my files/é.h', form)), expected);
});

test('bad options and overrides are refused by name', () => {
  const text =
    'typedef int count; struct s { char *text; }; char *get(int index); extern int total; void done(void *);';
  const cases = [
    [{ includePath: [] }, /Did you mean 'includePaths'/],
    [{ includePaths: '.' }, /includePaths: expected an array/],
    [{ target: 'amiga' }, /Unknown target 'amiga'/],
    [{ defines: { A: {} } }, /defines.A: expected/],
    [{ overrides: { gte: {} } }, /gte: nothing of that name is bound. Did you mean 'get'/],
    [{ overrides: { get: { reslt: 'string' } } }, /Did you mean 'result'/],
    [{ overrides: { get: { result: 'int' } } }, /int takes 4 bytes, where C has 8/],
    [{ overrides: { get: { result: '*@nope' } } }, /override for get: Unknown type '@nope'/],
    [{ overrides: { get: { parameters: { idx: 'uint' } } } }, /no parameter 'idx'/],
    [{ overrides: { get: { parameters: { index: { release: 'done' } } } } }, /release needs a pointer to a pointer/],
    [{ overrides: { get: { result: { release: 'get' } } } }, /no function get that takes one pointer/],
    [{ overrides: { get: { format: 'printf' } } }, /only a variadic/],
    [{ overrides: { total: { errno: true } } }, /it is a variable/],
    [{ overrides: { 'struct s': { members: { txt: 'string' } } } }, /Did you mean 'text'/],
    [{ overrides: { count: { type: 'unsigned shrt' } } }, /override for count/],
  ];
  for (const [options, message] of cases) assert.throws(() => parse(text, options), { message, code: /^ERR_FERRULE_/ });
});

test('an override can ask for the last error, which the module then types', () => {
  const options = { target: 'win32-x64', overrides: { f: { errno: true, lastError: true } } };
  assert.deepEqual(parse('int f(int);', options).functions[0].options, { errno: true, lastError: true });
  assert.match(generate({ code: 'int f(int);' }, options), /\{ value: number; errno: number; lastError: number \}/);
});
