import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { test } from 'node:test';
import { inflateSync } from 'node:zlib';
import { errno, FerruleError, findLibrary, load, t } from 'ferrule';
import { outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary, skipUnless } from '../support/native.js';
import { NEEDS_VIEWS, posix, skipOn, WINDOWS } from '../support/platform.js';
import { coldAndHot, heat } from '../support/tiers.js';

const libc = load('c');
const zlib = { skip: skipOn('win32', 'it has no zlib') || skipUnless(findLibrary('z'), 'zlib') };

test('a bound function knows its name, type and address', () => {
  const abs = libc.func('abs', '(n: int) -> int');
  assert.deepEqual([abs.name, String(abs.type), abs.address], ['abs', '(n:sint32)->sint32', libc.symbol('abs')]);
  assert.equal(load(null).func('abs', t.fn([t.int], t.int))(-3), 3);
});

test('a missing symbol suggests near names, or is undefined if optional', () => {
  refuses(
    () => libc.func('strlenn', '() -> int'),
    'FerruleError',
    'SYMBOL_NOT_FOUND',
    /(libc\.so\.6|ucrtbase\.dll).*'strlen'/,
  );
  const lib = load(compileLibrary('int counter;'));
  refuses(() => lib.variable('counte', t.int), 'FerruleError', 'SYMBOL_NOT_FOUND', /'counter'/);
  assert.equal(libc.symbol('strlenn'), null);
  const { absent, abs } = libc.bind({ absent: '() -> void', abs: '(int) -> int' }, { optional: true });
  assert.deepEqual([absent, abs(-1)], [undefined, 1]);
});

test('a bad signature or option is refused when binding, with the name of the function', () => {
  refuses(() => libc.bind({ abs: '(innt) -> int' }), 'FerruleError', 'UNKNOWN_TYPE', /^abs: .*'int'/);
  refuses(() => libc.func('abs', '*(int) -> int'), 'FerruleError', 'INVALID_TYPE', /leading \*/);
  refuses(() => libc.func('abs', 'int'), 'FerruleError', 'INVALID_TYPE');
  refuses(() => libc.func('abs'), 'TypeError', 'WRONG_TYPE');
  refuses(() => libc.func('abs\0', '() -> int'), 'TypeError', 'WRONG_TYPE');
  refuses(() => libc.func('abs', '() -> int', { erno: true }), 'TypeError', 'WRONG_TYPE', /'errno'/);
  refuses(() => libc.func('abs', '() -> int', { abi: 'pascal' }), 'FerruleError', 'UNSUPPORTED', /'sysv'/);
  refuses(() => load('c', { types: '@A = int' }), 'TypeError', 'WRONG_TYPE', /registry/);
});

test('a name stays text in generated code', () => {
  const name = '"]; throw 1; //\n\u2028*/`';
  const abs = load('c', { mangle: () => 'abs' }).func(name, '(int) -> int');
  assert.deepEqual([abs.name, heat(abs, 1)(-2)], [name, 2]);
});

test('errno is captured right after the call, and cleared before it', () => {
  const { EBADF, ERANGE } = constants.errno;
  coldAndHot(
    () => libc.func(posix('close'), '(int) -> int'),
    [-1],
    (close) => {
      close(-1);
      assert.throws(() => readFileSync('/no such file'));
      assert.equal(errno(), EBADF);
    },
  );
  coldAndHot(
    () => libc.func('strtod', '(*char, *void) -> double', { errno: true }),
    ['1', null],
    (strtod) => {
      assert.deepEqual(strtod('1e999', null), { value: Number.POSITIVE_INFINITY, errno: ERANGE });
      assert.deepEqual(strtod('2', null), { value: 2, errno: 0 });
    },
  );
});

function isLoaded(path) {
  if (WINDOWS) return load('kernel32').func('GetModuleHandleW', '(wstring) -> *void')(path) !== null;
  return readFileSync('/proc/self/maps', 'latin1').includes(path);
}

