// Real headers, predefined macros and our own headers, against each compiler that is present.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { predefinedMacros, preprocess, printTokens } from '../../src/c/preprocess/index.js';
import { providedNames } from '../../src/c/preprocess/provided/index.js';
import { HOST, TARGETS, targetNamed } from '../../src/types/target.js';
import { skipUnless, skipWithoutTool, temporaryFolder } from '../support/native.js';
import { compareWithGcc } from '../support/preprocessors.js';

const MUSL = '/usr/include/x86_64-linux-musl';
const COMPILERS = {
  'linux-x64': ['x86_64-linux-gnu-gcc'],
  'linux-arm64': ['aarch64-linux-gnu-gcc'],
  'win32-x64': ['x86_64-w64-mingw32-gcc'],
  'darwin-x64': ['clang', '--target=x86_64-apple-macos11'],
  'darwin-arm64': ['clang', '--target=arm64-apple-macos11'],
  'win32-arm64': ['clang', '--target=aarch64-w64-mingw32'],
};
const LIBC = 'stdio.h stdlib.h math.h signal.h pthread.h sys/stat.h inttypes.h wchar.h limits.h float.h stddef.h';

const includes = (names) => names.replace(/(\S+)\s*/g, '#include <$1>\n');

function assertCompiles([compiler, ...flags], text, more = []) {
  const args = [...flags, ...more, '-fsyntax-only', '-w', '-xc', '-'];
  const { status, stderr } = spawnSync(compiler, args, { input: text, encoding: 'utf8' });
  assert.equal(status, 0, stderr.slice(0, 3000));
}

const SAMPLES = [
  ['glibc', 'linux-x64', `${LIBC} tgmath.h`],
  ['glibc for arm64', 'linux-arm64', LIBC],
  ['musl', 'linux-x64', LIBC, MUSL],
  ['MinGW', 'win32-x64', `windows.h intrin.h d3d11.h ${LIBC}`],
  ...['sqlite3.h', 'png.h', 'SDL2/SDL.h'].map((name) => [name, 'linux-x64', name, `/usr/include/${name}`]),
];

for (const [title, name, headers, needed] of SAMPLES) {
  const [compiler] = COMPILERS[name];
  const skip = skipWithoutTool(compiler) || skipUnless(!needed || existsSync(needed), title);
  test(`${title}: the tokens are gcc's, and they compile`, { skip }, () => {
    const options = { compiler, target: targetNamed(name), systemPaths: needed === MUSL ? [MUSL] : undefined };
    const text = `#define _GNU_SOURCE\n${includes(`${headers} ${providedNames(options.target).join(' ')}`)}`;
    const { refused, difference } = compareWithGcc(text, options);
    assert.deepEqual({ refused, difference }, { refused: false, difference: undefined });
    assertCompiles([compiler], printTokens(preprocess([{ text }], options).tokens), ['-fpreprocessed']);
  });
}

/** Those that tell the compiler's version, and those of `#embed`. */
const OWN = /^__(GNUC_|VERSION__|GXX_|STDC_EMBED_)/;
/** Decimal floating point, segments, C++, and what comes from stdc-predef.h. */
const LEFT_OUT = /^(__DEC\d|__DECIMAL_BID|__SEG_|__GXX_|_STDC_PREDEF_H|__STDC_I)/;

