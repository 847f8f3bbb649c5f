/** How the members of a struct or union appear to JavaScript. */
import { isMerged, isPadding, isPositional } from './layout.js';
import type { AggregateType, CType, Member } from './model.js';

/** A member that holds a value, under the property that JavaScript knows it by. */
export interface Field extends Member {
  readonly key: string;
  /** An anonymous struct or union, as in C11: it has no property, and its own fields join its parent's. */
  readonly merged: boolean;
}

export function hasMergedFields(type: AggregateType): boolean {
  const positional = isPositional(type);
  return type.declared.some((member) => isMerged(member, positional));
}

const hollow = new WeakMap<CType, boolean>();

/** An anonymous member with no fields is left out, since names can multiply such members without limit. */
function isHollow(type: AggregateType): boolean {
  const known = hollow.get(type) ?? fieldsOf(type).length === 0;
  hollow.set(type, known);
  return known;
}

export function fieldsOf(type: AggregateType): Field[] {
  const positional = isPositional(type);
  const fields: Field[] = [];
  for (const [index, member] of type.members.entries()) {
    if (isPadding(member, positional)) continue;
    const key = member.name ?? String(positional ? fields.length : index);
    const merged = isMerged(member, positional);
    if (!merged || !isHollow(member.type as AggregateType)) fields.push({ ...member, key, merged });
  }
  return fields;
}

/** Visits every property of a value, with anonymous members opened up and offsets counted from `origin`. */
export function visitFields(type: AggregateType, visit: (field: Field) => void, origin = 0): void {
  for (const field of fieldsOf(type)) {
    const offset = origin + field.offset;
    if (field.merged) visitFields(field.type as AggregateType, visit, offset);
    else visit(origin === 0 ? field : { ...field, offset });
  }
}

export function flatFieldsOf(type: AggregateType): Field[] {
  const fields: Field[] = [];
  visitFields(type, (field) => fields.push(field));
  return fields;
}
