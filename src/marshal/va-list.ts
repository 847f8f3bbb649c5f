/** `va_list`, in its System V form: a cursor over saved registers, and then over the stack. */
import { planCall } from '../abi/conventions.js';
import type { Placement } from '../abi/plan.js';
import { VA_LIST } from '../abi/sysv.js';
import { memoryAt } from '../memory/address-space.js';
import { Area, type Memory, readAddress, writeWide } from '../memory/area.js';
import { Block, FOREIGN } from '../memory/block.js';
import { CallScope } from '../memory/call-scope.js';
import { explain, Fault, inside, mismatch } from '../memory/fault.js';
import type { Scope } from '../memory/scope.js';
import { toType } from '../signature/registry.js';
import { makeType } from '../types/construct.js';
import { alignUp } from '../types/layout.js';
import type { CType } from '../types/model.js';
import { PRIMITIVES } from '../types/primitives.js';
import { HOST } from '../types/target.js';
import { settle } from '../types/validate.js';
import type { Catalog, Codec } from './codec.js';
import { Typed, typeOfArgument } from './typed.js';

const ENDED = new Fault('USE_AFTER_FREE', 'a va_list lasts only until its callback returns');
const OUTLIVED = "a callback's va_list cannot go to an asynchronous call, which would outlive it. Pass an array";
const ONLY_PARAMETERS = 'va_list is only for parameters, and cannot be reached through a pointer';

/** How a variadic argument travels. */
interface Passage {
  /** After decay. */
  readonly type: CType;
  /** As the first argument. */
  readonly placement: Placement;
  /** What it takes of the stack when it finds no register. For an aggregate of padding alone, that is nothing. */
  readonly room: { readonly size: number; readonly align: number };
}

/** Arguments that use up every register. */
const CROWD: readonly CType[] = [
  ...new Array(VA_LIST.integersEnd / 8).fill(PRIMITIVES.int64),
  ...new Array((VA_LIST.vectorsEnd - VA_LIST.integersEnd) / 16).fill(PRIMITIVES.double),
];

const passages = new WeakMap<CType, Passage>();

function planPassage(given: CType): Passage {
  const plan = (types: readonly CType[]): [CType, Placement] => {
    const parameters = types.map((type) => ({ name: undefined, type }));
    const type = settle(
      makeType({ kind: 'function', parameters, fixedCount: 0, variadic: true, result: PRIMITIVES.void }),
    );
    const placements = planCall(type, { target: HOST, vectorSize: 16 }).parameters;
    return [type.parameters.at(-1)?.type as CType, placements.at(-1) as Placement];
  };
  const [type, placement] = plan([given]);
  const [, { location, size, align }] = plan([...CROWD, given]);
  return { type, placement, room: location.in === 'stack' ? { size: alignUp(size, 8), align } : { size: 0, align: 1 } };
}

function passageOf(type: CType): Passage {
  const passage = passages.get(type) ?? planPassage(type);
  passages.set(type, passage);
  return passage;
}

function fetch(address: number, size: number): Buffer {
  FOREIGN.checkRange(address, size);
  const memory = memoryAt(address);
  return memory.copyOut(address - memory.origin, size);
}

export class VaList {
  readonly #state: Area;
  readonly #block: Block;
  /** The callback's, so that a list which is read from this one ends with it. */
  readonly #scope: CallScope;
  readonly #catalog: Catalog;

  constructor(state: Buffer, block: Block, scope: CallScope, catalog: Catalog) {
    this.#state = new Area(state, 0);
    this.#block = block;
    this.#scope = scope;
    this.#catalog = catalog;
  }

