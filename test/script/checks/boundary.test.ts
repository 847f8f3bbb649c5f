// What passes between the host and a checked script.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { CheckError, compile, loadModule } from 'ferrule/script';

const program = compile(
  `#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
struct pair { int a, b; };
int numbers[4];
char *title;
int at(const int *p, int i) { return p[i]; }
int byte(const char *p, int i) { return p[i]; }
int nested(char **words, int i) { return words[1][i]; }
int of_title(int i) { return title[i]; }
int second(struct pair pair) { return pair.b; }
const int *kept;
void keep(const int *p) { kept = p; }
int use_kept(void) { return *kept; }
int *make(int n) { return malloc(n * sizeof(int)); }
void drop(void *p) { free(p); }
int *same(int *p) { return p; }
const char *stale(void) { char *p = strdup("gone"); free(p); return p; }
int sum(int n, ...) { va_list rest; va_start(rest, n); int total = 0; while (n--) total += va_arg(rest, int); return total; }
void fill(int *), visit(int *);
const char *name(void);
struct pair both(void);
int filled(int i) { int v[2]; fill(v); return v[i]; }
void visited(void) { int local = 7; visit(&local); }
int of_name(int i) { return name()[i]; }
int of_both(void) { return both().b; }`,
  { checks: true },
);

const NATIVES = { fill() {}, visit() {}, name: () => 'Ada', both: () => ({ a: 1, b: 2 }) };
const start = (natives = {}) => program.instantiate({ natives: { ...NATIVES, ...natives } });
const reports = (kind, job) => assert.throws(job, (error) => error instanceof CheckError && error.report.kind === kind);
const refuses = (code, job) => assert.throws(job, { code: `ERR_FERRULE_${code}` });
/** An int whose bytes are those of fresh memory. */
const LOOKS_FRESH = 0xcdcdcdcd | 0;

describe('what the host gives has bounds, and is initialised', () => {
  const instance = start();
  const hasBounds = (name, args, last, value) => {
    assert.equal(instance.call(name, ...args, last), value);
    reports('out-of-bounds', () => instance.call(name, ...args, last + 1));
  };

  test('a buffer', () => hasBounds('at', [Int32Array.of(1, LOOKS_FRESH)], 1, LOOKS_FRESH));
  test('an array', () => hasBounds('at', [[1, 2, LOOKS_FRESH]], 2, LOOKS_FRESH));
  test('a string', () => hasBounds('byte', ['abc'], 3, 0));
  test('a string inside an array', () => hasBounds('nested', [['long enough', 'ab']], 2, 0));
  test('what alloc gives', () => hasBounds('at', [instance.alloc('int', LOOKS_FRESH, { count: 3 })], 2, LOOKS_FRESH));
  test('a global', () => hasBounds('at', [instance.variable('numbers').at(0)], 3, 0));
  test("a native's string", () => hasBounds('of_name', [], 3, 0));
  test('a string that is stored', () => {
    instance.set('title', 'ab');
    hasBounds('of_title', [], 2, 0);
  });
  test('structs by value', () => {
    assert.equal(instance.call('second', { a: 0, b: LOOKS_FRESH }), LOOKS_FRESH);
    assert.equal(instance.call('of_both'), 2);
  });
  test('further arguments', () => {
    assert.equal(instance.call('sum', 2, 3, 4), 7);
    reports('out-of-bounds', () => instance.call('sum', 3, 3, 4));
  });
  test('a view of its own memory, and a bare address', () => {
    const block = instance.alloc('int', 5, { count: 2 });
    assert.equal(instance.call('at', block.view(), 1), 5);
    assert.equal(instance.call('at', instance.pointer(block.address, 'int'), 1), 5);
    reports('out-of-bounds', () => instance.call('at', instance.pointer(block.address, 'int'), 2));
  });
});

test('the copy of an argument ends with the call, unless the result points into it', () => {
  const instance = start();
  instance.call('keep', [1]);
  reports('use-after-free', () => instance.call('use_kept'));
  assert.equal(instance.call('same', [9]).value, 9);
});

