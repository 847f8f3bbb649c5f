// Random programs from csmith must print the checksum that they print when gcc builds them.
// `npm test -- csmith --programs 500 --seed 1` tries more, or others.
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { SEED, skipUnless, temporaryFolder } from '../support/native.js';
import { buildNative, execute, NO_JUDGE, runScript } from './compare.js';

const HEADERS = '/usr/include/csmith';
const COUNT = Number(process.env.TEST_CSMITH ?? 50);
/** Half of csmith's usual size, unless a count is asked for. */
const SIZE = process.env.TEST_CSMITH ? [] : ['--max-funcs', '5'];
/** Some programs never end. Nearly all the others take a millisecond. */
const NATIVE_TIME = 500;

const skip = NO_JUDGE || skipUnless(existsSync(join(HEADERS, 'csmith.h')), 'csmith (with libcsmith-dev)');

/** What is wrong, if anything; or `undefined` if the program is no use as a test. */
async function faultsOf(seed, folder) {
  const flags = ['--seed', String(seed), ...SIZE];
  const generated = await execute('csmith', flags);
  assert.equal(generated.status, 0, generated.stderr);
  const source = join(folder, `${seed}.c`);
  writeFileSync(source, generated.stdout);
  const native = await execute(await buildNative([source], [`-I${HEADERS}`]), [], { timeout: NATIVE_TIME });
  if (native.status !== 0) return undefined;
  assert.match(native.stdout, /^checksum = \w+\n$/);
  const faults = [];
  // The optimiser is given all that lowering made, so a few runs without it are enough.
  for (const level of seed % 4 === 0 ? ['-O2', '-O0'] : ['-O2']) {
    const { status, stdout, stderr } = await runScript([level, '-w', `-I${HEADERS}`, source]);
    if (status === 0 && stdout === native.stdout) continue;
    faults.push(`csmith ${flags.join(' ')}, ${level}: status ${status}, ${stdout.trim()} ${stderr.slice(0, 500)}`);
  }
  return faults;
}

test(`${COUNT} programs from csmith agree with gcc`, { skip }, async () => {
  const folder = temporaryFolder();
  const faults = [];
  let seed = SEED;
  let wanted = COUNT;
  const work = async () => {
    while (wanted > 0) {
      wanted--;
      const found = await faultsOf(seed++, folder);
      if (found === undefined) wanted++;
      else faults.push(...found);
      assert.ok(seed - SEED < 2 * COUNT + 20, 'too few of the programs end when gcc builds them');
    }
  };
  await Promise.all([work(), work()]);
  assert.deepEqual(faults, []);
});
