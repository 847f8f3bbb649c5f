import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { extract, isArchive } from '../../src/provision/archive/extract.js';
import { crafted, fileOf, folderOf, output, skipWithout } from './archives.js';

const skip = skipWithout('tar', 'gzip', 'bzip2', 'xz', 'zip', 'python3');
const noise = (outputLength) => createHash('shake128', { outputLength }).update('seed').digest();

async function unpacked(archive, options?) {
  const into = join(folderOf(), 'out');
  await extract(archive, into, options);
  return into;
}

/** Also asserts that nothing is left, in the target or beside it. */
async function refused(archive, code, message, options?) {
  const parent = folderOf();
  await assert.rejects(extract(archive, join(parent, 'out'), options), { code: `ERR_FERRULE_${code}`, message });
  assert.deepEqual(fs.readdirSync(parent), []);
}

function snapshot(folder) {
  return fs
    .readdirSync(folder)
    .sort()
    .map((name) => {
      const path = join(folder, name);
      const status = fs.lstatSync(path);
      if (status.isSymbolicLink()) return [name, fs.readlinkSync(path)];
      return [
        name,
        status.mode,
        Math.floor(status.mtimeMs / 1000),
        status.isFile() ? fs.readFileSync(path) : snapshot(path),
      ];
    });
}

function project(longName) {
  const folder = folderOf({
    'p-1/configure': '#!/bin/sh\n',
    'p-1/empty': '',
    'p-1/src/é "x".c': noise(150_000),
    [`p-1/${longName}`]: 'long',
  });
  const top = join(folder, 'p-1');
  fs.symlinkSync('../configure', join(top, 'src/link'));
  fs.linkSync(join(top, 'configure'), join(top, 'hard'));
  fs.mkdirSync(join(top, 'none'));
  for (const [index, name] of fs.readdirSync(top, { recursive: true }).entries()) {
    const path = join(top, name);
    fs.chmodSync(path, fs.statSync(path).isFile() && !/configure|hard|link/.test(name) ? 0o644 : 0o755);
    fs.utimesSync(path, 1e9 + index * 7, 1e9 + index * 7);
  }
  return folder;
}

