import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { applyPatch } from '../../src/provision/archive/patch.js';
import { refuses } from '../support/errors.js';
import { folderOf, output, skipWithout } from './archives.js';

const lines = Array.from({ length: 30 }, (_, index) => `line ${index}\n`).join('');
const change = (name, from = 'one', to = 'two') => `--- a/${name}\n+++ b/${name}\n@@ -1 +1 @@\n-${from}\n+${to}\n`;
const create = (name) => `--- /dev/null\n+++ b/${name}\n@@ -0,0 +1 @@\n+new\n`;
const fails = (patch, folder, message, options?) =>
  refuses(() => applyPatch(patch, folder, options), 'FerruleError', 'PATCH_FAILED', message);

function filesIn(folder) {
  const names = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => !name.startsWith('.git') && fs.statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(join(folder, name), 'latin1')]));
}

const before = {
  'main.c': lines,
  'é x.c': Buffer.from('caf\xe9\nold', 'latin1'),
  gone: 'gone\n',
  'dos.c': 'a\r\nb\r\n',
  ends: 'x\n',
};
const after = {
  'main.c': lines.replace('line 2\n', '').replace('line 25', 'changed\n-- more'),
  'é x.c': Buffer.from('caf\xe9\nnew \xff\n', 'latin1'),
  'new/file': 'fresh\r\n',
  'dos.c': 'a\r\nc\r\n',
  ends: 'x',
};

test('what diff writes gives the files that it compared', { skip: skipWithout('diff') }, () => {
  const both = folderOf();
  fs.renameSync(folderOf(before), join(both, 'a'));
  fs.renameSync(folderOf(after), join(both, 'b'));
  applyPatch(spawnSync('diff', ['-ruN', 'a', 'b'], { cwd: both }).stdout, join(both, 'a'));
  assert.deepEqual(filesIn(join(both, 'a')), filesIn(join(both, 'b')));
});

test('a series from git, with a rename, a mode and an empty file', { skip: skipWithout('git') }, () => {
  const repository = folderOf(before);
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false', 'core.autocrlf=false'];
  const git = (...args) => output(repository, 'git', [...settings.flatMap((each) => ['-c', each]), ...args]);
  const commit = () => [git('add', '.'), git('commit', '-m', 'Change\n\n- a list')];
  git('init');
  commit();
  fs.rmSync(join(repository, 'gone'));
  fs.cpSync(folderOf({ ...after, empty: '' }), repository, { recursive: true });
  commit();
  git('mv', 'main.c', 'moved.c');
  fs.chmodSync(join(repository, 'ends'), 0o755);
  commit();
  const folder = folderOf(before);
  applyPatch(git('format-patch', '--stdout', '-2'), folder);
  assert.deepEqual(filesIn(folder), filesIn(repository));
  assert.ok(fs.statSync(join(folder, 'ends')).mode & 0o100);
});

test('line endings and encodings of the patch and the file', () => {
  const unix = change('f') + create('g');
  const dos = unix.replaceAll('\n', '\r\n');
  for (const patch of [unix, dos, `\ufeff${dos}`, Buffer.from(`\ufeff${dos}`, 'utf16le')]) {
    for (const ending of ['\n', '\r\n']) {
      const folder = folderOf({ f: `moved${ending}one${ending}` });
      applyPatch(patch, folder);
      assert.deepEqual(filesIn(folder), { f: `moved${ending}two${ending}`, g: 'new\n' });
    }
  }
});

test('strip, a name with .orig, a far line number, and the mode', () => {
  const folder = folderOf({ f: 'one\n' });
  fs.chmodSync(join(folder, 'f'), 0o500);
  const patch = '--- f.orig\n+++ f\n@@ -99999999999 +99999999999 @@\n-one\n+two\n';
  fails(patch, folder, /too few folders for strip: 1/);
  applyPatch(patch, folder, { strip: 0 });
  assert.deepEqual([filesIn(folder), fs.statSync(join(folder, 'f')).mode & 0o777], [{ f: 'two\n' }, 0o500]);
});

test('a patch that fails changes nothing', () => {
  const files = { f: 'one\n', g: 'one\nmore\n' };
  const folder = folderOf(files);
  for (const [rest, message] of [
    [`${change('g')}@@ -2 +2 @@\n-other\n+x\n`, /^Cannot apply fix.patch: hunk 2, for line 2, does not match "b\/g"/],
    [change('absent'), /no file for "b\/absent"/],
    [create('g'), /exists already/],
    ['--- a/g\n+++ /dev/null\n@@ -1 +0,0 @@\n-one\n', /holds more/],
    ['--- a/g\n+++ b/g\n@@ -1,2 +1,2 @@\n-one\n', /Hunk at line 8/],
    ['diff --git a/g b/g\nGIT binary patch\n', /binary/],
    [`diff --git a/l b/l\nnew file mode 120000\n${create('l')}`, /a link/],
    // This one fails only when it is written.
    [create('d/new') + create('d/new/below'), /EEXIST|ENOTDIR/],
  ]) {
    fails(change('f') + rest, folder, message, { name: 'fix.patch' });
    assert.deepEqual([filesIn(folder), fs.readdirSync(folder).sort()], [files, ['f', 'g']]);
  }
  fails('some words\n', folder, /not a unified diff/);
});

test('a patch stays in its folder', () => {
  const parent = folderOf({ kept: 'one\n', 'source/f': 'one\n' });
  const folder = join(parent, 'source');
  fs.symlinkSync('..', join(folder, 'up'));
  fs.symlinkSync(join(parent, 'kept'), join(folder, 'link'));
  fails(change('../kept'), folder, /has "\.\."/);
  fails(change('..\\kept'), folder, /backslash/);
  fails(change('kept').replace(/ [ab]\//g, ` ${parent}/`), folder, /absolute/, { strip: 0 });
  for (const patch of [change('up/kept'), change('link'), create('up/new')]) fails(patch, folder, /through a link/);
  assert.deepEqual(
    [fs.readFileSync(join(parent, 'kept'), 'utf8'), fs.readdirSync(parent).sort()],
    ['one\n', ['kept', 'source']],
  );
});
