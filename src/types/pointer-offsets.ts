import { type CType, isAggregate, nativeOf } from './model.js';

const known = new WeakMap<CType, readonly number[]>();

/** Pointers further in are not looked at, so that the work after a call does not grow with an array's length. */
const MOST_POINTERS = 256;

function find(type: CType): number[] {
  if (type.kind === 'pointer') return [0];
  if (isAggregate(type))
    return type.members.flatMap((member) => pointerOffsets(member.type).map((at) => member.offset + at));
  if (type.kind !== 'array') return [];
  const inner = pointerOffsets(type.element);
  const length =
    inner.length === 0 ? 0 : Math.min(type.length ?? MOST_POINTERS, Math.ceil(MOST_POINTERS / inner.length));
  return Array.from({ length }, (_, index) => inner.map((at) => index * type.element.size + at)).flat();
}

/** Where a value of this type may hold a pointer, in order. A flexible array counts as a long one. */
export function pointerOffsets(declared: CType): readonly number[] {
  const type = nativeOf(declared);
  let offsets = known.get(type);
  if (offsets === undefined) {
    offsets = [...new Set(find(type))].sort((a, b) => a - b).slice(0, MOST_POINTERS);
    known.set(type, offsets);
  }
  return offsets;
}
