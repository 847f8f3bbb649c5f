// What a back end would do with constants and initialisers: turn them into bytes.
import assert from 'node:assert/strict';
import { sizeOf } from '../../src/c/layout.js';
import { bitLength, exactOf, formatOf, isFiniteReal, isNegative, truncated } from '../../src/c/reals.js';
import { HOST } from '../../src/types/target.js';

function floatBits(real, type) {
  const { precision, maxExponent } = formatOf(type, HOST);
  // Only the x87's format stores its leading bit.
  const stored = BigInt(precision === 64 ? 64 : precision - 1);
  const top = 2 * maxExponent + 1;
  const pack = (biased, significand) => {
    const sign = isNegative(real) ? top + 1 : 0;
    return (BigInt(sign + biased) << stored) | BigInt.asUintN(Number(stored), significand);
  };
  if (!isFiniteReal(real)) return pack(top, (Number.isNaN(real.value) ? 3n : 2n) << BigInt(precision - 2));
  const { significand, exponent } = exactOf(real);
  const magnitude = significand < 0n ? -significand : significand;
  if (magnitude === 0n) return pack(0, 0n);
  const biased = Math.max(bitLength(magnitude) - 1 + exponent + maxExponent, 0);
  const shift = BigInt(exponent - (Math.max(biased, 1) - maxExponent - precision + 1));
  assert.equal((magnitude << shift) >> shift, magnitude, 'the value is not rounded to its type');
  return pack(biased, magnitude << shift);
}

/** An address has no bytes until it is linked, so the tests use only null ones. */
export function bitsOf(constant, type) {
  if (constant.kind === 'integer') return constant.value;
  if (constant.kind === 'float') return floatBits(constant, type);
  if (constant.kind === 'string') {
    const { units, element } = constant.literal;
    return [...units].reduceRight((bits, unit) => (bits << BigInt(8 * element.size)) | BigInt(unit), 0n);
  }
  const { element } = type;
  const [real, imaginary] = [constant.real, constant.imaginary].map((part) =>
    element.kind === 'floating' ? floatBits(part, element) : BigInt.asUintN(8 * element.size, truncated(part)),
  );
  return real | (imaginary << BigInt(8 * element.size));
}

export function bitsOfInitializer({ stores }) {
  let object = 0n;
  for (const { offset, bits, type, value, constant, repeats } of stores) {
    const width = bits?.width ?? 8 * sizeOf(type, HOST);
    const stored = constant ? bitsOf(constant, type) : value ? bitsOfCopy(value) : 0n;
    let offsets = [offset];
    for (const { count, stride } of repeats) {
      offsets = offsets.flatMap((first) => Array.from({ length: count }, (_, i) => first + i * stride));
    }
    for (const at of offsets) {
      const shift = BigInt(8 * at + (bits?.offset ?? 0));
      object = (object & ~(BigInt.asUintN(width, -1n) << shift)) | (BigInt.asUintN(width, stored) << shift);
    }
  }
  return object;
}

function bitsOfCopy(node) {
  return node.operand ? bitsOfCopy(node.operand) : bitsOfInitializer((node.variable ?? node).initializer);
}

/** As `dump` prints them. */
export function hexOf(bits, size) {
  const bytes = Array.from({ length: size }, (_, i) => Number(BigInt.asUintN(8, bits >> BigInt(8 * i))));
  return `${Buffer.from(bytes).toString('hex')}.`;
}
