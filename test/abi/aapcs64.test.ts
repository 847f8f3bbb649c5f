/**
 * Where the AArch64 conventions put things. Each row is checked against the plan on any host, and on AArch64 Linux by
 * calling compiled C. `x0+x1` is one value in two registers, `@8` is an offset on the stack, `&x0` is the address of a
 * copy, `*x8` is memory at that address, and `-` is nowhere.
 */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { planCall } from '../../src/abi/conventions.js';
import { parseType } from '../../src/signature/registry.js';
import { targetNamed } from '../../src/types/target.js';
import { CLANG } from '../differential/arm64.js';
import { testSignatures } from '../differential/written.js';
import { skipWithoutTool } from '../support/native.js';
import { onlyOn } from '../support/platform.js';

const LONGS = new Array(7).fill('int64').join(', ');
const DOUBLES = new Array(7).fill('double').join(', ');
const X = 'x0 x1 x2 x3 x4 x5 x6';
const V = 'v0 v1 v2 v3 v4 v5 v6';

/** Marks a row on which the compiler at hand is no judge. test/differential/arm64-disputed.ts says why. */
const UNJUDGED = true;

const COMMON = {
  'each bank is used in order': ['(int, double, *void, float) -> int', 'x0 v0 x1 v1 -> x0'],
  'small integers are extended': ['(sint8, ushort, bool) -> void', 'x0:sign x1:zero x2:zero -> -'],
  'up to four floats take a register each': ['({[4:float]}) -> {double, {[2:double]}}', 'v0+v1+v2+v3 -> v0+v1+v2'],
  'five do not, nor do two kinds': ['({[5:float]}, {float, double}) -> {[5:float16]}', '&x0 x1+x2 -> x0+x1'],
  'vectors of one size are alike': ['({v[4:float], v[16:uint8]}, {v[2:int], double}) -> void', 'v0+v1 x0+x1 -> -'],
  'a union counts as its largest member': ['(<float, [3:float]>, <float, int>) -> void', 'v0+v1+v2 x0 -> -'],
  'complex numbers are pairs': ['(c[float], {c[double], double}) -> c[double]', 'v0+v1 v2+v3+v4 -> v0+v1'],
  'halves are floats': ['(float16, {float16, float16}) -> {[3:float16]}', 'v0 v1+v2 -> v0+v1+v2'],
  'padding spoils an aggregate of floats': ['(^8:{float}) -> ^16:{float, float}', 'x0 -> x0+x1'],
  'an empty member does not': ['({a: float, e: {}, b: float}, {}, int) -> {}', 'v0+v1 - x0 -> -'],
  'an array of no length does': ['({a: float, z: [0:float]}, {a: float, z: [?:float]}) -> void', 'x0 x1 -> -'],
  'floats that do not fit use up their bank': [`(${DOUBLES}, c[double], double) -> void`, `${V} @0 @16 -> -`],
  'so do integers': [`(${LONGS}, {int64, int64}, int64) -> void`, `${X} @0 @16 -> -`],
  'a large result leaves x0 free': ['(int, {[3:int64]}) -> {[3:int64]}', 'x0 &x1 -> *x8'],
  'a wide vector goes by reference': [`(${LONGS}, m256, m256) -> m256`, `${X} &x7 &@0 -> *x8`],
};

