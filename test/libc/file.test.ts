import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { alloc, asPointer, load, pointer, registry, t } from 'ferrule';
import { File, fdopen, fopen, freopen, malloc, stdout, tmpfile } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { compileLibrary, temporaryFolder } from '../support/native.js';
import { MACOS, onlyOn, skipOn, WINDOWS } from '../support/platform.js';
import { heat, outcomeOf } from '../support/tiers.js';
import { GATED, GLIBC, run, runQuietly } from './program.js';

const types = registry('@FILE; @Other;');
const libc = load('c', { types });
const c = libc.bind({
  fopen: '(*char, *char) -> *@FILE',
  fclose: '(*@FILE) -> int',
  fputs: '(*char, *@FILE) -> int',
  fprintf: '(*void, *char, ...) -> int',
  fgetc: '(*@FILE) -> int',
});
const folder = temporaryFolder();
let files = 0;
// The UCRT's own fopen takes only what the ANSI code page has.
const newPath = (name = 'fïle 日本') => join(folder, `${name} ${files++}`);
const text = (bytes) => Buffer.from(bytes).toString();
const contents = (path) => fs.readFileSync(path, 'utf8');

test('JavaScript and C write to one stream', () => {
  const path = newPath();
  const file = fopen(path, 'w');
  assert.equal(file.write('hé\0'), 4);
  c.fputs('C', file);
  c.fprintf(file, '%d', 42);
  file.write(Uint16Array.of(0x6261));
  file.write(alloc('[4:char]', 'xyz'), 2);
  file.write('');
  assert.equal(contents(path), '');
  file.flush();
  assert.equal(contents(path), 'hé\0C42abxy');
  assert.deepEqual([file.path, file.owned, file.closed], [path, true, false]);
  assert.equal(WINDOWS ? libc.func('int _filelength(int)')(file.fd) : fs.fstatSync(file.fd).size, 11);
  refuses(() => libc.func('fgetc', '(*@Other) -> int')(file), 'TypeError', 'WRONG_TYPE');
  file.close();
});

test('read, seek, tell, rewind and eof', () => {
  using file = tmpfile();
  file.write('0123456789');
  file.seek(-4, 'end');
  assert.deepEqual([file.tell(), text(file.read(2)), c.fgetc(file), file.eof], [6, '67', 0x38, false]);
  assert.deepEqual([text(file.read(2 ** 50)), file.eof, file.error, file.read().length], ['9', true, false, 0]);
  file.rewind();
  assert.deepEqual([file.eof, file.read(0).length, file.read(new Uint8Array())], [false, 0, 0]);
  const [record, rest] = [alloc('{ name: [4:char] }'), new Uint8Array(16)];
  assert.equal(file.read(record.value, 3), 3);
  file.seek(2n, 'current');
  assert.deepEqual([record.value.name.string(), text(rest.subarray(0, file.read(rest)))], ['012', '56789']);
  file.seek(2 ** 33);
  assert.equal(file.tell(), 2 ** 33);
});

test('a read of any size gives what Node reads', () => {
  for (const size of [65535, 65536, 65537, 300_000]) {
    const [path, bytes] = [newPath(), new Uint8Array(randomBytes(size))];
    fs.writeFileSync(path, bytes);
    using file = fopen(path);
    assert.deepEqual(file.read(), bytes);
    file.rewind();
    assert.deepEqual(file.read(size - 1), bytes.subarray(0, -1));
  }
});

test("a failure is shaped like Node's own", { skip: skipOn('win32', 'Node has other codes than the UCRT') }, () => {
  const existing = newPath();
  fs.writeFileSync(existing, '');
  for (const [path, mode] of [
    [newPath(), 'r'],
    [folder, 'w'],
    [existing, 'wx'],
    [join(existing, 'a'), 'a'],
  ]) {
    assert.throws(
      () => fs.openSync(path, mode),
      ({ code, errno }) => {
        assert.throws(() => fopen(path, mode), {
          code,
          errno,
          path,
          syscall: 'fopen',
          message: RegExp(`^${code}: .*, fopen '`),
        });
        return true;
      },
    );
  }
  assert.throws(() => fdopen(2 ** 30), { code: 'EBADF', syscall: 'fdopen' });
  using file = fopen(existing);
  assert.throws(() => file.write('a'), { code: 'EBADF', syscall: 'fwrite', path: existing, bytesWritten: 0 });
  assert.equal(file.error, true);
  assert.equal(file.read().length, 0);
  file.clearError();
  assert.deepEqual([file.error, file.eof], [false, false]);
  assert.throws(() => file.seek(-1), { code: 'EINVAL', syscall: 'fseek' });
  using directory = fopen(folder);
  assert.throws(() => directory.read(), { code: 'EISDIR', syscall: 'fread' });
  assert.throws(() => directory.read(new Uint8Array(1)), { code: 'EISDIR', bytesRead: 0 });
});

