// An install appears whole or not at all.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, test } from 'node:test';
import { provision, provisioned } from 'ferrule/provision';
import { skipWithoutTool } from '../support/native.js';
import { command, foldersIn, INSTALL_TOOL, posixOnly, recipeFile, startServer, TOOL, useCache } from './projects.js';

const server = await startServer();
const source = { ...server.offer('greet-1.0', TOOL), build: INSTALL_TOOL, limits: { retries: 0 } };
const recipeWith = (changes) => ({ name: 'greet', source: { ...source, ...changes } });
const greeting = ({ binDirs }) => execFileSync(join(binDirs[0], 'greet'), { encoding: 'utf8' });

describe('faults', { skip: posixOnly }, () => {
  test('after a kill at any stage, the earlier install is intact and the next run succeeds', async () => {
    const home = join(useCache(), 'greet');
    const points = ['Probe', 'Fetch', 'Verify', 'Extract', 'Patch', 'Build', 'Test', 'Gather'].map(
      (stage) => `after${stage}`,
    );
    const killAt = (point) => ['sh', '-c', `test "$KILL_AT" != ${point} || kill -9 $PPID`];
    const file = recipeFile({
      ...recipeWith({ build: [['mkdir', '%{prefix}/half'], killAt('building'), ...INSTALL_TOOL] }),
      system: { command: ['no-such-greet'] },
      hooks: Object.fromEntries(points.map((point) => [point, [killAt(point)]])),
    });
    assert.equal((await command([file], { KILL_AT: 'afterGather' })).signal, 'SIGKILL');
    assert.equal(provisioned(file), null);
    const prefixes = [(await provision(file)).prefix];
    for (const point of [...points, 'building']) {
      assert.equal((await command([file, '--force'], { KILL_AT: point })).signal, 'SIGKILL', point);
      assert.equal(provisioned(file).prefix, prefixes.at(-1), point);
      assert.equal(greeting(provisioned(file)), 'hello\n');
      prefixes.push((await provision(file, { force: true })).prefix);
      assert.deepEqual(foldersIn(home).sort(), prefixes.map((prefix) => basename(prefix)).sort(), point);
    }
    const temporary = join(process.env.XDG_CACHE_HOME, `ferrule-${process.getuid()}`);
    const work = readdirSync(temporary).find((name) => name.endsWith('.work'));
    assert.deepEqual(readdirSync(join(temporary, work)), []);
  });

  test('a cut download leaves nothing, and spoils nothing', async () => {
    const home = join(useCache('plain'), 'greet');
    const recipe = recipeWith();
    const cut = async () => {
      server.cut = true;
      await assert.rejects(provision(recipe, { force: true }), { code: 'ERR_FERRULE_DOWNLOAD_FAILED' });
      server.cut = false;
    };
    await cut();
    assert.deepEqual(foldersIn(home), []);
    await provision(recipe);
    await cut();
    assert.equal(greeting(provisioned(recipe)), 'hello\n');
  });

  test('installs at once build once', async () => {
    const home = join(useCache(), 'greet');
    const file = recipeFile(recipeWith({ build: [['sleep', '0.3'], ...INSTALL_TOOL] }));
    const before = server.requests;
    const inChild = async () => JSON.parse((await command([file, '--json'])).stdout);
    const results = await Promise.all([inChild(), inChild(), provision(file), provision(file)]);
    assert.equal(server.requests - before, 1);
    for (const { prefix } of results) assert.deepEqual(foldersIn(home), [basename(prefix)]);
  });

  test('a failed step gives its log and last lines', async () => {
    const home = join(useCache(), 'greet');
    const recipe = recipeWith({ test: [['sh', '-c', 'seq 100; exit 3']] });
    const error = await provision(recipe).catch((thrown) => thrown);
    assert.equal(error.code, 'ERR_FERRULE_BUILD_FAILED');
    assert.match(
      error.message,
      /^greet: the test stage failed: sh -c .* exited with status 3\nThe log is .*\n {2}81\n.*100$/s,
    );
    assert.match(readFileSync(/The log is (.*)/.exec(error.message)[1], 'utf8'), /^1\n2\n/m);
    assert.deepEqual([provisioned(recipe), foldersIn(home)], [null, []]);
  });

  test('each other failure names its cause', async () => {
    useCache();
    const fails = (recipe, code, message) =>
      assert.rejects(provision(recipe), { code: `ERR_FERRULE_${code}`, message });
    const beforeExtract = () => assert.fail('extracted');
    await fails(
      { ...recipeWith({ sha256: '0'.repeat(64) }), hooks: { beforeExtract } },
      'DIGEST_MISMATCH',
      /wrong SHA-256/,
    );
    await fails(
      { ...recipeWith(), hooks: { afterFetch: [['cp', '/dev/null', '%{archive}']] } },
      'DIGEST_MISMATCH',
      /changed/,
    );
    await fails(recipeWith({ limits: { unpackedBytes: 10 } }), 'LIMIT', /unpackedBytes/);
    await fails(recipeWith({ build: [['no-such-make']] }), 'TOOL_NOT_FOUND', /no-such-make was not found/);
    await fails(recipeWith({ build: [['true']] }), 'PROVISION_FAILED', /installed nothing/);
    await fails(recipeWith({ folder: 'lib' }), 'FILE_NOT_FOUND', /no folder lib/);
    await fails({ ...recipeWith(), hooks: { beforeExtract } }, 'PROVISION_FAILED', /extract stage failed: extracted/);
    const patch = '--- a/data\n+++ b/data\n@@ -1 +1 @@\n-other\n+text\n';
    await fails(recipeFile(recipeWith({ patches: ['a.patch'] }), { 'a.patch': patch }), 'PATCH_FAILED', /a\.patch/);
    process.env.FERRULE_CACHE = recipeFile({});
    await fails(recipeWith(), 'FILE_NOT_WRITTEN', /Cannot install greet in/);
  });

  test('a damaged record is no record', async () => {
    const home = join(useCache(), 'greet');
    await provision(recipeWith());
    const record = readdirSync(home).find((name) => name.endsWith('.json'));
    writeFileSync(join(home, record), '{"format":1,"fa');
    assert.equal(provisioned(recipeWith()), null);
    assert.equal(greeting(await provision(recipeWith())), 'hello\n');
  });

  test('switches force a kind of install, and forbid the network', async () => {
    useCache();
    const file = recipeFile({ ...recipeWith(), system: { command: ['%{node}', '--version'] } });
    const before = server.requests;
    const offline = await command([file], { FERRULE_INSTALL_TYPE: 'source', FERRULE_OFFLINE: '1' });
    assert.match(offline.stderr, /the network is forbidden/);
    assert.deepEqual([offline.status, server.requests], [1, before]);
    assert.equal((await provision(file)).installType, 'system');
    assert.match((await command([file], { FERRULE_INSTALL_TYPE: 'source' })).stdout, /^greet 1\.0, from source\n/);
    assert.equal(provisioned(file).installType, 'system');
    assert.ok(existsSync(provisioned(file, { installType: 'source' }).prefix));
    const absent = recipeFile({ ...recipeWith(), system: { command: ['no-such-greet'] } });
    const forced = await command([absent], { FERRULE_INSTALL_TYPE: 'system' });
    assert.match(forced.stderr, /only a system install is allowed\n- the program no-such-greet was not found/);
    assert.match((await command([file], { FERRULE_INSTALL_TYPE: 'share' })).stderr, /expected 'system' or 'source'/);
  });

  test('a long step shows on a terminal', { skip: process.platform !== 'linux' || skipWithoutTool('script') }, () => {
    useCache();
    const RECIPE = recipeFile({ name: 'slow', system: { command: ['sleep', '0.5'] } });
    const { stdout } = spawnSync('script', ['-qec', '"$NODE" dist/cli.cjs provision "$RECIPE"', '/dev/null'], {
      env: { ...process.env, NODE: process.execPath, RECIPE, TERM: 'xterm', SHELL: '/bin/sh' },
      encoding: 'utf8',
    });
    assert.match(stdout, /slow: probe .*sleep 0\.5.*slow, from the system/s);
  });
});
