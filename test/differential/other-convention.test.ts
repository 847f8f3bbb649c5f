/** On x86-64, gcc can give a function the convention of the other system: Win64 on Linux, and System V on Windows. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fastPath } from 'ferrule';
import { SEED } from '../support/native.js';
import { assertNoFailures, runCases } from './run.js';

const convention = process.platform === 'win32' ? 'sysv' : 'win64';
const asked = Number(process.env.TEST_SIGNATURES ?? 300);
/** System V is rare on Windows, where time is short. */
const count = convention === 'sysv' ? Math.ceil(asked / 5) : asked;
const skip = process.arch !== 'x64' && 'this processor is not x86-64';

test(`${count} signatures with abi: '${convention}' agree in both directions (seed ${SEED})`, {
  skip,
}, async (context) => {
  const { failures, passed, wrapped, fast, inlined } = await runCases({ count, convention });
  context.diagnostic(`${passed} passed, ${wrapped} through a generated wrapper, ${fast} on the fast path`);
  assertNoFailures(failures);
  assert.equal(passed, count);
  if (count >= 200) assert.ok((fastPath().enabled ? fast : wrapped) > count / 4, 'too few cases got hot');
  if (count >= 200) assert.ok(inlined > count / 8, 'too few callbacks got hot');
});
