/** On AArch64 Linux, clang can compile for the conventions of Apple and of Windows. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SEED, skipWithoutTool } from '../support/native.js';
import { onlyOn } from '../support/platform.js';
import { CLANG } from './arm64.js';
import { assertNoFailures, runCases } from './run.js';

// Heating is slow to emulate, and the fast entry is the same for every convention. test/abi/ has rows that take it.
process.env.FERRULE_FAST = '0';

const signatures = Number(process.env.TEST_SIGNATURES ?? 500);
const skip = onlyOn('linux-arm64', 'the code is for AArch64 Linux') || skipWithoutTool(CLANG);

// Windows departs from AAPCS64 only in variadic functions, and has no kernel.
const COUNTS = { 'apple-arm64': signatures, 'win-arm64': Math.ceil(signatures / 20) };

for (const [convention, count] of Object.entries(COUNTS)) {
  test(`${count} signatures with abi: '${convention}' agree in both directions (seed ${SEED})`, {
    skip,
  }, async (context) => {
    const { failures, passed, wrapped, inlined } = await runCases({ count, convention });
    context.diagnostic(`${passed} passed, ${wrapped} through a generated wrapper`);
    assertNoFailures(failures);
    assert.equal(passed, count);
    if (count >= 200) assert.ok(wrapped > count / 4, 'too few cases got hot');
    if (count >= 200) assert.ok(inlined > count / 8, 'too few callbacks got hot');
  });
}
