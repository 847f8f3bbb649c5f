import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, func, load, pointer, t, thread, typed } from 'ferrule';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { onlyOn, skipOn, WINDOWS } from '../support/platform.js';
import { coldAndHot, heat } from '../support/tiers.js';

const libc = load('c');
const text = alloc('[4096:char]');
const SNPRINTF = '(*char, size_t, *char, ...) -> int';
const bindPrint = () => libc.func('snprintf', SNPRINTF, { format: 'printf' });
const bindScan = () => libc.func('sscanf', '(*char, *char, ...) -> int', { format: 'scanf' });
const formatter =
  (snprintf) =>
  (format, ...args) =>
    text.string(snprintf(text, 4096, format, ...args));
const print = formatter(bindPrint());
const scan = bindScan();

/** The suffix of what the C library takes for a `long double`. */
const L = WINDOWS ? '' : 'L';

/** A format, its arguments as C spells them, and the same in JavaScript. */
const PRINTED = [
  ['plain 100%%', '0'],
  ['%f %g %e %a', '2.0, -3.0, 1e300, 0.5', 2, -3, 1e300, 0.5],
  ['%Lf %d %LG %lf', `2.0${L}, 1, 0.25${L}, 7.0`, 2, 1, 0.25, 7],
  ['%d %i %u', '-2147483647 - 1, 2147483647, 4294967295u', -(2 ** 31), 2 ** 31 - 1, 2 ** 32 - 1],
  ['%x %u %o %X', '-1, -2, -3, -2147483647 - 1', -1, -2, -3n, -(2 ** 31)],
  ['%hhd %hhx %hd %hu', '-128, 255, -32768, -1', -128, -1, -32768, -1],
  ['%ld %lx %lld %llu', '-5L, -1L, -(1LL << 62), ~0ULL', -5, -1, -(2n ** 62n), 2n ** 64n - 1n],
  ['%zu %zd %td %jd %ju', '1ULL << 40, -1LL, -2LL, -3LL, 4ULL', 2 ** 40, -1, -2, -3, 4],
  ['%c%c%c%lc', "65, 'b', 'c', L'd'", 65, 'b', 99n, 'd'],
  [
    '%s|%5s|%-5s|%.2s|%ls|%S',
    '"é", "a", "b", "cde", L"w", L"x"',
    'é',
    'a',
    Buffer.from('b\0'),
    Buffer.from('cd'),
    'w',
    'x',
  ],
  ['%*.*s|%-*d|%.*f', '6, 2, "abc", -4, 1, 1, 2.0', 6, 2, Buffer.from('ab'), -4, 1, 1, 2],
  ['%+d|% d|%05d|%#o|%.f', '1, 2, 3, 8, 2.0', 1, 2, 3, 8, 2],
  ...(WINDOWS
    ? [
        [
          '%I64d %I32d %Iu %hs %ws %hc',
          `-(1LL << 40), -1, 1ULL << 41, "a", L"b", 'c'`,
          -(2 ** 40),
          -1,
          2 ** 41,
          'a',
          'b',
          'c',
        ],
      ]
    : [
        ['%2$s %1$d %1$#x %3$*1$.*4$f', '10, "a", 2.0, 1', 10, 'a', 2, 1],
        ["%'d|%#b|%qd", '1000, 5, 5LL', 1000, 5, 5],
      ]),
  ['%p %p', '(void *)16, (void *)0', pointer(16n), null],
  [
    '%d %g %d %d %u',
    '-2, 0.1f, 1, 3, -1',
    typed(t.int8, -2),
    typed(t.float, 0.1),
    typed(t.bool, true),
    typed('e:int{A=3}', 'A'),
    typed(t.int, -1),
  ],
  [`${'%d %g '.repeat(12)}%Lg`, `${'1, 2.0, '.repeat(12)}3.0${L}`, ...Array(12).fill([1, 2]).flat(), 3],
];

