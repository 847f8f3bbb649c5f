/** Bitfields. The bits are moved to or from a whole value of the field's type, which that type's codec converts. */
import { Area, type Memory } from '../memory/area.js';
import { Fault } from '../memory/fault.js';
import type { CType } from '../types/model.js';
import { rangeOf } from '../types/validate.js';
import type { Catalog, Codec } from './codec.js';
import { customCodec } from './custom.js';
import { integerBaseOf, outOfRange } from './integers.js';

const whole = new Area(Buffer.alloc(17), 0);
const { bytes } = whole;

/** Fills `whole` above `width` bits with copies of the sign, or with zeros. Returns whether that changed anything. */
function extend(width: number, size: number, signed: boolean): boolean {
  const negative = signed && ((bytes[(width - 1) >> 3] as number) >> ((width - 1) & 7)) & 1;
  let changed = false;
  for (let index = width >> 3; index < size; index++) {
    const above = index === width >> 3 ? (0xff << (width & 7)) & 0xff : 0xff;
    const before = bytes[index] as number;
    bytes[index] = negative ? before | above : before & ~above;
    changed ||= bytes[index] !== before;
  }
  return changed;
}

/** Only the bytes that hold the field are touched, because its neighbours may end the allocation. */
function fetch(memory: Memory, first: number, shift: number, width: number): void {
  const count = (shift + width + 7) >> 3;
  let next = memory.getUint8(first);
  for (let index = 0; index < count; index++) {
    const low = next;
    next = index + 1 < count ? memory.getUint8(first + index + 1) : 0;
    bytes[index] = (low | (next << 8)) >> shift;
  }
}

function deposit(memory: Memory, first: number, shift: number, width: number): void {
  for (let index = 0; index * 8 < shift + width; index++) {
    const fresh = (((bytes[index] as number) << 8) | (bytes[index - 1] ?? 0)) >> (8 - shift);
    const from = index === 0 ? shift : 0;
    const mask = (1 << Math.min(8, shift + width - index * 8)) - (1 << from);
    memory.setUint8(first + index, (memory.getUint8(first + index) & ~mask) | (fresh & mask));
  }
}

export function bitfieldCodec(type: CType, bitOffset: number, width: number, catalog: Catalog): Codec {
  if (type.kind === 'custom') return customCodec(type, bitfieldCodec(type.base, bitOffset, width, catalog));
  const codec = catalog.codecOf(type);
  const base = integerBaseOf(type);
  const { size } = base;
  const signed = base.kind === 'integer' && base.signed;
  const refuse = (value: unknown): Fault => outOfRange(value, rangeOf(base, width), `${width} bits of ${base}`);
  return {
    write(memory, at, value, scope) {
      try {
        codec.write(whole, 0, value, scope);
      } catch (error) {
        throw error instanceof Fault && error.reason === 'OUT_OF_RANGE' && typeof value !== 'string'
          ? refuse(value)
          : error;
      }
      if (extend(width, size, signed)) throw refuse(value);
      deposit(memory, at + (bitOffset >> 3), bitOffset & 7, width);
    },
    read(memory, at, reader) {
      fetch(memory, at + (bitOffset >> 3), bitOffset & 7, width);
      extend(width, size, signed);
      return codec.read(whole, 0, reader);
    },
  };
}
