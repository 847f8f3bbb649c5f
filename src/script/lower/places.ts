/** Reads and writes objects of any type. */
import { type Type, VOLATILE } from '../../c/types.js';
import type { Get, Value } from '../ir/model.js';
import { readBits, writeBits } from './bitfields.js';
import type { Builder } from './builder.js';
import { MAX_LANES } from './limits.js';
import { accessFor, copy, inside, load, pinned, pointerTo, store } from './memory.js';
import { divisionOf, type Memory, type Operand, type Parts, registerType, size } from './shapes.js';

/** The types of the parts that a value is held in, if it is. */
export function partTypes(b: Builder, type: Type): Type[] | undefined {
  const division = divisionOf(type);
  if (division === undefined) return undefined;
  if (division.length > MAX_LANES) throw b.limit(`This vector has more than the limit of ${MAX_LANES} elements`);
  return Array.from({ length: division.length }, () => division.element);
}

/** A struct stays where it is, until something copies it. */
export function read(b: Builder, place: Operand, type: Type): Operand {
  if (place.op !== 'memory') return place;
  const isVolatile = (type.qualifiers & VOLATILE) !== 0;
  if (place.bits !== undefined) return readBits(b, place, place.bits, type, isVolatile);
  if (registerType(type) !== undefined) return load(b, place, accessFor(b, type, isVolatile));
  const types = partTypes(b, type);
  if (types === undefined) return place.role === 'lvalue' ? { ...place, role: 'value' } : place;
  const base = pinned(b, place);
  const parts = types.map((part, i) => b.pin(load(b, inside(base, i * size(part)), accessFor(b, part, isVolatile))));
  return { op: 'parts', parts };
}

export function write(b: Builder, place: Operand, type: Type, value: Operand): void {
  const isVolatile = (type.qualifiers & VOLATILE) !== 0;
  if (place.op !== 'memory') {
    b.set(place as Get, value as Value);
    b.hooks?.assigned(place as Get);
  } else if (value.op === 'memory') copy(b, pointerTo(place), pointerTo(value), size(type));
  else if (place.bits !== undefined) writeBits(b, place, place.bits, value, isVolatile);
  else if (value.op !== 'parts') store(b, place, accessFor(b, type, isVolatile), value);
  else {
    const base = pinned(b, place);
    for (const [i, part] of (partTypes(b, type) as Type[]).entries()) {
      store(b, inside(base, i * size(part)), accessFor(b, part, isVolatile), value.parts[i] as Value);
    }
  }
}

/** A value in memory of its own. */
export function spilled(b: Builder, value: Operand, type: Type): Memory {
  if (value.op === 'memory' && value.role === 'temporary') return value;
  const place = b.temporary(type);
  write(b, place, type, value);
  return place;
}

/** An operand that can be used many times. */
export function held(b: Builder, operand: Operand): Operand {
  return operand.op === 'memory' ? pinned(b, operand) : operand.op === 'parts' ? operand : b.pin(operand);
}

/** A value as it is now, whatever is changed later. */
export function frozen(b: Builder, value: Operand, type: Type): Operand {
  if (value.op === 'memory') return spilled(b, value, type);
  return value.op === 'parts' ? { op: 'parts', parts: value.parts.map((part) => b.snapshot(part)) } : b.snapshot(value);
}

export function pinnedParts(b: Builder, values: readonly Value[]): Parts {
  return { op: 'parts', parts: values.map((value) => b.pin(value)) };
}
