/**
 * A module's memory, of which its code can reach the first three parts. A pointer has the memory's id in its high half, and an offset in its low.
 *
 *   | variables | heap | the operand stack, growing down | the state of compiled code | the call stack
 */
import { FLOOR, MOST_DEPTH, STACK_ID, STATE_WORDS } from './compiled.js';
import type { Image } from './image.js';

const PAGE_SIZE = 65536;

let lastId = 0;

const wholeCells = (bytes: number): number => Math.ceil(bytes / 8);

export class Memory {
  readonly id: number;
  readonly pages: WebAssembly.Memory;
  readonly state: Int32Array;
  readonly links: Int32Array;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly cells: BigInt64Array;
  readonly reals: Float64Array;
  readonly words: Int32Array;
  /** The stack's first cell, and the one after its last. */
  readonly floor: number;
  readonly top: number;
  /** The size of each block by its offset, and the gaps between them in order. The script cannot reach either. */
  private readonly blocks = new Map<number, number>();
  private readonly gaps: { start: number; end: number }[];

  constructor({ variables, variablesSize, freeHeap, stackSize, callStackSize }: Image) {
    lastId = (lastId % 0x7fffffff) + 1;
    this.id = lastId;
    this.floor = wholeCells(variablesSize) + (freeHeap >>> 3);
    this.top = this.floor + (stackSize >>> 3);
    const [size, mostDepth] = [8 * this.top, callStackSize >>> 3];
    const count = Math.ceil((size + 4 * (STATE_WORDS + mostDepth)) / PAGE_SIZE);
    this.pages = new WebAssembly.Memory({ initial: count, maximum: count });
    const { buffer } = this.pages;
    this.bytes = new Uint8Array(buffer, 0, size);
    this.view = new DataView(buffer, 0, size);
    this.cells = new BigInt64Array(buffer, 0, size / 8);
    this.reals = new Float64Array(buffer, 0, size / 8);
    this.words = new Int32Array(buffer, 0, size / 4);
    this.state = new Int32Array(buffer, size, STATE_WORDS);
    this.links = new Int32Array(buffer, size + 4 * STATE_WORDS, mostDepth);
    this.state[FLOOR] = 8 * this.floor;
    this.state[MOST_DEPTH] = mostDepth;
    this.state[STACK_ID] = this.id;
    this.gaps = [{ start: 8 * wholeCells(variablesSize), end: 8 * this.floor }];
    for (const { bytes, offset } of variables) this.bytes.set(bytes, offset);
  }

  pointerTo(offset: number): bigint {
    return (BigInt(this.id) << 32n) + BigInt(offset);
  }

  /** The offset of a zeroed block, if there is room. */
  allocate(size: number): number | undefined {
    const room = 8 * wholeCells(size);
    const index = this.gaps.findIndex(({ start, end }) => end - start >= room);
    const gap = this.gaps[index];
    if (gap === undefined) return undefined;
    const offset = gap.start;
    gap.start += room;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.blocks.set(offset, room);
    this.bytes.fill(0, offset, offset + room);
    return offset;
  }

  /** Whether there was a block there. */
  release(offset: number): boolean {
    const size = this.blocks.get(offset);
    if (size === undefined) return false;
    this.blocks.delete(offset);
    const index = this.gaps.findLastIndex(({ start }) => start < offset) + 1;
    const [before, after] = [this.gaps[index - 1], this.gaps[index]];
    const [joinsBefore, joinsAfter] = [before?.end === offset, after?.start === offset + size];
    const gap = {
      start: before && joinsBefore ? before.start : offset,
      end: after && joinsAfter ? after.end : offset + size,
    };
    this.gaps.splice(index - Number(joinsBefore), Number(joinsBefore) + Number(joinsAfter), gap);
    return true;
  }
}
