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
  /** The same reader, for use at any later time. */
  durable(): Reader;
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
  /** The slot in our own memory from which an owned handle was read. */
  home: { readonly block: Block; readonly slot: number } | undefined;
  /** How many asynchronous calls are using it, and what is to be done when none is. */
  private users: number;
  private deferred: (() => void) | undefined;
  /** Something else that must live as long. */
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
    return this.bounded ? address >= this.start && address < this.end : address === this.base;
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
    if (this.bounded) {
      const where = `${size} bytes at offset ${address - this.start}`;
      throw new Fault('OUT_OF_BOUNDS', `${where} are outside the ${this.end - this.start} bytes that it points into`);
    }
    if (address < LOWEST_ADDRESS) throw new Fault('NULL_POINTER', 'the address is null, or in the page of null');
    throw new Fault('OUT_OF_BOUNDS', 'the address is beyond all memory');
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

  durable(): Reader {
    return this;
  }
}

function isAttached({ state, buffer, start, end }: Block): boolean {
  return state === BORROWED && (buffer as TypedArray).byteLength >= end - start;
}

/** Memory that C manages, of which nothing is known. */
export const FOREIGN: Block = Block.unbounded();
