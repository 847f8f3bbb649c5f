import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, fastPath, load, pointer, t } from 'ferrule';
import { SHARED } from '../../src/kernel/layout.js';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { WCHAR_BITS } from '../support/platform.js';
import { coldAndHot, heat, staysFast } from '../support/tiers.js';

const libc = load('c');
const lib = load(
  compileLibrary(`
    #include <stdint.h>
    #include <string.h>
    #include <uchar.h>
    #include <wchar.h>
    const void *same(const void *text) { return text; }
    const char *second(const char *a, const char *b) { return b; }
    uint32_t hash(const unsigned char *text) { uint32_t h = 1; while (*text) h = h * 33 + *text++; return h; }
    const char *shout(char *text) { for (char *c = text; *c; c++) *c = '!'; return text; }
    const wchar_t *wide(void) { return L"h\\u00e9 \\U0001F600"; }
    const char16_t *narrow(void) { return u"h\\u00e9 \\U0001F600"; }
    int is_narrow(const char16_t *text) { return memcmp(text, narrow(), 12) == 0; }
    const char *invalid(void) { return "a\\xff" "b"; }
    const char *const *colours(void) { static const char *const list[] = {"red", "gr\\u00fcn", "", 0}; return list; }
    int total(char **list) { int n = 0; while (*list) n += 100 + strlen(*list++); return n; }
  `),
);

const hashOf = (text) => Buffer.from(text).reduce((h, byte) => (Math.imul(h, 33) + byte) >>> 0, 1);
/** Flat, as V8 needs a string to be before it hands it to a fast call. */
const flat = (text) => Buffer.from(text).toString();
const CHARACTERS = ['a', 'é', '€', '😀'];

test('characters of 1 to 4 bytes survive at each length around every buffer size', () => {
  const hot = SHARED.cells - SHARED.text;
  const edges = [0, 256, 768, 8192, 16384, hot / 2, hot];
  for (const [index, character] of CHARACTERS.entries()) {
    const hash = heat(lib.func('hash', '(*char) -> uint32'), 'warm');
    const second = heat(lib.func('second', '(*char, *char) -> *char'), 'warm', 'up');
    for (const edge of edges) {
      for (let bytes = Math.max(0, edge - 20); bytes <= edge + 20; bytes++) {
        const text = flat('x'.repeat(bytes % (index + 1)) + character.repeat(bytes / (index + 1)));
        assert.equal(hash(text), hashOf(text));
        assert.ok(second('first', text) === text && second(text, 'last') === 'last', `${bytes} bytes of ${character}`);
        assert.ok(lib.func('same', '(*char) -> *char')(text) === text, `${bytes} bytes of ${character}, cold`);
      }
    }
  }
});

test('strings of up to 8 MiB go in and come out', () => {
  for (const type of ['*char', 'utf16', 'wstring']) {
    const same = lib.func('same', `(${type}) -> ${type}`);
    for (const [index, character] of CHARACTERS.entries()) {
      for (const bytes of type === '*char' ? [(1 << 20) - 8, (1 << 20) + 8, 8 << 20] : [1 << 20]) {
        const text = character.repeat(bytes / (index + 1));
        assert.ok(same(text) === text, `${bytes} bytes of ${character} as ${type}`);
      }
    }
  }
  const text = flat('y'.repeat(8 << 20));
  assert.equal(heat(libc.func('strlen', '(*char) -> size_t'), 'short')(text), 8 << 20);
});

test('Latin-1 characters become UTF-8 on the fast path', () => {
  const hash = heat(lib.func('hash', '(*char) -> uint32'), 'déjà vu');
  for (let code = 1; code < 256; code++) {
    for (const position of [0, 7, 8, 19]) {
      const text = Buffer.alloc(20, 'x')
        .fill(code, position, position + 1)
        .toString('latin1');
      assert.equal(
        staysFast(() => assert.equal(hash(text), hashOf(text))),
        fastPath().enabled,
      );
    }
  }
});

test('joined and sliced strings are passed whole by a hot call', () => {
  const same = heat(lib.func('same', '(*char) -> *char'), 'warm');
  const long = 'the quick brown fox jumps over the lazy dog';
  for (const text of [long + Math.PI, long.slice(4, 30), `${long}\ufffd`]) assert.equal(same(text), text);
});

test('an inner NUL or an unpaired surrogate is an error', () => {
  coldAndHot(
    () => lib.func('hash', '(text: *char) -> uint32'),
    ['warm'],
    (hash) => {
      for (const index of [0, 5, 8, 18]) {
        const text = flat(`${'x'.repeat(index)}\0${'y'.repeat(18 - index)}`);
        refuses(
          () => hash(text),
          'TypeError',
          'INVALID_STRING',
          new RegExp(`^hash: argument 1 \\(text\\): .*NUL.* index ${index},`),
        );
      }
      refuses(() => hash('😀\ud800'), 'TypeError', 'INVALID_STRING', /surrogate at index 2/);
      refuses(() => hash(5), 'TypeError', 'WRONG_TYPE', /expected a string, /);
    },
  );
  refuses(() => lib.func('same', '(wstring) -> wstring')('a\0'), 'TypeError', 'INVALID_STRING');
  assert.equal(lib.func('same', '(utf16) -> utf16')('\ud800'), '\ud800');
});

