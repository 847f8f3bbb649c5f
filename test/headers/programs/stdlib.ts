import assert from 'node:assert/strict';
import { t } from 'ferrule';
import { div, free, getenv, ldiv, qsort, realpath, setenv, strtod } from './stdlib.js';

assert.deepEqual(div(7, 2), { quot: 3, rem: 1 });
assert.deepEqual(ldiv(-(2n ** 40n) - 1n, 2), { quot: -(2n ** 39n), rem: -1n });
assert.equal(strtod('2.5e1', null), 25);

const numbers = Int32Array.of(3, -1, 2);
qsort(numbers, 3, 4, (a, b) => a.cast(t.int).value - b.cast(t.int).value);
assert.deepEqual([...numbers], [-1, 2, 3]);

setenv('GREETING', 'héllo', 1);
assert.equal(getenv('GREETING')?.string(), 'héllo');
const path = realpath('.', null);
assert.equal(path?.string(), process.cwd());
free(path);
console.log('done');
