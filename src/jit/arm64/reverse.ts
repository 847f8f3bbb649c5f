/**
 * Reverse trampolines for AArch64: from the registers and stack of a call by C to a frame, and back.
 *
 * A callback's stub arrives with its slot in x17. The frame is at sp, and its first word keeps the address for a
 * result in memory. For an open variadic tail, AAPCS64's `va_list` and the saved vector registers are above it, and
 * the saved integer registers are above the frame record: just below the caller's stack, where Windows needs them.
 */
import { AAPCS64_LIST, ARGUMENT_REGISTERS, SPILLED } from '../../abi/aapcs64.js';
import type { Placement, Plan } from '../../abi/plan.js';
import { alignUp } from '../../types/layout.js';
import { CALLEE_SLOT, frameOf, RESULT_SLOT } from '../frame.js';
import { Assembler, at, Label, type Memory, shift } from './assembler.js';
import { copy, loadPart, reserveStack, storePart } from './transfer.js';

const RECORD_SIZE = 16;
const INTEGERS_SIZE = ARGUMENT_REGISTERS * 8;
const VECTORS_SIZE = ARGUMENT_REGISTERS * 16;

function storeArgument(code: Assembler, placement: Placement, slot: Memory, callersStack: Memory): void {
  const { location, size, widen, byReference } = placement;
  if (location.in === 'stack') {
    copy(code, slot, shift(callersStack, location.offset), byReference || widen === 'double' ? 8 : size);
  } else if (location.in === 'registers') {
    for (const part of location.parts) {
      if (part.register === SPILLED) copy(code, shift(slot, part.offset), callersStack, 8);
      else storePart(code, widen === 'double' ? { ...part, size: 8 } : part, slot);
    }
  }
  if (byReference) {
    code.load('x13', slot);
    copy(code, slot, at('x13'), size);
  } else if (widen === 'double') {
    code.load('v16', slot);
    code.narrowDouble('v16', 'v16', size);
    code.store('v16', slot, size);
  }
}

/** Where the saved vector registers end, after a frame of `size` bytes. */
const vectorsTop = (size: number): number => alignUp(size + 8 + AAPCS64_LIST.size, 16) + VECTORS_SIZE;

/** What `va_start` does. */
function startTail(code: Assembler, plan: Plan, size: number, callersStack: Memory): void {
  const { convention, stackSize, registersLeft } = plan;
  const [integers, vectors] = registersLeft as readonly [number, number];
  const slot = at('sp', size);
  const list = shift(slot, 8);
  const top = at('sp', vectorsTop(size));
  const storeAddress = (to: Memory, { base, offset }: Memory): void => {
    code.add('x9', base, offset);
    code.store('x9', to);
  };
  for (let left = integers; left > 0; left--)
    code.store(`x${ARGUMENT_REGISTERS - left}`, shift(callersStack, -8 * left));
  if (convention !== 'aapcs64') {
    storeAddress(slot, shift(callersStack, convention === 'win-arm64' ? stackSize - 8 * integers : stackSize));
    return;
  }
  for (let left = vectors; left > 0; left--) code.store(`v${ARGUMENT_REGISTERS - left}`, shift(top, -16 * left), 16);
  storeAddress(slot, list);
  storeAddress(shift(list, AAPCS64_LIST.nextOnStack), shift(callersStack, stackSize));
  storeAddress(shift(list, AAPCS64_LIST.integersTop), callersStack);
  storeAddress(shift(list, AAPCS64_LIST.vectorsTop), top);
  code.loadConstant('x9', (-8 * integers) >>> 0);
  code.store('x9', shift(list, AAPCS64_LIST.nextInteger), 4);
  code.loadConstant('x9', (-16 * vectors) >>> 0);
  code.store('x9', shift(list, AAPCS64_LIST.nextVector), 4);
}

export function reverse(plan: Plan, dispatcher: bigint, tail: boolean): Uint8Array {
  const code = new Assembler();
  const { slots, size } = frameOf(plan);
  const { result } = plan;
  const savedSize = RECORD_SIZE + (tail ? INTEGERS_SIZE : 0);
  const callersStack = at('x29', savedSize);
  code.landingPad();
  code.enter(savedSize);
  reserveStack(code, tail ? vectorsTop(size) : size, 16);
  if (result.location.in === 'memory') code.store(result.location.register, at('sp', CALLEE_SLOT));
  if (tail) startTail(code, plan, size, callersStack);
  for (const [index, placement] of plan.parameters.entries()) {
    storeArgument(code, placement, at('sp', slots[index]), callersStack);
  }
  code.add('x0', 'x17', 0);
  code.add('x1', 'sp', 0);
  code.loadConstant('x2', size + (tail ? 8 : 0));
  code.loadConstant('x3', result.size);
  code.loadConstant('x9', dispatcher);
  code.call('x9');
  const slot = at('sp', RESULT_SLOT);
  if (result.location.in === 'registers') {
    for (const part of result.location.parts) loadPart(code, part, slot, result.widen);
  } else {
    code.load('x8', at('sp', CALLEE_SLOT));
    copy(code, at('x8'), slot, result.size);
  }
  code.leave(savedSize);
  return code.finish();
}

/** Four instructions have no room for an address, so a table of them follows. A jump by x16 may land on `bti c`. */
export function stubs(slots: readonly number[]): Uint8Array {
  const code = new Assembler();
  const table = slots.map((slot) => ({ slot, label: new Label() }));
  for (const { label } of table) {
    code.landingPad();
    code.loadLiteral('x17', label);
    code.load('x16', at('x17'));
    code.jump('x16');
  }
  for (const { slot, label } of table) {
    code.place(label);
    code.literal(slot);
  }
  return code.finish();
}
