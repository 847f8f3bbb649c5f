/** Runs cases in child processes, and turns each difference or crash into a report that can be acted on. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundleProgram } from '../support/host.js';
import { SEED } from '../support/native.js';
import { ARM64, EMULATED } from '../support/platform.js';
import { sourceOf } from './c-source.js';
import { casesOf } from './cases.js';
import { signatureText } from './notation.js';
import { VECTOR_SIZE } from './platform.js';

const BATCH = 250;
const PROCESSES = 2;
const MOST_CRASHES = 3;
const MOST_REPORTS = 5;
const TIME_LIMIT = 300_000;
/** Under qemu, V8's optimiser would take a third of the time, and only the fast path needs it. */
const skipsOptimiser = () => ARM64 && EMULATED && process.env.FERRULE_FAST === '0';
const NONE = { passed: 0, wrapped: 0, fast: 0, inlined: 0 };

// Inside the project, where the child can import 'ferrule'.
mkdirSync('build', { recursive: true });
const folder = mkdtempSync('build/differential-');
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const child = join(folder, 'child.js');
bundleProgram('test/differential/child.ts', child);

/** A module that has the kernel report narrower vector registers than the processor has. */
function narrowing(vectorSize) {
  const source = `const { dlopen } = process;
    process.dlopen = (addon, ...rest) => {
      dlopen(addon, ...rest);
      addon.exports = Object.create(addon.exports, { vectorSize: { value: () => ${vectorSize} } });
    };`;
  return `--import=data:text/javascript,${encodeURIComponent(source)}`;
}

/** Resolves to what the child printed, or to how it `died`. */
function spawn(job) {
  // Optimising on the main thread makes the number of calls before the fast path the same in every run.
  const flags = [
    '--no-concurrent-recompilation',
    ...(skipsOptimiser() ? ['--no-opt'] : []),
    ...(job.vectorSize === VECTOR_SIZE ? [] : [narrowing(job.vectorSize)]),
  ];
  return new Promise((resolve) => {
    const options = { timeout: TIME_LIMIT, maxBuffer: 1 << 26 };
    const { stdin } = execFile(process.execPath, [...flags, child], options, (error, stdout, stderr) =>
      resolve(
        error
          ? { died: `${error.signal ?? `exit status ${error.code}`}\n${stderr.slice(0, 4000)}`.trim() }
          : JSON.parse(stdout),
      ),
    );
    stdin.end(JSON.stringify(job));
  });
}

let runs = 0;

/** The compiler names the function that it was in, if it was in one. */
function blameCompilation({ ids }, died) {
  const id = Number(/\b(?:callee|caller|check|give|take|start|lend|value|layout|t)(\d+)/.exec(died)?.[1] ?? ids[0]);
  return { failures: [{ id, stage: 'compiling its batch', message: died }], ...NONE };
}

/** After a crash, the batch is run again without the case that was under way. */
async function runBatch(job) {
  const crashes = [];
  while (crashes.length < MOST_CRASHES) {
    const progress = join(folder, `progress-${runs++}`);
    const outcome = await spawn({ ...job, progress, skip: crashes.map(({ id }) => id) });
    if (outcome.died === undefined) return { ...outcome, failures: [...crashes, ...outcome.failures] };
    if (!existsSync(progress)) return blameCompilation(job, outcome.died);
    crashes.push({ ...JSON.parse(readFileSync(progress, 'utf8')), message: `the process died: ${outcome.died}` });
  }
  return { failures: crashes, ...NONE };
}

/** What goes wrong when the compiler's own caller calls its callee, or `undefined` if nothing does. */
async function compilerFault(job, id) {
  const { died } = await spawn({ ...job, subject: 'compiler', ids: [id] });
  return died && (/C says.*/.exec(died)?.[0] ?? died);
}

/** An open tail is shown with the types that the case passes in it. */
const signatureOf = (example) =>
  example.tail === 'open' ? `${signatureText({ ...example, tail: 'stated' })}, tail open` : signatureText(example);

async function reportOn(job, { id, stage, message }, inFull) {
  const [example] = casesOf({ ...job, ids: [id] });
  const heading = `Seed ${job.seed}, case ${id}, ${stage}: ${message}\n${signatureOf(example)}`;
  if (!inFull) return heading;
  const fault = await compilerFault(job, id);
  const verdict = fault ? `The compiler's own caller fails too: ${fault}` : "The compiler's own caller passes.";
  const command = [example.platform.compiler, ...example.platform.flags(job.vectorSize)].join(' ');
  return `${heading}\n${verdict}\n\n/* ${command} */\n${sourceOf([example])}`;
}

/**
 * Checks `count` generated cases, or the listed `signatures`, in both directions, by the platform's own
 * `convention` or another. Resolves to how many passed, got a
 * wrapper, took the fast path and got an inlined receiver, and to the `failures`, each with its `id` and `report`.
 */
export async function runCases({
  signatures,
  count = signatures.length,
  seed = SEED,
  vectorSize = VECTOR_SIZE,
  convention,
}) {
  const job = { subject: 'ferrule', signatures, seed, vectorSize, convention };
  const total = { ...NONE, failures: [] };
  let next = 0;
  const work = async () => {
    while (next < count) {
      const ids = Array.from({ length: Math.min(BATCH, count - next) }, () => next++);
      const outcome = await runBatch({ ...job, ids });
      for (const key of Object.keys(NONE)) total[key] += outcome[key];
      total.failures.push(...outcome.failures);
    }
  };
  await Promise.all(Array.from({ length: PROCESSES }, work));
  total.failures.sort((a, b) => a.id - b.id);
  for (const [index, failure] of total.failures.entries())
    failure.report = await reportOn(job, failure, index < MOST_REPORTS);
  return total;
}

export function assertNoFailures(failures) {
  if (failures.length > 0)
    assert.fail(`${failures.length} differ.\n\n${failures.map(({ report }) => report).join('\n\n')}`);
}
