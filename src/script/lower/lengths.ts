/** The lengths and sizes of variable-length arrays. */
import { derivedFrom } from '../../c/relations.js';
import type { Type, VariableLength } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { converted } from './conversions.js';
import { size, TYPES } from './shapes.js';
import { binary, i64 } from './values.js';

function lengthNow(b: Builder, { length }: VariableLength): Value {
  if (length === undefined) throw b.unsupported("This needs the length of an array that has only '[*]'");
  return b.snapshot(converted(b, b.evaluate(length), length.type, TYPES.unsignedLong) as Value);
}

/** Evaluates the lengths in a type that is written here. Those of a typedef or a `typeof` have been already. */
export function measure(b: Builder, type: Type): void {
  const inner = derivedFrom(type);
  if (inner === undefined) return;
  measure(b, inner);
  const variable = type.kind === 'array' ? type.variable : undefined;
  if (variable?.length === undefined || b.lengths.has(variable)) return;
  const length = lengthNow(b, variable);
  b.lengths.set(variable, length);
  b.notes?.enter(b, variable, length);
}

/** The tree does not say where a struct is declared, which is where a length in a member's type would be evaluated. */
export function checkMeasured(b: Builder, member: Type): void {
  for (let type: Type | undefined = member; type !== undefined; type = derivedFrom(type)) {
    if (type.kind !== 'array' || type.variable === undefined || b.lengths.has(type.variable)) continue;
    throw b.unsupported("A member's type cannot have a length that is not constant. Name the array with a typedef");
  }
}

/** An `i64`. */
export function sizeNow(b: Builder, type: Type): Value {
  if (type.kind !== 'array') return i64(size(type));
  const { variable } = type;
  const element = sizeNow(b, type.element);
  const length = variable ? (b.lengths.get(variable) ?? lengthNow(b, variable)) : i64(type.length ?? 0);
  return b.pin(binary('mul', length, element));
}
