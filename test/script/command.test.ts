// `ferrule run` and `ferrule compile`.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { argumentsOf, COMMAND, output } from '../cli/run.js';
import { CC, skipWithoutTool, temporaryFolder } from '../support/native.js';

const ROOT = temporaryFolder();
const HEADERS = '#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#line 1\n';

/** A new folder with these files. A C file gets the usual headers. */
function project(files) {
  const folder = join(mkdtempSync(join(ROOT, 'case-')), 'work');
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), name.endsWith('.c') ? HEADERS + text : text);
  }
  return folder;
}

function start(folder, line) {
  const env = { ...process.env, SECRET: 'kept', SHARED: 'given' };
  return spawn(process.execPath, [COMMAND, ...argumentsOf(`ferrule ${line}`)], { cwd: folder, env, timeout: 60_000 });
}

async function ferrule(folder, line, input = '') {
  const child = start(folder, line);
  child.stdin.on('error', () => {}).end(input);
  const streams = [child.stdout, child.stderr].map((stream) => stream.setEncoding('utf8').toArray());
  const [status] = await once(child, 'close');
  const [stdout, stderr] = (await Promise.all(streams)).map((chunks) => chunks.join(''));
  assert.doesNotMatch(stderr, /\.c?js:\d+/);
  return { status, stdout, stderr };
}

const quiet = (stdout, status = 0) => ({ status, stdout, stderr: '' });

async function assertEnds(folder, line, status, message) {
  const result = await ferrule(folder, line);
  assert.match(result.stderr, message);
  assert.equal(result.status, status);
  return result;
}

const ECHO = {
  'my main.c': `#include "tag.h"
int total(void);
static void bye(void) { fputs("bye", stdout); }
int main(int argc, char **argv) {
  atexit(bye);
  for (int i = 1; i < argc; i++) printf("[%s]", argv[i]);
  printf("%s %d ", TAG, total());
  exit(STATUS);
}`,
  'total.c': 'int total(void) { int sum = 0; for (int n; scanf("%d", &n) == 1;) sum += n; return sum; }',
  'inc/tag.h': '#define TAG "tag"',
};

