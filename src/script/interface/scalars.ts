/**
 * Conversions of numbers as source text, for calls that have nothing else. A guard says whether a value is a common
 * one, and whatever fails it goes to the codec, which alone words the errors.
 */
import { acceptedRange, isSize, readsAsBigint } from '../../marshal/integers.js';
import type { CType, FunctionType } from '../../types/model.js';
import { isSigned } from './operands.js';

interface Scalar {
  /** Whether JavaScript's value can go in by `operand`. */
  accepts(value: string): string;
  operand(value: string): string;
  /** Whether the operand can come out by `value`. */
  yields(operand: string): string;
  value(operand: string): string;
}

const same = (text: string): string => text;
const always = (): string => 'true';

function narrowInteger(size: number, signed: boolean): Scalar {
  const spare = 32 - size * 8;
  const wrapped = (text: string): string => `(${text} << ${spare} ${signed ? '>>' : '>>>'} ${spare})`;
  const accepts = (value: string): string => `typeof ${value} === 'number' && ${wrapped(value)} === ${value}`;
  return { accepts, operand: (value) => `${value} | 0`, yields: always, value: wrapped };
}

function wideInteger(signed: boolean, takesNegative: boolean, asNumber: boolean): Scalar {
  const wrapped = (text: string): string => `BigInt.${signed ? 'asIntN' : 'asUintN'}(64, ${text})`;
  const isSafe = (text: string): string => `Number.isSafeInteger(${text})`;
  const least = (value: string): string => (takesNegative ? '' : ` && ${value} >= 0`);
  return {
    accepts: (value) =>
      `(typeof ${value} === 'bigint' ? ${wrapped(value)} === ${value} : ${isSafe(value)}${least(value)})`,
    operand: (value) => `(typeof ${value} === 'bigint' ? ${value} : BigInt(${value}))`,
    yields: asNumber ? (operand) => isSafe(`Number(${operand})`) : always,
    value: asNumber ? (operand) => `Number(${operand})` : wrapped,
  };
}

function scalarOf(type: CType): Scalar | undefined {
  switch (type.kind) {
    case 'void':
      return { accepts: always, operand: () => 'undefined', yields: always, value: () => 'undefined' };
    case 'bool':
      return {
        accepts: (value) => `typeof ${value} === 'boolean'`,
        operand: (value) => `(${value} ? 1 : 0)`,
        yields: always,
        value: (operand) => `(${operand} & 255) !== 0`,
      };
    case 'float':
      if (type.size < 4) return undefined;
      return { accepts: (value) => `typeof ${value} === 'number'`, operand: same, yields: always, value: same };
    case 'enum':
      return type.size <= 4 && type.base.kind === 'integer' ? narrowInteger(type.size, isSigned(type)) : undefined;
    case 'integer':
      if (type.size === 8) return wideInteger(type.signed, acceptedRange(type)[0] < 0n, isSize(type));
      return readsAsBigint(type) ? undefined : narrowInteger(type.size, isSigned(type));
    default:
      return undefined;
  }
}

/** The conversions of a function's parameters and result, if all are numbers. */
export function scalarsOf(type: FunctionType): { parameters: Scalar[]; result: Scalar } | undefined {
  const parameters = type.parameters.map(({ type }) => scalarOf(type));
  const result = scalarOf(type.result);
  if (type.variadic || result === undefined || parameters.includes(undefined)) return undefined;
  return { parameters: parameters as Scalar[], result };
}
