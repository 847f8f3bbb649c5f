/** C's constants as JavaScript values, by the rules that a function's results follow. */
import { evaluateStatic } from '../c/constants.js';
import { textOf } from '../c/literals.js';
import { type Modeller, Unbindable } from '../c/model.js';
import { hasTypedef } from '../c/obstacles.js';
import { spell } from '../c/print.js';
import { integerOf } from '../c/relations.js';
import type { Expression } from '../c/tree.js';
import type { Type } from '../c/types.js';
import type { Target } from '../types/target.js';
import type { Value } from './declarations.js';

function isSize(type: Type): boolean {
  return hasTypedef(type, 'size_t') || hasTypedef(type, 'ssize_t') || hasTypedef(type, 'ptrdiff_t');
}

function integerValue(given: bigint, type: Type, asSize: boolean): Value {
  const integer = integerOf(type);
  if (integer === undefined) throw new Unbindable(`a constant of type ${spell(type)} is not supported`);
  if (integer.name === 'bool') return { kind: 'boolean', value: given !== 0n };
  const value = integer.signed ? BigInt.asIntN(integer.size * 8, given) : BigInt.asUintN(integer.size * 8, given);
  const isWide = integer.size > 4 || integer.name.endsWith('long');
  if (!isWide) return { kind: 'integer', value: Number(value) };
  const number = Number(asSize && integer.size === 8 ? BigInt.asIntN(64, value) : value);
  return { kind: 'integer', value: (asSize || type.kind === 'enum') && Number.isSafeInteger(number) ? number : value };
}

function pointerValue(address: bigint, to: Type, modeller: Modeller): Value {
  const value = BigInt.asIntN(64, address);
  // A marker such as SQLITE_TRANSIENT is no code, and a `void *` passes for any function pointer.
  const isData = value !== 0n && to.kind !== 'function' && to.kind !== 'void';
  return { kind: 'pointer', value, to: isData ? modeller.pointee(to) : 'void' };
}

/** The value of a constant expression once it is converted to `type`. `asSize` makes a 64-bit one a number. */
export function constantValue(
  expression: Expression,
  type: Type,
  asSize: boolean,
  target: Target,
  modeller: Modeller,
): Value {
  const constant = evaluateStatic(expression, target);
  switch (constant?.kind) {
    case 'integer':
      if (type.kind === 'floating') return { kind: 'float', value: Number(constant.value) };
      if (type.kind === 'pointer') return pointerValue(constant.value, type.to, modeller);
      return integerValue(constant.value, type, asSize || isSize(type));
    case 'float':
      if (type.kind !== 'floating') throw new Unbindable(`it converts a floating constant to ${spell(type)}`);
      if (constant.inexact) throw new Unbindable(`no number holds its ${spell(expression.type)} value exactly`);
      return { kind: 'float', value: constant.value };
    case 'string': {
      if (type.kind !== 'pointer' && type.kind !== 'array')
        throw new Unbindable(`it converts a string to ${spell(type)}`);
      const { element, units } = constant.literal;
      // An array may be too short for its initialiser.
      const length = type.kind === 'array' ? type.length : undefined;
      const value = textOf({ element, units: units.subarray(0, length) });
      if (value === undefined) throw new Unbindable('its string is not valid Unicode');
      return { kind: 'string', value };
    }
    case 'address':
      throw new Unbindable('its value is an address that only the linker knows');
    case 'complex':
      throw new Unbindable('a complex constant is not supported');
    default:
      throw new Unbindable('it is not a constant');
  }
}
