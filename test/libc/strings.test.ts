import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { alloc, errno, load, pointer, t } from 'ferrule';
import { decodeString, encodeString, stringBuffer, stringType } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { compileLibrary, SEED } from '../support/native.js';
import { ARM64, skipOn, WCHAR_BITS, WINDOWS } from '../support/platform.js';
import { GLIBC, loadLibc } from './program.js';

const libc = loadLibc();
// The cross-compiled glibc that qemu runs comes without its tables.
const HAS_ICONV = !WINDOWS && !(ARM64 && process.env.TEST_HOST_NODE);
const NEEDS_ICONV = { skip: !HAS_ICONV && 'there is no iconv here, or it has no tables' };
const hasEncoding = ([name]) => HAS_ICONV || /^(?:utf|latin1|ascii|wchar_t)/i.test(name);
const bytes = (hex) => new Uint8Array(Buffer.from(hex, 'hex'));

// gcc converts each literal itself.
const LITERALS = [
  ['latin1', 'héllo ÿ', 'char', '', '-fexec-charset=ISO-8859-1'],
  ['windows-1252', '€5 “ok”', 'char', '', '-fexec-charset=CP1252'],
  ['Shift_JIS', '日本語 ｱ', 'char', '', '-fexec-charset=SHIFT_JIS'],
  ['utf-8', 'é😀', 'char', 'u8'],
  ['utf-16le', 'aĀ😀', 'unsigned short', 'u'],
  ['utf-32', 'aĀ😀', 'unsigned', 'U'],
  ['wchar_t', 'aĀ😀', '__WCHAR_TYPE__', 'L'],
  ['UTF-16BE', 'aĀ😀', 'unsigned short', 'L', '-fshort-wchar', '-fwide-exec-charset=UTF-16BE'],
  ['UTF-32BE', 'aĀ😀', '__WCHAR_TYPE__', 'L', '-fwide-exec-charset=UTF-32BE'],
  ['UCS-2LE', 'aĀ', 'unsigned short', 'u'],
  ['UCS-4LE', 'aĀ😀', 'unsigned', 'U'],
];

for (const [encoding, text, unit, prefix, ...flags] of LITERALS.filter(hasEncoding)) {
  const skip = encoding === 'UTF-32BE' && skipOn('win32', 'the compiler has no such literal');
  test(`${encoding} agrees with the C compiler, in every position`, { skip }, () => {
    const source = `
      #include <errno.h>
      #include <string.h>
      typedef ${unit} unit;
      static const unit text[] = ${prefix}"${text}";
      const unit *give(void) { errno = 33; return text; }
      int matches(const unit *given) { return given ? !memcmp(given, text, sizeof text) : -1; }
      int relay(const unit *(*f)(const unit *)) { return matches(f(text)); }
      int member(const unit **record) { return matches(*record); }
      void fill(unit *to) { memcpy(to, text, sizeof text); }`;
    const Text = stringType(encoding);
    const c = load(compileLibrary(source, flags)).bind({
      give: t.fn([], Text),
      matches: t.fn([Text], t.int),
      relay: t.fn([t.fn([Text], Text)], t.int),
      member: '(*void) -> int',
      fill: t.fn([Text], t.void),
    });
    for (let i = 0; i < 100; i++) {
      assert.deepEqual([c.give(), errno()], [text, 33]);
      assert.deepEqual([c.matches(text), c.matches(null), c.matches(encodeString(text, encoding))], [1, -1, 1]);
      assert.equal(
        c.relay((given) => (given === text ? given : null)),
        1,
      );
    }
    const record = alloc(t.struct({ name: Text }), { name: text });
    assert.deepEqual([c.member(record), record.value.name], [1, text]);
    using buffer = stringBuffer(16, encoding);
    c.fill(buffer);
    assert.equal(buffer.value, text);
    buffer.value = '';
    buffer.value = text;
    assert.equal(c.matches(buffer), 1);
  });
}

