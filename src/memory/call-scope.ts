/**
 * The scope of one call. Its temporaries come from a stack of scratch memory, so a call that C makes back into
 * JavaScript leaves them alone.
 *
 * If a pointer into a temporary outlives the call, as the result of `gmtime_r` does, the scope is pinned: that part
 * of the scratch is never used again, and the pointer's block keeps all of the call's temporaries alive.
 */
import { alignUp } from '../types/layout.js';
import { Area, type Memory } from './area.js';
import { Block, FOREIGN, type Reader } from './block.js';
import { DEBUG, fillGuard, GUARD_SIZE, Guard } from './debug.js';
import { blockUnder } from './expose.js';
import type { Arguments } from './out-pointers.js';
import { letGoAll } from './ownership.js';
import { type Original, type Region, Scope } from './scope.js';

const CHUNK_SIZE = 16384;
const LARGEST_SPARE = 1 << 20;
const LONGEST_LOOP = 128;
const LONGEST_SEARCH = 16;

interface Chunk {
  readonly area: Area;
  top: number;
  /** Everything below this is pinned. */
  floor: number;
}

const newChunk = (size: number): Chunk => ({ area: new Area(Buffer.allocUnsafeSlow(size)), top: 0, floor: 0 });

let current = newChunk(CHUNK_SIZE);
/** The last chunk made for one large temporary. */
let spare: Chunk | undefined;

function chunkWithRoom(size: number): Chunk {
  if (current.top + size <= CHUNK_SIZE) return current;
  if (size <= CHUNK_SIZE / 2) {
    current = newChunk(CHUNK_SIZE);
    return current;
  }
  if (spare !== undefined && spare.top + size <= spare.area.byteLength) return spare;
  const chunk = newChunk(size);
  if (size <= LARGEST_SPARE) spare = chunk;
  return chunk;
}

interface Temporary extends Region {
  readonly chunk: Chunk;
  /** The chunk's top before this was taken from it. */
  readonly below: number;
  readonly guard?: Guard;
}

const startOf = (item: Temporary | Block): number => (item instanceof Block ? item.start : item.area.origin + item.at);
const holds = (item: Temporary | Block, address: number): boolean =>
  item instanceof Block ? item.holds(address) : address >= startOf(item) && address < startOf(item) + item.size;

export class CallScope extends Scope implements Reader, Arguments {
  readonly #temporaries: Temporary[] = [];
  #blocks: Block[] | undefined;
  #sorted: (Temporary | Block)[] | undefined;
  #originals: Original[] | undefined;
  #originalsByAddress: Map<number, Map<unknown, Original>> | undefined;
  #endings: (() => void)[] | undefined;
  #pinned = false;
  /** The asynchronous call that this is the scope of. */
  task: { fail(error: unknown): void } | undefined;

  /** Zeroed memory that is not pointed to: the frame. */
  reserve(size: number, align: number): Region {
    const chunk = chunkWithRoom(size + align + 8);
    const { area, top: below } = chunk;
    const at = align <= 8 ? below : alignUp(area.origin + below, align) - area.origin;
    chunk.top = at + alignUp(size, 8);
    if (size > LONGEST_LOOP) area.bytes.fill(0, at, chunk.top);
    else for (let word = at; word < chunk.top; word += 8) area.setFloat64(word, 0);
    const temporary = { area, at, size, chunk, below };
    this.#temporaries.push(temporary);
    return temporary;
  }

