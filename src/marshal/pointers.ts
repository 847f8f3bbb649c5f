/** Data pointers, strings and lists of strings. */
import { kernel } from '../kernel/addon.js';
import { memoryAt } from '../memory/address-space.js';
import { joinAddress, type Memory, readAddress, writeWide } from '../memory/area.js';
import { Block, FOREIGN, type Reader, type TypedArray } from '../memory/block.js';
import { asTypedArray, fitsType, typedArrayName } from '../memory/buffers.js';
import type { CallScope } from '../memory/call-scope.js';
import { Fault, inside, mismatch } from '../memory/fault.js';
import { pointerIn } from '../memory/live-view.js';
import { addressOf, type Pointee, Pointer } from '../memory/pointer.js';
import type { Scope } from '../memory/scope.js';
import { checkText, encodeText, readForeignText, readText, roomFor, textUnitOf } from '../memory/strings.js';
import { abridge, withArticle } from '../support/describe.js';
import { isPositional } from '../types/layout.js';
import { type CType, isAggregate, nativeOf, type PointerType } from '../types/model.js';
import { ArrayCodec, isList } from './arrays.js';
import { codeOf, writeCode } from './code-pointers.js';
import { type Catalog, type Codec, update } from './codec.js';
import { countIn, flexiblePartOf, sizeWith } from './flexible.js';

const LARGEST_STAND_IN = 1 << 30;
const standIns = new Map<number, Block>();

/**
 * An empty buffer has no address, but many functions take a null pointer to mean something else. So C gets a place with
 * room for one element, in case it writes one regardless.
 */
function emptyBlock(elementSize: number): Block {
  const room = 2 ** Math.ceil(Math.log2(Math.min(Math.max(elementSize, 64), LARGEST_STAND_IN)));
  let block = standIns.get(room);
  if (block === undefined) {
    const bytes = Buffer.alloc(room);
    block = Block.of(bytes.subarray(0, 0), kernel.addressOf(bytes));
    standIns.set(room, block);
  }
  return block;
}

/** How many arrays deep a value of this type is, along its first elements. */
function listDepthOf(type: CType): number {
  if (type.kind === 'array' || type.kind === 'vector') return 1 + listDepthOf(type.element);
  const first = type.kind === 'struct' && isPositional(type) ? type.declared[0] : undefined;
  return first === undefined ? 0 : 1 + listDepthOf(first.type);
}

/** Whether an array is several values of `type`, and not one value that is itself an array. */
function isSeveral(list: readonly unknown[], type: CType): boolean {
  let value: unknown = list;
  for (let depth = listDepthOf(type); depth > 0; depth--) {
    value = (value as ArrayLike<unknown>)[0];
    if (!isList(value))
      return typeof value === 'string' && depth === 1 && 'element' in type && textUnitOf(type.element) !== undefined;
  }
  return true;
}

export function readPointer(low: number, high: number, reader: Reader, slot: number, pointee: Pointee): Pointer | null {
  return (low | high) === 0 ? null : new Pointer(low, high, pointee, reader.ownerOf(joinAddress(low, high), slot));
}

export function readString(low: number, high: number, reader: Reader, slot: number, unit: number): string | null {
  if ((low | high) === 0) return null;
  const address = joinAddress(low, high);
  const block = reader.boundsOf(address, slot);
  return block === FOREIGN && unit === 1 ? readForeignText(low, high) : readText(address, block, unit);
}

export class PointerCodec implements Codec {
  readonly #type: PointerType;
  readonly #catalog: Catalog;
  readonly #pointee: Pointee;
  #lastArray: ArrayCodec | undefined;

  constructor(type: PointerType, catalog: Catalog) {
    this.#type = type;
    this.#catalog = catalog;
    this.#pointee = catalog.pointeeOf(type.to);
  }

  write(memory: Memory, at: number, value: unknown, scope: Scope): void {
    if (value === null) writeWide(memory, at, 0);
    else if (typeof value === 'string') this.#writeText(memory, at, value, scope);
    else if (value instanceof Pointer) this.#writePointer(memory, at, value, value, scope);
    else this.#writeObject(memory, at, value, scope);
  }

