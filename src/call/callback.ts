/** JavaScript functions as function pointers: their life, and where their exceptions go. */
import { kernel } from '../kernel/addon.js';
import { SHARED, THREW, VISIT } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';
import { CODE, type Code } from '../marshal/code-pointers.js';
import { Block } from '../memory/block.js';
import type { CallScope } from '../memory/call-scope.js';
import { DEBUG, track, untrack } from '../memory/debug.js';
import { Fault } from '../memory/fault.js';
import { toStated, typeIn } from '../signature/registry.js';
import { abridge, checkOptions, describe } from '../support/describe.js';
import { failure, throwUncaught, typeError } from '../support/errors.js';
import { calleeOf, contains, type FunctionType, nativeOf } from '../types/model.js';
import { gate } from './gate.js';
import { holdProcess, openInbox, setCallbackRunner, tasks } from './inbox.js';
import { callbackDepth, freedError, setCallbackDescriber, throwFromCall } from './outcome.js';
import { type Handler, type Receiver, type Recipient, receiverOf } from './receiver.js';
import { type Slot, Slots } from './slots.js';

export interface CallbackOptions {
  readonly wait?: boolean | undefined;
  readonly keepAlive?: boolean | undefined;
  readonly abi?: string | undefined;
}

const FREED = new Fault('USE_AFTER_FREE', 'the callback was freed');
/** Threads are told apart only by number, and nothing says when one has ended. */
const MOST_THREADS_KEPT_FOR = 1024;

const slots = new Slots<Target>();
/** The plain functions of the synchronous calls in progress, innermost last. */
const lent: Target[] = [];
let sweepQueued = false;
const gone: Handler = () => undefined;

/** One function pointer. Its slot holds it, so the garbage collector never takes it. */
class Target implements Code, Recipient {
  readonly type: FunctionType;
  readonly address: bigint;
  readonly block = Block.unbounded();
  readonly receiver: Receiver;
  readonly isPlain: boolean;
  handler: Handler;
  /** The call that a plain function was passed to. */
  lender: CallScope | undefined;
  readonly #slot: Slot<Target>;
  readonly #name: string;
  #results: Map<number, readonly Block[]> | undefined;
  /** Once it is freed: the calls that other threads had made before, and which are still to arrive. */
  #undelivered = 0;
  #armed = false;

