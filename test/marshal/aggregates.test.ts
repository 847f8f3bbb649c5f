import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { alloc, load, registry, t } from 'ferrule';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { CHAR_IS_SIGNED, WINDOWS } from '../support/platform.js';
import { coldAndHot, heat } from '../support/tiers.js';

const types = registry(`
  @Point = { x: int, y: int };
  @Box = { corner: @Point, sides: [2:double] };
  @Value = < number: int64, text: *char, real: double >;
  @Tagged = { kind: int, < number: int64, text: *char > };
  @Name = { letters: [8:char] };
  @Flags = { low: uint:3, signed: int:4, on: bool:1 };
`);
const lib = load(
  compileLibrary(`
    #include <string.h>
    typedef struct { int x, y; } Point;
    typedef struct { Point corner; double sides[2]; } Box;
    typedef union { long long number; const char *text; double real; } Value;
    typedef struct { int kind; union { long long number; const char *text; }; } Tagged;
    typedef struct { char letters[8]; } Name;
    typedef struct { unsigned low:3; int sign:4; _Bool on:1; } Flags;
    typedef float Four __attribute__((vector_size(16)));
    Point swap(Point p) { return (Point){p.y, p.x}; }
    Box same_box(Box b) { return b; }
    Value same_value(Value v) { return v; }
    void bump(Value *v) { v->number++; }
    Tagged same_tagged(Tagged v) { return v; }
    Name same_name(Name n) { return n; }
    int sum_flags(Flags f) { return f.low + f.sign + f.on; }
    Four twice(Four v) { return v + v; }
  `),
  { types },
);

test('a struct takes an object, with missing members as zero', () => {
  coldAndHot(
    () => lib.func('swap', '(@Point) -> @Point'),
    [{ x: 1, y: 2 }],
    (swap) => {
      assert.deepEqual(swap({ x: 1, y: 2 }), { x: 2, y: 1 });
      assert.deepEqual(swap({ y: 2n }), { x: 2, y: 0 });
      assert.deepEqual(swap({ x: 1, y: 2, label: 'extra' }), { x: 2, y: 1 });
      assert.deepEqual(swap(alloc(types.get('Point'), { x: 3, y: 4 }).value), { x: 4, y: 3 });
      refuses(() => swap({ x: 1, Y: 2 }), 'TypeError', 'WRONG_TYPE', /no member called 'Y'. Did you mean 'y'/);
      refuses(() => swap({ x: 1, y: '2' }), 'TypeError', 'WRONG_TYPE', /^swap: argument 1 at \.y: expected an integer/);
      refuses(() => swap({ x: 1, y: null }), 'TypeError', 'WRONG_TYPE', /at \.y/);
      for (const value of [null, undefined, 5, [1, 2], new Int32Array(2), alloc(types.get('Point')), new Map()]) {
        refuses(() => swap(value), 'TypeError', 'WRONG_TYPE', /expected an object \{ x, y \}/);
      }
    },
  );
});

test('spreading a live view is an error, not a struct of zeros', () => {
  const view = alloc(types.get('Point'), { x: 3, y: 4 }).value;
  refuses(() => lib.func('swap', '(@Point) -> @Point')({ ...view, x: 1 }), 'TypeError', 'WRONG_TYPE', /read\(\)/);
});

test('an error gives the path to the member', () => {
  coldAndHot(
    () => lib.func('same_box', '(box: @Box) -> @Box'),
    [{ corner: { x: 1, y: 2 }, sides: [0.5, 1.5] }],
    (same) => {
      assert.deepEqual(same({ sides: Float64Array.of(1.5) }), { corner: { x: 0, y: 0 }, sides: [1.5, 0] });
      refuses(() => same({ corner: { y: 2 ** 31 } }), 'RangeError', 'OUT_OF_RANGE', /1 \(box\) at \.corner\.y: /);
      refuses(() => same({ sides: [1, 'x'] }), 'TypeError', 'WRONG_TYPE', /at \.sides\[1\]: /);
      refuses(() => same({ sides: [1, 2, 3] }), 'RangeError', 'OUT_OF_RANGE', /at most 2 elements, got 3/);
    },
  );
});

