/** Structs, and complex numbers, which convert as a struct of `re` and `im` does. */
import type { Memory } from '../memory/area.js';
import type { Reader } from '../memory/block.js';
import type { CallScope } from '../memory/call-scope.js';
import { Fault, inside } from '../memory/fault.js';
import type { Scope } from '../memory/scope.js';
import { makeType } from '../types/construct.js';
import { type Field, fieldsOf } from '../types/fields.js';
import { isPositional } from '../types/layout.js';
import type { AggregateType, ComplexType } from '../types/model.js';
import { type Catalog, type Codec, update } from './codec.js';
import { copyView } from './copy-view.js';
import {
  asFields,
  checkPartial,
  type Fields,
  isUpdatable,
  keysOf,
  type MembersCodec,
  Slot,
  slotsOf,
} from './members.js';
import { checkValueCount, valuesIn } from './value-count.js';

export function complexAsStruct({ element }: ComplexType): AggregateType {
  const declared = ['re', 'im'].map((name) => ({ name, type: element, bitWidth: undefined }));
  return makeType({ kind: 'struct', declared, pack: undefined, minimumAlign: undefined });
}

export class StructCodec implements MembersCodec {
  readonly #type: AggregateType;
  readonly #slots: readonly Slot[];
  readonly #keys: ReadonlySet<string>;
  readonly #positional: boolean;
  readonly #values: number;
  readonly #expected: string;
  /** Whether it has room for elements past the type's own size. */
  #counted = false;

  private constructor(type: AggregateType, slots: readonly Slot[], keys: ReadonlySet<string>) {
    this.#type = type;
    this.#slots = slots;
    this.#keys = keys;
    this.#values = valuesIn(type);
    this.#positional = isPositional(type);
    const names = slots.length > 4 ? '' : ` { ${[...keys].join(', ')} }`;
    this.#expected = this.#positional ? `an array of ${slots.length} members` : `an object${names}`;
  }

  static of(type: AggregateType, catalog: Catalog): StructCodec {
    return new StructCodec(type, slotsOf(type, catalog), keysOf(type));
  }

  /** The same struct with another codec for its last member, the flexible array. */
  endingIn(codec: Codec): StructCodec {
    const anonymous = this.#slots.at(-1)?.merged as StructCodec | undefined;
    const last = new Slot(fieldsOf(this.#type).at(-1) as Field, anonymous?.endingIn(codec) ?? codec);
    const counted = new StructCodec(this.#type, this.#slots.with(-1, last), this.#keys);
    counted.#counted = true;
    return counted;
  }

  write(memory: Memory, at: number, value: unknown, scope: Scope): void {
    const object = asFields(value, this.#expected);
    if (!this.#counted && copyView(memory, at, object, this.#type, scope)) return;
    if (this.#positional && (object.length as number) > this.#slots.length) {
      throw new Fault('OUT_OF_RANGE', `expected at most ${this.#slots.length} members, got ${object.length}`);
    }
    if (!this.writeMembers(memory, at, object, scope))
      checkPartial(object, this.#keys, this.#expected, this.#positional);
  }

  writeMembers(memory: Memory, at: number, object: Fields, scope: Scope): boolean {
    let complete = true;
    for (const slot of this.#slots) {
      if (slot.merged !== undefined) {
        complete = slot.merged.writeMembers(memory, at + slot.offset, object, scope) && complete;
        continue;
      }
      const value = slot.get(object);
      if (value === undefined) complete = false;
      else slot.write(memory, at, value, scope);
    }
    return complete;
  }

  read(memory: Memory, at: number, reader: Reader): unknown {
    checkValueCount(this.#values);
    const object = (this.#positional ? [] : {}) as Fields;
    this.readMembers(memory, at, object, reader);
    return object;
  }

  readMembers(memory: Memory, at: number, object: Fields, reader: Reader): void {
    for (const slot of this.#slots) {
      if (slot.merged !== undefined) slot.merged.readMembers(memory, at + slot.offset, object, reader);
      else slot.set(object, slot.read(memory, at, reader));
    }
  }

  update(memory: Memory, at: number, old: unknown, scope: CallScope): unknown {
    if (!isUpdatable(old)) return this.read(memory, at, scope);
    this.updateMembers(memory, at, old, scope);
    return old;
  }

  updateMembers(memory: Memory, at: number, object: Fields, scope: CallScope): void {
    for (const slot of this.#slots) {
      if (slot.merged !== undefined) {
        slot.merged.updateMembers(memory, at + slot.offset, object, scope);
        continue;
      }
      try {
        const old = slot.get(object);
        const value = update(slot.codec, memory, at + slot.offset, old, scope);
        if (!Object.is(value, old)) slot.replace(object, value);
      } catch (error) {
        throw inside(error, slot.key);
      }
    }
  }
}
