// Builds from source, and uses the result.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { load } from 'ferrule';
import { build } from 'ferrule/build';
import { bindHeader, generate } from 'ferrule/headers';
import { provision, provisioned } from 'ferrule/provision';
import { CC, skipWithoutTool } from '../support/native.js';
import {
  AUTOCONF,
  CMAKE,
  folderWith,
  INSTALL_TOOL,
  MAKE,
  posixOnly,
  recipeFile,
  startServer,
  TOOL,
  useCache,
} from './projects.js';

const server = await startServer();
const needing = (...tools) => ({ skip: posixOnly || tools.map(skipWithoutTool).find(Boolean) });
const base = { name: 'base', source: { ...server.offer('base-2.0', MAKE), build: 'make' } };
const tool = { name: 'greet', source: { ...server.offer('greet-1.0', TOOL), build: INSTALL_TOOL } };
const greeting = ({ binDirs }) => execFileSync(join(binDirs[0], 'greet'), { encoding: 'utf8' });

test('autoconf, in a cache with spaces and quotes', needing('autoconf', 'make', 'pkg-config'), async () => {
  const root = useCache();
  const twice = await provision({
    name: 'twice',
    system: { pkgConfig: 'twice' },
    source: { ...server.offer('twice', AUTOCONF), build: 'autoconf', options: ['--with-factor=2'], test: true },
    alternatives: { quiet: { cflags: ['-DQUIET'] } },
  });
  const { prefix } = twice;
  assert.equal(dirname(prefix), join(root, 'twice'));
  assert.deepEqual([twice.installType, twice.version], ['source', '1.4.2']);
  assert.ok(existsSync(join(prefix, 'checked')));
  assert.deepEqual(twice.cflags, [`-I${prefix}/include/twice`, '-DTWICE_API=extern']);
  assert.deepEqual(
    [twice.dynamicLibs, twice.staticLibs],
    [[`${prefix}/lib/libtwice.so`], [`${prefix}/lib/libtwice.a`]],
  );
  assert.deepEqual(twice.libsStatic, [`-L${prefix}/lib`, ...twice.staticLibs, '-lm']);
  assert.deepEqual(twice.alternative('quiet').cflags, [...twice.cflags, '-DQUIET']);
  assert.throws(() => twice.alternative('loud'), /no alternative 'loud'. It has twice, quiet/);
  assert.equal(bindHeader('twice.h', { use: twice }).functions.twice(21), 42);
  assert.ok(generate('twice.h', { use: [twice] }).includes(`${basename(prefix)}/lib/libtwice.so`));

  const folder = folderWith({ 'main.c': '#include <twice.h>\nint main(void) { return twice(2) - 4; }' });
  execFileSync(CC, ['main.c', ...twice.cflags, ...twice.libs, '-o', 'dynamic'], { cwd: folder });
  execFileSync(CC, ['main.c', ...twice.cflagsStatic, ...twice.libsStatic, '-o', 'static'], { cwd: folder });
  execFileSync(join(folder, 'dynamic'));
  rmSync(prefix, { recursive: true });
  execFileSync(join(folder, 'static'));
});

test('CMake, with private libraries that need each other and a need', needing('cmake', 'make'), async () => {
  useCache();
  const source = { ...server.offer('square-3.1', CMAKE), build: 'cmake', test: true };
  const square = await provision({ name: 'square', needs: [base], source });
  assert.ok(existsSync(join(square.prefix, 'checked')));
  assert.equal(square.version, '3.1');
  // The libraries must not rest on the link to the cache.
  rmSync(join(process.env.XDG_CACHE_HOME, `ferrule-${process.getuid()}`), { recursive: true });
  assert.equal(load(square.dynamicLibs).func('int square(int)')(3), 109);
  assert.equal(bindHeader('square.h', { use: square }).functions.square(4), 116);
  const code = '#include <square.h>\nint both(void) { return square(2) + base(); }';
  const { path } = await build({ name: 'both', sources: [{ language: 'c', code }], use: [square] });
  assert.equal(load(path).func('int both(void)')(), 204);
});

test('make, with the flags and tools of what it needs', needing('make'), async () => {
  useCache('plain');
  const files = {
    Makefile: `libtop.so:
\techo "const char *word = \\"$$(greet)\\";" > word.c
\t$(CC) $(CPPFLAGS) -shared -fPIC $(LDFLAGS) top.c word.c -o $@ $(LDLIBS)
install:
\tmkdir $(prefix)/lib $(prefix)/include && cp libtop.so $(prefix)/lib && cp top.h $(prefix)/include
`,
    'top.c': '#include <base.h>\nextern const char *word;\nint top(void) { return base() + word[0]; }\n',
    'top.h': 'int top(void);\n',
  };
  const recipe = { name: 'top', needs: [base, tool], source: { ...server.offer('top', files), build: 'make' } };
  process.env.DESTDIR = folderWith({});
  const top = await provision(recipe);
  assert.deepEqual(readdirSync(process.env.DESTDIR), []);
  assert.equal(bindHeader('top.h', { use: top }).functions.top(), 100 + 'h'.charCodeAt(0));
  assert.equal(top.version, null);
  assert.equal(provisioned(recipe).prefix, top.prefix);
  await provision(tool, { force: true });
  assert.equal(provisioned(recipe), null, 'it was built against the earlier install');
});

