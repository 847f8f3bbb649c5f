/** `__builtin_clear_padding` */
import { placesOf } from '../../c/layout.js';
import { hasVariableSize } from '../../c/relations.js';
import type { Expression } from '../../c/tree.js';
import type { RecordTag, Type } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import { SCRIPT_TARGET } from '../machine.js';
import type { Builder } from './builder.js';
import { MAX_COPY_DEPTH, MAX_PADDED_SIZE } from './limits.js';
import { read, write } from './places.js';
import { memoryAt, size, TYPES } from './shapes.js';
import { binary, i32 } from './values.js';

export function clearPadding(b: Builder, operand: Expression): void {
  const pointer = operand.kind === 'convert' && !operand.explicit ? operand.operand : operand;
  const type = pointer.type.kind === 'pointer' ? pointer.type.to : TYPES.char;
  if (hasVariableSize(type)) throw b.unsupported('A script cannot clear the padding of a variable-length array');
  if (size(type) > MAX_PADDED_SIZE) throw b.limit(`This object is larger than the limit of ${MAX_PADDED_SIZE} bytes`);
  const address = b.pin(b.scalar(operand));
  for (const [offset, mask] of valueBits(b, type, new Map(), 0).entries()) {
    if (mask === 0xff) continue;
    const place = memoryAt(address, offset);
    write(b, place, TYPES.char, mask === 0 ? i32(0) : binary('and', read(b, place, TYPES.char) as Value, mask));
  }
}

/** For each byte of a type, the bits that are no padding. */
function valueBits(b: Builder, type: Type, known: Map<RecordTag, Uint8Array>, depth: number): Uint8Array {
  if (depth > MAX_COPY_DEPTH) throw b.limit(`This type is nested deeper than the limit of ${MAX_COPY_DEPTH} levels`);
  const earlier = type.kind === 'record' ? known.get(type.tag) : undefined;
  if (earlier !== undefined) return earlier;
  const masks = Buffer.alloc(size(type));
  if (masks.length === 0) return masks;
  if (type.kind !== 'record')
    return masks.fill(type.kind === 'array' ? valueBits(b, type.element, known, depth + 1) : 0xff);
  const keep = (at: number, mask: number) => masks.writeUInt8(masks.readUInt8(at) | mask, at);
  for (const [i, { offset, bitOffset = 0 }] of placesOf(type.tag, SCRIPT_TARGET).entries()) {
    const member = type.tag.body?.members[i];
    if (member === undefined) continue;
    if (member.bitWidth === undefined) {
      for (const [at, mask] of valueBits(b, member.type, known, depth + 1).entries()) keep(offset + at, mask);
    } else if (member.name !== undefined) {
      for (let bit = bitOffset; bit < bitOffset + member.bitWidth; bit++) keep(offset + (bit >> 3), 1 << (bit & 7));
    }
  }
  known.set(type.tag, masks);
  return masks;
}
