// Compiles the TypeScript tests to build/test/ and runs them, once on each path into native code.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { fetchRuntime, obstacleTo, RUNTIMES } from './runtimes.js';

const USAGE = `Usage: npm test -- [options] [part of a test file's path ...]
  --path fast|portable  run on one path only
  --node FILE           run the tests with another Node
  --on RUNTIME          run them on ${Object.keys(RUNTIMES).join(', ')}; TEST_RUNTIMES names the folder that keeps these
  --engine              only the tests whose outcome may depend on the JavaScript engine
  --signatures N        how many signatures the differential test generates
  --programs N          how many programs csmith generates
  --seed N              the seed of the generated tests`;
const FILE_TIME_LIMIT = 600_000;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const text = { type: 'string' };
const flag = { type: 'boolean' };
/** What V8's version, and the path into native code, could change. The other tests run on one path only. */
const ENGINE_TESTS = [
  /^(call|marshal|memory|libc|cpp|fortran|lang)\/(?!elf|pe-macho|search)/,
  /^(abi\/(registers|va-list)|differential\/(generated|findings)|kernel\/paths|headers\/modules|signature\/c-notation)/,
];
/** What V8's version could change, and the path could not. */
const WASM_TESTS = /^(script\/(optimize\/engine|embed\/|stored)|bytecode\/lmnt)/;
const dependsOnEngine = (file) => ENGINE_TESTS.some((pattern) => pattern.test(file.replaceAll('\\', '/')));
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { path: text, node: text, on: text, signatures: text, programs: text, seed: text, engine: flag, help: flag },
});
const runtime = RUNTIMES[options.on];
const filters = positionals.length > 0 ? positionals : (runtime?.tests ?? []);
const signatures = options.signatures ?? runtime?.signatures;
const wanted = options.path ? [options.path] : runtime?.paths;
const paths = ['fast', 'portable'].filter((path) => wanted?.includes(path) ?? true);
const sources = readdirSync('test', { recursive: true })
  .filter((file) => file.endsWith('.test.ts'))
  .filter((file) => filters.length === 0 || filters.some((filter) => `test/${file}`.includes(filter)))
  .filter((file) => !options.engine || dependsOnEngine(file) || WASM_TESTS.test(file.replaceAll('\\', '/')))
  .sort();
if (options.help || (options.on && !runtime) || paths.length === 0 || sources.length === 0) {
  console.error(sources.length === 0 ? `No test file matches ${filters.join(' or ')}.\n${USAGE}` : USAGE);
  process.exit(options.help ? 0 : 2);
}

const obstacle = runtime && obstacleTo(runtime);
if (obstacle) {
  console.log(`# ${options.on} ${process.env.CI ? 'cannot run, and in CI it must' : 'is skipped'}: ${obstacle}`);
  process.exit(process.env.CI ? 1 : 0);
}

mkdirSync('build', { recursive: true });
const outdir = mkdtempSync('build/test-');
process.on('exit', () => rmSync(outdir, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
await build({
  entryPoints: sources.map((file) => join('test', file)),
  outdir,
  outbase: 'test',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  sourcemap: 'inline',
});

const common = {
  ...process.env,
  FERRULE_CACHE: resolve('build/cache'),
  ...(signatures && { TEST_SIGNATURES: signatures }),
  ...(options.programs && { TEST_CSMITH: options.programs }),
  ...(options.seed && { TEST_SEED: options.seed }),
};

function runOnNode(files, env) {
  const flags = ['--enable-source-maps', '--test', '--test-concurrency=2', '--test-reporter=spec'];
  const { status, error } = spawnSync(options.node ?? process.execPath, [...flags, ...files], {
    stdio: 'inherit',
    env,
  });
  if (error) throw error;
  return status === 0;
}

/** Output goes through a file, since Node under Wine cannot write to a pipe of Linux. */
async function runFile([program, ...args], file, env) {
  const [log, start] = [openSync(`${file}.log`, 'w'), Date.now()];
  const limit = { timeout: FILE_TIME_LIMIT, killSignal: 'SIGKILL' };
  const child = spawn(program, [...args, `./${file}`], { stdio: ['ignore', log, log], env, ...limit });
  const stop = () => child.kill('SIGKILL');
  process.on('exit', stop);
  const [status, signal] = await once(child, 'exit');
  process.off('exit', stop);
  closeSync(log);
  const verdict = status === 0 ? 'passed' : `FAILED (${signal ?? `exit status ${status}`})`;
  const seconds = ((Date.now() - start) / 1000).toFixed(1);
  console.log(`${readFileSync(`${file}.log`, 'utf8')}# ${relative(outdir, file)} ${verdict} in ${seconds} s\n`);
  return status === 0;
}

/** Gives a function like `runOnNode`. It starts each file itself, which spares the runtime a process. */
function startRuntime() {
  if (runtime.kernel) execFileSync(process.execPath, ['scripts/kernels.js', runtime.kernel], { stdio: 'inherit' });
  const program = runtime.package ? fetchRuntime(runtime) : (options.node ?? process.execPath);
  const { command, env: own, pathOf = String } = runtime.start(program, outdir);
  const added = { FERRULE_CACHE: pathOf(common.FERRULE_CACHE), TEST_HOST_NODE: process.execPath, ...own };
  return async (files, env) => {
    const [waiting, failed] = [[...files], []];
    const work = async () => {
      for (let file = waiting.shift(); file; file = waiting.shift())
        if (!(await runFile(command, file, { ...env, ...added }))) failed.push(relative(outdir, file));
    };
    await Promise.all([work(), work()]);
    console.log(`# ${options.on}: ${files.length - failed.length} of ${files.length} files passed`);
    for (const file of failed) console.log(`# failed: ${file}`);
    return failed.length === 0;
  };
}

const run = runtime ? startRuntime() : runOnNode;
for (const path of paths) {
  console.log(`\n# ${path} path`);
  const files = sources
    .filter((file) => path === paths[0] || dependsOnEngine(file) || /^(docs|kernel)/.test(file))
    .map((file) => join(outdir, file.replace(/\.ts$/, '.js')));
  if (files.length > 0 && !(await run(files, { ...common, FERRULE_FAST: path === 'fast' ? '1' : '0' })))
    process.exit(1);
}