test('a closed library refuses every use', { skip: NEEDS_VIEWS }, () => {
  const lib = load(
    compileLibrary('int value = 1; int get(void) { return value; } int call(int (*f)(void)) { return f(); }'),
  );
  const other = load(compileLibrary('int call(int (*f)(void)) { return f(); }'));
  const [cold, hot] = [lib.func('get', '() -> int'), heat(lib.func('get', '() -> int'))];
  const variable = lib.variable('value', '{ n: int }');
  const view = variable.value;
  const numbers = variable.cast(t.int).view(1);
  lib.close();
  lib.close();
  const uses = [
    cold,
    hot,
    () => variable.value,
    () => view.n,
    () => lib.symbol('get'),
    () => lib.func('get', '() -> int'),
  ];
  for (const use of [...uses, () => other.func('call', '(() -> int) -> int')(cold)]) {
    refuses(use, 'FerruleError', 'LIBRARY_CLOSED', /is closed/);
  }
  assert.equal(numbers.length, 0);
  assert.deepEqual([isLoaded(lib.path), isLoaded(other.path)], [false, true]);
});

test('a library that needs a symbol fails to load, until a global one provides it', {
  skip: skipOn('win32', 'each import of a DLL names its source'),
}, () => {
  const user = compileLibrary('int provided_here(void); int use(void) { return provided_here(); }');
  refuses(() => load(user), 'FerruleError', 'LIBRARY_LOAD_FAILED', /provided_here/);
  load(compileLibrary('int provided_here(void) { return 6; }'), { global: true });
  assert.equal(load(user).func('use', '() -> int')(), 6);
});

test('a variable that Node has its own copy of is the copy in use', {
  skip: skipOn('win32', 'each import of a DLL names its source'),
}, () => {
  const program = `console.log(load('c').variable('environ', t.strings).value.includes('MARK=é'))`;
  assert.equal(outputOf(program, { env: { MARK: 'é' } }), 'true');
});

test("a library calls its own functions, not Node's of the same name", {
  skip: skipOn('win32', 'each import of a DLL names its source'),
}, () => {
  const dependency = compileLibrary('int uv_version(void) { return -7; }');
  const source = `
    int uv_version(void);
    int crc32(void) { return -5; }
    int (*const table[])(void) = {crc32};
    int own(void) { return crc32(); }
    int through_table(int i) { return ((int (*const volatile *)(void))table)[i](); }
    int linked(void) { return uv_version(); }`;
  for (const flags of [[], ['-Wl,-z,now,-z,relro', '-fno-plt']]) {
    const program = `
      const lib = load(${JSON.stringify(compileLibrary(source, ['-O0', dependency, ...flags]))});
      console.log(lib.func('own', '() -> int')(), lib.func('through_table', '(int) -> int')(0), lib.func('linked', '() -> int')());`;
    assert.equal(outputOf(program), '-5 -5 -7');
  }
});

test("the system's zlib streams, though Node has another inside", zlib, () => {
  const z = load('z');
  const Stream = t.struct({
    ...{ next_in: '*uint8', avail_in: t.uint, total_in: t.ulong },
    ...{ next_out: '*uint8', avail_out: t.uint, total_out: t.ulong, rest: '[8:*void]' },
  });
  const input = Buffer.from('to and fro '.repeat(500));
  const program = `
    const z = load('z');
    const [input, output] = [Buffer.from(${JSON.stringify(input.toString())}), Buffer.alloc(1000)];
    const stream = alloc(${JSON.stringify(Stream)}, { next_in: input, avail_in: input.length, next_out: output, avail_out: 1000 });
    const version = z.func('zlibVersion', '() -> *char')();
    assert.equal(z.func('deflateInit_', '(*void, int, *char, int) -> int')(stream, 9, version, ${Stream.size}), 0);
    assert.equal(z.func('deflate', '(*void, int) -> int')(stream, 4), 1);
    assert.equal(z.func('deflateEnd', '(*void) -> int')(stream), 0);
    console.log(output.toString('hex', 0, Number(stream.value.total_out)));`;
  assert.match(z.path, /libz\.so/);
  assert.deepEqual(inflateSync(Buffer.from(outputOf(program), 'hex')), input);
});

test('what users print keeps its name in the minified package', () => {
  assert.deepEqual([load(null).constructor.name, FerruleError.name], ['Library', 'FerruleError']);
});
