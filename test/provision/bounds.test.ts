// An install touches only its own folders, and reports only what it installed.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { provision, provisioned } from 'ferrule/provision';
import { skipWithoutTool } from '../support/native.js';
import { command, folderWith, INSTALL_TOOL, posixOnly, recipeFile, TOOL, useCache } from './projects.js';

const toolWith = (changes) => ({ name: 'greet', source: { path: folderWith(TOOL), build: INSTALL_TOOL, ...changes } });
const shell = (script) => ['sh', '-c', script];

describe('the bounds of an install', { skip: posixOnly }, () => {
  test("a makefile's PWD is the source folder", { skip: skipWithoutTool('make') }, async () => {
    useCache('plain');
    const user = folderWith({});
    const path = folderWith({ Makefile: 'all:\ninstall:\n\tcp $(PWD)/Makefile $(PREFIX)\n' });
    const { status, stderr } = await command([recipeFile(toolWith({ path, build: 'make' }))], { PWD: user });
    assert.equal(status, 0, stderr);
  });

  test('links in a local folder work, and do not lead back to the originals', async () => {
    useCache();
    const top = folderWith({ 'source/own': 'own\n', 'common/shared': 'shared\n' });
    const path = join(top, 'source');
    symlinkSync(join(path, 'own'), join(path, 'absolute'));
    symlinkSync('../common', join(path, 'outside'));
    symlinkSync('../source', join(top, 'common/back'));
    const build = [shell('echo more >> absolute; echo more >> outside/shared; cat own outside/shared > %{prefix}/all')];
    const { prefix } = await provision(toolWith({ path, build }));
    const texts = [join(prefix, 'all'), join(path, 'own'), join(top, 'common/shared')];
    assert.deepEqual(
      texts.map((file) => readFileSync(file, 'utf8')),
      ['own\nmore\nshared\nmore\n', 'own\n', 'shared\n'],
    );
  });

  test('installs inside a local folder are no part of it', async () => {
    useCache();
    const recipe = toolWith({ test: [shell('test ! -e cache/provision')] });
    process.env.FERRULE_CACHE = join(recipe.source.path, 'cache');
    const { prefix } = await provision(recipe);
    assert.equal(provisioned(recipe).prefix, prefix);
  });

  test("a missing .pc file is not made up for by the system's", { skip: skipWithoutTool('pkg-config') }, async () => {
    useCache();
    await assert.rejects(provision(toolWith({ pkgConfig: 'zlib' })), /the build installed no zlib\.pc/);
  });

  test('empty folders are no install', async () => {
    useCache();
    await assert.rejects(provision(toolWith({ build: [['mkdir', '%{prefix}/lib']] })), /installed nothing/);
  });

  test('a probe that fails when forced drops its record', async () => {
    useCache();
    const mark = join(folderWith({ mark: '' }), 'mark');
    const recipe = { ...toolWith(), system: { command: ['test', '-f', mark] } };
    assert.equal((await provision(recipe)).installType, 'system');
    rmSync(mark);
    const { prefix } = await provision(recipe, { force: true });
    assert.equal(provisioned(recipe).prefix, prefix);
  });

  test('a server that a build leaves running does not hold it up', async () => {
    useCache();
    const build = [...INSTALL_TOOL, shell('(sleep 20; touch %{prefix}/late) & echo $! > %{prefix}/server')];
    const { prefix } = await provision(toolWith({ build }));
    assert.ok(!existsSync(join(prefix, 'late')));
    process.kill(Number(readFileSync(join(prefix, 'server'), 'utf8')));
  });

  test('a cache that is deleted during a build gives an error', async () => {
    const home = join(useCache('plain'), 'greet');
    const build = [['sh', '-c', 'rm -r "$0"; echo gone; exit 1', home]];
    await assert.rejects(provision(toolWith({ build })), { code: 'ERR_FERRULE_BUILD_FAILED', message: /gone/ });
  });

  test('a name in a listing cannot put a path in the version', async () => {
    useCache();
    const listing = join(folderWith({ list: '<a href="greet-1%2F..%2F..%2Fx.tar">' }), 'list');
    await assert.rejects(provision(toolWith({ path: undefined, listing, pattern: 'greet-(.*)\\.tar' })), /Nothing in/);
  });

  test('a bad URL is named', async () => {
    useCache();
    const recipe = toolWith({ path: undefined, url: 'http://', sha256: '0'.repeat(64) });
    await assert.rejects(provision(recipe), { code: 'ERR_FERRULE_DOWNLOAD_FAILED', message: /is not a valid URL/ });
  });
});
