// A user's project outside the checkout, and what must work in it however Ferrule got there.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';
import { onlyOn } from '../support/platform.js';

// Each temporary folder has a listener that removes it.
process.setMaxListeners(0);

export const skip = onlyOn('linux-x64', 'releases are made on x86-64 Linux') || skipWithoutTool('git');

/** Without what an outer `npm test` or test runner says about itself. */
const INHERITED = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_)|npm_config_local_prefix|NODE_TEST|INIT_CWD|FERRULE_KERNEL|GIT_)/.test(name),
  ),
);

export function attempt(cwd, [command, ...args], env = {}) {
  const quiet = { npm_config_audit: 'false', npm_config_fund: 'false', npm_config_update_notifier: 'false' };
  return spawnSync(command, args, { cwd, env: { ...INHERITED, ...quiet, ...env }, encoding: 'utf8', timeout: 300_000 });
}

export function run(cwd, words, env = {}) {
  const result = attempt(cwd, words, env);
  assert.equal(result.status, 0, `${words.join(' ')}\n${result.error ?? result.stdout + result.stderr}`);
  return result;
}

/** An environment in which Node, npm and these are the only programs. */
export function onlyTools(...tools) {
  const folder = temporaryFolder();
  symlinkSync(process.execPath, join(folder, 'node'));
  for (const tool of ['npm', 'npx', 'sh', ...tools]) {
    const places = process.env.PATH.split(delimiter).map((place) => join(place, tool));
    symlinkSync(places.find(existsSync), join(folder, tool));
  }
  return { PATH: folder };
}

/** The files that a clone would have, with any changes that are not committed yet. */
export function copyOfSource() {
  const folder = temporaryFolder();
  const files = run('.', ['git', 'ls-files', '-coz', '--exclude-standard']).stdout.split('\0').filter(existsSync);
  for (const file of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    cpSync(file, join(folder, file));
  }
  return folder;
}

/** npm's account of the tarball, with its `path`, its `kernels` and what the build said. */
export function pack(source, env = {}) {
  const folder = temporaryFolder();
  const { stdout, stderr } = run(
    source,
    ['npm', 'pack', '--json', '--foreground-scripts', '--pack-destination', folder],
    env,
  );
  const [packed] = Object.values(JSON.parse(stdout.slice(stdout.search(/^[[{]$/m))));
  const files = packed.files.map(({ path }) => path);
  const kernels = files.flatMap((path) => /^dist\/kernel\/(.*)/.exec(path)?.[1] ?? []);
  return { path: join(folder, packed.filename), size: packed.size, files, kernels, stderr };
}

export function projectWith(what, flags, env = {}) {
  const project = temporaryFolder();
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, ['npm', 'install', '--prefer-offline', ...flags, what], env);
  return project;
}

const EXAMPLE = /^```ts\n(.*?)^```$/ms.exec(readFileSync('README.md', 'utf8'))[1];

export function runExample(project, format, env) {
  const checked = EXAMPLE.replace(/^(.+); +\/\/ => (.+)$/gm, 'deepEqual($1, $2);');
  assert.notEqual(checked, EXAMPLE);
  const source = `import { deepEqual } from 'node:assert/strict';\n${checked}`;
  const file = format === 'esm' ? 'example.mjs' : 'example.cjs';
  writeFileSync(join(project, file), transformSync(source, { loader: 'ts', target: 'node20.19', format }).code);
  assert.equal(run(project, ['node', file], env).stderr, '');
}

const ENTRY_POINTS = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => join('ferrule', path));

/** With no @types/node, and with the package's own declarations checked. An `any` would leave the errors unraised. */
export function checkTypes(project, compiler, options, extensions) {
  const imports = ENTRY_POINTS.map(
    (name, index) => `import * as entry${index} from '${name}';\n// @ts-expect-error\nentry${index}.absent;`,
  );
  const files = extensions.map((extension) => `typed.${extension}`);
  for (const file of files)
    writeFileSync(join(project, file), `${imports.join('\n')}\n${EXAMPLE}\n// @ts-expect-error\npow('2', 10);\n`);
  const compilerOptions = { strict: true, noEmit: true, target: 'es2022', lib: ['es2022'], types: [], ...options };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  run(project, [process.execPath, resolve('node_modules', compiler, 'bin/tsc')]);
}

export function testUse(from, project) {
  for (const [format, word] of [
    ['esm', 'import'],
    ['cjs', 'require'],
  ]) {
    test(`from ${from}, the README's example runs by ${word}, and each entry point loads`, { skip }, () => {
      const env = onlyTools();
      runExample(project(), format, env);
      run(project(), ['node', '-e', ENTRY_POINTS.map((name) => `${word}('${name}');`).join('')], env);
    });
  }

  test(`from ${from}, the types resolve for import and require`, { skip }, () => {
    checkTypes(project(), 'typescript', { module: 'nodenext' }, ['mts', 'cts']);
  });

  test(`from ${from}, npx ferrule calls a function and binds a header`, { skip }, () => {
    const ferrule = (...args) => run(project(), ['npx', '--offline', '--no', 'ferrule', ...args], onlyTools()).stdout;
    assert.equal(ferrule('call', 'm', 'pow', '(double, double) -> double', '2', '10'), '1024\n');
    writeFileSync(join(project(), 'root.h'), 'double cbrt(double);\n');
    ferrule('bind', './root.h', '--library', 'm', '-o', 'root.ts');
    assert.match(readFileSync(join(project(), 'root.ts'), 'utf8'), /cbrt/);
  });
}

/** Only a test that runs pays for the value. */
export function once(make) {
  let value: unknown;
  return () => (value ??= make());
}
