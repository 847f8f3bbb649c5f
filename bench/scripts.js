// Times `ferrule run` beside gcc -O2 and tcc, and with `--check` beside valgrind's memcheck, as whole processes; then
// its start, and how its compile time grows.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const SOURCES = inProject('bench/scripts');
const FOLDER = inProject('build/bench-scripts');
const STB = '/usr/include/stb';
/** A quick run leaves these out. */
const SLOWEST = ['calls', 'image', 'strings'];

const ferrule = (...args) => [process.execPath, inProject('dist/cli.cjs'), ...args];
const verdict = (met, aim) => `(${met ? 'aim' : 'MISSED'}: ${aim})`;
const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);

/** The least time of each command, in milliseconds, over turns that alternate between them. All must print the same. */
function race(turns, commands) {
  const times = {};
  const outputs = new Set();
  for (let turn = 0; turn < turns; turn++) {
    for (const [name, [command, ...args]] of Object.entries(commands)) {
      const start = performance.now();
      outputs.add(execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }));
      times[name] = Math.min(times[name] ?? Infinity, performance.now() - start);
    }
  }
  if (outputs.size > 1) throw new Error(`The outputs differ:\n${[...outputs].join('')}`);
  return times;
}

/** Ferrule's time includes starting Node and compiling. The others are compiled beforehand. */
function contenders(name, isQuick) {
  const source = [`-I${STB}`, `-DSHRINK=${isQuick ? 60 : 1}`, `${SOURCES}/${name}.c`];
  const compiled = (compiler, ...flags) => {
    execFileSync(compiler, [...flags, ...source, '-o', `${FOLDER}/${name}-${compiler}`, '-lm']);
    return [`${FOLDER}/${name}-${compiler}`];
  };
  const gcc = compiled('gcc', isQuick ? '-O0' : '-O2');
  return {
    ferrule: ferrule('run', ...source),
    gcc,
    tcc: compiled('tcc'),
    checked: ferrule('run', '--check', ...source),
    valgrind: ['valgrind', '--quiet', '--leak-check=full', ...gcc],
  };
}

/** A row for each program, of the contenders' times and then of ratios. It returns the geometric means of those. */
function printTable(times, titles, ratios) {
  const printRow = (name, ...cells) => console.log(name.padEnd(14) + cells.map((cell) => cell.padStart(20)).join(''));
  printRow('', ...Object.values(titles).map((title) => `${title}, ms`), ...ratios.map((pair) => pair.join(' / ')));
  const rows = [...times].map(([name, ms]) => {
    const row = ratios.map(([over, under]) => ms[over] / ms[under]);
    printRow(name, ...Object.keys(titles).map((key) => ms[key].toFixed(0)), ...row.map((ratio) => ratio.toFixed(2)));
    return row;
  });
  return ratios.map((_, column) => geometricMean(rows.map((row) => row[column])));
}

function printSpeed(times) {
  const titles = { ferrule: 'Ferrule', gcc: 'gcc -O2', tcc: 'tcc' };
  const [slower, faster] = printTable(times, titles, [
    ['ferrule', 'gcc'],
    ['tcc', 'ferrule'],
  ]);
  console.log(`Geometric means: ${slower.toFixed(2)}x gcc's time ${verdict(slower <= 2, 'at most 2x')}; \
${faster.toFixed(2)}x tcc's speed ${verdict(faster >= 1.5, 'at least 1.5x')}\n`);
}

function printChecks(times) {
  const titles = { ferrule: 'Ferrule', checked: 'with --check', valgrind: 'memcheck' };
  const [cost, gain] = printTable(times, titles, [
    ['checked', 'ferrule'],
    ['valgrind', 'checked'],
  ]);
  console.log(`Geometric means: checks take ${cost.toFixed(2)}x the time ${verdict(cost <= 4, 'at most 4x')}, \
at ${gain.toFixed(2)}x valgrind's speed ${verdict(gain >= 3, 'at least 3x')}\n`);
}

