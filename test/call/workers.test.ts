import assert from 'node:assert/strict';
import { test } from 'node:test';
import { outputOf } from '../support/child.js';
import { NEEDS_PINS, WINDOWS } from '../support/platform.js';
import { PRELUDE } from './fixtures.js';

/** A program in which `spawn(n)` starts a worker that runs `bodies[n]`, and resolves when that calls `ready()`. */
function withWorkers(bodies, main) {
  const sources = bodies.map(
    (body) => `Object.assign(globalThis, require('ferrule')); ${PRELUDE}
      const ready = (value) => require('node:worker_threads').parentPort.postMessage(value);
      const idling = setInterval(() => {}, 1000);
      ${body}`,
  );
  return `import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
    const sources = ${JSON.stringify(sources)};
    async function spawn(n) {
      const worker = new Worker(sources[n % sources.length], { eval: true, execArgv: ['--no-warnings'] });
      [worker.said] = await once(worker, 'message');
      return worker;
    }
    ${main}`;
}

test('each worker loads Ferrule for itself, with its own errno and fast path', () => {
  const body = `
    const failWith = lib.func('fail_with', '(int, int) -> int');
    const { threadId } = require('node:worker_threads');
    const abs = load('c').func('abs', STEP);
    let before;
    do {
      before = fastPath().portableCalls;
      for (let i = 0; i < 10000; i++) abs(i);
    } while (fastPath().enabled && fastPath().portableCalls !== before);
    failWith(threadId, 0);
    const own = errno() === threadId;
    apply.async((x) => x + 1, 1).then((two) => ready(own && two === 2)).then(() => clearInterval(idling));`;
  assert.equal(
    outputOf(
      withWorkers([body], 'console.log((await Promise.all([0, 0, 0].map(spawn))).map(({ said }) => said).join())'),
    ),
    'true,true,true',
  );
});

const FILL = `const fill = lib.func('slow_fill', '(*uint8, size_t, int) -> int'); const SIZE = 1 << 20;`;
const IN_MID_CALL = [
  `${FILL} for (let i = 0; i < 8; i++) fill.async(new Uint8Array(SIZE), SIZE, 30000); ready();`,
  `${FILL} const worker = thread(); for (let i = 0; i < 8; i++) worker.call(fill, alloc('[1048576:uint8]'), SIZE, 20000); ready();`,
  `${FILL} ready(); for (;;) fill(new Uint8Array(SIZE), SIZE, 2000);`,
  `lib.func('sum', '((int) -> int, int) -> int').async((i) => (i === 10 && ready(), 0), 20000);`,
  `lib.func('sum', '((int) -> int, int) -> int')(() => { ready(); for (;;); }, 1000);`,
  `const step = callback(STEP, (i) => { if (i === 300000) { ready(); for (;;); } return 0; }); for (let i = 0; ; i++) apply(step, i);`,
  `const joining = lib.func('sum', '((int) -> int, int) -> int', { joins: true }); for (;;) joining((i) => (i === 5 && ready(), 0), 100);`,
];
const TERMINATE = (count) => `
  await Promise.all([0, 1].map(async (lane) => {
    for (let n = lane; n < ${count}; n += 2) assert.equal(await (await spawn(n)).terminate(), 1);
  }));
  await new Promise((done) => setTimeout(done, 100));
  console.log('done');`;

const WORKERS = WINDOWS ? 14 : 100;

test(`${WORKERS} workers are terminated in mid-call`, () => {
  assert.equal(outputOf(withWorkers(IN_MID_CALL, TERMINATE(WORKERS))), 'done');
});

test("where V8's interface is not to be had, a terminated worker waits for its calls", () => {
  const withoutV8 = `const { dlopen } = process;
    process.dlopen = (addon, ...rest) => {
      dlopen(addon, ...rest);
      addon.exports = Object.create(addon.exports, { findV8: { value: () => 0 } });
    };`;
  const program = withWorkers(IN_MID_CALL, TERMINATE(14)).replaceAll(
    '"Object.assign(globalThis',
    `${JSON.stringify(withoutV8).slice(0, -1)} Object.assign(globalThis`,
  );
  assert.equal(outputOf(program), 'done');
});

test('a worker whose call never returns can still be terminated', { skip: NEEDS_PINS }, () => {
  const body = `lib.func('take_token', '(*uint8) -> int').async(new Uint8Array(100)); setTimeout(ready, 20);`;
  assert.equal(outputOf(withWorkers([body], 'console.log(await (await spawn(0)).terminate())')), '1');
});

test("a C thread that goes on calling a dead worker's callback gets zero", () => {
  const body = `let calls = 0;
    const step = callback(STEP, () => (++calls === 5 && ready(step.address), 9), { keepAlive: true });
    lib.func('nag_for_ever', '(*void) -> void')(step);`;
  const main = `
    const worker = await spawn(0);
    const step = func(worker.said, '(int) -> int');
    const alive = step(1);
    await worker.terminate();
    await new Promise((done) => setTimeout(done, 50));
    console.log(alive, step(1));`;
  assert.equal(outputOf(withWorkers([body], main)), '9 0');
});
