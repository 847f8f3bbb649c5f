import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { alloc, callback, errno, fastPath, findLibrary, func, load, pointer, registry, t, typed } from 'ferrule';
import { COLLECT, outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary, skipUnless, temporaryFolder } from '../support/native.js';
import { FOREIGN_LIBC, posix } from '../support/platform.js';
import { coldAndHot, heat, staysFast } from '../support/tiers.js';
import { CALLERS, PRELUDE } from './fixtures.js';

const STEP = '(int) -> int';
const libc = load('c');
const lib = load(CALLERS);
const { apply, sum, store } = lib.bind({
  apply: `(${STEP}, int) -> int`,
  sum: `(${STEP}, int) -> int`,
  store: `(${STEP}) -> void`,
});
const last = lib.variable('last', t.int);

test("libc's qsort sorts with a JavaScript comparator", () => {
  const qsort = libc.func('qsort', '(*void, size_t, size_t, (*int, *int) -> int) -> void');
  const numbers = Int32Array.from({ length: 5000 }, (_, i) => (i * 7919) % 1009);
  const expected = numbers.toSorted();
  qsort(numbers, numbers.length, 4, (a, b) => a.value - b.value);
  assert.deepEqual(numbers, expected);
});

test('SQLite runs a row callback and an SQL function', {
  skip: FOREIGN_LIBC
    ? 'only the C library is installed for this platform'
    : skipUnless(findLibrary('sqlite3'), 'SQLite'),
}, () => {
  const sqlite = load('sqlite3', { types: registry('@Db; @Context; @Value;'), mangle: (name) => `sqlite3_${name}` });
  const { open, close, exec, create_function, value_text, result_text } = sqlite.bind({
    open: '(*char, **@Db) -> int',
    close: '(*@Db) -> int',
    exec: '(*@Db, *char, (*void, int, **char, **char) -> int, *void, *void) -> int',
    create_function: '(*@Db, *char, int, int, *void, (*@Context, int, **@Value) -> void, *void, *void) -> int',
    value_text: '(*@Value) -> *char',
    result_text: '(*@Context, *char, int, (*void) -> void) -> void',
  });
  const out = [null];
  assert.equal(open(':memory:', out), 0);
  const [db] = out;
  const TRANSIENT = pointer(-1);
  using shout = callback(create_function.type.parameters[5].type, (context, _, values) => {
    const text = value_text(values.value);
    if (text === 'bad') throw new SyntaxError('no');
    result_text(context, `${text.toUpperCase()}!`, -1, TRANSIENT);
  });
  assert.equal(create_function(db, 'shout', 1, 1, null, shout, null, null), 0);
  const rows = [];
  const collect = (_, count, values, names) => {
    rows.push(Object.fromEntries(Array.from({ length: count }, (_, i) => [names.at(i).value, values.at(i).value])));
    return 0;
  };
  const query = `with recursive n(i) as (select 1 union all select i + 1 from n where i < 20000)
    select shout('é' || i) as loud, null as absent from n`;
  assert.equal(exec(db, query, collect, null, null), 0);
  assert.deepEqual(
    rows,
    Array.from({ length: 20_000 }, (_, i) => ({ loud: `É${i + 1}!`, absent: null })),
  );
  assert.throws(() => exec(db, "select shout('bad')", collect, null, null), SyntaxError);
  assert.equal(close(db), 0);
});

test('a callback lasts until it is freed, whatever the collector does', () => {
  const program = `${PRELUDE} ${COLLECT}
    store(callback(STEP, (x) => x + 1));
    await collect();
    console.log(fire(1));`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), '2');
});

test('there is no fixed limit on the number of callbacks', () => {
  const callbacks = Array.from({ length: 50_000 }, (_, i) => callback(STEP, (x) => x + i));
  assert.equal(new Set(callbacks.map(({ address }) => address)).size, 50_000);
  for (const [i, each] of callbacks.entries()) {
    assert.equal(apply(each, 1), i + 1);
    each.free();
  }
});

test('the addresses of plain functions are used again, but not soon', () => {
  const fetch = lib.func('fetch', '() -> *void');
  const addresses = Array.from({ length: 100_000 }, () => {
    store(() => 0);
    return fetch().address;
  });
  store(null);
  assert.equal(new Set(addresses.slice(0, 4096)).size, 4096);
  assert.ok(new Set(addresses).size < 60_000);
});

