// What the kernel does on Windows alone.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, test } from 'node:test';
import { alloc, callback, errno, load, t } from 'ferrule';
import { realloc } from 'ferrule/libc';
import { CALLERS, PRELUDE } from '../call/fixtures.js';
import { outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { hostOutput } from '../support/host.js';
import { CC, compileLibrary, temporaryFolder } from '../support/native.js';
import { onlyOn } from '../support/platform.js';
import { coldAndHot } from '../support/tiers.js';

const KERNEL = resolve('dist/kernel/win32-x64.node');
const SOURCE = `
  #include <stdlib.h>
  #include <string.h>
  #include <windows.h>
  char *made(void) { return strdup("made"); }
  int consume(int *number) { int value = *number; free(number); return value; }
  int is_on_heap(void *memory) { return _msize(memory) == 24; }
  int keeps_last_error(void (*f)(void)) { SetLastError(1234); f(); return GetLastError(); }
  int protection(void *address) { MEMORY_BASIC_INFORMATION info; VirtualQuery(address, &info, sizeof info); return info.Protect; }
  void *return_address(void) { return __builtin_return_address(0); }
  int has_unwind_data(void *address) { DWORD64 base; return RtlLookupFunctionEntry((DWORD64)address, &base, 0) != 0; }
  unsigned run_thread(LPTHREAD_START_ROUTINE f) {
    DWORD code;
    HANDLE thread = CreateThread(0, 0, f, (void *)21, 0, 0);
    WaitForSingleObject(thread, INFINITE), GetExitCodeThread(thread, &code), CloseHandle(thread);
    return code;
  }`;

function place(file, folder, name) {
  mkdirSync(folder, { recursive: true });
  copyFileSync(file, join(folder, name));
  return join(folder, name);
}

/** A DLL that calls `inner` in the DLL of this name. */
function needing(name) {
  mkdirSync('build/fixtures', { recursive: true });
  const imports = `build/fixtures/${name}.def`;
  writeFileSync(imports, `LIBRARY ${name}\nEXPORTS\ninner\n`);
  hostOutput(CC.replace(/gcc$/, 'dlltool'), ['-d', imports, '-l', `${imports}.a`]);
  return compileLibrary('int inner(void); int outer(void) { return inner() + 1; }', [`${imports}.a`]);
}

const inner = () => compileLibrary('int inner(void) { return 41; }');
const fails = (path, message) => refuses(() => load(path), 'FerruleError', 'LIBRARY_LOAD_FAILED', message);

describe('the kernel on Windows', { skip: onlyOn('win32-x64', 'this is not Windows') }, () => {
  const lib = load(compileLibrary(SOURCE));

  test("it imports only the system's DLLs, and the UCRT", () => {
    const headers = hostOutput(CC.replace(/gcc$/, 'objdump'), ['-p', KERNEL]);
    const names = Array.from(headers.matchAll(/DLL Name: (\S+)/g), ([, name]) => name.toLowerCase());
    const kinds = new Set(names.map((name) => name.replace(/^api-ms-win-crt-.*/, 'ucrt')));
    assert.deepEqual(kinds, new Set(['kernel32.dll', 'ntdll.dll', 'ucrt']));
  });

  test('it works in a Node of another name', () => {
    const node = place(process.execPath, temporaryFolder(), 'my tool.exe');
    const program = `${PRELUDE} console.log(process.execPath.endsWith('tool.exe'), await apply.async((x) => x + 1, 1));`;
    assert.equal(outputOf(program, { node }), 'true 2');
  });

  test('it stays loaded after the only worker that used it', () => {
    const body = `Object.assign(globalThis, require('ferrule')); ${PRELUDE}
      lib.func('nag_for_ever', '(*void) -> void')(callback(STEP, () => 0));`;
    const program = `new (require('node:worker_threads').Worker)(${JSON.stringify(body)}, { eval: true })
      .on('exit', (code) => setTimeout(console.log, 200, code));`;
    assert.equal(execFileSync(process.execPath, ['--no-warnings', '-e', program], { encoding: 'utf8' }), '0\n');
  });

  test("memory passes to and from a library's malloc and free", () => {
    using block = alloc('[24:char]');
    assert.equal(lib.func('is_on_heap', '(*void) -> int')(block), 1);
    assert.equal(lib.func('consume', '(*int) -> int')(alloc(t.int, 7).take()), 7);
    const free = load(null).func('free', '(*void) -> void');
    assert.equal(lib.func('made', t.fn([], t.owned(t.string, free)))(), 'made');
  });

  test('memory that is aligned beyond 16 bytes is freed and resized as such', () => {
    for (const align of [32, 64, 4096]) {
      const type = `{ n: (int ^${align}) }`;
      alloc(type).free();
      const old = alloc(type, { n: 5 });
      assert.equal(old.address % BigInt(align), 0n);
      using resized = realloc(old, align + 8);
      assert.equal(resized.cast(t.int).value, 5);
    }
  });

  test('the process has the UCRT first, and then every module', () => {
    const [all, ucrt, ntdll] = [load(null), load('ucrtbase'), load('ntdll')];
    load('msvcrt');
    for (const name of ['malloc', 'strlen', 'sprintf']) assert.equal(all.symbol(name), ucrt.symbol(name));
    assert.notEqual(all.symbol('sprintf'), ntdll.symbol('sprintf'));
    assert.equal(all.symbol('NtClose'), ntdll.symbol('NtClose'));
    assert.equal(all.symbol('consume'), lib.symbol('consume'));
    assert.equal(all.symbol('nowhere_at_all'), null);
    all.close();
    assert.deepEqual([ucrt.func('_close', '(int) -> int')(-1), errno()], [-1, 9]);
  });

  test('a DLL at a long Unicode path finds what it needs beside it', () => {
    const folder = join(temporaryFolder(), ...Array(6).fill('ü€😀'.repeat(15)));
    place(inner(), folder, 'beside.dll');
    using library = load(place(needing('beside.dll'), folder, 'ñ.dll').replaceAll('\\', '/'));
    assert.equal(library.func('outer', '() -> int')(), 42);
  });

  test('a DLL needs no extension', () => {
    using library = load(place(inner(), temporaryFolder(), 'plain'));
    assert.equal(library.func('inner', '() -> int')(), 41);
  });

  test('what a DLL needs is never taken from the working folder', (context) => {
    const [path, home] = [needing('planted.dll'), process.cwd()];
    context.after(() => process.chdir(home));
    process.chdir(dirname(place(inner(), temporaryFolder(), 'planted.dll')));
    fails(path, /planted\.dll/);
  });

  test('a DLL that cannot load says why', () => {
    const path = needing('faulty.dll');
    const foreign = readFileSync(inner());
    foreign.writeUInt16LE(0x1c4, foreign.readUInt32LE(0x3c) + 4);
    writeFileSync(join(dirname(path), 'faulty.dll'), foreign);
    fails(path, /needs faulty\.dll, but .* has the wrong/);
    // The search names the DLL at fault where it can. These are the words that it falls back on.
    const kernel = { exports: {} };
    process.dlopen(kernel, KERNEL);
    assert.match(kernel.exports.open(join(dirname(path), 'faulty.dll'), 0), /not a 64-bit DLL .*\(error 193\)$/);
    assert.match(kernel.exports.open(needing('absent.dll'), 0), /^a DLL that it needs is not .*\(error 126\)$/);
    assert.equal(kernel.exports.open(`${path}.absent`, 0), 'there is no such file (error 126)');
    fails(
      compileLibrary('int DllMain(void *self, unsigned why, void *more) { return 0; }'),
      /DllMain.* \(error 1114\)/,
    );
  });

  test('generated code is not writable, and has unwind data', () => {
    const PAGE_EXECUTE_READ = 0x20;
    const [protection, unwinds] = ['protection', 'has_unwind_data'].map((name) => lib.func(name, '(*void) -> int'));
    coldAndHot(
      () => lib.func('return_address', '() -> *void'),
      [],
      (where) => assert.deepEqual([protection(where()), unwinds(where())], [PAGE_EXECUTE_READ, 1]),
    );
  });

  test("a callback leaves C's last error alone, on any thread", async () => {
    const setLastError = load('kernel32').func('SetLastError', '(uint32) -> void');
    const keeps = lib.func('keeps_last_error', '(() -> void) -> int');
    using spoil = callback('() -> void', () => setLastError(5));
    assert.deepEqual([keeps(spoil), await keeps.async(spoil)], [1234, 1234]);
  });

  test('a callback is the body of a thread of Windows', () => {
    const run = lib.func('run_thread', '((uint64) -> uint32) -> uint32', { joins: true });
    assert.equal(
      run((number) => number * 2n),
      42,
    );
  });

  test("the process ends with our threads busy, and the C library's output is flushed", () => {
    const program = `const lib = load(${JSON.stringify(CALLERS)});
      const sum = lib.func('sum', '((int) -> int, int) -> int');
      for (let i = 0; i < 4; i++) sum.async(() => 0, 1e9), lib.func('take_token', '(*uint8) -> int').async([0]);
      load(null).func('int printf(const char *, ...)')('%.1f', 2);
      setTimeout(process.exit, 50);`;
    assert.equal(outputOf(program), '2.0');
  });
});
