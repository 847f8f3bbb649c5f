/** `Pointer`: an address, the type of what is there, and the block that it is in. Its public face is in src/typing/. */
import { abridge } from '../support/describe.js';
import { type CType, nativeOf } from '../types/model.js';
import { exactAddress, joinAddress } from './area.js';
import { type Block, FOREIGN, type TypedArray } from './block.js';
import { innermost, viewClassFor } from './buffers.js';
import { expose } from './expose.js';
import { explain, Fault, mismatch } from './fault.js';
import { free, handOver } from './ownership.js';
import { readText, readUnits } from './strings.js';

/** What a pointer needs of the type that it points to. src/marshal/pointee.ts has the one implementation. */
export interface Pointee {
  readonly type: CType;
  /** Whether `load` gives a live view, which a pointer can keep. */
  readonly hasViews: boolean;
  load(pointer: Pointer): unknown;
  read(pointer: Pointer): unknown;
  write(pointer: Pointer, value: unknown): void;
  /** What `at` steps through: an array's element, or else this type. */
  element(): Pointee;
  /** How many elements an array has, if that is known. */
  length(pointer: Pointer): number | undefined;
  member(pointer: Pointer, key: unknown): Pointer;
  other(type: unknown): Pointee;
  /** Whether a pointer to `given` may stand for a pointer to this. */
  accepts(given: Pointee): boolean;
}

function checkCount(value: unknown, what: string): asserts value is number {
  if (typeof value !== 'number') throw mismatch(what, value);
  if (!Number.isSafeInteger(value) || value < 0) throw new Fault('OUT_OF_RANGE', `expected ${what}, got ${value}`);
}

export class Pointer {
  /** The address in two signed halves, which V8 stores and passes without allocating. */
  readonly low: number;
  readonly high: number;
  readonly pointee: Pointee;
  block: Block;
  #view: unknown;

  constructor(low: number, high: number, pointee: Pointee, block: Block) {
    this.low = low;
    this.high = high;
    this.pointee = pointee;
    this.block = block;
  }

  static at(address: number, pointee: Pointee, block: Block): Pointer {
    return new Pointer(address | 0, (address / 2 ** 32) | 0, pointee, block);
  }

  static exact(address: bigint, pointee: Pointee, block: Block): Pointer {
    return new Pointer(Number(BigInt.asIntN(32, address)), Number(BigInt.asIntN(32, address >> 32n)), pointee, block);
  }

  get type(): CType {
    return this.pointee.type;
  }

  get address(): bigint {
    return exactAddress(this.low, this.high);
  }

  get owned(): boolean {
    const { block } = this;
    return block.release !== undefined && block.base === addressOf(this);
  }