const ROWS = {
  'linux-arm64': {
    ...COMMON,
    'a 16-aligned value starts at an even register': ['(int, int128, int, {int128}) -> void', 'x0 x2+x3 x4 x6+x7 -> -'],
    'by the alignment of its members': ['(int, ^16:{int}, {a: int ^16}, int) -> void', 'x0 x1+x2 x4+x5 x6 -> -'],
    'not by that of a typedef': ['(int, (int128 ^4), int, ({[2:long]} ^16)) -> void', 'x0 x2+x3 x4 x5+x6 -> -'],
    'the stack has whole words': [`(${LONGS}, int, char, short, int128) -> void`, `${X} x7 @0:zero @8:sign @16 -> -`],
    'long double is a float': ['(longdouble, c[longdouble]) -> {[2:longdouble]}', 'v0 v1+v2 -> v0+v1'],
    'a zero width is no member': ['({a: float, (int):0, b: float}) -> void', 'v0+v1 -> -'],
    'padding alone takes a register': ['({e: {}, (int):3}, int) -> void', 'x0 x1 -> -'],
    'a lone vector or complex number is itself': [
      '({v: v[4:float], z: [0:int]}, {c: c[float], z: [0:int]}) -> void',
      'v0 v1+v2 -> -',
    ],
    'tiny vectors go their own ways': ['(v[4:uint8], v[1:float], int) -> v[1:float]', 'x0 @0 @8 -> x0'],
    'variadic arguments are like any others': ['(int; float, float16, c[float]) -> void', 'x0 v0:double v1 v2+v3 -> -'],
    'a tail can run out of registers at a pair': [`(${LONGS}; int128, int) -> void`, `${X} @0 @16 -> -`],
  },
  'darwin-arm64': {
    ...COMMON,
    'a pair starts at any register': ['(int, int128, {int128}) -> void', 'x0 x1+x2 x3+x4 -> -'],
    'the stack is packed': [
      `(${LONGS}, int, sint8, bool, short, uint8, int, int128) -> void`,
      `${X} x7 @0:sign @1:zero @2:sign @4:zero @8 @16 -> -`,
    ],
    'with aggregates of floats too': [
      `(${DOUBLES}, float, float16, {[3:float]}, float) -> void`,
      `${V} v7 @0 @4 @16 -> -`,
    ],
    'other aggregates take whole words': [
      `(${LONGS}, int, bool, {char}, bool) -> void`,
      `${X} x7 @0:zero @8 @16:zero -> -`,
    ],
    'padding alone takes nothing': ['({e: {}, f: [0:int], (char):3}, int) -> void', '- x0 -> -'],
    'variadic arguments are all on the stack': [
      '(int, double; sint8, float, float16, {[3:float]}, int128, {[3:int64]}) -> void',
      'x0 v0 @0:sign @8:double @16:double @24 @48 &@64 -> -',
    ],
    'a packed vector among them is not aligned': ['(int; int, !{v[4:int]}) -> void', 'x0 @0 @8 -> -'],
    'they start at a whole word': [`(${LONGS}, int, int; int) -> void`, `${X} x7 @0 @8 -> -`],
    'a tiny vector is an int, but returns as a float': ['(v[1:float]) -> v[1:float]', 'x0 -> v0'],
    'long double is double': ['(c[longdouble], {double, longdouble}) -> void', 'v0+v1 v2+v3 -> -', UNJUDGED],
    'a zero width is no member': ['({a: float, (int):0, b: float}) -> void', 'v0+v1 -> -', UNJUDGED],
  },
  'win32-arm64': {
    ...COMMON,
    'a 16-aligned value starts at an even register': ['(int, int128, int, {int128}) -> void', 'x0 x2+x3 x4 x6+x7 -> -'],
    'the stack has whole words': [`(${LONGS}, int, sint8, short) -> void`, `${X} x7 @0:sign @8:sign -> -`],
    'a variadic function has only integer registers': [
      '(float; float, c[double], {[3:double]}) -> c[double]',
      'x0 x1:double x2+x3 &x4 -> v0+v1',
    ],
    'and may split a value': [`(${LONGS}; {[3:int]}, int) -> void`, `${X} x7+stack+0 @8 -> -`, UNJUDGED],
    'but not one that is aligned': [`(${LONGS}; int128, int) -> void`, `${X} @0 @16 -> -`, UNJUDGED],
  },
};

function show({ location, widen, byReference }) {
  const place = {
    registers: () => location.parts.map(({ register }) => register).join('+') || '-',
    stack: () => `@${location.offset}`,
    memory: () => `*${location.register}`,
  }[location.in]();
  return `${byReference ? '&' : ''}${place}${widen ? `:${widen}` : ''}`;
}

function placements(signature, target) {
  const { parameters, result } = planCall(parseType(signature), { target, vectorSize: 16 });
  return `${parameters.map(show).join(' ')} -> ${show(result)}`;
}

for (const [name, rows] of Object.entries(ROWS)) {
  const target = targetNamed(name);
  describe(name, () => {
    for (const [title, [signature, expected]] of Object.entries(rows))
      test(title, () => assert.equal(placements(signature, target), expected));
    const judged = Object.values(rows).flatMap(([signature, , unjudged]) => (unjudged ? [] : [signature]));
    const skip =
      onlyOn('linux-arm64', 'the code is for AArch64 Linux') || (target.os !== 'linux' && skipWithoutTool(CLANG));
    testSignatures({ 'the compiler agrees with every row': judged }, { convention: target.convention, skip });
  });
}

test('a tiny vector of integers, which clang returns in wider lanes, is refused', () => {
  assert.throws(() => placements('() -> v[4:uint8]', targetNamed('darwin-arm64')), {
    code: 'ERR_FERRULE_UNSUPPORTED',
    message: /'apple-arm64' has no rule for returning v\[4:uint8\]/,
  });
});
