/** Moves values between memory and the registers that a plan names. These clobber x9 to x12, x16 and v16. */
import type { Part, Placement } from '../../abi/plan.js';
import { alignUp } from '../../types/layout.js';
import { type Assembler, at, isVector, Label, type Memory, shift } from './assembler.js';

/** The smallest page of any system, and so the smallest guard. */
const PAGE = 4096;
const LONGEST_UNROLLED_COPY = 128;

/** A part of 3, 5, 6 or 7 bytes is loaded with the padding of its slot. */
export function loadPart(
  code: Assembler,
  { register, offset, size }: Part,
  value: Memory,
  widen: Placement['widen'],
): void {
  const from = shift(value, offset);
  if (widen === 'double') {
    code.load('v16', from, size);
    code.widenFloat(isVector(register) ? register : 'v16', 'v16', size);
    if (!isVector(register)) code.moveFromVector(register, 'v16');
  } else {
    code.load(register, from, 2 ** Math.ceil(Math.log2(size)), widen === 'sign');
  }
}

/** A general register is stored whole, for which a frame's slots have room. */
export function storePart(code: Assembler, { register, offset, size }: Part, value: Memory): void {
  code.store(register, shift(value, offset), isVector(register) ? size : 8);
}

/** Touches no byte beyond `size`, since either side may be C's own memory. */
export function copy(code: Assembler, to: Memory, from: Memory, size: number): void {
  if (size > LONGEST_UNROLLED_COPY) {
    const next = new Label();
    code.add('x10', from.base, from.offset);
    code.add('x11', to.base, to.offset);
    code.loadConstant('x12', size >> 4);
    code.place(next);
    code.load('v16', at('x10'), 16);
    code.store('v16', at('x11'), 16);
    code.add('x10', 'x10', 16);
    code.add('x11', 'x11', 16);
    code.add('x12', 'x12', -1);
    code.jumpIf('x12', 'notZero', next);
    copy(code, at('x11'), at('x10'), size % 16);
    return;
  }
  for (let offset = 0, width = 8; offset < size; offset += width) {
    while (width > size - offset) width /= 2;
    code.load('x9', shift(from, offset), width);
    code.store('x9', shift(to, offset), width);
  }
}

/** Lowers and aligns sp. It touches each page on the way, so that an overflow meets the stack's guard page. */
export function reserveStack(code: Assembler, size: number, align: number): void {
  const pages = Math.floor((size + (align > 16 ? align : 0)) / PAGE);
  if (pages > 0) {
    const next = new Label();
    code.loadConstant('x9', pages);
    code.place(next);
    code.add('sp', 'sp', -PAGE);
    code.store('xzr', at('sp'));
    code.add('x9', 'x9', -1);
    code.jumpIf('x9', 'notZero', next);
    code.add('sp', 'sp', pages * PAGE);
  }
  if (align > 16) {
    code.add('x9', 'sp', -size);
    code.alignDown('sp', 'x9', align);
  } else if (size > 0) {
    code.add('sp', 'sp', -alignUp(size, 16));
  }
  // A callee's own probes take it that the stack was touched within a kilobyte of sp.
  if (size > 1024 || align > 16) code.store('xzr', at('sp'));
}
