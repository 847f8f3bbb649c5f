// Bun's build for musl needs a C++ library for musl, which Debian lacks. This makes one from the parts of the
// compiler's static library that Bun uses.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

export const MUSL_CC = 'x86_64-linux-musl-gcc';

/** What those parts take from glibc alone. Bun throws no C++ exception, and tests need no thread's destructors. */
const FROM_GLIBC = `#include <stdlib.h>
char __libc_single_threaded;
int __cxa_thread_atexit_impl(void) { return 0; }
int _dl_find_object(void) { return -1; }
void arc4random(void) { abort(); }
void __strftime_l(void) { abort(); }`;

const output = (command, args, input) => execFileSync(command, args, { input, encoding: 'utf8' }).trim();

export function startMuslBun(bun, folder) {
  const libraries = resolve(folder, 'musl');
  mkdirSync(libraries);
  const wanted = output('nm', ['-Du', bun]).match(/(?<= U )(_Z|__cxa_[dgpt])\w+/g);
  const archives = ['libstdc++.a', 'libgcc_eh.a'].map((name) => output('g++', [`-print-file-name=${name}`]));
  const inputs = ['-x', 'c', '-', '-x', 'none', ...wanted.map((name) => `-Wl,-u,${name}`), ...archives];
  output(MUSL_CC, ['-shared', '-fPIC', ...inputs, '-o', `${libraries}/libstdc++.so.6`], FROM_GLIBC);
  // The tests run the host's Node too, which must not meet that library.
  const node = resolve(libraries, 'node');
  writeFileSync(node, '#!/bin/sh\nunset LD_LIBRARY_PATH\nexec "$GLIBC_NODE" "$@"\n', { mode: 0o755 });
  return {
    command: [bun, 'test', '--timeout=120000'],
    env: {
      DO_NOT_TRACK: '1',
      CC: MUSL_CC,
      LD_LIBRARY_PATH: libraries,
      TEST_HOST_NODE: node,
      GLIBC_NODE: process.execPath,
    },
  };
}
