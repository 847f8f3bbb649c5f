/**
 * Where each target puts the values of a few calls, so that a change to a planner shows as a change to a file in
 * golden/. The differential test is what says that they are right. `UPDATE_GOLDEN=1` writes the files anew.
 */
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { planCall } from '../../src/abi/conventions.js';
import { Registry, toType } from '../../src/signature/registry.js';
import { TARGETS } from '../../src/types/target.js';

const SIGNATURES = [
  '(int, double, *char, float, sint8, uint16) -> double',
  '(long, long, long, long, long, long, long, long, char, short, int) -> bool',
  '({x: float, y: float}, {a: int, b: double}, {a: [3:char]}) -> {x: float, y: float}',
  '({a: [3:double]}, {a: [3:sint64]}, int) -> {a: [3:sint64]}',
  '(int, sint128, longdouble, float16) -> sint128',
  '(c[float], c[double], v[4:float]) -> c[double]',
  '({}, int) -> longdouble',
  '(*char; int, float, double, {a: [3:int]}, char) -> int',
];

function show({ location, widen, byReference, alsoIn }) {
  const place = {
    registers: () => location.parts.map(({ register }) => register).join('+') || '-',
    stack: () => `@${location.offset}`,
    memory: () => `*${location.register}`,
  }[location.in]();
  return `${byReference ? '&' : ''}${place}${alsoIn ? `=${alsoIn}` : ''}${widen ? `:${widen}` : ''}`;
}

function placements(signature, target) {
  const { parameters, result, stackSize } = planCall(toType(signature, new Registry(target)), {
    target,
    vectorSize: 16,
  });
  return `${signature}\n  ${parameters.map(show).join(' ')} -> ${show(result)}, ${stackSize} bytes of stack\n`;
}

for (const [name, target] of TARGETS) {
  test(`the placements on ${name} are as recorded`, () => {
    const path = `test/abi/golden/${name}.txt`;
    const text = SIGNATURES.map((signature) => placements(signature, target)).join('');
    if (process.env.UPDATE_GOLDEN) writeFileSync(path, text);
    assert.equal(text, readFileSync(path, 'utf8').replaceAll('\r', ''));
  });
}
