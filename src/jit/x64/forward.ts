/**
 * Forward trampolines: from a frame to the registers and stack of a call, and back.
 *
 * rbx holds the frame's base throughout. The stack, from rsp up: the stack arguments, the copies of those that go by
 * reference, room for a result that is returned in memory, then the saved registers and rbp.
 */
import type { Part, Placement, Plan } from '../../abi/plan.js';
import { SHARED, STATUS } from '../../kernel/layout.js';
import { alignUp } from '../../types/layout.js';
import {
  CALLEE_SLOT,
  type Catcher,
  type EntryStyle,
  frameOf,
  type MachineCode,
  RESULT_SLOT,
  type ThreadAddresses,
} from '../frame.js';
import { Assembler, at, Label, type Memory, type Register } from './assembler.js';
import { locateObjects, moveNumbers } from './operands.js';
import { argumentsOf, type Host, keptVectors, Prologue, STRING_REGISTERS } from './prologue.js';
import { copy, isLongCopy, loadGeneral, loadPart, storePart, usesWideVectors } from './transfer.js';

type SlotOf = (parameter: number) => Memory;

function storeStackArguments(code: Assembler, plan: Plan, slotOf: SlotOf): void {
  for (const [index, { location, size, widen, byReference }] of plan.parameters.entries()) {
    if (location.in !== 'stack' || size === 0 || byReference) continue;
    const to = at('rsp', location.offset);
    if (widen === 'double') {
      // Every vector register may hold an operand, so one is borrowed.
      code.moveVector(to, 'xmm0', 8);
      code.move('rax', to);
      code.widenFloat('xmm0', slotOf(index));
      code.moveVector(to, 'xmm0', 8);
      code.moveToVector('xmm0', 'rax');
    } else if (size <= 8) {
      loadGeneral(code, 'rax', slotOf(index), size, widen);
      code.move(to, 'rax');
    } else {
      copy(code, to, slotOf(index), size);
    }
  }
}

function loadRegisterArguments(code: Assembler, plan: Plan, slotOf: SlotOf, loaded: ReadonlySet<number>): void {
  for (const [index, placement] of plan.parameters.entries()) {
    const { location, byReference, alsoIn } = placement;
    if (location.in !== 'registers') continue;
    for (const part of location.parts) {
      if (!loaded.has(index) && !byReference) loadPart(code, part, slotOf(index), placement);
      if (alsoIn !== undefined) code.moveFromVector(alsoIn, part.register);
    }
  }
}

/** The rooms above the stack arguments. */
interface Rooms {
  /** By parameter, for those that go by reference. */
  readonly copies: ReadonlyMap<number, Memory>;
  readonly result: Memory;
  readonly size: number;
  readonly align: number;
}

function roomsFor({ parameters, result, stackSize, stackAlign }: Plan): Rooms {
  let size = stackSize;
  let align = stackAlign;
  const take = (bytes: number, alignment: number): Memory => {
    const room = at('rsp', alignUp(size, alignment));
    size = room.offset + alignUp(bytes, 8);
    align = Math.max(align, alignment);
    return room;
  };
  const copies = new Map<number, Memory>();
  for (const [index, parameter] of parameters.entries()) {
    if (parameter.byReference) copies.set(index, take(parameter.size, Math.max(parameter.align, 16)));
  }
  // A result in memory is built on the stack, where a nested call cannot overwrite it half-made.
  const room = result.location.in === 'memory' ? take(result.size, Math.max(result.align, 8)) : at('rsp');
  return { copies, result: room, size, align };
}

function passAddresses(code: Assembler, { parameters, result }: Plan, rooms: Rooms): void {
  for (const [index, room] of rooms.copies) {
    const { location } = parameters[index] as Placement;
    code.lea(location.in === 'registers' ? (location.parts[0] as Part).register : 'rax', room);
    if (location.in === 'stack') code.move(at('rsp', location.offset), 'rax');
  }
  if (result.location.in === 'memory') code.lea(result.location.register, rooms.result);
}

/** What the trampoline or its callee may clobber, and the host expects to find as it was. */
function keptFor(host: Host, { convention, parameters, result }: Plan): Register[] {
  if (host === 'sysv') return ['rbx'];
  if (convention === 'sysv') return ['rbx', ...STRING_REGISTERS, ...keptVectors()];
  return [result, ...parameters].some(({ size }) => isLongCopy(size)) ? ['rbx', ...STRING_REGISTERS] : ['rbx'];
}

