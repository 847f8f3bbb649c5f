// The searches of Windows and macOS, on mock folder trees. test/win32/ runs the first against the real loader.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join, relative } from 'node:path';
import { test } from 'node:test';
import { darwin } from '../../src/call/search/darwin/index.js';
import { openLibrary } from '../../src/call/search/index.js';
import { windows } from '../../src/call/search/windows/index.js';
import { dll, dylib, fat, folder, skip } from './foreign-files.js';

const NOT_FOUND = 'ERR_FERRULE_LIBRARY_NOT_FOUND';
const LOAD_FAILED = 'ERR_FERRULE_LIBRARY_LOAD_FAILED';
const ONE = 'int one(void) { return 1; }';
const copies = (bytes, ...names) => Object.fromEntries(names.map((name) => [name, bytes]));

/** `find` gives a path from the root of the tree. `fails` has the loader refuse with `complaint`. */
function searchOf(root, platform) {
  return {
    root,
    platform,
    find: (name, options = {}) => relative(root, openLibrary(name, options, () => true, platform).path),
    fails: (name, code, message, options = {}, complaint = 'no') =>
      assert.throws(() => openLibrary(name, options, () => complaint, platform), { code, message }),
  };
}

function pc(files, path = (root) => `"${root}/tools";;.;later;${root}/last`) {
  const root = folder(files);
  const env = { SystemRoot: `${root}/Windows`, PATH: path(root) };
  return searchOf(root, windows({ arch: 'x64', env, execPath: `${root}/node/node.exe` }));
}

const CACHED = {
  '/usr/lib/libSystem.B.dylib': '/usr/lib/libSystem.B.dylib',
  '/usr/lib/libz.dylib': '/usr/lib/libz.1.dylib',
  '/usr/lib/libcrypto.dylib': '/usr/lib/libcrypto.dylib',
  '/System/Library/Frameworks/Security.framework/Security':
    '/System/Library/Frameworks/Security.framework/Versions/A/Security',
};

function mac(files, env = () => ({}), arch = 'arm64') {
  const root = folder(files);
  const cache = {
    find: (path) => CACHED[path.replace(root, '')],
    lacks: (_, names) => names.filter((name) => name !== 'one'),
  };
  return searchOf(root, darwin({ arch, env: env(root), execPath: `${root}/bin/node`, root, cache }));
}

/** Each file is found once those before it are gone. */
function assertOrder({ root, find }, name, files) {
  for (const file of files) {
    assert.equal(find(name), file);
    fs.rmSync(join(root, file.replace(/(?<=\.framework).*/, '')), { recursive: true });
  }
}

test('Windows: names, in any case', { skip }, () => {
  const { bytes } = dll('one.dll', `API ${ONE}`);
  const pick = (name, files, options) =>
    basename(pc(copies(bytes, ...files.map((file) => `tools/${file}`))).find(name, options));
  for (const [name, file] of Object.entries({
    kernel32: 'KERNEL32.DLL',
    zlib: 'zlib1.dll',
    ffi: 'libffi-8.dll',
    libpng: 'png16.dll',
    sqlite3: 'libsqlite3-0.dll',
    cudart64: 'cudart64_110.dll',
    crypto: 'libcrypto-1_1-x64.dll',
    'glib-2.0': 'libglib-2.0-0.dll',
    'winspool.drv': 'WinSpool.drv',
    m: 'ucrtbase.dll',
    c: 'ucrtbase.dll',
  })) {
    assert.equal(pick(name, [file, 'm.dll', 'libc.dll']), file);
  }
  assert.equal(pick('x', ['x-2.dll', 'x-10.dll', 'x.dll']), 'x.dll');
  assert.equal(pick('x', ['x-2.dll', 'x-10.dll']), 'x-10.dll');
  assert.equal(pick('x', ['x2.dll', 'x-10.dll', 'x.dll'], { version: 2 }), 'x2.dll');
  assert.equal(pick('ssl', ['libssl-3-x64.dll', 'libssl-1_1-x64.dll'], { version: '1.1' }), 'libssl-1_1-x64.dll');
  for (const file of ['SDL23.dll', 'SDL2_image.dll']) assert.throws(() => pick('SDL2', [file]), { code: NOT_FOUND });
});

