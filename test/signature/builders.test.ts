import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { registry, t, type } from 'ferrule';
import { structureOf } from './generate.js';
import { refusal } from './refusal.js';

const same = [
  ['{x:float,y:*char}', () => t.struct({ x: 'float', y: t.pointer('char') })],
  ['!{char,uint32}', () => t.struct([t.char, t.uint32], { pack: true })],
  ['!1:{char,uint32}', () => t.struct([t.char, t.uint32], { pack: 1 })],
  [
    '{a:int ^16,b:int:3 !}',
    () => t.struct({ a: t.member(t.int, { align: 16 }), b: t.member(t.bits(t.int, 3), { packed: true }) }),
  ],
  ['(long ^4)', () => t.aligned(t.long, 4)],
  ['*mut char', () => t.pointer(t.char, { mut: true })],
  ['{n:int,d:[?:double]}', () => t.struct({ n: t.int, d: t.array(t.double) })],
  ['e:int{A=-1}', () => t.enum({ A: -1 })],
  ['e:int{A=0}', () => t.enum({ A: -0 })],
  ['e:uint{A=2147483648}', () => t.enum({ A: 2 ** 31 })],
  ['e:int64{A=-1,B=2147483648}', () => t.enum({ A: -1, B: 2 ** 31 })],
  ['(string,...)->int', () => t.fn([t.string], t.int, { variadic: true })],
];
for (const [text, build] of same) {
  test(`builders make ${text}`, () => assert.deepEqual(structureOf(build()), structureOf(type(text))));
}

test('builders refuse what text refuses', () => {
  const invalid = [
    () => t.struct({ a: t.void }),
    () => t.struct({ a: t.opaque('FILE') }),
    () => t.struct({ 'a b': t.int }),
    () => t.struct({ a: t.array(t.int), b: t.int }),
    () => t.struct({}, { pack: 3 }),
    () => t.union({}, { align: Number.NaN }),
    () => t.aligned(t.int, 0),
    () => t.member(t.int, { align: 0 }),
    () => t.pointer(t.char, { const: true, mut: true }),
    () => t.bits(t.float, 3),
    () => t.bits(t.char, 9),
    () => t.array(t.int, -2),
    () => t.array(t.int, 1.5),
    () => t.array('{}', 1e30),
    () => t.vector(t.float, 3),
    () => t.complex(t.int),
    () => t.enum({ A: 0.5 }),
    () => t.enum({ A: 256 }, t.uint8),
    () => t.fn([t.void], t.int),
    () => t.fn([t.custom('[2:int]', {})], t.int),
    () => t.custom(t.void, {}),
  ];
  for (const build of invalid) refusal(build, 'INVALID_TYPE');
});

test('builders refuse arguments of the wrong kind', () => {
  const wrong = [
    () => t.struct(null),
    () => t.struct({ a: undefined }),
    () => t.struct({}, { packed: true }),
    () => t.array(t.int, '2'),
    () => t.pointer(t.bits(t.int, 1)),
    () => t.pointer(t.member(t.int, {})),
    () => t.member(t.int),
    () => t.aligned(t.int),
    () => t.opaque('no name'),
    () => t.fn(t.int, t.int),
    () => t.fn([]),
    () => t.custom(t.int),
  ];
  for (const build of wrong) refusal(build, 'WRONG_TYPE');
});

test('each kind of type tells its parts', () => {
  const facts = [
    ['ushort', { kind: 'integer', keyword: 'uint16', signed: false, name: undefined }],
    ['float64', { kind: 'float', keyword: 'double' }],
    ['e:char{A=2}', { kind: 'enum', base: t.char, values: { A: 2 } }],
    ['c[float]', { kind: 'complex', element: t.float }],
    ['m256d', { kind: 'vector', element: t.double, length: 4 }],
    ['[?:int]', { kind: 'array', element: t.int, length: undefined, size: 0, align: 4 }],
    ['*const char', { kind: 'pointer', to: t.char, const: true, readsAs: 'string' }],
    ['*@Char', { kind: 'pointer', const: false, readsAs: 'pointer' }],
    ['^8:!2:<>', { kind: 'union', pack: 2, minimumAlign: 8, members: [] }],
    ['(n:int)->void', { kind: 'function', parameters: [{ name: 'n', type: t.int }], result: t.void, size: 8 }],
    ['@Char', { kind: 'integer', name: 'Char', keyword: 'char' }],
    ['@Open', { kind: 'opaque', name: 'Open', tag: 'Open', size: 0 }],
    ['void', { kind: 'void', size: 0 }],
  ];
  const types = registry('@Char = char; @Open');
  for (const [text, expected] of facts) {
    const parsed = type(text, types);
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, parsed[key]])), expected, text);
  }
});

test('a bitfield reports its unit and its bit, counted from the low end', () => {
  assert.deepEqual(type('{a:int, b:uint:3, c:uint:9}').members, [
    { name: 'a', type: t.int, offset: 0, bitOffset: undefined, bitWidth: undefined },
    { name: 'b', type: t.uint, offset: 4, bitOffset: 0, bitWidth: 3 },
    { name: 'c', type: t.uint, offset: 4, bitOffset: 3, bitWidth: 9 },
  ]);
});

test('a type shows as its text in JSON and on the console, and a custom type as its base', () => {
  const list = registry('@List = {next: *@List}').get('List');
  assert.equal(JSON.stringify([list, list.members[0].type, t.custom(t.long, {})]), '["@List","*@List","long"]');
  assert.equal(inspect(list), 'Type(@List)');
});
