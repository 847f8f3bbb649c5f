// The tests' own tools, which must work on every runtime before a failure there says anything about Ferrule.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bundleProgram, hostOutput, runOnHost } from '../support/host.js';
import { CC, compileLibrary, temporaryFolder } from '../support/native.js';
import { ARM64, CHAR_IS_SIGNED, LONG_BITS, onlyOn, WCHAR_BITS } from '../support/platform.js';

test('the compiler is for this platform, and agrees with what the tests believe of it', () => {
  compileLibrary(`#include <stddef.h>
    _Static_assert(sizeof(long) * 8 == ${LONG_BITS} && sizeof(wchar_t) * 8 == ${WCHAR_BITS}, "widths");
    _Static_assert(((char)-1 < 0) == ${Number(CHAR_IS_SIGNED)}, "char");
    #if defined __aarch64__ != ${Number(ARM64)}
    #error architecture
    #endif
    int present;`);
  assert.throws(() => compileLibrary('#error on purpose'), /on purpose/);
});

test('a DLL needs the UCRT, and nothing of MinGW', { skip: onlyOn('win32', 'DLLs are of Windows') }, () => {
  const library = compileLibrary(`#include <pthread.h>
    #include <stdio.h>
    int start(pthread_t *thread, void *(*f)(void *), char *text) {
      return snprintf(text, 9, "%p", f) + pthread_create(thread, 0, f, 0);
    }`);
  const bytes = readFileSync(library, 'latin1');
  assert.match(bytes, /api-ms-win-crt-/);
  assert.doesNotMatch(bytes, /msvcrt\.dll|libwinpthread-1\.dll|libgcc_s/);
});

test('tools get our paths, and a missing one is an error', () => {
  const header = join(temporaryFolder(), 'a b.h');
  writeFileSync(header, 'forty_two\n');
  assert.match(hostOutput(CC, ['-E', '-P', header]), /forty_two/);
  assert.ok(runOnHost('ferrule-no-such-tool', []).error);
});

test('a bundled program runs on this same runtime', () => {
  const program = join(temporaryFolder(), 'platform.mjs');
  bundleProgram('test/support/platform.ts', program);
  writeFileSync(program, 'console.log(ARM64, String(LONG_BITS));', { flag: 'a' });
  const env = { ...process.env, NO_COLOR: '1' };
  assert.equal(execFileSync(process.execPath, [program], { encoding: 'utf8', env }), `${ARM64} ${LONG_BITS}\n`);
});
