// Times `ferrule bind` on sqlite3.h beside gcc, at ten and fifty times the size, and the import of what it writes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { generate, parseHeader } from 'ferrule/headers';

const FOLDER = 'build/bench-headers';

const output = (command, ...args) => execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe' });

function timeOf(job) {
  const start = performance.now();
  job();
  return performance.now() - start;
}

const wallTime = (...command) => timeOf(() => output(...command));

/** The least that each job gives, over turns that alternate between them. */
function best(turns, jobs) {
  const times = Object.fromEntries(Object.keys(jobs).map((name) => [name, Infinity]));
  for (let turn = 0; turn < turns; turn++) {
    for (const [name, job] of Object.entries(jobs)) times[name] = Math.min(times[name], job());
  }
  return times;
}

/** Copies of the header, each with names of its own. */
function enlarged(path, copies) {
  const text = readFileSync(path, 'utf8');
  const renamed = (copy) => text.replace(/sqlite|fts5|(?:NOT|PARTLY|FULLY)_WITHIN/gi, `$&${copy}x`);
  writeFileSync(`${FOLDER}/times${copies}.h`, Array.from({ length: copies }, (_, copy) => renamed(copy)).join('\n'));
  return `${FOLDER}/times${copies}.h`;
}

function importTime(before, use) {
  const program = `${before}; const start = performance.now(); const m = await import('./sqlite3.js'); ${use};
    console.log(performance.now() - start);`;
  writeFileSync(`${FOLDER}/import.js`, program);
  return Number(output(process.execPath, `${FOLDER}/import.js`));
}

export function benchmarkHeaders(rounds) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/empty.cjs`, '');
  const [header] = parseHeader('sqlite3.h').files;
  const bind = (path, name, command = 'dist/cli.cjs') =>
    wallTime(process.execPath, command, 'bind', path, '-l', 'sqlite3', '-o', `${FOLDER}/${name}`);
  const [tenfold, fiftyfold] = [enlarged(header, 10), enlarged(header, 50)];
  bind(header, 'sqlite3.js');
  const ms = {
    ...best(rounds * 8, {
      node: () => wallTime(process.execPath, `${FOLDER}/empty.cjs`),
      gcc: () => wallTime('gcc', '-fsyntax-only', header),
      bind: () => bind(header, 'typed.ts'),
      uncached: () => bind(header, 'typed.ts', 'dist/chunks/command.js'),
      alone: () => importTime('', ''),
      beside: () => importTime("await import('ferrule')", ''),
      called: () => importTime('', 'm.sqlite3_libversion_number()'),
    }),
    ...best(30, { warm: () => timeOf(() => generate(header)) }),
    ...best(rounds, { tenfold: () => bind(tenfold, 'large.ts'), fiftyfold: () => bind(fiftyfold, 'large.ts') }),
  };
  const own = (name) => ms[name] - ms.node;
  const verdict = (met, aim) => `(${met ? 'aim' : 'MISSED'}: ${aim})`;
  const [ratio, growth] = [own('bind') / ms.gcc, own('tenfold') / own('bind')];
  console.log(`
sqlite3.h to a module, less Node's start: ${own('bind').toFixed(0)} ms; gcc -fsyntax-only ${ms.gcc.toFixed(1)} ms; ${ratio.toFixed(1)}x ${verdict(ratio <= 5, 'at most 5x')}
  without the command's cache: ${own('uncached').toFixed(0)} ms; by generate() in a warm process: ${ms.warm.toFixed(0)} ms, ${(ms.warm / ms.gcc).toFixed(1)}x
  ten times the size: ${own('tenfold').toFixed(0)} ms, ${growth.toFixed(1)}x ${verdict(growth <= 10, 'at most 10x')}; fifty times: ${own('fiftyfold').toFixed(0)} ms
  importing the module and Ferrule: ${ms.alone.toFixed(1)} ms ${verdict(ms.alone < 15, 'under 15 ms')}; after Ferrule ${ms.beside.toFixed(1)} ms; to a first result ${ms.called.toFixed(1)} ms`);
}