test('function pointers work as members, results and arguments of callbacks', () => {
  const Table = t.struct({ bias: t.int, step: STEP });
  const through = lib.func('through', t.fn([t.pointer(Table), t.int], t.int));
  const step = (x) => x * 2;
  const table = { bias: 1, step };
  assert.deepEqual([through(table, 5), table.step], [11, step]);
  using twice = callback(STEP, step);
  const memory = alloc(Table, { bias: 2, step: twice });
  assert.deepEqual([through(memory, 5), memory.value.step(4), func(twice.address, STEP)(3)], [12, 8, 6]);
  refuses(() => alloc(Table, { step }), 'TypeError', 'NOT_OWNED', /Use callback\(/);
  assert.equal(
    lib.func('offer', `((${STEP}, int) -> int) -> int`)((triple, x) => triple(x) + 1),
    16,
  );
  assert.equal(
    lib.func('ask', `(() -> ${STEP}) -> int`)(() => twice),
    14,
  );
  using other = callback('(double) -> int', () => 0);
  refuses(() => apply(other, 1), 'TypeError', 'WRONG_TYPE', /expected a function of type/);
});

test('the strings that a plain function returns last as long as its call', () => {
  const program = `${PRELUDE}
    const out = alloc('[20000:char]');
    lib.func('join_texts', '((int) -> *char, *char) -> int')((i) => {
      gc();
      for (let n = 0; n < 100; n++) Buffer.alloc(5002, 'x');
      return String(i).repeat(5000);
    }, out);
    console.log(out.string() === '0'.repeat(5000) + '1'.repeat(5000));`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), 'true');
});

test('a callback reads a va_list, passes it on, and cannot keep it', () => {
  const vsnprintf = libc.func('vsnprintf', '(*char, size_t, *char, va_list) -> int');
  const logList = lib.func('log_list', '((*char, va_list) -> int, *char;) -> int');
  let kept;
  const check = (format, list) => {
    const text = alloc('[?:char]', undefined, { count: vsnprintf(null, 0, format, list) + 1 });
    vsnprintf(text, text.value.length, format, list);
    const copy = list.copy();
    assert.deepEqual(
      [text.string(), list.next(t.int), list.next('*char'), list.next(t.double)],
      ['1 two 3.5', 1, 'two', 3.5],
    );
    kept = list;
    return copy.next(t.int);
  };
  assert.equal(logList(check, '%d %s %g', 1, 'two', 3.5), 1);
  assert.equal(lib.func('log_tail', '((*char;) -> int) -> int')(check), 1);
  refuses(() => kept.next(t.int), 'TypeError', 'USE_AFTER_FREE');
  refuses(() => vsnprintf(null, 0, '%d', kept), 'TypeError', 'USE_AFTER_FREE');
  const text = alloc('[32:char]');
  vsnprintf(text, 32, '%s %d %g', ['made', typed(t.int8, -1), typed(t.float, 2)]);
  assert.equal(text.string(), 'made -1 2');
  for (const make of [
    () => t.struct({ list: t.va_list }),
    () => t.pointer(t.va_list),
    () => t.fn(['*va_list'], t.void),
  ]) {
    refuses(make, 'FerruleError', 'INVALID_TYPE');
  }
});

test('an exception gives C a zero, and the first is thrown from the outer call', () => {
  using step = callback(STEP, (i) => {
    if (i >= 100 && i % 2 === 0) throw new SyntaxError(`at ${i}`);
    return 1;
  });
  assert.throws(() => sum(step, 110), { name: 'SyntaxError', message: 'at 100' });
  assert.equal(last.value, 105);
  assert.equal(sum(step, 3), 3);
  let caught = 'nothing';
  try {
    apply(() => {
      throw undefined;
    }, 0);
  } catch (error) {
    caught = error;
  }
  assert.equal(caught, undefined);
});

