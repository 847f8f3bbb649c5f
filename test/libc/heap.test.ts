import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, callback, pointer, t } from 'ferrule';
import { calloc, free, Handle, malloc, memset, realloc, strdup } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { WINDOWS } from '../support/platform.js';
import { GATED, GLIBC, loadLibc, run, runQuietly, STRDUP } from './program.js';

const libc = loadLibc();
const c = libc.bind({
  strdup: '(*char) -> *void',
  strlen: '(*char) -> size_t',
  free: '(*void) -> void',
  malloc_usable_size: '(*void) -> size_t',
});
const gated = compileLibrary(GATED);

test('allocations are zeroed, owned and bounded, and come from the C heap', () => {
  for (const memory of [malloc(24), malloc(24n), calloc(6, 4), realloc(null, 24)]) {
    assert.equal(memory.owned, true);
    assert.deepEqual(memory.view(), new Uint8Array(24));
    assert.ok(c.malloc_usable_size(memory) >= 24);
    refuses(() => memory.cast(t.int).at(6).value, 'RangeError', 'OUT_OF_BOUNDS');
    c.free(memory.take());
  }
  assert.equal(malloc(0).view().length, 0);
});

test('a bad size is refused', () => {
  for (const size of [-1, 1.5, Number.NaN, 2 ** 53, 2n ** 64n])
    refuses(() => malloc(size), 'RangeError', 'OUT_OF_RANGE', /^malloc: the size/);
  refuses(() => malloc('8'), 'TypeError', 'WRONG_TYPE');
  refuses(() => calloc(2 ** 40, 2 ** 40), 'RangeError', 'OUT_OF_RANGE', /count times the size/);
  refuses(() => malloc(2 ** 52), 'FerruleError', 'OUT_OF_MEMORY', /^malloc:/);
});

test('strdup copies text, or the string in any memory', () => {
  assert.equal(c.strlen(strdup('héllo')), 6);
  assert.equal(strdup('').string(), '');
  assert.equal(strdup(Buffer.from('ab\0cd')).view().length, 3);
  assert.equal(strdup(Buffer.from('abcd').subarray(0, 2)).string(), 'ab');
  assert.equal(strdup(alloc('{ name: [8:char] }', { name: 'Ada' }).value.name).string(), 'Ada');
  assert.equal(strdup(c.strdup('from C')).string(), 'from C');
  refuses(() => strdup('a\0b'), 'TypeError', 'INVALID_STRING');
  refuses(() => strdup(pointer(0)), 'TypeError', 'NULL_POINTER');
});

test('free ends a pointer from anywhere, once', () => {
  const Owned = t.owned('*char', free);
  const owned = libc.func('strdup', t.fn([t.string], t.owned('*void', free)));
  for (const memory of [
    malloc(4),
    alloc(t.int),
    malloc(4).take(),
    c.strdup('abc'),
    owned('abc'),
    owned('abc').take(),
  ]) {
    free(memory);
    refuses(() => memory.string(), 'TypeError', 'USE_AFTER_FREE');
    refuses(() => c.strlen(memory.cast(t.char)), 'TypeError', 'USE_AFTER_FREE');
    refuses(() => free(memory), 'TypeError', 'USE_AFTER_FREE', /^free: the memory was freed/);
    refuses(() => realloc(memory, 8), 'TypeError', 'USE_AFTER_FREE');
  }
  free(null);
  free(pointer(0));
  assert.equal(libc.func('strdup', t.fn([t.string], Owned))('kept'), 'kept');
  assert.equal(c.strdup('other pointers from C are untouched').string(5), 'other');
});

test('free and realloc refuse what did not come from malloc', () => {
  const memory = malloc(32);
  const others = [
    new Uint8Array(8),
    memory.view(),
    pointer(new Uint8Array(8)),
    memory.cast(t.int).at(4),
    c.strdup('abc').cast(t.char).at(1),
    libc.variable(WINDOWS ? '_mbcasemap' : 'environ', '*void'),
    libc.func('strchr', '(*char, int) -> *void')('a copy', 97),
    new Handle(1),
  ];
  for (const other of others) {
    refuses(() => free(other), 'TypeError', 'NOT_OWNED');
    refuses(() => realloc(other, 64), 'TypeError', 'NOT_OWNED');
  }
  for (const other of [undefined, 16, 'text', callback('() -> void', () => {})])
    refuses(() => free(other), 'TypeError', 'WRONG_TYPE');
  refuses(() => free(pointer(-16)), 'RangeError', 'OUT_OF_BOUNDS');
  assert.equal(memory.owned, true);
});

