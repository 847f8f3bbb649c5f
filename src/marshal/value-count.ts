/** Refuses to copy out a value that would exhaust the heap. Size is no guide, since empty structs have none. */
import { Fault } from '../memory/fault.js';
import { MAX_VALUES } from '../types/limits.js';
import { type CType, nativeOf } from '../types/model.js';

const counts = new WeakMap<CType, number>();

export function valuesIn(declared: CType): number {
  const type = nativeOf(declared);
  if (type.kind !== 'array' && type.kind !== 'struct') return 1;
  let count = counts.get(type);
  if (count === undefined) {
    count =
      type.kind === 'array'
        ? 1 + (type.length ? type.length * valuesIn(type.element) : 0)
        : type.declared.reduce((sum, member) => sum + valuesIn(member.type), 1);
    counts.set(type, count);
  }
  return count;
}

export function checkValueCount(count: number): void {
  if (count <= MAX_VALUES) return;
  throw new Fault('LIMIT', `a copy would hold more than the limit of ${MAX_VALUES} values. Use a view`);
}
