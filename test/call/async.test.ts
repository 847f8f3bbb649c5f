import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { alloc, callback, errno, load, t, thread } from 'ferrule';
import { COLLECT, outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { NEEDS_PINS, NEEDS_VIEWS } from '../support/platform.js';
import { CALLERS, PRELUDE } from './fixtures.js';

const libc = load('c');
const lib = load(CALLERS);
const abs = libc.func('abs', '(int) -> int');
const slowFill = lib.func('slow_fill', '(*uint8, size_t, int) -> int');

test('an asynchronous call converts as a synchronous one does', async () => {
  const exponent = [0];
  assert.deepEqual(
    [await load('m').func('frexp', '(double, *int) -> double').async(8, exponent), exponent],
    [0.5, [4]],
  );
  assert.deepEqual(await libc.func('div', '(int, int) -> {quot: int, rem: int}').async(7, 2), { quot: 3, rem: 1 });
  const text = alloc('[16:char]');
  await libc.func('snprintf', '(*char, size_t, *char;) -> int').async(text, 16, '%s %d', 'é', 5);
  assert.equal(text.string(), 'é 5');
  await assert.rejects(abs.async('1'), { name: 'TypeError', message: /^abs: argument 1: / });
  await assert.rejects(abs.async(), { code: 'ERR_FERRULE_ARGUMENT_COUNT' });
});

test('10,000 queued calls all resolve, each with its own string', async () => {
  const same = lib.func('slow_same', '(*char, int) -> *char');
  const texts = Array.from({ length: 10_000 }, (_, i) => `text ${i}`);
  assert.deepEqual(await Promise.all(texts.map((text) => same.async(text, 0))), texts);
});

test('each call has its own errno', async () => {
  const failWith = lib.func('fail_with', '(int, int) -> int', { errno: true });
  failWith(99, 0);
  const results = await Promise.all(Array.from({ length: 40 }, (_, code) => failWith.async(code, (40 - code) * 100)));
  assert.deepEqual(
    results,
    Array.from({ length: 40 }, (_, code) => ({ value: -1, errno: code })),
  );
  assert.equal(errno(), 99);
});

test('blocked calls starve neither fs nor other calls', async () => {
  const take = lib.func('take_token', '(*uint8) -> int');
  const takes = Array.from({ length: 200 }, () => take.async(new Uint8Array(1)));
  assert.match(await readFile('package.json', 'utf8'), /ferrule/);
  assert.equal(await lib.func('add_tokens', '(int) -> int').async(200), 200);
  assert.deepEqual(await Promise.all(takes), Array(200).fill(1));
});

// Memory this large is unmapped when it is released, so a call that went on using it would crash.
const SIZE = 64 << 20;
for (const [what, program] of Object.entries({
  'a buffer that nothing refers to': 'call = fill.async(new Uint8Array(SIZE), SIZE, WAIT);',
  'a buffer that is transferred and dropped': `(() => {
    const bytes = new Uint8Array(SIZE);
    call = fill.async(bytes, SIZE, WAIT);
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
  })();`,
  'memory that is freed':
    'const block = alloc(t.uint8, undefined, { count: SIZE }); call = fill.async(block, SIZE, WAIT); block.free();',
  'a view of memory that is freed':
    'const block = alloc(t.uint8, undefined, { count: SIZE }); call = fill.async(block.view(), SIZE, WAIT); block.free();',
  'a library that is closed': 'call = fill.async(new Uint8Array(8), 8, WAIT); lib.close();',
})) {
  test(`${what} stays in place until the call ends`, {
    skip: (program.includes('transfer') && NEEDS_PINS) || (program.includes('view()') && NEEDS_VIEWS),
  }, () => {
    const source = `${PRELUDE} ${COLLECT}
      const [SIZE, WAIT] = [${SIZE}, 200000];
      const fill = lib.func('slow_fill', '(*uint8, size_t, int) -> int');
      let call;
      ${program}
      await collect();
      console.log(await call);`;
    assert.equal(outputOf(source, { flags: ['--expose-gc'] }), '7');
  });
}

test('a handle that is freed during a call is released after it', async () => {
  let released = 0;
  const free = libc.func('free', '(*void) -> void');
  const Owned = t.owned('*uint8', (bytes) => free(bytes) ?? released++);
  const handle = libc.func('malloc', t.fn([t.size_t], Owned))(8);
  const call = slowFill.async(handle, 8, 1000);
  handle.free();
  refuses(() => handle.value, 'TypeError', 'USE_AFTER_FREE');
  assert.deepEqual([released, await call, released], [0, 7, 1]);
});

test('a resizable buffer is refused', async () => {
  const bytes = new Uint8Array(new ArrayBuffer(8, { maxByteLength: 16 }));
  await assert.rejects(slowFill.async(bytes, 8, 0), { code: 'ERR_FERRULE_WRONG_TYPE', message: /resizable/ });
});

test("a callback's exception rejects the call that it came from, and no other", async () => {
  const apply = lib.func('apply', '((int) -> int, int) -> int');
  const odd = (x) => (x % 2 ? x : assert.fail(`even ${x}`));
  using stored = callback('(int) -> int', odd);
  const calls = Array.from({ length: 100 }, (_, x) =>
    apply.async(x < 50 ? odd : stored, x).catch(({ message }) => message),
  );
  assert.deepEqual(
    await Promise.all(calls),
    Array.from({ length: 100 }, (_, x) => (x % 2 ? x : `even ${x}`)),
  );
  const runThreads = lib.func('run_threads', '((int) -> int, int, int) -> int');
  await assert.rejects(
    runThreads.async(() => assert.fail('from its own thread'), 2, 2),
    /from its own thread/,
  );
});

test('a thread runs its calls in order, with its own thread-local state', async () => {
  const append = lib.func('append', '(int, int) -> int');
  using first = thread();
  const second = thread();
  const calls = [1, 2, 3].flatMap((digit) => [
    first.call(append, digit, 3000 / digit),
    second.call(append, 10 - digit, 0),
  ]);
  second.close();
  assert.deepEqual(await Promise.all(calls), [1, 9, 12, 98, 123, 987]);
  await assert.rejects(second.call(append, 1, 0), { code: 'ERR_FERRULE_USE_AFTER_FREE' });
  await assert.rejects(
    first.call(() => 1),
    { code: 'ERR_FERRULE_WRONG_TYPE' },
  );
});

test('a thread ends when it is closed or collected, and never keeps the process alive', () => {
  const program = `${PRELUDE} ${COLLECT}
    import { readdirSync, readFileSync } from 'node:fs';
    // Ours keep the main thread's name. Bun starts others, under other names, as it goes.
    const nameOf = (id) => { try { return readFileSync('/proc/self/task/' + id + '/comm', 'utf8'); } catch {} };
    const count = () => readdirSync('/proc/self/task').filter((id) => nameOf(id) === nameOf(process.pid)).length;
    const kept = thread();
    await kept.call(fire, 1);
    const before = count();
    await Promise.all(Array.from({ length: 20 }, (_, i) => {
      const worker = thread();
      return worker.call(fire, 1).finally(() => i % 2 && worker.close());
    }));
    while (count() > before) await collect();
    console.log(await kept.call(fire, 2));`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), '2');
});

test('a 4 MiB stack frame works on our threads', async () => {
  const deep = lib.func('deep', '() -> int');
  using worker = thread();
  assert.deepEqual([await deep.async(), await worker.call(deep)], [2, 2]);
  const source = `typedef struct { char bytes[65536]; } Large;
    int ends(${Array.from({ length: 63 }, (_, i) => `Large p${i}`)}) { return p0.bytes[0] + p62.bytes[65535]; }`;
  const ends = load(compileLibrary(source)).func('ends', t.fn(Array(63).fill('{ bytes: [65536:uint8] }'), t.int));
  assert.equal(await ends.async(...Array(63).fill({ bytes: new Uint8Array(65536).fill(3) })), 6);
});
