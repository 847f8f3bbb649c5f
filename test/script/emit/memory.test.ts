import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DATA_START, ORIGIN } from '../../../src/script/machine.js';
import {
  binary,
  block,
  branch,
  call,
  emitAll,
  get,
  give,
  i32,
  i64,
  line,
  load,
  procedure,
  STACK_TOP,
  set,
  signature,
  slot,
  start,
  store,
  symbol,
  unary,
} from './support.js';

const DATA = ORIGIN + DATA_START;
const pointer = (register) => get(register, 'i64');

function returning(value, parameters, options = {}) {
  const f = procedure('f', [block([], give(value))], { parameters, result: value.type });
  return start(emitAll([f], options));
}

function scramble(bytes) {
  for (let i = 8; i < 30_000; i++) bytes[i] = Math.imul(i, 0x9e3779b1) >>> 24;
}

test('an address is right however its sum is split', () => {
  const index = unary('i64.extend_i32_s', get(0));
  for (const constant of [-20_000, -1, 0, 1, 4095, 4096, 20_000]) {
    for (const member of [0, 8, 4090, 5000]) {
      for (const wanted of [0, 3, 9000]) {
        const address = binary('i64.add', binary('i64.add', symbol('data'), index), i64(constant));
        const { f, bytes } = returning(load('i32.load8_u', address, member), ['i32'], { pointers: { data: DATA } });
        bytes[DATA_START + wanted] = 77;
        assert.equal(f(wanted - constant - member), 77, `${constant}, ${member}, ${wanted}`);
      }
    }
  }
});

test('the low half of 64-bit arithmetic is the same in 32 bits', () => {
  const [a, b] = [0x1234_5678_9abc_def1n, -0x0fed_cba9_8765_4321n];
  const expectations = [
    [binary('i64.mul', pointer(0), pointer(1)), a * b],
    [
      binary('i64.sub', binary('i64.xor', pointer(0), i64(b)), binary('i64.or', pointer(1), i64(1n << 40n))),
      (a ^ b) - b,
    ],
    ...[0n, 31n, 32n, 63n, 65n].map((by) => [binary('i64.shl', pointer(0), i64(by)), a << (by & 63n)]),
    [binary('i64.shr_u', pointer(0), i64(8)), a >> 8n],
  ];
  for (const [value, expected] of expectations)
    assert.equal(returning(unary('i32.wrap_i64', value), ['i64', 'i64']).f(a, b), Number(BigInt.asIntN(32, expected)));
});

test('null, and all near it, is out of bounds', () => {
  for (const member of [0, 8, 100_000]) {
    const { f } = returning(load('i32.load', pointer(0), member), ['i64']);
    for (const address of [0n, 4096n, -8n]) assert.throws(() => f(address), /out of bounds/);
  }
});

test('copies and fills of every size do what typed arrays do, overlapping too', () => {
  const sizes = [...Array(20).keys(), 31, 127, 128, 129, 1000];
  const parameters = ['i64', 'i64', 'i32'];
  const pair = (name, size) => [
    procedure(`copy${name}`, [block([{ op: 'copy', to: pointer(0), from: pointer(1), size }])], { parameters }),
    procedure(
      `fill${name}`,
      [block([{ op: 'fill', to: binary('i64.add', pointer(0), i64(2)), byte: i32(0x1a5), size }])],
      { parameters },
    ),
  ];
  const instance = start(emitAll([...sizes.flatMap((size) => pair(size, i32(size))), ...pair('Any', get(2))]), {
    pages: 1,
  });
  for (const size of sizes) {
    for (const [name, from] of [
      [size, 4997],
      [size, 5003],
      ['Any', 4997],
    ]) {
      scramble(instance.bytes);
      const expected = instance.bytes
        .slice()
        .copyWithin(5000, from, from + size)
        .fill(0xa5, 8002, 8002 + size);
      instance[`copy${name}`](BigInt(ORIGIN + 5000), BigInt(ORIGIN + from), size);
      instance[`fill${name}`](BigInt(ORIGIN + 8000), 0n, size);
      assert.deepEqual(instance.bytes, expected, `${size} bytes`);
    }
  }
  instance.copyAny(0n, 0n, 0);
  instance.fillAny(0n, 0n, 0);
  assert.throws(() => instance.copyAny(0n, 0n, 1), /out of bounds/);
});

test('frames are aligned, apart, given back, and checked against the limit', () => {
  const done = block([], give(binary('i32.add', load('i32.load', slot(1)), get(1))));
  const deeper = block([call('f', [binary('i32.sub', get(0), i32(1))], 1)], { op: 'jump', target: done });
  const entry = block([store('i32.store', slot(1), get(0)), call('see', [slot(0)])], branch(get(0), deeper, done));
  const slots = [
    { size: 100, align: 256 },
    { size: 4, align: 4 },
  ];
  const f = procedure('f', [entry], { parameters: ['i32'], result: 'i32', registers: ['i32'], slots });
  const huge = procedure('huge', [block([store('i32.store', slot(0), i32(1))])], {
    slots: [{ size: 2 ** 32 + 16, align: 1 }],
  });
  const seen = [];
  const instance = start(emitAll([f, huge], { imports: { see: signature(['i64']) } }), {
    natives: { see: (at) => seen.push(at % 256n) },
  });
  assert.equal(instance.f(10), 55);
  assert.deepEqual(seen, Array(11).fill(0n));
  assert.equal(instance.top(), STACK_TOP);
  assert.throws(() => instance.huge(), /stack-overflow/);
  assert.throws(() => instance.f(1000), /stack-overflow/);
});

