/** Data pointers of a script. The host's memory is only ever copied in and back. */
import { codeOf } from '../../marshal/code-pointers.js';
import type { Codec } from '../../marshal/codec.js';
import { PointerCodec, stringsCodec } from '../../marshal/pointers.js';
import { joinAddress, type Memory, readAddress, writeWide } from '../../memory/area.js';
import type { Reader, TypedArray } from '../../memory/block.js';
import { asTypedArray, fitsType } from '../../memory/buffers.js';
import type { CallScope } from '../../memory/call-scope.js';
import { Fault, inside, mismatch } from '../../memory/fault.js';
import { pointerIn } from '../../memory/live-view.js';
import { addressOf, type Pointer } from '../../memory/pointer.js';
import type { Scope } from '../../memory/scope.js';
import { textUnitOf } from '../../memory/strings.js';
import { abridge } from '../../support/describe.js';
import { type CType, contains, nativeOf, type PointerType } from '../../types/model.js';
import { HOST } from '../../types/target.js';
import { ORIGIN } from '../machine.js';
import { scriptCodeOf } from './code.js';
import { type ScriptPointee, ScriptPointer } from './pointer.js';
import type { Space } from './space.js';
import { bytesOfText, type Transfer } from './transfer.js';

/** Whether its bytes mean the same in any memory. */
export function isFlat(type: CType): boolean {
  return !contains(type, ({ kind }) => kind === 'pointer' || kind === 'function' || kind === 'opaque');
}

/** Where the host's `wchar_t` is narrower, `char32_t` stands for the script's. */
function readsAsText({ readsAs, to, const: isConst }: PointerType): boolean {
  return readsAs === 'string' || (HOST.wcharSize < 4 && isConst && to.kind === 'integer' && to.keyword === 'char32_t');
}

export class DataCodec implements Codec {
  readonly #type: PointerType;
  readonly #space: Space;
  readonly #pointee: ScriptPointee;
  /** Copies strings, arrays and objects, and words what is refused. It is never asked to read. */
  readonly #copier: Pick<Codec, 'write'>;

  constructor(type: PointerType, space: Space) {
    const { catalog } = space;
    this.#type = type;
    this.#space = space;
    this.#pointee = catalog.pointeeOf(type.to);
    this.#copier = type.readsAs === 'strings' ? stringsCodec(type, catalog) : new PointerCodec(type, catalog);
  }