  /** With `strings`, other threads do not wait for it. */
  constructor(type: FunctionType, handler: Handler, lender?: CallScope, strings?: number, abi?: string) {
    this.type = type;
    this.receiver = receiverOf(type, abi);
    this.handler = handler;
    this.lender = lender;
    this.isPlain = lender !== undefined;
    this.#name = handler.name;
    if (lender !== undefined && lender.task === undefined) lent.push(this);
    openInbox();
    this.#slot = slots.take();
    this.#slot.occupant = this;
    this.address = this.#slot.stub;
    kernel.arm(this.#slot.record, this.receiver.trampoline, strings === undefined ? 1 : 0, strings ?? 0);
    gate[0]++;
    this.#armed = true;
  }

  get title(): string {
    return `the callback ${this.#name ? `${abridge(String(this.#name))} ` : ''}${abridge(String(this.type))}`;
  }

  /** A plain function's results last as long as its call. A callback's last until the same thread calls it again. */
  keep(thread: number, blocks: readonly Block[]): void {
    if (blocks.length === 0) return;
    this.#results ??= new Map();
    if (!this.isPlain) this.#results.delete(thread);
    this.#results.set(this.isPlain ? this.#results.size : thread, blocks);
    if (!this.isPlain && this.#results.size > MOST_THREADS_KEPT_FOR)
      this.#results.delete(this.#results.keys().next().value as number);
  }

  /** It can be tried again if the stack overflows on the way. */
  free(): void {
    if (!this.#armed) return;
    this.block.finish(FREED);
    this.#undelivered = kernel.disarm(this.#slot.record);
    this.#armed = false;
    gate[0]--;
    if (this.#undelivered === 0) this.#retire();
    else holdProcess(1);
  }

  delivered(): void {
    if (--this.#undelivered > 0) return;
    holdProcess(-1);
    this.#retire();
  }

  #retire(): void {
    this.handler = gone;
    this.lender = undefined;
    // A callback that has just freed itself may still be returning a string.
    if (this.isPlain) this.#results = undefined;
    slots.vacate(this.#slot);
  }
}

const targetOf = (id: number): Target => (slots.all[id] as Slot<Target>).occupant as Target;

setCallbackDescriber((id) => {
  const target = targetOf(id);
  if (target.block.live) return target.title;
  const advice = 'A plain function lasts only for the call that it is passed to; use callback() for one that C keeps';
  return `${target.title} after ${target.isPlain ? `its call had ended. ${advice}` : 'it was freed'}`;
});

/** An exception goes to the asynchronous call that it came from, or else to the synchronous call in progress. */
function fail(error: unknown, target: Target, flags: number, taskId: number): void {
  sharedWords[SHARED.threw / 4] = THREW.elsewhere;
  const task = tasks.get(taskId) ?? target.lender?.task;
  if (task !== undefined) task.fail(error);
  else if ((flags & VISIT.inCall) === 0) throwUncaught(error);
  else if ((flags & VISIT.faulted) === 0) throwFromCall(error);
}

function receiveIndirectly(target: Target, flags: number, id: number): void {
  if (flags & VISIT.freed) throw freedError(id);
  const isLate = flags & VISIT.queued && !target.block.live;
  try {
    target.receiver.receive(target);
  } finally {
    if (isLate) target.delivered();
  }
}

/** The kernel calls this for every callback. The bundler makes module constants variables, so these are closed over. */
function makeRunner(words: Int32Array, all: readonly Slot<Target>[]): () => void {
  const [FLAGS, ID, TASK] = [SHARED.visitFlags / 4, SHARED.visitCallback / 4, SHARED.visitTask / 4] as const;
  const { inCall } = VISIT;
  return function runCallback() {
    const flags = words[FLAGS] as number;
    const id = words[ID] as number;
    const taskId = words[TASK] as number;
    const target = (all[id] as Slot<Target>).occupant as Target;
    try {
      if (flags === inCall) target.receiver.receive(target);
      else receiveIndirectly(target, flags, id);
    } catch (error) {
      fail(error, target, flags, taskId);
    }
  };
}

setCallbackRunner(makeRunner(sharedWords, slots.all));

/** A stack overflow or a `vm` timeout can skip a call's own cleaning up, so each also frees what inner calls left. */
function freeLent(from: number): void {
  for (; lent.length > from; lent.pop()) (lent.at(-1) as Target).free();
}

function sweep(): void {
  sweepQueued = false;
  if (callbackDepth() === 0) freeLent(0);
}

/** A function pointer that lasts as long as the call of `scope`. */
export function lend(type: FunctionType, handler: Handler, scope: CallScope): Code {
  const from = lent.length;
  const target = new Target(type, handler, scope);
  scope.atEnd(scope.task === undefined ? () => freeLent(from) : () => target.free());
  if (!sweepQueued) queueMicrotask(sweep);
  sweepQueued = true;
  return target;
}

const MOST_COPIED_WORDS = 52;

/** The words of the frame that hold a string, which the kernel must copy for a caller that does not wait. */
function stringsToCopy(type: FunctionType): number {
  const refuse = (why: string): Error => failure('INVALID_TYPE', `callback: with { wait: false }, ${why}`);
  if (type.result.kind !== 'void') throw refuse('the result must be void');
  let strings = 0;
  for (const [index, parameter] of receiverOf(type).parameters.entries()) {
    const isRead = (part: typeof parameter.type): boolean =>
      part.kind === 'pointer' && part.readsAs !== 'pointer' && !part.release;
    if (!contains(parameter.type, isRead)) continue;
    const native = nativeOf(parameter.type);
    const isText = native.kind === 'pointer' && native.readsAs === 'string' && native.to.size === 1;
    if (!isText || parameter.slot / 8 > MOST_COPIED_WORDS) {
      throw refuse(`what argument ${index + 1} points to may be gone when the callback runs. Only a *char is copied`);
    }
    strings += 2 ** (parameter.slot / 8);
  }
  return strings;
}

export class Callback {
  readonly [CODE]: Target;
  readonly #keepAlive: boolean;

  constructor(target: Target, keepAlive: boolean) {
    this[CODE] = target;
    this.#keepAlive = keepAlive;
    if (keepAlive) holdProcess(1);
    if (DEBUG) track(target, target.title);
  }

  get type(): FunctionType {
    return this[CODE].type;
  }

  get address(): bigint {
    return this[CODE].address;
  }

  free(): void {
    if (!this[CODE].block.live) return;
    this[CODE].free();
    if (this.#keepAlive) holdProcess(-1);
    if (DEBUG) untrack(this[CODE]);
  }

  [Symbol.dispose](): void {
    this.free();
  }

  get [Symbol.toStringTag](): string {
    return 'Callback';
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `[Callback: ${this.type}${this[CODE].block.live ? '' : ', freed'}]`;
  }
}

export function callback(given: unknown, handler: unknown, options?: CallbackOptions): Callback {
  checkOptions('callback', options, { wait: 'boolean', keepAlive: 'boolean', abi: 'string' });
  const declared = toStated(given);
  const stated = typeIn({ ...declared, abi: undefined });
  const type = calleeOf(stated);
  if (type === undefined)
    throw failure('INVALID_TYPE', `callback: expected a function type, got ${abridge(String(stated))}`);
  if (typeof handler !== 'function')
    throw typeError('WRONG_TYPE', `callback: expected a function, got ${describe(handler)}`);
  const strings = options?.wait === false ? stringsToCopy(type) : undefined;
  const target = new Target(type, handler as Handler, undefined, strings, options?.abi ?? declared.abi);
  return new Callback(target, options?.keepAlive === true);
}
