// The table of objects, where a whole faulty program does not show it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CheckError, compile } from 'ferrule/script';

const SOURCE = `#include <malloc.h>
#include <stdlib.h>
int *kept;
int beyond(void) { char *p = calloc(4, 1); int c = p[5]; free(p); return c; }
int freed(void) { volatile char *p = calloc(4, 1); free((void *)p); *p = 7; return *p; }
void cut_short(void) { int local = 1; kept = &local; abort(); }
int use_kept(void) { return *kept; }
int deep(int n, int *outer) { int local = *outer + 1; return n ? deep(n - 1, &local) : local; }
int from(int n) { return deep(n, &n); }
int usable(void) { void *p = malloc(13); int size = malloc_usable_size(p); free(p); return size; }
int fits(int size) { void *p = malloc(size); free(p); return p != 0; }
int many(int count) {
  void **list = 0;
  int made = 0;
  for (void **node; made < count && (node = malloc(sizeof *node)); list = node, made++) *node = list;
  for (void **next; list; list = next) next = *list, free(list);
  return made;
}`;

const program = compile(SOURCE, { checks: true });
const reports = (kind, job) => assert.throws(job, (error) => error instanceof CheckError && error.report.kind === kind);

test('each check of accesses can be had alone', () => {
  const [bounds, heap] = ['bounds', 'heap'].map((name) => compile(SOURCE, { checks: [name] }).instantiate());
  reports('out-of-bounds', () => bounds.call('beyond'));
  assert.equal(bounds.call('freed'), 7);
  assert.equal(heap.call('beyond'), 0);
  reports('use-after-free', () => heap.call('freed'));
});

test('the locals of a call that fails end with it', () => {
  const instance = program.instantiate();
  assert.throws(() => instance.call('cut_short'), { code: 'ERR_FERRULE_ABORTED' });
  reports('use-after-return', () => instance.call('use_kept'));
  assert.equal(instance.call('from', 2000), 4001);
  assert.equal(instance.call('from', 2000), 4001);
});

test('the usable size of a block is what may be used', () => {
  assert.equal(program.instantiate().call('usable'), 13);
});

test("the tables take none of the script's memory", () => {
  const instance = program.instantiate({ limits: { memory: 1 << 20, stack: 1 << 16 } });
  assert.equal(instance.call('fits', 800_000), 1);
  assert.equal(instance.call('fits', 1 << 20), 0);
});

test('a program with more blocks than there are records still runs, and is checked again after', () => {
  const instance = program.instantiate();
  assert.equal(instance.call('many', 2_100_000), 2_100_000);
  reports('use-after-free', () => instance.call('freed'));
});
