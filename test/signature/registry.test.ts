import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { registry, t, type } from 'ferrule';
import { refusal } from './refusal.js';

describe('defining', () => {
  test('a declaration is repeatable, and completed in place by a later text', () => {
    const types = registry('@A; @A; @Alias = @A;').define('@A;');
    const pointer = type('*@Alias', types);
    assert.deepEqual([pointer.to.kind, pointer.to.size], ['opaque', 0]);
    types.define('@A = {x: double}');
    assert.deepEqual([pointer.to.kind, pointer.to.size, pointer.to.name], ['struct', 8, 'Alias']);
  });

  test('definitions come in any order, aliases too', () => {
    const types = registry('@A = @B; @B = {c: [2:@C], e: @E:3}; @E = e:@C; @C = short');
    assert.deepEqual([types.get('A').name, types.get('A').size], ['A', 6]);
  });

  test('types refer to themselves and to each other', () => {
    const types = registry('@T={kid:*@T, u:*@U}; @U={t:@T, visit:(@U)->@T};');
    const [T, U] = [types.get('T'), types.get('@U')];
    assert.equal(T.members[0].type.to, T);
    assert.equal(T.members[1].type.to, U);
    assert.equal(U.members[1].type.parameters[0].type, U);
    assert.equal(U.size, 24);
  });

  test('a namespace is just part of the name', () => {
    const types = registry('@db::Conn; @db::Id = int; @Id = char');
    assert.deepEqual([types.get('db::Id').size, types.get('Id').size], [4, 1]);
    refusal(() => types.define('@db::Pool = *@Conn'), 'UNKNOWN_TYPE', /Did you mean '@db::Conn'/);
  });

  test('one name takes a type object or text', () => {
    const types = registry()
      .define('@P', t.struct({ x: t.char }))
      .define('Pair', '[2:@P] # two');
    assert.equal(String(types), '@P = {x:char};\n@Pair = [2:@P];');
    refusal(() => types.define('a b', t.int), 'SYNTAX', /not a valid name/);
    refusal(() => types.define('Q', 'int; @R = int'), 'SYNTAX', /Expected one type/);
  });

  test('an opaque type under its own name is a declaration', () => {
    assert.equal(registry().define('Db', t.opaque('Db')).define('@Db = {int}').get('Db').size, 4);
  });

  test('has, get and iteration know no names of their own', () => {
    const types = registry('@__proto__ = int; @B;');
    assert.deepEqual([...new Map(types).keys()], ['__proto__', 'B']);
    assert.deepEqual([types.has('@B'), types.has('B'), types.has('toString')], [true, true, false]);
    refusal(() => types.get('toString'), 'UNKNOWN_TYPE');
    refusal(() => types.get(undefined), 'WRONG_TYPE');
    refusal(() => registry(null), 'WRONG_TYPE');
  });

  test('registries share no names', () => {
    assert.deepEqual(
      ['@A = char', '@A = long'].map((text) => type('[2:@A]', registry(text)).size),
      [2, 16],
    );
  });
});

describe('a text that fails leaves nothing behind', () => {
  const faults = [
    ['@Done = int', 'REDEFINED', /@Done is defined already/],
    ['@Done;', 'REDEFINED', /@Done is defined already/],
    ['@New = char', 'REDEFINED', /@New is defined already/],
    ['@X = *@Missing', 'UNKNOWN_TYPE', /@Missing/],
    ['@X = {', 'SYNTAX', /found the end/],
    ['X = int', 'SYNTAX', /a definition such as/],
    ['@X = @X', 'INVALID_TYPE', /@X is defined as itself/],
    ['@W = @X; @X = @Y; @Y = @X', 'INVALID_TYPE', /@X is defined as itself/],
    ['@X = {y: @Y}; @Y = {x: @X}', 'INVALID_TYPE', /@[XY] contains itself/],
    ['@X = {a: [2:@X]}', 'INVALID_TYPE', /@X contains itself/],
    ['@X = {v: @V}; @V = v[3:float]', 'INVALID_TYPE', /power of two/],
  ];
  for (const [text, reason, message] of faults) {
    test(text, () => {
      const types = registry('@Open; @Done = int;');
      const pointer = type('*@Open', types);
      refusal(() => types.define(`@Open = {a: long}; @New = [2:@Open]; ${text}`), reason, message);
      assert.equal(String(types), '@Open;\n@Done = sint32;');
      assert.deepEqual([pointer.to.kind, pointer.to.size], ['opaque', 0]);
      assert.equal(types.define('@Open = {a: char}; @New = [2:@Open]').get('New').size, 2);
    });
  }
});

describe('clone', () => {
  test('new names on one side stay there', () => {
    const original = registry('@A = int');
    const clone = original.clone().define('@B = @A');
    original.define('@C = @A');
    assert.deepEqual([original.has('B'), clone.has('C'), clone.get('B').size], [false, false, 4]);
  });

  const holders = {
    text: () => '{p: *@Open}',
    builders: (types) => t.struct({ p: t.pointer(types.get('Open')) }),
  };
  for (const [notation, holder] of Object.entries(holders)) {
    test(`each side completes a declared name in its own way, in types made by ${notation}`, () => {
      const original = registry('@Open;');
      const clone = original.define('Holder', holder(original)).clone();
      const pointee = (types) => types.get('Holder').members[0].type.to;
      original.define('@Open = char');
      assert.equal(pointee(clone).kind, 'opaque');
      clone.define('@Open = long');
      assert.deepEqual([pointee(original).size, pointee(clone).size], [1, 8]);
    });
  }

  test('conversions are kept', () => {
    const types = registry().define('Flag', t.custom(t.int, { fromNative: Boolean }));
    assert.equal(types.clone().get('Flag').fromNative, Boolean);
  });
});

describe('toString', () => {
  test('declares the opaque types in built ones', () => {
    const types = registry().define('Db', t.pointer(t.opaque('sqlite3')));
    assert.equal(String(registry(String(types))), '@Db = *@sqlite3;\n@sqlite3;');
  });

  test('defines names that came from another registry', () => {
    const other = registry('@Point = {x: @Real}; @Real = float; @Unused = int');
    const types = registry().define('Point', other.get('Point'));
    assert.equal(String(registry(String(types))), '@Point = {x:@Real};\n@Real = float;');
  });

  test('refuses to give one name to two types', () => {
    const types = registry('@A = int').define('B', t.pointer(registry('@A = char').get('A')));
    refusal(() => String(types), 'REDEFINED', /two types called @A/);
  });
});
