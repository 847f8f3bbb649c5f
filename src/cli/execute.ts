/** Runs a compiled program for `ferrule run`, on the command's own thread or on one with a large stack. */
import type { Compiled } from '../script/compile.js';
import { ScriptError } from '../script/error.js';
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
  readonly message?: string;
}

/** Calls take room on V8's stack as well as the script's, and its frames are larger than a native program's. */
const STACK_RATIO = 16;
const MOST_STACK_MB = 2048;

export function execute({ compiled, name, args, options }: Job): Ending {
  try {
    return { status: new Program(compiled, {}, name).instantiate(options).run(args) };
  } catch (error) {
    if (!isCodedError(error)) throw error;
    const status = error instanceof ScriptError ? error.status : 1;
    // A constructor may call `exit`.
    if (error.code === 'ERR_FERRULE_EXITED') return { status };
    return { status, message: error.message.replace(/\blimits\.(?=stack|time|memory)/, '--') };
  }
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
    resourceLimits: { stackSizeMb: Math.min(Math.max((stack * STACK_RATIO) / 2 ** 20, 4), MOST_STACK_MB) },
  });
  return new Promise((resolve, reject) => worker.once('message', resolve).once('error', reject));
}

/** The other side of `executeDeeply`. */
export function executeInWorker(): void {
  const { parentPort, workerData } = process.getBuiltinModule('node:worker_threads');
  parentPort?.postMessage(execute(workerData));
}
