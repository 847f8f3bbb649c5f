// Runs each workload for each contender in a process of its own, and prints times and ratios.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findLibrary } from 'ferrule';
import { benchmarkBuild } from './build.js';
import { benchmarkBytecode } from './bytecode.js';
import { CONTENDERS } from './contenders.js';
import { buildFixtures } from './fixtures.js';
import { benchmarkHeaders } from './headers.js';
import { benchmarkProvision } from './provision.js';
import { benchmarkScripts } from './scripts.js';
import { WORKLOADS } from './workloads.js';

const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, quick: { type: 'boolean', default: false } },
});
const rounds = options.quick ? 1 : Number(options.rounds);
const wanted = (name) => filters.length === 0 || filters.some((filter) => name.includes(filter));

function child(script, args, env) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const stdio = ['ignore', 'pipe', 'inherit'];
  return JSON.parse(execFileSync(process.execPath, [path, ...args], { env: { ...process.env, ...env }, stdio }));
}

function canRun({ name, library }) {
  if (library === undefined || findLibrary(library) !== null) return true;
  console.log(`Skipping "${name}": the library ${library} is not installed.`);
  return false;
}

const FFIS = ['ferrule', 'koffi'];
const contests = [
  ...Object.entries(WORKLOADS).map(([name, workload]) => ({
    name,
    script: 'measure-calls.js',
    args: [name],
    turns: 1,
    contenders: Object.keys(CONTENDERS),
    ...workload,
  })),
  { name: 'binding 2,000 functions', script: 'measure-binding.js', args: [], turns: 8, contenders: FFIS, aim: 1 },
  { name: 'import', script: 'measure-start.js', args: [], turns: 8, contenders: FFIS },
].flatMap((contest) => (wanted(contest.name) && canRun(contest) ? [{ ...contest, best: {} }] : []));

/** Noise only ever adds, and comes in spells, so each contender keeps its best time from rounds that are far apart. */
function runRound() {
  for (const { script, args, turns, contenders, library, best } of contests) {
    const paths = library === undefined ? [] : [findLibrary(library)];
    for (let turn = 0; turn < turns; turn++) {
      for (const name of contenders)
        best[name] = Math.min(best[name] ?? Infinity, child(script, [...args, name, ...paths], CONTENDERS[name].env));
    }
  }
}

const WIDTHS = [-28, 9, 9, 9, 9, 19, 18];
const printRow = (...cells) =>
  console.log(
    cells
      .map((cell, i) => (WIDTHS[i] < 0 ? cell.padEnd(-WIDTHS[i]) : cell.padStart(WIDTHS[i])))
      .join('')
      .trimEnd(),
  );
const time = (ns) => (ns === undefined ? '' : ns.toFixed(ns < 100 ? 1 : 0));

function ratio(theirs, ours, aim) {
  if (ours === undefined) return '';
  const multiple = theirs / ours;
  return `${multiple.toFixed(1)}x${aim === undefined ? '' : ` (${multiple >= aim ? 'aim' : 'MISSED'} ${aim})`}`;
}

function report(name, { ferrule, portable, koffi, glue }, { aim, portableAim }) {
  printRow(
    name,
    ...[ferrule, portable, koffi, glue].map(time),
    ratio(koffi, ferrule, aim),
    ratio(koffi, portable, portableAim),
  );
}

buildFixtures();
console.log(
  `Node ${process.versions.node}, ${cpus()[0].model}. Nanoseconds for one, and speed as a multiple of koffi's.\nEach of ${rounds} rounds takes about 40 seconds.\n`,
);
for (let round = 0; round < rounds; round++) runRound();
printRow('', 'Ferrule', 'portable', 'koffi', 'Node-API', 'Ferrule', 'portable');
for (const contest of contests) if (contest.name !== 'import') report(contest.name, contest.best, contest);
if (wanted('import')) {
  const { ferrule, koffi } = contests.at(-1).best;
  const verdict = ferrule - koffi <= 10e6 ? 'aim' : 'MISSED';
  console.log(
    `\nImport to first result: ${time(ferrule / 1e6)} ms; koffi ${time(koffi / 1e6)} ms (${verdict}: at most 10 ms more)`,
  );
}
if (wanted('memory')) {
  console.log('\nResident MiB after each fifth of:');
  for (const [job, title] of Object.entries({ calls: 'ten million calls', allocations: 'a million allocations' })) {
    const sizes = child('measure-memory.js', [job]);
    console.log(
      `  ${title}: ${sizes.map((size) => size.toFixed(1)).join(', ')} (last / second = ${(sizes[4] / sizes[1]).toFixed(2)})`,
    );
  }
}
if (wanted('headers')) benchmarkHeaders(rounds);
if (wanted('build')) benchmarkBuild(rounds);
if (wanted('provision')) benchmarkProvision(rounds);
const [hasSpeed, hasChecks] = [wanted('scripts'), wanted('checks')];
if (hasSpeed || hasChecks) benchmarkScripts({ rounds, isQuick: options.quick, hasSpeed, hasChecks });
if (wanted('bytecode')) benchmarkBytecode(rounds);
