/**
 * Reverse trampolines: from the registers and stack of a call by C to a frame, and back.
 *
 * A callback's stub arrives with its slot in r10. The frame is at rsp, and its first word keeps the address for a
 * result in memory. Above it, for an open System V tail, are a `va_list` and the registers that it reads from.
 */
import type { Part, Plan } from '../../abi/plan.js';
import { ARGUMENT_INTEGERS, VA_LIST } from '../../abi/sysv.js';
import { POSITIONS } from '../../abi/win64.js';
import { alignUp } from '../../types/layout.js';
import { CALLEE_SLOT, frameOf, type MachineCode, RESULT_SLOT, STUB_SIZE } from '../frame.js';
import { Assembler, at, isVector, type Register } from './assembler.js';
import { argumentsOf, callKernel, type Host, keptVectors, Prologue, STRING_REGISTERS } from './prologue.js';
import { copy, copyExactly, loadPart, shift, storePart, usesWideVectors } from './transfer.js';

const CALLERS_STACK = at('rbp', 16);

function storeArguments(code: Assembler, plan: Plan, slots: readonly number[]): void {
  const placed = plan.parameters
    .map((placement, index) => ({ ...placement, slot: at('rsp', slots[index]) }))
    .filter(({ size }) => size > 0);
  for (const { location, slot } of placed) {
    if (location.in === 'registers') for (const part of location.parts) storePart(code, part, slot);
  }
  if (usesWideVectors(plan.parameters)) code.clearUpperVectors();
  for (const { location, slot, size, widen, byReference } of placed) {
    if (byReference) {
      code.move('r8', location.in === 'stack' ? shift(CALLERS_STACK, location.offset) : slot);
      copyExactly(code, slot, at('r8'), size);
    } else if (location.in === 'stack') copy(code, slot, shift(CALLERS_STACK, location.offset), size);
    if (widen !== 'double') continue;
    code.narrowDouble('xmm0', slot);
    code.moveVector(slot, 'xmm0', 4);
  }
}

/** Where the saved registers start, after a frame of `size` bytes. `va_arg` reads a vector there with an aligned load. */
const savedRegistersAt = (size: number): number => alignUp(size + 8 + VA_LIST.size, 16);

/** What `va_start` does: with the registers in the shadow space, all the arguments are in one row. */
function startWin64Tail(code: Assembler, { parameters, result, stackSize }: Plan, size: number): void {
  for (const [index, register] of POSITIONS.entries()) code.move(shift(CALLERS_STACK, index * 8), register);
  const taken = parameters.length + (result.location.in === 'memory' ? 1 : 0);
  code.lea('rax', shift(CALLERS_STACK, Math.min(taken * 8, stackSize)));
  code.move(at('rsp', size), 'rax');
}

function startSystemVTail(code: Assembler, plan: Plan, size: number): void {
  const slot = at('rsp', size);
  const list = shift(slot, 8);
  const saved = at('rsp', savedRegistersAt(size));
  for (const [index, register] of ARGUMENT_INTEGERS.entries()) code.move(shift(saved, index * 8), register);
  for (let offset = VA_LIST.integersEnd; offset < VA_LIST.vectorsEnd; offset += 16) {
    code.moveVector(shift(saved, offset), `xmm${(offset - VA_LIST.integersEnd) / 16}`, 16);
  }
  const parts = plan.parameters.flatMap(({ location }) => (location.in === 'registers' ? location.parts : []));
  const integers =
    parts.filter(({ register }) => !isVector(register)).length + (plan.result.location.in === 'memory' ? 1 : 0);
  code.storeConstant(shift(list, VA_LIST.nextInteger), integers * 8);
  code.storeConstant(shift(list, VA_LIST.nextVector), VA_LIST.integersEnd + (plan.vectorCount ?? 0) * 16);
  const addresses = [
    [shift(list, VA_LIST.nextOnStack), shift(CALLERS_STACK, plan.stackSize)],
    [shift(list, VA_LIST.savedRegisters), saved],
    [slot, list],
  ] as const;
  for (const [to, address] of addresses) {
    code.lea('rax', address);
    code.move(to, 'rax');
  }
}

function loadResult(code: Assembler, { result }: Plan): void {
  const slot = at('rsp', RESULT_SLOT);
  if (result.location.in === 'registers') {
    // Loading a vector register may use rax, and the x87 registers are a stack: so vectors first, each bank backwards.
    const rank = ({ register }: Part): number => (isVector(register) ? 0 : 1);
    for (const part of result.location.parts.toReversed().sort((a, b) => rank(a) - rank(b))) {
      if (part.register.startsWith('st')) code.pushLongDouble(shift(slot, part.offset));
      else loadPart(code, part, slot, result);
    }
    return;
  }
  code.move('rax', at('rsp', CALLEE_SLOT));
  code.move('rdi', 'rax');
  code.lea('rsi', slot);
  code.loadConstant('rcx', result.size);
  code.copyBytes();
}

/** What the trampoline or the kernel may clobber, and the caller expects to find as it was. */
function keptFor(host: Host, { convention }: Plan): Register[] {
  if (convention === 'sysv') return [];
  return host === 'win64' ? STRING_REGISTERS : [...STRING_REGISTERS, ...keptVectors()];
}

export function reverse(host: Host, plan: Plan, dispatcher: bigint, tail: boolean): MachineCode {
  const code = new Assembler();
  const { slots, size } = frameOf(plan);
  const isSystemV = plan.convention === 'sysv';
  const wholeSize = size + (tail ? 8 : 0);
  const prologue = new Prologue(code, host, keptFor(host, plan));
  prologue.reserve(tail && isSystemV ? savedRegistersAt(size) + VA_LIST.vectorsEnd : wholeSize, 16);
  if (plan.result.location.in === 'memory') code.move(at('rsp', CALLEE_SLOT), plan.result.location.register);
  if (tail) (isSystemV ? startSystemVTail : startWin64Tail)(code, plan, size);
  storeArguments(code, plan, slots);
  const [slot, frame, frameSize, resultSize] = argumentsOf(host) as [Register, Register, Register, Register];
  code.move(slot, 'r10');
  code.move(frame, 'rsp');
  code.loadConstant(frameSize, wholeSize);
  code.loadConstant(resultSize, plan.result.size);
  callKernel(code, host, dispatcher);
  loadResult(code, plan);
  return prologue.finish();
}

export function stubs(slots: readonly number[]): Uint8Array {
  const code = new Assembler();
  for (const slot of slots) {
    code.loadConstant('r10', slot);
    code.jump(at('r10'));
    code.padTo(STUB_SIZE);
  }
  return code.finish();
}
