import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fastPath } from 'ferrule';
import { SEED } from '../support/native.js';
import { assertNoFailures, runCases } from './run.js';

const count = Number(process.env.TEST_SIGNATURES ?? 2000);

test(`${count} generated signatures agree with the C compiler in both directions (seed ${SEED})`, async (context) => {
  assert.ok(Number.isInteger(count) && count > 0, '--signatures takes a positive whole number');
  const { failures, passed, wrapped, fast, inlined } = await runCases({ count });
  context.diagnostic(`${passed} passed, ${wrapped} through a generated wrapper, ${fast} on the fast path`);
  context.diagnostic(`${inlined} called back through a generated receiver`);
  assertNoFailures(failures);
  assert.equal(passed, count);
  if (count >= 200) assert.ok((fastPath().enabled ? fast : wrapped) > count / 4, 'too few cases got hot');
  if (count >= 200) assert.ok(inlined > count / 8, 'too few callbacks got hot');
});
