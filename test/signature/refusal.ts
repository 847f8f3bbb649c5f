import assert from 'node:assert/strict';
import { FerruleError } from 'ferrule';

/** The error that `run` throws, which must be one of ours, for this reason. */
export function refusal(run, reason, message = /./) {
  let caught: FerruleError;
  assert.throws(run, (error: FerruleError) => {
    caught = error;
    return true;
  });
  assert.equal(caught.code, `ERR_FERRULE_${reason}`, caught.message);
  assert.ok(caught instanceof (reason === 'WRONG_TYPE' ? TypeError : FerruleError));
  assert.match(caught.message, message);
  return caught;
}
