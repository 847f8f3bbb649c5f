/** Integers, bools and enums. */
import { type Memory, writeWide } from '../memory/area.js';
import { Fault, mismatch } from '../memory/fault.js';
import { describe } from '../support/describe.js';
import { didYouMean } from '../support/suggest.js';
import type { BoolType, CType, EnumType, IntegerType } from '../types/model.js';
import { rangeOf } from '../types/validate.js';
import type { Codec } from './codec.js';

const SIZES: ReadonlySet<string> = new Set(['size_t', 'ssize_t', 'ptrdiff_t']);

export const isSize = (type: IntegerType): boolean => SIZES.has(type.keyword);

/** `long` is a bigint even where it has 32 bits, so that a program's types are the same everywhere. */
export function readsAsBigint(type: IntegerType): boolean {
  return !isSize(type) && (type.size > 4 || type.keyword === 'long' || type.keyword === 'ulong');
}

/** The values that JavaScript may pass. `size_t` takes back the negative numbers that its highest values read as. */
export function acceptedRange(type: IntegerType | BoolType): [bigint, bigint] {
  const [least, greatest] = rangeOf(type);
  return [type.kind === 'integer' && type.keyword === 'size_t' ? BigInt(Number.MIN_SAFE_INTEGER) : least, greatest];
}

export function outOfRange(value: unknown, [least, greatest]: [bigint, bigint], what: string): Fault {
  const inexact = Number.isInteger(value) && (value as number) >= least && (value as number) <= greatest;
  const advice = inexact ? '. Beyond 2^53 a number is not exact, so use a bigint' : '';
  return new Fault(
    'OUT_OF_RANGE',
    `expected an integer from ${least} to ${greatest} (${what}), got ${describe(value)}${advice}`,
  );
}

/** Reads a signed 64-bit integer that must fit a number. */
export function readSize(low: number, high: number): number {
  const value = high * 2 ** 32 + (low >>> 0);
  if (Number.isSafeInteger(value)) return value;
  const bits = `0x${BigInt.asUintN(64, (BigInt(high) << 32n) + BigInt(low >>> 0)).toString(16)}`;
  throw new Fault(
    'OUT_OF_RANGE',
    `no number holds the size ${bits} exactly. Declare it as uint64 or int64 to get a bigint`,
  );
}

function storer(size: number): (memory: Memory, at: number, value: number | bigint) => void {
  if (size === 1) return (memory, at, value) => memory.setInt8(at, Number(value));
  if (size === 2) return (memory, at, value) => memory.setInt16(at, Number(value), true);
  if (size === 4) return (memory, at, value) => memory.setInt32(at, Number(value), true);
  if (size === 8) {
    return (memory, at, value) =>
      typeof value === 'number' ? writeWide(memory, at, value) : memory.setBigInt64(at, value, true);
  }
  return (memory, at, value) => {
    memory.setBigInt64(at, BigInt(value), true);
    memory.setBigInt64(at + 8, BigInt(value) >> 64n, true);
  };
}

function loader(size: number, signed: boolean): (memory: Memory, at: number) => number | bigint {
  if (size === 1) return signed ? (memory, at) => memory.getInt8(at) : (memory, at) => memory.getUint8(at);
  if (size === 2)
    return signed ? (memory, at) => memory.getInt16(at, true) : (memory, at) => memory.getUint16(at, true);
  if (size === 4)
    return signed ? (memory, at) => memory.getInt32(at, true) : (memory, at) => memory.getUint32(at, true);
  if (size === 8)
    return signed ? (memory, at) => memory.getBigInt64(at, true) : (memory, at) => memory.getBigUint64(at, true);
  const high = loader(8, signed);
  return (memory, at) => ((high(memory, at + 8) as bigint) << 64n) | memory.getBigUint64(at, true);
}

function writer(type: IntegerType | BoolType, expected: string): Codec['write'] {
  const range = acceptedRange(type);
  const [least, greatest] = range.map(Number) as [number, number];
  const store = storer(type.size);
  return (memory, at, value) => {
    if (typeof value === 'number') {
      if (!Number.isSafeInteger(value) || value < least || value > greatest)
        throw outOfRange(value, range, String(type));
    } else if (typeof value !== 'bigint') {
      throw mismatch(expected, value);
    } else if (value < range[0] || value > range[1]) {
      throw outOfRange(value, range, String(type));
    }
    store(memory, at, value);
  };
}

export function integerCodec(type: IntegerType): Codec {
  const write = writer(type, `an integer (${type})`);
  if (isSize(type))
    return { write, read: (memory, at) => readSize(memory.getInt32(at, true), memory.getInt32(at + 4, true)) };
  const load = loader(type.size, type.signed);
  return { write, read: readsAsBigint(type) && type.size <= 4 ? (memory, at) => BigInt(load(memory, at)) : load };
}

export const boolCodec: Codec = {
  write(memory, at, value) {
    if (typeof value !== 'boolean') throw mismatch('a boolean', value);
    memory.setUint8(at, value ? 1 : 0);
  },
  read: (memory, at) => memory.getUint8(at) !== 0,
};

/** Any number in the base's range is taken, since enums serve as sets of flags too. */
export function enumCodec({ base, values }: EnumType): Codec {
  const integer = base as IntegerType | BoolType;
  const write = writer(integer, "a number or a member's name");
  const load = loader(base.size, integer.kind === 'integer' && integer.signed);
  return {
    write(memory, at, value, scope) {
      if (typeof value === 'string' && !Object.hasOwn(values, value)) {
        const advice = didYouMean(value, Object.keys(values));
        throw new Fault(
          'OUT_OF_RANGE',
          `the enum has no member called ${JSON.stringify(value.slice(0, 80))}.${advice}`,
        );
      }
      write(memory, at, typeof value === 'string' ? values[value] : value, scope);
    },
    read(memory, at) {
      const value = load(memory, at);
      if (Number.isSafeInteger(Number(value))) return Number(value);
      throw new Fault(
        'OUT_OF_RANGE',
        `no number holds the enum value ${value} exactly. Declare it as ${base} to get a bigint`,
      );
    },
  };
}

export function integerBaseOf(type: CType): IntegerType | BoolType {
  return (type.kind === 'enum' ? type.base : type) as IntegerType | BoolType;
}
