/** The main thread of `ferrule debug`. */
import { failure } from '../../support/errors.js';
import { threadStackFor } from '../execute.js';
import { type Flags, grantsOf } from '../run-action.js';
import { buildOptionsOf } from '../sources.js';
import { Editor } from './editor.js';
import { type Assignment, type Opening, type Request, SIGNALS } from './protocol.js';

export function debug(
  files: readonly string[],
  args: readonly string[],
  openings: readonly Opening[],
  flags: Flags & { readonly batch?: boolean },
): Promise<void> {
  if (files.length === 0) throw failure('ARGUMENT_COUNT', "Name the program's files before the --");
  const refused = files.find((file) => /^-$|\.wasm$/i.test(file));
  if (refused !== undefined) throw failure('UNSUPPORTED', `The debugger needs files of C source, and got ${refused}`);
  const { MessageChannel, Worker } = process.getBuiltinModule('node:worker_threads');
  const { port1, port2: answers } = new MessageChannel();
  const signals = new Int32Array(new SharedArrayBuffer(8));
  const grants = grantsOf(flags);
  // Opening the stream makes it stop blocking, so that a wait for input can be interrupted.
  const { isTTY } = process.stdin;
  const input = flags.batch ? 'none' : isTTY ? 'terminal' : 'stream';
  const build = { ...buildOptionsOf(files, flags), debug: true };
  const { warnings } = flags;
  const workerData: Assignment = { files, args, build, grants, warnings, openings, input, signals, answers };
  // This file is bundled into dist/chunks/.
  const worker = new Worker(new URL('./debug.js', import.meta.url), {
    workerData,
    transferList: [answers],
    stdout: true,
    stderr: true,
    resourceLimits: { stackSizeMb: threadStackFor(grants.limits.stack) },
  });
  let editor: Editor | undefined;
  worker.on('message', async (request: Request) => {
    if (request.kind === 'end') process.exitCode = request.status;
    if (request.kind === 'ready') {
      process.on('SIGINT', () => Atomics.store(signals, SIGNALS.interrupted, 1));
      if (input === 'terminal') editor = new Editor(request.commands, request.symbols);
    }
    if (request.kind !== 'prompt') return;
    port1.postMessage(await editor?.ask(request.prompt, request.isRemembered));
    Atomics.store(signals, SIGNALS.answered, 1);
    Atomics.notify(signals, SIGNALS.answered);
  });
  return new Promise<void>((resolve, reject) => worker.once('exit', () => resolve()).once('error', reject)).finally(
    () => editor?.close(),
  );
}
