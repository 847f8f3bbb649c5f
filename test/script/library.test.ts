// The C library keeps the promises of its headers, and refuses what one thread cannot do.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { check, compile, preprocess } from 'ferrule/script';

const HEADERS = readdirSync('clib/include', { recursive: true })
  .filter((name) => name.endsWith('.h'))
  .map((name) => name.replaceAll('\\', '/'));

test('each header stands alone, and may be included twice', () => {
  for (const name of HEADERS) assert.deepEqual(check(`#include <${name}>\n#include <${name}>\n`), [], name);
});

test('every function that a header declares is defined', () => {
  // Those for macros exist only while compiling.
  const headers = HEADERS.filter((name) => name !== 'ferrule/reflection.h');
  const includes = `#define _GNU_SOURCE\n${headers.map((name) => `#include <${name}>\n`).join('')}`;
  const declared = preprocess(includes).matchAll(/^(?!typedef)\w[\w *]*[ *]([a-z]\w*) ?\(/gm);
  // The compiler itself does what these do.
  const names = [...declared].map(([, name]) => name).filter((name) => !name.endsWith('setjmp'));
  assert.ok(names.length > 600, `only ${names.length} were found`);
  const program = compile(`${includes}void *all[] = {${names.join(', ')}};`, { optimize: 0 });
  assert.deepEqual([...program.natives.keys()], []);
  program.instantiate().close();
});

test('a wait that no other thread could end is an error', () => {
  const program = compile(`
    #include <threads.h>
    static mtx_t mutex;
    void relock(void) { mtx_init(&mutex, mtx_plain); mtx_lock(&mutex); mtx_lock(&mutex); }
    void await(void) { cnd_wait(&(cnd_t){0}, &mutex); }`);
  for (const name of ['relock', 'await']) assert.throws(() => program.instantiate().call(name), /would never end/);
});

test('a copy or fill whose size is beyond 32 bits traps, and is not cut short', () => {
  const program = compile(`
    #include <string.h>
    char to[16], from[16];
    void copy(size_t size) { memcpy(to, from, size); }
    void fill(size_t size) { memset(to, 1, size); }`);
  for (const name of ['copy', 'fill']) {
    assert.throws(() => program.instantiate().call(name, 2 ** 32 + 4), { name: 'ScriptError' });
  }
});
