// Asks the C and C++ compilers what they think.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { CC } from '../support/native.js';

export const CXX = process.env.CXX || 'g++';

const HEADERS = ['stddef.h', 'stdint.h', 'sys/types.h', 'uchar.h'].map((name) => `#include <${name}>\n`).join('');

/** The C compiler's complaints about `source`, or `''`. */
export function complaintsAbout(source) {
  const input = `${HEADERS}#include <stdbool.h>\n${source}`;
  const { status, stderr, error } = spawnSync(CC, ['-fsyntax-only', '-xc', '-'], { input, encoding: 'utf8' });
  assert.ifError(error);
  return status === 0 ? '' : stderr;
}

/** Checks the size, alignment and offsets of `type` against those of `T`, which `source` defines. */
export function assertLayout(type, source, facts = []) {
  const plain = (type.members ?? []).filter(({ name, bitWidth }) => name !== undefined && bitWidth === undefined);
  const claims = [
    `sizeof(T) == ${type.size}`,
    `__alignof__(T) == ${type.align}`,
    ...plain.map(({ name, offset }) => `offsetof(T, ${name}) == ${offset}`),
    ...facts,
  ];
  const checks = claims.map((claim) => `_Static_assert(${claim}, "${claim}");`).join('\n');
  assert.equal(complaintsAbout(`${source}\n${checks}`), '');
}

/** The symbols of the functions that C++ `source` defines, in order. */
export function symbolsOf(source) {
  const options = { input: HEADERS + source, encoding: 'utf8', maxBuffer: 1 << 28 };
  const assembly = execFileSync(CXX, ['-std=gnu++20', '-w', '-Wno-psabi', '-S', '-xc++', '-', '-o', '-'], options);
  return assembly.match(/^_Z\S+(?=:)/gm);
}