test('reserved room is given back by a release or a return, and never wraps', () => {
  const reserve = (register) => ({ op: 'reserve', register, size: pointer(0), align: 64 });
  const steps = [{ op: 'mark', register: 1 }, reserve(2), { op: 'release', mark: pointer(1) }, reserve(2), reserve(2)];
  const options = { parameters: ['i64'], result: 'i64', registers: ['i64', 'i64'] };
  const { f, top } = start(emitAll([procedure('f', [block(steps, give(pointer(2)))], options)]));
  assert.equal(f(65n), BigInt(STACK_TOP - 256));
  assert.equal(top(), STACK_TOP);
  for (const size of [1n << 32n, -16n, 0xffff_fff0n, 65_537n]) assert.throws(() => f(size), /stack-overflow/);
});

test('a jump passes the frames that did not set its buffer, and one that finds none reaches the host', () => {
  const own = binary('i64.add', symbol('buffers'), unary('i64.extend_i32_u', binary('i32.shl', get(0), i32(5))));
  const landed = block([], give(binary('i32.add', get(2), get(0))));
  const deeper = block([call('f', [binary('i32.sub', get(0), i32(1)), pointer(1)], 2)], give(get(2)));
  const leap = block([], { op: 'longjmp', buffer: pointer(1), value: i32(100) });
  const target = block([], branch(get(2), landed, block([], branch(get(0), deeper, leap))));
  const entry = block([], { op: 'setjmp', buffer: own, register: 2, target });
  const options = { parameters: ['i32', 'i64'], result: 'i32', registers: ['i32'] };
  const { f, top, machine } = start(emitAll([procedure('f', [entry], options)], { pointers: { buffers: DATA } }));
  for (const level of [0, 3, 5]) assert.equal(f(5, BigInt(DATA + level * 32)), 100 + level);
  assert.equal(top(), STACK_TOP);
  assert.throws(
    () => f(5, BigInt(DATA + 320)),
    (thrown) => thrown.is(machine.jump),
  );
});

test('new data and table slots are filled in, and earlier data is left alone', () => {
  const data = (name, pieces, relocations) => ({ kind: 'data', symbol: name, size: 1 << 16, pieces, relocations });
  const relocations = [
    { at: 8, symbol: 'old', offset: -1 },
    { at: 40_000, symbol: 'f', offset: 0 },
    { at: 16, symbol: 'weak', offset: -2 },
  ];
  const definitions = [
    data('new', [{ at: 0, bytes: new Uint8Array(25).fill(9) }], relocations),
    data('old', [{ at: 0, bytes: Uint8Array.of(1) }], []),
    procedure('f', [block([], give(i32(42)))], { result: 'i32' }),
    procedure('through', [block([call(pointer(0), [], 1)], give(get(1)))], {
      parameters: ['i64'],
      result: 'i32',
      registers: ['i32'],
    }),
    procedure('absent', [block([call('weak')])]),
  ];
  const imports = {
    weak: signature(),
    unused: signature(),
    __math_random: signature([], 'f64'),
    before: signature([], 'i32'),
  };
  const pointers = { new: DATA, old: DATA + (1 << 17), f: 3, before: 4, __math_random: 6, weak: 0 };
  const emitted = emitAll(definitions, { imports, pointers, earlier: ['old', 'before'] });
  assert.deepEqual(
    emitted.imports.map(({ module, name }) => `${module}.${name}`),
    ['math.random', 'earlier.before'],
  );
  assert.ok(emitted.bytes.length < 1000);
  const { view, through, absent, machine } = start(emitted, { math: Math, earlier: { before: () => 7 } });
  assert.deepEqual(
    [0, 8, 16, 24, 40_000, 1 << 17].map((at) => view.getBigInt64(DATA_START + at, true)),
    [0x0909_0909_0909_0909n, BigInt(pointers.old - 1), -2n, 9n, 3n, 0n],
  );
  assert.deepEqual([through(3n), through(4n)], [42, 7]);
  assert.equal(machine.table.get(3).name, String(emitted.eager.imported));
  for (const wrong of [0n, 6n, 1000n]) assert.throws(() => through(wrong), WebAssembly.RuntimeError);
  assert.throws(() => absent(), /bad-call/);
});

test("the offsets in V8's stack traces lead to lines", () => {
  const quotient = binary('i32.div_s', load('i32.load', pointer(0), 0, line(3)), get(2), line(4));
  const parameters = ['i64', 'i64', 'i32'];
  const steps = [store('i32.store', pointer(1), quotient, line(5))];
  const inner = procedure('inner', [block(steps, { op: 'trap', reason: 'trap', site: line(6) })], {
    parameters,
    site: line(1),
  });
  const forward = { ...call('inner', [pointer(0), pointer(1), get(2)]), site: line(12) };
  const emitted = emitAll([
    inner,
    procedure('outer', [block([set(2, get(2)), forward])], { parameters, site: line(10) }),
  ]);
  const { outer } = start(emitted);
  const { offsets, sites } = emitted.lines;
  const good = BigInt(DATA);
  for (const [operands, expected] of [
    [[0n, good, 1], 3],
    [[good, good, 0], 4],
    [[good, 0n, 1], 5],
    [[good, good, 1], 6],
  ]) {
    assert.throws(
      () => outer(...operands),
      ({ stack }) => {
        const frames = [...stack.matchAll(/at (\w+) \(wasm:.*:(0x\w+)\)/g)];
        const lines = frames.map(
          ([, name, at]) => `${name}:${sites[offsets.findLastIndex((offset) => offset <= Number(at))].line}`,
        );
        assert.deepEqual(lines, [`inner:${expected}`, 'outer:12']);
        return true;
      },
    );
  }
});