test('Unicode encodings carry any text, and iconv agrees with the built-in ones', NEEDS_ICONV, () => {
  const property = fc.property(fc.string({ unit: 'binary' }), (any) => {
    const text = any.replaceAll('\0', '');
    for (const encoding of ['utf8', 'utf-16', 'utf-16be', 'utf-32le', 'utf-32be', ...(GLIBC ? ['UTF-7'] : [])]) {
      assert.equal(decodeString(encodeString(text, encoding), encoding), text);
    }
    assert.deepEqual(encodeString(text, 'utf-32be'), encodeString(text, 'UCS-4BE'));
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

test(
  'an encoding with shift states ends each string in the first, and output can outgrow its input',
  NEEDS_ICONV,
  () => {
    assert.throws(() => encodeString('日😀', 'ISO-2022-JP'));
    assert.deepEqual(encodeString('日', 'ISO-2022-JP'), bytes('1b2442467c1b284200'));
    const long = 'a日'.repeat(50_000);
    assert.equal(decodeString(encodeString(long, 'ISO-2022-JP'), 'ISO-2022-JP'), long);
  },
);

test('text that an encoding lacks is an error that names the place', () => {
  const cases = [
    ['latin1', 'ab€', '20AC'],
    ['ascii', 'abé', '00E9'],
    ['windows-1252', 'ab日', '65E5'],
    ['windows-1252', 'ab\u{e0041}c', 'E0041'],
    ['Shift_JIS', '日本😀', '1F600'],
    ...['utf-8', 'utf-16be', 'utf-32', 'Shift_JIS'].map((encoding) => [encoding, 'ab\ud800', 'D800']),
  ];
  for (const [encoding, text, point] of cases.filter(hasEncoding)) {
    refuses(() => encodeString(text, encoding), 'TypeError', 'INVALID_STRING', RegExp(`U\\+${point}, at index 2`));
  }
  const strlen = libc.func('strlen', t.fn([stringType('latin1')], t.size_t));
  for (let i = 0; i < 100; i++) {
    assert.equal(strlen('é'), 1);
    refuses(() => strlen('€'), 'TypeError', 'INVALID_STRING', /^strlen: argument 1.*Latin-1/);
  }
  refuses(() => strlen('a\0b'), 'TypeError', 'INVALID_STRING', /NUL/);
  refuses(() => strlen(1), 'TypeError', 'WRONG_TYPE');
});

test('invalid bytes are an error that names the place', () => {
  const cases = [
    ['utf-8', '61efbfbdefbf', 4],
    ['ascii', '6180', 1],
    ['utf-16le', '610000d86100', 2],
    ['utf-32be', '0000006100110000', 4],
    ['windows-1252', '6181', 1],
    ['Shift_JIS', '93fa96', 2],
  ];
  for (const [encoding, hex, offset] of cases.filter(hasEncoding)) {
    refuses(() => decodeString(bytes(hex), encoding), 'TypeError', 'INVALID_STRING', RegExp(`offset ${offset} `));
  }
  for (const encoding of ['utf-16', 'utf-32']) {
    refuses(() => decodeString(bytes('610000'), encoding, 3), 'TypeError', 'INVALID_STRING');
    refuses(() => decodeString(bytes('6100610062'), encoding), 'TypeError', 'INVALID_STRING');
  }
  const strchr = libc.func('strchr', t.fn([t.string, t.int], stringType('ascii')));
  for (let i = 0; i < 100; i++) {
    assert.equal(strchr('abc', 0x7a), null);
    refuses(() => strchr('aé', 0x61), 'TypeError', 'INVALID_STRING', /^strchr: /);
  }
});

test('decoding stops at the terminator, the end of the memory, or the stated size', () => {
  assert.equal(decodeString(bytes('610062'), 'latin1'), 'a');
  assert.equal(decodeString(bytes('610062'), 'latin1', 3), 'a\0b');
  assert.equal(decodeString(bytes('ff00610062ff').subarray(1, 5), 'utf-16be'), 'ab');
  assert.equal(decodeString(new Uint8Array(), HAS_ICONV ? 'Shift_JIS' : 'utf-8'), '');
  assert.equal(decodeString(bytes('efbbbf61'), 'utf-8'), '\ufeffa');
  refuses(() => decodeString(bytes('61'), 'latin1', 2), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => decodeString(pointer(0), 'latin1'), 'TypeError', 'NULL_POINTER');
});

test('an unknown or lossy encoding is refused at once', () => {
  for (const name of ['klingon', '', 'ASCII//TRANSLIT', 'a\0', ...(WINDOWS ? ['Shift_JIS'] : [])])
    refuses(() => stringType(name), 'FerruleError', 'UNSUPPORTED');
  refuses(() => encodeString('a'), 'TypeError', 'WRONG_TYPE');
});

test("a string cannot be left in C's memory with no owner", () => {
  const slot = libc.func('malloc', '(size_t) -> *void')(8).cast(stringType('latin1'));
  refuses(() => slot.write('a'), 'TypeError', 'NOT_OWNED');
});

test('string buffers, narrow and wide', () => {
  const [narrow, wide] = [stringBuffer(4096), stringBuffer(4, 'wchar_t')];
  libc.func('getcwd', '(*char, size_t) -> *void')(narrow, narrow.capacity);
  assert.equal(`${narrow}`, process.cwd());
  const first = WCHAR_BITS === 32 ? '😀' : 'Ā';
  wide.value = first;
  libc.func('wcscat', '(*wchar_t, wstring) -> void')(wide, 'ab');
  assert.deepEqual([wide.value, wide.capacity, wide.byteLength], [`${first}ab`, 4, WCHAR_BITS / 2]);
  refuses(() => Object.assign(wide, { value: 'abcd' }), 'RangeError', 'OUT_OF_BOUNDS', /take 5 units, and it has 4/);
  assert.equal(wide.value, `${first}ab`);
  libc.func('wcsncpy', '(*wchar_t, wstring, size_t) -> void')(wide, 'no terminator', 4);
  assert.equal(wide.value, 'no t');
  refuses(() => libc.func('strlen', '(*char) -> size_t')(wide), 'TypeError', 'WRONG_TYPE');
  wide.free();
  refuses(() => wide.value, 'TypeError', 'USE_AFTER_FREE');
  refuses(() => stringBuffer(0), 'RangeError', 'OUT_OF_RANGE');
});
