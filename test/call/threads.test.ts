// Callbacks from other threads. Each test is a child process, since a fault here is a hang.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { test } from 'node:test';
import { callback } from 'ferrule';
import { outputOf, runProgram } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { skipOn } from '../support/platform.js';
import { PRELUDE } from './fixtures.js';

const run = (program, options) => outputOf(PRELUDE + program, options);

test('4 threads make 10,000 callbacks each under forced collection, and C checks every result', () => {
  const program = `
    let calls = 0;
    start(callback(STEP, (i) => {
      if (++calls % 1000 === 0) gc();
      return [2 * i + 1, { garbage: String(i) }][0];
    }), 4, 10000);
    console.log(await finish.async(), calls);`;
  assert.equal(run(program, { flags: ['--expose-gc'] }), '0 40000');
});

test('pthread_create runs a callback on a new thread, and pthread_join gets its result', {
  skip: skipOn('win32', 'it has no POSIX threads'),
}, () => {
  const program = `
    const libc = load('c');
    const [id, result] = [alloc(t.ulong), alloc('*void')];
    const body = callback('(*int) -> *void', (number) => pointer(number.value * 2));
    const argument = alloc(t.int, 21);
    libc.func('pthread_create', '(*ulong, *void, (*int) -> *void, *void) -> int')(id, null, body, argument);
    libc.func('pthread_join', '(ulong, **void) -> int', { joins: true })(id.value, result);
    console.log(result.value.address, argument.value);`;
  assert.equal(run(program), '42n 21');
});

test('a function that joins gets its callbacks, their exceptions and its errno', () => {
  const program = `
    const runThreads = lib.func('run_threads', '((int) -> int, int, int) -> int', { joins: true });
    for (let i = 0; i < 50; i++) assert.equal(runThreads((i) => 2 * i + 1, 4, 20), 0);
    assert.equal(errno(), 5);
    assert.throws(() => runThreads(() => assert.fail('from a thread'), 2, 2), /from a thread/);
    const joiningApply = lib.func('apply', '((int) -> int, int) -> int', { joins: true });
    const down = (n) => (n === 0 ? 0 : joiningApply(down, n - 1) + 1);
    console.log(down(20));`;
  assert.equal(run(program), '20');
});

test('without joins, the deadlock is named along with its cure', async () => {
  const program = `import { load } from 'ferrule'; ${PRELUDE}
    lib.func('run_threads', '((int) -> int, int, int) -> int')((i) => i, 3, 1);`;
  const child = spawn(process.execPath, ['--input-type=module', '-'], {
    timeout: 60_000,
    killSignal: 'SIGKILL',
  });
  child.stdin.end(program);
  let warning = '';
  for await (const chunk of child.stderr) {
    warning += chunk;
    if (warning.includes('\n')) child.kill('SIGKILL');
  }
  assert.match(warning, /^ferrule: possible deadlock: .*blocked in run_threads\..*\{ joins: true \}.*\r?\n$/);
});

test('a thread need not wait for a void callback, whose strings are copied', () => {
  const program = `
    const lines = [];
    const onLine = callback('(int, *char) -> void', (i, line) => lines.push(line ?? i), { wait: false });
    lib.func('shout_and_join', '(*void) -> void')(onLine);
    onLine.free();
    assert.equal(lines.length, 0);
    await lib.func('fire', STEP).async(0);
    assert.deepEqual(lines, Array.from({ length: 100 }, (_, i) => (i % 10 ? 'line ' + i : i)));`;
  assert.equal(run(program), '');
  for (const type of ['() -> int', '(wstring) -> void', '({ name: *char }) -> void', '(*char;) -> void']) {
    refuses(() => callback(type, () => {}, { wait: false }), 'FerruleError', 'INVALID_TYPE', /wait: false/);
  }
});

test('an exception with no call to throw from is uncaught, and C gets zero', () => {
  const program = `
    process.on('uncaughtException', (error) => console.log(error.message));
    start(callback(STEP, () => { throw new Error('nobody waits'); }), 1, 1);
    process.exitCode = (await finish.async()) - 1;`;
  assert.equal(run(program), 'nobody waits');
});

