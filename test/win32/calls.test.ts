import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { basename, join, resolve } from 'node:path';
import { test } from 'node:test';
import { alloc, findLibrary, load } from 'ferrule';
import {
  INVALID_HANDLE_VALUE,
  isValidHandle,
  lastError,
  ownedHandle,
  wideBuffer,
  win32,
  win32Error,
  win32Message,
} from 'ferrule/win32';
import { refuses } from '../support/errors.js';
import { compileLibrary, temporaryFolder } from '../support/native.js';
import { onlyOn } from '../support/platform.js';

const skip = onlyOn('win32', 'it calls Windows');
const types = win32.clone().define('OWNED', ownedHandle());
const kernel32 = skip ? undefined : load('kernel32', { types });
const CREATE_FILE = `CreateFileW(
  [in]           LPCWSTR               lpFileName,
  [in]           DWORD                 dwDesiredAccess,
  [in]           DWORD                 dwShareMode,
  [in, optional] LPSECURITY_ATTRIBUTES lpSecurityAttributes,
  [in]           DWORD                 dwCreationDisposition,
  [in]           DWORD                 dwFlagsAndAttributes,
  [in, optional] HANDLE                hTemplateFile
);`;
const OPEN_EXISTING = 3;
const GENERIC_READ = 0x80000000;

function unicodeFolder() {
  const folder = join(temporaryFolder(), 'é 日本語 😀');
  fs.mkdirSync(folder);
  return folder;
}

test('GetCurrentDirectoryW writes into a wideBuffer, cold and hot', { skip }, (context) => {
  const get = kernel32.func('DWORD GetCurrentDirectoryW([in] DWORD nBufferLength, [out] LPWSTR lpBuffer);');
  const [before, folder, text] = [process.cwd(), unicodeFolder(), wideBuffer(400)];
  context.after(() => process.chdir(before));
  process.chdir(folder);
  for (let i = 0; i < 100; i++) {
    text.value = '';
    assert.deepEqual([get(text.capacity, text), text.value, get(0, null)], [folder.length, folder, folder.length + 1]);
    refuses(() => get(400, ''), 'TypeError', 'WRONG_TYPE', /^GetCurrentDirectoryW: argument 2.*wideBuffer/);
  }
});

test('GetSystemInfo and GetSystemTime fill their structs', { skip }, () => {
  const info = alloc(win32.get('SYSTEM_INFO'));
  kernel32.func('VOID WINAPI GetSystemInfo(_Out_ LPSYSTEM_INFO lpSystemInfo)')(info);
  const { dwPageSize, dwNumberOfProcessors, dwAllocationGranularity, wProcessorArchitecture } = info.value;
  assert.deepEqual(
    [dwPageSize, dwAllocationGranularity, wProcessorArchitecture],
    [4096, 65536, process.arch === 'x64' ? 9 : 12],
  );
  assert.ok(dwNumberOfProcessors >= 1 && dwNumberOfProcessors <= os.cpus().length);
  const time = {};
  kernel32.func('GetSystemTime', '(@LPSYSTEMTIME) -> void')(time);
  assert.ok(Math.abs(Date.UTC(time.wYear, time.wMonth - 1, time.wDay, time.wHour, time.wMinute) - Date.now()) < 3e5);
});

test("a failing call's last error, synchronous and asynchronous", { skip }, async () => {
  const folder = unicodeFolder();
  const rest = [GENERIC_READ, 0, null, OPEN_EXISTING, 0, null];
  const create = kernel32.func(`HANDLE ${CREATE_FILE}`);
  const reporting = kernel32.func(`HANDLE ${CREATE_FILE}`, { lastError: true });
  const paths = { 2: join(folder, 'absent'), 3: join(folder, 'absent/file') };
  for (let i = 0; i < 100; i++) {
    const code = 2 + (i % 2);
    assert.equal(create(paths[code], ...rest), INVALID_HANDLE_VALUE);
    fs.existsSync(folder);
    win32Message(0x20001234);
    assert.equal(lastError(), code);
  }
  for (const code of [2, 3]) {
    const { value, lastError: reported } = await reporting.async(paths[code], ...rest);
    assert.equal(value, INVALID_HANDLE_VALUE);
    assert.deepEqual([reported, lastError()], [code, 3]);
  }
});

