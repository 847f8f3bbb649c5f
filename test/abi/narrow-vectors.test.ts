/** The plans for lesser processors than this one, against C that is compiled for them. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { VECTOR_SIZE } from '../differential/platform.js';
import { assertNoFailures, runCases } from '../differential/run.js';

const count = Math.ceil(Number(process.env.TEST_SIGNATURES ?? 2000) / 10);

for (const vectorSize of [16, 32]) {
  const skip = vectorSize > VECTOR_SIZE && 'this processor has no AVX';
  test(`${count} generated signatures agree with C for vectors of ${vectorSize} bytes`, { skip }, async () => {
    const { failures, passed } = await runCases({ count, vectorSize });
    assertNoFailures(failures);
    assert.equal(passed, count);
  });
}
