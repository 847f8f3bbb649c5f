/** Scalars as they lie in memory, and as the front end's constants, whose arithmetic the debugger borrows. */
import { complex, float, integer, partOf } from '../../c/folding.js';
import { spell } from '../../c/print.js';
import type { Bits, Constant } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import { failure } from '../../support/errors.js';
import { isSigned, registerType, size } from '../lower/shapes.js';

export function unsignedIn(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

export function bytesOf(value: bigint, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, index) => Number(BigInt.asUintN(8, value >> BigInt(8 * index))));
}

function viewOf(type: Type, bytes: Uint8Array): DataView {
  if (registerType(type) === undefined) throw failure('UNSUPPORTED', `A script cannot compute with '${spell(type)}'`);
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function decode(type: Type, bytes: Uint8Array): Constant {
  if (type.kind === 'complex') {
    const part = (start: number) => decode(type.element, bytes.subarray(start, start + type.element.size));
    return complex(part(0), part(type.element.size)) as Constant;
  }
  if (type.kind === 'floating') {
    const view = viewOf(type, bytes);
    return float({ value: type.size === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true) });
  }
  const value = unsignedIn(bytes);
  return integer(isSigned(type) ? BigInt.asIntN(bytes.length * 8, value) : value);
}

export function encode(type: Type, constant: Constant): Uint8Array {
  if (constant.kind === 'integer') return bytesOf(constant.value, size(type));
  const bytes = new Uint8Array(size(type));
  if (constant.kind === 'complex' && type.kind === 'complex') {
    bytes.set(encode(type.element, partOf(constant.real, type.element)));
    bytes.set(encode(type.element, partOf(constant.imaginary, type.element)), type.element.size);
  } else if (constant.kind === 'float') {
    viewOf(type, bytes)[bytes.length === 4 ? 'setFloat32' : 'setFloat64'](0, constant.value, true);
  }
  return bytes;
}

/** How many bytes a bitfield touches. */
export function spanOf({ offset, width }: Bits): number {
  return Math.ceil((offset + width) / 8);
}

/** A bitfield's value, as a whole object of its type. */
export function extracted(type: Type, bytes: Uint8Array, { offset, width }: Bits): Uint8Array {
  const shifted = unsignedIn(bytes) >> BigInt(offset);
  return bytesOf(isSigned(type) ? BigInt.asIntN(width, shifted) : BigInt.asUintN(width, shifted), size(type));
}

/** The bytes around a bitfield, with a new value in it. */
export function inserted(around: Uint8Array, value: Uint8Array, { offset, width }: Bits): Uint8Array {
  const mask = ((1n << BigInt(width)) - 1n) << BigInt(offset);
  return bytesOf((unsignedIn(around) & ~mask) | ((unsignedIn(value) << BigInt(offset)) & mask), around.length);
}

/** An object with a type. */
export interface Contents {
  readonly type: Type;
  readonly bytes: Uint8Array;
  /** With its identity, in a checked build. */
  readonly address: bigint | undefined;
}
