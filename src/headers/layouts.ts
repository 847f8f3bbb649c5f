/** The layouts of a header's types, as data. */

import { LazyTypes } from '../bindings/lazy-types.js';
import { layoutOf } from '../types/layout.js';
import { type CType, isAggregate } from '../types/model.js';
import { type Target, targetNamed } from '../types/target.js';
import type { Collected, Declarations, MemberLayout, TypeDeclaration } from './declarations.js';

/** The named members, with those of an anonymous one in its place. */
function memberLayouts(type: CType, target: Target, start = 0): MemberLayout[] {
  return layoutOf(type, target).members.flatMap(({ name, type, offset, bitOffset, bitWidth }): MemberLayout[] => {
    if (name === undefined) return isAggregate(type) ? memberLayouts(type, target, start + offset) : [];
    const { size } = layoutOf(type, target);
    return [
      {
        name,
        type: String(type),
        offset: start + offset,
        size,
        ...(bitWidth !== undefined && { bitOffset, bitWidth }),
      },
    ];
  });
}

export function withLayouts(collected: Collected): Declarations {
  const target = targetNamed(collected.target);
  const named = LazyTypes.of(collected.definitions);
  const types = collected.types.map(({ memberDocs, ...described }): TypeDeclaration => {
    const type = named.parse(described.type);
    const { kind } = type;
    if (kind === 'void' || kind === 'opaque') return { ...described, kind };
    const { size, align } = layoutOf(type, target);
    if (memberDocs === undefined || !isAggregate(type)) return { ...described, kind, size, align };
    const members = memberLayouts(type, target).map((member) => ({ ...member, doc: memberDocs.get(member.name) }));
    return { ...described, kind, size, align, members };
  });
  return { ...collected, types };
}

/** Whether each byte of the type, and of all that it holds, is in the same place on both targets. */
export function sameLayout(type: CType, first: Target, second: Target): boolean {
  const [a, b] = [layoutOf(type, first), layoutOf(type, second)];
  if (a.size !== b.size || a.align !== b.align) return false;
  return a.members.every((member, index) => {
    const other = b.members[index];
    if (member.offset !== other?.offset || member.bitOffset !== other.bitOffset) return false;
    // A named type is compared in its own turn.
    return member.type.name !== undefined || sameLayout(member.type, first, second);
  });
}
