import assert from 'node:assert/strict';
import { test } from 'node:test';
import { didYouMean, nearest } from '../../src/support/suggest.js';

test('a letter that is wrong, missing, added, swapped or in the other case is forgiven', () => {
  for (const typo of ['cas', 'cs', 'coss', 'ocs', 'COS']) {
    assert.deepEqual(nearest(typo, ['tan', 'cos']), ['cos'], typo);
  }
});

test('longer names are forgiven more, up to three edits', () => {
  assert.deepEqual(nearest('cxx', ['cos']), []);
  assert.deepEqual(nearest('pthread_crexxx', ['pthread_create']), ['pthread_create']);
  assert.deepEqual(nearest('pthread_crxxxx', ['pthread_create']), []);
});

test('the best come first, each once, and never the name itself', () => {
  assert.deepEqual(nearest('strlen', ['strlen', 'wstrnlen', 'strnlen', 'strnlen'], 3), ['strnlen', 'wstrnlen']);
});

test('a very long name gets no suggestion', () => {
  assert.deepEqual(nearest('a'.repeat(100_000), ['a'.repeat(100_001)]), []);
});

test('the sentence lists the names, or is empty', () => {
  assert.equal(didYouMean('sinx', ['sinf', 'sinl'], 2), " Did you mean 'sinf' or 'sinl'?");
  assert.equal(didYouMean('sinx', ['pow']), '');
});