describe('archives', { skip }, () => {
  process.umask(0o022);
  // The hundredth character is a slash, where a header cuts the name.
  const source = project(`${'d'.repeat(95)}/${'é'.repeat(70)}`);
  const expected = snapshot(join(source, 'p-1'));
  const tar = output(source, 'tar', ['c', '--format=gnu', 'p-1']);
  const packed = (tool, args = [], input = tar) => output(source, tool, ['-c', ...args], input);
  const zipOf = (folder, ...args) => {
    const path = join(folderOf(), 'a.zip');
    output(folder, 'zip', ['-qry', ...args, path, '.']);
    return fs.readFileSync(path);
  };
  const formats = {
    tar,
    gzip: packed('gzip'),
    bzip2: packed('bzip2', ['-1']),
    xz: packed('xz', ['-1']),
    zip: zipOf(source),
  };
  const variants = {
    ...formats,
    pax: output(source, 'tar', ['c', '--format=pax', '--pax-option=comment=global', './p-1']),
    'xz -9': packed('xz', ['-9', '--check=crc32']),
    'xz in blocks': packed('xz', ['-1', '--block-size=50000']),
    'bzip2 in two streams': Buffer.concat(
      [tar.subarray(0, 999), tar.subarray(999)].map((part) => packed('bzip2', [], part)),
    ),
    'stored zip64': zipOf(source, '-0', '-fz'),
  };

  for (const [name, bytes] of Object.entries(variants)) {
    test(`${name} keeps contents, modes, times and links`, async () => {
      assert.deepEqual(snapshot(await unpacked(fileOf(bytes))), expected);
    });
  }

  test('ustar and V7', async () => {
    for (const [format, name] of [
      ['ustar', `${'d'.repeat(80)}/${'f'.repeat(80)}`],
      ['v7', 'short'],
    ]) {
      const folder = project(name);
      const archive = fileOf(output(folder, 'tar', ['c', `--format=${format}`, 'p-1']));
      assert.deepEqual(snapshot(await unpacked(archive)), snapshot(join(folder, 'p-1')));
    }
  });

  for (const [name, bytes] of Object.entries(formats)) {
    test(`${name} that is truncated or corrupt`, async () => {
      for (const length of [600, bytes.length >> 1, ...(name === 'tar' ? [512] : [bytes.length - 3])])
        await refused(fileOf(bytes.subarray(0, length)), 'BAD_ARCHIVE', /^archive is truncated or corrupt: /);
      const damaged = Buffer.from(bytes);
      damaged[name === 'tar' ? 520 : bytes.length >> 1] ^= 0x55;
      await refused(fileOf(damaged), 'BAD_ARCHIVE', /truncated or corrupt/);
    });
  }

  test('several at once, of which some fail', async () => {
    const archives = [
      formats.xz,
      formats.xz.subarray(0, 999),
      formats.xz,
      formats.bzip2,
      variants['bzip2 in two streams'],
    ];
    const results = await Promise.allSettled(archives.map((bytes) => unpacked(fileOf(bytes))));
    assert.deepEqual(
      results.map((result) => result.value && snapshot(result.value)),
      [expected, undefined, expected, expected, expected],
    );
  });

  test('what is no archive, or has no place to go', async () => {
    await refused(fileOf('<!doctype html>'), 'BAD_ARCHIVE', /looks like a web page/);
    await refused(fileOf(''), 'BAD_ARCHIVE', /it is empty/);
    await refused(join(source, 'absent'), 'FILE_NOT_FOUND', /absent/);
    await refused(fileOf(zipOf(source, '-P', 'word')), 'UNSUPPORTED', /is encrypted/);
    await refused(fileOf(packed('xz', ['-1', '--check=sha256'])), 'UNSUPPORTED', /kind of checksum/);
    assert.deepEqual([isArchive(fileOf('int x;')), isArchive(fileOf(tar))], [false, true]);
    const full = folderOf({ mine: '' });
    await assert.rejects(extract(fileOf(tar), full), { code: 'ERR_FERRULE_FILE_NOT_WRITTEN', message: /not empty/ });
    assert.deepEqual(fs.readdirSync(full), ['mine']);
  });

  test('only a folder that stands alone is stripped', async () => {
    const tarOf = (files) => fileOf(output(folderOf(files), 'tar', ['c', '.']));
    const names = async (archive, strip?) => fs.readdirSync(await unpacked(archive, { strip })).sort();
    const nested = tarOf({ 'a/b/c': '' });
    assert.deepEqual([await names(nested), await names(nested, 0), await names(nested, 2)], [['b'], ['a'], ['c']]);
    await refused(nested, 'BAD_ARCHIVE', /strip is 3, but only 2/, { strip: 3 });
    assert.deepEqual(await names(tarOf({ 'a/b': '', c: '' })), ['a', 'c']);
    assert.deepEqual(await names(tarOf({ file: '' })), ['file']);
    assert.deepEqual(await names(tarOf({ 'a/b': '', '._a': '', '__MACOSX/a': '' })), ['b']);
  });

  test('set-user-ID is dropped, and a later entry does not write through a hard link', async () => {
    const folder = folderOf({ tool: '' });
    fs.chmodSync(join(folder, 'tool'), 0o6777);
    const into = await unpacked(fileOf(output(folder, 'tar', ['c', 'tool', 'tool'])));
    assert.equal(fs.statSync(join(into, 'tool')).mode & 0o7777, 0o755);
    const [{ tar }] = crafted([
      [
        ['file', 'a', 'old'],
        ['hard', 'b', 'a'],
        ['file', 'b', 'new'],
      ],
    ]);
    assert.deepEqual(
      snapshot(await unpacked(tar)).map((entry) => `${entry[3]}`),
      ['old', 'new'],
    );
  });

  test('limits on size and entries', async () => {
    for (const bytes of Object.values(formats)) {
      await refused(fileOf(bytes), 'LIMIT', /more than 99999 bytes/, { limits: { unpackedBytes: 99_999 } });
      await refused(fileOf(bytes), 'LIMIT', /more than 3 entries/, { limits: { entries: 3 } });
    }
    // Only the header of this file is there, so the refusal cannot have waited for its content.
    const folder = folderOf({ huge: '' });
    fs.truncateSync(join(folder, 'huge'), 5 * 2 ** 30);
    await refused(fileOf(output(folder, 'sh', ['-c', 'tar c huge | head -c 512'])), 'LIMIT', /4294967296 bytes/);
    await refused(fileOf(output(folder, 'tar', ['cS', '--format=pax', 'huge'])), 'UNSUPPORTED', /sparse/);
    const padded = packed('gzip', ['-1'], Buffer.concat([tar, Buffer.alloc(4 << 20)]));
    await refused(fileOf(padded), 'LIMIT', /unpackedBytes/, { limits: { unpackedBytes: 1 << 20 } });
    const [deep] = crafted([[['file', `${'a/'.repeat(50)}f`, '']]]);
    await refused(deep.tar, 'LIMIT', /entries/, { limits: { entries: 20 } });
  });

  const outside = folderOf({ kept: 'kept' });
  const escapes = {
    'an absolute path': [/is an absolute path/, ['file', join(outside, 'kept'), 'x']],
    'a parent': [/has "\.\."/, ['file', 'a/../../../x', 'x']],
    'a parent in a long name': [/has "\.\."/, ['file', `${'a'.repeat(120)}/../../../x`, 'x']],
    'a backslash': [/backslash/, ['file', '..\\x', 'x']],
    'a drive letter': [/drive letter/, ['file', 'C:x', 'x']],
    'an absolute link': [/absolute/, ['link', 'a', outside]],
    'a link upwards': [/leads out/, ['link', 'a', '../x']],
    'a link out of the stripped folder': [/leads out/, ['link', 'top/a', '../x']],
    'a link by way of what is absent': [/leads out/, ['link', 'a', 'absent/../../x']],
    'a chain of links': [/"b" links/, ['link', 'b', 'd/up/..'], ['link', 'd/up', '..']],
    'a circle of links': [/circle/, ['link', 'a', 'b'], ['link', 'b', 'a']],
    'a file through a link': [/through the link "a"/, ['link', 'a', '..'], ['file', 'a/x', 'x']],
    'a link over a folder': [/already has a folder/, ['file', 'a/x', 'x'], ['link', 'a', '..']],
    'a file for the folder itself': [/already has a folder/, ['file', '.', 'x']],
    'a device': [/device/, ['device', 'a', '']],
    'a pipe': [/special file/, ['pipe', 'a', '']],
    'a hard link outside': [/hard link.*absolute/, ['hard', 'a', join(outside, 'kept')]],
    'a hard link upwards': [/hard link.*"\.\."/, ['hard', 'a', '../x']],
    'a hard link through a link': [/not an earlier file/, ['link', 'a', '..'], ['hard', 'b', 'a/x']],
    'a hard link that moves a link': [/"b" links/, ['link', 'd/a', '..'], ['hard', 'b', 'd/a']],
  };
  const archives = crafted(Object.values(escapes).map((row) => row.slice(1)));
  for (const [index, [name, [message]]] of Object.entries(escapes).entries()) {
    test(`${name} is refused`, async () => {
      await refused(archives[index].tar, 'UNSAFE_ARCHIVE', message);
      if (!name.includes('hard')) await refused(archives[index].zip, 'UNSAFE_ARCHIVE', message);
      assert.equal(fs.readFileSync(join(outside, 'kept'), 'utf8'), 'kept');
    });
  }
});
