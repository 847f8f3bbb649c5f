// Runs our front end and gcc on the same text.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { parse } from '../../src/c/parse/index.js';
import { preprocess } from '../../src/c/preprocess/index.js';
import { HOST } from '../../src/types/target.js';
import { CC, temporaryFolder } from '../support/native.js';

const version = spawnSync(CC, ['-dM', '-E', '-x', 'c', '/dev/null'], { encoding: 'utf8' }).stdout ?? '';

/** Later versions refuse much that gcc 12 only warns about, and fold a little differently. */
export const skip =
  /__GNUC__ 12\b/.test(version) && HOST.name === 'linux-x64' ? false : 'the judge is gcc 12 on x86-64';

export function unitOf(text, options = {}) {
  const { target = HOST } = options;
  return parse(preprocess([{ text, name: 'input.c' }], { target, ...options }).tokens, { target });
}

/** The lines that a program prints. */
export function gccOutput(text) {
  const program = join(temporaryFolder(), 'program');
  execFileSync(CC, ['-std=gnu17', '-w', '-x', 'c', '-', '-o', program], { input: text, stdio: 'pipe' });
  return execFileSync(program, { encoding: 'utf8', maxBuffer: 1 << 26 })
    .trimEnd()
    .split('\n');
}

/** For each body, the line within it of gcc's first error, or `undefined`. One run judges them all. */
export function gccErrorLines(prelude, bodies) {
  const text = bodies.map((body, i) => `#line 1 "case${i}"\n${body.replaceAll('$', `case${i}`)}\n`).join('');
  const flags = ['-std=gnu17', '-w', '-fsyntax-only', '-fno-diagnostics-show-caret', '-x', 'c', '-'];
  const { stderr } = spawnSync(CC, flags, { input: `${prelude}\n${text}`, encoding: 'utf8' });
  const lines = bodies.map(() => undefined);
  for (const [, index, line] of stderr.matchAll(/^case(\d+):(\d+):(?:\d+:)? error/gm)) lines[index] ??= Number(line);
  return lines;
}

/** Something that prints an object's bytes in hexadecimal, on one line. */
export const DUMP = `int printf(const char *, ...);
static void dump(const void *object, unsigned long size) {
  for (unsigned long i = 0; i < size; i++) printf("%02x", ((const unsigned char *)object)[i]);
  printf(".\\n");
}`;