test('a thread that calls a freed callback gets zero, and it is reported once', () => {
  const program = `
    process.on('uncaughtException', (error) => console.log(error.code, error.message));
    const step = callback(STEP, function onTick() {});
    step.free();
    start(pointer(step.address), 2, 50);
    assert.equal(await finish.async(), 100);`;
  assert.equal(
    run(program),
    'ERR_FERRULE_USE_AFTER_FREE C called the callback onTick (sint32)->sint32 after it was freed',
  );
});

test('a callback keeps the process alive only if asked', () => {
  const program = (options) => `
    let calls = 0;
    const step = callback(STEP, () => (++calls === 200 && step.free(), 0), ${options});
    process.on('uncaughtException', () => {}).on('exit', () => console.log(calls === 200));
    lib.func('nag_for_ever', '(*void) -> void')(step);`;
  assert.equal(run(program('{ keepAlive: true }')), 'true');
  assert.equal(run('callback(STEP, () => 0);'), '');
});

for (const [how, ending, code] of [
  ['by itself', '', 0],
  ['by process.exit', 'process.exit(3);', 3],
  ['by process.exit in a callback', 'exiting = true; await sleep(60000);', 4],
  [
    'by process.exit under a call that joins',
    "lib.func('apply', '((int) -> int, int) -> int', { joins: true })(() => process.exit(5), 0);",
    5,
  ],
  ['by an uncaught exception', "throw new Error('end');", 1],
]) {
  const skip = code === 1 && skipOn('deno', 'Deno runs no exit listener after an uncaught exception');
  test(`the process ends ${how} while a thread calls back, though an exit handler joins that thread`, { skip }, () => {
    const program = `${PRELUDE}
      let exiting = false;
      lib.func('nag_until_exit', '(*void) -> void')(callback(STEP, () => (exiting ? process.exit(4) : 0)));
      process.on('exit', () => console.log(apply((x) => x + 1, 1)));
      await sleep(20);
      ${ending}`;
    const { status, signal, stdout } = runProgram(program);
    assert.deepEqual({ status, signal, stdout }, { status: code, signal: null, stdout: '2\n' });
  });
}

test('busy threads leave the event loop its turns', () => {
  const program = `
    let calls = 0;
    start(callback(STEP, (i) => {
      for (const end = performance.now() + 1; performance.now() < end; );
      calls++;
      return 2 * i + 1;
    }), 4, 100);
    let longest = 0;
    for (let before = 0; calls < 400; before = calls) {
      await new Promise(setImmediate);
      longest = Math.max(longest, calls - before);
    }
    console.log(longest <= 16, await finish.async());`;
  assert.equal(run(program), 'true 0');
});

test('calls that nobody waited for arrive after free(), though nothing else keeps the process alive', () => {
  const program = `
    let calls = 0;
    process.on('exit', () => console.log(calls));
    setTimeout(() => {
      const onLine = callback('(int, *char) -> void', () => calls++, { wait: false });
      lib.func('shout_and_join', '(*void) -> void')(onLine);
      onLine.free();
    });`;
  assert.equal(run(program), '100');
});

test('a freed callback fails each call that joins or is asynchronous', () => {
  const program = `
    const step = callback(STEP, () => 0);
    store(step);
    step.free();
    for (let i = 0; i < 3; i++) {
      assert.throws(() => lib.func('fire', STEP, { joins: true })(1), /after it was freed/);
      await assert.rejects(fire.async(1), /after it was freed/);
    }`;
  assert.equal(run(program), '');
});

test('a library whose destructor joins a thread that calls back can be closed', {
  skip: skipOn('win32', 'no thread can end while a DLL is being unloaded'),
}, () => {
  const program = `
    lib.func('nag_until_exit', '(*void) -> void')(callback(STEP, () => 0));
    await sleep(10);
    load('c').func('usleep', '(uint) -> int')(2000);
    lib.close();
    console.log('closed');`;
  assert.equal(run(program), 'closed');
});
