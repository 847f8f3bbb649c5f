// Builds the kernel with AddressSanitizer, and runs the tests that work it hardest on that build.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { CC, skipUnless, temporaryFolder } from '../support/native.js';

const runtime = execFileSync(CC, ['-print-file-name=libasan.so'], { encoding: 'utf8' }).trim();
const SUITES = ['call/callbacks', 'call/threads', 'call/async', 'call/workers', 'marshal/strings', 'memory/pointer'];

test('the kernel is clean under AddressSanitizer', {
  skip: skipUnless(isAbsolute(runtime), "gcc's libasan"),
}, (context) => {
  const folder = temporaryFolder();
  const kernel = join(folder, 'kernel.node');
  const sources = ['native', 'native/posix', 'native/linux', 'native/thrown'].flatMap((place) =>
    readdirSync(place).flatMap((name) => (name.endsWith('.c') ? [join(place, name)] : [])),
  );
  const flags = ['-std=gnu11', '-O1', '-g', '-fsanitize=address', '-shared', '-fPIC', '-pthread', '-Wl,-z,nodelete'];
  execFileSync(CC, [...flags, '-Inode_modules/node-api-headers/include', ...sources, '-ldl', '-o', kernel]);
  const substitute = join(folder, 'substitute.cjs');
  writeFileSync(
    substitute,
    `const { dlopen } = process;
     process.dlopen = (addon, path) => dlopen(addon, path.includes('/dist/kernel/') ? ${JSON.stringify(kernel)} : path);`,
  );
  const { NODE_TEST_CONTEXT: _, ...inherited } = process.env;
  const env = {
    ...inherited,
    LD_PRELOAD: runtime,
    // Node itself does not free everything at exit, and reports go to files because the tests read standard error.
    ASAN_OPTIONS: `detect_leaks=0:allocator_may_return_null=1:detect_stack_use_after_return=1:log_path="${join(folder, 'report')}"`,
    NODE_OPTIONS: `--require ${JSON.stringify(substitute)}`,
  };
  const mapped = `require('ferrule'); console.log(require('fs').readFileSync('/proc/self/maps').includes(${JSON.stringify(kernel)}))`;
  assert.equal(execFileSync(process.execPath, ['--no-warnings', '-e', mapped], { env, encoding: 'utf8' }), 'true\n');

  const outdir = `build/sanitized-${process.pid}`;
  context.after(() => rmSync(outdir, { recursive: true, force: true }));
  const entryPoints = SUITES.map((suite) => `test/${suite}.test.ts`);
  buildSync({
    entryPoints,
    outdir,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
  });
  const files = SUITES.map((suite) => join(outdir, `${suite}.test.js`));
  const { status, stdout } = spawnSync(
    process.execPath,
    ['--test', '--test-concurrency=2', '--test-reporter=tap', ...files],
    { env, encoding: 'utf8', maxBuffer: 1 << 26 },
  );
  // An allocation that is meant to fail leaves a warning.
  const reports = readdirSync(folder)
    .filter((name) => name.startsWith('report'))
    .map((name) => readFileSync(join(folder, name), 'utf8'));
  assert.deepEqual(
    reports.filter((report) => report.includes('ERROR')),
    [],
  );
  assert.equal(status, 0, stdout.match(/^not ok.*(?:\n .*)*/gm)?.join('\n'));
});
