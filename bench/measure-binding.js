// Binds 2,000 functions in a process that has bound none. Prints the nanoseconds for each.
import assert from 'node:assert/strict';
import { MANY, manyFunctions } from './fixtures.js';

const functions = manyFunctions();
const isKoffi = process.argv[2] === 'koffi';
const library = isKoffi ? (await import('koffi')).default.load(MANY) : (await import('ferrule')).load(MANY);

const start = performance.now();
const bound = functions.map(({ name, signature, unnamed }) =>
  isKoffi ? library.func(unnamed) : library.func(name, signature),
);
const elapsed = performance.now() - start;

assert.equal(bound[0](1), 0);
assert.equal(bound[7](1, 2), 7);
console.log((elapsed * 1e6) / functions.length);
