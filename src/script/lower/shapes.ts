/** How the values of C's types are held and passed. */
import { basicTypes } from '../../c/basic-types.js';
import { alignOf, sizeOf } from '../../c/layout.js';
import { integerOf } from '../../c/relations.js';
import type { Bits } from '../../c/tree.js';
import type { Callable, Type } from '../../c/types.js';
import type { ValueType } from '../../wasm/operators.js';
import type { Signature, Value } from '../ir/model.js';
import { SCRIPT_TARGET } from '../machine.js';
import { i32 } from './values.js';

/** The halves of an `__int128` or of a complex number, or a vector's elements. Each may be used many times. */
export interface Parts {
  readonly op: 'parts';
  readonly parts: readonly Value[];
}

/** An object in memory. */
export interface Memory {
  readonly op: 'memory';
  readonly address: Value;
  readonly offset: number;
  readonly bits: Bits | undefined;
  /** A `value` is a struct that is no lvalue. A `temporary` is one that nothing else can see. */
  readonly role: 'lvalue' | 'value' | 'temporary';
}

/**
 * What an expression gives. An lvalue is `Memory`, or the `get` of a variable's register.
 *
 * A tree is computed by the instruction that uses it, which may come after the effects of the operands beside it. C
 * leaves that order open. Where it does not, the value is first put in a register.
 */
export type Operand = Value | Parts | Memory;

/** The value of a `void` expression. */
export const NOTHING: Value = i32(0);

export const TYPES = basicTypes(SCRIPT_TARGET);

export function partsOf(...parts: Value[]): Parts {
  return { op: 'parts', parts };
}

export function memoryAt(address: Value, offset = 0, role: Memory['role'] = 'lvalue'): Memory {
  return { op: 'memory', address, offset, bits: undefined, role };
}

export function size(type: Type): number {
  return sizeOf(type, SCRIPT_TARGET);
}

export function alignment(type: Type): number {
  return alignOf(type, SCRIPT_TARGET);
}

export function isSigned(type: Type): boolean {
  return integerOf(type)?.signed === true;
}

export function isWide(type: Type): boolean {
  return integerOf(type)?.size === 16;
}

/** `undefined` if one register cannot hold it. */
export function registerType(type: Type): ValueType | undefined {
  switch (type.kind) {
    case 'integer':
      return type.size <= 4 ? 'i32' : type.size === 8 ? 'i64' : undefined;
    case 'pointer':
      return 'i64';
    case 'enum':
      return type.tag.base && registerType(type.tag.base);
    case 'floating':
      if (type.name.startsWith('_Decimal')) return undefined;
      return type.size === 4 ? 'f32' : type.size === 8 ? 'f64' : undefined;
    default:
      return undefined;
  }
}

/** For a type whose values are `Parts`: how many, and of what. */
export function divisionOf(type: Type): { readonly element: Type; readonly length: number } | undefined {
  if (type.kind === 'vector') return type;
  if (type.kind === 'complex') return { element: type.element, length: 2 };
  return isWide(type) ? { element: TYPES.unsignedLong, length: 2 } : undefined;
}

export function returnsInMemory(result: Type): boolean {
  return result.kind !== 'void' && registerType(result) === undefined;
}

/** The types that the arguments arrive in. Those of an old-style definition have been promoted. */
export function passedTypes({ parameters, prototyped }: Callable): Type[] {
  return parameters.map(({ type }) => {
    if (prototyped) return type;
    if (type.kind === 'floating' && type.name === 'float') return TYPES.double;
    return (integerOf(type)?.size ?? 4) < 4 ? TYPES.int : type;
  });
}

export function signatureFor(result: Type, passed: readonly Type[], variadic: boolean): Signature {
  const parameters = passed.map((type) => registerType(type) ?? 'i64');
  if (returnsInMemory(result)) parameters.unshift('i64');
  if (variadic) parameters.push('i64');
  return { parameters, result: registerType(result), ...(variadic && { isVariadic: true }) };
}

export function signatureOf(type: Callable): Signature {
  return signatureFor(type.result, passedTypes(type), type.variadic);
}

/** What an argument takes among those of a `...`. */
export function variadicSize(type: Type): number {
  return Math.ceil(size(type) / 8) * 8;
}
