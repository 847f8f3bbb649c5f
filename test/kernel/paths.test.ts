import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fastPath, findLibrary, load } from 'ferrule';
import { outputOf, runProgram } from '../support/child.js';
import { compileLibrary, skipUnless } from '../support/native.js';
import { onlyOn, skipOn, WINDOWS } from '../support/platform.js';
import { heat, staysFast } from '../support/tiers.js';

const wanted = process.env.FERRULE_FAST !== '0';
const knownEngine = (WINDOWS ? /^(20|22)\./ : /^(20|22|24|26)\./).test(process.versions.node);
const libm = load('m');

test('the fast path is on unless it is switched off', { skip: !knownEngine && 'this Node has no fast path' }, () => {
  const { enabled, reason } = fastPath();
  assert.deepEqual({ enabled, reason }, { enabled: wanted, reason: wanted ? undefined : 'FERRULE_FAST is 0' });
});

test('a cold call is counted as portable, and a hot one only where the fast path is off', () => {
  const ldexp = libm.func('ldexp', '(double, int) -> double');
  assert.equal(
    staysFast(() => assert.equal(ldexp(3, 2), 12)),
    false,
  );
  const hot = heat(ldexp, 1.5, 1);
  assert.equal(
    staysFast(() => assert.equal(hot(3, 2), 12)),
    fastPath().enabled,
  );
});

test('a function that is given several forms of value gets a wrapper for each', () => {
  const program = `
    const strlen = load('c').func('strlen', '(*char) -> size_t');
    const forms = ['text', Buffer.from('text\\0'), alloc('[?:char]', 'text')];
    for (let i = 0; i < 5000; i++) assert.equal(strlen(forms[i % 3]), 4);`;
  const { status, stderr } = runProgram(program, { env: { FERRULE_PRINT: '1' } });
  assert.equal(status, 0, stderr);
  assert.equal(stderr.match(/sourceURL=ferrule:strlen/g).length, 3);
});

function executableBytes() {
  const lines = readFileSync('/proc/self/maps', 'latin1').split('\n');
  const mappings = lines.filter((line) => line.includes('memfd:ferrule')).map((line) => line.split(/[- ](?=[\da-fr])/));
  assert.deepEqual(new Set(mappings.map(([, , access]) => access)), new Set(['rw-s', 'r-xs']));
  return mappings.reduce(
    (sum, [start, end, access]) => sum + (access === 'r-xs' ? Number(`0x${end}`) - Number(`0x${start}`) : 0),
    0,
  );
}

test('code is never writable where it runs, and equal signatures share it', {
  skip: onlyOn('linux', 'it reads /proc'),
}, () => {
  libm.func('cos', '(double) -> double')(0);
  const before = executableBytes();
  for (let i = 0; i < 5000; i++) assert.equal(libm.func('cos', `(name${i}: double) -> double`)(0), 1);
  assert.equal(executableBytes(), before);
});

test('calls work where memfd_create is refused', { skip: onlyOn('linux', 'it reads /proc') }, () => {
  const refuser = compileLibrary(`
    #define _GNU_SOURCE
    #include <dlfcn.h>
    #include <sys/syscall.h>
    long syscall(long number, long a, long b, long c, long d, long e, long f) {
      return number == SYS_memfd_create ? -1 : ((long (*)())dlsym(RTLD_NEXT, "syscall"))(number, a, b, c, d, e, f);
    }`);
  const program = `import { readFileSync } from 'node:fs';
    console.log(load('m').func('pow', '(double, double) -> double')(2, 10), readFileSync('/proc/self/maps').includes('memfd:ferrule'));`;
  assert.equal(outputOf(program, { env: { LD_PRELOAD: refuser } }), '1024 false');
});

test('require() loads the core, and the core loads no other package', () => {
  const program = `const { load } = require('ferrule');
    console.log(load('m').func('cos', '(double) -> double')(0), Object.keys(require.cache).filter((path) => path.includes('node_modules')));`;
  assert.equal(execFileSync(process.execPath, ['--no-warnings', '-e', program], { encoding: 'utf8' }), '1 []\n');
  const imports = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/^(?:import|\}) .*from "(.+)";$/gm)].map(([, name]) => name);
  const visit = (url) => {
    for (const name of imports(url)) {
      assert.match(name, /^\.\//);
      visit(new URL(name, url));
    }
  };
  visit(new URL(import.meta.resolve('ferrule')));
});

test('the tour calls libm, libc and zlib on the fast path', {
  skip: skipOn('win32', 'it has no zlib') || skipUnless(findLibrary('z'), 'zlib'),
}, () => {
  const output = execFileSync(process.execPath, ['examples/tour.js'], { encoding: 'utf8' });
  assert.match(output, /pow\(2, 10\) = 1024\n.*quot: 3, rem: 1.*6 legs and weighs 0\.1 g\n.*27000, unchanged/s);
  const counts = [...output.matchAll(/(\d+) of 10000 on the fast path/g)].map(([, count]) => Number(count));
  assert.deepEqual(counts, Array(4).fill(fastPath().enabled ? 10_000 : 0));
});