const fixture = load(
  compileLibrary(
    `#include <stdarg.h>
    #include <stdio.h>
    static char out[4096];
    const char *expected(int which) {
      switch (which) {
        ${PRINTED.map(([format, args], i) => `case ${i}: snprintf(out, sizeof out, ${JSON.stringify(format)}, ${args}); break;`).join('\n')}
      }
      return out;
    }
    const char *logged(const char *format, int level, ...) {
      va_list list;
      va_start(list, level);
      vsnprintf(out + sprintf(out, "%d:", level), 100, format, list);
      va_end(list);
      return out;
    }`,
    ['-w'],
  ),
);

test('a formatted call prints what a C program does, on every route', async () => {
  const expected = fixture.func('expected', '(int) -> string');
  const snprintf = bindPrint();
  const worker = thread();
  for (const [index, [format, , ...args]] of PRINTED.entries()) {
    const wanted = expected(index);
    for (let call = 0; call < 80; call++) assert.equal(formatter(snprintf)(format, ...args), wanted);
    assert.equal(text.string(await snprintf.async(text, 4096, format, ...args)), wanted);
    text.write('');
    assert.equal(text.string(await worker.call(snprintf, text, 4096, format, ...args)), wanted);
  }
  worker.close();
});

test("%m takes no argument, and C23's lengths work with any glibc", () => {
  if (!WINDOWS) assert.equal(print('%m %d', 1), 'Success 1');
  assert.equal(print('%w8x %w16d %w32d %s %w64d %wf16d', -1, -2, 3, 'a', 2 ** 40, 4), `ff -2 3 a ${2 ** 40} 4`);
  const values = [Int32Array.of(0), Uint8Array.of(0, 7)];
  scan('-1 2', '%w32d %w8u', ...values);
  assert.deepEqual(values, [Int32Array.of(-1), Uint8Array.of(2, 7)]);
});

test("one format's wrapper never serves another", () => {
  for (const sample of [
    ['%d', 2],
    ['%f', 2],
    ['%s', 'a'],
    ['%x', -1],
  ]) {
    coldAndHot(bindPrint, [text, 4096, ...sample], (snprintf) => {
      const format = formatter(snprintf);
      assert.deepEqual(
        [format('%d', 2), format('%.1f', 2), format('%Lg', 2), format('%s', 'a')],
        ['2', '2.0', '2', 'a'],
      );
      refuses(() => format('%s', 2), 'TypeError', 'WRONG_TYPE', /^snprintf: argument 4 \(%s\): expected a string/);
      refuses(() => format('%d', 'a'), 'TypeError', 'WRONG_TYPE', /argument 4 \(%d\)/);
      refuses(() => format('%d', 2 ** 31), 'RangeError', 'OUT_OF_RANGE', /argument 4 \(%d\)/);
      refuses(() => format('%d %s', 2), 'TypeError', 'ARGUMENT_COUNT', /^snprintf: argument 5 \(%s\) is missing/);
      refuses(() => format('none', 2), 'TypeError', 'ARGUMENT_COUNT', /argument 4 has no conversion/);
    });
  }
});

test('a format in memory is read at each call', () => {
  const bytes = Buffer.from('%d\0');
  const format = formatter(heat(bindPrint(), text, 4096, bytes, 2));
  bytes.write('%f');
  assert.equal(format(bytes, 2), '2.000000');
  bytes.write('%s');
  refuses(() => format(bytes, 2), 'TypeError', 'WRONG_TYPE', /\(%s\)/);
  const held = alloc('[8:char]', '%.1f');
  assert.equal(format(held, 2), '2.0');
  held.free();
  refuses(() => format(held, 2), 'TypeError', 'USE_AFTER_FREE', /argument 3/);
  refuses(() => format(Buffer.from('%d'), 2), 'RangeError', 'OUT_OF_BOUNDS', /argument 3: the text has no NUL/);
  refuses(() => format(7), 'TypeError', 'WRONG_TYPE', /argument 3: expected a format/);
});