test('data that cannot be written is never dropped in silence', { skip: onlyOn('linux', 'it needs /dev/full') }, () => {
  for (const [end, syscall] of [
    [(file) => file.flush(), 'fflush'],
    [(file) => freopen(newPath(), 'w', file), 'fflush'],
    [(file) => file.close(), 'fclose'],
  ]) {
    using file = fopen('/dev/full', 'w');
    file.write('a');
    assert.throws(() => end(file), { code: 'ENOSPC', syscall, path: '/dev/full' });
    assert.equal(file.closed, syscall === 'fclose');
  }
  assert.match(
    run(`(() => fopen('/dev/full', 'w').write('a'))(); await collect();`).stderr,
    /ENOSPC.*fclose '\/dev\/full'/,
  );
});

test('on Windows, files are binary unless the mode says not', { skip: onlyOn('win32', 'it tests the UCRT') }, () => {
  for (const [mode, expected] of Object.entries({ w: 'a\n', wbbcme: 'a\n', 'wx+': 'a\n', at: 'a\r\n' })) {
    const path = newPath();
    using file = fopen(path, mode);
    file.write('a\n');
    file.close();
    assert.equal(contents(path), expected);
    assert.throws(() => fopen(path, 'wx'), { code: 'EEXIST', syscall: 'fopen', path });
  }
  assert.throws(() => fopen(newPath()), { code: 'ENOENT', errno: -2 });
  refuses(() => fopen(newPath(), 'ax'), 'FerruleError', 'UNSUPPORTED');
});

test('bad arguments are refused before C runs', () => {
  const path = newPath();
  for (const mode of ['rw', '', 'z', 'w,ccs=UTF-8', 1])
    refuses(() => fopen(path, mode), 'TypeError', 'WRONG_TYPE', /mode/);
  refuses(() => fopen(`${path}\0x`, 'w'), 'TypeError', 'INVALID_STRING');
  refuses(() => fopen(null), 'TypeError', 'WRONG_TYPE');
  refuses(() => new File(), 'TypeError', 'WRONG_TYPE');
  refuses(() => freopen(path, 'w', {}), 'TypeError', 'WRONG_TYPE');
  assert.equal(fs.existsSync(path), false);
  using file = tmpfile();
  refuses(() => file.write(malloc(4), 5), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => file.read(new Uint8Array(4), 5), 'RangeError', 'OUT_OF_BOUNDS');
  refuses(() => file.write(malloc(4)), 'TypeError', 'WRONG_TYPE', /size/);
  refuses(() => file.write('\ud800'), 'TypeError', 'INVALID_STRING');
  refuses(() => file.seek(0, 2), 'TypeError', 'WRONG_TYPE');
  refuses(() => file.read(-1), 'RangeError', 'OUT_OF_RANGE');
  assert.equal(file.tell(), 0);
});

test('a closed file cannot be used, even by a hot function', () => {
  const file = tmpfile();
  const hot = heat(c.fgetc, file[asPointer]);
  const uses = [
    () => file.read(),
    () => file.write('a'),
    () => file.eof,
    () => file.take(),
    () => freopen(newPath(), 'r', file),
    () => c.fputs('a', file),
    () => hot(file),
    () => hot(file[asPointer]),
  ];
  for (let i = 0; i < 100; i++) assert.equal(hot(file), -1);
  file.close();
  file.close();
  assert.deepEqual([file.closed, file.owned], [true, false]);
  for (const use of uses) refuses(use, 'TypeError', 'USE_AFTER_FREE', /the file is closed/);
});

test('fdopen owns its descriptor, and take leaves the stream to C', () => {
  const path = newPath();
  const fd = fs.openSync(path, 'w');
  if (WINDOWS) {
    refuses(() => fdopen(fd, 'w'), 'FerruleError', 'UNSUPPORTED');
    fs.closeSync(fd);
  } else {
    fdopen(fd, 'w').close();
  }
  assert.equal(outcomeOf(() => fs.fstatSync(fd)).error.code, 'EBADF');
  using file = fopen(path, 'w');
  const stream = file.take();
  file.write('still open');
  refuses(() => file.close(), 'TypeError', 'NOT_OWNED');
  assert.equal(c.fclose(stream), 0);
  assert.equal(contents(path), 'still open');
});

