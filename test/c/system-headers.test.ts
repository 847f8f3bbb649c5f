import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { parse } from '../../src/c/parse/index.js';
import { preprocess } from '../../src/c/preprocess/index.js';
import { HOST, targetNamed } from '../../src/types/target.js';
import { skipUnless } from '../support/native.js';
import { checkLayouts, gcc, needs } from './declarations-judge.js';

function readHeader(header, options) {
  return parse(preprocess([{ header }], options).tokens, { target: options.target });
}

/** gcc is asked only about the headers that we refuse. */
function survey(context, folder, options, flags = []) {
  const headers = readdirSync(folder).filter((name) => name.endsWith('.h'));
  const faults = [];
  let parsed = 0;
  for (const header of headers) {
    try {
      readHeader(header, options);
      parsed++;
    } catch (error) {
      if (!error.code?.startsWith('ERR_FERRULE_')) throw error;
      const { status } = gcc(`#include <${header}>`, options.target.name, ['-fsyntax-only', ...flags]);
      if (status === 0) faults.push(error.message);
    }
  }
  context.diagnostic(`${folder}: ${parsed} of ${headers.length} parse; gcc accepts ${faults.length} of the rest`);
  assert.ok(parsed > 50);
  return { parsed, faults };
}

const withFolder = (folder, target) => ({ skip: skipUnless(existsSync(folder), folder) || needs(target).skip });

const onHost = { skip: HOST.name === 'linux-x64' ? withFolder('/usr/include').skip : 'The headers are for linux-x64' };

test('at least 99% of the headers in /usr/include that gcc accepts alone parse', onHost, (context) => {
  const { parsed, faults } = survey(context, '/usr/include', { target: HOST });
  assert.ok(parsed >= 0.99 * (parsed + faults.length), faults.join('\n'));
});

const MUSL = '/usr/include/x86_64-linux-musl';

test("musl's headers parse", withFolder(MUSL), (context) => {
  const options = { target: targetNamed('linux-x64'), systemPaths: [MUSL], defines: { _GNU_SOURCE: '1' } };
  assert.deepEqual(survey(context, MUSL, options, ['-nostdinc', '-isystem', MUSL, '-D_GNU_SOURCE']).faults, []);
});

const ARM = '/usr/aarch64-linux-gnu/include';

test("glibc's headers for arm64 parse", withFolder(ARM, 'linux-arm64'), (context) => {
  const options = { target: targetNamed('linux-arm64'), systemPaths: [ARM], defines: { _GNU_SOURCE: '1' } };
  assert.deepEqual(survey(context, ARM, options, ['-D_GNU_SOURCE']).faults, []);
});

const MINGW = '/usr/share/mingw-w64/include';

test("MinGW's windows.h parses, and its types have gcc's layouts", withFolder(MINGW, 'win32-x64'), (context) => {
  const checked = checkLayouts('#include <windows.h>', 'win32-x64');
  context.diagnostic(`windows.h: ${checked} sizes, alignments and places agree`);
  assert.ok(checked > 20_000);
});
