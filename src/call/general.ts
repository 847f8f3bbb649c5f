/**
 * The general route: any call, with any values. Codecs fill a frame in scratch memory, and a trampoline that is
 * shared by all functions with the same plan makes the call. Every error of a call is raised here.
 */
import { planCall } from '../abi/conventions.js';
import { CALLEE_SLOT, frameOf } from '../jit/frame.js';
import { fastTrampoline, portableTrampoline, THIS_MACHINE } from '../jit/trampolines.js';
import { type Entry, kernel } from '../kernel/addon.js';
import { fastEngine } from '../kernel/fast.js';
import { LEAF, SHARED, STATUS } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';
import { sharedArea } from '../marshal/hot-frame.js';
import { writeWide } from '../memory/area.js';
import { CallScope } from '../memory/call-scope.js';
import { DEBUG } from '../memory/debug.js';
import { rangeError } from '../support/errors.js';
import { makeType } from '../types/construct.js';
import { PRIMITIVES, VOID_POINTER } from '../types/primitives.js';
import type { Callee } from './callee.js';
import { Inspection } from './debug.js';
import { abandonFrame, fillFrame, readFrame } from './frames.js';
import { gate } from './gate.js';
import { tasks } from './inbox.js';
import { takeOutcome } from './outcome.js';
import { noThread, sharedPool } from './pool.js';

/** V8 leaves more than this free, whenever it lets JavaScript run. */
const SURELY_ON_STACK = 16 << 10;
/** For the callee's own use. */
const STACK_MARGIN = 64 << 10;

/** A frame's trampoline is itself a `void (void *)`, and is entered as a hot call to one would be. */
class Launcher {
  readonly #slot: number;
  readonly #portable: Entry;
  readonly #fast: Entry | undefined;

  constructor(throws: boolean | undefined) {
    const parameters = [{ name: undefined, type: VOID_POINTER }];
    const type = makeType({ kind: 'function', parameters, fixedCount: 1, variadic: false, result: PRIMITIVES.void });
    const plan = planCall(type, THIS_MACHINE);
    this.#slot = SHARED.frame + (frameOf(plan).slots[0] as number);
    this.#portable = portableTrampoline(plan, undefined, [], throws);
    this.#fast = fastEngine && fastTrampoline(fastEngine, plan, undefined, [], throws);
  }

  launch(trampoline: number, frame: number, gated: boolean): void {
    writeWide(sharedArea, SHARED.frame + CALLEE_SLOT, trampoline);
    writeWide(sharedArea, this.#slot, frame);
    const fast = this.#fast;
    const portable = this.#portable;
    sharedWords[SHARED.status / 4] = STATUS.notRun;
    if (fast !== undefined && !(gated && gate[0] !== 0)) fast();
    if (sharedWords[SHARED.status / 4] === STATUS.notRun) portable();
  }
}

/** The second reports what a frame's trampoline has caught. */
const launchers: (Launcher | undefined)[] = [undefined, undefined];

/** The value captured right after this thread's last synchronous call. */
export function errno(): number {
  return sharedWords[SHARED.errno / 4] as number;
}

/** The same for Windows' `GetLastError`, which is unsigned. */
export function lastError(): number {
  return (sharedWords[SHARED.lastError / 4] as number) >>> 0;
}

function checkStack({ name }: Callee, need: number): void {
  const room = kernel.stackRoom();
  if (need + STACK_MARGIN <= room) return;
  throw rangeError('LIMIT', `${name}: the call needs ${need} bytes of stack, and this thread has only ${room} left`);
}

/** Runs the call on another thread, so that this one is free to serve the callbacks that it waits for. */
function join(callee: Callee, trampoline: number, frame: number): void {
  sharedWords[SHARED.status / 4] = STATUS.done;
  sharedWords[SHARED.fault / 4] = 0;
  if (kernel.join(sharedPool(), trampoline, frame) === 0) throw noThread(callee);
}

export function callGenerally(callee: Callee, args: readonly unknown[]): unknown {
  const shape = callee.shapeFor(args);
  const { prepared } = shape;
  const { joins, leaf, throws } = callee.options;
  const trampoline = shape.trampoline(throws);
  if (prepared.stackNeed > SURELY_ON_STACK && !joins) checkStack(callee, prepared.stackNeed);
  const scope = new CallScope();
  try {
    const frame = fillFrame(callee, prepared, args, scope);
    const inspection = DEBUG ? new Inspection(callee, scope, frame, prepared, tasks.size === 0) : undefined;
    // A callback may free what the call is using.
    if (gate[0] !== 0) scope.holdBlocks();
    const launcher = launchers[throws ? 1 : 0] ?? new Launcher(throws);
    launchers[throws ? 1 : 0] = launcher;
    writeWide(sharedArea, SHARED.current, (inspection?.name ?? callee.nameAddress) + (leaf ? LEAF : 0));
    if (joins) join(callee, trampoline, frame.area.origin + frame.at);
    else launcher.launch(trampoline, frame.area.origin + frame.at, callee.gated);
    const calledBack = sharedWords[SHARED.status / 4] !== STATUS.done;
    const thrown = calledBack ? takeOutcome(callee.name) : undefined;
    inspection?.check(calledBack);
    if (thrown !== undefined) throw abandonFrame(prepared, scope, frame, thrown);
    return readFrame(callee, prepared, args, scope, frame, errno(), lastError());
  } finally {
    scope.release();
    scope.end();
  }
}
