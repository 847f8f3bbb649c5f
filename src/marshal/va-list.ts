/** `va_list`: reading one that C made, and making one for C. It has the form of its function's convention. */
import { planCall } from '../abi/conventions.js';
import type { Placement } from '../abi/plan.js';
import { Area, type Memory, readAddress, writeWide } from '../memory/area.js';
import { Block } from '../memory/block.js';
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
import { narrowInPlace, widenInPlace } from './floats.js';
import { Typed, typeOfArgument } from './typed.js';
import { fetch, type ListFormat, listFormatOf, POINTER_LIST } from './va-list-formats.js';

const ENDED = new Fault('USE_AFTER_FREE', 'a va_list lasts only until its callback returns');
const OUTLIVED = "a callback's va_list cannot go to an asynchronous call, which would outlive it. Pass an array";
const ONLY_PARAMETERS = 'va_list is only for parameters, and cannot be reached through a pointer';

/** No convention has more registers for arguments in one bank. */
const MOST_REGISTERS = 8;

/** How a variadic argument travels. */
interface Passage {
  /** After decay. */
  readonly type: CType;
  readonly codec: Codec;
  /** As the first argument. */
  readonly placement: Placement;
  /** What it takes of the stack when it finds no register. For an aggregate of padding alone, that is nothing. */
  readonly room: { readonly size: number; readonly align: number };
}

function roomOf({ location, size, align, slotAlign = align, byReference }: Placement): Passage['room'] {
  if (location.in !== 'stack') return { size: 0, align: 1 };
  return byReference ? { size: 8, align: 8 } : { size: alignUp(size, 8), align: slotAlign };
}

export class VaList {
  readonly #state: Area;
  readonly #block: Block;
  /** The callback's, so that a list which is read from this one ends with it. */
  readonly #scope: CallScope;
  readonly #kind: ListCodec;

  constructor(state: Buffer, block: Block, scope: CallScope, kind: ListCodec) {
    this.#state = new Area(state, 0);
    this.#block = block;
    this.#scope = scope;
    this.#kind = kind;
  }