describe('ferrule run', { concurrency: 2 }, () => {
  for (const engine of ['wasm', 'native']) {
    const skip = engine === 'native' && skipWithoutTool(CC);
    test(`${engine}: files, flags, arguments, streams and the status`, { skip }, async () => {
      const line = `run 'my main.c' total.c -Iinc -lm -D STATUS=7 --engine ${engine} -- -O é '' -- --help`;
      assert.deepEqual(await ferrule(project(ECHO), line, '1 2 3'), quiet('[-O][é][][--][--help]tag 6 bye', 7));
    });
  }

  test('source from standard input', async () => {
    const folder = project({ 'n.h': '#define N 3' });
    assert.deepEqual(await ferrule(folder, 'run -', '#include "n.h"\nint main(void) { return N; }'), quiet('', 3));
  });

  test('only the working folder and what is named are granted', async () => {
    const folder = project({
      'a.c': `static int can(const char *path, const char *mode) { return fopen(path, mode) != NULL; }
static const char *variable(const char *name) { return getenv(name) ? getenv(name) : "-"; }
int main(void) {
  printf("%d%d %d%d %d%d ", can("a.c", "r"), can("new", "w"), can("../in/x", "r"), can("../in/y", "w"),
         can("../out/x", "r"), can("../out/y", "w"));
  printf("%s %s %s", variable("SECRET"), variable("SHARED"), variable("SET"));
}`,
      '../in/x': '',
      '../out/x': '',
    });
    assert.deepEqual(await ferrule(folder, 'run a.c'), quiet('11 00 00 - - -'));
    const grants = '--read ../in --folder ../out --env SHARED --env SET=a=b';
    assert.deepEqual(await ferrule(folder, `run a.c ${grants}`), quiet('11 10 11 - given a=b'));
    assert.deepEqual(await ferrule(folder, 'run a.c --no-working-folder --read .'), quiet('10 00 00 - - -'));
    assert.deepEqual(await ferrule(folder, 'run a.c --no-working-folder'), quiet('00 00 00 - - -'));
  });

  const STOPS = [
    ['int *volatile p = 0; return *p;', 139, /null/i],
    ['return n / (n - 1);', 136, /zero/],
    ['assert(n == 0); return 0;', 134, /n == 0/],
    ['__builtin_trap();', 132, /trap/],
    ['for (;;);', 152, /time/],
    ['volatile int kept = n; return fail(n + 1) + kept;', 139, /stack/],
  ];
  for (const [body, status, message] of STOPS) {
    test(`${body} ends with ${status}, its output and a C stack`, async () => {
      const folder = project({
        'a.c': `int fail(int n) { ${body} }\nint main(int n, char **v) { printf("kept"); return fail(n); }`,
      });
      const { stdout, stderr } = await assertEnds(
        folder,
        `run a.c${status === 152 ? ' --time 100ms' : ''}`,
        status,
        message,
      );
      assert.equal(stdout, 'kept');
      assert.match(stderr, /fail \(a\.c:1/);
    });
  }

  test('recursion goes as deep as in a native program, through pointers too', async () => {
    const folder = project({
      'a.c': `long walk(long n);
long (*volatile next)(long) = walk;
long walk(long n) { return n ? next(n - 1) ^ n : 0; }
int main(void) { printf("%ld", walk(400000)); return 3; }`,
    });
    assert.deepEqual(await ferrule(folder, 'run a.c'), quiet('400000', 3));
  });

  test('--memory and --stack', async () => {
    const folder = project({
      'a.c':
        'int main(int n, char **v) { volatile char big[n * 12 << 20]; big[0] = 0; void *volatile p = malloc(100 << 20); return p ? 2 : 3; }',
    });
    await assertEnds(folder, 'run a.c', 139, /stack/);
    assert.deepEqual(await ferrule(folder, 'run a.c --stack 16M'), quiet('', 2));
    assert.deepEqual(await ferrule(folder, 'run a.c --stack 16M --memory 64M'), quiet('', 3));
  });

  test('a reader that stops early ends the program', async () => {
    const child = start(project({ 'a.c': 'int main(void) { for (;;) puts("y"); }' }), 'run a.c');
    const errors = child.stderr.toArray();
    child.stdout.once('data', () => child.stdout.destroy());
    assert.deepEqual([await once(child, 'exit'), await errors], [[141, null], []]);
  });

  test('what is wrong with the command is said', async () => {
    const folder = project({
      'a.c': 'int absent(void); int main(void) { return absent(); }',
      'b.c': 'int n;',
      'c.wasm': 'text',
    });
    await assertEnds(folder, 'run a.c', 1, /absent/);
    await assertEnds(folder, 'run b.c', 1, /main/);
    await assertEnds(folder, 'run c.wasm', 1, /c\.wasm/);
    await assertEnds(folder, 'run b.c 12', 1, /no file 12.*after --/s);
    await assertEnds(folder, 'run b.c -lz', 1, /cannot link with z/);
    await assertEnds(folder, 'run b.c --time 5', 1, /--time takes/);
    await assertEnds(folder, 'run b.c --engine native --memory 1G', 1, /no sandbox/);
  });
});

describe('ferrule compile', { concurrency: 2 }, () => {
  test('a saved module runs', async () => {
    const folder = project(ECHO);
    assert.deepEqual(await ferrule(folder, "compile 'my main.c' total.c -Iinc -DSTATUS"), quiet(''));
    assert.deepEqual(await ferrule(folder, "run 'my main.wasm' -- a", '4 5'), quiet('[a]tag 9 bye', 1));
    await assertEnds(folder, "run 'my main.wasm' total.c", 1, /module/);
  });

  test('preprocessed text, and a listing', async () => {
    const folder = project({ 'a.i': 'int twice(int n) { return n * TWO; }' });
    assert.match((await ferrule(folder, 'compile -E a.i -DTWO=2')).stdout, /return n \* 2;/);
    assert.deepEqual(await ferrule(folder, 'compile -S a.i -DTWO=2 -o a.txt'), quiet(''));
    assert.match(readFileSync(join(folder, 'a.txt'), 'utf8'), /return n \* TWO/);
  });

  test('errors come together, as text or JSON, and nothing is overwritten', async () => {
    const folder = project({
      'a.c': 'int f(void) { printf("%s", 1); return x; }',
      'b.c': 'int g(void) { return y; }',
      'a.wasm': 'old',
      'c.c': 'int n;',
    });
    await assertEnds(folder, 'compile a.c b.c', 1, /^a\.c:1:28: warning: .*a\.c:1:39: error: .*b\.c:1:22: error: /s);
    const { status, stdout } = await ferrule(folder, 'compile a.c b.c --json -w');
    assert.deepEqual([status, JSON.parse(stdout).diagnostics.map(({ file }) => file)], [1, ['a.c', 'b.c']]);
    assert.equal(readFileSync(join(folder, 'a.wasm'), 'utf8'), 'old');
    await assertEnds(folder, 'compile c.c -o ./c.c', 1, /is a source/);
    assert.deepEqual(await ferrule(folder, 'compile c.c --syntax-only'), quiet(''));
    assert.equal(existsSync(join(folder, 'c.wasm')), false);
  });
});

test('the examples in --help work', async () => {
  const folder = project({ 'other.txt': '' });
  copyFileSync('examples/hello.c', join(folder, 'hello.c'));
  const examples = ['run', 'compile'].flatMap((verb) => output(verb, '--help').match(/(?<=^ {2}ferrule ).*/gm));
  for (const example of examples) assert.equal((await ferrule(folder, example)).status, 0, example);
});
