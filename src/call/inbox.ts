/** The event loop's side of the kernel's inbox, which is opened when the first callback or thread needs it. */
import { kernel } from '../kernel/addon.js';
import { fastEngine } from '../kernel/fast.js';
import { SHARED } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';

/** An asynchronous call in flight. */
export interface Task {
  /** A callback that it called has thrown. */
  fail(error: unknown): void;
  complete(errno: number, lastError: number): void;
}

export const tasks = new Map<number, Task>();

let onCallback: () => void;
let isOpen = false;
let holds = 0;

function onCompletion(): void {
  const id = sharedWords[SHARED.mailbox / 4] as number;
  const task = tasks.get(id) as Task;
  tasks.delete(id);
  task.complete(sharedWords[SHARED.mailbox / 4 + 1] as number, (sharedWords[SHARED.mailbox / 4 + 2] as number) >>> 0);
}

export function setCallbackRunner(run: () => void): void {
  onCallback = run;
}

export function openInbox(): void {
  if (isOpen) return;
  isOpen = true;
  // Not the global, which fake timers replace.
  const { setImmediate } = process.getBuiltinModule('node:timers');
  // Deno forgets an immediate that does not hold the process, if one before it throws.
  const hold = process.versions.deno ? 'ref' : 'unref';
  kernel.openInbox(onCallback, onCompletion, () => setImmediate(kernel.resume)[hold]());
  if (fastEngine !== undefined) kernel.prepareDirectCalls(onCallback);
  // First, because a listener that throws or exits is the last to run.
  process.prependListener('exit', () => kernel.closeInbox());
}

/** The process stays alive while there have been more of these with 1 than with -1. */
export function holdProcess(change: 1 | -1): void {
  holds += change;
  if (holds === (change > 0 ? 1 : 0)) kernel.keepProcessAlive(change > 0 ? 1 : 0);
}
