/**
 * Where System V puts things. Each row is checked twice: against the plan, and by calling C that gcc compiled.
 * `rdi+xmm0` is one value in two registers, `@8` is an offset on the stack, `*rdi` is memory at that address, and `-`
 * is nowhere.
 */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { planCall } from '../../src/abi/conventions.js';
import { parseType } from '../../src/signature/registry.js';
import { TARGETS } from '../../src/types/target.js';
import { VECTOR_SIZE } from '../differential/platform.js';
import { testSignatures } from '../differential/written.js';

const LONGS = 'long, long, long, long, long';
const DOUBLES = new Array(7).fill('double').join(', ');
const FIVE = 'rdi rsi rdx rcx r8';
const SEVEN = 'xmm0 xmm1 xmm2 xmm3 xmm4 xmm5 xmm6';

const ANY_PROCESSOR = {
  'each bank is used in order': ['(int, double, *void, float) -> int', 'rdi xmm0 rsi xmm1 -> rax'],
  'small integers are extended': ['(char, ushort, bool) -> void', 'rdi:sign rsi:zero rdx:zero -> -'],
  'the seventh integer is on the stack': [`(${LONGS}, int, int, double, int) -> void`, `${FIVE} r9 @0 xmm0 @8 -> -`],
  'the ninth float is on the stack': [`(${DOUBLES}, float, float, int) -> float`, `${SEVEN} xmm7 @0 rdi -> xmm0`],
  'a 128-bit integer takes a pair': ['(int, int128) -> int128', 'rdi rsi+rdx -> rax+rdx'],
  'a pair is never split': [`(${LONGS}, int128, int, int, int128) -> void`, `${FIVE} @0 r9 @16 @32 -> -`],
  'nor is a mixed struct': [`(${DOUBLES}, double, {long, double}, int) -> void`, `${SEVEN} xmm7 @0 rdi -> -`],
  'two floats share a register': ['({float, float, float}) -> {float, float, float}', 'xmm0+xmm1 -> xmm0+xmm1'],
  'each half has its own class': ['({double, int}) -> {int, double}', 'xmm0+rdi -> rax+xmm0'],
  'an enum beside a float is an integer': ['({k: e:int, f: float}) -> {k: e:int, f: float}', 'rdi -> rax'],
  'a struct of a vector is that vector': ['({v[4:float]}) -> {v[4:float]}', 'xmm0 -> xmm0'],
  'a union is an integer if any member is': ['(<float, int>, <float, double>) -> void', 'rdi xmm0 -> -'],
  'an integer splits a vector in a union': ['(<v[4:float], long>) -> void', 'rdi+xmm0 -> -'],
  'a large result takes the first register': ['(int, {[3:long]}) -> {[3:long]}', 'rsi @0 -> *rdi'],
  'a misaligned member means memory': ['(!{char, int}, !{int, char}) -> !{char, int}', '@0 rsi -> *rdi'],
  'bitfields are integers': [
    '({a: uint8:4, b: uint32:4, f: float}, !{a: uint8:5, b: uint8:5}) -> void',
    'rdi rsi -> -',
  ],
  'a zero width has no class': ['({a: float, (int):0, b: float}) -> void', 'xmm0 -> -'],
  'padding takes no register': ['(^16:{float}, int) -> ^16:{int}', 'xmm0 rdi -> rax'],
  'an empty struct takes nothing': ['({}, int) -> {}', '- rdi -> -'],
  'alignment holds on the stack': ['(longdouble, ^64:{int}, {[3:long]}) -> void', '@0 @64 @128 -> -'],
  'long double is passed in memory': ['(longdouble, int) -> longdouble', '@0 rdi -> st0'],
  'a struct of a long double returns as one': ['({longdouble}) -> {longdouble}', '@0 -> st0'],
  'complex numbers are pairs': ['(c[float], c[double]) -> c[double]', 'xmm0 xmm1+xmm2 -> xmm0+xmm1'],
  'complex long double returns in two': ['(c[longdouble]) -> c[longdouble]', '@0 -> st0+st1'],
  'but not from inside a struct': ['() -> {c[longdouble]}', ' -> *rdi'],
  'float16 is a float': ['(float16, {float16, float16, float}) -> float16', 'xmm0 xmm1 -> xmm0'],
  'tiny vectors go their own ways': [
    '(v[4:uint8], v[2:float16], v[1:float], v[1:long]) -> void',
    'rdi xmm0 @0 xmm1 -> -',
  ],
  'a variadic float is promoted': ['(float; float, char) -> void', 'xmm0 xmm1:double rdi:sign -> - (al 2)'],
  'on the stack too': [`(${DOUBLES}; float, float) -> void`, `${SEVEN} xmm7:double @0:double -> - (al 8)`],
  'but not inside a struct, and float16 is not': ['(int; {float}, float16) -> void', 'rdi xmm0 xmm1 -> - (al 2)'],
  'a wide variadic vector is on the stack': ['(int; v[4:float], m256) -> void', 'rdi xmm0 @0 -> - (al 1)'],
};

const WIDE = '(v[4:float], m256, {m256d}, m512) -> m256';
const WIDEST = '(int) -> {m512}';

const BY_VECTOR_SIZE = {
  16: { arguments: [WIDE, 'xmm0 @0 @32 @64 -> *rdi'], result: [WIDEST, 'rsi -> *rdi'] },
  32: { arguments: [WIDE, 'xmm0 ymm1 ymm2 @0 -> ymm0'], result: [WIDEST, 'rsi -> *rdi'] },
  64: { arguments: [WIDE, 'xmm0 ymm1 ymm2 zmm3 -> ymm0'], result: [WIDEST, 'rdi -> zmm0'] },
};

function show({ location, widen }) {
  const place = {
    registers: () => location.parts.map(({ register }) => register).join('+') || '-',
    stack: () => `@${location.offset}`,
    memory: () => `*${location.register}`,
  }[location.in]();
  return widen ? `${place}:${widen}` : place;
}

function placements(signature, vectorSize) {
  const { parameters, result, vectorCount } = planCall(parseType(signature), {
    target: TARGETS.get('linux-x64'),
    vectorSize,
  });
  return `${parameters.map(show).join(' ')} -> ${show(result)}${vectorCount === undefined ? '' : ` (al ${vectorCount})`}`;
}

function checkRows(rows, vectorSize) {
  const entries = Object.entries(rows);
  for (const [name, [signature, expected]] of entries)
    test(name, () => assert.equal(placements(signature, vectorSize), expected));
  const skip = vectorSize > VECTOR_SIZE && `this processor has no ${vectorSize}-byte vectors`;
  testSignatures({ 'gcc agrees with every row': entries.map(([, [signature]]) => signature) }, { vectorSize, skip });
}

describe('on any processor', () => checkRows(ANY_PROCESSOR, VECTOR_SIZE));
for (const [size, rows] of Object.entries(BY_VECTOR_SIZE))
  describe(`with vectors of ${size} bytes`, () => checkRows(rows, Number(size)));
