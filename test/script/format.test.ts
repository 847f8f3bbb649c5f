import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import fc from 'fast-check';
import { compileProgram } from '../../src/script/compile.js';
import { openModule, saveModule } from '../../src/script/format/index.js';
import { customSection, readSections } from '../../src/wasm/sections.js';
import { SEED } from '../support/native.js';

const TEXT = `int total; int host(int);
static inline int square(int n) { return n * host(n); }
int sum(int n) { while (n > 0) total += square(n--); return total; }`;
const compiled = compileProgram([{ text: TEXT, name: 'süm.c' }], {}, () => ({ types: ['any JSON'] }));
const file = saveModule(compiled);

const refuses = (bytes, code, message) =>
  assert.throws(() => openModule(bytes, 'a.wasm'), { code: `ERR_FERRULE_${code}`, message });

/** A file whose checksum is right, whatever is in it. */
function forge(change, { version = 1, code = compiled.bytes } = {}) {
  const stored = JSON.parse(Buffer.from(readSections(file).at(-1).contents.subarray(4, -32)).toString());
  const text = typeof change === 'string' ? change : JSON.stringify({ ...stored, ...change(stored) });
  const section = customSection(
    'ferrule',
    Buffer.concat([Buffer.of(version, 0, 0, 0), Buffer.from(text), Buffer.alloc(32)]),
  );
  const body = Buffer.concat([code, section]).subarray(0, -32);
  return Buffer.concat([body, createHash('sha256').update(body).digest()]);
}

test('a saved module is WebAssembly, and opens as it was', () => {
  assert.equal(WebAssembly.Module.customSections(new WebAssembly.Module(file), 'ferrule').length, 1);
  const { bytes, manifest } = openModule(file);
  assert.deepEqual(bytes, new Uint8Array(compiled.bytes));
  assert.equal(JSON.stringify(manifest), JSON.stringify(compiled.manifest));
  assert.ok(manifest.lines.sites.some((site) => site?.inlinedAt?.file === 'süm.c'));
  assert.deepEqual(saveModule({ bytes, manifest }), file);
});

test('foreign files are told apart', () => {
  refuses(new Uint8Array(), 'BAD_MODULE', /^a\.wasm is not a WebAssembly file: it is empty$/);
  refuses(Buffer.from(TEXT), 'BAD_MODULE', /^a\.wasm is not a WebAssembly file$/);
  refuses(compiled.bytes, 'BAD_MODULE', /lacks the section that Ferrule saves/);
});

test('a later format asks for an upgrade', () => {
  refuses(
    forge('anything', { version: 2 }),
    'NEWER_MODULE',
    /format version 2, and this release reads up to version 1\. Upgrade/,
  );
});

test('any change of a byte, and any cut, is refused', () => {
  const isRefused = (bytes) => assert.throws(() => openModule(bytes), { code: /^ERR_FERRULE_(BAD|NEWER)_MODULE$/ });
  const property = fc.property(fc.nat(file.length - 1), fc.integer({ min: 1, max: 255 }), (at, bits) => {
    isRefused(file.with(at, file[at] ^ bits));
    isRefused(file.subarray(0, at));
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
  refuses(Buffer.concat([file, customSection('more', Buffer.of(1))]), 'BAD_MODULE', /added to its end/);
});

test('a right checksum does not excuse a wrong manifest', () => {
  openModule(forge(() => ({ later: 'a field that this release does not know' })));
  for (const [part, change] of [
    ['dataEnd', () => ({ dataEnd: 2 ** 40 })],
    ['tableSize', () => ({ tableSize: 2 ** 31 })],
    ['functions.0.signature', ({ functions }) => ({ functions: [{ ...functions[0], signature: null }] })],
    ['imports.0.module', ({ imports }) => ({ imports: [{ ...imports[0], module: '__proto__' }] })],
    ['data', ({ data }) => ({ data: [{ ...data[0], size: 2 ** 30 }] })],
    ['slots', () => ({ slots: [] })],
    ['fuel', () => ({ fuel: [0, 8] })],
    [
      'lines',
      ({ lines }) => ({ lines: { ...lines, sites: lines.sites.map((site, index) => [...site.slice(0, 4), index]) } }),
    ],
  ]) {
    refuses(
      forge(change),
      'BAD_MODULE',
      `a.wasm is damaged: its manifest is wrong about its ${part}. Compile it again`,
    );
  }
  const withMemory = Buffer.concat([compiled.bytes, Buffer.of(5, 3, 1, 0, 1)]);
  refuses(
    forge(() => ({}), { code: withMemory }),
    'BAD_MODULE',
    /a memory, a table or a start function/,
  );
  refuses(forge('{'), 'BAD_MODULE', /not JSON/);
  refuses(forge('null'), 'BAD_MODULE', /outline/);
  const last = readSections(compiled.bytes).find(({ id }) => id === 10).end - 1;
  refuses(
    forge(() => ({}), { code: compiled.bytes.with(last, 0xff) }),
    'BAD_MODULE',
    /not valid WebAssembly/,
  );
});
