/**
 * A `Pointer` into a script's memory. It holds the script's own pointer, and never an address of the host, so whatever
 * a script makes up leads only to its own memory.
 */
import { Block, FOREIGN, type TypedArray } from '../../memory/block.js';
import { innermost, viewClassFor } from '../../memory/buffers.js';
import { Fault, mismatch } from '../../memory/fault.js';
import { FREED } from '../../memory/ownership.js';
import { blame, type Pointee, Pointer, sizeOf } from '../../memory/pointer.js';
import { decodeText } from '../../memory/strings.js';
import type { Space } from './space.js';

/** Every route to native memory first checks a pointer's block, and this one refuses them all. */
const NOT_NATIVE = Block.unbounded();
NOT_NATIVE.finish(
  new Fault('WRONG_TYPE', "it points into a script's memory. Native code can take its view(count), read() or string()"),
);

export interface ScriptPointee extends Pointee {
  readonly space: Space;
  element(): ScriptPointee;
  other(type: unknown): ScriptPointee;
}

function checkCount(value: unknown, what: string): asserts value is number {
  if (typeof value !== 'number') throw mismatch(what, value);
  if (!Number.isSafeInteger(value) || value < 0) throw new Fault('OUT_OF_RANGE', `expected ${what}, got ${value}`);
}

export class ScriptPointer extends Pointer {
  declare readonly pointee: ScriptPointee;
  /** The object that it is in, by the script's pointers, or `FOREIGN` if that is unknown. */
  readonly bounds: Block;

  constructor(low: number, high: number, pointee: ScriptPointee, bounds: Block) {
    super(low, high, pointee, NOT_NATIVE);
    this.bounds = bounds;
  }

  /** Only the low half of a pointer counts. */
  get place(): number {
    return this.low >>> 0;
  }

  /** The offset in memory of `size` bytes here, which must exist. */
  locate(size: number): number {
    if (this.bounds !== FOREIGN) this.bounds.checkRange(this.place, size);
    const { machine, memory } = this.pointee.space;
    machine.boundary?.roomAt(this.place, this.high, size);
    return memory.locate(this.place, size);
  }

  displaced(offset: number, pointee: ScriptPointee): ScriptPointer {
    const sum = this.place + offset;
    if (!Number.isSafeInteger(sum)) throw new Fault('OUT_OF_BOUNDS', 'the index is beyond all memory');
    return new ScriptPointer(sum | 0, (this.high + Math.floor(sum / 2 ** 32)) | 0, pointee, this.bounds.movedTo(sum));
  }

  override get owned(): boolean {
    return this.bounds.release !== undefined && this.bounds.base === this.place;
  }

  override at(index: number): Pointer {
    return attempt(this, 'index', () => {
      if (!Number.isSafeInteger(index)) throw mismatch('an integer index', index);
      const element = this.pointee.element();
      return this.displaced(index * sizeOf(element), element);
    });
  }

  override cast(type: unknown): Pointer {
    return new ScriptPointer(this.low, this.high, this.pointee.other(type), this.bounds);
  }

  override string(length?: number): string {
    return attempt(this, 'read the string at', () => {
      const { kind, size } = innermost(this.type);
      const unit = kind === 'void' ? 1 : size;
      if ((kind !== 'void' && kind !== 'integer') || unit > 4) {
        throw new Fault('WRONG_TYPE', 'it does not point to characters. Cast it to the character type first');
      }
      const { memory } = this.pointee.space;
      if (length !== undefined) {
        checkCount(length, 'a length');
        this.locate(length * unit);
        return decodeText(memory.bytes(this.place, length * unit), unit);
      }
      this.locate(0);
      const inArray = (this.pointee.length(this) || Number.POSITIVE_INFINITY) * (this.pointee.element().type.size || 1);
      return this.pointee.space.text(this.place, this.high, unit, Math.min(inArray, this.bounds.end - this.place));
    });
  }

  override view(count?: number): TypedArray {
    return attempt(this, 'view', () => {
      const { type } = this.pointee.element();
      const size = type.kind === 'void' || type.kind === 'opaque' ? 1 : type.size;
      const { start, end, bounded } = this.bounds;
      const all = bounded && start === this.place ? Math.floor((end - start) / (size || 1)) : undefined;
      const elements = count ?? this.pointee.length(this) ?? all;
      if (elements === undefined) throw new Fault('WRONG_TYPE', 'its length is unknown. Say how many elements to view');
      checkCount(elements, 'a count');
      const Kind = viewClassFor(type);
      const offset = this.locate(elements * size);
      if (offset % Kind.BYTES_PER_ELEMENT !== 0) throw new Fault('OUT_OF_RANGE', 'it is not aligned for its type');
      return new Kind(this.pointee.space.memory.buffer, offset, (elements * size) / Kind.BYTES_PER_ELEMENT);
    });
  }

  override take(): Pointer {
    disown(this, 'take');
    return this;
  }

  override free(): void {
    if (this.bounds.ending === FREED) return;
    const release = disown(this, 'free');
    this.bounds.finish(FREED);
    release();
  }

  override [Symbol.dispose](): void {
    if (this.owned) this.free();
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this} [${this.bounds.live ? 'in a script' : 'no longer valid'}]`;
  }
}

function attempt<T>(pointer: Pointer, verb: string, job: () => T): T {
  try {
    return job();
  } catch (error) {
    throw blame(error, pointer, verb);
  }
}

function disown(pointer: ScriptPointer, verb: string): () => void {
  return attempt(pointer, verb, () => {
    const { bounds } = pointer;
    const { release } = bounds;
    bounds.check();
    if (release === undefined) throw new Fault('NOT_OWNED', 'it does not own its memory. Use instance.free(pointer)');
    if (!pointer.owned) throw new Fault('NOT_OWNED', 'it points inside an allocation');
    bounds.release = undefined;
    return release;
  });
}
