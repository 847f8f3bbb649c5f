/** Bitfields. An access touches only the bytes that hold some of the field, in as few pieces as that allows. */
import type { Bits } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import type { ValueType } from '../../wasm/operators.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { type Access, inside, load, pinned, store } from './memory.js';
import { isSigned, isWide, type Memory, type Operand, type Parts, partsOf } from './shapes.js';
import { binary, constant, narrowed, widthOf } from './values.js';
import { widened } from './wide.js';

interface Piece {
  readonly place: Memory;
  readonly access: Access;
  /** Which bit of the field is the piece's lowest. It is negative if the piece starts before the field. */
  readonly first: number;
}

function piecesOf(b: Builder, place: Memory, { offset, width }: Bits, type: ValueType, isVolatile: boolean): Piece[] {
  const base = pinned(b, place);
  const end = Math.ceil((offset + width) / 8);
  const pieces: Piece[] = [];
  for (let at = offset >> 3, bytes = widthOf(type) / 8; at < end; at += bytes) {
    while (at + bytes > end) bytes /= 2;
    const access = { type, bytes, isSigned: false, isVolatile };
    pieces.push({ place: inside(base, at), access, first: at * 8 - offset });
  }
  return pieces;
}

function shifted(value: Value, left: number): Value {
  return left < 0 ? binary('shr_u', value, -left) : binary('shl', value, left);
}

function readField(b: Builder, place: Memory, bits: Bits, type: ValueType, isVolatile: boolean): Value {
  return piecesOf(b, place, bits, type, isVolatile)
    .map(({ place, access, first }) => shifted(load(b, place, access), first))
    .reduce((low, high) => binary('or', low, high));
}

function writeField(b: Builder, place: Memory, bits: Bits, given: Value, isVolatile: boolean): void {
  const value = b.pin(given);
  const ones = (1n << BigInt(bits.width)) - 1n;
  for (const { place: part, access, first } of piecesOf(b, place, bits, value.type, isVolatile)) {
    const whole = (1n << BigInt(access.bytes * 8)) - 1n;
    const mask = (ones >> BigInt(first)) & whole;
    let merged = shifted(value, -first);
    if (mask !== whole) {
      const kept = binary('and', load(b, part, access), constant(value.type, whole ^ mask));
      merged = binary('or', kept, binary('and', merged, mask));
    }
    store(b, part, access, merged);
  }
}

/** The fields that hold the halves of an `__int128`. A narrow one has only the low half. */
function halvesOf({ offset, width }: Bits): Bits[] {
  const low = { offset, width: Math.min(width, 64) };
  return width > 64 ? [low, { offset: offset + 64, width: width - 64 }] : [low];
}

/** What a field holds once it is given a value. */
export function truncated(b: Builder, value: Operand, type: Type, { width }: Bits): Operand {
  const signed = isSigned(type);
  if (value.op !== 'parts') return narrowed(value as Value, width, signed);
  const [low, high] = value.parts as [Value, Value];
  if (width <= 64) return widened(b, narrowed(low, width, signed), signed);
  return partsOf(b.pin(low), b.pin(narrowed(high, width - 64, signed)));
}

export function readBits(b: Builder, place: Memory, bits: Bits, type: Type, isVolatile: boolean): Operand {
  if (!isWide(type)) return truncated(b, readField(b, place, bits, b.typeOf(type), isVolatile), type, bits);
  const base = pinned(b, place);
  return truncated(
    b,
    partsOf(...halvesOf(bits).map((half) => readField(b, base, half, 'i64', isVolatile))),
    type,
    bits,
  );
}

export function writeBits(b: Builder, place: Memory, bits: Bits, value: Value | Parts, isVolatile: boolean): void {
  if (value.op !== 'parts') {
    writeField(b, place, bits, value, isVolatile);
    return;
  }
  const base = pinned(b, place);
  for (const [i, half] of halvesOf(bits).entries()) writeField(b, base, half, value.parts[i] as Value, isVolatile);
}
