// The options of checked mode, and what a report holds, in the API and in the command.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { CheckError, compile, ScriptError } from 'ferrule/script';
import { COMMAND } from '../../cli/run.js';
import { temporaryFolder } from '../../support/native.js';

const STALE = `#include <stdlib.h>
#include <string.h>
static void drop(char *p) { free(p); }
int main(void) {
  char *name = malloc(8);
  drop(name);
\tstrcpy(name, "Ada");
}
`;

function failureOf(text, checks = true) {
  try {
    compile({ code: text, name: 'a.c' }, { checks }).instantiate().run();
  } catch (error) {
    return error;
  }
  return undefined;
}

const own = (frames) => frames.filter(({ file }) => file === 'a.c').map(({ name, line }) => `${name}:${line}`);

test("a report has the user's line, the calls and the object's history", () => {
  const error = failureOf(STALE);
  assert.ok(error instanceof CheckError && error instanceof ScriptError);
  assert.deepEqual([error.name, error.code, error.status], ['CheckError', 'ERR_FERRULE_CHECK_FAILED', 1]);
  const { kind, location, frames, object, access } = error.report;
  assert.deepEqual([kind, location.line, location.source], ['use-after-free', 7, '\tstrcpy(name, "Ada");']);
  assert.deepEqual(
    frames.slice(-2).map(({ name }) => name),
    ['strcpy', 'main'],
  );
  assert.deepEqual([object.region, object.size, access.kind, access.offset], ['heap', 8, 'write', 0]);
  assert.deepEqual([own(object.made)[0], own(object.freed)[0]], ['main:5', 'drop:3']);
  assert.match(error.message, /^a\.c:7:\d+: use-after-free: .*\n {2}\tstrcpy\(name, "Ada"\);\n {2}\t *\^\n {4}at /);
  assert.match(error.message, /\nThe block was allocated\n[\s\S]*a\.c:5:[\s\S]*\nThe block was freed\n[\s\S]*a\.c:3:/);
  assert.deepEqual(JSON.parse(JSON.stringify(error.report)), error.report);
});

