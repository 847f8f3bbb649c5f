// Runs each workload for each contender in a process of its own, and prints times and ratios.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './contenders.js';
import { buildFixtures } from './fixtures.js';
import { WORKLOADS } from './workloads.js';

const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' } },
});
const rounds = Number(options.rounds);
const wanted = (name) => filters.length === 0 || filters.some((filter) => name.includes(filter));

function child(script, args, env) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const stdio = ['ignore', 'pipe', 'inherit'];
  return JSON.parse(execFileSync(process.execPath, [path, ...args], { env: { ...process.env, ...env }, stdio }));
}

/** The contenders take turns and each keeps its best time, since noise only ever adds. */
function compete(script, args, names, turns) {
  const best = {};
  for (let turn = 0; turn < turns; turn++) {
    for (const name of names)
      best[name] = Math.min(best[name] ?? Infinity, child(script, [...args, name], CONTENDERS[name].env));
  }
  return best;
}

const WIDTHS = [-28, 9, 9, 9, 9, 15, 18];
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
  `Node ${process.versions.node}, ${cpus()[0].model}. Nanoseconds for one, and speed as a multiple of koffi's.\n`,
);
printRow('', 'Ferrule', 'portable', 'koffi', 'Node-API', 'Ferrule', 'portable');
for (const [name, workload] of Object.entries(WORKLOADS)) {
  if (wanted(name))
    report(name, compete('measure-calls.js', [name], workload.contenders ?? Object.keys(CONTENDERS), rounds), workload);
}
if (wanted('binding')) {
  report('binding 2,000 functions', compete('measure-binding.js', [], ['ferrule', 'koffi'], rounds * 8), { aim: 1 });
}
if (wanted('import')) {
  const { ferrule, koffi } = compete('measure-start.js', [], ['ferrule', 'koffi'], rounds * 8);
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
