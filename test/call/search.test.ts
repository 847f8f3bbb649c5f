import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { findLibrary, openLibrary } from '../../src/call/search/index.js';
import { CC, compileLibrary, temporaryFolder } from '../support/native.js';

const NOT_FOUND = 'ERR_FERRULE_LIBRARY_NOT_FOUND';
const LOAD_FAILED = 'ERR_FERRULE_LIBRARY_LOAD_FAILED';
const root = fs.realpathSync(temporaryFolder());
const built = (source, ...flags) => fs.readFileSync(compileLibrary(source, flags));
const plain = built('int one(void) { return 1; }');
const richer = built('int one(void) { return 1; } int twenty_two(void) { return 22; }');
const patched = (bytes, at, value) => Buffer.from(bytes).fill(value, at, at + 1);
const foreign = patched(plain, 18, 243);

/** A new folder. A file's contents are bytes, text, or `{ link }`. */
function folder(files = {}) {
  const path = fs.mkdtempSync(join(root, 'é '));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(path, name)), { recursive: true });
    if (typeof contents.link === 'string') fs.symlinkSync(contents.link, join(path, name));
    else fs.writeFileSync(join(path, name), contents);
  }
  return path;
}

function pick(name, files, options = {}) {
  const found = findLibrary(name, { paths: [folder(files)], ...options });
  return found && basename(found);
}

const copies = (...names) => Object.fromEntries(names.map((name) => [name, plain]));

/** The real loader. Node opens the file before it finds that it is no addon. */
function dlopen(path) {
  try {
    process.dlopen({ exports: {} }, path);
  } catch (error) {
    if (!error.message.includes('self-register')) return error.message;
  }
  return { opened: path };
}

function fails(name, options, code, parts, open = () => assert.fail('the loader was called')) {
  assert.throws(
    () => openLibrary(name, options, open),
    (error) => {
      assert.equal(error.code, code, error.message);
      for (const part of parts) assert.ok(error.message.includes(part), `no "${part}" in: ${error.message}`);
      return true;
    },
  );
}

function within(t, { cwd, libraryPath }) {
  const before = { cwd: process.cwd(), libraryPath: process.env.LD_LIBRARY_PATH };
  t.after(() => {
    process.chdir(before.cwd);
    if (before.libraryPath === undefined) delete process.env.LD_LIBRARY_PATH;
    else process.env.LD_LIBRARY_PATH = before.libraryPath;
  });
  if (cwd) process.chdir(cwd);
  process.env.LD_LIBRARY_PATH = libraryPath;
}

/** Under qemu, a path that opens may not resolve, so files are told by their contents. */
const contentsOf = (path) => fs.readFileSync(path, 'latin1');

test('libm and libc are the ones that this process runs on, by any spelling', () => {
  const mapped = [...new Set(fs.readFileSync('/proc/self/maps', 'utf8').match(/\/\S*\/lib[cm][.-]\S*$/gm))].map(
    contentsOf,
  );
  for (const name of ['m', 'libm', 'libm.so', 'libm.so.6', 'c', 'libc']) {
    assert.ok(mapped.includes(contentsOf(findLibrary(name))), name);
  }
  const { path, handle } = openLibrary('m', { global: true }, dlopen);
  assert.deepEqual([path, handle], [findLibrary('m'), { opened: path }]);
});

