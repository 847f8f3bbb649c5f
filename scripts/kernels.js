// Builds dist/kernel/<platform>.node for the platforms named, or for all that a release carries.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installPackages, ROOT, run } from './common.js';
import { extraFlags, HOST, PLATFORMS, RELEASED, toolchainFor } from './toolchains.js';

const SELF = fileURLToPath(import.meta.url);
const FOLDER = join(ROOT, 'dist/kernel');
const kernelOf = (name) => join(FOLDER, `${name}.node`);
const stampOf = (name) => join(FOLDER, `${name}.stamp`);

/** Stands for a kernel and all that it was built from. File times would be fooled by a copy or a change of branch. */
function fingerprint(name) {
  const hash = createHash('sha256').update(JSON.stringify([name === HOST && process.env.CC, extraFlags(name)]));
  const sources = readdirSync(join(ROOT, 'native'), { recursive: true }).filter((file) => /\.\w+$/.test(file));
  const inputs = [...sources.sort().map((file) => `native/${file}`), 'scripts/kernels.js', 'scripts/toolchains.js'];
  for (const file of inputs) hash.update(file).update(readFileSync(join(ROOT, file)));
  return hash.update(readFileSync(kernelOf(name))).digest('hex');
}

function isFresh(name) {
  return (
    existsSync(kernelOf(name)) && existsSync(stampOf(name)) && readFileSync(stampOf(name), 'utf8') === fingerprint(name)
  );
}

function sourcesIn(folder) {
  const names = existsSync(join(ROOT, folder)) ? readdirSync(join(ROOT, folder)).sort() : [];
  return names.filter((name) => name.endsWith('.c')).map((name) => `${folder}/${name}`);
}

function compile(name, { compiler, folders, flags }) {
  for (const folder of [FOLDER, join(ROOT, 'build')]) mkdirSync(folder, { recursive: true });
  const scratch = mkdtempSync(join(ROOT, 'build/kernel-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  // Under its final name, which goes into a DLL's export table and a Mach-O signature.
  const output = join(scratch, `${name}.node`);
  run(compiler[0], [
    ...compiler.slice(1),
    ...['-std=gnu11', '-O2', '-Wall', '-Inative', '-Inode_modules/node-api-headers/include', ...extraFlags(name)],
    ...['native', ...folders.map((folder) => `native/${folder}`)].flatMap(sourcesIn),
    ...flags(compiler, scratch),
    ...['-o', output],
  ]);
  renameSync(output, kernelOf(name));
  writeFileSync(stampOf(name), fingerprint(name));
}

/** Builds a kernel if it is stale. If there is no compiler for it, returns a line that says so. */
function update(name) {
  if (isFresh(name)) return undefined;
  const toolchain = toolchainFor(name);
  if (!toolchain.compiler) return `${name}, which needs ${toolchain.needs}`;
  compile(name, toolchain);
}

/** Ends the build unless all of these kernels are there and fresh afterwards. */
export function buildKernels(names) {
  const unknown = names.find((name) => !Object.hasOwn(PLATFORMS, name));
  const lacking = unknown
    ? [`${unknown}: the platforms are ${Object.keys(PLATFORMS).join(', ')}`]
    : names.flatMap((name) => update(name) ?? []);
  for (const line of lacking) console.error(`Cannot build the kernel for ${line}.`);
  if (lacking.length > 0) process.exit(1);
}

/** Tries each in a process of its own, so that a cross compiler that is half installed loses only its own kernel. */
export function buildAvailableKernels() {
  const builds = (name) => spawnSync(process.execPath, [SELF, name], { stdio: ['ignore', 2, 2] }).status === 0;
  const lacking = Object.keys(RELEASED).filter((name) => !isFresh(name) && !builds(name));
  if (lacking.length > 0) console.error(`This package lacks the kernels for ${lacking.join(', ')}.`);
}

export function removeStaleKernels() {
  const fresh = Object.keys(PLATFORMS)
    .filter(isFresh)
    .flatMap((name) => [kernelOf(name), stampOf(name)]);
  for (const file of readdirSync(FOLDER)) {
    if (!fresh.includes(join(FOLDER, file))) rmSync(join(FOLDER, file), { recursive: true, force: true });
  }
}

if (process.argv[1] && realpathSync(process.argv[1]) === SELF) {
  installPackages();
  buildKernels(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RELEASED));
}
