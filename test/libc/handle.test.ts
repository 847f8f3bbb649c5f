import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, asPointer, load, pointer, t } from 'ferrule';
import { Handle, malloc } from 'ferrule/libc';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { coldAndHot } from '../support/tiers.js';
import { runQuietly } from './program.js';

const lib = load(compileLibrary('void *same(void *data) { return data; }'));
const SORT = `
  #include <stdlib.h>
  static int (*order)(const void *, const void *, void *);
  static void *data;
  static int compare(const void *a, const void *b) { return order(a, b, data); }
  void sort(void *items, size_t count, size_t size, void *f, void *given) {
    order = f, data = given;
    qsort(items, count, size, compare);
  }`;
const same = lib.func('same', '(*void) -> *void');

test('any value comes back from C as itself', () => {
  coldAndHot(
    () => lib.func('same', '(*void) -> *void'),
    [new Handle(0)[asPointer]],
    (f) => {
      for (const value of [{}, () => {}, Symbol(), null, undefined, Number.NaN, 'text', 1n]) {
        using handle = new Handle(value);
        assert.equal(Handle.from(f(handle)), handle);
        assert.equal(Handle.from(f(handle[asPointer])).value, value);
      }
    },
  );
});

test('a handle is user data for a callback, and can be stored', () => {
  // The systems disagree on the order of qsort_r's parameters.
  const sort = load(compileLibrary(SORT)).func(
    'sort',
    '(*void, size_t, size_t, (*int, *int, *void) -> int, *void) -> void',
  );
  const numbers = Int32Array.from({ length: 100 }, (_, i) => (i * 37) % 100);
  using order = new Handle((a, b) => b - a);
  sort(numbers, 100, 4, (a, b, data) => Handle.from(data).value(a.value, b.value), order);
  assert.deepEqual(
    numbers,
    Int32Array.from({ length: 100 }, (_, i) => 99 - i),
  );
  assert.equal(Handle.from(alloc('{ data: *void }', { data: order }).value.data), order);
});

test('a stale or foreign pointer is an error', () => {
  const handle = new Handle('old');
  const stale = same(pointer(handle[asPointer].address));
  refuses(() => stale.cast(t.int).value, 'RangeError', 'OUT_OF_BOUNDS');
  handle.free();
  handle.free();
  // More than fit in one series.
  const later = Array.from({ length: 140_000 }, (_, i) => new Handle(i));
  assert.ok(later.every((each, i) => Handle.from(pointer(each[asPointer].address)).value === i));
  for (const use of [() => Handle.from(stale), () => handle.value, () => same(handle)]) {
    refuses(use, 'TypeError', 'USE_AFTER_FREE', /the handle was freed/);
  }
  for (const other of [malloc(1), pointer(0), pointer(1), pointer(-1), 1, {}])
    refuses(() => Handle.from(other), 'TypeError', 'WRONG_TYPE');
  refuses(() => Handle.from(null), 'TypeError', 'NULL_POINTER');
});

test("a value lives until its handle is freed, and another thread's handle is foreign", () => {
  runQuietly(`
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    const [address, weak] = (() => { const value = {}; return [new Handle(value)[asPointer].address, new WeakRef(value)]; })();
    const source = \`
      const { pointer } = require('ferrule'), { Handle } = require('ferrule/libc'), threads = require('node:worker_threads');
      new Handle('first here too');
      try { Handle.from(pointer(threads.workerData)); } catch (error) { threads.parentPort.postMessage(error.message); }\`;
    const [message] = await once(new Worker(source, { eval: true, workerData: address, execArgv: [] }), 'message');
    assert.match(message, /not a handle that this thread has made/);
    await collect();
    const handle = Handle.from(pointer(address));
    (() => assert.equal(handle.value, weak.deref()))();
    handle.free();
    await collect();
    assert.equal(weak.deref(), undefined);
  `);
});
