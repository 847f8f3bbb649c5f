// The package as it is released, installed where there is no compiler.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { temporaryFolder } from '../support/native.js';
import { KERNELS, testKernels, withoutCompilers } from './kernels.js';
import { attempt, checkTypes, once, onlyTools, pack, projectWith, runExample, skip, testUse } from './support.js';

const packed = once(() => pack('.'));
const project = once(() => projectWith(packed().path, ['--ignore-scripts', '--offline'], onlyTools()));
const kernelsIn = (folder) => join(folder, 'node_modules/ferrule/dist/kernel');

testUse('the tarball', project);
testKernels((name) => join(kernelsIn(project()), `${name}.node`));

test('the tarball carries every kernel', { skip: withoutCompilers }, () => {
  assert.deepEqual(packed().kernels.sort(), KERNELS.map((name) => `${name}.node`).sort());
  assert.doesNotMatch(packed().stderr, /lacks|warning/);
});

test('it is under 1.5 MB, has no dependency or install script, and leaves out inner declarations', { skip }, (t) => {
  t.diagnostic(`${packed().size} bytes`);
  assert.ok(packed().size < 1_500_000);
  const manifest = JSON.parse(readFileSync(join(project(), 'node_modules/ferrule/package.json'), 'utf8'));
  assert.deepEqual(
    Object.keys(manifest).filter((key) => /dependencies/i.test(key)),
    ['devDependencies'],
  );
  assert.deepEqual(
    Object.keys(manifest.scripts).filter((name) => /^(pre|post)?install$/.test(name)),
    [],
  );
  assert.deepEqual(
    packed().files.filter((file) => !/^((dist|docs|examples)\/|LICENSE|README.md|package.json)/.test(file)),
    [],
  );
  assert.deepEqual(
    packed().files.filter((file) => /^dist\/types\/(cli|marshal|c\/parse)\//.test(file)),
    [],
  );
});

test('the types resolve for a bundler, and in TypeScript 5 for nodenext and node10', { skip }, () => {
  checkTypes(project(), 'typescript', { module: 'preserve', moduleResolution: 'bundler' }, ['ts', 'cts']);
  checkTypes(project(), 'typescript-5', { module: 'nodenext', skipLibCheck: true }, ['mts', 'cts']);
  checkTypes(project(), 'typescript-5', { module: 'commonjs', moduleResolution: 'node10' }, ['ts']);
});

function copyOfProject() {
  const copy = temporaryFolder();
  cpSync(project(), copy, { recursive: true });
  return copy;
}

function importError(folder, env = {}, prelude = '') {
  const program = `${prelude}; import('ferrule').catch((error) => console.log(error.code, error.message))`;
  return attempt(folder, [process.execPath, '-e', program], env).stdout;
}

test('a missing or damaged kernel gives an error with the platform and the cure', { skip }, () => {
  const copy = copyOfProject();
  const kernel = join(kernelsIn(copy), 'linux-x64.node');
  writeFileSync(kernel, 'damaged');
  assert.match(
    importError(copy),
    /UNSUPPORTED Ferrule's kernel for linux-x64 cannot be loaded: .*file too short\nInstall a release/,
  );
  rmSync(kernel);
  const missing = importError(copy);
  assert.match(
    missing,
    /UNSUPPORTED Ferrule has no kernel for linux-x64\. .*scripts\/kernels\.js linux-x64.*beside the bundle/,
  );
  assert.ok(missing.includes(kernel), missing);
  const elsewhere = importError(copy, {}, "Object.defineProperty(process, 'platform', { value: 'freebsd' })");
  assert.match(elsewhere, /no kernel for freebsd-x64\. It runs on Linux/);
});

test('FERRULE_KERNEL names a file or a folder, and nothing else is tried', { skip }, () => {
  const copy = copyOfProject();
  rmSync(kernelsIn(copy), { recursive: true });
  for (const FERRULE_KERNEL of [kernelsIn(project()), join(kernelsIn(project()), 'linux-x64.node')])
    runExample(copy, 'esm', { ...onlyTools(), FERRULE_KERNEL });
  assert.match(
    importError(project(), { FERRULE_KERNEL: 'absent.node' }),
    /no kernel for linux-x64\. Set FERRULE_KERNEL.*absent\.node/s,
  );
});

test("in Electron's archive, the kernel is found among the unpacked files", { skip }, () => {
  const [archive, unpacked] = [temporaryFolder()].flatMap((folder) => [
    `${folder}/app.asar`,
    `${folder}/app.asar.unpacked`,
  ]);
  cpSync(project(), archive, { recursive: true });
  mkdirSync(kernelsIn(unpacked), { recursive: true });
  cpSync(kernelsIn(archive), kernelsIn(unpacked), { recursive: true });
  rmSync(kernelsIn(archive), { recursive: true });
  runExample(archive, 'esm', onlyTools());
});
