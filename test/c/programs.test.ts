// Real code, which gcc accepts without a warning, must pass the type checker in the same way.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { describeAt } from '../../src/c/diagnostics.js';
import { skipUnless, temporaryFolder } from '../support/native.js';
import { unitOf } from './bodies-judge.js';

function check(text, includePaths = []) {
  const unit = unitOf(text, { includePaths });
  assert.deepEqual(
    unit.warnings.map(({ at, message }) => describeAt(at, message)),
    [],
  );
  return unit;
}

const withoutStb = skipUnless(existsSync('/usr/include/stb/stb_image.h'), 'libstb-dev');

for (const [header, defined] of [
  ['stb_image', 'stbi_load_from_memory'],
  ['stb_truetype', 'stbtt_InitFont'],
  ['stb_sprintf', 'stbsp_vsnprintf'],
]) {
  test(`${header}.h, with its implementation`, { skip: withoutStb }, () => {
    const unit = check(
      `#define ${header.toUpperCase()}_IMPLEMENTATION\n#define STBI_NO_SIMD\n#include <stb/${header}.h>`,
    );
    assert.ok(unit.lookup(defined).definition.body.body.length > 0);
  });
}

test('stb_image.h with its SSE2 code, whose intrinsics get a warning', { skip: withoutStb }, () => {
  const unit = unitOf('#define STB_IMAGE_IMPLEMENTATION\n#include <stb/stb_image.h>');
  assert.ok(process.arch !== 'x64' || unit.lookup('stbi__idct_simd').definition);
  for (const { message } of unit.warnings) assert.match(message, /^'_mm_\w+' is not a known builtin/);
});

test('our own kernel', { skip: process.platform !== 'linux' && 'it is written for Linux' }, () => {
  const includePaths = [
    'native',
    'node_modules/node-api-headers/include',
    join(dirname(process.execPath), '../include/node'),
  ];
  for (const file of readdirSync('native').filter((name) => name.endsWith('.c'))) {
    const unit = check(`#define _GNU_SOURCE\n${readFileSync(join('native', file), 'utf8')}`, includePaths);
    assert.ok(unit.declared.some(({ definition }) => definition !== undefined));
  }
});

test('programs by csmith', { skip: skipUnless(existsSync('/usr/include/csmith/csmith.h'), 'csmith') }, () => {
  const cwd = temporaryFolder();
  for (const seed of [1, 2, 3, 4]) {
    const text = execFileSync('csmith', ['--seed', String(seed), '--max-funcs', '4'], { cwd, encoding: 'utf8' });
    assert.ok(unitOf(text, { includePaths: ['/usr/include/csmith'] }).lookup('main').definition);
  }
});
