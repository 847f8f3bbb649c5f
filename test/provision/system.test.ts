// Probes, against the system's own zlib and compiler.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { crc32 } from 'node:zlib';
import { findLibrary, load } from 'ferrule';
import { bindHeader } from 'ferrule/headers';
import { provision, provisioned } from 'ferrule/provision';
import { argumentsOf, output } from '../cli/run.js';
import { skipUnless, skipWithoutTool } from '../support/native.js';
import { command, folderWith, posixOnly, recipeFile, useCache } from './projects.js';

const skip = posixOnly || skipWithoutTool('pkg-config') || skipUnless(findLibrary('libz.so'), 'zlib with its header');
const probe = (system) => provision({ name: 'zlib', system });

describe('probes', { skip }, () => {
  useCache();
  const version = () => execFileSync('pkg-config', ['--modversion', 'zlib'], { encoding: 'utf8' }).trim();

  test('pkg-config', async () => {
    const zlib = await probe({ pkgConfig: 'zlib', version: '>=1.2 <9', symbols: ['crc32'] });
    assert.deepEqual([zlib.installType, zlib.version, zlib.prefix], ['system', version(), null]);
    assert.equal(load(zlib.dynamicLibs).func('const char *zlibVersion(void)')(), zlib.version);
    assert.equal(bindHeader('zlib.h', { use: zlib }).functions.crc32(0, Buffer.from('abc'), 3), BigInt(crc32('abc')));
    assert.deepEqual([zlib.satisfies('1'), zlib.satisfies('>=9'), zlib.compareVersion('1.0')], [true, false, 1]);
  });

  test('a library with symbols, a compile test and a tool', async () => {
    assert.deepEqual((await probe({ library: 'z', symbols: ['deflate'] })).dynamicLibs, [findLibrary('z')]);
    const compile = '#include <stdio.h>\n#include <zlib.h>\nint main(void) { printf("v=%s", zlibVersion()); }';
    const compiled = await probe({ compile, libs: ['-lz'], match: 'v=(.+)' });
    assert.deepEqual([compiled.version, compiled.dynamicLibs.length], [version(), 1]);
    const node = await probe([{ pkgConfig: 'no-such' }, { command: ['%{node}', '--version'], version: '>=20' }]);
    assert.deepEqual([node.version, node.binDirs], [process.versions.node, [dirname(process.execPath)]]);
  });

  test('a failure gives the reason for each probe', async () => {
    const cases = [
      [{ pkgConfig: 'zlib', version: '>=99' }, /the version is [\d.]+, and must be >=99/],
      [{ pkgConfig: 'no-such' }, /failed for no-such/],
      [{ pkgConfig: 'zlib', symbols: ['squash'] }, /libz.* lacks squash/],
      [{ library: 'z', symbols: ['squeeze'] }, /lacks symbol 'squeeze'/],
      [{ compile: '#include <no-such.h>' }, /the compile test exited.*no-such\.h/],
      [{ command: ['echo', 'BSD'], match: 'GNU' }, /does not match \/GNU\//],
      [{ command: ['true'], version: '1' }, /the version is not known/],
    ];
    const error = await probe(cases.map(([each]) => each)).catch((thrown) => thrown);
    assert.equal(error.code, 'ERR_FERRULE_LIBRARY_NOT_FOUND');
    for (const [, reason] of cases) assert.match(error.message, reason);
  });

  test('an upgrade of the system is noticed', async () => {
    const text = (number) => `Name: own\nDescription: x\nVersion: ${number}\nLibs: -lz\n`;
    const folder = folderWith({ 'own.pc': text('1.0') });
    process.env.PKG_CONFIG_PATH = folder;
    const recipe = {
      name: 'own',
      system: { pkgConfig: 'own' },
      alternatives: { z: { pkgConfig: 'zlib', libs: ['-lm'] } },
    };
    assert.deepEqual((await provision(recipe)).alternative('z').libs.slice(-2), ['-lz', '-lm']);
    assert.equal(provisioned(recipe).version, '1.0');
    writeFileSync(join(folder, 'own.pc'), text('1.10'));
    assert.equal(provisioned(recipe), null);
    assert.equal((await provision(recipe)).version, '1.10');
    delete process.env.PKG_CONFIG_PATH;
    assert.equal(provisioned(recipe), null);
  });

  test('the command, and the examples in its help', async () => {
    const file = recipeFile({ name: 'help', system: { pkgConfig: 'zlib' } });
    assert.match((await command([file, '--recorded'])).stderr, /is not provisioned/);
    const examples = output('provision', '--help').match(/(?<=^ {2})ferrule .*/gm);
    const [text, json] = examples.map((line) => output(...argumentsOf(line).with(1, file)));
    assert.match(text, /^help [\d.]+, from the system\n.*libs +.*-lz\n/s);
    assert.equal(JSON.parse(json).version, version());
    assert.equal(output('provision', file, '--recorded'), text);
  });
});
