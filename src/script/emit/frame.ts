/** A function's part of the stack in memory, which grows down. Its top is always a multiple of 16. */
import type { Procedure, Reserve } from '../ir/model.js';
import { CELLS, MOST_MEMORY, ORIGIN } from '../machine.js';
import type { Body } from './body.js';
import type { Survey } from './survey.js';

const STACK_ALIGN = 16;

const alignUp = (size: number, align: number) => Math.ceil(size / align) * align;

export function layOutFrame({ slots }: Procedure, survey: Survey) {
  const offsets: number[] = [];
  // A `setjmp` tells calls of its function apart by their frames, so those must not be empty.
  let size = survey.setsJump ? STACK_ALIGN : 0;
  let align = STACK_ALIGN;
  // Small slots come first, where offsets are short, and an overrun of a buffer does not reach them.
  const used = [...survey.slots].map((index) => ({ index, size: 0, align: 1, ...slots[index] }));
  for (const slot of used.sort((a, b) => a.size - b.size)) {
    const offset = alignUp(size, slot.align);
    offsets[slot.index] = offset;
    size = offset + Math.max(slot.size, 1);
    align = Math.max(align, slot.align);
  }
  // One that calls nothing can use the room below the top as it is.
  const movesTop = survey.reserves || survey.setsJump || (size > 0 && survey.calls.length > 0);
  return { offsets, size: alignUp(size, STACK_ALIGN), align, movesTop };
}

export class Frame {
  /** The local with the offset in memory of the frame's lowest byte. */
  readonly base: number;
  private readonly offsets: readonly number[];
  private readonly size: number;
  private readonly align: number;
  /** The local with the top of the stack as the caller left it, if this function moves it. */
  private readonly saved: number | undefined;
  private readonly body: Body;

  constructor(body: Body, procedure: Procedure, survey: Survey) {
    const { offsets, size, align, movesTop } = layOutFrame(procedure, survey);
    this.body = body;
    this.offsets = offsets;
    this.size = size;
    this.align = align;
    this.base = size > 0 ? body.code.addLocal('i32') : -1;
    this.saved = movesTop ? body.code.addLocal('i32') : undefined;
  }

  offsetOf(slot: number): number {
    return this.offsets[slot] as number;
  }

  /** Gives the pointer to the top of the stack, as an `i32`. */
  getTop(): void {
    this.body.code.i32(0).load('i32.load', CELLS.stackTop);
  }

  /** Moves the top of the stack to the `i32` that `write` gives. */
  setTop(write: () => void): void {
    this.body.code.i32(0);
    write();
    this.body.code.store('i32.store', CELLS.stackTop);
  }

  /** Takes the top of the stack, and gives how much room is left. */
  private roomBelow(): void {
    this.body.code.i32(0).load('i32.load', CELLS.stackLimit).binary('i32.sub');
  }

  enter(): void {
    if (this.size === 0 && this.saved === undefined) return;
    const { body, base, size, align } = this;
    const { code } = body;
    const top = this.saved ?? base;
    this.getTop();
    code.set(top);
    if (size === 0) return;
    code.get(top);
    this.roomBelow();
    code.i32(Math.min(size + align - STACK_ALIGN, MOST_MEMORY)).binary('i32.lt_u');
    body.trapIf('stack-overflow', undefined);
    code.get(top);
    code.i32(size + ORIGIN).binary('i32.sub');
    if (align > STACK_ALIGN) code.i32(-align).binary('i32.and');
    code.set(base);
    if (this.saved !== undefined) this.setTop(() => code.get(base).i32(ORIGIN).binary('i32.add'));
  }

  leave(): void {
    const { saved } = this;
    if (saved !== undefined) this.setTop(() => this.body.code.get(saved));
  }

  /** Takes an `i64` size, and gives the pointer to that much room. */
  reserve({ align, site }: Reserve): void {
    const { body } = this;
    const { code } = body;
    const size = body.scratch('i64');
    const top = body.scratch('i32');
    code.tee(size);
    this.getTop();
    code.tee(top);
    this.roomBelow();
    code.unary('i64.extend_i32_u').binary('i64.gt_u');
    code.get(top).get(size).unary('i32.wrap_i64').binary('i32.sub');
    code.i32(-Math.max(align, STACK_ALIGN)).binary('i32.and').tee(top);
    code.i32(0).load('i32.load', CELLS.stackLimit).binary('i32.lt_u').binary('i32.or');
    body.trapIf('stack-overflow', site);
    this.setTop(() => code.get(top));
    code.get(top).unary('i64.extend_i32_u');
  }
}