test('a long line is cut, and control characters are not shown', () => {
  const filler = `/* \x1b[2J ${'x'.repeat(5000)} \x1b[2J */`;
  const { message } = failureOf(`int one[1]; int main(int n, char **v) { ${filler} return one[n]; ${filler} }`);
  const [, line, caret] = message.split('\n');
  assert.ok(line.length < 220 && !message.includes('\x1b'));
  assert.match(line.slice(caret.length - 5, caret.length + 6), /one\[/);
  assert.match(message, /the global 'one' of 4 bytes/);
});

test('leaks are grouped by place, the largest first', () => {
  const { report, message } = failureOf(`#include <stdio.h>
#include <stdlib.h>
static void last(void) {} int main(void) {
  for (int i = 0; i < 3; i++) malloc(10);
  malloc(100);
  fopen("/dev/null", "w"), fmemopen(0, 64, "w"), atexit(last);
  setenv("A", "1", 1), setenv("A", "2", 1);
}`);
  assert.deepEqual(
    report.leaks.map(({ blocks, bytes, made }) => [blocks, bytes, own(made)[0]]),
    [
      [1, 100, 'main:5'],
      [3, 30, 'main:4'],
    ],
  );
  assert.match(message, /^a\.c:5:\d+: leak: 130 bytes in 4 blocks/);
});

test('a packed struct keeps a block, and calls in progress may', () => {
  const start = '#include <stdlib.h>\nstruct __attribute__((packed)) { char tag; void *p; } odd;\n';
  assert.equal(failureOf(`${start}int main(void) { odd.p = malloc(1); }`), undefined);
  assert.equal(failureOf(`${start}void end(void *p) { exit(!p); } int main(void) { end(malloc(1)); }`), undefined);
});

describe('the option', () => {
  const BOTH = 'int one[1]; int main(int n, char **v) { int sum = 2147483647 + n; return one[n] & sum & 0; }';

  test('chooses checks', () => {
    const kindWith = (checks) => failureOf(BOTH, checks)?.report.kind;
    assert.deepEqual([true, ['bounds'], { overflow: false }, ['shifts'], false, []].map(kindWith), [
      'overflow',
      'out-of-bounds',
      'out-of-bounds',
      undefined,
      undefined,
      undefined,
    ]);
  });

  test('with no check chosen, leaves the module as it is', () => {
    assert.deepEqual(compile(BOTH, { checks: [] }).save(), compile(BOTH).save());
  });

  test('is refused if it is wrong', async () => {
    assert.throws(() => compile('', { checks: ['bound'] }), /no check called .bound.\. Did you mean 'bounds'/);
    assert.throws(() => compile('', { checks: { toString: true } }), { code: 'ERR_FERRULE_OUT_OF_RANGE' });
    for (const checks of ['bounds', 1, null, [1], { leaks: 0 }, new Set(['bounds'])])
      assert.throws(() => compile('', { checks }), { code: 'ERR_FERRULE_WRONG_TYPE' });
    await assert.rejects(compile('', { engine: 'native', checks: true }), { code: 'ERR_FERRULE_UNSUPPORTED' });
    assert.throws(() => compile('').instantiate().add('', { checks: true }), /must be the program's own/);
  });
});

describe('the use of the stack', () => {
  const SOURCE = `static int leaf(int n) { volatile char bytes[1000]; return bytes[n] = 1; }
int deep(int n) { volatile char bytes[160]; bytes[n] = 0; return n ? deep(n - 1) + bytes[n] : leaf(n); }
int varying(int n) { volatile char bytes[n]; return bytes[0] = 1; }
int idle(void) { return 0; }`;

  test('is measured for each function that ran', () => {
    const instance = compile(SOURCE, { checks: ['stack'] }).instantiate({ limits: { stack: 65536 } });
    instance.call('deep', 9);
    for (const size of [2048, 16]) instance.call('varying', size);
    assert.deepEqual(instance.stackUse(), {
      peak: 1600 + 1008,
      limit: 65536,
      functions: [
        { name: 'varying', calls: 2, frame: 2048, peak: 2048 },
        { name: 'leaf', calls: 1, frame: 1008, peak: 1600 + 1008 },
        { name: 'deep', calls: 10, frame: 160, peak: 1600 },
      ],
    });
  });

  test('is refused if it was not measured', () => {
    assert.throws(() => compile(SOURCE).instantiate().stackUse(), /checks: \{ stack: true \}/);
  });
});

describe('the command', () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'a.c'), STALE);
  const ferrule = (line) => spawnSync(process.execPath, [COMMAND, ...line.split(' ')], { cwd, encoding: 'utf8' });

  test('prints a report, and takes no file for a list of checks', () => {
    const { status, stderr } = ferrule('run --check a.c');
    assert.deepEqual([status, stderr], [1, `ferrule: ${failureOf(STALE).message}\n`]);
  });

  test('saves the checks in a module, and gives JSON', () => {
    assert.equal(ferrule('compile a.c --check=+stack,-leaks').status, 0);
    const ending = JSON.parse(ferrule('run a.wasm --json').stderr.trimEnd().split('\n').at(-1));
    assert.deepEqual([ending.status, ending.report], [1, failureOf(STALE, { stack: true }).report]);
    assert.ok(ending.stackUse.functions.some(({ name }) => name === 'main'));
  });

  test('refuses what it cannot honour', () => {
    assert.match(ferrule('run --check=leak a.c').stderr, /no check called .leak.\. Did you mean 'leaks'/);
    assert.match(ferrule('run --check a.wasm').stderr, /Give --check to ferrule compile/);
    assert.match(ferrule('run --check --engine native a.c').stderr, /cannot honour --check/);
  });
});