  get value(): unknown {
    if (this.#view !== undefined && this.block.live) return this.#view;
    const value = load(this);
    if (this.pointee.hasViews) this.#view = value;
    return value;
  }

  set value(value: unknown) {
    this.write(value);
  }

  read(): unknown {
    try {
      return this.pointee.read(this);
    } catch (error) {
      throw blame(error, this, 'read');
    }
  }

  write(value: unknown): void {
    try {
      this.pointee.write(this, value);
    } catch (error) {
      throw blame(error, this, 'write');
    }
  }

  at(index: number): Pointer {
    try {
      if (!Number.isSafeInteger(index)) throw mismatch('an integer index', index);
      const element = this.pointee.element();
      return displace(this, index * sizeOf(element), element);
    } catch (error) {
      throw blame(error, this, 'index');
    }
  }

  member(name: unknown): Pointer {
    try {
      return this.pointee.member(this, name);
    } catch (error) {
      throw blame(error, this, 'take a member of');
    }
  }

  cast(type: unknown): Pointer {
    return new Pointer(this.low, this.high, this.pointee.other(type), this.block);
  }

  string(length?: number): string {
    try {
      const { kind, size } = innermost(this.type);
      const unit = kind === 'void' ? 1 : size;
      if ((kind !== 'void' && kind !== 'integer') || unit > 4) {
        throw new Fault('WRONG_TYPE', 'it does not point to characters. Cast it to the character type first');
      }
      if (length !== undefined) {
        checkCount(length, 'a length');
        return length === 0 ? '' : readUnits(addressOf(this), this.block, unit, length);
      }
      // A flexible array is also written with a length of 0.
      const elements = this.pointee.length(this) || Number.POSITIVE_INFINITY;
      return readText(addressOf(this), this.block, unit, elements * ((this.pointee.element().type.size || 1) / unit));
    } catch (error) {
      throw blame(error, this, 'read the string at');
    }
  }

  view(count?: number): TypedArray {
    try {
      this.block.check();
      const { type } = this.pointee.element();
      const size = type.kind === 'void' || type.kind === 'opaque' ? 1 : type.size;
      const { start, end, bounded } = this.block;
      const all = bounded && start === addressOf(this) ? Math.floor((end - start) / (size || 1)) : undefined;
      const elements = count ?? this.pointee.length(this) ?? all;
      if (elements === undefined) throw new Fault('WRONG_TYPE', 'its length is unknown. Say how many elements to view');
      checkCount(elements, 'a count');
      return expose(this.block, addressOf(this), elements * size, viewClassFor(type));
    } catch (error) {
      throw blame(error, this, 'view');
    }
  }

  take(): Pointer {
    checkOwned(this, 'take');
    handOver(this.block);
    return this;
  }

  free(): void {
    if (this.block.ending?.reason === 'USE_AFTER_FREE') return;
    checkOwned(this, 'free');
    free(this.block);
  }

  [Symbol.dispose](): void {
    if (this.owned) free(this.block);
  }

  toString(): string {
    return `Pointer<${abridge(String(this.type), 60)}>(0x${this.address.toString(16)})`;
  }

  toJSON(): string {
    return this.toString();
  }

  get [Symbol.toStringTag](): string {
    return `Pointer<${abridge(String(this.pointee?.type), 60)}>`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.block.live ? this.toString() : `${this} [no longer valid]`;
  }
}

// The bundler renames a class that refers to itself.
Object.defineProperty(Pointer, 'name', { value: 'Pointer' });

// These are not private methods, which would add a field to every pointer.
function load(pointer: Pointer): unknown {
  try {
    return pointer.pointee.load(pointer);
  } catch (error) {
    throw blame(error, pointer, 'read');
  }
}

function checkOwned(pointer: Pointer, verb: string): void {
  try {
    pointer.block.check();
    if (pointer.owned) return;
    const inner = pointer.block.release !== undefined;
    throw new Fault('NOT_OWNED', inner ? 'it points inside an allocation' : 'it does not own its memory');
  } catch (error) {
    throw blame(error, pointer, verb);
  }
}

export function addressOf(pointer: Pointer): number {
  return joinAddress(pointer.low, pointer.high);
}

/** The size of what is pointed to, for a type that has one. */
export function sizeOf({ type }: Pointee): number {
  const { kind } = nativeOf(type);
  if (kind === 'void') throw new Fault('WRONG_TYPE', 'it has no type. Give it one with cast(type)');
  if (kind === 'opaque') throw new Fault('WRONG_TYPE', `${type} is incomplete. Define it, or cast the pointer`);
  return type.size;
}

/** A pointer `offset` bytes on, in the same block. It wraps around as C's does, and is checked when it is used. */
export function displace({ low, high, block }: Pointer, offset: number, pointee: Pointee): Pointer {
  const sum = (low >>> 0) + offset;
  if (!Number.isSafeInteger(sum)) throw new Fault('OUT_OF_BOUNDS', 'the index is beyond all memory');
  const moved = block === FOREIGN ? block : block.movedTo((high >>> 0) * 2 ** 32 + sum);
  return new Pointer(sum | 0, (high + Math.floor(sum / 2 ** 32)) | 0, pointee, moved);
}

export function blame(thrown: unknown, pointer: Pointer, verb: string): unknown {
  return explain(thrown, `Cannot ${verb} ${pointer}`);
}
