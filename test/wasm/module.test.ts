import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Code } from '../../src/wasm/code.js';
import { ModuleBuilder } from '../../src/wasm/module.js';
import { BINARY, LOADS, STORES, UNARY } from '../../src/wasm/operators.js';
import { customSection, readSections, SECTIONS } from '../../src/wasm/sections.js';
import { refuses } from '../support/errors.js';

/** A module with a memory, and a function `f`. */
function encode(parameters, results, write) {
  const module = new ModuleBuilder();
  module.export('memory', 'memory', module.addMemory(1));
  module.export('f', 'function', module.declareFunction('f', module.type(parameters, results)));
  const code = new Code(parameters.length);
  write(code);
  module.addBody(code);
  return module.encode().bytes;
}

const build = (...parts) => new WebAssembly.Instance(new WebAssembly.Module(encode(...parts))).exports;
const bitsOf = (type) => Number(type.slice(1));
const toHost = (type, value) => (type === 'i64' ? BigInt.asIntN(64, value) : Number(BigInt.asIntN(32, value)));
const rounded = (type, value) => (type === 'f32' ? Math.fround(value) : value);

const COMPARISONS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  gt: (a, b) => a > b,
  le: (a, b) => a <= b,
  ge: (a, b) => a >= b,
};
const COMMON = {
  ...COMPARISONS,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
};
const FLOAT = { ...COMMON, min: Math.min, max: Math.max, copysign: (a, b) => Math.abs(a) * Math.sign(b) };
const INTEGER = {
  ...COMMON,
  rem: (a, b) => a % b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b, bits) => a << (b % bits),
  shr: (a, b, bits) => a >> (b & (bits - 1n)),
  rotl: (a, b, bits) => (a << (b % bits)) | (a >> (bits - (b % bits))),
  rotr: (a, b, bits) => (a >> (b % bits)) | (a << (bits - (b % bits))),
};

test('each binary operator does what its name says', () => {
  for (const [operator, { operand, result }] of Object.entries(BINARY)) {
    const { f } = build([operand, operand], [result], (code) => code.get(0).get(1).binary(operator));
    const [, name, sign] = operator.split(/[._]/);
    const bits = bitsOf(operand);
    for (const pair of [
      [-77, 5],
      [6, -77],
      [9, 9],
      [3, 12],
    ]) {
      if (operand.startsWith('f')) {
        assert.equal(f(...pair), rounded(operand, Number(FLOAT[name](...pair))), operator);
        continue;
      }
      const [a, b] = pair.map((n) => (sign === 's' ? BigInt(n) : BigInt.asUintN(bits, BigInt(n))));
      assert.equal(
        f(toHost(operand, a), toHost(operand, b)),
        toHost(result, BigInt(INTEGER[name](a, b, BigInt(bits)))),
        operator,
      );
    }
  }
});

test('each unary operator has the types that it is listed with', () => {
  for (const [operator, { operand, result }] of Object.entries(UNARY))
    assert.ok(WebAssembly.validate(encode([operand], [result], (code) => code.get(0).unary(operator))), operator);
  const apply = (operator, value) =>
    build([UNARY[operator].operand], [UNARY[operator].result], (code) => code.get(0).unary(operator)).f(value);
  assert.deepEqual(
    ['abs', 'neg', 'ceil', 'floor', 'trunc', 'nearest'].map((name) => apply(`f64.${name}`, -2.75)),
    [2.75, 2.75, -2, -3, -2, -3],
  );
  assert.deepEqual(
    ['clz', 'ctz', 'popcnt', 'extend8_s'].map((name) => apply(`i32.${name}`, 0xe0)),
    [24, 5, 3, -32],
  );
  assert.deepEqual(
    ['s', 'u'].map((sign) => apply(`i64.trunc_sat_f64_${sign}`, -2.5)),
    [-2n, 0n],
  );
  assert.deepEqual(
    ['s', 'u'].map((sign) => apply(`f64.convert_i32_${sign}`, -1)),
    [-1, 2 ** 32 - 1],
  );
});

test('each access touches as many bytes as it is listed with', () => {
  const accesses = [
    ...Object.entries(LOADS).map(([name, { type, size }]) => [
      size,
      build(['i32'], [type], (code) => code.get(0).load(name, 200)),
    ]),
    ...Object.entries(STORES).map(([name, { type, size }]) => [
      size,
      build(['i32'], [], (code) => code.get(0).constant(type, 1).store(name, 200)),
    ]),
  ];
  for (const [size, { f }] of accesses) {
    f(65_336 - size);
    assert.throws(() => f(65_337 - size), /out of bounds/);
  }
});

test('constants of every length come back as they were', () => {
  const edges = (bits) =>
    Array.from({ length: bits }, (_, i) => 1n << BigInt(i)).flatMap((n) => [n, n - 1n, -n, -n - 1n]);
  const samples = {
    i32: edges(32).map((n) => toHost('i32', n)),
    i64: edges(64).map((n) => toHost('i64', n)),
    f32: [-0, 1.5, Number.NaN, 2 ** -149],
    f64: [-0, Math.PI, -Infinity, 5e-324],
  };
  for (const [type, values] of Object.entries(samples)) {
    const { f } = build(
      [],
      values.map(() => type),
      (code) => {
        for (const value of values) code.constant(type, value);
      },
    );
    assert.deepEqual(f(), values);
  }
});

test('vector opcodes and locals can be written', () => {
  const [splat, add, extractLane] = [0xfd11, 0xfdae, 0xfd1b];
  const { f } = build(['i32'], ['i32'], (code) => {
    const vector = code.addLocal('v128');
    code.get(0).opcode(splat).tee(vector).get(vector).opcode(add).opcode(extractLane).bytes.byte(3);
  });
  assert.equal(f(21), 42);
});

test("a body past V8's limit is refused", () => {
  const nops = (count) => (code) => code.bytes.append(new Uint8Array(count).fill(1));
  assert.ok(WebAssembly.validate(encode([], [], nops(7_654_319))));
  refuses(() => encode([], [], nops(7_654_320)), 'FerruleError', 'LIMIT', /7654322 bytes of code/);
});

test('sections are read back, and a module that is cut short is not', () => {
  const contents = new Uint8Array(300).fill(7);
  const bytes = Buffer.concat([encode([], [], () => {}), customSection('naïve', contents)]);
  const [seenByV8] = WebAssembly.Module.customSections(new WebAssembly.Module(bytes), 'naïve');
  assert.deepEqual(new Uint8Array(seenByV8), contents);
  const sections = readSections(bytes);
  const expected = [SECTIONS.type, SECTIONS.function, SECTIONS.memory, SECTIONS.export, SECTIONS.code, 'name', 'naïve'];
  assert.deepEqual(
    sections.map(({ id, name }) => name ?? id),
    expected,
  );
  assert.deepEqual([...sections.at(-1).contents], [...contents]);
  for (let length = 0; length < bytes.length; length++) {
    const isWhole = sections.some(({ start }) => start === length);
    assert.equal(readSections(bytes.subarray(0, length)) !== undefined, isWhole, `${length} bytes`);
  }
});
