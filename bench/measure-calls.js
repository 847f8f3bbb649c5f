// One workload with one contender, in this process. Prints the median nanoseconds for a call.
import assert from 'node:assert/strict';
import { measure } from 'mitata';
import { CONTENDERS } from './contenders.js';
import { WORKLOADS } from './workloads.js';

const [name, contender, path] = process.argv.slice(2);
const { loop, expected, library, count = 10_000 } = WORKLOADS[name];
// Bound, so that V8 does not inline the loop into the harness, which runs too seldom to be fully optimised.
const run = loop(await CONTENDERS[contender][library ?? 'bind'](path)).bind(undefined, count);
const answer = expected(count);
const batch = () => {
  const result = run();
  return result instanceof Promise ? result.then((value) => assert.equal(value, answer)) : assert.equal(result, answer);
};

for (const end = performance.now() + 200; performance.now() < end; ) await batch();
const { p50 } = await measure(batch, { min_cpu_time: 250e6, min_samples: 5, batch_threshold: 0, gc: false });
console.log(p50 / count);
