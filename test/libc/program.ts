import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { load } from 'ferrule';
import { COLLECT, runProgram } from '../support/child.js';
import { WINDOWS } from '../support/platform.js';

const IN_UCRT = { strdup: '_strdup', getcwd: '_getcwd', malloc_usable_size: '_msize' };

/** The C library, whose functions go by their names on Linux. */
export const loadLibc = (options = {}) =>
  load('c', { ...options, ...(WINDOWS && { mangle: (name) => IN_UCRT[name] ?? name }) });

export const GLIBC =
  process.platform === 'linux' && /\/libc(?:\.so\.6|-2\.)/.test(readFileSync('/proc/self/maps', 'utf8'));
export const STRDUP = WINDOWS ? '_strdup' : 'strdup';

/** Runs a program that also has `collect` and all of ferrule/libc in scope. It must exit with status 0. */
export function run(source, env = {}) {
  const prelude = `import * as libc from 'ferrule/libc'; Object.assign(globalThis, libc); ${COLLECT}`;
  const { status, stdout, stderr } = runProgram(`${prelude}\n${source}`, { flags: ['--expose-gc'], env });
  assert.equal(status, 0, stderr);
  return { stdout: stdout.replaceAll('\r\n', '\n'), stderr };
}

export const runQuietly = (source, env = {}) => assert.equal(run(source, env).stderr, '');

/** A function that waits, on its own thread, until the test lets it go on. */
export const GATED = `
  #include <semaphore.h>
  #include <stdio.h>
  #include <stdlib.h>
  static sem_t gate;
  __attribute__((constructor)) static void start(void) { sem_init(&gate, 0, 0); }
  void allocate(void **slot) { *slot = malloc(16); }
  void open_gate(void) { sem_post(&gate); }
  int sum_later(unsigned char *bytes, int count) {
    sem_wait(&gate);
    int sum = 0;
    while (count--) sum += bytes[count];
    return sum;
  }
  int print_later(FILE *file) { sem_wait(&gate); return fprintf(file, "late"); }
`;
