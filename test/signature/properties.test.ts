import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { FerruleError, registry, t, type } from 'ferrule';
import { SEED } from '../support/native.js';
import { anyType, structureOf } from './generate.js';

const check = (numRuns, property) => fc.assert(property, { seed: SEED, numRuns });
const contentsOf = (types) => Array.from(types, ([name, named]) => [name, structureOf(named)]);

const NAMES = ['A', 'e', 'geo::P', 'int', '__proto__'];
const named = fc.constantFrom(...NAMES.map((name) => ({ text: `@${name}`, built: t.opaque(name) })));
/** Each name is declared, an alias of the next, or a type that points to any of them. */
const definitions = fc
  .tuple(...NAMES.map(() => fc.oneof(fc.constantFrom('declared', 'alias'), { arbitrary: anyType(named), weight: 3 })))
  .map((bodies) =>
    bodies.map((body, index) => {
      const text = body === 'alias' && NAMES[index + 1] ? `@${NAMES[index + 1]}` : body.text;
      return `@${NAMES[index]}${text ? ` = ${text}` : ''};`;
    }),
  );

test('builders give the same types as text', () => {
  check(
    500,
    fc.property(anyType(), ({ text, built }) => assert.deepEqual(structureOf(type(text)), structureOf(built))),
  );
});

test('a printed type parses back to the same type', () => {
  check(
    500,
    fc.property(anyType(), ({ built }) => assert.deepEqual(structureOf(type(String(built))), structureOf(built))),
  );
});

test("a registry's text, and its clone, define the same registry", () => {
  check(
    150,
    fc.property(definitions, (lines) => {
      const types = registry(lines.join(''));
      assert.deepEqual(contentsOf(registry(String(types))), contentsOf(types));
      assert.deepEqual(contentsOf(types.clone()), contentsOf(types));
    }),
  );
});

test('the order of definitions does not matter', () => {
  const orders = definitions.chain((lines) =>
    fc.tuple(fc.constant(lines), fc.shuffledSubarray(lines, { minLength: 5 })),
  );
  check(
    100,
    fc.property(orders, (both) => {
      const [first, second] = both.map((lines) => new Map(contentsOf(registry(lines.join('')))));
      assert.deepEqual(second, first);
    }),
  );
});

const FRAGMENTS = [
  ...'()[]{}<>*@!^?:;,=#-\n\0é😀',
  ...'-> ... :: e: c[ v[ const void @A @e [?:int] :0 :65 99999999999 9007199254740993 \ud800'.split(' '),
  '',
];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom(...FRAGMENTS)), { minLength: 1, maxLength: 3 });

function mutate(text, changes) {
  return changes.reduce((old, [at, cut, added]) => {
    const start = at % (old.length + 1);
    return old.slice(0, start) + added + old.slice(start + cut);
  }, text);
}

/** What `run` gives, or nothing if it throws an error of ours that shows its place. */
function unlessRefused(run) {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof FerruleError)) throw error;
    // A mutant that starts with a word is C.
    assert.match(
      error.message,
      /(\nat (line \d+, )?column \d+:|^<text>:\d+:\d+: .*)\n.*\n +\^$|declares a variable|not C source/,
    );
  }
}

test('a mutated type is refused with its place, or else prints and parses back', () => {
  let accepted = 0;
  check(
    3000,
    fc.property(anyType(), edits, ({ text }, changes) => {
      const parsed = unlessRefused(() => type(mutate(text, changes)));
      if (parsed === undefined) return;
      accepted++;
      assert.deepEqual(structureOf(type(String(parsed))), structureOf(parsed));
    }),
  );
  assert.ok(accepted > 10 && accepted < 2900, `${accepted} were accepted`);
});

test('mutated definitions are refused with their place and leave nothing, or else print and parse back', () => {
  check(
    800,
    fc.property(definitions, edits, (lines, changes) => {
      const types = registry('@A;');
      const defined = unlessRefused(() => types.define(mutate(lines.join('\n'), changes)));
      assert.deepEqual(contentsOf(types), contentsOf(registry(defined ? String(types) : '@A;')));
    }),
  );
});
