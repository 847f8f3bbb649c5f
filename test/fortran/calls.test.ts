import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { alloc, callback } from 'ferrule';
import { loadFortran } from 'ferrule/fortran';
import { coldAndHot, heat } from '../support/tiers.js';
import { fixture, INSIDE, KINDS, negation, OUTSIDE, skip } from './fixture.js';

/** A function that has its wrapper, without waiting for V8. */
function warm(f, ...args) {
  for (let i = 0; i < 70; i++) f(...args);
  return f;
}

function coldAndWarm(bind, sample, check) {
  check(bind());
  check(warm(bind(), ...sample));
}

describe('a gfortran library', { skip }, () => {
  const lib = loadFortran(fixture(), { constants: { WP: 8 } });

  test('every kind goes by reference, by value, in an array and as a result', () => {
    for (const [index, type] of KINDS.entries()) {
      let of = (n) => n;
      if (/^integer\((8|16)/.test(type)) of = BigInt;
      if (type.startsWith('logical')) of = (n) => n > 0;
      if (/real|precision/.test(type)) of = (n) => n / 4;
      if (type.includes('complex')) of = (n) => ({ re: n / 4, im: n * 2 });
      const sample = [of(1), of(2), new Uint8Array(64), of(5)];
      coldAndWarm(
        () => lib.func(negation(type, index)),
        sample,
        (f) => {
          const list = [of(3), of(-4)];
          assert.deepEqual(f(of(1), of(-2), list, of(5)), { result: of(-1), c: of(2), e: of(-5) }, type);
          assert.deepEqual(list, [of(-3), of(4)], type);
          assert.deepEqual(f(of(-7), of(6), sample[2], of(-9)), { result: of(7), c: of(-6), e: of(9) }, type);
          assert.throws(() => f('1', ...sample.slice(1)), /negate\d+: argument 1 \(a\): expected/);
        },
      );
    }
  });

  test('a scalar comes back through a Pointer or an array', () => {
    const [cell, typed, plain] = [alloc('int', 1), Int32Array.of(2), [3]];
    coldAndHot(
      () => lib.func('BUMP', ['integer']),
      [alloc('int')],
      (bump) => {
        const before = [cell.value, typed[0], plain[0]];
        for (const place of [cell, typed, plain, 7]) bump(place);
        assert.deepEqual(
          [cell.value, typed[0], plain[0]],
          before.map((n) => n + 1),
        );
        assert.throws(() => bump(2 ** 31), { name: 'RangeError', message: /^BUMP: argument 1: / });
        assert.throws(() => bump(alloc('double')), /argument 1: expected a value, an Int32Array/);
        assert.throws(() => bump(new Int32Array(0)), /no room/);
        assert.throws(() => bump(null), TypeError);
        assert.throws(() => bump(), /expected 1 argument, got 0/);
        const freed = alloc('int');
        freed.free();
        assert.throws(() => bump(freed), { code: 'ERR_FERRULE_USE_AFTER_FREE' });
      },
    );
  });

  test('a hot call copies plain arrays in and back', () => {
    const bump = heat(lib.func('bump', ['integer']), [0]);
    const [cell, frozen] = [[41, 5], Object.freeze([1])];
    bump(cell);
    bump(frozen);
    assert.deepEqual([cell, frozen], [[42, 5], [1]]);
    for (const wrong of [[1.5], [2 ** 31], ['1'], []]) assert.throws(() => bump(wrong), /bump: argument 1/);
    const number = warm(lib.func(OUTSIDE.number), 1, 1, [0], 1);
    const flat = [0.5, 0];
    number(1, 2, flat, 1);
    assert.deepEqual(flat, [11.5, 12]);
    assert.throws(() => number(1, 3, flat, 1), /needs 3 elements, got 2/);
  });

  test('strings have hidden lengths and blank padding', () => {
    assert.deepEqual(lib.func(OUTSIDE.label)('né', 9, 'xy ', 3), { result: 'né|xy', c: '3,3', d: 'abc' });
    assert.equal(lib.func(OUTSIDE.label)('abc', 1, 'de', 0).result, 'abc');
    coldAndHot(
      () => lib.func(OUTSIDE.padded),
      ['abcde', 'x'],
      (padded) => {
        assert.deepEqual([padded('ab', 'four'), padded('', ''), padded('é', 'x'.repeat(70))], [304, 100, 370]);
        assert.throws(
          () => padded('abcdef', ''),
          /argument 1 \(s\): the string has 6 bytes, and the declared length is 5/,
        );
      },
    );
    const words = ['one', 'three'];
    lib.func(OUTSIDE.shout)(2, words);
    assert.deepEqual(words, ['!ne', '!hree']);
    const bytes = Buffer.from('abc');
    lib.func('shout', ['integer', 'character'])(1, bytes);
    assert.equal(`${bytes}`, '!bc');
    assert.equal(lib.func(OUTSIDE.wide)('a🐝'), '🐝a');
  });

  test('nested arrays are column-major, and short arrays are refused', () => {
    coldAndHot(
      () => lib.func(OUTSIDE.number),
      [2, 3, new Float32Array(6), 2],
      (number) => {
        const rows = [[100, 0, 0], new Float32Array(3)];
        number(2, 3, rows, 2);
        assert.deepEqual(rows, [[111, 12, 13], Float32Array.of(21, 22, 23)]);
        const flat = new Float32Array(6);
        number(2, 3, flat, 2);
        assert.deepEqual([...flat], [11, 21, 12, 22, 13, 23]);
        const message = 'number: argument 3 (a): a(lda,0:n-1) needs 8 elements, got 6';
        for (const short of [flat, [...flat], alloc('[6:float]')])
          assert.throws(() => number(2, 4, short, 2), { message });
        assert.throws(() => number(2, 4, flat, alloc('int', 2)), { message });
        assert.throws(() => number(3, 2, rows, 3), /is 3 by 2, got 2 by 3/);
        assert.throws(() => number(2, 2, [[1, 2], [3]], 2), /\(a\) at \[1\]: expected an array of 2/);
        assert.throws(() => number(1, 2, [[1, 'x']], 1), /at \[0\]\[1\]: expected a number/);
        assert.throws(() => number(2, 3, new Float64Array(6), 2), /expected a Float32Array/);
      },
    );
  });

  test('assumed shapes have descriptors', async () => {
    const weigh = lib.func(INSIDE.weigh);
    const rows = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    assert.deepEqual(weigh(rows), { result: 6, rows: 2 });
    assert.equal(rows[1][0], -1);
    assert.deepEqual(await weigh.async({ data: Float64Array.of(1, 2, 3, 4, 5, 6), shape: [3, 2] }), {
      result: 5,
      rows: 3,
    });
    assert.throws(() => weigh(new Float64Array(4)), /expected 2 dimensions, got 1/);
    assert.throws(() => weigh({ data: new Float64Array(4), shape: [3, 2] }), /needs 6 elements/);
    coldAndWarm(
      () => lib.func(INSIDE.copy),
      [new Int32Array(9), new Int32Array(9)],
      (copy) => {
        const out = new Int32Array(3);
        copy(Int32Array.of(10, 20, 30), out);
        assert.deepEqual([...out], [12, 22, 32]);
        copy(new Int32Array(0), []);
        assert.throws(() => copy(new Int32Array(4), out), /y\(size\(x\)\) needs 4/);
      },
    );
  });

  test('bind(c) has labels, the standard descriptor and no hidden lengths', () => {
    assert.equal(
      lib.func(INSIDE.standard)(
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        'ab',
        7,
      ),
      7234,
    );
    coldAndWarm(
      () => lib.func(INSIDE.last),
      [new Float32Array(9)],
      (last) => assert.equal(last(Float32Array.of(1, 2, 3)), 3),
    );
    assert.equal(lib.func(INSIDE.after)('abc', 'A'), 'D');
    assert.equal(lib.func('after', ['character', 'character, value'], 'character', { bindC: true })('ab', 'A'), 'C');
    const cell = alloc('int');
    assert.equal(lib.func(INSIDE.same)(cell).q.address, cell.address);
  });

  test('optional arguments may be left out', () => {
    for (const sample of [[1, 2, 'abc'], [undefined, 2], []]) {
      coldAndWarm(
        () => lib.func(INSIDE.maybe),
        sample,
        (maybe) => {
          assert.deepEqual(
            [maybe(), maybe(1), maybe(undefined, 2), maybe(null, null, 'ab'), maybe(1, 2, 'abc')],
            [0, 1, 20, 200, 321],
          );
        },
      );
    }
  });

  test('a procedure argument is a function, a callback or another procedure', async () => {
    const apply = lib.func(OUTSIDE.apply);
    assert.equal(
      apply((x) => x * 10, 2),
      22,
    );
    assert.equal(
      apply((x) => apply((y) => y, x + 1), 2),
      8,
    );
    assert.equal(await apply.async((x) => x * 10, 3), 33);
    assert.equal(apply(lib.func(OUTSIDE.square), 3), 12);
    assert.equal(
      lib.func('apply', [{ parameters: ['real*8'], result: 'real*8' }, 'real*8'], 'real*8')((x) => -x * 2, 1),
      -1,
    );
    const external = lib.func('apply', ['external', 'real*8'], 'real*8');
    const half = callback('(*double) -> double', (x) => x.value / 2);
    assert.equal(external(half, 4), 6);
    half.free();
    assert.throws(() => external(() => 1, 4), /argument 1: its arguments are not declared/);
    assert.throws(() => apply(() => assert.fail('mine'), 1), /mine/);
  });

  test('a JavaScript procedure sets its outputs', () => {
    const drive = lib.func(OUTSIDE.drive);
    const y = [1, 2];
    let kept;
    const step = (n, now, dy, name) => {
      kept = dy;
      dy.set(now.map((value) => value * n));
      return { status: name.length, reply: 'ok' };
    };
    assert.deepEqual([drive(step, 2, y), y, kept.length], [{ status: 5, note: 'ok' }, [3, 6], 0]);
    assert.throws(
      () => drive(() => {}, 2, y),
      /drive: argument 1 \(step\): what it returned: expected an object with 'status'/,
    );
    assert.throws(() => drive(() => ({ status: 0, reply: '', n: 1 }), 2, y), /at \.n: there is no scalar/);
  });

  test("a hot call's scalars survive the same call in a callback, and asynchronous calls", async () => {
    const keep = lib.func('keep', ['integer', 'integer*8'], 'integer');
    let depth = 0;
    const hook = callback('() -> int', () => (depth-- > 0 ? keep(100 * depth, hook.address) : 0));
    warm(keep, 1, hook.address);
    depth = 3;
    assert.equal(keep(7, hook.address), 307);
    hook.free();
    const square = lib.func(OUTSIDE.square);
    heat(square, 1.5);
    const numbers = Array.from({ length: 50 }, (_, i) => i);
    assert.deepEqual(
      await Promise.all(numbers.map((n) => square.async(n))),
      numbers.map((n) => square(n)),
    );
    await assert.rejects(square.async('x'), /square: argument 1 \(x\)/);
  });

  test('names are found as the source has them', () => {
    for (const name of ['square', 'Square', 'square_', 'SQUARE_'])
      assert.equal(lib.func(name, ['real*8'], 'real*8')(3), 9);
    assert.equal(lib.func('time', [], 'integer')(), 5);
    assert.equal(lib.func('Others::Twin', [], 'integer')(), 2);
    assert.equal(lib.func(INSIDE.twin, { module: 'tools' })(), 1);
    assert.equal(lib.func(`module others\ncontains\n${INSIDE.twin}\nend module`)(), 2);
    assert.throws(() => lib.func('twin', []), /could be 'others::twin' or 'tools::twin'/);
    assert.throws(() => lib.func('sqare', []), /no procedure 'sqare' in .* Did you mean 'square'/);
    assert.throws(() => lib.func('others::weigh', []), /Did you mean 'tools::weigh'/);
    for (const name of ['counter', 'tools::counter', 'state'])
      assert.throws(() => loadFortran(lib.path).func(name, []), /is not a procedure/);
  });

  test('module variables and common blocks are pointers', () => {
    lib.variable('COUNTER', 'integer').value = 6;
    assert.equal(lib.func(INSIDE.time)(), 6);
    assert.deepEqual(lib.variable('tools::grid', 'real(wp)[2,2]').read(), [1, 2, 3, 4]);
    assert.deepEqual(
      [lib.variable('title', 'character*8').value, lib.variable('ready', 'logical').value],
      ['hello', true],
    );
    assert.equal(lib.variable('shared', 'integer').value, 9);
    const state = lib.common('state', { k: 'integer', v: 'real*8[2]', tag: 'character*4' });
    state.value.k = 41;
    lib.func('fill', [])();
    assert.deepEqual(state.read(), { k: 42, v: [1.5, 2.5], tag: 'ab' });
    assert.equal(lib.common('', { other: 'real' }).value.other, 7);
    if (process.platform === 'linux') assert.throws(() => lib.variable('counter', 'real*8'), /it has 4 bytes/);
  });

  test('a closed library refuses calls', () => {
    const other = loadFortran(lib.path);
    const square = warm(other.func(OUTSIDE.square), 2);
    other.close();
    assert.throws(() => square(2), { code: 'ERR_FERRULE_LIBRARY_CLOSED' });
  });
});
