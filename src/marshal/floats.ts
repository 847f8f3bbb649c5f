/** Floating-point numbers. A narrower format rounds to the nearest value, ties to even, as a C conversion does. */
import type { Memory } from '../memory/area.js';
import { mismatch } from '../memory/fault.js';
import type { FloatType } from '../types/model.js';
import { HOST } from '../types/target.js';
import type { Codec } from './codec.js';

const bits = new DataView(new ArrayBuffer(8));

const isNegative = (value: number): boolean => value < 0 || Object.is(value, -0);

/** The power of two at or just below a positive finite number. */
function exponentOf(magnitude: number): number {
  if (magnitude < 2 ** -1022) return exponentOf(magnitude * 2 ** 64) - 64;
  bits.setFloat64(0, magnitude);
  return (bits.getUint16(0) >> 4) - 1023;
}

/** 2^exponent, for -1022 to 1023. The `**` operator is not exact on every engine. */
function powerOfTwo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** value * 2^exponent, in two steps because the factor alone may be out of range. */
function scale(value: number, exponent: number): number {
  return value * powerOfTwo(exponent >> 1) * powerOfTwo(exponent - (exponent >> 1));
}

/** IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = isNegative(value) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= 65520) return sign | 0x7c00;
  const exponent = magnitude < 2 ** -14 ? -14 : exponentOf(magnitude);
  // Adding 2^52 rounds to a whole number, ties to even. A carry runs on into the exponent, as it should.
  const steps = scale(magnitude, 10 - exponent) + 2 ** 52 - 2 ** 52;
  return sign | (((exponent + 14) << 10) + steps);
}

export function fromHalf(half: number): number {
  const exponent = (half >> 10) & 31;
  const fraction = half & 1023;
  if (exponent === 31 && fraction !== 0) return Number.NaN;
  const magnitude =
    exponent === 31 ? Number.POSITIVE_INFINITY : scale(exponent === 0 ? fraction * 2 : fraction + 1024, exponent - 25);
  return half & 0x8000 ? -magnitude : magnitude;
}

/** Makes a double of the float of 2 or 4 bytes at `at`, as a variadic call does. */
export function widenInPlace(memory: Memory, at: number, size: number): void {
  memory.setFloat64(at, size === 2 ? fromHalf(memory.getUint16(at, true)) : memory.getFloat32(at, true), true);
}

export function narrowInPlace(memory: Memory, at: number, size: number): void {
  if (size === 2) memory.setUint16(at, toHalf(memory.getFloat64(at, true)), true);
  else memory.setFloat32(at, memory.getFloat64(at, true), true);
}

const EXTENDED_BIAS = 16383;

/** x87 extended precision: 64 bits of significand with its leading one, 15 of exponent, and a sign. Always exact. */
function writeExtended(memory: Memory, at: number, value: number): void {
  const magnitude = Math.abs(value);
  let exponent = 0;
  let significand = 0;
  if (!Number.isFinite(value)) {
    exponent = 0x7fff;
    significand = Number.isNaN(value) ? 3 * 2 ** 62 : 2 ** 63;
  } else if (magnitude > 0) {
    exponent = exponentOf(magnitude) + EXTENDED_BIAS;
    significand = scale(magnitude, 63 - exponentOf(magnitude));
  }
  memory.setUint32(at, significand % 2 ** 32, true);
  memory.setUint32(at + 4, significand / 2 ** 32, true);
  memory.setUint32(at + 8, exponent | (isNegative(value) ? 0x8000 : 0), true);
  memory.setUint32(at + 12, 0, true);
}

/** significand * 2^exponent where that is below the normal doubles, rounded once to the few bits left there. */
function roundTiny(significand: bigint, exponent: number): number {
  const dropped = BigInt(Math.min(-1074 - exponent, 115));
  const kept = significand >> dropped;
  const excess = (significand - (kept << dropped)) * 2n - (1n << dropped);
  return Number(excess > 0n || (excess === 0n && kept % 2n === 1n) ? kept + 1n : kept) * Number.MIN_VALUE;
}

function readExtended(memory: Memory, at: number): number {
  const low = memory.getUint32(at, true);
  const high = memory.getUint32(at + 4, true);
  const top = memory.getUint16(at + 8, true);
  const exponent = (top & 0x7fff) - EXTENDED_BIAS;
  if ((top & 0x7fff) === 0x7fff && ((high << 1) | low) !== 0) return Number.NaN;
  let magnitude = Number.POSITIVE_INFINITY;
  if (exponent < -1022) magnitude = roundTiny(memory.getBigUint64(at, true), exponent - 63);
  else if (exponent < 1024) magnitude = scale(high * 2 ** 32 + low, exponent - 63);
  return top & 0x8000 ? -magnitude : magnitude;
}

const QUAD_FRACTION = 112n;

/** IEEE 754 binary128: a sign, 15 bits of exponent and 112 of fraction. Always exact. */
export function writeQuad(memory: Memory, at: number, value: number): void {
  const magnitude = Math.abs(value);
  let exponent = 0;
  let fraction = 0;
  if (!Number.isFinite(value)) {
    exponent = 0x7fff;
    fraction = Number.isNaN(value) ? 2 ** 111 : 0;
  } else if (magnitude > 0) {
    exponent = exponentOf(magnitude) + EXTENDED_BIAS;
    fraction = scale(magnitude, 112 - exponentOf(magnitude)) - 2 ** 112;
  }
  const top = BigInt(exponent | (isNegative(value) ? 0x8000 : 0));
  const whole = (top << QUAD_FRACTION) | BigInt(fraction);
  memory.setBigUint64(at, BigInt.asUintN(64, whole), true);
  memory.setBigUint64(at + 8, whole >> 64n, true);
}

/** `Number` rounds a bigint to the nearest, ties to even. */
export function readQuad(memory: Memory, at: number): number {
  const top = memory.getUint16(at + 14, true);
  const fraction = (BigInt.asUintN(48, memory.getBigUint64(at + 8, true)) << 64n) | memory.getBigUint64(at, true);
  const exponent = (top & 0x7fff) - EXTENDED_BIAS;
  if ((top & 0x7fff) === 0x7fff && fraction !== 0n) return Number.NaN;
  const significand = (1n << QUAD_FRACTION) | fraction;
  let magnitude = Number.POSITIVE_INFINITY;
  if (exponent < -1022) magnitude = roundTiny(significand, exponent - 112);
  else if (exponent < 1024) magnitude = scale(Number(significand), exponent - 112);
  return top & 0x8000 ? -magnitude : magnitude;
}

function checked(store: (memory: Memory, at: number, value: number) => void, read: Codec['read']): Codec {
  return {
    write(memory, at, value) {
      if (typeof value !== 'number') throw mismatch('a number', value);
      store(memory, at, value);
    },
    read,
  };
}

export function floatCodec({ size }: FloatType): Codec {
  switch (size) {
    case 2:
      return checked(
        (memory, at, value) => memory.setUint16(at, toHalf(value), true),
        (memory, at) => fromHalf(memory.getUint16(at, true)),
      );
    case 4:
      return checked(
        (memory, at, value) => memory.setFloat32(at, value, true),
        (memory, at) => memory.getFloat32(at, true),
      );
    case 8:
      return checked(
        (memory, at, value) => memory.setFloat64(at, value, true),
        (memory, at) => memory.getFloat64(at, true),
      );
    default:
      return HOST.longDouble === 'x87' ? checked(writeExtended, readExtended) : checked(writeQuad, readQuad);
  }
}
