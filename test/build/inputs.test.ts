// Inputs that a compiler's list of headers leaves out, and files that an output must not replace.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { inline } from 'ferrule/build';
import { withAbsolutePaths } from '../../src/build/flags.js';
import { CC, skipWithoutTool } from '../support/native.js';
import { answer, project, withVariable } from './project.js';

const skip = process.platform !== 'linux' && 'the flags are those of the GNU linker';
const returning = (value, name = 'answer') => `int ${name}(void) { return ${value}; }\n`;

function writeArchive(p, value) {
  execFileSync(CC, ['-c', '-fPIC', p.write('d.c', returning(value, 'd')), '-o', p.at('d.o')]);
  execFileSync('ar', ['rc', p.at('libd.a'), p.at('d.o')]);
}

test('an archive that is named inside -Wl is watched', { skip }, async () => {
  const p = project({ 'a.c': `int d(void);\n${returning('d()')}` });
  for (const n of [1, 2]) {
    writeArchive(p, n);
    for (const flag of [`-Wl,--whole-archive,${p.at('libd.a')},--no-whole-archive`, `-Wl,-L,${p.at('')},-ld`])
      assert.equal(answer(await p.build(['a.c'], { linkFlags: [flag] })), n, flag);
  }
});

test("a user's dependency flags hide no header, and .incbin is followed", { skip }, async () => {
  const p = project({ 'a.c': `#include <w.h>\n${returning('W')}` });
  const embed = String.raw`__asm__(".pushsection .rodata\nblob: .incbin \"blob\"\n.popsection");`;
  p.write('b.c', `${embed}\nextern const char blob[] __attribute__((visibility("hidden")));\n${returning('*blob')}`);
  for (const n of [1, 2]) {
    p.write('system/w.h', `#define W ${n}`);
    p.write('blob', Buffer.of(n));
    const flags = ['-isystem', p.at('system'), '-MMD', '-Wp,-MD,other.d'];
    assert.equal(answer(await p.build(['a.c'], { flags })), n);
    assert.equal(answer(await p.build(['b.c'], { includePaths: [p.at('')] })), n);
  }
});

test("Rust's env! and native archives are watched", { skip: skip || skipWithoutTool('rustc') }, async () => {
  const body = 'unsafe { d() + env!("TENS").parse::<i32>().unwrap() }';
  const p = project({
    'a.rs': `extern "C" { fn d() -> i32; } #[no_mangle] pub extern "C" fn answer() -> i32 { ${body} }`,
  });
  const flags = [`-Lnative=${p.at('')}`, '-lstatic=d'];
  const value = async (tens) => answer(await withVariable('TENS', tens, () => p.build(['a.rs'], { flags })));
  writeArchive(p, 1);
  assert.deepEqual([await value('10'), await value('20')], [11, 21]);
  writeArchive(p, 2);
  assert.equal(await value('20'), 22);
});

test('only the paths in flags are made absolute', { skip }, () => {
  const here = process.cwd();
  const names = [
    '-Wl,-soname,package.json',
    '-Wl,-Map=package.json',
    '-D',
    'package.json',
    '-DA=package.json',
    '-I=/a',
    '-march=LICENSE',
  ];
  assert.deepEqual(withAbsolutePaths(names), names);
  assert.deepEqual(withAbsolutePaths(['-Ik=v', '-Lnative=a', '-Wl,--version-script=package.json,-L,b']), [
    `-I${here}/k=v`,
    `-Lnative=${here}/a`,
    `-Wl,--version-script=${here}/package.json,-L,${here}/b`,
  ]);
});

test('an output replaces only a library that the build does not read', { skip }, async () => {
  const p = project({ 'a.c': `#include "v.h"\n${returning('V')}`, 'v.h': '#define V 1', 'b.c': returning(2) });
  const first = await p.build(['a.c'], { name: 'v', version: '1.2.3', output: p.at('lib/') });
  for (const output of [p.at('v.h'), p.at('b.c'), first.output]) {
    const before = readFileSync(output);
    await assert.rejects(p.build(['a.c'], { output, libraries: [first.output] }), /not a library|the build reads it/);
    assert.deepEqual(readFileSync(output), before);
  }
  const second = await p.build(['b.c'], { name: 'v', version: '1', output: p.at('lib/') });
  for (const { path, output } of [first, second]) assert.deepEqual(readFileSync(output), readFileSync(path));
  for (const name of ['a.c', 'b.c']) await p.build([name], { output: p.at('plugin') });
  assert.equal(answer({ path: p.at('plugin') }), 2);
});

test('the folders and archives in a response file are watched', { skip }, async () => {
  const p = project({ 'a.c': `#include <w.h>\nint d(void);\n${returning('W + d()')}`, 'late/w.h': '#define W 10' });
  const flags = [`@${p.write('compile.rsp', `"-I${p.at('early')}"\n"-I${p.at('late')}"\n`)}`];
  const linkFlags = [`@${p.write('link.rsp', `"${p.at('libd.a')}"`)}`];
  const value = async () => answer(await p.build(['a.c'], { flags, linkFlags }));
  writeArchive(p, 1);
  assert.equal(await value(), 11);
  writeArchive(p, 2);
  assert.equal(await value(), 12);
  p.write('early/w.h', '#define W 20');
  assert.equal(await value(), 22);
});

test('inline reads flags as the compiler does', { skip }, async () => {
  const { buildFolder } = project();
  const flags = ['-UT', '-DT=double', '-fvisibility=hidden'];
  assert.equal((await inline('T half(void) { return 0.5; }', { buildFolder, flags })).half(), 0.5);
  const other = process.arch === 'x64' ? '-funsigned-char' : '-fsigned-char';
  await assert.rejects(inline('char f(void) { return 1; }', { buildFolder, flags: [other] }), /cannot bind.*-char/);
});

test('inline reads the source as the optimising compiler does', async () => {
  const code = '#include <stdlib.h>\n#ifdef __OPTIMIZE__\ndouble\n#else\nint\n#endif\nhalf(void) { return 2.5; }';
  assert.deepEqual([(await inline(code)).half(), (await inline(code, { flags: ['-O0'] })).half()], [2.5, 2]);
});
