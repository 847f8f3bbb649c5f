/** Runs a compiled program for `ferrule run`, on the command's own thread or on one with a large stack. */

import { CheckError, type CheckReport, type StackUse } from '../script/checks/error.js';
import type { Compiled } from '../script/compile.js';
import { ScriptError, type ScriptFrame } from '../script/error.js';
import type { Instance } from '../script/instance/index.js';
import type { Description } from '../script/interface/description.js';
import { Program } from '../script/program.js';
import type { InstanceOptions } from '../script/types.js';
import { isCodedError } from '../support/errors.js';

/** It is plain data, so that it can pass between threads. */
export interface Job {
  readonly compiled: Compiled<Description>;
  readonly name: string;
  readonly args: readonly string[];
  readonly options: InstanceOptions & { readonly limits: { readonly stack: number; readonly time: number } };
}

export interface Ending {
  readonly status: number;
  readonly code?: string;
  readonly message?: string;
  readonly frames?: readonly ScriptFrame[] | undefined;
  readonly report?: CheckReport;
  readonly stackUse?: StackUse;
}

/** Calls take room on V8's stack as well as the script's, and its frames are larger than a native program's. */
const STACK_RATIO = 16;
const MOST_STACK_MB = 2048;

/** In megabytes, for a script's stack of so many bytes. */
export function threadStackFor(stack: number): number {
  return Math.min(Math.max((stack * STACK_RATIO) / 2 ** 20, 4), MOST_STACK_MB);
}

export function execute({ compiled, name, args, options }: Job): Ending {
  let instance: Instance | undefined;
  let ending: Ending;
  try {
    instance = new Program(compiled, {}, name).instantiate(options);
    ending = { status: instance.run(args) };
  } catch (error) {
    ending = endingFor(error);
  }
  return instance && compiled.manifest.checks?.names.includes('stack')
    ? { ...ending, stackUse: instance.stackUse() }
    : ending;
}

function endingFor(error: unknown): Ending {
  if (!isCodedError(error)) throw error;
  const { status = 1, frames } = error instanceof ScriptError ? error : {};
  // A constructor may call `exit`.
  if (error.code === 'ERR_FERRULE_EXITED') return { status };
  const { code, message } = error;
  if (error instanceof CheckError) return { status, code, message, report: error.report };
  return { status, code, message: message.replace(/\blimits\.(?=stack|time|memory)/, '--'), frames };
}

/** The main thread's stack holds some 15,000 calls, and cannot be enlarged. Another thread costs 30 ms or more. */
export function executeDeeply(job: Job): Promise<Ending> {
  const { stack, time } = job.options.limits;
  // A wait for input can be cut short only once Node has opened the stream, which a worker cannot do.
  if (time !== Number.POSITIVE_INFINITY) for (const name of ['stdin', 'stdout', 'stderr'] as const) void process[name];
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  // This file is bundled into dist/chunks/.
  const worker = new Worker(new URL('../cli.cjs', import.meta.url), {
    argv: ['runjob'],
    workerData: job,
    stdout: true,
    stderr: true,
    resourceLimits: { stackSizeMb: threadStackFor(stack) },
  });
  return new Promise((resolve, reject) => worker.once('message', resolve).once('error', reject));
}

/** The other side of `executeDeeply`. */
export function executeInWorker(): void {
  const { parentPort, workerData } = process.getBuiltinModule('node:worker_threads');
  parentPort?.postMessage(execute(workerData));
}
