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

/** The type after decay, and where it would go as the first variadic argument. */
function place(given: CType): [CType, Placement] {
  const parameters = [{ name: undefined, type: given }];
  const type = settle(
    makeType({ kind: 'function', parameters, fixedCount: 0, variadic: true, result: PRIMITIVES.void }),
  );
  return [
    type.parameters[0]?.type as CType,
    planCall(type, { target: HOST, vectorSize: 16 }).parameters[0] as Placement,
  ];
}

function fetch(address: number, size: number): Buffer {
  FOREIGN.checkRange(address, size);
  const memory = memoryAt(address);
  return memory.copyOut(address - memory.origin, size);
}

export class VaList {
  readonly #state: Area;
  readonly #block: Block;
  readonly #catalog: Catalog;

  constructor(state: Buffer, block: Block, catalog: Catalog) {
    this.#state = new Area(state, 0);
    this.#block = block;
    this.#catalog = catalog;
  }

  /** `va_arg`. */
  next(given: unknown): unknown {
    const [type, placement] = place(toType(given));
    try {
      this.#block.check();
      const value = new Area(this.#fromRegisters(placement) ?? this.#fromStack(placement), 0);
      if (placement.widen === 'double') value.setFloat32(0, value.getFloat64(0, true), true);
      return this.#catalog.codecOf(type).read(value, 0, new CallScope());
    } catch (error) {
      throw explain(error, 'Cannot read the va_list');
    }
  }

  /** `va_copy`. */
  copy(): VaList {
    return new VaList(Buffer.from(this.#state.bytes), this.#block, this.#catalog);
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

  #fromStack({ size, align }: Placement): Buffer {
    const address = alignUp(readAddress(this.#state, VA_LIST.nextOnStack), align);
    writeWide(this.#state, VA_LIST.nextOnStack, address + alignUp(size, 8));
    return fetch(address, alignUp(size, 8));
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
      const [type, placement] = place(typeOfArgument(values[index]));
      items.push({ type, widen: placement.widen, offset: alignUp(size, placement.align) });
      size = alignUp(size, placement.align) + alignUp(placement.size, 8);
      align = Math.max(align, placement.align);
    }
    const stack = scope.allocate(state, at, size, align);
    for (index = 0; index < items.length; index++) {
      const { type, widen, offset } = items[index] as (typeof items)[number];
      const [value, slot, { area }] = [values[index], stack.at + offset, stack];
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
      const { area, at } = scope.allocate(memory, slot, VA_LIST.size, 8);
      if (value instanceof VaList) area.copyIn(at, VaList.stateOf(value));
      else layOut(value, area, at, scope, catalog);
      writeWide(memory, slot, area.origin + at);
    },
    read(memory, at, reader) {
      const block = Block.unbounded();
      (reader as CallScope).atEnd(() => block.finish(ENDED));
      return new VaList(fetch(readAddress(memory, at), VA_LIST.size), block, catalog);
    },
  };
}
