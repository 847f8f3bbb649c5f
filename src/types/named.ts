/**
 * A named type is an object that holds only its name and inherits the rest from its definition. So it reads exactly
 * as the definition does, and a name that was declared first can be completed in place, as in C: every pointer
 * type and alias that already refers to it sees the definition. A type with a typedef's alignment is made in the
 * same way, and holds only that alignment.
 */
import type { CType } from './model.js';

export function nameType(name: string, definition: CType): CType {
  return Object.create(definition, { name: { value: name, enumerable: true } });
}

export function redefine(named: CType, definition: CType): void {
  Object.setPrototypeOf(named, definition);
}

/** What stands after the `=` in a named type's definition, which may be another name. */
export function definitionOf(named: CType): CType {
  return Object.getPrototypeOf(named);
}

/** Whether it is `(T ^N)` itself, and not a name for one. `definitionOf` gives its `T`. */
export function isRealigned(type: CType): boolean {
  return type.statedAlign !== undefined && Object.hasOwn(type, 'statedAlign');
}

/** The type without its names, and without the alignments that typedefs gave it. */
export function underlying<T extends CType>(type: T): T {
  let bare = type;
  while (bare.name !== undefined || bare.statedAlign !== undefined) bare = definitionOf(bare) as T;
  return bare;
}

/** The name closest to the definition, which stands for C's struct tag: aliases of one struct share it. */
export function tagOf(type: CType): string | undefined {
  if (type.kind === 'opaque') return type.tag;
  let tag: string | undefined;
  for (let level: CType = type; level.name !== undefined; level = definitionOf(level)) tag = level.name;
  return tag;
}
