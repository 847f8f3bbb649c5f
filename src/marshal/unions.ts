/**
 * Unions. One goes in as an object with a single member. One comes out as a copy of its bytes, with an accessor for
 * each member: decoding them all would follow a string pointer that is really some other member.
 *
 * Such an object can go in again as it is. Assigning a member drops the bytes and leaves that member alone.
 */
import { Area, type Memory, readAddress } from '../memory/area.js';
import { Block, FOREIGN, type Reader } from '../memory/block.js';
import type { CallScope } from '../memory/call-scope.js';
import { explain, Fault } from '../memory/fault.js';
import type { Scope } from '../memory/scope.js';
import { retain } from '../memory/store-scope.js';
import { isCompatible } from '../types/compatible.js';
import { fieldsOf, flatFieldsOf } from '../types/fields.js';
import { isPositional } from '../types/layout.js';
import { type AggregateType, type CType, contains } from '../types/model.js';
import { pointerOffsets } from '../types/pointer-offsets.js';
import type { Catalog } from './codec.js';
import { copyView } from './copy-view.js';
import { isSize } from './integers.js';
import {
  asFields,
  checkPartial,
  type Fields,
  fieldCodec,
  isUpdatable,
  keysOf,
  type MembersCodec,
  Slot,
  setOwn,
  slotsOf,
} from './members.js';

interface Held {
  readonly type: AggregateType;
  /** Pointers in the bytes mean something only to this one: a script's are not the host's. */
  readonly catalog: Catalog;
  readonly keys: ReadonlySet<string>;
  readonly area: Area;
  /** Keeps alive, by slot, whatever the bytes would point to if they were a pointer. */
  readonly reader: Block;
}

const FROM_ELSEWHERE = "the union may hold a pointer into another memory, a script's or the host's. Pass one member";

const isAddress = ({ kind }: CType): boolean => kind === 'pointer' || kind === 'function';

/** An object holds several unions if they are anonymous members of a struct. */
const holdings = new WeakMap<object, Held[]>();

const heldFor = (object: object, key: string): Held | undefined =>
  holdings.get(object)?.find(({ keys }) => keys.has(key));

function drop(object: Fields, held: Held | undefined): void {
  if (held === undefined) return;
  holdings.set(object, holdings.get(object)?.filter((other) => other !== held) ?? []);
  for (const key of held.keys) delete object[key];
}

/** Whether any bytes at all can be read as this type, with no crash and no error. */
function isHarmless(type: CType): boolean {
  return !contains(type, (part) => {
    if (part.kind === 'pointer') return part.readsAs !== 'pointer';
    return (
      part.kind === 'custom' || (part.kind === 'enum' && part.size > 4) || (part.kind === 'integer' && isSize(part))
    );
  });
}

export class UnionCodec implements MembersCodec {
  readonly #type: AggregateType;
  readonly #catalog: Catalog;
  readonly #slots: readonly Slot[];
  readonly #keys: ReadonlySet<string>;
  /** The keys that select each slot: its own, or all those of an anonymous member. */
  readonly #selectors: readonly (readonly Slot[])[];
  readonly #accessors: PropertyDescriptorMap = Object.create(null);
  readonly #prototype: object;

