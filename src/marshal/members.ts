/** What the codecs of structs and unions share: their members, and the objects that hold them. */
import type { Memory } from '../memory/area.js';
import type { Reader } from '../memory/block.js';
import type { CallScope } from '../memory/call-scope.js';
import { Fault, inside, mismatch } from '../memory/fault.js';
import { LiveView, VIEWED } from '../memory/live-view.js';
import type { Scope } from '../memory/scope.js';
import { abridge } from '../support/describe.js';
import { didYouMean } from '../support/suggest.js';
import { type Field, fieldsOf, flatFieldsOf } from '../types/fields.js';
import type { AggregateType } from '../types/model.js';
import { bitfieldCodec } from './bitfields.js';
import type { Catalog, Codec } from './codec.js';

export type Fields = Record<string, unknown>;

/** The codec of a struct or union, which can also work on its share of its parent's object. */
export interface MembersCodec extends Codec {
  /** Returns whether `object` had all that it should. */
  writeMembers(memory: Memory, at: number, object: Fields, scope: Scope): boolean;
  readMembers(memory: Memory, at: number, object: Fields, reader: Reader): void;
  updateMembers(memory: Memory, at: number, object: Fields, scope: CallScope): void;
}

export function fieldCodec({ type, bitOffset, bitWidth }: Field, catalog: Catalog): Codec {
  return bitWidth === undefined ? catalog.codecOf(type) : bitfieldCodec(type, bitOffset ?? 0, bitWidth, catalog);
}

export class Slot {
  readonly key: string;
  readonly offset: number;
  readonly codec: Codec;
  /** The codec again, if this is an anonymous member. */
  readonly merged: MembersCodec | undefined;
  /** C allows names such as `constructor`, which every object seems to have. */
  readonly #reserved: boolean;

  constructor(field: Field, codec: Codec) {
    this.key = field.key;
    this.offset = field.offset;
    this.codec = codec;
    this.merged = field.merged ? (codec as MembersCodec) : undefined;
    this.#reserved = field.key in Object.prototype;
  }

  get(object: Fields): unknown {
    return this.#reserved && !Object.hasOwn(object, this.key) ? undefined : object[this.key];
  }

  set(object: Fields, value: unknown): void {
    if (this.#reserved) setOwn(object, this.key, value);
    else object[this.key] = value;
  }

  /** `set`, on an object of the user's. */
  replace(object: Fields, value: unknown): void {
    if (this.#reserved && Object.isExtensible(object)) setOwn(object, this.key, value);
    else if (!Reflect.set(object, this.key, value)) {
      throw new Fault('WRONG_TYPE', 'it cannot be assigned. Declare the pointer *const, or freeze the object');
    }
  }

  write(memory: Memory, at: number, value: unknown, scope: Scope): void {
    try {
      this.codec.write(memory, at + this.offset, value, scope);
    } catch (error) {
      throw inside(error, this.key);
    }
  }

  read(memory: Memory, at: number, reader: Reader): unknown {
    try {
      return this.codec.read(memory, at + this.offset, reader);
    } catch (error) {
      throw inside(error, this.key);
    }
  }
}

export function slotsOf(type: AggregateType, catalog: Catalog): Slot[] {
  return fieldsOf(type).map((field) => new Slot(field, fieldCodec(field, catalog)));
}

export function setOwn(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

export function keysOf(type: AggregateType): Set<string> {
  return new Set(flatFieldsOf(type).map(({ key }) => key));
}

/** Whether C's changes can be copied into this very object. A view is of other memory, which C was not given. */
export function isUpdatable(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !(value instanceof LiveView) && !Object.isFrozen(value);
}

export function asFields(value: unknown, what: string): Fields {
  if (typeof value !== 'object' || value === null) throw mismatch(what, value);
  return value as Fields;
}

/**
 * For an object that lacks a member, which would silently be zero: refuses it if it looks like a mistake. An object
 * that has every member may have any others too, as TypeScript allows.
 */
export function checkPartial(object: Fields, keys: ReadonlySet<string>, what: string, positional: boolean): void {
  const plain = Array.isArray(object) ? positional : !(Symbol.toStringTag in object) && !(object instanceof Date);
  if (!plain) throw mismatch(what, object);
  if (VIEWED in object && !(object instanceof LiveView)) {
    throw new Fault('WRONG_TYPE', 'spreading a live view copies none of its members. Spread pointer.read() instead');
  }
  for (const key of Object.keys(object)) {
    if (keys.has(key)) continue;
    throw new Fault('WRONG_TYPE', `there is no member called '${abridge(key)}'.${didYouMean(key, keys)}`);
  }
}
