/** What `ferrule run` does. */
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Diagnostic } from '../c/review/diagnostic.js';
import { readBytes } from '../c/source.js';
import { stackUseText } from '../script/checks/wording.js';
import { type Compiled, compileProgram } from '../script/compile.js';
import { CompileError } from '../script/compile-error.js';
import type { Description } from '../script/interface/description.js';
import { MOST_MEMORY } from '../script/machine.js';
import { openCompiled } from '../script/program.js';
import { failure } from '../support/errors.js';
import { toBytes, toMilliseconds } from './amounts.js';
import type { SourceFlags } from './compile.js';
import { type Ending, execute, executeDeeply, type Job } from './execute.js';
import { report } from './output.js';
import { buildOptionsOf, inputsOf, reportDiagnostics } from './sources.js';

const SANDBOX_FLAGS = ['folder', 'read', 'env', 'time', 'memory', 'stack', 'check', 'json'] as const;
const STACK = 8 << 20;

export interface Flags
  extends SourceFlags,
    Partial<
      Record<'folder' | 'read' | 'env' | 'library', string[]> & Record<'time' | 'memory' | 'stack' | 'engine', string>
    > {
  readonly workingFolder: boolean;
  readonly json?: boolean;
}

export async function run(files: readonly string[], args: readonly string[], flags: Flags): Promise<void> {
  const [first] = files;
  if (first === undefined) throw failure('ARGUMENT_COUNT', "Name the program's files before the --");
  const unfit = ['function', 'steps'].find((flag) => flag in flags);
  if (unfit)
    throw failure('UNSUPPORTED', `--${unfit} is for LMNT and Tagha. A C program starts at main, and has --time`);
  const stray = files.slice(1).find((file) => !/^-$|\.(?:c|wasm)$/.test(file) && !existsSync(file));
  if (stray !== undefined) {
    throw failure('FILE_NOT_FOUND', `There is no file ${stray}. Put the program's arguments after --`);
  }
  const module = files.find((file) => /\.wasm$/i.test(file));
  if (module !== undefined && (files.length > 1 || flags.engine === 'native')) {
    throw failure('UNSUPPORTED', `${module} is a module, which runs alone and only in the sandbox`);
  }
  if (module !== undefined && flags.check !== undefined) {
    throw failure('UNSUPPORTED', `${module} has the checks that it was compiled with. Give --check to ferrule compile`);
  }
  if (flags.engine === 'native') return runNatively(files, args, flags);
  const library = flags.library?.find((name) => !['c', 'm', 'pthread'].includes(name));
  if (library !== undefined) {
    throw failure('UNSUPPORTED', `The sandbox cannot link with ${library}. Give its source, or use --engine native`);
  }
  const options = grantsOf(flags);
  const compiled = module === undefined ? compileFiles(files, flags) : open(module);
  if (compiled === undefined) return;
  const job = { compiled: { ...compiled, warnings: [] }, name: basename(first), args, options };
  end(compiled.mayRecurse === false ? execute(job) : await executeDeeply(job), compiled.warnings, flags);
}

/** Standard output is the program's, so JSON goes to standard error too, on a line of its own. */
function end(ending: Ending, diagnostics: readonly Diagnostic[], flags: Flags): void {
  const { status, message, stackUse } = ending;
  process.exitCode = status & 255;
  if (flags.json) {
    const shown = diagnostics.filter(({ severity }) => flags.warnings || severity === 'error');
    report(`\n${JSON.stringify({ ...ending, diagnostics: shown })}`);
    return;
  }
  if (message !== undefined) report(`ferrule: ${message}`);
  if (stackUse !== undefined) report(`ferrule: ${stackUseText(stackUse)}`);
}

function compileFiles(files: readonly string[], flags: Flags): Compiled<Description> | undefined {
  try {
    const options = { ...buildOptionsOf(files, flags), isSealed: true, fuel: flags.time !== undefined };
    const compiled = compileProgram<Description>(inputsOf(files), options, () => []);
    if (!flags.json) reportDiagnostics(compiled.warnings, flags);
    return compiled;
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    if (!flags.json) reportDiagnostics(error.diagnostics, flags);
    end({ status: 1 }, error.diagnostics, flags);
    return undefined;
  }
}

function open(path: string): Compiled<Description> {
  const bytes = readBytes(path);
  if (bytes === undefined) throw failure('FILE_NOT_FOUND', `There is no file ${path}`);
  return openCompiled(bytes, path);
}

export function grantsOf({ workingFolder, folder = [], read = [], env = [], ...flags }: Flags): Job['options'] {
  const memory = flags.memory === undefined ? MOST_MEMORY : toBytes('--memory', flags.memory);
  const stack = flags.stack === undefined ? Math.min(STACK, Math.ceil(memory / 4)) : toBytes('--stack', flags.stack);
  const time = flags.time === undefined ? Number.POSITIVE_INFINITY : toMilliseconds('--time', flags.time);
  const writable = new Set([...(workingFolder ? ['.'] : []), ...folder].map((path) => resolve(path)));
  const all = new Set([...writable, ...read.map((path) => resolve(path))]);
  // The first is where the program's relative paths start.
  const paths = all.delete(resolve()) ? [resolve(), ...all] : [...all];
  const variables = env.map((text) => {
    const equals = text.indexOf('=');
    return equals < 0 ? [text, process.env[text]] : [text.slice(0, equals), text.slice(equals + 1)];
  });
  return {
    stdin: true,
    stdout: true,
    stderr: true,
    env: Object.fromEntries(variables),
    folders: paths.map((path) => ({ path, writable: writable.has(path) })),
    limits: { memory, stack, time },
  };
}

async function runNatively(files: readonly string[], args: readonly string[], flags: Flags): Promise<void> {
  const refused = flags.workingFolder ? SANDBOX_FLAGS.find((flag) => flags[flag] !== undefined) : 'no-working-folder';
  if (refused) throw failure('UNSUPPORTED', `The native engine has no sandbox, so it cannot honour --${refused}`);
  const { becomeProgram } = await import('../script/native/process.js');
  const sources = inputsOf(files).map((input) =>
    'path' in input
      ? { path: input.path, language: 'c' }
      : { code: input.text, language: 'c', flags: ['-iquote', resolve()] },
  );
  const words = [basename(files[0] as string), ...args];
  const options = { ...buildOptionsOf(files, flags), libraries: flags.library };
  await becomeProgram(sources, options, words, flags.warnings ? report : () => {});
}
