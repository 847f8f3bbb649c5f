import assert from 'node:assert/strict';

/** Asserts the class of an error by name, the end of its code, and its message. */
export function refuses(action, name, code, message = /./) {
  assert.throws(action, { name, code: `ERR_FERRULE_${code}`, message });
}