test('freopen keeps the stream and changes the file; a failure closes it', () => {
  const [first, second, absent] = [newPath(), newPath(), newPath()];
  using file = fopen(first, 'w');
  const stream = file[asPointer];
  file.write('one');
  assert.equal(freopen(second, 'w', file), file);
  c.fputs('two', stream);
  if (!GLIBC && !MACOS) refuses(() => freopen(null, 'r', file), 'FerruleError', 'UNSUPPORTED');
  assert.deepEqual(
    [text(freopen(GLIBC || MACOS ? null : second, 'r', file).read()), file.path, contents(first)],
    ['two', second, 'one'],
  );
  assert.throws(() => freopen(absent, 'r', file), { code: 'ENOENT', syscall: 'freopen', path: absent });
  assert.equal(file.closed, true);
});

test('a stream from C is borrowed, adopted, or shared with its owner', () => {
  const path = newPath('plain');
  const stream = c.fopen(path, 'w');
  {
    using borrowed = File.from(stream);
    borrowed.write('a');
    refuses(() => borrowed.close(), 'TypeError', 'NOT_OWNED');
  }
  const [one, other] = [File.from(stream, { owned: true }), File.from(stream, { owned: true })];
  one.close();
  other.close();
  assert.equal(contents(path), 'a');
  refuses(() => c.fputs('b', stream), 'TypeError', 'USE_AFTER_FREE');

  const results = [];
  const Owned = t.owned(t.pointer(types.get('FILE')), (stream) => results.push(c.fclose(stream)));
  File.from(libc.func('tmpfile', t.fn([], Owned))()).close();
  assert.deepEqual(results, [0]);

  refuses(() => File.from(null), 'TypeError', 'NULL_POINTER');
  for (const wrong of [malloc(256), pointer(4096, t.opaque('Other')), 1])
    refuses(() => File.from(wrong), 'TypeError', 'WRONG_TYPE');
  refuses(() => stdout.close(), 'TypeError', 'NOT_OWNED');
});

test('a stream is closed exactly once, however it ends', { skip: onlyOn('linux', 'it needs fopencookie') }, () => {
  const counting = compileLibrary(`
    #define _GNU_SOURCE
    #include <stdio.h>
    int closed;
    static int count(void *cookie) { return closed++, 0; }
    FILE *counted(void) { return fopencookie(NULL, "w", (cookie_io_functions_t){ .close = count }); }
  `);
  runQuietly(`
    const lib = load(${JSON.stringify(counting)});
    const [counted, closed] = [lib.func('counted', '() -> *void'), lib.variable('closed', t.int)];
    const ends = [
      [() => {}, 1],
      [(file) => { file.close(); file.close(); file[Symbol.dispose](); }, 1],
      [(file) => { file[asPointer].free(); file.close(); }, 1],
      [(file) => file.take(), 0],
      [(file) => File.from(file.take(), { owned: true }), 1],
      [(file) => { globalThis.kept = file[asPointer]; }, 0],
    ];
    for (const [end, times] of ends) {
      closed.value = 0;
      (() => void end(File.from(counted(), { owned: true })))();
      await collect();
      assert.equal(closed.value, times, String(end));
    }
  `);
});

test('closing waits for an asynchronous call that has the stream', async () => {
  const gated = load(compileLibrary(GATED)).bind({ print_later: '(*void) -> int', open_gate: '() -> void' });
  const path = newPath();
  const file = fopen(path, 'w');
  const printed = gated.print_later.async(file);
  file.close();
  gated.open_gate();
  assert.deepEqual([file.closed, await printed, contents(path)], [true, 4, 'late']);
});

test("the standard streams are C's own", () => {
  const [input, log] = [newPath(), newPath()];
  fs.writeFileSync(input, 'typed');
  const output = run(`
    const c = load('c').bind({ puts: '(*char) -> int', getchar: '() -> int', perror: '(*char) -> void' });
    stdout.write('a');
    c.puts('b');
    stderr.write('c');
    assert.deepEqual([stdin.fd, stdout.fd, stderr.fd], [0, 1, 2]);
    freopen(${JSON.stringify(input)}, 'r', stdin);
    c.getchar();
    stdout.write(stdin.read());
    freopen(${JSON.stringify(log)}, 'w', stdout);
    c.puts('flushed at exit');
  `);
  assert.deepEqual([output, contents(log)], [{ stdout: 'ab\nyped', stderr: 'c' }, 'flushed at exit\n']);
});
