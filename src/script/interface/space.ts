/** All that conversions need of one instance. */
import { kernel } from '../../kernel/addon.js';
import { countIn, flexiblePartOf, sizeWith } from '../../marshal/flexible.js';
import type { Memory } from '../../memory/area.js';
import { Block } from '../../memory/block.js';
import { Fault } from '../../memory/fault.js';
import type { CType, FunctionType } from '../../types/model.js';
import { requireRepeatable } from '../../types/validate.js';
import type { Heap } from '../instance/heap.js';
import type { Machine } from '../instance/machine.js';
import type { LinearMemory } from '../instance/memory.js';
import type { FunctionTable } from '../instance/table.js';
import { ORIGIN } from '../machine.js';
import { bindCode, ScriptCode, type ScriptFunction } from './calls.js';
import { ScriptCatalog } from './catalog.js';
import { Handles } from './handles.js';
import { signatureFor } from './operands.js';
import { ScriptPointer } from './pointer.js';
import { bytesOfText } from './transfer.js';

export class Space {
  readonly machine: Machine;
  readonly memory: LinearMemory;
  readonly heap: Heap;
  readonly table: FunctionTable;
  readonly catalog: ScriptCatalog = new ScriptCatalog(this);
  readonly handles = new Handles();
  /** What a user means by a type. Text may use the script's names. */
  readonly toType: (given: unknown) => CType;
  readonly #interned = new Map<string, number>();

  constructor(machine: Machine, toType: (given: unknown) => CType) {
    this.machine = machine;
    this.memory = machine.memory;
    this.heap = machine.heap;
    this.table = machine.table;
    this.toType = toType;
  }

  /** A constant string that lasts. Equal ones are one, so a native that names things does not fill the heap. */
  intern(text: string, unit: number): number {
    const key = `${unit}${text}`;
    let pointer = this.#interned.get(key);
    if (pointer === undefined) {
      const bytes = bytesOfText(text, unit);
      pointer = this.heap.allocate(bytes.length, unit).pointer;
      bytes.copy(this.memory.bytes(pointer, bytes.length));
      this.#interned.set(key, pointer);
    }
    return pointer;
  }

  /** The text at a script's pointer, of at most so many bytes. */
  text(place: number, identity: number, unit: number, most?: number): string {
    return this.machine.boundary?.text(place, identity, unit, most) ?? this.memory.text(place, unit, most);
  }

  /** Completes a pointer whose address has just been written. */
  identify(memory: Memory, at: number): void {
    const { boundary } = this.machine;
    if (boundary !== undefined && memory.getInt32(at + 4, true) === 0)
      memory.setInt32(at + 4, boundary.identityAt(memory.getUint32(at, true)), true);
  }

  /** The script's pointer for an address of the host, if that is in the script's memory. */
  pointerAt(address: number): number | undefined {
    const { bytes } = this.memory.area;
    const offset = address - kernel.addressOf(bytes);
    return offset >= 0 && offset < bytes.length ? ORIGIN + offset : undefined;
  }

  /** The function at a place in the table. Each call checks that it is there, and takes these operands. */
  functionAt(slot: number, type: FunctionType): ScriptFunction {
    const raw = this.table.callerOf(slot, signatureFor(type));
    return bindCode(new ScriptCode(`the function at 0x${slot.toString(16)}`, type, this, slot, raw));
  }

  /** A pointer to an object whose size is known. */
  pointerTo(type: CType, start: number, size: number): ScriptPointer {
    const identity = this.machine.boundary?.identityAt(start) ?? 0;
    return new ScriptPointer(start | 0, identity, this.catalog.pointeeOf(type), new Block(start, start + size));
  }

  allocate(type: CType, initial: unknown, stated: number | undefined): ScriptPointer {
    if (stated !== undefined && !(Number.isSafeInteger(stated) && stated >= 0)) {
      throw new Fault('OUT_OF_RANGE', `the count must be a whole number, not ${stated}`);
    }
    const flexible = flexiblePartOf(type);
    const count = stated ?? (flexible === undefined ? 1 : countIn(initial, flexible));
    if (flexible === undefined && count > 1) requireRepeatable(type);
    const size = flexible === undefined ? count * type.size : sizeWith(type, flexible, count);
    const allocation = this.heap.allocate(size, type.align);
    this.memory.bytes(allocation.pointer, size).fill(0);
    const pointer = this.pointerTo(type, allocation.pointer, size);
    pointer.bounds.base = allocation.pointer;
    pointer.bounds.release = () => this.heap.free(allocation);
    const { pointee } = pointer;
    try {
      for (let index = 0; initial !== undefined && index < (flexible ? 1 : count); index++) {
        pointee.write(pointer.displaced(index * type.size, pointee), initial);
      }
    } catch (error) {
      pointer.free();
      throw error;
    }
    return pointer;
  }
}