test('values that do not fit their conversions are refused', async () => {
  for (const [format, value] of [
    ['%d', 0.5],
    ['%hhd', 128],
    ['%hx', 65536],
    ['%x', -(2 ** 31) - 1],
    ['%c', 256],
    ['%lu', -(2n ** 63n) - 1n],
    ['%d', typed(t.int8, 200)],
  ]) {
    refuses(() => print(format, value), 'RangeError', 'OUT_OF_RANGE', new RegExp(`argument 4 \\(${format}\\)`));
  }
  for (const [format, value] of [
    ['%f', 2n],
    ['%c', 'é'],
    ['%c', 'ab'],
    ['%x', 'a'],
    ['%p', 16],
    ['%s', alloc(t.int)],
    ['%ls', Float64Array.of(0)],
    ['%d', undefined],
    ['%d', typed(t.longlong, 1)],
    ['%lld', typed(t.int, 1)],
    ['%f', typed(t.int, 1)],
    ['%Lf', typed(WINDOWS ? t.longdouble : t.double, 1)],
    ['%s', typed(t.wstring, 'a')],
    ['%n', null],
    ['%n', 0],
    ['%n', alloc(t.double)],
  ]) {
    refuses(() => print(format, value), 'TypeError', 'WRONG_TYPE', new RegExp(`argument 4 \\(${format}\\)`));
  }
  refuses(() => print('%*d', 'a', 1), 'TypeError', 'WRONG_TYPE', /argument 4 \(the \* of %\*d\)/);
  for (const args of [
    ['%s', Buffer.from('ab')],
    ['%.3s', Buffer.from('ab')],
    ['%.*s', 3, Buffer.from('ab')],
  ]) {
    refuses(() => print(...args), 'RangeError', 'OUT_OF_BOUNDS', /no NUL in its 2 bytes/);
  }
  refuses(() => bindPrint()(text), 'TypeError', 'ARGUMENT_COUNT', /at least 3 arguments/);
  await assert.rejects(bindPrint().async(text, 9, '%s', 1), { code: 'ERR_FERRULE_WRONG_TYPE' });
  await assert.rejects(thread().call(bindPrint(), text, 9, '%d'), { code: 'ERR_FERRULE_ARGUMENT_COUNT' });
});

test('a malformed format is refused', () => {
  for (const [format, message] of [
    ['100%', /argument 3: '%' in the format is not finished/],
    ['%y', /'%y' in the format is no printf conversion/],
    ['%hf', /'%hf'/],
    ['%[a]', /'%\['/],
    ['%w7d', /'%w7d'/],
    ['%lp', /'%lp'/],
    ['%5%', /'%5%'/],
    ['%1$d %d', /mixes/],
    ['%1$*d', /mixes/],
    ['%0$d', /start at 1/],
    ['%99999999999$d', /but no %1\$/],
    ['%1$d %1$s', /both %1\$d and %1\$s/],
  ]) {
    refuses(() => print(format, 1), 'TypeError', 'WRONG_TYPE', message);
  }
  for (const format of ['%[abc', '%[]', '%[^]', '%['.repeat(100_000), '%md', '%0s', '%.2f', '%-d', '%m']) {
    refuses(() => scan('', format, [0]), 'TypeError', 'WRONG_TYPE', /^sscanf: argument 2: '%.*' in the format/);
  }
});

test('%n stores the count', { skip: skipOn('win32', 'the UCRT refuses it') }, () => {
  const counts = [[0], alloc(t.sint8)];
  print('abc%nd%hhn', ...counts);
  assert.deepEqual([counts[0], counts[1].value], [[3], 4]);
});

test('scanf writes to pointers, typed arrays and arrays', async () => {
  const sample = ['1 2', '%d %lf', [0], [0]];
  coldAndHot(bindScan, sample, (sscanf) => {
    const out = [alloc(t.int), Float32Array.of(0), [0], [0], [0n], alloc(t.size_t), [null], [0]];
    assert.equal(sscanf('-1 9 0.5 0.1 2.5 ff 7 0010', '%d %*d %f %lf %Lf %llx %zu %p%n', ...out), 7);
    assert.deepEqual(
      [out[0].value, out[1][0], out[2], out[3], out[4], out[5].value, out[6][0].address, out[7]],
      [-1, 0.5, [0.1], [2.5], [255n], 7, 16n, [26]],
    );
    const [first, second] = [[0], [0]];
    if (WINDOWS) sscanf('2 1', '%d %f', first, second);
    else sscanf('1 2', '%2$d %1$f', first, second);
    assert.deepEqual([first, second], [[2], [1]]);
    for (const value of [alloc(t.float), Float32Array.of(0, 0), null, 1, typed('*float', [0])]) {
      assert.throws(() => sscanf('1 2', '%d %lf', [0], value), /sscanf: argument 4 \(%lf\)/);
    }
    refuses(() => sscanf('1 2', '%d %lf', [0], []), 'RangeError', 'OUT_OF_BOUNDS');
  });
  const later = [0];
  assert.equal(await scan.async('5', '%hd', later), 1);
  assert.deepEqual(later, [5]);
});