test('messages for error codes and HRESULTs', { skip }, () => {
  assert.match(win32Message(5), /^Access (is )?denied\.$/);
  assert.deepEqual([win32Message(0x80070005), win32Message(0x80070005 | 0)], [win32Message(5), win32Message(5)]);
  assert.equal(win32Message(0x20001234), 'Unknown error 0x20001234.');
  const error = win32Error(5, 'DeleteFileW', 'a');
  assert.deepEqual({ ...error }, { win32Code: 5, syscall: 'DeleteFileW', path: 'a' });
  assert.equal(error.message, `DeleteFileW 'a' failed with error 5: ${win32Message(5)}`);
  refuses(() => win32Message('5'), 'TypeError', 'WRONG_TYPE');
});

test('an owned handle is closed, and leaves the last error alone', { skip }, () => {
  const path = join(unicodeFolder(), 'file');
  fs.writeFileSync(path, '');
  const create = kernel32.func(`OWNED ${CREATE_FILE}`);
  const open = () => create(path, GENERIC_READ, 0, null, OPEN_EXISTING, 0, null);
  const first = open();
  assert.deepEqual([isValidHandle(first), isValidHandle(open())], [true, false]);
  first.free();
  assert.equal(lastError(), 32);
  refuses(() => kernel32.func('DWORD GetFileType(HANDLE)')(first), 'TypeError', 'USE_AFTER_FREE');
  const second = open();
  assert.ok(isValidHandle(second));
  second.free();
});

test('a library at a Unicode path loads with the dependency beside it, and names it when it is gone', { skip }, () => {
  const inner = compileLibrary('int inner(void) { return 41; }');
  const outer = compileLibrary('int inner(void); int outer(void) { return inner() + 1; }', [inner]);
  const folder = unicodeFolder();
  const path = join(folder, 'libÜber-2.DLL');
  fs.copyFileSync(outer, path);
  // Wine keeps open a file that it has failed to load, so this copy cannot be in a temporary folder.
  const lonely = resolve('build/fixtures/lonely', basename(outer));
  fs.cpSync(outer, lonely, { force: false });
  let needed;
  assert.throws(
    () => load(lonely),
    ({ code, message }) => {
      needed = /needs (\S+), which was not found/.exec(message)?.[1];
      return code === 'ERR_FERRULE_LIBRARY_LOAD_FAILED' && needed?.startsWith(basename(inner));
    },
  );
  fs.copyFileSync(inner, join(folder, needed));
  const library = load('über', { paths: [folder], version: 2 });
  assert.deepEqual([library.path, library.func('int outer(void)')()], [path, 42]);
  library.close();
  assert.equal(kernel32.func('HMODULE GetModuleHandleW(LPCWSTR)')(path), null);
});

test("the system's libraries, API sets and forwarded exports", { skip }, () => {
  const file = (name, options) => basename(findLibrary(name, options) ?? 'none').toLowerCase();
  assert.deepEqual(
    ['c', 'm', 'api-ms-win-crt-math-l1-1-0'].map((name) => file(name)),
    Array(3).fill('ucrtbase.dll'),
  );
  assert.equal(file(['user32', 'KERNEL32.dll'], { symbols: ['HeapAlloc'] }), 'kernel32.dll');
  assert.equal(file('api-ms-win-no-such-l1-1-0.dll'), 'none');
  assert.equal(
    load('api-ms-win-core-processthreads-l1-1-0.dll').func('unsigned GetCurrentProcessId(void)')(),
    process.pid,
  );
  refuses(
    () => kernel32.func('DeleteFile', '() -> int'),
    'FerruleError',
    'SYMBOL_NOT_FOUND',
    /Did you mean 'DeleteFileW'/,
  );
});