  allocate(_memory: Memory, _slot: number, size: number, align: number): Region {
    if (!DEBUG) return this.reserve(size, align);
    const margin = alignUp(GUARD_SIZE, align);
    const { area, at } = this.reserve(margin + size + GUARD_SIZE, align);
    const start = area.origin + at + margin;
    fillGuard(start - GUARD_SIZE, GUARD_SIZE);
    fillGuard(start + size, GUARD_SIZE);
    Object.assign(this.#temporaries.at(-1) as Temporary, {
      at: at + margin,
      size,
      guard: new Guard('a copy', start, start + size, GUARD_SIZE, GUARD_SIZE),
    });
    return { area, at: at + margin, size };
  }

  get guards(): Guard[] {
    return this.#temporaries.flatMap(({ guard }) => guard ?? []);
  }

  /** The scratch that its temporaries are in. */
  chunks(): Buffer[] {
    const chunks: Buffer[] = [];
    for (const { area } of this.#temporaries) if (chunks.at(-1) !== area.bytes) chunks.push(area.bytes);
    return chunks;
  }

  /** The blocks that C was given, and all that can be reached from them. */
  reachable(): Block[] {
    if (this.#blocks === undefined) return [];
    const found = new Set(this.#blocks);
    for (const block of found) {
      for (const kept of block.retained?.values() ?? []) for (const inner of kept) found.add(inner);
      const under = block.buffer && blockUnder(block.buffer);
      if (under !== undefined) found.add(under);
    }
    return [...found];
  }

  atEnd(action: () => void): void {
    this.#endings ??= [];
    this.#endings.push(action);
  }

  /** The call is over. Its scratch is a separate matter, for `release`. */
  end(): void {
    if (this.#endings !== undefined) for (const action of this.#endings.splice(0)) action();
  }

  keep(_memory: Memory, _slot: number, block: Block): void {
    if (block === FOREIGN) return;
    this.#blocks ??= [];
    this.#blocks.push(block);
  }

  override note(original: Original): void {
    this.#originals ??= [];
    this.#originals.push(original);
  }

  /** Puts off the release of what the call was given until it ends. */
  holdBlocks(): void {
    const blocks = this.#blocks;
    if (blocks === undefined) return;
    for (const block of blocks) block.hold();
    this.atEnd(() => letGoAll(blocks));
  }

  /** Throws if converting a later argument ran code that freed or detached an earlier one. */
  checkBlocks(): void {
    if (this.#blocks !== undefined) for (const block of this.#blocks) block.check();
  }

  /** What was passed at `address` as this type. Of several, `old` is the one that was in this very place. */
  originalAt(address: number, as: object, old: unknown): object | string | undefined {
    if (this.#originalsByAddress === undefined) {
      this.#originalsByAddress = new Map();
      for (const original of this.#originals ?? []) {
        const here = this.#originalsByAddress.get(original.address) ?? new Map<unknown, Original>();
        this.#originalsByAddress.set(original.address, here.set(original.value, original).set(original.as, original));
      }
    }
    const here = this.#originalsByAddress.get(address);
    return (here?.get(old) ?? here?.get(as))?.value;
  }

  relocate(address: number): number {
    return address;
  }

  #find(address: number): Temporary | Block | undefined {
    const temporaries = this.#temporaries;
    if (temporaries.length + (this.#blocks?.length ?? 0) <= LONGEST_SEARCH) {
      return this.#blocks?.find((block) => block.holds(address)) ?? temporaries.find((item) => holds(item, address));
    }
    this.#sorted ??= [...temporaries, ...(this.#blocks?.filter((block) => block.bounded) ?? [])].sort(
      (a, b) => startOf(a) - startOf(b),
    );
    let [low, high] = [0, this.#sorted.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (startOf(this.#sorted[middle] as Block) <= address) low = middle;
      else high = middle;
    }
    const nearest = this.#sorted[low];
    return nearest !== undefined && holds(nearest, address) ? nearest : undefined;
  }

  ownerOf(address: number): Block {
    const found = this.#find(address) ?? FOREIGN;
    if (found instanceof Block) return found;
    this.#pinned = true;
    const block = Block.of(new Uint8Array(found.area.buffer, found.at, found.size), startOf(found));
    block.companion = this;
    return block;
  }

  boundsOf(address: number): Block {
    const found = this.#find(address);
    return found instanceof Block ? found : FOREIGN;
  }

  /** Its scratch is never used again. */
  pin(): void {
    this.#pinned = true;
  }

  release(): void {
    const temporaries = this.#temporaries;
    for (let index = temporaries.length - 1; index >= 0; index--) {
      const { chunk, below } = temporaries[index] as Temporary;
      if (this.#pinned) chunk.floor = chunk.top;
      else chunk.top = Math.max(below, chunk.floor);
    }
  }
}
