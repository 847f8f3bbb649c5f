import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { tokenize } from '../../src/c/lexer.js';
import { spell } from '../../src/c/print.js';
import { refuses } from '../support/errors.js';
import { temporaryFolder } from '../support/native.js';
import { COMPILERS, needs, read } from './declarations-judge.js';

// A `|` is a line break.
const REFUSED = [
  ['int a;|size_t b;', /Unknown type name 'size_t'. Is '#include <stddef.h>' missing/],
  ['typedef int Handle;|void f(int a,|Handel b);', /Did you mean 'Handle'/],
  ['struct s { int a; };|void f(void) {|s *p; }', /Write 'struct s'/],
  ['struct s {|uint8_t a; };', /stdint.h/],
  ['API int f(void);', /If it is a macro/],
  ['void f(FILE, int);', /stdio.h/],
  ['int a|@;', /Stray '@', which C allows only in strings and comments/],
  ['char *a =|\u201cb\u201d;', /Stray '\u201c' \(U\+201C\).* straight quote/],
  ['void f(int a) {|a++ \x01; }', /Stray U\+0001,/],
  ['char *a =|"b;', /string is never closed with "/],
  ["int a =|L'b;", /character constant is never closed with '/],
  ['long|long|long a;', /cannot be combined/],
  ['unsigned|float a;', /cannot be combined/],
  ['short|char a;', /cannot be combined/],
  ['signed|unsigned a;', /cannot be combined/],
  ['typedef int T;|T long a;', /cannot be combined/],
  ['struct s { int a; }|int b;', /';' missing/],
  ['static|extern int a;', /cannot be combined/],
  ['typedef _Thread_local int a;', /thread-local/],
  ['struct s {|static int a; };', /not allowed here/],
  ['auto int a;', /outside a function/],
  ['inline int;', /need a name/],
  ['register int a;', /outside a function/],
  ['void f(|static int a);', /storage class/],
  ['void f(void) {|static int g(void); }', /storage class/],
  ['void f(void) {|_Thread_local int a; }', /must be 'static' or 'extern'/],
  ['restrict int a;', /restrict/],
  ['void (*restrict a)(void);', /restrict/],
  ['typedef int A[2];|_Atomic A a;', /cannot be atomic/],
  ['_Atomic(const int) a;', /qualified/],
  ['int a[-1];', /negative/],
  ['int a[1.5];', /must be an integer/],
  ['int n;|int a[n];', /not constant/],
  ['int n;|struct s { int a[n]; };', /not constant/],
  ['void f(int n) {|static int a[n]; }', /constant size/],
  ['void f(int n) {|extern int a[n]; }', /not constant/],
  ['int a[*];', /only in a prototype/],
  ['void f(int a[*]) {}', /only in a prototype/],
  ['int a[static 2];', /first brackets/],
  ['void f(int a[2][const 2]);', /first brackets/],
  ['int a[2][];', /incomplete/],
  ['void a[2];', /incomplete/],
  ['int a[2](void);', /cannot hold functions/],
  ['int f(void)[2];', /cannot return an array/],
  ['int f(void)(void);', /cannot return a function/],
  ['typedef int T __attribute__((aligned(8)));|T a[2];', /multiple of its alignment/],
  ['void f(int,|void);', /only parameter/],
  ['void f(const void);', /cannot be qualified/],
  ['void f(int a,|int a);', /Two parameters/],
  ['void f(int a) {|int a; }', /already declared/],
  ['void f(int a, );', /Expected a type/],
  ['struct s;|void f(struct s a) {}', /incomplete/],
  ['struct s;|struct s f(void) {}', /incomplete/],
  ['int f(a)|int b; {}', /not in the list/],
  ['int f(long);|int f(a) int a; {}', /was declared as/],
  ['int f(a) int a; {}|int f(int, int);', /was declared as/],
  ['int f();|int f(char);', /was declared as/],
  ['int a;|long a;', /'a' is declared as 'long', but was declared as 'int' at test.c:1/],
  ['int a;|const int a;', /was declared as/],
  ['int a[2];|int a[3];', /was declared as/],
  ['void f(void) { extern int a; }|char a;', /was declared as/],
  ['typedef int T;|typedef long T;', /was declared as/],
  ['typedef int T[];|typedef int T[2];', /was declared as/],
  ['typedef int a;|int a;', /already declared as a type/],
  ['int a;|int a(void);', /already declared as a variable/],
  ['enum { A };|enum { A };', /already declared as an enumerator/],
  ['int a = 1;|int a = 1;', /already defined/],
  ['void f(void) {}|void f(void) {}', /already defined/],
  ['inline void f(void) {}|void f(void) {}', /already defined/],
  ['int a;|static int a;', /static here/],
  ['static int a;|int a;', /static before/],
  ['int f(void);|static int f(void);', /static here/],
  ['extern int a;|extern __thread int a;', /thread-local/],
  ['typedef int T = 1;', /cannot be initialised/],
  ['void f(void) {|extern int a = 1; }', /cannot be initialised/],
  ['struct s a;|int b;', /incomplete/],
  ['void f(void) {|int a[]; }', /incomplete/],
  ['void f(void) {|void a; }', /incomplete/],
  ['void f(void) {|__auto_type a; }', /deduced/],
  ['struct s { int a; };|struct s { int a; };', /already defined/],
  ['struct s {|struct s { int a; } b; };', /already defined/],
  ['struct s;|union s *p;', /was declared as 'struct s'/],
  ['struct s {|struct s a; };', /incomplete/],
  ['struct s {|int f(void); };', /cannot be a function/],
  ['struct s { int a;|char a; };', /Two members/],
  ['struct s { int a;|union { int a; }; };', /Two members/],
  ['struct s { int n;|int a[];|int b; };', /must be the last/],
  ['struct s {|int a[]; };', /must follow/],
  ['union s { int n;|int a[]; };', /in a union/],
  ['struct s {|int a : 33; };', /from 1 to 32/],
  ['struct s {|int a : 0; };', /from 1 to 32/],
  ['struct s {|_Bool a : 2; };', /from 1 to 1/],
  ['struct s {|float a : 2; };', /cannot have the type/],
  ['enum e {|};', /enumerator's name/],
  ['enum e { A = 2147483647,|B };', /does not fit/],
  ['int n;|enum e { A = n };', /constant/],
  ['_Alignas(3) int a;', /power of 2/],
  ['_Alignas(1) int a;', /cannot lower/],
  ['typedef _Alignas(8) int T;', /a typedef/],
  ['int a __attribute__((aligned(6)));', /power of 2/],
  ['int a __attribute__((vector_size(12)));', /power of 2/],
  ['_Bool a __attribute__((vector_size(16)));', /cannot hold/],
  ['int a __attribute__((mode(ZZ)));', /Unknown machine mode/],
  ['int a __attribute__((mode(SF)));', /cannot apply/],
  ['void f(int, ...) __attribute__((format(printf, 1, 2)));', /not a string/],
  ['int a;|_Static_assert(sizeof a == 1, "too " "big");', /static assertion failed: "too big"/],
  ['int a b;', /Expected ',' or ';', but found 'b'/],
  ['int (a;', /Expected '\)'/],
  ['int if;', /Expected a name/],
  ['int a;|}', /Expected a declaration/],
  ['extern "C" int f(void);', /C\+\+/],
];

test('what gcc refuses is refused on the same line', needs(), () => {
  const folder = temporaryFolder();
  const texts = REFUSED.map(([text]) => text.replaceAll('|', '\n'));
  const files = texts.map((_, i) => `${i}.c`);
  for (const [i, text] of texts.entries()) writeFileSync(join(folder, files[i]), text);
  const { stderr } = spawnSync(COMPILERS['linux-x64'], ['-fsyntax-only', '-w', ...files], {
    cwd: folder,
    encoding: 'utf8',
  });
  const faults = texts.flatMap((text, i) => {
    const line = new RegExp(`^${i}\\.c:(\\d+):\\d+: error`, 'm').exec(stderr)?.[1];
    try {
      read(text);
      return [`${text}: accepted`];
    } catch ({ message }) {
      const agrees = message.startsWith(`test.c:${line}:`) && REFUSED[i][1].test(message);
      return agrees ? [] : [`gcc's line is ${line}: ${message}`];
    }
  });
  assert.deepEqual(faults, []);
});

const DEEP = 10_000;
const nested = (open, middle, close) => open.repeat(DEEP) + middle + close.repeat(DEEP);
const chain = (first, link, count = DEEP) => first + Array.from({ length: count }, (_, i) => link(i, i + 1)).join('\n');

const TOO_DEEP = {
  parentheses: `int ${nested('(', 'a', ')')};`,
  'abstract parentheses': `void f(int ${nested('(', '*', ')')});`,
  stars: `int ${nested('*', 'a', '')};`,
  dimensions: `int ${nested('', 'a', '[1]')};`,
  brackets: `int a${nested('[sizeof(int', '', ')]')};`,
  parameters: `void f${nested('(int ', '', ')')};`,
  structs: nested('struct { ', 'int a;', '} a;'),
  enums: `${nested('enum { A = sizeof(', 'int', ') }')};`,
  'enum bases': `${nested('enum e : ', 'int', '')};`,
  typeof: `${nested('typeof(', 'int', ')')} a;`,
  _Atomic: `${nested('_Atomic(', 'int', ')')} a;`,
  _Alignas: `${nested('_Alignas(', 'int', ') int')} a;`,
  attributes: `int a __attribute__((unknown${nested('(', '', ')')}));`,
  "attributes' arguments": `${nested('int __attribute__((aligned(sizeof(', 'int', '))))')} a;`,
  'pointers through typedefs': chain('typedef int T0;', (a, b) => `typedef T${a} *T${b};`),
  'parameters through typedefs': chain('typedef int T0;', (a, b) => `typedef void T${b}(T${a});`),
  'pointers through typeof': chain('int v0;', (a, b) => `typeof(v${a}) *v${b};`),
  'structs by value': chain('struct s0 { int a; };', (a, b) => `struct s${b} { struct s${a} a; };`),
};

for (const [name, text] of Object.entries(TOO_DEEP)) {
  test(`deep nesting of ${name} is refused`, () => refuses(() => read(text), 'FerruleError', 'LIMIT', /256 levels/));
}

test('huge types are refused', () => {
  for (const text of ['char a[1L << 60];', 'int a[1L << 30][1L << 30];', 'struct s { char a[1L << 47], b; };']) {
    refuses(() => read(text), 'FerruleError', 'LIMIT', /^test.c:1:/);
  }
});

test('long chains and lists are read', () => {
  const aliases = read(chain('typedef const int T0;', (a, b) => `typedef T${a} T${b}; T${b} f${b}(void);`));
  assert.equal(spell(aliases.typeName(tokenize(`typeof_unqual(T${DEEP})`, 'name'))), 'int');
  const linked = read(chain('struct s0;', (a, b) => `struct s${b} { struct s${a} *a; };`));
  assert.equal(linked.declared.length, DEEP + 1);
  const wide = read(
    `${chain('struct s {', (i) => `int m${i};`, 50_000)} }; ${chain('enum {', (i) => `E${i},`, 50_000)} };`,
  );
  assert.equal(wide.lookupTag('s').body.members.length, 50_000);
  assert.equal(wide.lookup('E49999').value, 49_999n);
});

test('types that double at each level are compared and spelt without being unfolded', () => {
  const doubling = (v) => chain(`int ${v}0;`, (a, b) => `void (*${v}${b})(typeof(${v}${a}), typeof(${v}${a}));`, 60);
  const unit = read(`${doubling('a')} ${doubling('b')} typeof(a60) same; typeof(b60) same;`);
  assert.ok(spell(unit.lookup('same').type).length < 100_000);
});