test('a callee that writes on its argument leaves the string as it was', () => {
  const text = flat('quiet please');
  coldAndHot(
    () => lib.func('shout', '(*char) -> *char'),
    [text],
    (shout) => {
      assert.equal(shout(text), '!'.repeat(12));
      assert.equal(Buffer.from(text).toString('hex'), '717569657420706c65617365');
    },
  );
});

const overwriteScratch = heat(libc.func('strlen', '(*char) -> size_t'), 'warm');
function makeOtherCalls() {
  overwriteScratch('z'.repeat(12));
  libc.func('strlen', '(*char) -> size_t')('z'.repeat(200));
}

test('a result may point into a string argument', () => {
  coldAndHot(
    () => libc.func('strchr', '(*char, int) -> *char'),
    ['key=value', 61],
    (strchr) => assert.deepEqual([strchr('clé=valeur', 61), strchr('none', 61)], ['=valeur', null]),
  );
  coldAndHot(
    () => libc.func('strchr', '(*char, int) -> *uint8'),
    ['key=value', 61],
    (strchr) => {
      const found = strchr('key=value', 61);
      makeOtherCalls();
      assert.equal(found.string(), '=value');
    },
  );
});

test('an out parameter may point into a string argument', () => {
  const end = alloc(t.string);
  coldAndHot(
    () => libc.func('strtol', '(*char, **char, int) -> long'),
    ['1', end, 10],
    (strtol) => {
      assert.equal(strtol('42 apples', end, 10), 42n);
      makeOtherCalls();
      assert.equal(end.value, ' apples');
      const list = [null];
      strtol('7up', list, 10);
      assert.deepEqual(list, ['up']);
    },
  );
});

test('a string parameter takes bytes, a Pointer and null', () => {
  const same = lib.func('same', t.fn([t.string], t.string));
  assert.equal(same(Buffer.from('bytes\0more')), 'bytes');
  assert.equal(same(alloc('[?:char]', 'héllo')), 'héllo');
  assert.equal(same(null), null);
  refuses(() => same(alloc(t.double)), 'TypeError', 'WRONG_TYPE', /got a Pointer<double>/);
});

test('a result in a buffer with no terminator ends with the buffer', () => {
  const bytes = Buffer.from('abcdefgh').subarray(0, 3);
  coldAndHot(
    () => lib.func('same', '(*char) -> *char'),
    [bytes],
    (same) => assert.equal(same(bytes), 'abc'),
  );
});

test('a string at an address that cannot be is an error, not a crash', () => {
  coldAndHot(
    () => lib.func('same', '(uint64) -> *char'),
    [0n],
    (same) => {
      refuses(() => same(8n), 'TypeError', 'NULL_POINTER', /^same: the result/);
      refuses(() => same(2n ** 64n - 1n), 'RangeError', 'OUT_OF_BOUNDS', /^same: the result/);
    },
  );
});

test('wide and UTF-16 strings agree with C', () => {
  assert.equal(lib.func('wide', '() -> wstring')(), 'hé 😀');
  assert.equal(lib.func('narrow', '() -> utf16')(), 'hé 😀');
  assert.equal(lib.func('is_narrow', '(utf16) -> int')('hé 😀'), 1);
  assert.equal(libc.func('wcscmp', '(wstring, *wchar_t) -> int')('hé 😀', lib.func('wide', '() -> *wchar_t')()), 0);
  assert.equal(libc.func('wcslen', '(*wchar_t) -> size_t')('hé 😀'), WCHAR_BITS === 16 ? 5 : 4);
  assert.equal(lib.func('wide', '() -> *wchar_t')().string(2), 'hé');
});

test('bytes that are not UTF-8 read as U+FFFD, and a byte pointer keeps them', () => {
  assert.equal(lib.func('invalid', '() -> *char')(), 'a\ufffdb');
  assert.deepEqual([...lib.func('invalid', '() -> *[3:uint8]')().read()], [97, 255, 98]);
});

test('a list of strings ends in null both ways', () => {
  assert.deepEqual(lib.func('colours', '() -> strings')(), ['red', 'grün', '']);
  const total = lib.func('total', '(strings) -> int');
  assert.deepEqual([total([]), total(Object.freeze(['a', 'é', '']))], [0, 303]);
  refuses(() => total(['a', null, 'b']), 'TypeError', 'WRONG_TYPE', /at \[1\]/);
  refuses(() => total(['a', 'b\0']), 'TypeError', 'INVALID_STRING', /at \[1\]/);
  const many = Array.from({ length: 50_000 }, (_, i) => `item ${i}`);
  assert.deepEqual(lib.func('same', '(strings) -> strings')(many), many);
  assert.deepEqual(alloc(t.strings, ['kept', 'alive']).value, ['kept', 'alive']);
  assert.equal(lib.func('same', '(*void) -> strings')(pointer(0n)), null);
});
