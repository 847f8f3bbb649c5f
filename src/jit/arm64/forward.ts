/**
 * Forward trampolines for AArch64: from a frame to the registers and stack of a call, and back.
 *
 * x19 holds the frame's base throughout. The stack, from sp up: the stack arguments, copies of those that go by
 * reference, room for a result that is returned in memory, then the frame record and x19.
 */
import { SPILLED } from '../../abi/aapcs64.js';
import type { Placement, Plan } from '../../abi/plan.js';
import { SHARED, STATUS } from '../../kernel/layout.js';
import { alignUp } from '../../types/layout.js';
import { CALLEE_SLOT, type Catcher, type EntryStyle, frameOf, RESULT_SLOT, type ThreadAddresses } from '../frame.js';
import { Assembler, at, Label, type Memory, shift } from './assembler.js';
import { locateObjects, moveNumbers } from './operands.js';
import { copy, loadPart, reserveStack, storePart } from './transfer.js';

type SlotOf = (parameter: number) => Memory;

/** The offset from sp of each copy, and of a result in memory. */
type Rooms = ReadonlyMap<Placement, number>;

const SAVED_SIZE = 32;

/** The most aligned come first, so that padding adds little to what the limit on a call's stack has counted. */
function layOutStack({ parameters, result, stackSize }: Plan): { rooms: Rooms; size: number; align: number } {
  const values = parameters.filter(({ byReference }) => byReference);
  // A result in memory is built on the stack, where a nested call cannot overwrite it half-made.
  if (result.location.in === 'memory') values.push(result);
  const rooms = new Map<Placement, number>();
  // With room for the last argument to be stored as a whole word.
  let size = stackSize && stackSize + 8;
  for (const value of values.sort((a, b) => b.align - a.align)) {
    size = alignUp(size, Math.max(value.align, 8));
    rooms.set(value, size);
    size += value.size;
  }
  return { rooms, size, align: values[0]?.align ?? 16 };
}

/** In rising order, so that where Apple packs them, each overwrites the excess of the one before. */
function storeStackArguments(code: Assembler, plan: Plan, slotOf: SlotOf, rooms: Rooms): void {
  for (const [index, placement] of plan.parameters.entries()) {
    const { location, size, widen } = placement;
    const room = rooms.get(placement);
    if (room !== undefined) copy(code, at('sp', room), slotOf(index), size);
    if (location.in === 'registers' && location.parts[1]?.register === SPILLED) {
      copy(code, at('sp'), shift(slotOf(index), 8), 8);
    }
    if (location.in !== 'stack') continue;
    const to = at('sp', location.offset);
    if (room === undefined && size > 8) {
      copy(code, to, slotOf(index), size);
    } else {
      if (room !== undefined) code.add('x9', 'sp', room);
      else loadPart(code, { register: 'x9', offset: 0, size }, slotOf(index), widen);
      code.store('x9', to);
    }
  }
}

function loadRegisterArguments(code: Assembler, plan: Plan, slotOf: SlotOf, rooms: Rooms, loaded: Set<number>): void {
  for (const [index, placement] of plan.parameters.entries()) {
    if (placement.location.in !== 'registers' || loaded.has(index)) continue;
    const room = rooms.get(placement);
    for (const part of placement.location.parts) {
      if (room !== undefined) code.add(part.register, 'sp', room);
      else if (part.register !== SPILLED) loadPart(code, part, slotOf(index), placement.widen);
    }
  }
}

/** Each error code's address, and its place in shared memory. */
function errorsOf({ errno, lastError }: ThreadAddresses): [bigint, number][] {
  const errors: [bigint, number][] = [[errno, SHARED.errno]];
  return lastError ? [...errors, [lastError, SHARED.lastError]] : errors;
}

function reportCaught(code: Assembler, { caught }: Catcher): void {
  const none = new Label();
  code.loadConstant('x9', caught);
  code.load('x10', at('x9'));
  code.jumpIf('x10', 'zero', none);
  code.store('xzr', at('x9'));
  code.store('x10', at('x19', SHARED.caught));
  code.loadConstant('x9', STATUS.caught);
  code.store('x9', at('x19', SHARED.status), 4);
  code.place(none);
}

export function forward(plan: Plan, entry: EntryStyle, catcher?: Catcher): Uint8Array {
  const code = new Assembler();
  const { slots } = frameOf(plan);
  const origin = entry.kind === 'frame' ? 0 : SHARED.frame;
  const slotOf: SlotOf = (parameter) => at('x19', origin + (slots[parameter] as number));
  const { result } = plan;
  const { rooms, size, align } = layOutStack(plan);
  const resultRoom = at('sp', rooms.get(result));
  const decline = new Label();

  code.landingPad();
  code.enter(SAVED_SIZE);
  code.store('x19', at('x29', 16));
  if (entry.kind === 'frame') code.add('x19', 'x0', 0);
  else code.loadConstant('x19', entry.thread.shared);
  if (entry.kind === 'portable') {
    code.load('x9', at('x19', SHARED.portableCalls));
    code.add('x9', 'x9', 1);
    code.store('x9', at('x19', SHARED.portableCalls));
  }
  if (entry.kind === 'fast') locateObjects(code, entry, at('x29', SAVED_SIZE), slotOf, decline);

  reserveStack(code, size, align);
  storeStackArguments(code, plan, slotOf, rooms);
  const loaded = moveNumbers(code, plan, entry.kind === 'fast' ? entry.operands : []);
  loadRegisterArguments(code, plan, slotOf, rooms, loaded);
  if (result.location.in === 'memory') code.add(result.location.register, 'sp', resultRoom.offset);
  if (entry.kind !== 'frame') {
    for (const [address] of errorsOf(entry.thread)) {
      code.loadConstant('x9', address);
      code.store('xzr', at('x9'), 4);
    }
    code.loadConstant('x9', STATUS.done);
    code.store('x9', at('x19', SHARED.status));
  }
  if (entry.kind === 'frame' || entry.callee === undefined) {
    code.load('x9', at('x19', origin + CALLEE_SLOT));
  } else {
    code.loadConstant('x9', entry.callee.mark);
    code.store('x9', at('x19', SHARED.current));
    code.loadConstant('x9', entry.callee.address);
  }
  // The catcher takes the callee in x9. It counts on the layout of the saved registers, and borrows the word after x19.
  if (catcher) code.loadConstant('x10', catcher.code);
  code.call(catcher ? 'x10' : 'x9');

  const resultSlot = at('x19', origin + RESULT_SLOT);
  if (result.location.in === 'registers') for (const part of result.location.parts) storePart(code, part, resultSlot);
  else copy(code, resultSlot, resultRoom, result.size);
  if (entry.kind !== 'frame') {
    for (const [address, offset] of errorsOf(entry.thread)) {
      code.loadConstant('x9', address);
      code.load('x9', at('x9'), 4);
      code.store('x9', at('x19', offset), 4);
    }
    code.store('xzr', at('x19', SHARED.current));
    if (catcher) reportCaught(code, catcher);
  }
  if (entry.kind === 'portable') code.loadConstant('x0', 0);
  code.place(decline);
  code.load('x19', at('x29', 16));
  code.leave(SAVED_SIZE);
  return code.finish();
}
