import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SEED } from '../support/native.js';

export function vectorsOf(format) {
  const path = (name) => `test/bytecode/vectors/${format}/${name}`;
  const bytes = (name) => new Uint8Array(readFileSync(path(name)));
  return { path, bytes, list: (name) => JSON.parse(readFileSync(path(`${name}.json`), 'utf8')) };
}

/** Gives seeded integers below a bound. */
export function randomIntegers(salt) {
  let state = (SEED + salt) | 0;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % bound;
  };
}

/** A copy with a few of its first `reach` bytes changed, and now and then cut short. */
export function mutated(bytes, random, reach = bytes.length) {
  const copy = bytes.slice(0, random(40) === 0 ? random(bytes.length) : undefined);
  for (let count = 1 + random(3); count > 0; count--) {
    const at = random(random(8) === 0 ? Math.min(reach, 48) : reach);
    copy[at] = [0, 255, 128, copy[at] + 1, copy[at] - 1, random(93), random(256)][random(7)];
  }
  return copy;
}

/** The result, or `undefined` if it throws an error of ours. */
export function onlyOurs(action) {
  try {
    return action();
  } catch (error) {
    assert.match(String(error?.code), /^ERR_FERRULE_/, error?.stack ?? String(error));
  }
}