test('a bad result is an error that names the callback', () => {
  for (const count of [1, 100]) {
    const tooLarge = (i) => (i < count - 1 ? 0 : 2 ** 31);
    refuses(
      () => sum(tooLarge, count),
      'RangeError',
      'OUT_OF_RANGE',
      /^the callback tooLarge \(sint32\)->sint32: the result: /,
    );
  }
  refuses(() => apply(async () => 1, 0), 'TypeError', 'WRONG_TYPE', /got a Promise/);
  refuses(() => callback(t.int, () => 0), 'FerruleError', 'INVALID_TYPE');
  refuses(() => callback(STEP, 5), 'TypeError', 'WRONG_TYPE');
});

test("an inner call's exception is its own, and a pending one does not leak into it", () => {
  const results = [];
  const outer = (i) => {
    if (i === 0) throw new Error('outer');
    results.push(apply((x) => x, i));
    assert.throws(() => apply(() => assert.fail('inner'), 0), /inner/);
    return 0;
  };
  assert.throws(() => sum(outer, 3), /outer/);
  assert.deepEqual(results, [1, 2]);
});

test("a callback leaves C's errno alone", () => {
  const close = libc.func(posix('close'), STEP);
  assert.equal(
    lib.func('keeps_errno', `(${STEP}) -> int`)(() => close(-1)),
    77,
  );
  assert.equal(errno(), 77);
});

test('a hot function with no callback parameter fires a stored callback', () => {
  const fire = heat(lib.func('fire', STEP), 1);
  {
    using step = callback(STEP, (x) => {
      if (x < 0) throw new Error('negative');
      return [x, {}, String(x)][0] + 1;
    });
    store(step);
    for (let i = 0; i < 200_000; i++) assert.equal(fire(i), i + 1);
    assert.throws(() => fire(-1), /negative/);
    assert.equal(fire(1), 2);
  }
  refuses(
    () => fire(1),
    'FerruleError',
    'USE_AFTER_FREE',
    /^fire called the callback \(sint32\)->sint32 after it was freed/,
  );
  assert.equal(last.value, 0);
  store(null);
  assert.equal(heat(lib.func('fire', STEP), 1)(4), 4);
});

test('a callback that collects garbage and makes fast calls works under a hot call', () => {
  const program = `${PRELUDE}
    const abs = load('c').func('abs', STEP);
    const fireWith = lib.func('fire_with', '(*uint8) -> *uint8');
    let count = 0;
    store(callback(STEP, () => {
      if (++count % 5000 === 0) gc();
      return abs(-1);
    }));
    const once = (i) => fireWith(new Uint8Array(100).fill(i)).value;
    for (let i = 0; i < 300000; i++) if (once(i) !== (i & 255)) throw new Error('wrong at ' + i);
    const bytes = new Uint8Array(2);
    assert.throws(() => fireWith(bytes).at(1).value, RangeError);`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), '');
});

test('while a callback is alive a leaf stays fast, and one that calls back is told so', () => {
  const fire = heat(lib.func('fire', STEP, { leaf: true }), 1);
  using step = callback(STEP, assert.fail);
  assert.equal(
    staysFast(() => fire(1)),
    fastPath().enabled,
  );
  store(step);
  for (const call of [fire, lib.func('fire', STEP, { leaf: true })]) {
    refuses(() => call(1), 'FerruleError', 'UNSUPPORTED', /^fire called the callback fail .*leaf: true/);
  }
  store(null);
});

test('a plain function that C kept is diagnosed, with the cure', () => {
  store(null);
  coldAndHot(
    () => lib.func('fire', STEP),
    [1],
    (fire) => {
      store(function onEvent() {
        assert.fail();
      });
      refuses(() => fire(1), 'FerruleError', 'USE_AFTER_FREE', /onEvent .* after its call had ended.*use callback\(\)/);
      store(null);
    },
  );
  const freed = callback(STEP, () => 0);
  freed.free();
  freed.free();
  refuses(() => apply(freed, 1), 'TypeError', 'USE_AFTER_FREE', /^apply: argument 1: the callback was freed/);
});

test('a callback may free itself, or close the library that called it', async () => {
  const once = callback(STEP, (x) => {
    once.free();
    return x + 1;
  });
  assert.equal(apply(once, 1), 2);
  const closing = load(compileLibrary('int twice(int (*f)(void)) { return f() + f(); }'));
  assert.equal(
    closing.func('twice', '(() -> int) -> int')(() => closing.close() ?? 4),
    8,
  );
});

