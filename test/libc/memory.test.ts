import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { alloc, asPointer, pointer, t } from 'ferrule';
import { hexdump, malloc, memchr, memcmp, memcpy, memmove, memset, strdup, strnlen } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { SEED } from '../support/native.js';
import { loadLibc } from './program.js';

const foreign = loadLibc().func('strdup', '(*char) -> *void');

/** Eight bytes, in each form that memory takes. */
const forms = () => [
  malloc(8),
  alloc('{ a: int, b: int }').value,
  { [asPointer]: alloc(t.double) },
  pointer(new Uint8Array(8)),
  new Float32Array(2),
  new ArrayBuffer(8),
  new SharedArrayBuffer(8),
  new DataView(new ArrayBuffer(16), 4, 8),
];

test('every form of memory works with every other', () => {
  for (const from of forms()) {
    for (const to of forms()) {
      assert.equal(memset(from, 0x61, 8), from);
      assert.equal(memcpy(to, from, 5), to);
      assert.deepEqual([memcmp(to, from, 5), memcmp(to, from, 8), memcmp(from, to, 8n)], [0, -1, 1]);
      assert.deepEqual([strnlen(to), strnlen(to, 3), strnlen(from), strnlen(from, 8)], [5, 3, 8, 8]);
      assert.equal(memchr(to, 0, 8).at(-1).value, 0x61);
      assert.equal(memchr(to, 0, 5), null);
    }
  }
});

test('a length past the end is refused, and nothing is written', () => {
  const large = new Uint8Array(64).fill(1);
  for (const memory of forms()) {
    refuses(() => memcpy(memory, large, 9), 'RangeError', 'OUT_OF_BOUNDS', /^memcpy: the destination: 9 bytes/);
    refuses(() => memmove(large, memory, 9), 'RangeError', 'OUT_OF_BOUNDS', /^memmove: the source/);
    refuses(() => memcmp(large, memory, 9), 'RangeError', 'OUT_OF_BOUNDS', /argument 2/);
    for (const f of [memset, memchr]) refuses(() => f(memory, 1, 9), 'RangeError', 'OUT_OF_BOUNDS');
    for (const f of [strnlen, hexdump]) refuses(() => f(memory, 9), 'RangeError', 'OUT_OF_BOUNDS');
    assert.equal(memcmp(memory, new Uint8Array(8), 8), 0);
  }
  assert.ok(large.every((byte) => byte === 1));
  refuses(() => memset(malloc(8).cast(t.int).at(-1), 0, 4), 'RangeError', 'OUT_OF_BOUNDS');
});

test('what is not usable memory is refused', () => {
  const [freed, detached] = [malloc(8), new ArrayBuffer(8)];
  freed.free();
  structuredClone(detached, { transfer: [detached] });
  refuses(() => memset(freed, 0, 1), 'TypeError', 'USE_AFTER_FREE');
  refuses(() => memset(detached, 0, 1), 'TypeError', 'DETACHED_BUFFER');
  refuses(() => memset(pointer(0), 0, 1), 'TypeError', 'NULL_POINTER');
  refuses(() => strnlen(pointer(0)), 'TypeError', 'NULL_POINTER');
  for (const other of [null, undefined, 'text', [1], 4096])
    refuses(() => memset(other, 0, 1), 'TypeError', 'WRONG_TYPE');
  refuses(() => memset(malloc(1), 256, 1), 'RangeError', 'OUT_OF_RANGE');
  refuses(() => memset(malloc(1), 0), 'TypeError', 'WRONG_TYPE');
});

test('nothing is needed of memory for a length of zero', () => {
  for (const empty of [new Uint8Array(), malloc(0), pointer(0)]) {
    memset(memcpy(empty, empty, 0), 0, 0);
    assert.deepEqual(
      [memcmp(empty, empty, 0), memchr(empty, 0, 0), strnlen(empty, 0), hexdump(empty, 0)],
      [0, null, 0, ''],
    );
  }
});

test("they agree with Buffer's methods, overlaps and all", () => {
  const place = fc.nat(32);
  const property = fc.property(
    fc.uint8Array({ minLength: 64, maxLength: 64 }),
    place,
    place,
    place,
    (bytes, to, from, size) => {
      const expected = Buffer.from(bytes);
      const [left, right] = [to, from].map((at) => expected.subarray(at, at + size));
      assert.equal(memcmp(bytes.subarray(to), bytes.subarray(from), size), Buffer.compare(left, right));
      const found = memchr(bytes, bytes[from], size);
      assert.equal(
        found ? Number(found.address - pointer(bytes).address) : -1,
        expected.subarray(0, size).indexOf(bytes[from]),
      );
      memcpy(bytes.subarray(to), bytes.subarray(from), size);
      assert.deepEqual(Buffer.from(bytes), expected.copyWithin(to, from, from + size));
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 300 });
});

test('what memchr finds is bounded by its memory, and ends with it', () => {
  const text = strdup('key=value');
  const found = memchr(text, 0x3d, 9);
  assert.equal(found.string(), '=value');
  refuses(() => found.at(7).value, 'RangeError', 'OUT_OF_BOUNDS');
  text.free();
  refuses(() => found.value, 'TypeError', 'USE_AFTER_FREE');
  assert.equal(strnlen(foreign('abc'), Number.MAX_SAFE_INTEGER), 3);
});

test('hexdump has the layout of hexdump -C', () => {
  assert.equal(
    hexdump(Buffer.from('Ferrule ~\x7f\x00\n\xff abc|d', 'latin1')),
    '00000000  46 65 72 72 75 6c 65 20  7e 7f 00 0a ff 20 61 62  |Ferrule ~.... ab|\n' +
      '00000010  63 7c 64                                          |c|d|',
  );
});

test('hexdump works out the size where it can', () => {
  const shown = (memory) => hexdump(memory).match(/\|(.*)\|/)[1];
  const record = alloc('{ a: [2:char], b: [3:char], c: [2:char] }', { a: 'a', b: 'bb', c: 'c' });
  assert.deepEqual([record, record.member('b'), record.value.b, foreign('abcdef').cast(t.int)].map(shown), [
    'a.bb.c.',
    'bb.c.',
    'bb.',
    'abcd',
  ]);
  refuses(() => hexdump(foreign('abc')), 'TypeError', 'WRONG_TYPE', /how many bytes/);
  refuses(() => hexdump(malloc(2 ** 24 + 1)), 'RangeError', 'LIMIT');
});
