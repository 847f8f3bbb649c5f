// <math.h> and <complex.h> against glibc, on special values and on seeded ones. TEST_OPERANDS asks for more of those.
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { test } from 'node:test';
import { SEED } from '../support/native.js';
import { buildNative, execute, NO_JUDGE, runScript } from './compare.js';
import { compareResults } from './ulps.js';

const SOURCE = resolve('test/script/fixtures/accuracy.c');

/** How many units in the last place a function and its `float` form may be from glibc's, which errs too. */
const BOUNDS = [
  [1, 'sin cos tan asin acos atan atan2 exp exp2 expm1 log log2 log1p pow hypot'],
  [2, 'exp10 log10 sinh cosh asinh acosh atanh erf'],
  [4, 'tanh cbrt csqrt'],
  [8, 'erfc lgamma tgamma cexp clog csin ccos csinh ccosh'],
  [8, 'ctan ctanh casin cacos catan casinh cacosh catanh'],
];

/** The others are exact. */
function boundOf(name) {
  return BOUNDS.find(([, names]) => names.split(' ').some((base) => name === base || name === `${base}f`))?.[0] ?? 0;
}

/** glibc also reports a result of these that rounds up to the least `float`. */
const EAGER_TO_UNDERFLOW = /^(expf|exp2f|exp10f|powf)\(.* to 0, not 34$/;

test('mathematical functions are close to glibc’s, and set errno as those do', { skip: NO_JUDGE }, async () => {
  const args = [String(SEED), process.env.TEST_OPERANDS ?? '300'];
  const native = await execute(await buildNative([SOURCE], ['-fno-builtin']), args);
  const script = await runScript([SOURCE, '--', ...args]);
  assert.deepEqual([script.status, script.stderr], [0, '']);
  const results = compareResults(script.stdout, native.stdout);
  assert.ok(results.size > 100);
  const faults = [...results].flatMap(([name, { ulps, worst, errno }]) => [
    ...(ulps > boundOf(name) ? [`${worst}: ${ulps} units`] : []),
    ...(errno && !EAGER_TO_UNDERFLOW.test(errno) ? [errno] : []),
  ]);
  assert.deepEqual(faults, []);
});