test('what a native writes is initialised, and the rest is not', () => {
  const instance = start({ fill: (p) => (p.value = LOOKS_FRESH) });
  assert.equal(instance.call('filled', 0), LOOKS_FRESH);
  reports('uninitialized', () => instance.call('filled', 1));
  assert.equal(start({ fill: (p) => p.view(2).fill(LOOKS_FRESH) }).call('filled', 1), LOOKS_FRESH);
});

test("a Pointer is held to the script's object", () => {
  const instance = start();
  const block = instance.call('make', 2);
  block.at(1).value = 3;
  refuses('OUT_OF_BOUNDS', () => block.at(2).value);
  refuses('OUT_OF_BOUNDS', () => block.view(3));
  instance.call('drop', block);
  const fresh = instance.call('make', 2);
  refuses('USE_AFTER_FREE', () => block.value);
  refuses('USE_AFTER_FREE', () => (block.value = 1));
  refuses('USE_AFTER_FREE', () => block.cast('char').string());
  refuses('USE_AFTER_FREE', () => instance.call('stale'));
  reports('double-free', () => instance.free(block));
  instance.free(fresh);
});

test('a Pointer to a local ends with its function', () => {
  const seen = [];
  start({ visit: (p) => seen.push(p, p.value) }).call('visited');
  assert.equal(seen[1], 7);
  refuses('USE_AFTER_FREE', () => seen[0].value);
});

test("close reports the script's leaks, and none of the host's memory", () => {
  const tidy = start();
  tidy.alloc('int');
  tidy.call('of_name', 0);
  tidy.call('same', [1]);
  tidy.call('keep', tidy.call('make', 1));
  tidy.close();

  const leaky = start();
  for (const count of [1, 2]) leaky.call('make', count);
  assert.throws(
    () => leaky.close(),
    ({ report }) => {
      assert.deepEqual(
        report.leaks.map(({ blocks, bytes }) => [blocks, bytes]),
        [[2, 12]],
      );
      return report.location.name === 'make';
    },
  );
  refuses('USE_AFTER_FREE', () => leaky.call('make', 1));
  leaky.close();
});

test('an instance goes on after a report', () => {
  const instance = start();
  for (let turn = 0; turn < 3; turn++) {
    reports('uninitialized', () => instance.call('filled', 0));
    assert.equal(instance.call('at', [4], 0), 4);
  }
});

test('a saved module keeps its checks and its source', () => {
  const instance = loadModule(program.save()).instantiate({ natives: NATIVES });
  assert.throws(
    () => instance.call('at', [1], 1),
    ({ report }) => report.location.source === 'int at(const int *p, int i) { return p[i]; }',
  );
});

test('code that is added or replaced is checked, on the objects that there are', () => {
  const first = { code: 'int old[2]; int *kept = old; int pick(int i) { return old[i]; }', name: 'first.c' };
  const checked = compile(first, { checks: { stack: true } });
  const added = {
    code: 'extern int *kept; int own[3];\nint both(int i, int j) { return kept[i] + own[j]; }',
    name: 'b.c',
  };
  const culprit = (job) => {
    try {
      return job();
    } catch ({ report }) {
      return `${report.object.name} ${report.location.file}:${report.location.line} ${report.location.source.slice(0, 8)}`;
    }
  };
  for (const instance of [checked.instantiate(), loadModule(checked.save()).instantiate()]) {
    instance.add(added);
    assert.equal(instance.call('both', 1, 2), 0);
    assert.equal(
      culprit(() => instance.call('both', 2, 0)),
      'old b.c:2 int both',
    );
    assert.equal(
      culprit(() => instance.call('both', 0, 3)),
      'own b.c:2 int both',
    );
  }
  const instance = checked.instantiate();
  instance.call('pick', 0);
  instance.replace({ code: 'extern int *kept; int pick(int i) { return kept[i + 1]; }', name: 'c.c' });
  assert.equal(
    culprit(() => instance.call('pick', 1)),
    'old c.c:1 extern i',
  );
  assert.equal(instance.stackUse().functions[0].calls, 2);
});
