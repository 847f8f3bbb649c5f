/** Calls on other threads: `f.async` and `thread()`. */
import { kernel } from '../kernel/addon.js';
import { codeOf } from '../marshal/code-pointers.js';
import type { Block, TypedArray } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import { DEBUG } from '../memory/debug.js';
import { letGoAll } from '../memory/ownership.js';
import type { Region } from '../memory/scope.js';
import { describe } from '../support/describe.js';
import { failure, typeError } from '../support/errors.js';
import { Callee } from './callee.js';
import { Inspection } from './debug.js';
import { formatsOf } from './formatted.js';
import { abandonFrame, fillFrame, readFrame } from './frames.js';
import { holdProcess, openInbox, type Task, tasks } from './inbox.js';
import { type Thrown, takeCaught } from './outcome.js';
import { noThread, sharedPool } from './pool.js';
import type { Prepared } from './shape.js';

let lastId = 0;

class AsyncCall implements Task {
  readonly #callee: Callee;
  readonly #args: readonly unknown[];
  readonly #resolve: (value: unknown) => void;
  readonly #reject: (error: unknown) => void;
  readonly #scope = new CallScope();
  readonly #prepared: Prepared;
  readonly #trampoline: number;
  #frame!: Region;
  #blocks: readonly Block[] = [];
  #inspection: Inspection | undefined;
  #thrown: Thrown | undefined;

  constructor(
    callee: Callee,
    args: readonly unknown[],
    resolve: (value: unknown) => void,
    reject: (error: unknown) => void,
  ) {
    this.#callee = callee;
    this.#args = args;
    this.#resolve = resolve;
    this.#reject = reject;
    const shape = callee.shapeFor(args);
    this.#prepared = shape.prepared;
    this.#trampoline = shape.trampoline(callee.options.throws);
  }

  start(pool: number): void {
    const scope = this.#scope;
    scope.task = this;
    try {
      this.#frame = fillFrame(this.#callee, this.#prepared, this.#args, scope);
      this.#submit(pool);
      // Pinned scratch is never used again, so it can be left for another thread to read.
      scope.pin();
    } catch (error) {
      scope.end();
      throw error;
    } finally {
      scope.release();
    }
  }

  #submit(pool: number): void {
    const callee = this.#callee;
    const { area, at } = this.#frame;
    const blocks = [callee.block, ...this.#scope.reachable()];
    const arrays: TypedArray[] = this.#scope.chunks();
    for (const { buffer } of blocks) {
      if (buffer === undefined) continue;
      if ((buffer.buffer as ArrayBuffer).resizable) {
        throw typeError('WRONG_TYPE', `${callee.name}: a resizable buffer could shrink during an asynchronous call`);
      }
      arrays.push(buffer);
    }
    if (DEBUG) this.#inspection = new Inspection(callee, this.#scope, this.#frame, this.#prepared, false);
    do lastId = (lastId % 2 ** 30) + 1;
    while (tasks.has(lastId));
    const name = this.#inspection?.name ?? 0;
    if (kernel.submit(pool, lastId, this.#trampoline, area.origin + at, name, arrays) === 0) throw noThread(callee);
    tasks.set(lastId, this);
    holdProcess(1);
    for (const block of blocks) block.hold();
    this.#blocks = blocks;
  }

  fail(error: unknown): void {
    this.#thrown ??= { error };
  }

  complete(errno: number, lastError: number): void {
    if (this.#callee.options.throws) this.#thrown = takeCaught(this.#callee.name, this.#thrown);
    holdProcess(-1);
    const scope = this.#scope;
    try {
      try {
        this.#inspection?.check();
        if (this.#thrown !== undefined) throw abandonFrame(this.#prepared, scope, this.#frame, this.#thrown);
        this.#resolve(readFrame(this.#callee, this.#prepared, this.#args, scope, this.#frame, errno, lastError));
      } finally {
        scope.end();
        letGoAll(this.#blocks);
      }
    } catch (error) {
      this.#reject(error);
    }
  }
}

/** A bad argument rejects the promise, as it would in an `async` function. */
export function callAsync(callee: Callee, args: unknown[], pool = sharedPool()): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const chosen = callee.format === undefined ? callee : formatsOf(callee).choose(args).callee;
    new AsyncCall(chosen, args, resolve, reject).start(pool);
  });
}

const forgotten = new FinalizationRegistry<number>((pool) => kernel.closePool(pool));

export class NativeThread {
  #pool: number | undefined;

  constructor() {
    openInbox();
    this.#pool = kernel.newPool(1);
    forgotten.register(this, this.#pool, this);
  }

  async call(f: unknown, ...args: unknown[]): Promise<unknown> {
    const callee = codeOf(f);
    if (!(callee instanceof Callee))
      throw typeError('WRONG_TYPE', `thread: expected a bound function, got ${describe(f)}`);
    if (this.#pool === undefined) throw failure('USE_AFTER_FREE', `${callee.name}: the thread is closed`);
    return callAsync(callee, args, this.#pool);
  }

  close(): void {
    const pool = this.#pool;
    if (pool === undefined) return;
    this.#pool = undefined;
    forgotten.unregister(this);
    // A user's conversion may close the thread while a call for it is being prepared.
    queueMicrotask(() => kernel.closePool(pool));
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export function thread(): NativeThread {
  return new NativeThread();
}
