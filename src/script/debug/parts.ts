/** The members and elements of an object. */
import { placesOf } from '../../c/layout.js';
import { size } from '../lower/shapes.js';
import { SCRIPT_TARGET } from '../machine.js';
import { type Contents, extracted, spanOf } from './bytes.js';

export function lengthOf({ type }: Contents): number {
  return type.kind === 'array' || type.kind === 'vector' ? (type.length ?? 0) : 0;
}

function partOf({ bytes, address }: Contents, type: Contents['type'], offset: number): Contents {
  const part = bytes.subarray(offset, offset + size(type));
  return { type, bytes: part, address: address === undefined ? undefined : address + BigInt(offset) };
}

/** It must be an array or a vector. */
export function elementOf(whole: Contents, index: number): Contents {
  const { element } = whole.type as Extract<Contents['type'], { kind: 'array' }>;
  return partOf(whole, element, index * size(element));
}

/** An anonymous struct or union has an empty name. */
export function membersOf(whole: Contents): [name: string, Contents][] {
  if (whole.type.kind !== 'record' || whole.type.tag.body === undefined) return [];
  const places = placesOf(whole.type.tag, SCRIPT_TARGET);
  return whole.type.tag.body.members.flatMap(({ name, type, bitWidth }, index): [string, Contents][] => {
    const { offset = 0, bitOffset = 0 } = places[index] ?? {};
    if (bitWidth === undefined) return [[name?.text ?? '', partOf(whole, type, offset)]];
    if (name === undefined) return [];
    const bits = { offset: bitOffset, width: bitWidth };
    const bytes = extracted(type, whole.bytes.subarray(offset, offset + spanOf(bits)), bits);
    return [[name.text, { type, bytes, address: undefined }]];
  });
}
