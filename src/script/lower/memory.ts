/** Every access to memory is made here. */
import type { Type } from '../../c/types.js';
import type { LoadOperator, StoreOperator, ValueType } from '../../wasm/operators.js';
import type { Value } from '../ir/model.js';
import { MOST_MEMORY } from '../machine.js';
import type { Builder } from './builder.js';
import { isSigned, type Memory, size } from './shapes.js';
import { i32, moved, widthOf } from './values.js';

/** How some bytes are moved to and from a register. */
export interface Access {
  readonly type: ValueType;
  readonly bytes: number;
  readonly isSigned: boolean;
  readonly isVolatile: boolean;
}

export function accessFor(b: Builder, type: Type, isVolatile: boolean): Access {
  return { type: b.typeOf(type), bytes: size(type), isSigned: isSigned(type), isVolatile };
}

export function pointerTo({ address, offset }: Memory): Value {
  return moved(address, offset);
}

/** A part of an object. */
export function inside(whole: Memory, bytes: number, bits?: Memory['bits']): Memory {
  const { address, role } = whole;
  const offset = whole.offset + bytes;
  if (offset < MOST_MEMORY) return { op: 'memory', address, offset, bits, role };
  return { op: 'memory', address: moved(address, offset), offset: 0, bits, role };
}

/** The same place, whose address is found once however often it is used. */
export function pinned(b: Builder, place: Memory): Memory {
  const address = b.pin(place.address);
  return address === place.address ? place : { ...place, address };
}

function loadOperator({ type, bytes, isSigned }: Access): LoadOperator {
  return `${type}.load${bytes * 8 === widthOf(type) ? '' : `${bytes * 8}_${isSigned ? 's' : 'u'}`}` as LoadOperator;
}

/** A volatile load is made at once, whether or not its value is used. */
export function load(b: Builder, { address, offset }: Memory, access: Access): Value {
  const { type, isVolatile } = access;
  const value: Value = { op: 'load', type, operator: loadOperator(access), address, offset, isVolatile, site: b.site };
  return isVolatile ? b.snapshot(value) : value;
}

export function store(b: Builder, { address, offset }: Memory, access: Access, value: Value): void {
  const { type, bytes, isVolatile } = access;
  const operator = `${type}.store${bytes * 8 === widthOf(type) ? '' : bytes * 8}` as StoreOperator;
  b.add({ op: 'store', operator, address, offset, value, isVolatile, site: b.site });
}

/** A count that is a value is an `i32`. */
export function copy(b: Builder, to: Value, from: Value, bytes: Value | number): void {
  if (bytes !== 0) b.add({ op: 'copy', to, from, size: count(b, bytes), site: b.site });
}

export function fill(b: Builder, to: Value, byte: Value, bytes: Value | number): void {
  if (bytes !== 0) b.add({ op: 'fill', to, byte, size: count(b, bytes), site: b.site });
}

function count(b: Builder, bytes: Value | number): Value {
  if (typeof bytes !== 'number') return bytes;
  if (bytes >= MOST_MEMORY) throw b.limit(`This takes ${bytes} bytes, and a script has ${MOST_MEMORY} at most`);
  return i32(bytes);
}