test('Windows: the order of folders, and never the working one', { skip }, (context) => {
  const { bytes } = dll('one.dll', `API ${ONE}`);
  const files = ['Windows/System32', 'Windows', 'node', 'tools', 'last'].map((name) => `${name}/x.dll`);
  const search = pc(copies(bytes, ...files, 'x.dll', 'later/x.dll'));
  const before = process.cwd();
  context.after(() => process.chdir(before));
  process.chdir(search.root);
  assertOrder(search, 'x', files);
  search.fails('x', NOT_FOUND, /x\.dll, libx\.dll\nLooked in:.*System32.*tools \(PATH\)/s);
  assert.equal(search.find('x', { paths: ['.'] }), 'x.dll');
});

test("Windows: a worker's environment keeps the case of its names", { skip }, () => {
  const root = folder(copies(dll('one.dll', `API ${ONE}`).bytes, 'Windows/System32/x.dll', 'tools/y.dll'));
  const env = { systemroot: `${root}/Windows`, Path: `${root}/tools` };
  const { find } = searchOf(root, windows({ arch: 'x64', env, execPath: `${root}/node/node.exe` }));
  assert.deepEqual([find('x'), find('y')], ['Windows/System32/x.dll', 'tools/y.dll']);
});

test('Windows: a file that will not do is named for what it is', { skip }, () => {
  const { bytes } = dll('one.dll', `API ${ONE}`);
  const old = dll('one.dll', `API ${ONE}`, [], 'i686').bytes;
  const { find, fails } = pc({
    ...copies(old, 'tools/old.dll', 'tools/both.dll'),
    'last/both.dll': bytes,
    'tools/cut.dll': bytes.subarray(0, 700),
    'tools/apple.dll': dylib('x', ONE).bytes,
  });
  fails('old', LOAD_FAILED, /old\.dll has the wrong architecture: it is 32-bit x86, and this process is 64-bit x86-64/);
  fails('cut', LOAD_FAILED, /cut\.dll is truncated/);
  fails('apple', LOAD_FAILED, /it is a macOS binary/);
  fails('bothh', NOT_FOUND, /Did you mean 'both'\?/);
  fails(['both'], LOAD_FAILED, /last.both\.dll lacks symbol 'two'/, { symbols: ['one', 'two'] });
  assert.equal(find('both', { symbols: ['one'] }), 'last/both.dll');
});

test('Windows: a bad dependency is named, with the library that needs it', { skip }, () => {
  const inner = dll('Inner.dll', `API ${ONE}`);
  const middle = dll('middle.dll', 'int one(void); API int two(void) { return one(); }', [inner.imports]);
  const outer = dll('outer.dll', 'int two(void); API int three(void) { return two(); }', [middle.imports]);
  const fails = (files, message) =>
    pc({ 'tools/outer.dll': outer.bytes, 'tools/middle.dll': middle.bytes, ...files }).fails(
      'outer',
      LOAD_FAILED,
      message,
    );
  fails({}, /depends on .*middle\.dll, which needs Inner\.dll, which was not found\. .* beside outer\.dll \(no\)/);
  fails(
    { 'tools/inner.dll': dll('a.dll', `API ${ONE}`, [], 'aarch64').bytes },
    /inner\.dll has the wrong architecture/,
  );
  fails({ 'tools/inner.dll': dll('a.dll', 'API int none;').bytes }, /inner\.dll lacks symbol 'one'/);
  fails({ 'last/inner.dll': inner.bytes }, /last.inner\.dll is not where dependencies are sought/);
  fails({ 'node/INNER.DLL': inner.bytes }, /was refused by the loader: no$/);
});

test('macOS: names, versions and frameworks', { skip }, () => {
  const { bytes } = dylib('@rpath/libx.7.dylib', ONE);
  const names = [
    'libx.2.dylib',
    'libx.10.dylib',
    'libx.2.1.dylib',
    'libxy.dylib',
    'plugin.dylib',
    'libpython3.12.dylib',
    'mod.so',
  ];
  const { root, find, fails } = mac(
    copies(bytes, ...names.map((name) => `opt/homebrew/lib/${name}`), 'Library/Frameworks/SDL2.framework/SDL2'),
  );
  const pick = (name, options) => basename(find(name, options));
  assert.deepEqual(
    ['x', 'libx', 'libx.dylib'].map((name) => pick(name)),
    Array(3).fill('libx.10.dylib'),
  );
  assert.deepEqual([pick('x', { version: 2 }), pick('x', { version: '2.1' })], ['libx.2.dylib', 'libx.2.1.dylib']);
  assert.equal(pick('xy', { version: 7 }), 'libxy.dylib');
  assert.deepEqual(
    ['plugin', 'python3.12', 'mod.so'].map((name) => pick(name)),
    names.slice(4),
  );
  for (const name of ['SDL2', 'SDL2.framework', `${root}/Library/Frameworks/SDL2.framework`]) {
    assert.equal(find(name), 'Library/Frameworks/SDL2.framework/SDL2');
  }
  fails('SLD2', NOT_FOUND, /Did you mean 'SDL2'\?/);
  const own = mac(copies(bytes, 'own/Mine.framework/Mine'));
  assert.equal(own.find('Mine', { paths: [`${own.root}/own`] }), 'own/Mine.framework/Mine');
});

