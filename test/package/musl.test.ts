// The parts of the kernel that depend on how a C library works inside, in a C host, since npm has no Node for musl.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';
import { run, skip } from './support.js';

const LIBRARY = 'int version(void) { return 2; } int ask(void) { return version(); }';

const HOST = `#include "system.h"
#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

int version(void) { return 1; }

static int ask(void *library) { return ((int (*)(void))find_symbol(library, "ask", false))(); }

// Touches the stack down to where it is said to end, and gives its size in MiB.
static void *use_stack(void *result) {
  char *lowest;
  size_t size;
  find_stack(&lowest, &size);
  volatile char room[(char *)&size - lowest - 16384];
  for (size_t at = sizeof room; at > 1024; at -= 1024) room[at - 1] = 1;
  *(volatile int *)result = (size + (1 << 19)) >> 20;
  return NULL;
}

int main(void) {
  char *message;
  static volatile int own, other;
  use_stack((void *)&own);
  if (!start_thread(use_stack, (void *)&other, 16 << 20)) return 1;
  while (!other) usleep(1000);
  printf("plain %d, ours %d, ", ask(dlopen("./plain.so", RTLD_NOW)), ask(open_library("./ours.so", false, &message)));
  printf("stacks %d %d", own, other);
}`;

for (const compiler of ['x86_64-linux-musl-gcc', 'cc']) {
  const title = `with ${compiler}, a library keeps its own functions, and each stack is as large as it is said to be`;
  test(title, { skip: skip || skipWithoutTool(compiler) }, () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'library.c'), LIBRARY);
    writeFileSync(join(folder, 'host.c'), HOST);
    const compile = (...args) => run(folder, [compiler, '-fPIC', '-pthread', `-I${resolve('native')}`, ...args]);
    const parts = ['linux/loader', 'linux/unshadow', 'linux/exception-ptr', 'linux/stack', 'posix/system'];
    compile('-shared', ...parts.map((part) => resolve(`native/${part}.c`)), '-o', 'kernel.so');
    for (const name of ['plain.so', 'ours.so']) compile('-shared', 'library.c', '-Wl,-z,relro,-z,now', '-o', name);
    compile('-rdynamic', 'host.c', './kernel.so', '-ldl', '-o', 'host');
    assert.equal(run(folder, ['sh', '-c', 'ulimit -s 4096 && ./host']).stdout, 'plain 1, ours 2, stacks 4 16');
  });
}
