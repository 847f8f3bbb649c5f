// Headers that are valid C, but odd or huge.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bindHeader, generate, parseHeader } from 'ferrule/headers';
import { skipUnless } from '../support/native.js';
import { Project } from './project.js';

const parse = (text, options?) => parseHeader({ code: text }, options);
const byName = (list, pick) => Object.fromEntries(list.map((item) => [item.name, pick(item)]));
const values = ({ constants }) => byName(constants, ({ value }) => value);
const reasons = ({ skipped }) => byName(skipped, ({ reason }) => reason);
const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const project = new Project();

/** What `expression` makes of the declarations, in a process that is ended if it takes too long. */
function inChild(text, expression) {
  project.write('big.h', text);
  const script = `import { parseHeader } from 'ferrule/headers';
    try { const d = parseHeader('./big.h'); console.log(${expression}); } catch (error) { console.log(error.code); }`;
  return project.run(project.write('big.js', script));
}

test('a header in a folder of the C library has its private pieces', () => {
  project.write('usr/include/sys/socket.h', '#include <bits/socket.h>\n#include <time.h>\n#include "codes.h"');
  project.write('usr/include/sys/codes.h', '#define CODE 3');
  project.write('usr/include/bits/socket.h', '#define AF_INET 2');
  project.write('usr/include/time.h', '#define OTHER 1');
  assert.deepEqual(values(parseHeader('sys/socket.h', { systemPaths: [project.path('usr/include')] })), {
    AF_INET: 2,
    CODE: 3,
  });
});

test("a library's configuration is its own, wherever that is kept", () => {
  project.write('shared/glib.h', '#include <glibconfig.h>\n#include <config.h>');
  project.write('arch/glibconfig.h', '#define VERSION 2');
  project.write('arch/config.h', '#define OTHER 1');
  const includePaths = [project.path('shared'), project.path('arch')];
  assert.deepEqual(values(parseHeader('glib.h', { includePaths })), { VERSION: 2 });
});

test('a name that a macro shares is exported once', () => {
  const found = parse('int f(int); enum { A, B }; extern int v;\n#define A(x) f(x)\n#define B f\n#define v(x) f(x)');
  assert.deepEqual(
    [found.functions, found.macros, found.constants, found.variables].map((list) => list.map(({ name }) => name)),
    [['f', 'B'], ['v'], ['A'], ['v']],
  );
  assert.deepEqual(reasons(found), { A: 'a constant has its name' });
});

test('a static const may be made of others', () => {
  const text = 'static const int A = 2, B = A * 3; static const char T[2] = "abc";\n#define C (B + 1)';
  assert.deepEqual(values(parse(text)), { A: 2, B: 6, T: 'ab', C: 7 });
});

test("a parameter list's own tag is not taken for another", () => {
  const { functions, definitions } = parse(
    'void early(struct s *); void own(struct s { char c; } *); struct s { long l; }; void late(struct s *);',
  );
  assert.deepEqual(
    functions.map(({ type }) => type),
    ['(*@s) -> void', '(*{ c: char }) -> void', '(*@s) -> void'],
  );
  assert.deepEqual(definitions, { s: '{ l: long }' });
});

test('an alignment that is too large costs only its own type', () => {
  const found = parse('struct s { _Alignas(1 << 24) char c; }; int f(struct s *);');
  assert.match(reasons(found)['struct s'], /alignment/);
  assert.equal(found.functions.length, 1);
});

test('a void parameter costs only its own function', () => {
  const found = parse('typedef int (*handler)(void data); int f(void data, int), g(handler);');
  assert.deepEqual([reasons(found), found.definitions], [{ f: 'a parameter is void' }, { handler: '*void' }]);
});

test('forwarders convert as C does, or are listed', { skip: skipUnless(process.platform !== 'win32', 'POSIX') }, () => {
  const text = `
    #include <stddef.h>
    int abs(int), atoi(const char *); long labs(long); double fabs(double); unsigned short htons(unsigned short);
    typedef const wchar_t *WIDE; size_t wcslen(WIDE), strlen(const char *); void *strdup(const void *); void free(void *);
    char *strchr(const char *, int);
    #define NARROW(x) htons(atoi(x))
    #define WIDEN(x) labs((atoi(x)))
    #define TAIL(x) strlen(strchr(x, 'b'))
    #define WIDE_LENGTH() wcslen(L"four")
    #define PLACE() abs(__LINE__)
    #define FILE_NAME() strchr(__FILE__, 'j')
    #define COPY(x) ((char *)strdup((int *)(x)))
    #define FIND(x) ((void *)strchr(x, 'b'))
    #define TRUNCATED(x) abs(fabs(x))
    #define ADDRESS(x) strlen(abs(x))
    #define NUMBER() abs("x")
    #define ZERO() strlen("a\\0b")`;
  const overrides = {
    COPY: { parameters: { 0: 'string' }, result: { type: 'string', release: 'free' } },
    FIND: { result: 'string' },
  };
  const { functions: c, skipped } = bindHeader({ code: text }, { library: 'c', overrides });
  assert.deepEqual(
    [c.NARROW('-256'), c.WIDEN('-3'), c.TAIL('abc'), c.WIDE_LENGTH(), c.PLACE(), c.COPY('é'), c.FIND('abc')],
    [255, 3n, 2, 4, 0, 'é', 'bc'],
  );
  assert.notEqual(c.FILE_NAME(), null);
  assert.deepEqual(Object.keys(reasons({ skipped })), ['TRUNCATED', 'ADDRESS', 'NUMBER', 'ZERO']);
});

test('a word to a formatter is no documentation', () => {
  assert.equal(parse('/* clang-format off */\nint f(void);').functions[0].doc, undefined);
});

test('a no-break space parts no comment from its declaration', () => {
  const { functions } = parse('int f(void);\xa0/* Beside. */\n\xa0/* Above. */\n\xa0int g(void);');
  assert.deepEqual(
    byName(functions, ({ doc }) => doc),
    { f: 'Beside.', g: 'Above.' },
  );
});

test('a long comment is not repeated for thousands of declarators', () => {
  const text = `/* ${'word '.repeat(4000)}*/\nint ${repeat(1000, (index) => `a${index},`)} z;`;
  assert.ok(generate({ code: text }).length < 20 * text.length);
});

test('thousands of macro bombs share one allowance, and spare the other macros', () => {
  const bombs = repeat(2000, (index) => `#define B${index + 1} B${index} B${index}`);
  const text = `#define B0 1 +\n${bombs}\n#define ONE 1\n#define TWO (ONE + ONE)`;
  assert.equal(inChild(text, 'd.constants.at(-1).value, d.skipped.length'), '2 2001');
});

test('long chains of types are bound', () => {
  const typedefs = repeat(10_000, (index) => `typedef t${index} t${index + 1};`);
  const structs = repeat(5000, (index) => `struct s${index} { struct s${index + 1} *next; };`);
  assert.equal(inChild(`typedef int t0;\n${typedefs}\n${structs}`, 'd.types.length'), '15002');
});

test('a type whose text doubles at each level is refused', () => {
  const text = `struct s { ${'struct { '.repeat(14)} char c; ${'} a, b, c, d; '.repeat(14)} };`;
  assert.equal(inChild(text, 'd.types.length'), 'ERR_FERRULE_LIMIT');
});
