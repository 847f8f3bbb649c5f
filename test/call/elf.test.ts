import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { exportsOf, findLibrary, openLibrary, suggestSymbols } from '../../src/call/search/index.js';
import { compileLibrary, SEED, skipWithoutTool, temporaryFolder } from '../support/native.js';

const home = temporaryFolder();
const SOURCE = `
  int puts(const char *);
  int table[5] = {1};
  __thread long mine;
  __attribute__((weak)) int feeble(void) { return puts(""); }
  __attribute__((visibility("hidden"))) int secret(void) { return 1; }
  static void *choose(void) { return secret; }
  int chosen(void) __attribute__((ifunc("choose")));
  int größe(void) { return 2; }
  int old(void) { return 3; }
  int gone_impl(void) { return 4; }
  int new(void) { return 5; }
  __asm__(".symver old,both@V1; .symver new,both@@V2; .symver gone_impl,gone@V1; .globl label; label:");`;
const VERSIONS = 'V1 { global: table; mine; feeble; chosen; both; gone; local: old; new; gone_impl; }; V2 {} V1;';

// The compiler's cache goes by the arguments, so the script's path must be the same in every run.
function fixture(hashStyle) {
  const script = 'build/fixtures/elf-versions.map';
  fs.mkdirSync('build/fixtures', { recursive: true });
  fs.writeFileSync(`${script}.${process.pid}`, VERSIONS);
  fs.renameSync(`${script}.${process.pid}`, script);
  const flags = [`-Wl,--hash-style=${hashStyle},--version-script=${script},-soname,libfx.so.1,-rpath,$ORIGIN`];
  return compileLibrary(`/* ${VERSIONS} */${SOURCE}`, flags);
}

function write(bytes) {
  fs.writeFileSync(join(home, 'libcopy.so'), bytes);
  return join(home, 'libcopy.so');
}

function listedByReadelf(path) {
  const kinds = { FUNC: 'function', IFUNC: 'function', OBJECT: 'variable', TLS: 'thread-local' };
  const text = execFileSync('readelf', ['--dyn-syms', '-W', path], { encoding: 'utf8', maxBuffer: 1 << 28 });
  return text.split('\n').flatMap((line) => {
    const [number, value, size, type, binding, , section, label] = line.trim().split(/\s+/);
    if (!/^\d+:$/.test(number) || section === 'UND' || binding === 'LOCAL') return [];
    if (section === 'ABS' && /^0+$/.test(value)) return [];
    const [name, version] = label.split(/@+/);
    return { name, kind: kinds[type] ?? 'other', size: Number(size), version };
  });
}

test('system libraries export what readelf says', { skip: skipWithoutTool('readelf') }, () => {
  const lines = (symbols) => symbols.map((symbol) => JSON.stringify(symbol)).sort();
  for (const path of ['c', 'm', 'stdc++', 'gcc_s', 'z'].flatMap((name) => findLibrary(name) ?? [])) {
    const symbols = exportsOf(path);
    assert.ok(symbols.length > 50, path);
    assert.deepEqual(lines(symbols), lines(listedByReadelf(path)), path);
    const names = symbols.map(({ name }) => name);
    assert.deepEqual(names, names.toSorted());
  }
});

for (const hashStyle of ['gnu', 'sysv']) {
  test(`kinds, sizes and versions, with or without section headers (${hashStyle} hash)`, () => {
    const path = fixture(hashStyle);
    const symbols = exportsOf(path);
    assert.deepEqual(
      symbols.map(({ name, kind, version }) => `${name} ${kind} ${version}`),
      [
        'both function V2',
        'both function V1',
        'chosen function V1',
        'feeble function V1',
        'gone function V1',
        'größe function undefined',
        'label other undefined',
        'mine thread-local V1',
        'table variable V1',
      ],
    );
    assert.deepEqual(symbols.at(-1), { name: 'table', kind: 'variable', size: 20, version: 'V1' });
    const bytes = fs.readFileSync(path);
    const stripped = bytes
      .subarray(0, Number(bytes.readBigUInt64LE(40)))
      .fill(0, 40, 48)
      .fill(0, 58, 64);
    assert.deepEqual(exportsOf(write(stripped)), symbols);
    assert.equal(findLibrary(path, { symbols: ['both', 'größe', 'mine'] }), path);
    assert.equal(findLibrary(path, { symbols: ['gone'] }), null);
  });

  test(`a damaged file gives a result or our own error (${hashStyle} hash)`, () => {
    const original = fs.readFileSync(fixture(hashStyle));
    const headers = Array.from({ length: original.readUInt16LE(56) }, (_, i) => 64 + 56 * i);
    const dynamic = original.readUInt32LE(headers.find((at) => original.readUInt32LE(at) === 2) + 8);
    const place = fc.oneof(fc.nat(1800), fc.integer({ min: dynamic, max: dynamic + 450 }));
    const edit = fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff)), fc.constantFrom(1, 1, 4, 8));
    const outcomes = new Set();
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 6 }), fc.nat(160_000), (edits, length) => {
      const bytes = Buffer.from(original);
      for (const [at, value, count] of edits) bytes.fill(value, at, at + count);
      const path = write(bytes.subarray(0, length));
      const open = () => openLibrary(path, { version: 1, symbols: ['both'] }, () => 'refused');
      for (const read of [() => exportsOf(path), open]) {
        try {
          read();
          outcomes.add('read');
        } catch (error) {
          assert.match(String(error.code), /^ERR_FERRULE_LIBRARY_(LOAD_FAILED|NOT_FOUND)$/, error.stack);
          outcomes.add(/is (damaged|truncated)/.exec(error.message)?.[1]);
        }
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 600 });
    for (const outcome of ['read', 'damaged', 'truncated']) assert.ok(outcomes.has(outcome), outcome);
  });
}

test('a library with no exports, and files that are no library', () => {
  assert.deepEqual(exportsOf(compileLibrary('static int nothing;')), []);
  assert.throws(() => exportsOf(join(home, 'absent')), { code: 'ERR_FERRULE_LIBRARY_NOT_FOUND' });
  assert.throws(() => exportsOf(write('text')), { code: 'ERR_FERRULE_LIBRARY_LOAD_FAILED', message: /a text file/ });
});

test('suggestions', () => {
  const path = fixture('gnu');
  assert.equal(suggestSymbols(path, 'tabel'), " Did you mean 'label' or 'table'?");
  assert.match(suggestSymbols(path, 'gone'), /only as gone@V1/);
  assert.equal(suggestSymbols(path, 'nothing_like_it'), '');
  assert.equal(suggestSymbols(join(home, 'absent'), 'table'), '');
  assert.match(suggestSymbols(null, 'getpagesiez'), /'getpagesize'/);
  assert.match(suggestSymbols(null, 'napi_create_objetc'), /'napi_create_object'/);
});

test('a C++ function is pointed out by its mangled name', { skip: skipWithoutTool('g++') }, () => {
  const source = `
    int add(int a, int b) { return a + b; }
    namespace geo { struct Shape { int area() const; }; int Shape::area() const { return 1; } }
    int measure(geo::Shape) { return 0; }`;
  const path = compileLibrary(source, [], 'g++', 'c++');
  assert.match(suggestSymbols(path, 'add'), /mangled C\+\+ symbol: '_Z3addii'/);
  for (const name of ['area', 'geo::Shape::area']) assert.match(suggestSymbols(path, name), /'_ZNK3geo5Shape4areaEv'/);
  assert.equal(suggestSymbols(path, 'Shape'), '');
});
