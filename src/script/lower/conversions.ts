/** Conversions between values of any types. */
import { spell } from '../../c/print.js';
import { integerOf } from '../../c/relations.js';
import type { Convert } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { callHelper } from './calls.js';
import { partTypes, read, spilled } from './places.js';
import { scalarConversion } from './scalars.js';
import { isSigned, isWide, NOTHING, type Operand, type Parts, partsOf, size, TYPES } from './shapes.js';
import { binary, constant, i32 } from './values.js';
import { halves, pair, widened } from './wide.js';

/** The value of a number, unless its type is one that a script can only copy. */
export function computable(b: Builder, value: Operand, type: Type): Value | Parts {
  if (value.op === 'memory') throw b.unsupported(`A script cannot compute with '${spell(type)}'`);
  return value;
}

/** An `i32` that is zero just if the value is. */
export function tested(b: Builder, operand: Operand, type: Type): Value {
  const value = computable(b, operand, type);
  return value.op !== 'parts' && value.type === 'i32' ? value : truthOf(value);
}

function isTruth(value: Value): boolean {
  if (value.op === 'unary') return value.operator.endsWith('eqz');
  return value.op === 'binary' && /\.(?:eq|ne|[lg][te](?:_.)?)$/.test(value.operator);
}

/** 0 or 1. */
function truthOf(value: Value | Parts): Value {
  if (value.op !== 'parts') return isTruth(value) ? value : binary('ne', value, 0);
  const [first, second] = halves(value);
  return binary('or', truthOf(first), truthOf(second));
}

/** Between numbers and pointers of any kinds. */
export function converted(b: Builder, operand: Operand, from: Type, to: Type): Operand {
  const value = computable(b, operand, from);
  if (integerOf(to)?.name === 'bool') return truthOf(value);
  if (to.kind === 'complex') {
    const type = b.typeOf(to.element);
    if (from.kind !== 'complex') return pair(b, converted(b, value, from, to.element) as Value, constant(type, 0));
    const [real, imaginary] = halves(value as Parts);
    const part = (own: Value) => scalarConversion(b, own, from.element, to.element);
    return pair(b, part(real), part(imaginary));
  }
  if (from.kind === 'complex') return converted(b, halves(value as Parts)[0], from.element, to);
  if (value.op === 'parts') return isWide(to) ? value : fromWide(b, value, from, to);
  if (!isWide(to)) return scalarConversion(b, value, from, to);
  if (from.kind !== 'floating') return widened(b, value, isSigned(from) || from.kind === 'pointer');
  return callHelper(b, '__wide_from_double', to, [scalarConversion(b, value, from, TYPES.double), TYPES.double]);
}

function fromWide(b: Builder, value: Parts, from: Type, to: Type): Operand {
  if (to.kind !== 'floating') return scalarConversion(b, halves(value)[0], TYPES.unsignedLong, to);
  const name = b.typeOf(to) === 'f32' ? '__wide_to_float' : '__wide_to_double';
  return callHelper(b, name, to, [value, from], [i32(isSigned(from) ? 1 : 0), TYPES.int]);
}

export function conversion(b: Builder, node: Convert, value: Operand): Operand {
  const { type } = node;
  const from = node.operand.type;
  switch (node.conversion) {
    case 'same':
      return value;
    case 'void':
      return NOTHING;
    case 'splat': {
      const element = b.pin(computable(b, value, from) as Value);
      return partsOf(...(partTypes(b, type) as Type[]).map(() => element));
    }
    case 'bits':
      return reinterpreted(b, value, from, type);
    default:
      return converted(b, value, from, type);
  }
}

function reinterpreted(b: Builder, value: Operand, from: Type, to: Type): Operand {
  if (from.kind === 'vector' && to.kind === 'vector' && value.op === 'parts') {
    const [old, own] = [from.element, to.element];
    if (old.kind === own.kind && size(old) === size(own)) {
      return partsOf(...value.parts.map((part) => b.pin(scalarConversion(b, part, old, own))));
    }
  }
  return read(b, spilled(b, value, from), to);
}