function benchmarkPrograms({ rounds, isQuick, hasSpeed, hasChecks }) {
  const names = readdirSync(SOURCES).flatMap((file) => /^(.*)\.c$/.exec(file)?.[1] ?? []);
  const wanted = ['ferrule', ...(hasSpeed ? ['gcc', 'tcc'] : []), ...(hasChecks ? ['checked', 'valgrind'] : [])];
  const times = new Map();
  for (const name of names.filter((name) => !(isQuick && SLOWEST.includes(name)))) {
    const all = contenders(name, isQuick);
    times.set(name, race(rounds, Object.fromEntries(wanted.map((key) => [key, all[key]]))));
  }
  if (hasSpeed) printSpeed(times);
  if (hasChecks) printChecks(times);
}

function written(name, text) {
  writeFileSync(`${FOLDER}/${name}`, text);
  return `${FOLDER}/${name}`;
}

/** Functions of ten lines, each of which calls an earlier one. A table keeps all of them in use. */
function programOf(lines) {
  const names = Array.from({ length: lines / 10 }, (_, index) => `step${index}`);
  const functions = names.map(
    (name, index) => `static int ${name}(Item *items, int count) {
  Item best = {${index}, 0};
  for (int i = 0; i < count; i++) {
    if (items[i].weight * ${index % 97} > best.weight) best = items[i];
    else items[i].key ^= best.key + (i << ${index % 7});
  }
  if (count > 1) best.key += step${index >> 1}(items + 1, count - 1);
  return best.key % ${index + 2};
}
`,
  );
  return `typedef struct { int key; double weight; } Item;
${functions.join('\n')}
int (*steps[])(Item *, int) = {${names.join(', ')}};
int main(int count, char **arguments) { return steps[count]((Item[]){{0}}, 0) - 1; }
`;
}

function benchmarkCompiling({ rounds, isQuick }) {
  const lines = isQuick ? 500 : 10_000;
  const hello = written('hello.c', '#include <stdio.h>\nint main(void) { printf("Hello, %s!\\n", "world"); }\n');
  const bare = written('hello.cjs', "require('node:fs').writeSync(1, 'Hello, world!\\n');\n");
  const start = race(isQuick ? 1 : rounds * 8, { node: [process.execPath, bare], ferrule: ferrule('run', hello) });
  const extra = start.ferrule - start.node;
  const sized = (lines) => ferrule('run', written(`lines-${lines}.c`, programOf(lines)));
  const ms = race(rounds, { small: sized(lines), large: sized(10 * lines) });
  const [small, large] = [ms.small - start.node, ms.large - start.node];
  console.log(`\
Hello world: ${start.ferrule.toFixed(0)} ms; bare Node ${start.node.toFixed(0)} ms ${verdict(extra <= 150, 'at most 150 ms more')}
Compiling and starting ${lines.toLocaleString('en')} lines: ${small.toFixed(0)} ms; ten times as many: ${large.toFixed(0)} ms, \
${(large / small).toFixed(1)}x ${verdict(large / small <= 10, 'at most 10x')}`);
}

/** `hasSpeed` and `hasChecks` choose the tables. A quick run shows only that all of it works. */
export function benchmarkScripts(plan) {
  mkdirSync(FOLDER, { recursive: true });
  const isMissing = (tool) => spawnSync(tool, ['--version']).error !== undefined;
  const missing = ['gcc', 'tcc'].filter(isMissing);
  if (!existsSync(STB)) missing.push('libstb-dev');
  const hasChecks = plan.hasChecks && !isMissing('valgrind');
  console.log();
  if (plan.isQuick) console.log('A quick run does little work, and its C is not optimised: these times mean nothing.');
  if (hasChecks !== plan.hasChecks) console.log('Skipping checked mode, which is compared with valgrind.');
  if (missing.length > 0) console.log(`Skipping the C programs, which need ${missing.join(' and ')}.`);
  else if (plan.hasSpeed || hasChecks) benchmarkPrograms({ ...plan, hasChecks });
  if (plan.hasSpeed) benchmarkCompiling(plan);
}
