import assert from 'node:assert/strict';
import { compile } from 'ferrule/script';

export const start = (code, options, compileOptions) => compile(code, compileOptions).instantiate(options);

/** The error that `action` throws, which must have this code. */
export function fails(action, code, message = /./) {
  try {
    action();
  } catch (error) {
    assert.equal(error.code, `ERR_FERRULE_${code}`, error.stack);
    assert.match(error.message, message);
    return error;
  }
  assert.fail(`expected ${code}`);
}
