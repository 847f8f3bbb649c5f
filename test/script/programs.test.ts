// Each program in programs/AREA/ must print what it prints when gcc builds it, and end with the same status.
// NAME.stdin is the input of NAME.c, and a folder NAME.d is a program of several files.
// TEST_PROGRAMS chooses those whose AREA/NAME holds its text.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, test } from 'node:test';
import { buildNative, execute, NO_JUDGE, runScript } from './compare.js';

const ROOT = resolve('test/script/programs');

const inside = (folder) => readdirSync(folder).map((name) => join(folder, name));
const programs = inside(ROOT)
  .flatMap(inside)
  .filter((path) => /\.[cd]$/.test(path) && path.slice(ROOT.length).includes(process.env.TEST_PROGRAMS ?? ''));

describe('programs agree with gcc', { skip: NO_JUDGE, concurrency: 2 }, () => {
  for (const path of programs) {
    test(path.slice(ROOT.length + 1), async () => {
      const files = path.endsWith('.d') ? inside(path) : [path];
      const sources = files.filter((file) => file.endsWith('.c'));
      const headers = inside(join(path, '..')).filter((file) => file.endsWith('.h'));
      const inputFile = path.replace(/\.[cd]$/, '.stdin');
      const input = existsSync(inputFile) ? readFileSync(inputFile) : '';
      const native = await execute(await buildNative(sources, ['-latomic'], [...files, ...headers]), [], { input });
      assert.notEqual(native.stdout, '', 'a program must print something');
      for (const level of ['-O0', '-O2']) {
        const { status, stdout, stderr } = await runScript([level, '-w', ...sources], { input });
        const [ours, theirs] = [stdout, native.stdout].map((text) => text.split('\n'));
        const wrong = theirs.flatMap((line, index) =>
          line === ours[index] ? [] : [`line ${index + 1}\n  gcc:  ${line}\n  ours: ${ours[index]}`],
        );
        assert.ok(stdout === native.stdout, `the output differs at ${level}\n${stderr}${wrong.slice(0, 8).join('\n')}`);
        assert.equal(status, native.status, `the status is ${status} at ${level}, not ${native.status}\n${stderr}`);
      }
    });
  }
});
