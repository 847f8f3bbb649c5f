// Compiles C for tests. Tests run from the project's root.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { hostOutput, runOnHost } from './host.js';
import { LIBRARY_SUFFIX, WINDOWS } from './platform.js';

export const CC = process.env.CC || 'cc';
export const SEED = Number(process.env.TEST_SEED ?? 20261220);

/** A DLL exports all that it defines, and needs no DLL of MinGW's. Under Wine, scripts/runtimes.js writes the specs. */
const DLL_FLAGS = [
  ...['-static', '-Wl,--export-all-symbols'],
  ...(process.env.TEST_HOST_SERVICE ? ['-specs=build/ucrt.specs'] : []),
];

/** The path of a shared library built from `source`. Builds are cached by content. */
export function compileLibrary(source, flags = [], compiler = CC, language = 'c') {
  const system = WINDOWS ? DLL_FLAGS : ['-fPIC'];
  const args = ['-shared', ...system, '-O1', '-pthread', '-x', language, '-', '-x', 'none', ...flags];
  const hash = createHash('sha256').update(JSON.stringify([compiler, args, source]));
  const output = resolve('build/fixtures', `lib${hash.digest('hex').slice(0, 24)}${LIBRARY_SUFFIX}`);
  if (!existsSync(output)) {
    mkdirSync('build/fixtures', { recursive: true });
    const partial = `${output}.${process.pid}`;
    hostOutput(compiler, [...args, '-o', partial], { input: source });
    // Windows cannot replace a DLL that another test has built and loaded meanwhile.
    if (existsSync(output)) rmSync(partial);
    else renameSync(partial, output);
  }
  return output;
}

/** A new folder, with a space in its name, that is removed when the process ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ferrule test '));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The `skip` option for a test that needs `what`. CI installs everything, so there its absence is a failure. */
export function skipUnless(present, what) {
  if (present) return false;
  if (process.env.CI) throw new Error(`${what} is missing, and CI must have it`);
  return `${what} is not installed`;
}

export function skipWithoutTool(tool) {
  return skipUnless(!runOnHost(tool, ['--version']).error, tool);
}
