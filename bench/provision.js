// Times the first reading of an install's record in a new process, beside asking pkg-config once.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const FOLDER = resolve('build/bench-provision');
const FILES = 500;

const INSTALL = `const fs = require('node:fs');
  for (let i = 0; i < ${FILES}; i++) {
    const folder = process.argv[1] + '/include/' + (i % 10);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(folder + '/' + i + '.h', '');
  }`;

const PROGRAM = `import 'ferrule';
  const times = [performance.now()];
  const { provisioned } = await import('ferrule/provision');
  times.push(performance.now());
  if (provisioned(process.argv[2]) === null) throw new Error('There is no record');
  times.push(performance.now());
  process.getBuiltinModule('node:child_process').spawnSync('pkg-config', ['--cflags', '--libs', 'zlib']);
  times.push(performance.now());
  console.log(JSON.stringify(times.slice(1).map((time, index) => time - times[index])));`;

export function benchmarkProvision(rounds) {
  mkdirSync(`${FOLDER}/source`, { recursive: true });
  const source = { path: 'source', build: [['%{node}', '-e', INSTALL, '%{prefix}']] };
  const recipes = {
    'from the system': { name: 'zlib', system: { library: 'z' } },
    [`from source, with ${FILES} files and a need`]: { name: 'many', needs: ['0.json'], source },
  };
  writeFileSync(`${FOLDER}/read.js`, PROGRAM);
  const env = { ...process.env, FERRULE_CACHE: `${FOLDER}/cache` };
  const node = (...args) => execFileSync(process.execPath, args, { env, encoding: 'utf8' });
  console.log('\nprovisioned(), first call in a new process (median):');
  for (const [index, [title, recipe]] of Object.entries(recipes).entries()) {
    const file = `${FOLDER}/${index}.json`;
    writeFileSync(file, JSON.stringify(recipe));
    node('dist/cli.cjs', 'provision', file);
    const runs = Array.from({ length: rounds * 5 }, () => JSON.parse(node(`${FOLDER}/read.js`, file)));
    const median = (column) => runs.map((run) => run[column]).sort((a, b) => a - b)[runs.length >> 1];
    const [imported, read, asked] = [0, 1, 2].map(median);
    console.log(
      `  ${title}: ${read.toFixed(1)} ms (${read < 10 ? 'aim' : 'MISSED'}: under 10 ms), ${(read / asked).toFixed(2)}x one run of pkg-config; the import ${imported.toFixed(1)} ms`,
    );
  }
}
