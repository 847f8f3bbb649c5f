// Times `ferrule run` beside gcc -O2 and tcc, as whole processes; then its start, and how its compile time grows.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const SOURCES = inProject('bench/scripts');
const FOLDER = inProject('build/bench-scripts');
const STB = '/usr/include/stb';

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
function contenders(name) {
  const source = `${SOURCES}/${name}.c`;
  const compiled = (compiler, ...flags) => {
    execFileSync(compiler, [...flags, `-I${STB}`, source, '-o', `${FOLDER}/${name}-${compiler}`, '-lm']);
    return [`${FOLDER}/${name}-${compiler}`];
  };
  return { ferrule: ferrule('run', `-I${STB}`, source), gcc: compiled('gcc', '-O2'), tcc: compiled('tcc') };
}

function benchmarkPrograms(rounds) {
  const printRow = (name, ...cells) => console.log(name.padEnd(14) + cells.map((cell) => cell.padStart(16)).join(''));
  const names = readdirSync(SOURCES).map((file) => file.replace(/\.c$/, ''));
  printRow('', 'Ferrule, ms', 'gcc -O2, ms', 'tcc, ms', 'Ferrule / gcc', 'tcc / Ferrule');
  const ratios = names.map((name) => {
    const ms = race(rounds, contenders(name));
    const pair = [ms.ferrule / ms.gcc, ms.tcc / ms.ferrule];
    printRow(name, ...Object.values(ms).map((time) => time.toFixed(0)), ...pair.map((ratio) => ratio.toFixed(2)));
    return pair;
  });
  const [slower, faster] = [0, 1].map((column) => geometricMean(ratios.map((pair) => pair[column])));
  console.log(`Geometric means: ${slower.toFixed(2)}x gcc's time ${verdict(slower <= 2, 'at most 2x')}; \
${faster.toFixed(2)}x tcc's speed ${verdict(faster >= 1.5, 'at least 1.5x')}`);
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

function benchmarkCompiling(rounds) {
  const hello = written('hello.c', '#include <stdio.h>\nint main(void) { printf("Hello, %s!\\n", "world"); }\n');
  const bare = written('hello.cjs', "require('node:fs').writeSync(1, 'Hello, world!\\n');\n");
  const start = race(rounds * 8, { node: [process.execPath, bare], ferrule: ferrule('run', hello) });
  const extra = start.ferrule - start.node;
  const sized = (lines) => ferrule('run', written(`lines-${lines}.c`, programOf(lines)));
  const ms = race(rounds, { small: sized(10_000), large: sized(100_000) });
  const [small, large] = [ms.small - start.node, ms.large - start.node];
  console.log(`
Hello world: ${start.ferrule.toFixed(0)} ms; bare Node ${start.node.toFixed(0)} ms ${verdict(extra <= 150, 'at most 150 ms more')}
Compiling and starting 10,000 lines: ${small.toFixed(0)} ms; 100,000 lines: ${large.toFixed(0)} ms, \
${(large / small).toFixed(1)}x ${verdict(large / small <= 10, 'at most 10x')}`);
}

export function benchmarkScripts(rounds) {
  mkdirSync(FOLDER, { recursive: true });
  const missing = ['gcc', 'tcc'].filter((tool) => spawnSync(tool, ['-v']).error);
  if (!existsSync(STB)) missing.push('libstb-dev');
  console.log();
  if (missing.length === 0) benchmarkPrograms(rounds);
  else console.log(`Skipping the C programs, which need ${missing.join(' and ')}.`);
  benchmarkCompiling(rounds);
}