test('a struct with no names is an array', () => {
  coldAndHot(
    () => lib.func('swap', '({int, int}) -> {int, int}'),
    [[1, 2]],
    (swap) => {
      assert.deepEqual(
        [swap([1, 2]), swap([1])],
        [
          [2, 1],
          [0, 1],
        ],
      );
      refuses(() => swap([1, 2, 3]), 'RangeError', 'OUT_OF_RANGE');
      refuses(() => swap({ x: 1 }), 'TypeError', 'WRONG_TYPE');
    },
  );
});

test('members may have names that JavaScript objects already know', () => {
  const type = '{ __proto__: int, constructor: int }';
  const swap = heat(lib.func('swap', `(${type}) -> ${type}`), {});
  assert.deepEqual(Object.entries(swap(JSON.parse('{ "__proto__": 5 }'))), [
    ['__proto__', 0],
    ['constructor', 5],
  ]);
  const memory = alloc(type, { constructor: 7 });
  assert.equal(memory.value.constructor, 7);
});

test('a getter that calls the same function does not disturb the outer call', () => {
  coldAndHot(
    () => lib.func('swap', '(@Point) -> @Point'),
    [{ x: 1, y: 2 }],
    (swap) => {
      const point = {
        x: 1,
        get y() {
          return swap({ x: 8, y: 9 }).x;
        },
      };
      assert.deepEqual(swap(point), { x: 9, y: 1 });
    },
  );
});

test('a union decodes a member only when it is read', () => {
  const same = lib.func('same_value', '(@Value) -> @Value');
  // As a string, this number would be a wild pointer.
  const value = same({ number: 0x4008_0000n << 32n });
  assert.equal(value.real, 3);
  assert.equal(inspect(value), `{ number: ${0x4008_0000n << 32n}n, real: 3 }`);
  assert.equal(same(value).real, 3);
  value.number = 5n;
  assert.deepEqual([value.real, same(value).number], [undefined, 5n]);
  assert.equal(same({}).number, 0n);
  refuses(() => same({ number: 1, real: 2 }), 'TypeError', 'WRONG_TYPE', /one member, but got number and real/);
  refuses(() => same({ nmber: 1 }), 'TypeError', 'WRONG_TYPE', /Did you mean 'number'/);
});

test("a union's string outlasts the call that made it", () => {
  const same = lib.func('same_value', '(@Value) -> @Value');
  const first = same({ text: 'first' });
  assert.deepEqual([same({ text: 'other' }).text, first.text], ['other', 'first']);
});

test('a union that is passed by pointer can be read, changed and passed again', () => {
  const bump = lib.func('bump', '(*@Value) -> void');
  const value = { number: 1n };
  bump(value);
  bump(value);
  assert.equal(value.number, 3n);
  value.real = 0;
  bump(value);
  assert.deepEqual([value.number, value.real], [1n, Number.MIN_VALUE]);
});

test("an anonymous union's members belong to the struct", () => {
  const same = lib.func('same_tagged', '(@Tagged) -> @Tagged');
  assert.equal(same({ kind: 1, text: 'hello' }).text, 'hello');
  assert.deepEqual({ ...same(same({ kind: 2, number: 1n << 40n })) }, { kind: 2, number: 1n << 40n });
  refuses(() => same({ kind: 1, text: 'a', number: 1 }), 'TypeError', 'WRONG_TYPE', /one member/);
});