  #refuse(value: unknown): Fault {
    const { to } = this.#type;
    const { kind } = nativeOf(to);
    const forms = [kind === 'void' ? 'a Pointer' : `a Pointer to ${abridge(String(to))}`];
    if (textUnitOf(to) !== undefined) forms.unshift('a string');
    const array = to.size === 1 ? undefined : typedArrayName(to);
    if (kind !== 'opaque') forms.push(array === undefined ? 'a buffer' : withArticle(array));
    if (kind === 'struct' || kind === 'union') forms.push('an object');
    if (kind !== 'opaque' && kind !== 'void') forms.push('an array');
    return mismatch(`${forms.join(', ')} or null`, value);
  }

  #writeText(memory: Memory, at: number, text: string, scope: Scope): void {
    const unit = textUnitOf(this.#type.to);
    if (unit === undefined) throw this.#refuse(text);
    checkText(text, unit);
    const region = scope.allocate(memory, at, roomFor(text, unit) + unit, Math.max(unit, this.#type.to.align));
    encodeText(text, unit, region.area.bytes, region.at);
    const address = region.area.origin + region.at;
    if (this.#type.readsAs === 'pointer') scope.note({ value: text, as: String, address });
    writeWide(memory, at, address);
  }

  #writePointer(memory: Memory, at: number, pointer: Pointer, value: object, scope: Scope): void {
    if (!this.#pointee.accepts(pointer.pointee)) throw this.#refuse(value);
    pointer.block.check();
    scope.keep(memory, at, pointer.block);
    scope.note({ value, as: this.#pointee, address: addressOf(pointer) });
    memory.setInt32(at, pointer.low, true);
    memory.setInt32(at + 4, pointer.high, true);
  }

  #writeObject(memory: Memory, at: number, value: unknown, scope: Scope): void {
    const pointer = pointerIn(value);
    if (pointer !== undefined) {
      this.#writePointer(memory, at, pointer, value as object, scope);
      return;
    }
    const { kind } = nativeOf(this.#type.to);
    if (kind === 'opaque') throw this.#refuse(value);
    const array = asTypedArray(value);
    const code = kind === 'void' ? codeOf(value) : undefined;
    if (array !== undefined) this.#writeBuffer(memory, at, array, value as object, scope);
    else if (code !== undefined) writeCode(memory, at, code, scope);
    else if (kind !== 'void' && typeof value === 'object') this.#writeCopy(memory, at, value as object, scope);
    else throw this.#refuse(value);
  }

  #writeBuffer(memory: Memory, at: number, array: TypedArray, value: object, scope: Scope): void {
    const { to } = this.#type;
    if (!fitsType(array, to)) throw this.#refuse(value);
    const size = array.byteLength;
    if (size > 0 && size < to.size) {
      throw new Fault('OUT_OF_BOUNDS', `the buffer has ${size} bytes, and one ${abridge(String(to))} takes ${to.size}`);
    }
    const block = size > 0 ? Block.of(array) : emptyBlock(to.size);
    scope.keep(memory, at, block);
    scope.note({ value, as: this.#pointee, address: block.start });
    writeWide(memory, at, block.start);
  }

  /** An array of characters or pointers is followed by a zero, which C may look for as its end. */
  #layOut(value: object): [codec: Codec, size: number] {
    const { to } = this.#type;
    const catalog = this.#catalog;
    if (Array.isArray(value) && isSeveral(value, to)) {
      const ended = value.length === 0 || textUnitOf(to) !== undefined || nativeOf(to).kind === 'pointer';
      if (this.#lastArray?.length !== value.length) this.#lastArray = new ArrayCodec(to, value.length, catalog);
      return [this.#lastArray, (value.length + (ended ? 1 : 0)) * to.size];
    }
    const { kind } = to;
    if (kind !== 'custom' && kind !== 'complex' && !isAggregate(to) && !Array.isArray(value)) throw this.#refuse(value);
    const flexible = flexiblePartOf(to);
    if (flexible === undefined) return [catalog.codecOf(to), to.size];
    const count = countIn(value, flexible);
    return [catalog.countedCodecOf(to, count), sizeWith(to, flexible, count)];
  }

  #writeCopy(memory: Memory, slot: number, value: object, scope: Scope): void {
    let copy = scope.copyOf(value, this.#pointee);
    if (copy === undefined) {
      const [codec, size] = this.#layOut(value);
      const { area, at, block } = scope.allocate(memory, slot, size, this.#type.to.align);
      const copyBack = (): unknown => update(codec, area, at, value, scope as CallScope);
      copy = { value, as: this.#pointee, address: area.origin + at, block, copyBack, writable: false };
      scope.copy(copy, () => codec.write(area, at, value, scope));
      scope.note(copy);
    } else if (copy.block !== undefined) {
      scope.keep(memory, slot, copy.block);
    }
    copy.writable ||= !this.#type.const && this.#type.readsAs !== 'strings';
    writeWide(memory, slot, copy.address);
  }

  read(memory: Memory, at: number, reader: Reader): unknown {
    const low = memory.getInt32(at, true);
    const high = memory.getInt32(at + 4, true);
    const slot = memory.origin + at;
    const { readsAs, to } = this.#type;
    if (readsAs === 'pointer') return readPointer(low, high, reader, slot, this.#pointee);
    if (readsAs === 'string') return readString(low, high, reader, slot, to.size);
    const address = joinAddress(low, high);
    return address === 0 ? null : this.#readStrings(address, reader.boundsOf(address, slot));
  }

  #readStrings(address: number, block: Block): unknown[] {
    const codec = this.#catalog.codecOf(this.#type.to);
    const strings: unknown[] = [];
    try {
      for (let slot = address; ; slot += this.#type.size) {
        block.checkRange(slot, this.#type.size);
        const memory = memoryAt(slot);
        const text = codec.read(memory, slot - memory.origin, block);
        if (text === null) return strings;
        strings.push(text);
      }
    } catch (error) {
      throw inside(error, strings.length);
    }
  }

  update(memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
    const address = readAddress(memory, at);
    const original = scope.originalAt(address, this.#pointee, old);
    if (typeof original === 'string') return readText(address, FOREIGN, this.#type.to.size);
    return original ?? this.read(memory, at, scope);
  }
}

/** A list of strings ends at its first null, so one in the middle would lose the rest. */
export function stringsCodec(type: PointerType, catalog: Catalog): Required<Codec> {
  const codec = new PointerCodec(type, catalog);
  return {
    write(memory, at, value, scope) {
      const gap = Array.isArray(value) ? value.indexOf(null) : -1;
      if (gap >= 0) throw inside(mismatch('a string', null), gap);
      codec.write(memory, at, value, scope);
    },
    read: (memory, at, reader) => codec.read(memory, at, reader),
    update: (memory, at, old, scope) => codec.update(memory, at, old, scope),
  };
}
