import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { findLibrary } from '../../src/call/search/index.js';
import { cachedPaths } from '../../src/call/search/linux/cache.js';
import { configuredFolders } from '../../src/call/search/linux/configuration.js';
import { hostMachine } from '../../src/call/search/linux/machine.js';
import { muslPlaces } from '../../src/call/search/linux/system.js';
import { SEED, skipUnless, temporaryFolder } from '../support/native.js';

const LDCONFIG = '/sbin/ldconfig';
const CACHE = '/etc/ld.so.cache';
const skip = skipUnless(fs.existsSync(LDCONFIG) && fs.existsSync(CACHE), "glibc's ldconfig");
const { cacheFlags } = hostMachine();
delete process.env.LD_LIBRARY_PATH;

function listedByLdconfig(cache) {
  const text = execFileSync(LDCONFIG, ['-p', '-C', cache], { encoding: 'utf8' });
  const tag = process.arch === 'x64' ? 'x86-64' : 'AArch64';
  return [...text.matchAll(new RegExp(`\\(libc6,${tag}(?:, OS ABI[^)]*)?\\) => (.*)`, 'g'))].map((match) => match[1]);
}

/** A cache of `[flags, path, hwcap]` entries, in the old format, the current one, or both. */
function cacheOf(entries, { old, current }) {
  const oldSize = old ? 16 + 12 * entries.length : 0;
  const currentAt = Math.ceil(oldSize / 8) * 8;
  const bytes = Buffer.alloc(1024);
  let at = current ? currentAt + 48 + 24 * entries.length : oldSize;
  const tables = [];
  if (old) tables.push({ magic: 'ld.so-1.7.0', start: 0, count: 12, first: 16, size: 12, origin: oldSize });
  if (current)
    tables.push({ magic: 'glibc-ld.so.cache1.1', start: currentAt, count: 20, first: 48, size: 24, origin: currentAt });
  for (const [i, [flags, path, hwcap = 0]] of entries.entries()) {
    for (const { magic, start, count, first, size, origin } of tables) {
      bytes.write(magic, start);
      bytes.writeUInt32LE(entries.length, start + count);
      const fields = [flags, at + path.lastIndexOf('/') + 1 - origin, at - origin, ...(size === 24 ? [0, hwcap] : [])];
      for (const [j, value] of fields.entries()) bytes.writeUInt32LE(value, start + first + size * i + 4 * j);
    }
    at += bytes.write(path, at) + 1;
  }
  return bytes.subarray(0, at);
}

const ENTRIES = [
  [0x0003, '/lib32/libfx.so.1'],
  [cacheFlags, '/lib/libfx.so.1'],
  [cacheFlags, '/lib/libfy.so.2'],
];
const FORMATS = [{ old: true }, { current: true }, { old: true, current: true }];

test("the system's cache reads as ldconfig -p prints it, and its libraries are found", { skip }, (context) => {
  const listed = listedByLdconfig(CACHE);
  if (listed.length === 0 && process.env.TEST_HOST_NODE) return context.skip('the cache is for another processor');
  assert.ok(listed.length > 5);
  assert.deepEqual(cachedPaths(fs.readFileSync(CACHE), cacheFlags, ''), listed);
  for (const path of listed.filter((path) => fs.existsSync(path))) {
    const first = listed.find((other) => basename(other) === basename(path));
    assert.equal(findLibrary(basename(path)), first);
  }
});

test('every format of cache reads as ldconfig -p prints it', { skip }, () => {
  const file = join(temporaryFolder(), 'cache');
  for (const format of FORMATS) {
    const cache = cacheOf(ENTRIES, format);
    fs.writeFileSync(file, cache);
    assert.deepEqual(cachedPaths(cache, cacheFlags, ''), listedByLdconfig(file));
    assert.deepEqual(cachedPaths(cache, cacheFlags, 'libfx.so'), ['/lib/libfx.so.1']);
  }
});

test('entries for later processors and relative entries are passed over', () => {
  const entries = [[cacheFlags, '/lib/v4/libfx.so.1', 1], [cacheFlags, './libfx.so.1'], ...ENTRIES];
  assert.deepEqual(cachedPaths(cacheOf(entries, { current: true }), cacheFlags, 'libfx.so'), ['/lib/libfx.so.1']);
});

test('a damaged cache gives absolute paths or nothing', () => {
  const edits = fc.array(fc.tuple(fc.nat(300), fc.nat(255)), { maxLength: 8 });
  const property = fc.property(fc.constantFrom(...FORMATS), edits, fc.nat(500), (format, changes, length) => {
    const cache = cacheOf(ENTRIES, format).subarray(0, length);
    for (const [at, value] of changes) cache[at] = value;
    return cachedPaths(cache, cacheFlags, '').every((path) => path.startsWith('/') && !path.includes('\0'));
  });
  fc.assert(property, { seed: SEED, numRuns: 2000 });
});

test('ld.so.conf: comments, includes in order, cycles, and no relative folders', () => {
  const home = temporaryFolder();
  fs.mkdirSync(join(home, 'conf.d'));
  for (const [name, text] of Object.entries({
    main: '# /no\r\n/first/ # yes\r\ninclude conf.d/*.conf absent\r\n.\r\nrelative\r\n  /last one',
    'conf.d/b.conf': '/b\ninclude ../main',
    'conf.d/a.conf': '/a',
    'conf.d/.hidden.conf': '/no',
    'conf.d/a.conf.bak': '/no',
  })) {
    fs.writeFileSync(join(home, name), text);
  }
  assert.deepEqual(configuredFolders(join(home, 'main')), ['/first', '/a', '/b', '/last one']);
});

test('musl: the loader is libc and libm, and the path file replaces the default folders', () => {
  const file = join(temporaryFolder(), 'path');
  const labels = () => [...muslPlaces('/loader', file)].map(({ label }) => label);
  assert.deepEqual(labels(), ['/loader', '/lib', '/usr/local/lib', '/usr/lib']);
  fs.writeFileSync(file, '/a:/b\n.\n/c\n');
  assert.deepEqual(labels(), ['/loader', '/a', '/b', '/c']);
  const [loader] = muslPlaces('/loader', file);
  assert.deepEqual(['libm.so', 'libc.so.6', 'libz.so'].map(loader.candidates), [['/loader'], ['/loader'], []]);
});
