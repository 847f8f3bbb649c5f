import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { load, registry, t, type } from 'ferrule';
import * as limits from '../../src/types/limits.js';
import { refusal } from './refusal.js';

const { MAX_ALIGN, MAX_ARGUMENT_SIZE, MAX_FRAME_SIZE, MAX_NESTING, MAX_SIZE, MAX_VECTOR_SIZE } = limits;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
/** `@A0` is made of `@A1`, and so on down to an int. */
const chain = (count, around) => [...times(count, (i) => `@A${i} = ${around(`@A${i + 1}`)};`), `@A${count} = int;`];

function overLimit(run) {
  assert.ok(refusal(run, 'LIMIT', /limit/).message.length < 500);
}

describe('nesting', () => {
  const brackets = [
    ['*', ''],
    ['[1:', ']'],
    ['{', '}'],
    ['<a:', '>'],
    ['(', ')'],
    ['(', ')->void'],
    ['()->', ''],
  ];
  for (const [open, close] of brackets) {
    test(`${open}int${close}`, () => {
      const nested = (depth) => `${open.repeat(depth)}int${close.repeat(depth)}`;
      const deepest = type(nested(MAX_NESTING));
      assert.equal(type(String(deepest)).size, deepest.size);
      overLimit(() => type(nested(MAX_NESTING + 1)));
      overLimit(() => type(nested(100_000)));
      overLimit(() => type(open.repeat(100_000)));
    });
  }

  test('enums, complex numbers and vectors count too', () => {
    for (const open of ['e:', 'c[', 'v[2:']) overLimit(() => type(open.repeat(100_000)));
  });

  test('by builders', () => {
    const builders = [t.pointer, (of) => t.array(of, 1), (a) => t.struct({ a }), (of) => t.fn([], of)];
    for (const build of builders) {
      const deepest = times(MAX_NESTING, () => build).reduce((inner, wrap) => wrap(inner), t.int);
      overLimit(() => build(deepest));
    }
  });

  test('by value through names, in either order', () => {
    const structs = (count) => chain(count, (next) => `{a: ${next}}`);
    for (const arrange of [(lines) => lines.join(''), (lines) => lines.reverse().join('')]) {
      assert.equal(registry(arrange(structs(MAX_NESTING))).get('A0').size, 4);
      overLimit(() => registry(arrange(structs(MAX_NESTING + 1))));
      overLimit(() => registry(arrange(structs(3000))));
    }
  });

  test('pointers through names have no limit', () => {
    const types = registry(chain(3000, (next) => `{a: *${next}}`).join(''));
    assert.equal(String(types.clone()).split('\n').length, 3001);
  });
});

describe('a chain of aliases', () => {
  const aliases = (names) => chain(names - 1, (next) => next);

  test('in one text', () => {
    assert.equal(registry(aliases(MAX_NESTING).join('')).get('A0').size, 4);
    overLimit(() => registry(aliases(MAX_NESTING + 1).join('')));
    overLimit(() => registry(aliases(10_000).join('')));
  });

  test('grown at either end, a text at a time', () => {
    const grow = (lines) => lines.reduce((types, line) => types.define(line), registry());
    const declaring = (names) => times(names - 1, (i) => `@A${i} = @A${i + 1}; @A${i + 1};`);
    assert.ok(grow(declaring(MAX_NESTING)).clone().has('A0'));
    overLimit(() => grow(declaring(MAX_NESTING + 1)));
    overLimit(() => grow(aliases(MAX_NESTING + 1).reverse()));
  });
});

describe('a type that holds another twice, 60 times over', () => {
  test('is laid out, cloned and printed by name', () => {
    const types = registry(chain(60, (next) => `<a: ${next}, b: ${next}>`).join(''));
    assert.equal(registry(String(types.clone())).get('A0').size, 4);
  });

  test('is too large as a struct', () => {
    overLimit(() => registry(chain(60, (next) => `{a: ${next}, b: ${next}}`).join('')));
  });

  test('is built and cloned, but has too long a text', () => {
    const built = times(60, () => {}).reduce((inner) => t.union({ a: inner, b: inner }), t.int);
    assert.equal(registry().define('A', built).clone().get('A').size, 4);
    overLimit(() => String(built));
  });
});

describe('sizes', () => {
  const bind = (text) => load('c').func('abs', text);
  const biggest = `{[${MAX_ARGUMENT_SIZE}:char]}`;
  const edges = [
    ['an array', (over) => type(`[${MAX_SIZE + over}:char]`)],
    ['a struct', (over) => type(`{[${MAX_SIZE}:char], [${over}:char]}`)],
    ['a number', (over) => type(`[${Number.MAX_SAFE_INTEGER + over}:{}]`)],
    ['an alignment', (over) => type(`^${MAX_ALIGN << over}:{char}`)],
    ['a packing', (over) => type(`!${MAX_ALIGN << over}:{char}`)],
    ['a vector', (over) => type(`v[${MAX_VECTOR_SIZE << over}:char]`)],
    ['an argument', (over) => bind(`({[${MAX_ARGUMENT_SIZE + over}:char]})->void`)],
    ['a frame', (over) => bind(`(${times(MAX_FRAME_SIZE / MAX_ARGUMENT_SIZE + over, () => biggest)})->void`)],
  ];
  for (const [what, make] of edges) {
    test(`${what} may reach its limit, and not pass it`, () => {
      assert.doesNotThrow(() => make(0));
      overLimit(() => make(1));
    });
  }

  test('wide types, long comments and long names have no limit', () => {
    assert.equal(type(`{${times(20_000, (i) => `m${i}:char`)}}`).size, 20_000);
    assert.equal(type(`${'# (\n'.repeat(100_000)}#${'x'.repeat(1e6)}\nint`), t.int);
    assert.ok(refusal(() => type('x'.repeat(1e6)), 'UNKNOWN_TYPE').message.length < 300);
    overLimit(() => type(`[${'9'.repeat(100_000)}:char]`));
  });
});
