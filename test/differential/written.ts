/** Named tests of signatures that are written out, with the same checks that generated ones get. */
import { test } from 'node:test';
import { assertNoFailures, runCases } from './run.js';

/** Makes a test of each entry of `groups`, a name with its signatures. They share one library and one process. */
export function testSignatures(groups, options = {}) {
  const signatures = Object.values(groups).flat();
  let outcome = null;
  for (const [name, own] of Object.entries(groups)) {
    test(name, { skip: options.skip }, async () => {
      outcome ??= runCases({ signatures, vectorSize: options.vectorSize, convention: options.convention });
      const { failures, passed } = await outcome;
      // A batch that was given up on has proved nothing of any signature.
      const complete = passed + failures.length === signatures.length;
      assertNoFailures(failures.filter(({ id }) => !complete || own.includes(signatures[id])));
    });
  }
}
