// Builds, loads and calls a sample of each language, alone and mixed with C. It skips those whose compiler is absent.
// Usage: npm run languages [-- language...]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'ferrule/build';
import { SAMPLES } from '../test/build/samples.js';
import { AWKWARD, tryAlone, tryWithC } from '../test/build/trial.js';

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SAMPLES);
const unknown = names.find((name) => !Object.hasOwn(SAMPLES, name));
if (unknown) {
  console.error(`There is no sample of '${unknown}'. The languages are ${Object.keys(SAMPLES).join(', ')}.`);
  process.exit(2);
}

const root = mkdtempSync(join(tmpdir(), 'ferrule languages '));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));
process.env.FERRULE_CACHE = join(root, 'cache');

async function outcome(trial, name) {
  try {
    const { folder = AWKWARD, options } = SAMPLES[name];
    await trial((sources) => build({ sources, ...options?.() }), SAMPLES[name], join(root, name, folder));
    return 'ok';
  } catch (error) {
    if (error.code === 'ERR_FERRULE_TOOL_NOT_FOUND') return 'absent';
    console.error(`${name}: ${error.message}`);
    process.exitCode = 1;
    return 'FAILED';
  }
}

for (const name of names) {
  if (SAMPLES[name].x64 && process.arch !== 'x64') continue;
  const alone = await outcome(tryAlone, name);
  const mixed = SAMPLES[name].mixes === false ? 'unsupported' : await outcome(tryWithC, name);
  console.log(`${name.padEnd(10)} alone: ${alone.padEnd(8)} with C: ${mixed}`);
}
