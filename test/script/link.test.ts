import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { checkProgram, compileProgram, listProgram } from '../../src/script/compile.js';
import { deserialize, serialize } from '../../src/script/ir/serialize.js';
import { verifyLinked, verifyProcedure } from '../../src/script/ir/verify.js';
import { readArchive } from '../../src/script/library/archive.js';
import { buildLibrary } from '../../src/script/library/build.js';
import { standardLibrary } from '../../src/script/library/index.js';
import { link } from '../../src/script/link/index.js';
import { temporaryFolder } from '../support/native.js';

const files = (...texts) => texts.map((text, index) => ({ text, name: `${'abc'[index]}.c` }));
const compile = (inputs, options = {}) => compileProgram(inputs, options, () => null);
const linked = (...texts) => link(compile(files(...texts)).parts, { library: standardLibrary() });
const nativesOf = ({ manifest }) =>
  manifest.imports.filter(({ module }) => module === 'natives').map(({ name }) => name);

function refuses(texts, code, message) {
  assert.throws(() => compile(files(...texts)), { name: 'CompileError', code: `ERR_FERRULE_${code}`, message });
}

function libraryOf(sources) {
  const root = temporaryFolder();
  for (const folder of ['include', 'src']) mkdirSync(join(root, folder));
  for (const [name, text] of Object.entries(sources)) writeFileSync(join(root, 'src', name), text);
  return readArchive(buildLibrary(root, assert.fail));
}

describe('what does not link', () => {
  test('two definitions, with both places', () => {
    refuses(
      ['int f(void) { return 1; }', '\nint f(void) { return 2; }'],
      'REDEFINED',
      /^b\.c:2:5: error: 'f' .*\na\.c:1:5: note/,
    );
    refuses(['int x = 1;', 'int x = 1;'], 'REDEFINED', /^b\.c:1:5: error: 'x' is defined more than once\na\.c:1:5/);
  });

  test('a definition in a header says what to do', () => {
    const inputs = files('#include "h.h"', '#include "h.h"');
    const readFile = (path) => (path === 'h.h' ? 'int x = 1;' : undefined);
    assert.throws(() => compile(inputs, { readFile }), /h\.h:1:5: .*Several files include this, so make it 'extern'/);
  });

  test('a variable that nothing defines', () => {
    const user = 'extern int count; int f(void) { return count; }';
    refuses(
      [user],
      'SYMBOL_NOT_FOUND',
      /^a\.c:1:\d+: error: the variable 'count' is declared, but no file defines it$/,
    );
    refuses([user, 'int counts;'], 'SYMBOL_NOT_FOUND', /Did you mean 'counts'/);
    refuses(
      [user, 'static int count; int g(void) { return ++count; }'],
      'SYMBOL_NOT_FOUND',
      /b\.c:1:12: note: this one is static/,
    );
  });

  test('types that conflict, with both places', () => {
    for (const [declaration, use, definition] of [
      ['extern double x', 'x', 'int x = 1;'],
      ['extern char *x', '*x', 'char x[8] = "";'],
      ['extern int x[4]', '*x', 'int x[3] = {1};'],
      ['extern int x', 'x', 'int x(void) { return 0; }'],
      ['int x(int)', 'x(1)', 'int x(double d) { return d; }'],
      ['int x(int, ...)', 'x(1)', 'int x(int a, void *b) { return a; }'],
      ['struct s { int a; }; extern struct s x', 'x.a', 'struct s { int a, b; } x = {1};'],
    ]) {
      const message = /^a\.c:1:\d+: error: conflicting types for 'x': here it is '.+'\nb\.c:1:\d+: note: and here '.+'/;
      refuses([`${declaration}; int f(void) { return ${use}; }`, definition], 'REDEFINED', message);
    }
  });

  test('an allocator of another type, and a name of the linker', () => {
    refuses(['int free;'], 'REDEFINED', /a\.c:1:5: error: 'free' replaces the C library's/);
    for (const text of ['void __initialize(void) {}', 'int __flush;']) refuses([text], 'REDEFINED', /is reserved/);
    refuses(['int __math_valueOf(void); int f(void) { return __math_valueOf(); }'], 'SYMBOL_NOT_FOUND', /is reserved/);
  });

  test('more static data than memory can hold', () => {
    refuses(['char a[1 << 30], b[(1 << 30) + 1];'], 'LIMIT', /limit of 2048 MiB; the largest part is 'b'/);
  });

  test('a check lists the errors of every file, and those of linking', () => {
    const places = (...texts) =>
      checkProgram(files(...texts), {}).map(({ file, line, code }) => `${file}:${line} ${code}`);
    assert.deepEqual(places('int f(void) { return p; }', '\nint g(void) { return q; }'), [
      'a.c:1 ERR_FERRULE_SYNTAX',
      'b.c:2 ERR_FERRULE_SYNTAX',
    ]);
    assert.deepEqual(places('int x = 1;', '\nint x = 2;'), ['b.c:2 ERR_FERRULE_REDEFINED']);
    assert.deepEqual(places('int x = 1;'), []);
  });
});

describe('what is linked', () => {
  test('only what is used of the library', () => {
    const none = linked('int f(void) { return 1; }').definitions;
    const some = linked('#include <stdio.h>\nint f(void) { return puts("a"); }').definitions;
    const has = (definitions) => ['malloc', 'puts', 'printf', 'qsort'].filter((name) => definitions.has(name));
    assert.deepEqual([has(none), has(some)], [['malloc'], ['malloc', 'puts']]);
  });

  test('every direct call has the signature of its callee', () => {
    verifyLinked(
      linked('long g(); int main() { return g(1) + g(1.5, 2, 3); }', 'int g(long a, int b) { return a + b; }'),
    );
  });

  test('a name of the library is a native if it is declared as something else, or said to be one', () => {
    assert.deepEqual(nativesOf(compile(files('void log(const char *); void f(void) { log("a"); }'))), ['log']);
    const text = '#include <stdlib.h>\nint f(void) { return rand(); }';
    assert.deepEqual(nativesOf(compile(files(text))), []);
    assert.deepEqual(nativesOf(compile(files(text), { natives: ['rand'] })), ['rand']);
  });

  test("a system call has the host's signature, however it is declared", () => {
    const { imports } = linked('void __system_exit(double, long); void f(void) { __system_exit(1, 2); }');
    assert.deepEqual(imports.get('__system_exit').signature.parameters, ['i32']);
  });

  test('a weak reference of the library is null unless the unit that it leads to is in use', () => {
    const library = libraryOf({
      'base.c': `void *malloc(unsigned long n) { return 0; } void free(void *p) {}
        __attribute__((weak)) void drain(void); void __flush(void) { if (drain) drain(); }`,
      'stream.c': 'int pending; void put(void) { pending++; } void drain(void) { pending = 0; }',
    });
    const drains = (text) => {
      const program = link(compile(files(text)).parts, { library });
      verifyLinked(program);
      return program.definitions.has('drain');
    };
    assert.deepEqual([drains('void f(void) {}'), drains('void put(void); void f(void) { put(); }')], [false, true]);
  });

  test('a library that lacks a function, or has one twice, is not built', () => {
    assert.throws(() => libraryOf({ 'a.c': 'void g(void); void f(void) { g(); }' }), /a\.c:1: nothing defines 'g'/);
    assert.throws(() => libraryOf({ 'a.c': 'int x = 1;', 'b.c': 'int x = 1;' }), /x is in both/);
  });

  test('zeros take no room in the module', () => {
    const { bytes, manifest } = compile(files('char big[1 << 28] = {1, [(1 << 28) - 1] = 2};'));
    assert.ok(bytes.length < 20_000 && manifest.dataEnd > 1 << 28);
  });

  test('the same source gives the same module', () => {
    const inputs = files('#include <stdio.h>\nint main(void) { printf("%d", 1); }');
    assert.deepEqual(compile(inputs).bytes, compile(inputs).bytes);
  });
});

test("text can include only the library's headers and what is under the include paths", () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'open'));
  for (const name of ['closed.h', 'open/open.h']) writeFileSync(join(folder, name), 'int x;');
  const codeOf = (input) => checkProgram([input], { includePaths: [join(folder, 'open')] })[0]?.code;
  for (const name of ['<open.h>', '<stdio.h>', '<sys/types.h>'])
    assert.equal(codeOf({ text: `#include ${name}` }), undefined);
  for (const name of ['<../closed.h>', `"${join(folder, 'closed.h')}"`, '<linux/types.h>', '<constructor>']) {
    assert.equal(codeOf({ text: `#include ${name}` }), 'ERR_FERRULE_FILE_NOT_FOUND');
  }
  writeFileSync(join(folder, 'open/main.c'), '#include "../closed.h"');
  assert.equal(codeOf({ path: join(folder, 'open/main.c') }), undefined);
});