test('calls nest 200 deep with their strings intact', () => {
  const textAt = (depth) => `level ${depth} ${'é'.repeat(depth * 3)}`;
  const nest = lib.func('nest', `(*char, ${STEP}, int) -> *char`);
  let deepest = 0;
  const descend = (call) =>
    function step(depth) {
      deepest = depth;
      if (depth < 200) assert.equal(call(textAt(depth), step, depth + 1), textAt(depth));
      return 0;
    };
  descend(nest)(0);
  assert.equal(deepest, 200);

  const around = heat(lib.func('fire_around', '(*char, int) -> *char'), 'warm', 0);
  const step = descend((text, _, depth) => around(text, depth));
  using stored = callback(STEP, step);
  store(stored);
  step(0);
  store(null);
  assert.equal(deepest, 200);
});

test('endless recursion is a RangeError, from any starting depth', () => {
  const program = `${PRELUDE}
    const endless = () => apply(endless, 0);
    store(callback(STEP, (x) => fire(x)));
    const below = (frames, action) => (frames === 0 ? action() : below(frames - 1, action) + 0);
    for (let frames = 0; frames < 60; frames++) {
      assert.throws(() => below(frames, endless), RangeError);
      assert.throws(() => below(frames, () => fire(0)), RangeError);
      assert.equal(apply((x) => x + 1, 1), 2);
    }`;
  assert.equal(outputOf(program), '');
});

test('a callback from the event loop runs its microtasks, and its exception is uncaught', () => {
  const program = `
    const uv = load(null);
    const timer = alloc('[512:uint8]');
    uv.func('uv_timer_init', '(*void, *void) -> int')(uv.func('uv_default_loop', '() -> *void')(), timer);
    process.on('uncaughtException', (error) => console.log('uncaught', error.message, timer.owned));
    const onTime = callback('(*void) -> void', () => {
      queueMicrotask(() => console.log('microtask'));
      throw new Error('late');
    });
    uv.func('uv_timer_start', '(*void, *void, uint64, uint64) -> int')(timer, onTime, 1, 0);`;
  assert.equal(outputOf(program), 'microtask\nuncaught late true');
});

test('neither an overflow nor a timeout in a callback leaves anything behind', () => {
  const program = `${PRELUDE}
    import { runInThisContext } from 'node:vm';
    const endless = () => apply(endless, 0);
    assert.throws(endless, RangeError);
    globalThis.sum = lib.func('sum', '((int) -> int, int) -> int');
    const script = "try { sum((i) => { if (i === 0) throw new Error('old'); for (;;); }, 5); } catch {} for (;;);";
    assert.throws(() => runInThisContext(script, { timeout: 50 }), { code: 'ERR_SCRIPT_EXECUTION_TIMEOUT' });
    assert.equal(apply((x) => x, 7), 7);
    await sleep(0);
    for (let before; fastPath().enabled && before !== fastPath().portableCalls; ) {
      before = fastPath().portableCalls;
      for (let i = 0; i < 10000; i++) fire(i);
    }`;
  assert.equal(outputOf(program), '');
});

test('a hot function of one copy of Ferrule fires the callback of another', () => {
  const copy = temporaryFolder();
  cpSync('dist', join(copy, 'dist'), { recursive: true, filter: (path) => !path.includes('types') });
  cpSync('package.json', join(copy, 'package.json'));
  const program = `${PRELUDE}
    const other = await import(${JSON.stringify(pathToFileURL(join(copy, 'dist/index.js')))});
    const otherFire = other.load(lib.path).func('fire', STEP);
    store(callback(STEP, (x) => [x, {}].length));
    let total = 0;
    for (let i = 0; i < 300000; i++) total += otherFire(i);
    console.log(total);`;
  assert.equal(outputOf(program), '600000');
});

test('a callback cannot return an owned type, whose copy C would free', () => {
  refuses(
    () =>
      callback(
        t.fn(
          [],
          t.owned(t.string, () => {}),
        ),
        () => '',
      ),
    'FerruleError',
    'INVALID_TYPE',
    /take\(\)/,
  );
});
