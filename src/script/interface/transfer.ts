/**
 * The scope of a conversion for a script. What the values point to is made in the host's buffers, each of which stands
 * for some room on the script's heap, and is sent there when all of it has been converted.
 */
import { Area, type Memory } from '../../memory/area.js';
import { Block, FOREIGN } from '../../memory/block.js';
import { CallScope } from '../../memory/call-scope.js';
import { Fault } from '../../memory/fault.js';
import type { Copy, Region } from '../../memory/scope.js';
import { checkText, encodeText, roomFor } from '../../memory/strings.js';
import type { Allocation } from '../instance/heap.js';
import { follow } from '../instance/memory.js';
import type { Space } from './space.js';

interface Temporary {
  readonly allocation: Allocation;
  readonly size: number;
  /** What is sent, and takes the script's changes. */
  readonly bytesNow: () => Uint8Array;
  comesBack: boolean;
  /** Once a pointer into it has come out, it is kept, and has these. */
  bounds: Block | undefined;
}

/** A small one comes from Node's pool, in a tenth of the time that `Buffer.alloc` takes. */
export function zeroed(size: number): Buffer {
  return Buffer.allocUnsafe(size).fill(0);
}

/** With its terminator. */
export function bytesOfText(text: string, unit: number): Buffer {
  checkText(text, unit);
  const bytes = Buffer.alloc(roomFor(text, unit) + unit);
  return bytes.subarray(0, encodeText(text, unit, bytes, 0) + unit);
}

export class Transfer extends CallScope {
  /** Whether its copies outlast it, as those of a store or of a native's result do. */
  readonly isLasting: boolean;
  readonly #space: Space;
  readonly #temporaries: Temporary[] = [];
  #buffers: Map<object, Temporary> | undefined;
  /** Whether an array or object was copied, or a buffer lent. Strings and structs by value do not come back. */
  #hasCopies = false;
  #byAddress: Temporary[] | undefined;

  constructor(space: Space, isLasting = false) {
    super();
    this.#space = space;
    this.isLasting = isLasting;
  }

  /** Runs a conversion whose copies become the script's. */
  static lasting<T>(space: Space, convert: (scope: Transfer) => T): T {
    const scope = new Transfer(space, true);
    try {
      const result = convert(scope);
      scope.send();
      for (const { allocation } of scope.#temporaries) space.machine.boundary?.disowned(allocation.identity);
      return result;
    } catch (error) {
      scope.abandon();
      throw error;
    }
  }

  override reserve(size: number, align: number): Region {
    // The script's limit on memory comes first, since its types decide the size.
    const allocation = this.#space.heap.allocate(size, align);
    const bytes = zeroed(size);
    this.#temporaries.push({ allocation, size, bytesNow: () => bytes, comesBack: true, bounds: undefined });
    return { area: new Area(bytes, allocation.pointer), at: 0, size };
  }

  override allocate(_memory: Memory, _slot: number, size: number, align: number): Region {
    return this.reserve(size, align);
  }

  override copy(original: Copy, fill: () => void): void {
    this.#hasCopies = true;
    super.copy(original, fill);
  }

  /** The pointer to a copy of the host's memory, in at least `room` bytes. One `owner` is copied once. */
  lend(owner: object, bytes: Uint8Array, room: number, align: number, writable: boolean): number {
    this.#hasCopies = true;
    this.#buffers ??= new Map();
    let temporary = this.#buffers.get(owner);
    if (temporary === undefined) {
      const allocation = this.#space.heap.allocate(Math.max(bytes.length, room), align);
      temporary = { allocation, size: bytes.length, bytesNow: follow(bytes), comesBack: false, bounds: undefined };
      this.#temporaries.push(temporary);
      this.#buffers.set(owner, temporary);
    }
    temporary.comesBack ||= writable;
    return temporary.allocation.pointer;
  }

  send(): void {
    const { memory } = this.#space;
    for (const { allocation, size, bytesNow } of this.#temporaries) {
      const bytes = bytesNow();
      if (bytes.length !== size) throw new Fault('DETACHED_BUFFER', 'a buffer was detached or has shrunk');
      memory.area.copyIn(memory.locate(allocation.pointer, size), bytes);
    }
  }

  /** Brings the script's changes back into the buffers, arrays and objects that it was given. */
  receive(): void {
    if (!this.#hasCopies) return;
    const { memory } = this.#space;
    for (const { allocation, size, bytesNow, comesBack } of this.#temporaries) {
      const bytes = bytesNow();
      // A native may have detached or shrunk the buffer meanwhile.
      if (comesBack && size > 0 && bytes.length >= size) bytes.set(memory.bytes(allocation.pointer, size));
    }
    this.copyBack();
  }

  #find(address: number): Temporary | undefined {
    this.#byAddress ??= this.#temporaries.toSorted((a, b) => a.allocation.pointer - b.allocation.pointer);
    const sorted = this.#byAddress;
    let [low, high] = [0, sorted.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if ((sorted[middle] as Temporary).allocation.pointer <= address) low = middle;
      else high = middle;
    }
    const nearest = sorted[low];
    const offset = address - (nearest?.allocation.pointer ?? Number.NaN);
    return nearest !== undefined && offset >= 0 && offset < nearest.size ? nearest : undefined;
  }

  override ownerOf(address: number): Block {
    const temporary = this.#find(address);
    if (temporary === undefined) return FOREIGN;
    const { allocation, size } = temporary;
    if (temporary.bounds === undefined) {
      temporary.bounds = new Block(allocation.pointer, allocation.pointer + size);
      this.#space.heap.keep(temporary.bounds, allocation);
    }
    return temporary.bounds;
  }

  override boundsOf(): Block {
    return FOREIGN;
  }

  override release(): void {
    this.abandon();
    this.#space.heap.sweep();
  }

  /** Gives up its memory without running the script, which may have just failed. */
  abandon(): void {
    for (const { allocation, bounds } of this.#temporaries.splice(0)) {
      if (bounds === undefined) this.#space.heap.freeLater(allocation);
    }
    this.end();
  }
}