const VARIED = `#include <setjmp.h>
#include <math.h>
const char *greeting = "hello";
struct big { long a[9]; } one, two;
jmp_buf back;
double f(int n, volatile long *p, double (*g)(double)) {
  int room[n];
  switch (n) { case 1 ... 5: one = two; break; case -9: longjmp(back, 2); default: two = (struct big){0}; }
  if (setjmp(back)) __builtin_trap();
  *p = room[0] / n + 0x7fffffffffffffff;
  return g(-0.0) + g(INFINITY) + g(NAN);
}`;

test('definitions come back from the form that the library keeps them in', () => {
  const plain = (definition) => ({ ...definition, pieces: definition.pieces?.map(({ at, bytes }) => [at, ...bytes]) });
  for (const definition of compile(files(VARIED)).parts[0].definitions) {
    assert.deepEqual(plain(deserialize(serialize(definition))), plain(definition));
  }
});

test('the verifier names the rule that a function breaks', () => {
  const [f] = compile(files('int f(int n) { return n + 1; }')).parts[0].definitions;
  verifyProcedure(f);
  assert.throws(
    () => verifyProcedure({ ...f, signature: { ...f.signature, result: 'f64' } }),
    /f \(a\.c:1\): a result must be/,
  );
  assert.throws(() => verifyProcedure({ ...f, registers: [] }), /must be the parameters/);
});

test('the listing shows the source, the data, and nothing of the library', () => {
  const listing = listProgram(files(VARIED), { optimize: 0 });
  assert.match(listing, /^function f\(r0: i32, r1: i64, r2: i64\) -> f64$/m);
  assert.match(listing, /; a\.c:10: \*p = room\[0\] \/ n \+ 0x7fffffffffffffff;\n/);
  assert.match(listing, /^variable greeting: size 8, align 8\n {2}\+0: &/m);
  assert.match(listing, /"hello(\\0)?"/);
  assert.match(listing, /1 \.\.\. 5: b\d/);
  assert.doesNotMatch(listing, /malloc|undefined/);
});