test('scanf reads text, where there is room for it', () => {
  const [word, rest, letters, wide] = [Buffer.alloc(4), alloc('[4:char]'), Buffer.alloc(2), alloc('[3:wchar_t]')];
  assert.equal(scan('abcd%e]xyz', '%3s%3[^]x]]%2c%2ls', word, rest, letters, wide), 4);
  assert.deepEqual([`${word}`, rest.string(), `${letters}`, wide.string()], ['abc\0', 'd%e', 'xy', 'z']);
  for (const [format, value] of [
    ['%4s', word],
    ['%3s', rest.at(1)],
    ['%5c', word],
    ['%4[a]', [0, 0]],
    ['%3ls', wide],
    ['%4s', typed('*char', word)],
  ]) {
    refuses(() => scan('a', format, value), 'RangeError', 'OUT_OF_BOUNDS', /argument 3 \(%.*\): C may write \d+ bytes/);
  }
  refuses(() => scan('a', '%3s', 'abcd'), 'TypeError', 'WRONG_TYPE', /to write to, got the string/);
});

test('%ms allocates its text', { skip: skipOn('win32', 'this is of glibc') }, () => {
  const made = [null];
  scan('allocated', '%ms', made);
  assert.equal(made[0].string(), 'allocated');
  libc.func('free', '(*void) -> void')(made[0]);
});

test('an unbounded %s is taken only if its input cannot overrun the buffer', () => {
  const word = Buffer.alloc(4);
  assert.equal(scan('abc def ghi', '%s', word), 1);
  assert.equal(scan(Buffer.from('a b,cde,f\0'), '%[^,]', word), 1);
  assert.equal(`${word}`, 'a b\0');
  for (const [input, format] of [
    ['abcd', '%s'],
    ['éé', '%s'],
    ['ab c,d', '%[^,]'],
    ['abcd', '%[a-z]'],
    [']]]]', '%[]]'],
  ]) {
    refuses(
      () => scan(input, format, word),
      'RangeError',
      'OUT_OF_BOUNDS',
      /write 5 bytes.* 4\. Give it a width, as in %3/,
    );
  }
  const fscanf = libc.func('fscanf', '(*void, *char, ...) -> int', { format: 'scanf' });
  refuses(() => fscanf(null, '%s', word), 'RangeError', 'OUT_OF_BOUNDS', /any number of bytes/);
});

test('the format may be wide, or any parameter, and other options still hold', () => {
  const wide = alloc('[16:wchar_t]');
  const { swprintf } = libc.bind(
    { swprintf: '(*wchar_t, size_t, wstring, ...) -> int' },
    { format: 'printf', errno: true },
  );
  assert.deepEqual(swprintf(wide, 16, '%s %ls %.1f', 'a', 'é', 2), { value: 7, errno: 0 });
  assert.equal(wide.string(), 'a é 2.0');
  const logged = func(fixture.symbol('logged'), '(*char, int, ...) -> string', {
    format: { style: 'printf', parameter: 0 },
  });
  assert.equal(logged('%.1f', 3, 2), '3:2.0');
  const size = t.custom(t.size_t, { toNative: (name) => name.length });
  const custom = libc.func('snprintf', t.fn([t.string, size, t.string], t.int, { variadic: true }), {
    format: 'printf',
  });
  for (let call = 0; call < 100; call++) custom(text, 'four', call % 2 ? '%f' : '%d', 2);
  assert.equal(text.string(), '2.0');
});

