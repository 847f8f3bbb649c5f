// What lowering promises beyond the meaning of programs, which programs/language/ compares with gcc.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { parse } from '../../../src/c/parse/index.js';
import { preprocess } from '../../../src/c/preprocess/index.js';
import { verifyProcedure } from '../../../src/script/ir/verify.js';
import { lower, signatureOf } from '../../../src/script/lower/index.js';
import { SCRIPT_TARGET as target } from '../../../src/script/machine.js';

function unitOf(text) {
  return parse(preprocess([{ text, name: 'test.c' }], { target, systemPaths: [] }).tokens, { target });
}

function lowered(text) {
  const object = lower(unitOf(text), { id: 'u' });
  for (const definition of object.definitions) if (definition.kind === 'function') verifyProcedure(definition);
  return object;
}

const definitionOf = (text, symbol) => lowered(text).definitions.find((own) => own.symbol === symbol);
const frameOf = (text) => definitionOf(text, 'f').slots.reduce((sum, { size }) => sum + size, 0);
const times = (count, piece, separator = '') => Array.from({ length: count }, (_, i) => piece(i)).join(separator);

test('only what can be reached is defined or referred to', () => {
  const { definitions, references } = lowered(`
    int used(void), unused(void), dead(void); extern int outside;
    static int idle(void) { return unused(); }
    static const char *idle_text = "idle";
    inline int spare(void) { return unused(); }
    static int helper(void) { static int n; { static int n; n++; } return used() + outside + n; }
    int tentative;
    int f(void) { if (sizeof(long) < 8) dead(); return helper(); dead(); }`);
  assert.deepEqual(definitions.map(({ symbol, linkage }) => `${symbol} ${linkage}`).sort(), [
    'f external',
    'helper.n.2@u internal',
    'helper.n@u internal',
    'helper@u internal',
    'tentative weak',
  ]);
  assert.deepEqual(
    references.map(({ symbol, site }) => `${symbol} ${site.within}:${site.line}`),
    ['used helper:6', 'outside helper:6'],
  );
});

test('what is no scalar is passed and returned by pointer', () => {
  const unit = unitOf('struct s { char c; } f(float, struct s, __int128, short, ...); int g(x) float x; { return x; }');
  assert.deepEqual(signatureOf(unit.lookup('f').type), {
    parameters: ['i64', 'f32', 'i64', 'i64', 'i32', 'i64'],
    result: undefined,
    isVariadic: true,
  });
  assert.deepEqual(signatureOf(unit.lookup('g').type), { parameters: ['f64'], result: 'i32' });
});

test('a frame holds only what needs an address, and disjoint scopes share it', () => {
  assert.equal(frameOf('int f(int a) { int b = a; double c = b; char *d = 0; return c + !d; }'), 0);
  const uses = (statement) => `struct s { long a[4]; } g(void *, ...); void f(void) { ${times(1000, statement)} }`;
  assert.ok(frameOf(uses((i) => `{ char a[${3000 + i}]; g(a); }`)) < 5000);
  assert.ok(frameOf(uses(() => '{ int a; g(&a, g(0), 1.0); }')) < 1000);
});

test('static data takes room only for what is not zero', () => {
  const { size, pieces } = definitionOf('char big[1 << 28] = { [0 ... 1 << 27] = 0, [5] = 1, [1 << 27] = 2 };', 'big');
  assert.equal(size, 1 << 28);
  assert.deepEqual(
    pieces.map(({ at, bytes }) => [at, ...bytes]),
    [
      [5, 1],
      [1 << 27, 2],
    ],
  );
});