function clearErrors(code: Assembler, { errno, otherErrno, lastError }: ThreadAddresses): void {
  for (const address of [errno, otherErrno, lastError]) {
    if (!address) continue;
    code.loadConstant('r11', address);
    code.storeConstant(at('r11'), 0);
  }
}

function captureErrors(code: Assembler, { errno, otherErrno, lastError }: ThreadAddresses): void {
  const load = (address: bigint): void => {
    code.loadConstant('r11', address);
    code.move('rcx', at('r11'), 4);
  };
  load(errno);
  if (otherErrno) {
    const found = new Label();
    code.arithmetic('cmp', 'rcx', 0);
    code.jumpIf('notZero', found);
    load(otherErrno);
    code.place(found);
  }
  code.move(at('rbx', SHARED.errno), 'rcx', 4);
  if (!lastError) return;
  load(lastError);
  code.move(at('rbx', SHARED.lastError), 'rcx', 4);
}

function reportCaught(code: Assembler, { caught }: Catcher): void {
  const none = new Label();
  code.loadConstant('r11', caught);
  code.arithmetic('cmp', at('r11'), 0);
  code.jumpIf('zero', none);
  code.move('rcx', at('r11'));
  code.storeConstant(at('r11'), 0, 8);
  code.move(at('rbx', SHARED.caught), 'rcx');
  code.storeConstant(at('rbx', SHARED.status), STATUS.caught);
  code.place(none);
}

export function forward(host: Host, plan: Plan, entry: EntryStyle, catcher?: Catcher): MachineCode {
  const code = new Assembler();
  const { slots } = frameOf(plan);
  const origin = entry.kind === 'frame' ? 0 : SHARED.frame;
  const slotOf: SlotOf = (parameter) => at('rbx', origin + (slots[parameter] as number));
  const { parameters, result } = plan;
  const rooms = roomsFor(plan);
  const decline = new Label();

  const kept = keptFor(host, plan);
  // The catcher borrows the word below rbx's. System V's prologue leaves it spare, and here a scratch register holds it.
  if (catcher && host === 'win64') kept.splice(1, 0, 'r11');
  const prologue = new Prologue(code, host, kept);
  if (entry.kind === 'frame') code.move('rbx', argumentsOf(host)[0] as Register);
  else code.loadConstant('rbx', entry.thread.shared);
  if (entry.kind === 'portable') code.arithmetic('add', at('rbx', SHARED.portableCalls), 1);
  if (entry.kind === 'fast') locateObjects(code, host, entry, slotOf, decline);

  prologue.reserve(rooms.size, rooms.align);
  for (const [index, room] of rooms.copies) copy(code, room, slotOf(index), (parameters[index] as Placement).size);
  storeStackArguments(code, plan, slotOf);
  loadRegisterArguments(code, plan, slotOf, moveNumbers(code, host, plan, entry.kind === 'fast' ? entry.operands : []));
  passAddresses(code, plan, rooms);
  if (entry.kind !== 'frame') {
    clearErrors(code, entry.thread);
    code.storeConstant(at('rbx', SHARED.status), STATUS.done, 8);
  }
  if (plan.vectorCount !== undefined) code.loadConstant('rax', plan.vectorCount);
  if (entry.kind === 'frame' || entry.callee === undefined) {
    loadGeneral(code, 'r10', at('rbx', origin + CALLEE_SLOT), 8, undefined);
  } else {
    code.loadConstant('r10', entry.callee.mark);
    code.move(at('rbx', SHARED.current), 'r10');
    code.loadConstant('r10', entry.callee.address);
  }
  // The catcher takes the callee in r10, and counts on rbx being saved just below rbp.
  // On Linux it has a second entry, for calls that put nothing on the stack.
  if (catcher) code.loadConstant('r11', catcher.code + (host === 'sysv' && plan.stackSize === 0 ? 16n : 0n));
  code.call(catcher ? 'r11' : 'r10');

  const resultSlot = at('rbx', origin + RESULT_SLOT);
  if (result.location.in === 'registers') for (const part of result.location.parts) storePart(code, part, resultSlot);
  else copy(code, resultSlot, rooms.result, result.size);
  if (usesWideVectors([result, ...parameters])) code.clearUpperVectors();
  if (entry.kind !== 'frame') {
    captureErrors(code, entry.thread);
    code.storeConstant(at('rbx', SHARED.current), 0, 8);
    if (catcher) reportCaught(code, catcher);
  }
  if (entry.kind === 'portable') code.loadConstant('rax', 0);
  code.place(decline);
  return prologue.finish();
}