for (const [name, command] of Object.entries(COMPILERS)) {
  const [compiler, ...flags] = command;
  const target = targetNamed(name);
  const skip = skipWithoutTool(compiler);
  const macrosOf = (text, more = []) => {
    const listing = execFileSync(compiler, [...flags, ...more, '-dM', '-E', '-xc', '-'], {
      input: text,
      encoding: 'utf8',
    });
    return new Map([...listing.matchAll(/^#define (\S+) ?(.*)/gm)].map(([, name, body]) => [name, body]));
  };

  test(`${name}: the predefined macros are those of ${compiler}`, { skip }, () => {
    const theirs = macrosOf('');
    const ours = predefinedMacros(target);
    if (compiler !== 'clang' && theirs.get('__GNUC__') === '12') {
      const comparable = (macros) =>
        Object.fromEntries([...macros].filter(([key]) => !OWN.test(key) && !LEFT_OUT.test(key)));
      assert.deepEqual(comparable(ours), comparable(theirs));
      return;
    }
    // Another compiler spells things otherwise, so it is asked whether the types and values are the same.
    const shared = [...ours].filter(
      ([key]) => theirs.has(key) && /_TYPE__|_(MAX|MIN|DIG|EXP|WIDTH|EPSILON)__|__SIZEOF|BIGGEST/.test(key),
    );
    const checks = shared
      .filter(([key]) => !/^__FLT\d/.test(key))
      .map(([key, body]) =>
        key.endsWith('TYPE__') ? `__builtin_types_compatible_p(${key}, ${body})` : same(key, body),
      );
    assert.ok(checks.length > 100);
    assertCompiles(command, assertions(checks));
    for (const key of [
      '__APPLE__',
      '_WIN64',
      '__linux__',
      '__LP64__',
      '__aarch64__',
      '__x86_64__',
      '__CHAR_UNSIGNED__',
    ]) {
      assert.equal(ours.has(key), theirs.has(key), key);
    }
  });

  test(`${name}: with no SDK, our headers give the values and types of ${compiler}'s own`, { skip }, () => {
    const text = includes('stddef.h stdint.h limits.h float.h stdbool.h');
    const result = preprocess([{ text }], { target, systemPaths: [] });
    const theirs = macrosOf(text, ['-ffreestanding']);
    // A C library, if the compiler finds one, has its own say in these.
    const names = [...result.macros.keys()].filter(
      (key) => /^[A-Z]\w+$/.test(key) && theirs.has(key) && !/NULL|ROUNDS|MB_LEN/.test(key),
    );
    const values = names.map((key) => [key, printTokens(result.expand([result.macros.get(key).name])).trim()]);
    const declarations = printTokens(result.tokens);
    const types = declarations.match(/\w+_t(?=;)/g).filter((type) => type !== 'max_align_t');
    const checks = [
      ...values.map(([key, body]) => same(key, body)),
      ...types.map((type) => `__builtin_types_compatible_p(${type}, our_${type})`),
      'sizeof(max_align_t) == sizeof(our_max_align_t) && _Alignof(max_align_t) == _Alignof(our_max_align_t)',
    ];
    assert.ok(checks.length > 130);
    assertCompiles(command, text + declarations.replace(/\w+_t;/g, 'our_$&') + assertions(checks), ['-ffreestanding']);
  });
}

/** Compilers fold floating point in an enumerator, but not all do in `_Static_assert`. */
function assertions(checks) {
  return checks.map((check, index) => `enum { check${index} = 1 / (${check}) };\n`).join('');
}

function same(name, body) {
  // clang 14 makes the limits of narrow unsigned types unsigned, where the standard has them promoted to int.
  if (/^(UINT\D*(8|16)|WCHAR|WINT)_M/.test(name)) return `(${name}) == (${body})`;
  return `(${name}) == (${body}) && __builtin_types_compatible_p(__typeof__(${name}), __typeof__(${body}))`;
}

test('each of our headers stands alone on every target', () => {
  for (const target of TARGETS.values()) {
    for (const header of providedNames(target)) {
      const { inputs, warnings } = preprocess([{ header }, { header }], { target, systemPaths: [] });
      assert.deepEqual([inputs[0].origin, warnings], ['builtin', []]);
    }
  }
});

test('a program that uses our headers runs', { skip: skipWithoutTool('gcc') }, () => {
  const text = `${includes('assert.h stdatomic.h stdckdint.h stdarg.h stdalign.h iso646.h stddef.h unwind.h')}
static int second(int first, ...) { va_list list; va_start(list, first); first = va_arg(list, int); va_end(list); return first; }
static _Unwind_Reason_Code count(struct _Unwind_Context *context, void *frames) { ++*(int *)frames; return _URC_NO_REASON; }
int main(void) {
  atomic_int n; _Atomic double d = 1.5; atomic_flag flag = ATOMIC_FLAG_INIT; int seen = 0, frames = 0; signed char small;
  atomic_init(&n, 1);
  assert(atomic_fetch_add(&n, 2) == 1 and atomic_exchange(&n, 7) == 3 and atomic_load(&d) == 1.5);
  assert(not atomic_compare_exchange_strong(&n, &seen, 9) and seen == 7 and atomic_compare_exchange_strong(&n, &seen, 9));
  assert(not atomic_flag_test_and_set(&flag) and atomic_flag_test_and_set(&flag) and n == 9);
  assert(ckd_add(&small, 100, 100) and not ckd_mul(&small, 5, 5) and small == 25 and second(1, 2) == 2);
  assert(offsetof(struct { char a; alignas(8) char b; }, b) == 8);
  assert(_Unwind_Backtrace(count, &frames) == _URC_END_OF_STACK and frames > 0);
  __builtin_puts("done");
}`;
  const program = `${temporaryFolder()}/program`;
  const input = printTokens(preprocess([{ text }], { target: HOST }).tokens);
  execFileSync('gcc', ['-xcpp-output', '-', '-o', program], { input });
  assert.equal(execFileSync(program, { encoding: 'utf8' }), 'done\n');
});
