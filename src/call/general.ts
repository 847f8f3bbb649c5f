/**
 * The general route: any call, with any values. Codecs fill a frame in scratch memory, and a trampoline that is
 * shared by all functions with the same plan makes the call. Every error of a call is raised here.
 */
import { planCall } from '../abi/conventions.js';
import { CALLEE_SLOT, frameOf, RESULT_SLOT } from '../jit/frame.js';
import { fastTrampoline, portableTrampoline, THIS_MACHINE } from '../jit/trampolines.js';
import { type Entry, kernel } from '../kernel/addon.js';
import { fastEngine } from '../kernel/fast.js';
import { SHARED, STATUS } from '../kernel/layout.js';
import { sharedWords } from '../kernel/shared.js';
import type { Codec } from '../marshal/codec.js';
import { sharedArea } from '../marshal/hot-frame.js';
import { writeWide } from '../memory/area.js';
import { CallScope } from '../memory/call-scope.js';
import { explain } from '../memory/fault.js';
import { Pointer } from '../memory/pointer.js';
import type { Region } from '../memory/scope.js';
import { rangeError } from '../support/errors.js';
import { makeType } from '../types/construct.js';
import { PRIMITIVES, VOID_POINTER } from '../types/primitives.js';
import type { Callee } from './callee.js';
import type { Prepared } from './shape.js';
import { Typed } from './variadic.js';

/** V8 leaves more than this free, whenever it lets JavaScript run. */
const SURELY_ON_STACK = 16 << 10;
/** For the callee's own use. */
const STACK_MARGIN = 64 << 10;

/** A frame's trampoline is itself a `void (void *)`, and is entered as a hot call to one would be. */
class Launcher {
  readonly #slot: number;
  readonly #portable: Entry;
  readonly #fast: Entry | undefined;

  constructor() {
    const parameters = [{ name: undefined, type: VOID_POINTER }];
    const type = makeType({ kind: 'function', parameters, fixedCount: 1, variadic: false, result: PRIMITIVES.void });
    const plan = planCall(type, THIS_MACHINE);
    this.#slot = SHARED.frame + (frameOf(plan).slots[0] as number);
    this.#portable = portableTrampoline(plan, undefined, []);
    this.#fast = fastEngine && fastTrampoline(fastEngine, plan, undefined, []);
  }

  launch(trampoline: number, frame: number, gated: boolean): void {
    writeWide(sharedArea, SHARED.frame + CALLEE_SLOT, trampoline);
    writeWide(sharedArea, this.#slot, frame);
    const fast = this.#fast;
    const portable = this.#portable;
    sharedWords[SHARED.status / 4] = STATUS.notRun;
    if (fast !== undefined && !(gated && sharedWords[SHARED.gate / 4] !== 0)) fast();
    if (sharedWords[SHARED.status / 4] === STATUS.notRun) portable();
  }
}

let launcher: Launcher | undefined;

/** The value captured right after this thread's last synchronous call. */
export function errno(): number {
  return sharedWords[SHARED.errno / 4] as number;
}

export function fillFrame(callee: Callee, prepared: Prepared, args: readonly unknown[], scope: CallScope): Region {
  const { slots, codecs } = prepared;
  const frame = scope.reserve(prepared.size, 8);
  const { area, at } = frame;
  const stated = callee.type.parameters.length;
  let index = 0;
  try {
    for (; index < args.length; index++) {
      const argument = args[index];
      const value = index >= stated && argument instanceof Typed ? argument.value : argument;
      (codecs[index] as Codec).write(area, at + (slots[index] as number), value, scope);
    }
  } catch (error) {
    throw callee.blameArgument(error, index);
  }
  try {
    scope.checkBlocks();
  } catch (error) {
    throw explain(error, `${callee.name}: an argument, while a later one was being converted`);
  }
  callee.checkLive();
  area.setBigUint64(at + CALLEE_SLOT, callee.address, true);
  return frame;
}

export function readFrame(
  callee: Callee,
  prepared: Prepared,
  args: readonly unknown[],
  scope: CallScope,
  frame: Region,
  saved: number,
): unknown {
  let value: unknown;
  try {
    value = prepared.result.read(frame.area, frame.at + RESULT_SLOT, scope);
  } catch (error) {
    throw callee.blameResult(error);
  }
  try {
    scope.copyBack();
  } catch (error) {
    throw explain(error, `${callee.name}: an argument, as C left it`);
  }
  for (const index of prepared.outParameters) {
    const argument = args[index];
    if (argument instanceof Pointer) scope.rescue(argument);
  }
  return callee.options.errno ? { value, errno: saved } : value;
}

function checkStack({ name }: Callee, need: number): void {
  const room = kernel.stackRoom();
  if (need + STACK_MARGIN <= room) return;
  throw rangeError('LIMIT', `${name}: the call needs ${need} bytes of stack, and this thread has only ${room} left`);
}

export function callGenerally(callee: Callee, args: readonly unknown[]): unknown {
  const { prepared } = callee.shapeFor(args);
  if (prepared.stackNeed > SURELY_ON_STACK) checkStack(callee, prepared.stackNeed);
  const scope = new CallScope();
  try {
    const frame = fillFrame(callee, prepared, args, scope);
    launcher ??= new Launcher();
    launcher.launch(prepared.trampoline, frame.area.origin + frame.at, callee.gated);
    return readFrame(callee, prepared, args, scope, frame, errno());
  } finally {
    scope.release();
  }
}