test('a tool keeps its baked paths after the link to the cache is removed', needing(), async () => {
  useCache();
  const greet = await provision(tool);
  assert.deepEqual([greet.dynamicLibs, greet.libs, greeting(greet)], [[], [], 'hello\n']);
  rmSync(join(process.env.XDG_CACHE_HOME, `ferrule-${process.getuid()}`), { recursive: true });
  assert.equal(greeting(provisioned(tool)), 'hello\n');
});

test('the record needs no network, and notices changes', needing(), async () => {
  useCache();
  const patch = (word) => `--- a/data\n+++ b/data\n@@ -1 +1 @@\n-hello\n+${word}\n`;
  const recipe = { ...tool, source: { ...tool.source, patches: ['fix it.patch'] } };
  const file = recipeFile(recipe, { 'fix it.patch': patch('howdy') });
  assert.equal(provisioned(file), null);
  const first = await provision(file);
  const { requests } = server;
  assert.equal(JSON.stringify(provisioned(file)), JSON.stringify(first));
  assert.equal((await provision(file)).prefix, first.prefix);
  assert.equal(server.requests, requests);

  writeFileSync(
    file,
    JSON.stringify({ description: 'Only the form differs', source: recipe.source, name: 'greet' }, null, 2),
  );
  assert.equal(provisioned(file).prefix, first.prefix);
  writeFileSync(join(dirname(file), 'fix it.patch'), patch('hallo'));
  assert.equal(provisioned(file), null);
  const second = await provision(file);
  assert.deepEqual([greeting(first), greeting(second)], ['howdy\n', 'hallo\n']);
  rmSync(join(second.prefix, 'share/data'));
  assert.equal(provisioned(file), null);
  assert.equal(greeting(await provision(file)), 'hallo\n');
  writeFileSync(file, JSON.stringify({ ...recipe, source: { ...recipe.source, env: { A: 'b' } } }));
  assert.equal(provisioned(file), null);
});

test('a local folder is copied, and an edit to it is noticed', needing(), async () => {
  useCache();
  const files = { 'v/install.sh': TOOL['install.sh'], 'v/data': 'one' };
  const file = recipeFile({ name: 'greet', source: { path: 'v', build: [...INSTALL_TOOL, ['rm', 'data']] } }, files);
  assert.equal(greeting(await provision(file, { offline: true })), 'one');
  assert.equal(greeting(provisioned(file)), 'one');
  writeFileSync(join(dirname(file), 'v/data'), 'three');
  assert.equal(greeting(await provision(file)), 'three');
});

test('a listing gives the newest file that has a digest', needing(), async () => {
  useCache();
  const digest = (version) => [
    `new-${version}.tar.gz`,
    server.offer(`new-${version}`, { ...TOOL, data: version }).sha256,
  ];
  const sha256 = Object.fromEntries(['1.9', '1.10', '1.11'].map(digest).slice(0, 2));
  const source = { listing: server.base, pattern: '^new-([\\d.]+)\\.tar\\.gz$', sha256, build: INSTALL_TOOL };
  const found = await provision({ name: 'new', source });
  assert.deepEqual([found.version, greeting(found)], ['1.10', '1.10']);
});

test('hooks run around each stage, and placeholders stay whole arguments', needing(), async () => {
  useCache();
  const stages = ['Probe', 'Fetch', 'Verify', 'Extract', 'Patch', 'Build', 'Test', 'Gather'];
  const names = stages.flatMap((stage) => [`before${stage}`, `after${stage}`]);
  const [called, reported] = [[], new Set()];
  const hooks = Object.fromEntries(names.map((name) => [name, () => called.push(name)]));
  hooks.afterExtract = async ({ source, run }) => {
    called.push('afterExtract');
    writeFileSync(
      join(source, 'data'),
      await run(['printf', '%s|', `a "b" $c`, '%{name}-%{version}', '%{libs}', '%%{x}']),
    );
  };
  const recipe = { ...tool, system: { command: ['no-such-greet'] }, hooks };
  const greet = await provision(recipe, { onProgress: ({ stage }) => reported.add(stage) });
  assert.deepEqual(called, names);
  assert.deepEqual(
    [...reported],
    stages.map((stage) => stage.toLowerCase()),
  );
  assert.equal(readFileSync(join(greet.prefix, 'share/data'), 'utf8'), 'a "b" $c|greet-1.0|%{x}|');
});
