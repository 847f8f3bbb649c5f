/** What is known of the memory that a pointer is in: its bounds, whether it still exists, and what it keeps alive. */
import { kernel } from '../kernel/addon.js';
import { ADDRESS_LIMIT, LOWEST_ADDRESS } from './address-space.js';
import { Fault } from './fault.js';

/** Tells a conversion from C which block each address that it reads belongs to. */
export interface Reader {
  /** The block of `address`, which was found in memory at `slot`. */
  ownerOf(address: number, slot: number): Block;
  /** The same, for what is read at once and not kept. */
  boundsOf(address: number, slot: number): Block;
}

export type TypedArray = ArrayBufferView & { readonly length: number; readonly [Symbol.toStringTag]: string };

const LIVE = 0;
/** Live for as long as its buffer is neither detached nor shrunk. */
const BORROWED = 1;
const ENDED = 2;

export class Block implements Reader {
  readonly start: number;
  readonly end: number;
  readonly bounded: boolean;
  state: number;
  /** The JavaScript buffer that the memory is. */
  readonly buffer: TypedArray | undefined;
  /** Why it cannot be used, once it has ended. */
  ending: Fault | undefined;
  /** The address that `release` is for. */
  base: number;
  /** Gives the memory back, if that is up to us. */
  release: (() => void) | undefined;
  /** What the pointers that were stored here point to, by the address of each one's slot. */
  retained: Map<number, readonly Block[]> | undefined;
  /** It was handed to C, which may have resized it, or freed it and used its address again. */
  taken: boolean;
  /** The slot in our own memory from which an owned handle was read. */
  home: { readonly block: Block; readonly slot: number } | undefined;
  /** How many asynchronous calls are using it, and what is to be done when none is. */
  private users: number;
  private deferred: (() => void) | undefined;
  /** What must live as long: the scope of a temporary, or the block that a stray pointer has left. */
  companion: object | undefined;
  /** The external buffers that `view()` has made on it. */
  exposed: Map<string, ArrayBuffer> | undefined;

  constructor(start: number, end: number, buffer?: TypedArray) {
    this.start = start;
    this.end = end;
    this.bounded = end !== ADDRESS_LIMIT;
    this.state = buffer === undefined ? LIVE : BORROWED;
    this.buffer = buffer;
    this.ending = undefined;
    this.base = Number.NaN;
    this.release = undefined;
    this.taken = false;
    this.home = undefined;
    this.users = 0;
    this.deferred = undefined;
    this.retained = undefined;
    this.companion = undefined;
    this.exposed = undefined;
  }

  /** A block of unknown extent, such as a library's code and variables. */
  static unbounded(): Block {
    return new Block(LOWEST_ADDRESS, ADDRESS_LIMIT);
  }

  static of(buffer: TypedArray, start = kernel.addressOf(buffer)): Block {
    return new Block(start, start + buffer.byteLength, buffer);
  }

  get live(): boolean {
    return this.state === LIVE || isAttached(this);
  }

  /** Whether `address` is known to be in this block. */
  holds(address: number): boolean {
    return (this.bounded ? address >= this.start && address < this.end : address === this.base) && !this.taken;
  }

  /** Throws unless the block is live. */
  check(): void {
    if (this.live) return;
    const { reason, message } = this.ending ?? new Fault('DETACHED_BUFFER', 'its buffer was detached or has shrunk');
    throw new Fault(reason, message);
  }

  /** Throws unless `size` bytes at `address` can be used. */
  checkRange(address: number, size: number): void {
    if (this.live && address >= this.start && address + size <= this.end) return;
    this.check();
    if (this.bounded) throw outside(this, `${size} bytes at offset ${address - this.start} are`);
    if (address < LOWEST_ADDRESS) throw new Fault('NULL_POINTER', 'the address is null, or in the page of null');
    throw new Fault('OUT_OF_BOUNDS', 'the address is beyond all memory');
  }

  /** The block for a pointer that arithmetic has brought to `address`. Outside its memory, it cannot be used at all. */
  movedTo(address: number): Block {
    const home = this.companion instanceof Block ? this.companion : this;
    if (!home.bounded || (address >= home.start && address <= home.end)) return home;
    const stray = Block.unbounded();
    stray.finish(outside(home, `offset ${address - home.start} is`));
    stray.companion = home;
    return stray;
  }

  /** Makes every later use fail with `ending`, and empties the typed arrays on it. */
  finish(ending: Fault): void {
    this.state = ENDED;
    this.ending = ending;
    this.retained = undefined;
    if (this.exposed === undefined) return;
    for (const buffer of this.exposed.values()) kernel.detach(buffer);
    this.exposed = undefined;
  }

  hold(): void {
    this.users++;
  }

  letGo(): void {
    const { deferred } = this;
    if (--this.users > 0 || deferred === undefined) return;
    this.deferred = undefined;
    deferred();
  }

  get idle(): boolean {
    return this.users === 0;
  }

  whenIdle(action: () => void): void {
    if (this.idle) action();
    else this.deferred = action;
  }

  ownerOf(address: number, slot: number): Block {
    if (this.holds(address)) return this;
    const kept = this.retained?.get(slot)?.find((block) => block.holds(address));
    return kept ?? FOREIGN;
  }

  boundsOf(address: number, slot: number): Block {
    return this.ownerOf(address, slot);
  }
}

function outside({ start, end }: Block, what: string): Fault {
  return new Fault('OUT_OF_BOUNDS', `${what} outside the ${end - start} bytes that it points into`);
}

function isAttached({ state, buffer, start, end }: Block): boolean {
  return state === BORROWED && (buffer as TypedArray).byteLength >= end - start;
}

/** Memory that C manages, of which nothing is known. */
export const FOREIGN: Block = Block.unbounded();
