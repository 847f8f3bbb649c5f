// Real headers, unedited: each is bound by the command, type-checked with a program that uses it, and judged by gcc.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { before, describe, test } from 'node:test';
import { parseHeader } from 'ferrule/headers';
import { CC, skipUnless, skipWithoutTool } from '../support/native.js';
import { factsOf } from './judge.js';
import { Project } from './project.js';

const LIBRARIES = [
  { module: 'zlib', header: 'zlib.h', args: ['--library', 'z'], least: 60 },
  { module: 'sqlite3', header: 'sqlite3.h', args: ['--library', 'sqlite3'], least: 600 },
  { module: 'png', header: 'png.h', args: ['--library', 'png16'], least: 300 },
  { module: 'curl', header: 'curl/curl.h', args: ['--library', 'curl'], least: 1000 },
  { module: 'sdl', header: 'SDL2/SDL.h', args: ['--pkg-config', 'sdl2'], least: 2000, pkgConfig: 'sdl2' },
  ...['stdio', 'stdlib', 'time', 'sys/stat', 'signal', 'pthread'].map((name) => ({
    module: name.replace('sys/', ''),
    header: `${name}.h`,
    args: ['--library', 'c'],
    least: 15,
  })),
];

function skipFor({ header, pkgConfig }) {
  const found = spawnSync(CC, ['-E', '-x', 'c', '-'], {
    input: `#include <${header}>`,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  return skipUnless(found.status === 0, header) || (pkgConfig !== undefined && skipWithoutTool('pkg-config'));
}

const project = new Project();
const libraries = LIBRARIES.map((library) => ({ ...library, skip: skipFor(library) }));

describe('headers from the system', () => {
  before(() => {
    for (const { module, header, args } of libraries.filter(({ skip }) => !skip)) {
      project.bind(header, ...args, '-o', `${module}.ts`);
      project.write(`use-${module}.ts`, readFileSync(`test/headers/programs/${module}.ts`));
    }
    project.compile();
  });

  // The compilers' verdict does not depend on the path into native code.
  if (process.env.FERRULE_FAST !== '0') test('the modules and their uses pass tsc --strict', () => project.typeCheck());

  for (const { module, header, least, pkgConfig, skip } of libraries) {
    test(`${header} works`, { skip }, () => {
      assert.equal(project.run(`use-${module}.js`, { SDL_VIDEODRIVER: 'dummy', TZ: 'UTC' }), 'done');
    });

    test(`${header} has gcc's sizes, alignments, offsets and constants`, { skip }, (t) => {
      const flags = pkgConfig
        ? execFileSync('pkg-config', ['--cflags', pkgConfig], { encoding: 'utf8' }).trim().split(' ')
        : [];
      const { ours, theirs } = factsOf(project, module, `<${header}>`, flags, parseHeader(header, { pkgConfig }));
      assert.deepEqual(ours, theirs);
      assert.ok(ours.length >= least, `only ${ours.length} facts`);
      t.diagnostic(`${ours.length} facts`);
    });
  }
});