test('free really releases, and so does collection', { skip: !GLIBC && "it reads glibc's counters" }, () => {
  runQuietly(`
    const c = load('c').bind({ mallinfo2: '() -> { [4:size_t], size_t, [5:size_t] }', malloc: '(size_t) -> *void' });
    const mapped = () => c.mallinfo2()[1] >> 26;
    const size = 1 << 26;
    for (const make of [malloc, c.malloc, (size) => malloc(size).take(), (size) => realloc(c.malloc(1), size)]) {
      const memory = make(size);
      assert.equal(mapped(), 1);
      free(memory);
      assert.equal(mapped(), 0);
    }
    (() => void realloc(malloc(size), size + 1))();
    assert.equal(mapped(), 1);
    await collect();
    assert.equal(mapped(), 0);
  `);
});

test('realloc keeps the bytes, zeroes the rest and ends the old pointer', () => {
  for (const size of [0, 3, 100, 101, 200, 201, 1 << 20]) {
    const old = memset(malloc(100), 7, 100);
    const view = old.view();
    const resized = realloc(old, size);
    assert.deepEqual(resized.view(), new Uint8Array(size).fill(7, 0, 100));
    assert.deepEqual([resized.owned, old.owned, view.length], [true, false, 0]);
    refuses(() => old.view(), 'TypeError', 'USE_AFTER_FREE', /realloc/);
  }
});

test('realloc adopts memory from C, and a failure leaves the old memory as it was', () => {
  for (const old of [c.strdup('abc'), strdup('abc'), strdup('abc').take()]) {
    refuses(() => realloc(old, 2 ** 52), 'FerruleError', 'OUT_OF_MEMORY', /^realloc:/);
    assert.equal(old.string(), 'abc');
    const resized = realloc(old, 6);
    assert.deepEqual([resized.string(), resized.view().length, resized.owned], ['abc', 6, true]);
    refuses(() => old.string(), 'TypeError', 'USE_AFTER_FREE');
  }
  const owned = libc.func('strdup', t.fn([t.string], t.owned('*void', free)))('abc');
  refuses(() => realloc(owned, 8), 'TypeError', 'NOT_OWNED', /take\(\)/);
  assert.equal(realloc(owned.take(), 8).string(), 'abc');
});

for (const FERRULE_DEBUG of ['0', '1']) {
  test(`realloc and memcpy keep alive what the memory points to, with FERRULE_DEBUG=${FERRULE_DEBUG}`, () => {
    runQuietly(
      `
      let released = 0;
      const Owned = t.owned('*void', (memory) => { released++; free(memory); });
      const copy = load('c').func('${STRDUP}', t.fn([t.string], Owned));
      const moves = [
        (list) => realloc(list, 24),
        (list) => realloc(list, 4096),
        (list) => realloc(list, 8),
        (list) => { const other = memcpy(malloc(8), list, 8); free(list); return other; },
      ];
      for (const move of moves) {
        let list = malloc(16).cast('*void');
        (() => { list.value = copy('first'); })();
        list = move(list).cast('*void');
        released = 0;
        await collect();
        assert.equal(released, 0);
        (() => assert.equal(list.value.string(), 'first'))();
        memset(list, 0, 8);
        await collect();
        assert.equal(released, 1);
        free(list);
      }

      // A handle that C left in the memory is still adopted only once.
      let slot = alloc(Owned);
      load(${JSON.stringify(gated)}).func('allocate', '(*void) -> void')(slot);
      const handle = slot.value;
      slot = realloc(slot, 64).cast(Owned);
      slot.value.free();
      assert.deepEqual([handle.owned, slot.value], [false, null]);
      free(slot);
    `,
      { FERRULE_DEBUG },
    );
  });

  test(`an asynchronous call keeps memory that is freed or resized, with FERRULE_DEBUG=${FERRULE_DEBUG}`, () => {
    runQuietly(
      `
      const c = load(${JSON.stringify(gated)}).bind({ sum_later: '(*void, int) -> int', open_gate: '() -> void' });
      for (const end of [free, (memory) => free(realloc(memory, 65)), (memory) => free(memory.take())]) {
        const memory = memset(malloc(64), 1, 64);
        const sum = c.sum_later.async(memory, 64);
        end(memory);
        free(memset(malloc(64), 9, 64));
        c.open_gate();
        assert.equal(await sum, 64);
      }
    `,
      { FERRULE_DEBUG },
    );
  });
}

test('the debug mode guards these allocations, and lists those that are left', () => {
  const { stderr } = run(
    `
    const c = load('c').bind({ memset: '(*void, int, size_t) -> void', ${STRDUP}: '(*char) -> *void' });
    for (const memory of [malloc(8), strdup('1234567'), realloc(malloc(6), 8), realloc(c.${STRDUP}('a'), 8)]) {
      assert.throws(() => c.memset(memory, 1, 9), { code: 'ERR_FERRULE_MEMORY_CORRUPTED' });
      free(memory);
    }
    globalThis.left = [malloc(123), tmpfile(), new Handle(1)];
    tmpfile().close();
    new Handle(2).free();
  `,
    { FERRULE_DEBUG: '1' },
  );
  assert.deepEqual(stderr.match(/\d+ x (123 bytes|[^,]*)/g), ['1 x 123 bytes', '1 x a File', '1 x a Handle']);
});
