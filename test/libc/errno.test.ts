import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { errno, load } from 'ferrule';
import { errnoError, errnoMessage, errnoName } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { CC } from '../support/native.js';

test('every value in errno.h has its name', () => {
  const macros = execFileSync(CC, ['-dM', '-E', '-x', 'c', '-'], { input: '#include <errno.h>', encoding: 'utf8' });
  const defined = [...macros.matchAll(/^#define (E\w+) (\d+)$/gm)];
  assert.ok(defined.length > 100);
  for (const [, name, value] of defined) {
    assert.equal(errnoName(Number(value)), name === 'EOPNOTSUPP' ? 'ENOTSUP' : name);
    assert.equal(errnoName(-value), errnoName(Number(value)));
  }
  assert.deepEqual([errnoName(0), errnoName(9999)], [undefined, undefined]);
  refuses(() => errnoName('ENOENT'), 'TypeError', 'WRONG_TYPE');
});

test('messages and errors describe a failed call, and leave errno() alone', () => {
  load('c').func('close', '(int) -> int')(-1);
  assert.equal(errnoMessage(errno()), 'Bad file descriptor');
  assert.equal(errnoError(9999, 'f').code, 'UNKNOWN');
  const error = errnoError(errno(), 'close');
  assert.deepEqual({ ...error }, { code: 'EBADF', errno: -9, syscall: 'close' });
  assert.equal(error.message, 'EBADF: Bad file descriptor, close');
});
