/** Types whose size depends on a count: a flexible array, or a struct that ends in one. */
import { type Field, fieldsOf } from '../types/fields.js';
import { type CType, nativeOf } from '../types/model.js';
import { isFlexible } from '../types/validate.js';
import { countOf } from './arrays.js';

export interface FlexiblePart {
  readonly element: CType;
  readonly offset: number;
  /** The member that it is, unless it is the whole type. */
  readonly field: Field | undefined;
}

/** The flexible array that a struct ends in, even inside an anonymous struct. */
function flexibleFieldOf(type: CType): Field | undefined {
  if (type.kind !== 'struct') return undefined;
  const declared = type.declared.at(-1);
  if (declared === undefined || (declared.name !== undefined && !isFlexible(declared.type))) return undefined;
  const last = fieldsOf(type).at(-1);
  if (!last?.merged) return last && isFlexible(last.type) ? last : undefined;
  const inner = flexibleFieldOf(last.type);
  return inner && { ...inner, offset: last.offset + inner.offset };
}

export function flexiblePartOf(type: CType): FlexiblePart | undefined {
  const field = flexibleFieldOf(type);
  const array = nativeOf(field?.type ?? type);
  if (array.kind !== 'array' || array.length !== undefined) return undefined;
  return { element: array.element, offset: field?.offset ?? 0, field };
}

/** How many elements `value` has for the flexible part. */
export function countIn(value: unknown, { field, element }: FlexiblePart): number {
  return countOf(field === undefined ? value : (value as Record<string, unknown> | null)?.[field.key], element);
}

export function sizeWith(type: CType, { offset, element }: FlexiblePart, count: number): number {
  return Math.max(type.size, offset + count * element.size);
}
