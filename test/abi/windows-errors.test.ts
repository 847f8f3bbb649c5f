/** The last error and errno on Windows, by every route that a call can take. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { errno, fastPath, load, t, thread } from 'ferrule';
import { compileLibrary } from '../support/native.js';
import { onlyOn } from '../support/platform.js';

const skip = onlyOn('win32', 'only Windows has a last error');

const SOURCE = `
  #include <errno.h>
  #include <windows.h>
  int fail(unsigned code) { errno = 7; SetLastError(code); return -1; }
  void *fail_with(unsigned code) { SetLastError(code); return "text"; }
  int succeed(void) { return 0; }
  int around(void (*f)(void), unsigned code) { errno = 9; SetLastError(code); f(); return 0; }
  int around_old(void (*f)(void)) {
    int *old = ((int *(*)(void))GetProcAddress(LoadLibraryA("msvcrt"), "_errno"))();
    *old = 11;
    f();
    return 0;
  }`;

describe('on Windows', { skip }, () => {
  const library = skip || load(compileLibrary(SOURCE));
  const both = { errno: true, lastError: true };
  const CODE = 0x80070005;

  test('the last error is unsigned, and comes alone or with errno, cold and hot', () => {
    const alone = library.func('fail', '(uint) -> int', { lastError: true });
    const fail = library.func('fail', '(uint) -> int', both);
    const succeed = library.func('succeed', '() -> int', both);
    for (let call = 0; call < 100; call++) {
      assert.deepEqual(alone(CODE + call), { value: -1, lastError: CODE + call });
      assert.deepEqual(fail(call), { value: -1, errno: 7, lastError: call });
      assert.deepEqual(succeed(), { value: 0, errno: 0, lastError: 0 });
    }
  });

  test('it is captured on the fast path', { skip: fastPath().reason }, () => {
    const fail = library.func('fail', '(uint) -> int', { lastError: true, leaf: true });
    let isFast = false;
    for (let round = 0; round < 20_000 && !isFast; round++) {
      const before = fastPath().portableCalls;
      for (let code = 1; code < 500; code++) if (fail(code).lastError !== code) assert.fail(`lost ${code}`);
      isFast = fastPath().portableCalls === before;
    }
    assert.ok(isFast);
  });

  test('a call on another thread has its own', async () => {
    const fail = library.func('fail', '(uint) -> int', both);
    const worker = thread();
    const expected = [CODE, 2, 3].map((lastError) => ({ value: -1, errno: 7, lastError }));
    const joined = library.func('fail', '(uint) -> int', { ...both, joins: true });
    assert.deepEqual(await Promise.all([fail.async(CODE), worker.call(fail, 2), joined(3)]), expected);
    worker.close();
  });

  test("a callback's calls leave it alone", async () => {
    const fail = library.func('fail', '(uint) -> int');
    const around = library.func('around', '(() -> void, uint) -> int', both);
    const expected = { value: 0, errno: 9, lastError: 5 };
    assert.deepEqual(
      around(() => fail(1), 5),
      expected,
    );
    assert.deepEqual(await around.async(() => fail(1), 5), expected);
  });

  test("a result's conversion leaves it alone", () => {
    const fail = library.func('fail', '(uint) -> int');
    const fromNative = (text) => fail(1) && text;
    for (const result of [t.owned(t.string, () => fail(1)), t.custom(t.string, { fromNative })]) {
      const failWith = library.func('fail_with', t.fn([t.uint], result), { lastError: true });
      for (let call = 0; call < 50; call++) assert.deepEqual(failWith(5), { value: 'text', lastError: 5 });
    }
  });

  for (const runtime of ['ucrtbase', 'msvcrt']) {
    test(`errno is captured from ${runtime}`, async () => {
      const { _chdir, abs } = load(runtime).bind({ _chdir: '(*char) -> int', abs: '(int) -> int' }, { errno: true });
      for (let call = 0; call < 50; call++) {
        assert.deepEqual(_chdir('no such folder'), { value: -1, errno: 2 });
        assert.equal(errno(), 2);
        assert.deepEqual(abs(-1), { value: 1, errno: 0 });
      }
      assert.deepEqual(await _chdir.async('no such folder'), { value: -1, errno: 2 });
      assert.deepEqual(await abs.async(-1), { value: 1, errno: 0 });
    });
  }

  test("msvcrt's errno outlasts a callback", () => {
    const succeed = library.func('succeed', '() -> int');
    assert.equal(library.func('around_old', '(() -> void) -> int', both)(() => succeed()).errno, 11);
  });
});
