import assert from 'node:assert/strict';
import { constants } from 'node:os';
import { test } from 'node:test';
import { errno, load } from 'ferrule';
import { errnoError, errnoMessage, errnoName } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { hostOutput } from '../support/host.js';
import { CC } from '../support/native.js';
import { WINDOWS } from '../support/platform.js';
import { GLIBC } from './program.js';

test('every value in errno.h has its name', () => {
  const macros = hostOutput(CC, ['-dM', '-E', '-x', 'c', '-'], { input: '#include <errno.h>' });
  const defined = [...macros.matchAll(/^#define (E\w+) (\d+)$/gm)];
  assert.ok(defined.length > 70);
  for (const [, name, value] of defined) {
    if (!GLIBC && !WINDOWS && !(name in constants.errno)) continue;
    assert.equal(errnoName(Number(value)), name === 'EOPNOTSUPP' && process.platform === 'linux' ? 'ENOTSUP' : name);
    assert.equal(errnoName(-value), errnoName(Number(value)));
  }
  assert.deepEqual([errnoName(0), errnoName(9999)], [undefined, undefined]);
  refuses(() => errnoName('ENOENT'), 'TypeError', 'WRONG_TYPE');
});

test('messages and errors describe a failed call, and leave errno() alone', () => {
  load('c').func(WINDOWS ? '_chdir' : 'chdir', '(*char) -> int')('no such folder');
  assert.equal(errnoMessage(errno()), 'No such file or directory');
  assert.equal(errnoError(9999, 'f').code, 'UNKNOWN');
  const error = errnoError(errno(), 'chdir');
  assert.deepEqual({ ...error }, { code: 'ENOENT', errno: -2, syscall: 'chdir' });
  assert.equal(error.message, 'ENOENT: No such file or directory, chdir');
});