test("the system's linker scripts lead to their libraries", () => {
  for (const name of ['libm.so', 'libc.so']) {
    const script = execFileSync(CC, [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();
    assert.ok(contentsOf(findLibrary(script)) === contentsOf(findLibrary(`${name}.6`)), name);
  }
  assert.equal(findLibrary('m', { version: 1 }), null, 'libmvec.so.1 is not a version of libm');
});

test('names', () => {
  for (const name of ['fx', 'libfx', 'libfx.so', 'libfx.so.1', 'fx.so.1']) {
    assert.equal(pick(name, copies('libfx.so.1', 'libfxx.so', 'libfx.so.1.debug')), 'libfx.so.1', name);
  }
  assert.equal(pick('libfx.so.1', copies('libfx.so.1.4', 'libfx.so.12')), 'libfx.so.1.4');
  assert.equal(pick('fx', copies('libfx.so.1.debug', 'libfx.so.1-gdb.py', 'libfx.sox')), null);
  assert.equal(pick('liberty', copies('libliberty.so.2')), 'libliberty.so.2');
  assert.equal(pick('fx2-2.0', copies('libfx2-2.0.so.0')), 'libfx2-2.0.so.0');
  assert.equal(pick('fx3.11', copies('libfx3.11.so.1.0', 'libfx3.so')), 'libfx3.11.so.1.0');
  assert.equal(pick('fx++', copies('libfx++.so.6')), 'libfx++.so.6');
  assert.equal(pick('plugin', copies('plugin.so')), 'plugin.so');
  assert.equal(pick(['absent', 'fy', 'fx'], copies('libfx.so', 'libfy.so')), 'libfy.so');
  assert.equal(findLibrary('x'.repeat(5000)), null);
});

test('unversioned comes first, then the highest version', () => {
  const order = ['', '.10', '.10.2', '.10.1.5', '.9', '.1.0.2k', '.1.0.2a'].map((version) => `libfx.so${version}`);
  for (const [i, best] of order.entries()) assert.equal(pick('fx', copies(...order.slice(i))), best);
});

test('a version matches whole components of the file name, the link target or the soname', () => {
  const files = copies('libfx.so', 'libfx.so.12', 'libfx.so.1.20', 'libfx.so.1.2.3');
  assert.equal(pick('fx', files, { version: 1 }), 'libfx.so.1.20');
  assert.equal(pick('fx', files, { version: '1.2' }), 'libfx.so.1.2.3');
  assert.equal(pick('fx', files, { version: '1.2.3.4' }), null);
  assert.equal(pick('fx', { 'libfx.so': { link: 'real.so.4.1' }, 'real.so.4.1': plain }, { version: 4 }), 'libfx.so');
  const named = { 'libfx.so': built('int one;', '-Wl,-soname,libfx.so.7') };
  assert.equal(pick('fx', named, { version: 7 }), 'libfx.so');
  assert.equal(pick('fx', named, { version: 0 }), null);
});

test('symbols skip the candidates that do not define them', () => {
  const imports = built('int twenty_two(void); int one(void) { return twenty_two(); }');
  const files = { 'libfx.so.3': plain, 'libfx.so.2': imports, 'libfx.so.1': richer };
  assert.equal(pick('fx', files, { symbols: ['one', 'twenty_two'] }), 'libfx.so.1');
  assert.equal(pick('fx', files, { symbols: ['two'] }), null);
  assert.equal(basename(findLibrary(['m', 'c'], { symbols: ['printf'] })), 'libc.so.6');
});

test('paths come before LD_LIBRARY_PATH, and that before the system', (t) => {
  const [first, second, third] = ['libm.so.1', 'libm.so.2', 'libm.so'].map((name) => folder(copies(name)));
  within(t, { libraryPath: `/absent;${second}:${third}` });
  assert.equal(findLibrary('m', { paths: [first, third] }), join(first, 'libm.so.1'));
  assert.equal(findLibrary('m'), join(second, 'libm.so.2'));
});

test('the working directory is searched only when a path says so', (t) => {
  const cwd = folder(copies('libfx.so', 'sub/libfx.so'));
  const scripts = folder({ 'liba.so': 'INPUT(libfx.so)', 'libb.so': 'INPUT(./libfx.so)', 'libd.so': 'INPUT(-lfx)' });
  within(t, { cwd, libraryPath: ':.:sub:./sub::' });
  for (const name of ['fx', 'libfx.so', 'a', 'b', 'd'])
    assert.equal(findLibrary(name, { paths: [scripts] }), null, name);
  assert.equal(findLibrary('./libfx.so'), join(cwd, 'libfx.so'));
  assert.equal(findLibrary('fx', { paths: ['.'] }), join(cwd, 'libfx.so'));
  assert.equal(findLibrary('fx', { paths: ['sub'] }), join(cwd, 'sub/libfx.so'));
});

test('.. after a link means what it means to the system', () => {
  const home = folder({ ...copies('a/libfx.so', 'a/b/other'), link: { link: 'a/b' } });
  assert.equal(findLibrary(`${home}/link/../libfx.so`), join(home, 'a/libfx.so'));
});

test('linker scripts', () => {
  const files = { ...copies('libreal.so.1', 'sub/lib x.so'), 'libmore.so': richer, 'libnext.so': 'INPUT(-lreal)' };
  for (const script of [
    'INPUT(libreal.so.1 -lmore)',
    'INPUT(-l:libreal.so.1)',
    'INPUT(libnext.so)',
    '\ufeff/* INPUT(libmore.so)\r\n*/ OUTPUT_FORMAT(elf64-x86-64)\r\nGROUP ( libx.a,libreal.so.1/**/ );\r\n',
    'GROUP(AS_NEEDED(libmore.so) ./libreal.so.1)',
    Buffer.from('/* \xe9 */ GROUP(AS_NEEDED(-lreal))', 'latin1'),
  ]) {
    assert.equal(pick('fx', { ...files, 'libfx.so': script }), 'libreal.so.1', String(script));
  }
  assert.equal(pick('fx', { ...files, 'libfx.so': 'INPUT("sub/lib x.so")' }), 'lib x.so');
  assert.equal(pick('fx', { ...files, 'libfx.so': 'INPUT(-lreal -lmore)' }, { symbols: ['twenty_two'] }), 'libmore.so');
  assert.equal(pick('fx', { ...files, 'libfx.so': 'INPUT(-labsent -lmore)' }), null);
  assert.equal(pick('fx', { 'libfx.so': 'INPUT(-lfx)', 'libfx.so.1': plain }), 'libfx.so.1');
});

test('linker scripts that lead nowhere', () => {
  const chain = Array.from({ length: 40 }, (_, i) => [`libs${i}.so`, `INPUT(-ls${i + 1})`]);
  const home = folder({
    ...Object.fromEntries(chain),
    'liba.so': 'INPUT(-lb)',
    'libb.so': 'INPUT(liba.so)',
    'libgone.so': 'GROUP(/absent/libgone.so.1)',
    'libstatic.so': 'GROUP(libstatic.a)',
  });
  const options = { paths: [home] };
  fails('a', options, LOAD_FAILED, ['leads back to itself']);
  fails('s0', options, LOAD_FAILED, ['nested more than 32 deep']);
  fails('gone', options, LOAD_FAILED, ['linker script for /absent/libgone.so.1, which was not found']);
  fails('static', options, LOAD_FAILED, ['names no shared library']);
});

test('a failed search says what it tried, where, and what it skipped', () => {
  const home = folder({
    'libfx.so': { link: 'gone' },
    'libfx.so.2': richer,
    'libfx.so.1': plain,
    'libfx.a': '!<arch>\n',
  });
  fails('fx', { paths: [home], version: 1, symbols: ['twenty_two'] }, NOT_FOUND, [
    'libfx.so, fx.so',
    `${home} (paths)`,
    '/usr/lib\n',
    'libfx.so is a broken link to gone',
    'libfx.so.2 has version 2, not 1',
    "libfx.so.1 lacks symbol 'twenty_two'",
    'libfx.a is a static archive',
  ]);
  fails(join(home, 'absent.so'), {}, NOT_FOUND, ['absent.so does not exist']);
  const paths = [folder(copies('libFXDL2-2.0.so.0', 'libfxlite3.so.0'))];
  fails('FXDL2', { paths }, NOT_FOUND, ["Did you mean 'FXDL2-2.0'"]);
  fails('fxlte3', { paths }, NOT_FOUND, ["Did you mean 'fxlite3'"]);
});

test('an unusable file is named for what it is, and never reaches the loader', () => {
  const home = folder({ 'main.c': 'int main(void) { return 0; }' });
  const compile = (...flags) => {
    execFileSync(CC, [...flags, 'main.c', '-o', 'output'], { cwd: home });
    return fs.readFileSync(join(home, 'output'));
  };
  for (const [contents, reason] of [
    [foreign, 'it is 64-bit RISC-V, and this process is 64-bit'],
    [patched(patched(plain, 4, 1), 18, 3), 'it is 32-bit x86, and this process is 64-bit'],
    [plain.subarray(0, 5000), 'is truncated: it has 5000 bytes'],
    [plain.subarray(0, 20), 'is truncated'],
    ['!<arch>\n', 'not a shared library: it is a static archive'],
    ['hello (world)', 'not a shared library: it is a text file'],
    ['', 'not a shared library: it is empty'],
    ['MZ\0\0', 'not a shared library: it is a Windows binary'],
    [compile('-c'), 'not a shared library: it is an object file'],
    [compile('-fPIE', '-pie'), 'not a shared library: it is an executable'],
    [compile('-no-pie'), 'not a shared library: it is an executable'],
  ]) {
    const paths = [folder({ 'libfx.so': contents })];
    fails('fx', { paths }, LOAD_FAILED, [reason]);
    fails(join(paths[0], 'libfx.so'), {}, LOAD_FAILED, [reason]);
    assert.equal(findLibrary('fx', { paths }), null);
  }
  fails(home, {}, LOAD_FAILED, ['it is a directory']);
  execFileSync('mkfifo', [join(home, 'libfx.so')]);
  fails('fx', { paths: [home] }, LOAD_FAILED, ['it is a special file']);
  assert.equal(pick('fx', { 'libfx.so': foreign, 'libfx.so.1': plain }), 'libfx.so.1');
});

for (const tags of ['--enable-new-dtags', '--disable-new-dtags']) {
  test(`a bad dependency is named, with the library that needs it (${tags})`, () => {
    const leaf = compileLibrary('int leaf(void) { return 1; }', ['-Wl,-soname,libfxleaf.so.1']);
    const links = `-Wl,${tags},-rpath,$ORIGIN`;
    const middle = compileLibrary('int leaf(void); int middle(void) { return leaf(); }', [
      leaf,
      links,
      '-Wl,-soname,libfxmid.so',
    ]);
    const top = built('int middle(void); int top(void) { return middle(); }', middle, links);
    const tree = (more) => ({ paths: [folder({ 'libfx.so': top, 'libfxmid.so': fs.readFileSync(middle), ...more })] });
    fails('fxmid', tree(), LOAD_FAILED, ['libfxmid.so needs libfxleaf.so.1, which was not found'], dlopen);
    fails('fx', tree(), LOAD_FAILED, ['libfxmid.so, which needs libfxleaf.so.1, which was not found'], dlopen);
    fails(
      'fx',
      tree({ 'libfxleaf.so.1': foreign }),
      LOAD_FAILED,
      ['libfxleaf.so.1 has the wrong architecture'],
      dlopen,
    );
    fails('fx', tree({ 'libfxleaf.so.1': 'text' }), LOAD_FAILED, ['libfxleaf.so.1 is not a shared library'], dlopen);
    fails('fx', tree({ 'libfxleaf.so.1': plain.subarray(0, 5000) }), LOAD_FAILED, ['libfxleaf.so.1 is truncated']);
    assert.ok(openLibrary('fx', tree({ 'libfxleaf.so.1': fs.readFileSync(leaf) }), dlopen).handle.opened);
  });
}

test("the loader's refusal moves on to the next name, but not to an older version", () => {
  const unresolved = built('extern int nowhere; int get(void) { return nowhere; }');
  const paths = [folder({ 'libfx.so.2': unresolved, ...copies('libfx.so.1', 'libfy.so') })];
  fails('fx', { paths }, LOAD_FAILED, ['libfx.so.2 was refused by the loader', 'nowhere'], dlopen);
  assert.equal(basename(openLibrary(['fx', 'fy'], { paths }, dlopen).path), 'libfy.so');
});

test('searching runs no code and leaves no file open', () => {
  const source = '#include <stdlib.h>\n__attribute__((constructor)) void start(void) { abort(); }';
  const paths = [folder({ 'libfx.so': 'text', 'libfx.so.2': foreign, 'libfx.so.1': built(source) })];
  const before = fs.readdirSync('/proc/self/fd').length;
  assert.equal(basename(findLibrary('fx', { paths, symbols: ['start'] })), 'libfx.so.1');
  assert.equal(fs.readdirSync('/proc/self/fd').length, before);
});

test('bad arguments', () => {
  const wrong = { name: 'TypeError', code: 'ERR_FERRULE_WRONG_TYPE' };
  for (const name of ['', 'a\0b', null, undefined, 1, [], ['m', ''], new Array(1)]) {
    assert.throws(() => findLibrary(name), wrong);
  }
  const versions = [1.1, -1, '', '1.', 'v1', null].map((version) => ({ version }));
  for (const options of [...versions, { paths: '/lib' }, { paths: [''] }, { symbols: 'cos' }, { symbols: [1] }]) {
    assert.throws(() => findLibrary('m', options), wrong);
    assert.throws(() => openLibrary('m', options, dlopen), wrong);
  }
  assert.throws(() => findLibrary('m', null), wrong);
  assert.throws(() => findLibrary('m', { path: [] }), /Did you mean 'paths'/);
});