  constructor(type: AggregateType, catalog: Catalog) {
    this.#type = type;
    this.#catalog = catalog;
    this.#slots = slotsOf(type, catalog);
    this.#keys = keysOf(type);
    const flat = new Map<string, Slot>();
    for (const field of flatFieldsOf(type)) {
      const slot = new Slot(field, fieldCodec(field, catalog));
      flat.set(field.key, slot);
      this.#accessors[field.key] = accessorFor(slot, field.type);
    }
    this.#selectors = fieldsOf(type).map(({ merged, key, type }) =>
      (merged ? [...keysOf(type as AggregateType)] : [key]).map((inner) => flat.get(inner) as Slot),
    );
    this.#prototype = Object.create(PRINTABLE, this.#accessors);
  }

  write(memory: Memory, at: number, value: unknown, scope: Scope): void {
    const expected = 'an object with one member of the union';
    const object = asFields(value, expected);
    if (copyView(memory, at, object, this.#type, scope)) return;
    if (!this.writeMembers(memory, at, object, scope))
      checkPartial(object, this.#keys, expected, isPositional(this.#type));
  }

  writeMembers(memory: Memory, at: number, object: Fields, scope: Scope): boolean {
    const held = holdings.get(object)?.find(({ type }) => type === this.#type || isCompatible(type, this.#type));
    if (held !== undefined) {
      if (held.catalog !== this.#catalog && contains(this.#type, isAddress))
        throw new Fault('WRONG_TYPE', FROM_ELSEWHERE);
      memory.copyIn(at, held.area.bytes);
      for (const [slot, [owner]] of held.reader.retained ?? []) {
        if (owner?.live) scope.keep(memory, at + slot - held.area.origin, owner);
      }
      return true;
    }
    const present = (slot: Slot): boolean => heldFor(object, slot.key) !== undefined || slot.get(object) !== undefined;
    const given = this.#selectors.map((selectors) => selectors.find(present)?.key);
    const names = given.filter((key) => key !== undefined);
    if (names.length > 1) throw new Fault('WRONG_TYPE', `a union holds one member, but got ${names.join(' and ')}`);
    const slot = this.#slots[given.findIndex((key) => key !== undefined)];
    if (slot?.merged !== undefined) return slot.merged.writeMembers(memory, at, object, scope);
    slot?.write(memory, at, slot.get(object), scope);
    return slot !== undefined;
  }

  #hold(memory: Memory, at: number, object: object, reader: Reader): void {
    const area = new Area(memory.copyOut(at, this.#type.size), memory.origin + at);
    let keeper = FOREIGN;
    for (const offset of pointerOffsets(this.#type)) {
      if (offset + 8 > area.byteLength) break;
      const owner = reader.ownerOf(readAddress(area, offset), area.origin + offset);
      if (owner === FOREIGN) continue;
      if (keeper === FOREIGN) keeper = Block.unbounded();
      retain(keeper, area.origin + offset, [owner]);
    }
    const held = { type: this.#type, catalog: this.#catalog, keys: this.#keys, area, reader: keeper };
    const others = holdings.get(object)?.filter(({ keys }) => ![...keys].some((key) => this.#keys.has(key))) ?? [];
    holdings.set(object, [held, ...others]);
  }

  read(memory: Memory, at: number, reader: Reader): unknown {
    const object = Object.create(this.#prototype);
    this.#hold(memory, at, object, reader);
    return object;
  }

  readMembers(memory: Memory, at: number, object: Fields, reader: Reader): void {
    this.#hold(memory, at, object, reader);
    Object.defineProperties(object, this.#accessors);
  }

  update(memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
    if (!isUpdatable(old)) return this.read(memory, at, scope);
    this.readMembers(memory, at, old, scope);
    return old;
  }

  updateMembers(memory: Memory, at: number, object: Fields, scope: CallScope): void {
    this.readMembers(memory, at, object, scope);
  }
}

/** The members of an anonymous union are accessors, which freeze what they give. */
function freezeFields(object: Fields, struct: AggregateType): void {
  for (const { key, type, merged } of fieldsOf(struct)) {
    if (!merged) frozen(object[key], type);
    else if (type.kind === 'struct') freezeFields(object, type);
  }
}

/** Each read decodes afresh, so a change to what it gave would be lost. Frozen, it is an error. */
function frozen(value: unknown, type: CType): unknown {
  if (type.kind === 'struct') {
    freezeFields(value as Fields, type);
  } else if (type.kind === 'array') {
    for (const element of value as unknown[]) frozen(element, type.element);
  } else if (type.kind !== 'vector' && type.kind !== 'complex') {
    return value;
  }
  return Object.freeze(value);
}

/** A member that might crash is not enumerable, so that printing, comparing or spreading the object skips it. */
function accessorFor(slot: Slot, type: CType): PropertyDescriptor {
  return {
    enumerable: isHarmless(type),
    configurable: true,
    get(this: Fields): unknown {
      const held = heldFor(this, slot.key);
      try {
        return held && frozen(slot.read(held.area, 0, held.reader), type);
      } catch (error) {
        throw explain(error, 'Cannot read the union');
      }
    },
    set(this: Fields, value: unknown): void {
      drop(this, heldFor(this, slot.key));
      setOwn(this, slot.key, value);
    },
  };
}

function harmlessMembers(this: Fields): Fields {
  const members: Fields = {};
  for (const key in this) if (this[key] !== undefined) setOwn(members, key, this[key]);
  return members;
}

const PRINTABLE: object = Object.create(Object.prototype, {
  toJSON: { value: harmlessMembers },
  [Symbol.for('nodejs.util.inspect.custom')]: { value: harmlessMembers },
});
