/** Moves values between memory and the registers that a plan names. These clobber rax and r11. */
import type { Part, Placement } from '../../abi/plan.js';
import { alignUp } from '../../types/layout.js';
import { type Assembler, at, isVector, Label, type Memory, type Register } from './assembler.js';

const PAGE = 4096;
const LONGEST_UNROLLED_COPY = 128;

export const shift = ({ base, offset }: Memory, by: number): Memory => at(base, offset + by);

/**
 * JavaScript stores a pointer or a pair of floats as two halves. A processor cannot forward two stores to one load,
 * and stalls for longer than the whole call takes, so the halves are loaded as they were stored.
 */
function loadHalves(code: Assembler, to: Register, from: Memory): void {
  code.move('r11', shift(from, 4), 4);
  code.move(to, from, 4);
  code.shiftLeft('r11', 32);
  code.arithmetic('or', to, 'r11');
}

export function loadGeneral(
  code: Assembler,
  to: Register,
  from: Memory,
  size: number,
  widen: Placement['widen'],
): void {
  if (size <= 2) code.loadExtended(to, from, size as 1 | 2, widen === 'sign');
  else if (size <= 4) code.move(to, from, 4);
  else loadHalves(code, to, from);
}

export function loadPart(code: Assembler, part: Part, value: Memory, { widen, align }: Placement): void {
  const { register, size } = part;
  const from = shift(value, part.offset);
  if (!isVector(register)) {
    loadGeneral(code, register, from, size, widen);
  } else if (widen === 'double') {
    code.widenFloat(register, from);
  } else if (size > 4 && size <= 8 && align < 8) {
    loadHalves(code, 'rax', from);
    code.moveToVector(register, 'rax');
  } else {
    code.moveVector(register, from, size <= 4 ? 4 : alignUp(size, 8));
  }
}

/** Stores whole words, for which a frame's slots have room. */
export function storePart(code: Assembler, { register, offset, size }: Part, value: Memory): void {
  const to = shift(value, offset);
  if (register.startsWith('st')) code.popLongDouble(to);
  else if (isVector(register)) code.moveVector(to, register, alignUp(size, 8));
  else code.move(to, register);
}

/** Whether `copy` would clobber rcx, rsi and rdi too. */
export const isLongCopy = (size: number): boolean => size > LONGEST_UNROLLED_COPY;

function copyString(code: Assembler, to: Memory, from: Memory, size: number): void {
  code.lea('rdi', to);
  code.lea('rsi', from);
  code.loadConstant('rcx', size);
  code.copyBytes();
}

/** Copies whole words. */
export function copy(code: Assembler, to: Memory, from: Memory, size: number): void {
  if (isLongCopy(size)) {
    copyString(code, to, from, alignUp(size, 8));
    return;
  }
  for (let offset = 0; offset < size; offset += 8) {
    loadGeneral(code, 'rax', shift(from, offset), 8, undefined);
    code.move(shift(to, offset), 'rax');
  }
}

/** Reads no byte past the value, which may end its page. It may clobber rcx, rsi and rdi. */
export function copyExactly(code: Assembler, to: Memory, from: Memory, size: number): void {
  if (size < 8 || isLongCopy(size)) {
    copyString(code, to, from, size);
    return;
  }
  copy(code, to, from, size - (size % 8));
  if (size % 8 !== 0) copy(code, shift(to, size - 8), shift(from, size - 8), 8);
}

/** Lowers and aligns rsp. It touches each page on the way, so that an overflow meets the stack's guard page. */
export function reserveStack(code: Assembler, size: number, align: number, margin: number): void {
  const pages = Math.floor((size + margin + (align > 16 ? align : 0)) / PAGE);
  if (pages > 0) {
    const next = new Label();
    code.loadConstant('rax', pages);
    code.place(next);
    code.arithmetic('sub', 'rsp', PAGE);
    code.arithmetic('or', at('rsp'), 0);
    code.arithmetic('sub', 'rax', 1);
    code.jumpIf('notZero', next);
    code.arithmetic('add', 'rsp', pages * PAGE);
  }
  if (size > 0) code.arithmetic('sub', 'rsp', alignUp(size, 16));
  if (align > 16) code.arithmetic('and', 'rsp', -align);
}

export function usesWideVectors(placements: readonly Placement[]): boolean {
  return placements.some(({ location }) => location.in === 'registers' && location.parts.some(({ size }) => size > 16));
}