  /** `va_arg`. */
  next(given: unknown): unknown {
    const passage = passageOf(toType(given));
    const { type, placement } = passage;
    try {
      this.#block.check();
      const value = new Area(this.#fromRegisters(placement) ?? this.#fromStack(passage), 0);
      if (placement.widen === 'double') value.setFloat32(0, value.getFloat64(0, true), true);
      return this.#catalog.codecOf(type).read(value, 0, this.#scope);
    } catch (error) {
      throw explain(error, 'Cannot read the va_list');
    }
  }

  /** `va_copy`. */
  copy(): VaList {
    return new VaList(Buffer.from(this.#state.bytes), this.#block, this.#scope, this.#catalog);
  }

  get [Symbol.toStringTag](): string {
    return 'VaList';
  }

  #fromRegisters({ location, size }: Placement): Buffer | undefined {
    if (location.in !== 'registers') return undefined;
    const state = this.#state;
    const saved = readAddress(state, VA_LIST.savedRegisters);
    let integer = state.getUint32(VA_LIST.nextInteger, true);
    let vector = state.getUint32(VA_LIST.nextVector, true);
    const value = Buffer.alloc(alignUp(size, 8));
    for (const part of location.parts) {
      const isVector = part.register.startsWith('xmm');
      if (isVector ? vector >= VA_LIST.vectorsEnd : integer >= VA_LIST.integersEnd) return undefined;
      value.set(fetch(saved + (isVector ? vector : integer), alignUp(part.size, 8)), part.offset);
      if (isVector) vector += 16;
      else integer += 8;
    }
    state.setUint32(VA_LIST.nextInteger, integer, true);
    state.setUint32(VA_LIST.nextVector, vector, true);
    return value;
  }

  #fromStack({ placement, room }: Passage): Buffer {
    const address = alignUp(readAddress(this.#state, VA_LIST.nextOnStack), room.align);
    writeWide(this.#state, VA_LIST.nextOnStack, address + room.size);
    return room.size === 0 ? Buffer.alloc(placement.size) : fetch(address, room.size);
  }

  /** C gets a copy, so a list can be passed on more than once. */
  static stateOf(list: VaList): Buffer {
    list.#block.check();
    return list.#state.bytes;
  }
}

/** Makes the state of a list whose registers are used up, and whose stack holds `values`. */
function layOut(values: readonly unknown[], state: Area, at: number, scope: Scope, catalog: Catalog): void {
  let index = 0;
  try {
    let size = 0;
    let align = 16;
    const items = [];
    for (; index < values.length; index++) {
      const { type, placement, room } = passageOf(typeOfArgument(values[index]));
      const offset = alignUp(size, room.align);
      items.push({ type, widen: placement.widen, offset, isAbsent: room.size === 0 });
      size = offset + room.size;
      align = Math.max(align, room.align);
    }
    const stack = scope.allocate(state, at, size, align);
    for (index = 0; index < items.length; index++) {
      const { type, widen, offset, isAbsent } = items[index] as (typeof items)[number];
      const value = values[index];
      // A value that takes no room is still checked, but must not be written over the next.
      const [area, slot] = isAbsent ? [new Area(Buffer.alloc(type.size), 0), 0] : [stack.area, stack.at + offset];
      catalog.codecOf(type).write(area, slot, value instanceof Typed ? value.value : value, scope);
      if (widen === 'double') area.setFloat64(slot, area.getFloat32(slot, true), true);
      if (widen === 'sign') area.setInt32(slot, type.size === 1 ? area.getInt8(slot) : area.getInt16(slot, true), true);
    }
    state.setUint32(at + VA_LIST.nextInteger, VA_LIST.integersEnd, true);
    state.setUint32(at + VA_LIST.nextVector, VA_LIST.vectorsEnd, true);
    writeWide(state, at + VA_LIST.nextOnStack, stack.area.origin + stack.at);
  } catch (error) {
    throw inside(error, index);
  }
}

export function vaListCodec(catalog: Catalog): Codec {
  return {
    write(memory: Memory, slot, value, scope) {
      if (!(value instanceof VaList) && !Array.isArray(value))
        throw mismatch("a callback's va_list, or an array", value);
      if (!(scope instanceof CallScope)) throw new Fault('UNSUPPORTED', ONLY_PARAMETERS);
      if (value instanceof VaList && scope.task !== undefined) throw new Fault('NOT_OWNED', OUTLIVED);
      const { area, at } = scope.allocate(memory, slot, VA_LIST.size, 8);
      if (value instanceof VaList) area.copyIn(at, VaList.stateOf(value));
      else layOut(value, area, at, scope, catalog);
      writeWide(memory, slot, area.origin + at);
    },
    read(memory, at, reader) {
      if (!(reader instanceof CallScope)) throw new Fault('UNSUPPORTED', ONLY_PARAMETERS);
      const block = Block.unbounded();
      reader.atEnd(() => block.finish(ENDED));
      return new VaList(fetch(readAddress(memory, at), VA_LIST.size), block, reader, catalog);
    },
  };
}
