/** The pool of threads behind `f.async` and `joins`. It is the kernel's own, so it never competes with `fs`. */
import { kernel } from '../kernel/addon.js';
import { failure } from '../support/errors.js';
import type { Callee } from './callee.js';
import { openInbox } from './inbox.js';

const MOST_THREADS = 4096;

let pool: number | undefined;

export function sharedPool(): number {
  openInbox();
  pool ??= kernel.newPool(MOST_THREADS);
  return pool;
}

export function noThread({ name }: Callee): Error {
  return failure('OUT_OF_MEMORY', `${name}: the system refused a thread to run it on`);
}