test('macOS: the order of folders', { skip }, () => {
  const libraries = (...folders) => folders.map((name) => `${name}/libx.dylib`);
  const files = [
    ...libraries('a', 'b'),
    'f/x.framework/x',
    ...libraries('fallback', 'opt/homebrew/lib', 'usr/local/lib', 'opt/local/lib', 'usr/lib'),
    ...['home/Library', 'Library', 'System/Library'].map((name) => `${name}/Frameworks/x.framework/x`),
    ...libraries('opt/homebrew/opt/x/lib'),
  ];
  const search = mac(copies(dylib('x', ONE).bytes, ...files), (root) => ({
    DYLD_LIBRARY_PATH: `${root}/a::.:${root}/b`,
    DYLD_FRAMEWORK_PATH: `${root}/f`,
    DYLD_FALLBACK_LIBRARY_PATH: `${root}/fallback`,
    HOME: `${root}/home`,
  }));
  assertOrder(search, 'x', files);
  search.fails('x', NOT_FOUND, /Looked in:\n.*a \(DYLD_LIBRARY_PATH\)\n.*b \(DYLD_LIBRARY_PATH\)\n/);
});

test('macOS: libraries that are only in the shared cache', () => {
  const { root, platform, find, fails } = mac({});
  for (const name of ['c', 'm', 'System']) assert.equal(find(name), 'usr/lib/libSystem.B.dylib');
  assert.equal(find('z', { version: 1, symbols: ['one'] }), 'usr/lib/libz.dylib');
  assert.equal(find(`${root}/usr/lib/libz.dylib`), 'usr/lib/libz.dylib');
  assert.equal(find('Security'), 'System/Library/Frameworks/Security.framework/Security');
  fails('z', NOT_FOUND, /has version 1, not 2/, { version: 2 });
  fails('z', NOT_FOUND, /lacks symbol 'two'/, { symbols: ['two'] });
  fails('crypto', NOT_FOUND, /Cannot find/);
  assert.throws(() => platform.exports(`${root}/usr/lib/libz.dylib`), /only in the system's shared cache/);
});

test('macOS: architectures, fat files and dependencies', { skip }, () => {
  const [arm, intel] = ['arm64', 'x86_64'].map((cpu) => dylib('@rpath/libin.dylib', `${ONE} int ${cpu};`, [], cpu));
  const files = { 'usr/local/lib/libboth.dylib': fat(arm, intel).bytes, 'usr/local/lib/libintel.dylib': intel.bytes };
  mac(files).fails('intel', LOAD_FAILED, /wrong architecture: it is 64-bit x86-64, and this process is 64-bit AArch64/);
  mac(files).fails('both', NOT_FOUND, /lacks symbol 'x86_64'/, { symbols: ['arm64', 'x86_64'] });
  assert.ok(mac(files, undefined, 'x64').find('both', { symbols: ['x86_64'] }));

  const middle = dylib('@loader_path/libmid.dylib', 'int one(void); int (*two)(void) = one;', [arm.path]);
  const outer = dylib('x', 'extern int two; void *three = &two;', [middle.path, '-Wl,-rpath,@loader_path/own']);
  const fails = (more, message) =>
    mac({ 'usr/lib/libout.dylib': outer.bytes, 'usr/lib/libmid.dylib': middle.bytes, ...more }).fails(
      'out',
      LOAD_FAILED,
      message,
      {},
      'Library not loaded: @rpath/libin.dylib',
    );
  fails({}, /depends on .*libmid\.dylib, which needs @rpath\/libin\.dylib, which was not found/);
  fails({ 'usr/lib/own/libin.dylib': intel.bytes }, /own\/libin\.dylib has the wrong architecture/);
  fails({ 'usr/lib/own/libin.dylib': arm.bytes }, /was refused by the loader/);
});