  /** `va_arg`. */
  next(given: unknown): unknown {
    const passage = this.#kind.passageOf(toType(given));
    const { codec, placement } = passage;
    try {
      this.#block.check();
      let value = new Area(this.#kind.format.fromRegisters?.(this.#state, placement) ?? this.#fromStack(passage), 0);
      if (placement.byReference) value = new Area(fetch(readAddress(value, 0), placement.size), 0);
      if (placement.widen === 'double') narrowInPlace(value, 0, placement.size);
      return codec.read(value, 0, this.#scope);
    } catch (error) {
      throw explain(error, 'Cannot read the va_list');
    }
  }

  /** `va_copy`. */
  copy(): VaList {
    return new VaList(Buffer.from(this.#state.bytes), this.#block, this.#scope, this.#kind);
  }

  get [Symbol.toStringTag](): string {
    return 'VaList';
  }

  #fromStack({ placement, room }: Passage): Buffer {
    const { nextOnStack } = this.#kind.format;
    const address = alignUp(readAddress(this.#state, nextOnStack), room.align);
    writeWide(this.#state, nextOnStack, address + room.size);
    return room.size === 0 ? Buffer.alloc(placement.size) : fetch(address, room.size);
  }

  /** C gets a copy, so a list can be passed on more than once. */
  static stateOf(list: VaList, kind: ListCodec): Buffer {
    list.#block.check();
    if (list.#kind === kind) return list.#state.bytes;
    const conventions = `'${kind.convention}', got one of '${list.#kind.convention}'`;
    throw new Fault('WRONG_TYPE', `expected a va_list of the convention ${conventions}. Pass an array`);
  }
}

class ListCodec implements Codec {
  readonly convention: string;
  readonly format: ListFormat;
  readonly #catalog: Catalog;
  readonly #passages = new WeakMap<CType, Passage>();

  constructor(catalog: Catalog, convention: string) {
    this.convention = convention;
    this.format = listFormatOf(convention);
    this.#catalog = catalog;
  }

  write(memory: Memory, slot: number, value: unknown, scope: Scope): void {
    if (!(value instanceof VaList) && !Array.isArray(value)) throw mismatch("a callback's va_list, or an array", value);
    if (!(scope instanceof CallScope)) throw new Fault('UNSUPPORTED', ONLY_PARAMETERS);
    if (value instanceof VaList && scope.task !== undefined) throw new Fault('NOT_OWNED', OUTLIVED);
    const { area, at } = scope.allocate(memory, slot, this.format.size, 8);
    if (value instanceof VaList) area.copyIn(at, VaList.stateOf(value, this));
    else this.#layOut(value, area, at, scope);
    writeWide(memory, slot, this.format === POINTER_LIST ? readAddress(area, at) : area.origin + at);
  }

  read(memory: Memory, at: number, reader: unknown): VaList {
    if (!(reader instanceof CallScope)) throw new Fault('UNSUPPORTED', ONLY_PARAMETERS);
    const block = Block.unbounded();
    reader.atEnd(() => block.finish(ENDED));
    const { format } = this;
    const state = format === POINTER_LIST ? memory.copyOut(at, 8) : fetch(readAddress(memory, at), format.size);
    return new VaList(state, block, reader, this);
  }

  passageOf(given: CType): Passage {
    let passage = this.#passages.get(given);
    if (passage === undefined) {
      const crowd = [PRIMITIVES.int64, PRIMITIVES.double].flatMap((type) => new Array(MOST_REGISTERS).fill(type));
      const [type, placement] = this.#planLast([given]);
      const room = roomOf(this.#planLast([...crowd, given])[1]);
      passage = { type, codec: parameterCodec(this.#catalog, type, this.convention), placement, room };
      this.#passages.set(given, passage);
    }
    return passage;
  }

  #planLast(types: readonly CType[]): [CType, Placement] {
    const parameters = types.map((type) => ({ name: undefined, type }));
    const type = settle(
      makeType({ kind: 'function', parameters, fixedCount: 0, variadic: true, result: PRIMITIVES.void }),
    );
    const placements = planCall(type, { target: HOST, vectorSize: 16 }, this.convention).parameters;
    return [type.parameters.at(-1)?.type as CType, placements.at(-1) as Placement];
  }

  /** Makes the state of a list whose registers are used up, and whose stack holds `values`. */
  #layOut(values: readonly unknown[], state: Area, at: number, scope: Scope): void {
    let index = 0;
    try {
      let size = 0;
      let align = 16;
      const items: [Passage, offset: number][] = [];
      for (; index < values.length; index++) {
        const passage = this.passageOf(typeOfArgument(values[index]));
        const offset = alignUp(size, passage.room.align);
        items.push([passage, offset]);
        size = offset + passage.room.size;
        align = Math.max(align, passage.room.align);
      }
      const stack = scope.allocate(state, at, size, align);
      for (index = 0; index < items.length; index++) {
        const [passage, offset] = items[index] as (typeof items)[number];
        store(passage, stack.area, stack.at + offset, values[index], scope);
      }
      this.format.useUpRegisters?.(state, at);
      writeWide(state, at + this.format.nextOnStack, stack.area.origin + stack.at);
    } catch (error) {
      throw inside(error, index);
    }
  }
}

function store(
  { type, codec, placement, room }: Passage,
  stack: Area,
  slot: number,
  value: unknown,
  scope: Scope,
): void {
  const { widen, byReference } = placement;
  // A value that takes no room is still checked, but must not be written over the next.
  const { area, at } =
    byReference || room.size === 0
      ? scope.allocate(stack, slot, type.size, Math.max(placement.align, 16))
      : { area: stack, at: slot };
  codec.write(area, at, value instanceof Typed ? value.value : value, scope);
  if (byReference) writeWide(stack, slot, area.origin + at);
  if (widen === 'double') widenInPlace(area, at, placement.size);
  if (widen === 'sign') area.setInt32(at, type.size === 1 ? area.getInt8(at) : area.getInt16(at, true), true);
}

const codecs = new Map<string, ListCodec>();

export function vaListCodec(catalog: Catalog, convention = HOST.convention): Codec {
  const codec = codecs.get(convention) ?? new ListCodec(catalog, convention);
  codecs.set(convention, codec);
  return codec;
}

/** The codec of a parameter of a function with this convention. */
export function parameterCodec(catalog: Catalog, type: CType, convention: string): Codec {
  const isList = type.kind === 'pointer' && type.readsAs === 'va_list';
  return isList ? vaListCodec(catalog, convention) : catalog.codecOf(type);
}