test('the option is checked when binding', () => {
  for (const [type, format, message] of [
    [SNPRINTF, 'strftime', /must be 'printf', 'scanf'/],
    [SNPRINTF, null, /must be/],
    [SNPRINTF, { style: 'printf', index: 2 }, /unknown option 'index'/],
    [SNPRINTF, { style: 'printf', parameter: 1 }, /char or wchar_t as parameter 1/],
    [SNPRINTF, { style: 'printf', parameter: 3 }, /as parameter 3/],
    ['(*void, ...) -> int', 'printf', /as parameter 0/],
    ['(*char) -> int', 'printf', /end in \.\.\./],
    ['(*char; int) -> int', 'scanf', /end in \.\.\./],
  ]) {
    refuses(() => libc.func('snprintf', type, { format }), 'TypeError', 'WRONG_TYPE', message);
  }
});

test('one function serves more formats than it remembers', () => {
  for (let width = 1; width < 1300; width++)
    assert.equal(print(`${width}%${width}d`, 7), `${width}${'7'.padStart(width)}`);
});

test('a place of another type is refused for its type, and a short one for its bytes', () => {
  for (const place of [alloc(t.int), Int32Array.of(0)]) {
    refuses(() => scan('1', '%lf', place), 'TypeError', 'WRONG_TYPE', /expected a Pointer to double/);
  }
  for (const place of [Buffer.alloc(4), typed('*void', alloc(t.int))]) {
    refuses(() => scan('1', '%lf', place), 'RangeError', 'OUT_OF_BOUNDS', /write 8 bytes, and there is room for 4$/);
  }
});

test('C is never given a null Pointer to write to', async () => {
  refuses(() => print('%n', pointer(0n, t.int)), 'TypeError', 'NULL_POINTER', /argument 4 \(%n\)/);
  await assert.rejects(scan.async('a', '%s', pointer(0n)), { code: 'ERR_FERRULE_NULL_POINTER' });
});

test('%as is a float and then an s, and never stores a pointer', () => {
  const floats = Float32Array.of(0, 7);
  assert.equal(scan('1.5s', '%as', floats.subarray(0, 1)), 1);
  assert.deepEqual([...floats], [1.5, 7]);
});

test('on Windows, %s is as wide as its format and %S is not', { skip: onlyOn('win32', "this is Microsoft's") }, () => {
  const swprintf = libc.func('int swprintf(wchar_t *, size_t, const wchar_t *, ...)');
  const out = alloc('[16:wchar_t]');
  swprintf(out, 16, '%s %S %hs %c', alloc('[4:wchar_t]', '€😀'), Buffer.from('a\0'), 'b', '€');
  assert.equal(out.string(), '€😀 a b €');
  refuses(() => swprintf(out, 16, '%c', '😀'), 'RangeError', 'OUT_OF_RANGE', /argument 4/);
  const swscanf = libc.func('int swscanf(const wchar_t *, const wchar_t *, ...)');
  assert.deepEqual([swscanf('€uro', '%3s', out), out.string()], [1, '€ur']);
  refuses(() => swscanf('abcd', '%3s', Buffer.alloc(6)), 'RangeError', 'OUT_OF_BOUNDS', /write 8 bytes/);
});

test('a wide format counts characters, which may take several bytes each', {
  skip: skipOn('win32', 'this is of glibc'),
}, () => {
  const swscanf = libc.func('int swscanf(const wchar_t *, const wchar_t *, ...)');
  for (const [input, format, need] of [
    ['€€€', '%3s', 11],
    ['€€€', '%3c', 12],
    ['abcd', '%3s', 5],
    ['abc', '%s', 5],
  ]) {
    refuses(() => swscanf(input, format, Buffer.alloc(4)), 'RangeError', 'OUT_OF_BOUNDS', RegExp(`write ${need} b`));
  }
  const bytes = Buffer.alloc(6, '!');
  assert.equal(swscanf('abcd', '%3s', bytes.subarray(0, 5)), 1);
  assert.match(`${bytes}`, /^abc\0.!$/);
  const swprintf = libc.func('int swprintf(wchar_t *, size_t, const wchar_t *, ...)');
  refuses(() => swprintf(alloc('[8:wchar_t]'), 8, '%.3s', Buffer.from('€')), 'RangeError', 'OUT_OF_BOUNDS');
});
