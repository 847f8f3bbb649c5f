/**
 * Forward trampolines for System V: from a frame to the registers and stack of a call, and back.
 *
 * rbx holds the frame's base throughout. The stack, from rsp up: the stack arguments, room for a result that is
 * returned in memory, then rbx (twice, which keeps rsp aligned) and rbp.
 */
import type { Plan } from '../../abi/plan.js';
import { SHARED, STATUS } from '../../kernel/layout.js';
import { alignUp } from '../../types/layout.js';
import { CALLEE_SLOT, type EntryStyle, frameOf, RESULT_SLOT } from '../frame.js';
import { Assembler, at, Label, type Memory } from './assembler.js';
import { locateObjects, moveNumbers } from './operands.js';
import { copy, loadGeneral, loadPart, reserveStack, storePart, usesWideVectors } from './transfer.js';

type SlotOf = (parameter: number) => Memory;

function storeStackArguments(code: Assembler, plan: Plan, slotOf: SlotOf): void {
  for (const [index, { location, size, widen }] of plan.parameters.entries()) {
    if (location.in !== 'stack' || size === 0) continue;
    const to = at('rsp', location.offset);
    if (widen === 'double') {
      // A float is on the stack only when all eight vector registers are taken, so one is borrowed.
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
    if (placement.location.in !== 'registers' || loaded.has(index)) continue;
    for (const part of placement.location.parts) loadPart(code, part, slotOf(index), placement);
  }
}

export function forward(plan: Plan, entry: EntryStyle): Uint8Array {
  const code = new Assembler();
  const { slots } = frameOf(plan);
  const origin = entry.kind === 'frame' ? 0 : SHARED.frame;
  const slotOf: SlotOf = (parameter) => at('rbx', origin + (slots[parameter] as number));
  const { result } = plan;
  // A result in memory is built on the stack, where a nested call cannot overwrite it half-made.
  const inMemory = result.location.in === 'memory';
  const resultRoom = at('rsp', alignUp(plan.stackSize, inMemory ? Math.max(result.align, 8) : 8));
  const stackSize = resultRoom.offset + (inMemory ? alignUp(result.size, 8) : 0);
  const decline = new Label();

  code.push('rbp');
  code.move('rbp', 'rsp');
  code.push('rbx');
  code.push('rbx');
  if (entry.kind === 'frame') code.move('rbx', 'rdi');
  else code.loadConstant('rbx', entry.thread.shared);
  if (entry.kind === 'portable') code.arithmetic('add', at('rbx', SHARED.portableCalls), 1);
  if (entry.kind === 'fast') locateObjects(code, entry, slotOf, decline);

  reserveStack(code, stackSize, Math.max(plan.stackAlign, inMemory ? result.align : 0));
  storeStackArguments(code, plan, slotOf);
  loadRegisterArguments(code, plan, slotOf, moveNumbers(code, plan, entry.kind === 'fast' ? entry.operands : []));
  if (result.location.in === 'memory') code.lea(result.location.register, resultRoom);
  if (entry.kind !== 'frame') {
    code.loadConstant('r11', entry.thread.errno);
    code.storeConstant(at('r11'), 0);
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
  code.call('r10');

  const resultSlot = at('rbx', origin + RESULT_SLOT);
  if (result.location.in === 'registers') for (const part of result.location.parts) storePart(code, part, resultSlot);
  else copy(code, resultSlot, resultRoom, result.size);
  if (usesWideVectors([result, ...plan.parameters])) code.clearUpperVectors();
  if (entry.kind !== 'frame') {
    code.loadConstant('r11', entry.thread.errno);
    code.move('rcx', at('r11'), 4);
    code.move(at('rbx', SHARED.errno), 'rcx', 4);
    code.storeConstant(at('rbx', SHARED.current), 0, 8);
  }
  if (entry.kind === 'portable') code.loadConstant('rax', 0);
  code.place(decline);
  code.move('rbx', at('rbp', -8));
  code.leave();
  code.ret();
  return code.finish();
}