  write(memory: Memory, at: number, value: unknown, given: Scope): void {
    const scope = given as Transfer;
    const pointer = pointerIn(value);
    if (pointer instanceof ScriptPointer && pointer.pointee.space === this.#space) {
      this.#checkType(pointer, value);
      pointer.bounds.check();
      memory.setInt32(at, pointer.low, true);
      memory.setInt32(at + 4, pointer.high, true);
      scope.note({ value: value as object, as: this.#pointee, address: this.#addressIn(memory, at) });
      return;
    }
    const address = pointer === undefined ? this.#place(value, scope) : this.#placePointer(pointer, value, scope);
    if (address === undefined) {
      this.#copier.write(memory, at, value, scope);
    } else {
      if (typeof value !== 'string') scope.note({ value: value as object, as: this.#pointee, address });
      writeWide(memory, at, address);
    }
    this.#space.identify(memory, at);
  }

  /** The copier takes room for the worst case, in which a checked script could run over the end unnoticed. */
  #placeText(text: string, scope: Transfer): number | undefined {
    const { to, const: isConst, readsAs } = this.#type;
    const unit = textUnitOf(to);
    if (unit === undefined) return undefined;
    if (scope.isLasting && isConst) return this.#space.intern(text, unit);
    if (this.#space.machine.boundary === undefined) return undefined;
    const bytes = bytesOfText(text, unit);
    const address = scope.lend(bytes, bytes, 0, to.align, false);
    if (readsAs === 'pointer') scope.note({ value: text, as: String, address });
    return address;
  }

  #checkType(pointer: Pointer, value: unknown): void {
    if (!this.#pointee.accepts(pointer.pointee)) throw mismatch(`a Pointer to ${abridge(`${this.#type.to}`)}`, value);
  }

  /** The script's pointer for whatever the copier would take an address of the host for. */
  #place(value: unknown, scope: Transfer): number | undefined {
    const { to } = this.#type;
    if (typeof value === 'string') return this.#placeText(value, scope);
    const code = scriptCodeOf(value);
    if (code?.space === this.#space && nativeOf(to).kind === 'void') return code.slot;
    if (codeOf(value) !== undefined) throw mismatch('data', value);
    const array = asTypedArray(value);
    if (array === undefined || nativeOf(to).kind === 'opaque' || !fitsType(array, to)) return undefined;
    return this.#placeBuffer(array, value as object, scope);
  }

  #placeBuffer(array: TypedArray, owner: object, scope: Transfer): number {
    const { to, const: isConst } = this.#type;
    const { buffer, byteOffset, byteLength: size } = array;
    if (size > 0 && size < to.size) {
      throw new Fault('OUT_OF_BOUNDS', `the buffer has ${size} bytes, and one ${abridge(String(to))} takes ${to.size}`);
    }
    if (buffer === this.#space.memory.buffer) return ORIGIN + byteOffset;
    return scope.lend(owner, new Uint8Array(buffer, byteOffset, size), to.size, to.align, !isConst);
  }

  /** For a pointer into the host's memory, or another instance's. */
  #placePointer(pointer: Pointer, value: unknown, scope: Transfer): number {
    const isScript = pointer instanceof ScriptPointer;
    const bounds = isScript ? pointer.bounds : pointer.block;
    this.#checkType(pointer, value);
    bounds.check();
    const inMemory = isScript ? undefined : this.#space.pointerAt(addressOf(pointer));
    if (inMemory !== undefined) return inMemory;
    if (nativeOf(this.#type.to).kind === 'opaque') return this.#space.handles.tokenFor(pointer);
    const whose = isScript ? "another instance's memory" : "the host's memory";
    const refuse = (why: string): Fault =>
      new Fault('WRONG_TYPE', `${pointer} is in ${whose}, ${why}. Pass a value or a buffer, or use instance.alloc()`);
    if (scope.isLasting) throw refuse('which a script cannot keep');
    if (!bounds.bounded) throw refuse('and how much of that to copy is unknown, which its view(count) would say');
    if (!isFlat(pointer.type) || !isFlat(this.#type.to)) throw refuse('and holds pointers');
    const view = pointer.cast('uint8').view(bounds.end - addressOf(pointer));
    return this.#placeBuffer(view, value as object, scope);
  }

  read(memory: Memory, at: number, reader: Reader): unknown {
    const low = memory.getInt32(at, true);
    const high = memory.getInt32(at + 4, true);
    if ((low | high) === 0) return null;
    const { readsAs, to } = this.#type;
    const space = this.#space;
    if (readsAsText(this.#type)) return space.text(low >>> 0, high, to.size);
    if (readsAs === 'strings') return this.#readStrings(low >>> 0, high, reader);
    const address = joinAddress(low, high);
    const handle = nativeOf(to).kind === 'opaque' ? space.handles.pointerFor(address) : undefined;
    if (handle !== undefined && this.#pointee.accepts(handle.pointee)) return handle;
    return new ScriptPointer(low, high, this.#pointee, reader.ownerOf(this.#addressIn(memory, at), memory.origin + at));
  }

  #readStrings(address: number, identity: number, reader: Reader): unknown[] {
    const { memory, catalog, machine } = this.#space;
    const codec = catalog.codecOf(this.#type.to);
    const strings: unknown[] = [];
    try {
      for (let slot = address; ; slot += this.#type.size) {
        machine.boundary?.roomAt(slot, identity, this.#type.size);
        const text = codec.read(memory.area, memory.locate(slot, this.#type.size), reader);
        if (text === null) return strings;
        strings.push(text);
      }
    } catch (error) {
      throw inside(error, strings.length);
    }
  }

  /** Without its identity, as the host's own records have it. */
  #addressIn(memory: Memory, at: number): number {
    return this.#space.machine.boundary === undefined ? readAddress(memory, at) : memory.getUint32(at, true);
  }

  update(memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
    const address = this.#addressIn(memory, at);
    const original = scope.originalAt(address, this.#pointee, old);
    if (typeof original === 'string') return this.#space.memory.text(address, this.#type.to.size);
    return original ?? this.read(memory, at, scope);
  }
}
