import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { t } from '../../src/signature/builders.js';
import { createRegistry, toType } from '../../src/signature/registry.js';
import { isCompatible, pointsCompatibly } from '../../src/types/compatible.js';

const COMMON = '@A = {x: int}; @B = {x: int}; @Alias = @A; @Int = int; @Db; @File; @List = {next: *@List}; @P = *@P;';
const mine = createRegistry(`${COMMON} @Clash = {x: int}; @Late;`);
const theirs = createRegistry(`${COMMON} @Clash = {x: float}; @Late = {x: int};`);

function check(expected, pairs) {
  for (const [given, wanted] of pairs) {
    test(`${given} for ${wanted}`, () => {
      assert.equal(pointsCompatibly(toType(given, mine), toType(wanted, theirs)), expected);
    });
  }
}

describe('a pointer is accepted', () => {
  check(true, [
    ['void', '@A'],
    ['@Db', 'void'],
    ['@Int', 'int'],
    ['long', 'int64'],
    ['char', 'uint8'],
    ['e:int', 'int'],
    ['[2:[3:int]]', 'int'],
    ['[2:[3:int]]', '[3:int]'],
    ['int', '[?:int]'],
    ['[3:int]', '[?:int]'],
    ['*const char', '*char'],
    ['*void', '*@Db'],
    ['@Alias', '@A'],
    ['{x: int}', '@A'],
    ['@Late', '@Late'],
    ['@List', '@List'],
    ['@P', '@P'],
    ['*@Clash', '*@Clash'],
    ['*(n: int)->void', '(int)->void'],
    ['(int; long)->void', '(int, ...)->void'],
    [t.custom(t.int, {}), 'int'],
    ['int', t.custom('[?:int]', {})],
  ]);
});

describe('a pointer is refused', () => {
  check(false, [
    ['int', 'uint'],
    ['int', 'long'],
    ['int', 'float'],
    ['float', 'double'],
    ['bool', 'uint8'],
    ['*int', 'int'],
    ['*int', '*float'],
    ['int', '[2:int]'],
    ['[2:int]', '[3:int]'],
    ['[2:[3:int]]', '[3:[2:int]]'],
    ['v[2:float]', 'c[float]'],
    ['@A', '@B'],
    ['@Db', '@File'],
    ['@Db', '{}'],
    ['@Clash', '@Clash'],
    ['{x: int}', '{y: int}'],
    ['{x: int}', '<x: int>'],
    ['{x: int:3}', '{x: int:4}'],
    ['{x: [16:char]}', '^16:{x: [16:char]}'],
    ['(int)->void', '(long)->void'],
    ['(int)->void', '(int)->int'],
    ['(int)->void', '(int, ...)->void'],
    ['(@Clash)->void', '(@Clash)->void'],
    ['()->@Clash', '()->@Clash'],
  ]);
});

for (const [title, count, around] of [
  ['a long chain of pointers', 10_000, (next) => `*${next}`],
  ['a type that doubles at each level', 60, (next) => `<a: ${next}, b: ${next}>`],
]) {
  test(`${title} is compared to its end`, () => {
    const links = Array.from({ length: count }, (_, i) => `@A${i} = ${around(`@A${i + 1}`)};`).join('');
    const [a, b, c] = ['int', 'int', 'float'].map((end) => createRegistry(`${links} @A${count} = ${end}`).get('A0'));
    assert.deepEqual([isCompatible(a, b), isCompatible(a, c)], [true, false]);
  });
}