describe('long chains and lists are lowered', () => {
  const N = 12_000;
  const prelude = 'struct n { struct n *next; int v; }; typedef struct n *(*call)(void); void done(int *);';
  const bodies = {
    sum: `return ${times(N, () => 'x', '+')};`,
    comparisons: `return ${times(N, () => 'x', '<')};`,
    and: `return ${times(N, () => 'x', '&&')};`,
    or: `if (${times(N, (i) => `x == ${i}`, '||')}) return 1;`,
    assignments: `return ${times(N, () => 'p->v', '=')};`,
    arrows: `return p${times(N, () => '->next')}->v;`,
    conditionals: `return ${times(N, (i) => `x == ${i} ? p->v :`)} 0;`,
    commas: `return ${times(N, () => 'x++', ',')};`,
    'else if': `${times(N, (i) => `if (x == ${i}) return 1; else `)};`,
    cases: `switch (x) { ${times(N, (i) => `case ${i}:`)} return 1; }`,
    initialiser: `int a[] = { ${times(N, (i) => `x + ${i}`, ',')} }; return a[x];`,
    cleanups: times(N / 4, (i) => `int v${i} __attribute__((cleanup(done))); if (x) return v${i};`),
  };
  for (const [name, body] of Object.entries(bodies)) {
    test(name, () => {
      const { blocks } = definitionOf(`${prelude} int f(int x, struct n *p) { ${body} }`, 'f');
      const steps = blocks.reduce((sum, { instructions }) => sum + instructions.length + 1, 0);
      assert.ok(steps > N / 100 && steps < N * 4, `${steps} steps`);
    });
  }
});

describe('what cannot be lowered is refused at its place', () => {
  const cases = [
    ['UNSUPPORTED', /cannot compute with '_Float128'/, '_Float128 f(_Float128 x) { return x + x; }'],
    ['UNSUPPORTED', /cannot compute with '_Float16'/, '_Float16 half = 1.0;'],
    ['UNSUPPORTED', /cannot compute with '_Decimal64'/, 'int f(_Decimal64 x) { return x ? 1 : 0; }'],
    ['UNSUPPORTED', /'__builtin_ia32_rdtsc'/, 'long f(void) { return __builtin_ia32_rdtsc(); }'],
    ['UNSUPPORTED', /'__builtin_va_arg_pack_len'/, 'int f(int n, ...) { return __builtin_va_arg_pack_len(); }'],
    ['UNSUPPORTED', /'setjmp' is built in/, 'double setjmp(double); double f(void) { return setjmp(1); }'],
    ['UNSUPPORTED', /alignment must be a constant/, 'void *f(int n) { return __builtin_alloca_with_align(n, n); }'],
    ['UNSUPPORTED', /with a typedef/, 'int f(int n) { struct { int (*p)[n]; } s; return sizeof *s.p; }'],
    ['SYNTAX', /'g' is static, and is used but never defined/, 'static int g(void); int f(void) { return g(); }'],
    ['SYNTAX', /'f' is an alias of 'g'/, 'int f(void) __attribute__((alias("g")));'],
    ['LIMIT', /takes 4294967296 bytes/, 'char big[1l << 32];'],
    ['LIMIT', /takes 4294967296 bytes/, 'int f(void) { char big[1l << 32]; return big[0]; }'],
    ['LIMIT', /limit of 256 elements/, 'char v __attribute__((vector_size(512))); void f(void) { v += v; }'],
    ['LIMIT', /repeat more than the limit/, 'struct { char a, b; } big[1 << 28] = { [0 ... 1 << 27].a = 1 };'],
    ['LIMIT', /nested deeper than the limit/, `int f(int x) { return ${times(5000, () => 'x', '+=')}; }`],
    [
      'LIMIT',
      /nested deeper than the limit/,
      `int f(int x) { return ${times(120, () => 'x || x && x | x ^ x & x == x < x << x + x * (')}x${')'.repeat(120)}; }`,
    ],
  ];
  for (const [code, message, text] of cases) {
    test(text.slice(0, 70), () => {
      const unit = unitOf(`\n${text}`);
      assert.throws(
        () => lower(unit, { id: 'u' }),
        (error) => {
          assert.match(error.message, /^test\.c:2:\d+: /);
          assert.match(error.message, message);
          return error.code === `ERR_FERRULE_${code}`;
        },
      );
    });
  }
});
