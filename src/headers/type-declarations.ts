/** What is said of a typedef or a tag. */
import type { Member, Tag, Typedef } from '../c/types.js';
import { layoutOf } from '../types/layout.js';
import { type CType, isAggregate } from '../types/model.js';
import type { Target } from '../types/target.js';
import { commentOf } from './comments.js';
import type { TypeDeclaration } from './declarations.js';
import { memberLayouts } from './layouts.js';

/** Its C name, which an unnamed tag lacks. */
export function keyOf(entity: Typedef | Tag): string | undefined {
  return 'kind' in entity ? entity.name.text : entity.name && `${entity.keyword} ${entity.name}`;
}

/** The named members, with those of an anonymous one in its place. */
export function namedMembers(tag: Tag | undefined): Member[] {
  const members = tag !== undefined && 'body' in tag ? (tag.body?.members ?? []) : [];
  return members.flatMap((member) =>
    member.name !== undefined ? [member] : namedMembers('tag' in member.type ? member.type.tag : undefined),
  );
}

export function describeType(
  entity: Typedef | Tag,
  type: CType,
  target: Target,
): Pick<TypeDeclaration, 'kind' | 'size' | 'align' | 'members' | 'doc'> {
  const doc = commentOf(entity.start, 'kind' in entity ? entity.name : entity.start, 'semicolon');
  const { kind } = type;
  if (kind === 'void' || kind === 'opaque') return { kind, doc };
  const { size, align } = layoutOf(type, target);
  const tag = 'kind' in entity ? ('tag' in entity.type ? entity.type.tag : undefined) : entity;
  if (!isAggregate(type) || (tag !== entity && tag?.name !== undefined)) return { kind, size, align, doc };
  const docs = new Map(
    namedMembers(tag).map(({ name, start }) => [name?.text, commentOf(start, name ?? start, 'semicolon')]),
  );
  const members = memberLayouts(type, target).map((member) => ({ ...member, doc: docs.get(member.name) }));
  return { kind, size, align, members, doc };
}
