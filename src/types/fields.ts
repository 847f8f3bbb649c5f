/** How the members of a struct or union appear to JavaScript. */
import { isPadding, isPositional } from './layout.js';
import { type AggregateType, type Declared, isAggregate, type Member } from './model.js';

/** A member that holds a value, under the property that JavaScript knows it by. */
export interface Field extends Member {
  readonly key: string;
  /** An anonymous struct or union, as in C11: it has no property, and its own fields join its parent's. */
  readonly merged: boolean;
}

function isMerged({ name, type, anonymous }: Declared, positional: boolean): boolean {
  if (name !== undefined || positional || !isAggregate(type)) return false;
  return (anonymous || type.name === undefined) && !isPositional(type);
}

export function hasMergedFields(type: AggregateType): boolean {
  const positional = isPositional(type);
  return type.declared.some((member) => isMerged(member, positional));
}

export function fieldsOf(type: AggregateType): Field[] {
  const positional = isPositional(type);
  const fields: Field[] = [];
  for (const [index, member] of type.members.entries()) {
    if (isPadding(member, positional)) continue;
    const key = member.name ?? String(positional ? fields.length : index);
    fields.push({ ...member, key, merged: isMerged(member, positional) });
  }
  return fields;
}

/** Every property of a value, with anonymous members opened up and offsets counted from the start of `type`. */
export function flatFieldsOf(type: AggregateType): Field[] {
  return fieldsOf(type).flatMap((field) =>
    field.merged
      ? flatFieldsOf(field.type as AggregateType).map((inner) => ({ ...inner, offset: field.offset + inner.offset }))
      : [field],
  );
}
