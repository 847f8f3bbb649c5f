// `engine: 'native'` must give what the sandbox gives.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { compile } from 'ferrule/script';
import { CC, skipWithoutTool, temporaryFolder } from '../support/native.js';

const SOURCE = `#include <stdlib.h>
#include <string.h>
typedef struct { int x; double y; } point;
point host_move(point p, const char *how);
void host_note(int n), never_used(void);
double fabs(double);
static int count;
int next(void) { return count += STEP; }
double moved(point p) { return fabs(host_move(p, "up").y); }
static void bye(void) { host_note(next()); }
int main(int argc, char **argv) {
  atexit(bye);
  if (argc > 2) exit(strlen(argv[2]));
}`;

const options = { engine: 'native', defines: { STEP: '2' } };

describe('the native engine', { skip: skipWithoutTool(CC) }, () => {
  for (const engine of ['wasm', 'native']) {
    test(`${engine}: calls, natives, separate instances, and a run that exits`, async () => {
      const program = await compile(SOURCE, { ...options, engine });
      const notes = [];
      const natives = {
        host_move: ({ x, y }, how) => ({ x, y: y - how.length }),
        host_note: (n) => void notes.push(n),
      };
      const [a, b] = [program.instantiate({ natives }), program.instantiate({ natives })];
      assert.deepEqual([a.call('next'), a.call('next'), b.call('next')], [2, 4, 2]);
      assert.equal(a.call('moved', { x: 1, y: 0.5 }), 1.5);
      assert.throws(() => a.call('nxet'), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND', message: /Did you mean 'next'/ });
      assert.deepEqual([a.run(['one', 'three']), b.run(), notes], [5, 0, [6, 4]]);
      assert.throws(() => program.instantiate(), { code: 'ERR_FERRULE_SYMBOL_NOT_FOUND', message: /host_move/ });
    });
  }

  test("a native's exception reaches the caller, and a closed instance refuses calls", async () => {
    const host_move = () => assert.fail('from the host');
    const instance = (await compile(SOURCE, options)).instantiate({ natives: { host_move, host_note() {} } });
    assert.throws(() => instance.call('moved', { x: 1, y: 2 }), /from the host/);
    instance.close();
    assert.throws(() => instance.call('next'), { code: 'ERR_FERRULE_LIBRARY_CLOSED' });
  });

  test('files, with a header beside them', async () => {
    const folder = temporaryFolder();
    const files = {
      'api.h': 'int host(void), other(void);',
      'a.c': '#include "api.h"\nint sum(void) { return host() + other(); }',
      'b.c': '#include "api.h"\nint other(void) { return host() * 10; }',
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const program = await compile(
      ['a.c', 'b.c'].map((name) => ({ path: join(folder, name) })),
      options,
    );
    assert.equal(program.instantiate({ natives: { host: () => 4 } }).call('sum'), 44);
  });

  test('a native may be declared inside a block', async () => {
    const program = await compile('int f(int n) { int host(int); return __builtin_abs(host(n)); }', options);
    assert.equal(program.instantiate({ natives: { host: (n) => -2 * n } }).call('f', 4), 8);
  });

  test('what it cannot do is refused', async () => {
    const unsupported = { code: 'ERR_FERRULE_UNSUPPORTED' };
    const program = await compile(SOURCE, options);
    assert.throws(() => program.instantiate({ limits: { time: 100 } }), unsupported);
    assert.throws(() => program.instantiate({ stdout: () => {} }), unsupported);
    await assert.rejects(compile('void log_all(int, ...); void f(void) { log_all(1); }', options), unsupported);
    await assert.rejects(compile('int f(void) { return x; }', options), { name: 'CompileError' });
    await assert.rejects(compile('int n;', { ...options, readFile: () => undefined }), unsupported);
  });
});
