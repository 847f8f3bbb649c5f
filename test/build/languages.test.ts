// The languages that CI installs. `npm run languages` tries the rest.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { build } from 'ferrule/build';
import { runOnHost } from '../support/host.js';
import { skipUnless, skipWithoutTool, temporaryFolder } from '../support/native.js';
import { onlyOn } from '../support/platform.js';
import { SAMPLES } from './samples.js';
import { AWKWARD, callInChild, tryAlone, writeFiles } from './trial.js';

const root = temporaryFolder();
const buildFolder = join(root, AWKWARD);
const folderFor = (name) => join(root, name, AWKWARD);
const buildOf = (sources, options = {}) => build({ sources, buildFolder, ...options });
const skipWithout = (tool) =>
  tool === 'go' ? skipUnless(!runOnHost('go', ['version']).error, 'go') : skipWithoutTool(tool);

Object.assign(process.env, { GOPROXY: 'off', GOTOOLCHAIN: 'local' });
// The oldest Rust that is supported is Debian's.
if (!process.env.RUSTC && existsSync('/usr/bin/rustc')) process.env.RUSTC = '/usr/bin/rustc';

const MIXED = {
  'main.c': `int squares(int), width(int), collected(int);
int total(int n) { return squares(n) + width(n) + collected(n); }
int tenth(int n) { return n / 10; }`,
  'squares.rs': `extern "C" { fn tenth(n: i32) -> i32; }
#[no_mangle] pub extern "C" fn squares(n: i32) -> i32 {
  (1..=unsafe { tenth(n) }).map(|i| i * i).collect::<Vec<_>>().iter().sum()
}`,
  'width.f90': `integer function width(n) bind(c)
  integer, value :: n
  character(12) :: text
  write (text, '(I0)') n
  width = 1000 * len_trim(text)
end function`,
  'collected.go': `package main
import "C"
import "runtime"
var kept []byte
//export collected
func collected(n C.int) C.int { kept = make([]byte, 100 * n); runtime.GC(); return C.int(len(kept)) }
func main() {}`,
};

describe('languages', { concurrency: 2 }, () => {
  test('C calls Rust, Fortran and Go in one library', {
    skip: ['rustc', 'gfortran', 'go'].map(skipWithout).find(Boolean),
  }, async () => {
    const { path } = await buildOf(writeFiles(folderFor('mixed'), MIXED));
    assert.equal(await callInChild(path, 'total'), 385 + 3000 + 10000);
  });

  for (const name of ['go', 'rust', 'c++', 'c', 'assembly', 'nasm', 'fortran']) {
    const sample = SAMPLES[name];
    const skip = (sample.x64 && onlyOn('linux-x64', 'the sample is for x86-64 Linux')) || skipWithout(sample.tool);
    test(`${name} builds from several files, and again when an included one changes`, { skip }, () =>
      tryAlone(buildOf, sample, folderFor(name)),
    );
  }

  test('a Rust file that the root does not declare is refused', { skip: skipWithout('rustc') }, async () => {
    const sources = writeFiles(folderFor('stray'), { 'root.rs': 'pub fn async() {}', 'stray.rs': '' });
    // The root compiles only if the user's edition replaces the default.
    await assert.rejects(buildOf(sources, { flags: ['--edition=2015'] }), /root\.rs does not use stray\.rs/);
  });

  test('a language that does not mix says so', async () => {
    const sources = ['pascal', 'c'].map((language) => ({ language, code: '' }));
    await assert.rejects(buildOf(sources), /Cannot mix pascal with c/);
  });
});
