import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Pointer } from 'ferrule';
import { claimsAbout } from '../typing/cases/cpp-results.js';
import { GCC } from './fixture.js';

function kindOf(value) {
  if (value === null) return 'null';
  if (value instanceof Pointer) return 'pointer';
  return typeof value === 'object' && Symbol.dispose in value ? 'instance' : typeof value;
}

test('results have the types that the compiler infers', { skip: GCC.skip }, () => {
  const claims = claimsAbout(GCC.path());
  assert.deepEqual(
    claims.map(([value]) => kindOf(value)),
    claims.map(([, kind]) => kind),
  );
});