test('a char array takes a string that fits with its terminator, and gives every byte', () => {
  const same = lib.func('same_name', '(@Name) -> @Name');
  const chars = (...bytes) => [...(CHAR_IS_SIGNED ? Int8Array : Uint8Array).from(bytes)];
  assert.deepEqual(same({ letters: 'aé' }).letters, chars(97, 195, 169, 0, 0, 0, 0, 0));
  assert.deepEqual(same({ letters: Buffer.from([1, 0, 255]) }).letters, chars(1, 0, 255, 0, 0, 0, 0, 0));
  refuses(() => same({ letters: '12345678' }), 'RangeError', 'OUT_OF_RANGE', /needs 9 elements/);
});

test('a bitfield refuses what does not fit its width', () => {
  const sum = lib.func('sum_flags', '(@Flags) -> int');
  assert.equal(sum({ low: 7, signed: -8, on: true }), 0);
  refuses(() => sum({ low: 8 }), 'RangeError', 'OUT_OF_RANGE', /\.low: expected an integer from 0 to 7/);
  refuses(() => sum({ low: -1 }), 'RangeError', 'OUT_OF_RANGE', /from 0 to 7/);
  refuses(() => sum({ signed: 8 }), 'RangeError', 'OUT_OF_RANGE', /from -8 to 7/);
});

test('a vector is an array or typed array of exactly its length', () => {
  coldAndHot(
    () => lib.func('twice', '(v[4:float]) -> v[4:float]'),
    [[1, 2, 3, 4]],
    (twice) => {
      assert.deepEqual(twice(Float32Array.of(1, 2, 3, 4)), [2, 4, 6, 8]);
      assert.deepEqual(twice([0.5, 0, 0, -1]), [1, 0, 0, -2]);
      refuses(() => twice([1, 2, 3]), 'RangeError', 'OUT_OF_RANGE', /expected 4 elements/);
    },
  );
});

test('complex numbers go to and from libm', () => {
  // The UCRT's `long double` is not MinGW's, so there these are MinGW's own.
  const source = `#include <complex.h>
    ${['float', 'double', 'long double'].map((type, i) => `${type} complex root${i}(${type} complex z) { return csqrtl(z); }`).join('\n')}`;
  const libm = WINDOWS
    ? load(compileLibrary(source), { mangle: (name) => `root${['csqrtf', 'csqrt', 'csqrtl'].indexOf(name)}` })
    : load('m');
  for (const [name, base] of Object.entries({ csqrtf: t.float, csqrt: t.double, csqrtl: t.longdouble })) {
    coldAndHot(
      () => libm.func(name, t.fn([t.complex(base)], t.complex(base))),
      [{ re: 1.5, im: 0.5 }],
      (sqrt) => assert.deepEqual(sqrt({ re: -7, im: 24 }), { re: 3, im: 4 }),
    );
  }
});

test('a custom type converts at the top, in a member and in memory, once for each value', () => {
  let conversions = 0;
  const Label = t.custom(t.int, {
    toNative(label) {
      conversions++;
      if (label === 'bad') throw new SyntaxError('mine');
      return Number(label.slice(1));
    },
    fromNative: (number) => `#${number}`,
  });
  coldAndHot(
    () => load('c').func('abs', t.fn([Label], Label), { errno: true }),
    ['#1'],
    (abs) => {
      conversions = 0;
      assert.deepEqual([abs('#-5'), conversions], [{ value: '#5', errno: 0 }, 1]);
      assert.throws(() => abs('bad'), SyntaxError);
      refuses(() => abs('#0.5'), 'RangeError', 'OUT_OF_RANGE', /^abs: argument 1: /);
      refuses(() => abs(), 'TypeError', 'ARGUMENT_COUNT');
    },
  );
  const Pair = t.struct({ x: Label, y: Label });
  assert.deepEqual(heat(lib.func('swap', t.fn([Pair], Pair)), {})({ x: '#1', y: '#2' }), { x: '#2', y: '#1' });
  const pair = alloc(Pair, { x: '#3' });
  pair.value.y = '#4';
  assert.deepEqual([pair.value.x, pair.cast('[2:int]').read()], ['#3', [3, 4]]);
});
