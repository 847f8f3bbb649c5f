/** What is said of a typedef or a tag. */
import type { Member, Tag, Typedef } from '../c/types.js';
import { commentOf } from './comments.js';
import type { NamedType } from './declarations.js';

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

export function commentsOfType(entity: Typedef | Tag): Pick<NamedType, 'doc' | 'memberDocs'> {
  const doc = commentOf(entity.start, 'kind' in entity ? entity.name : entity.start, 'semicolon');
  const tag = 'kind' in entity ? ('tag' in entity.type ? entity.type.tag : undefined) : entity;
  if (tag === undefined || (tag !== entity && tag.name !== undefined)) return { doc, memberDocs: undefined };
  const memberDocs = new Map<string, string | undefined>();
  for (const { name, start } of namedMembers(tag))
    if (name) memberDocs.set(name.text, commentOf(start, name, 'semicolon'));
  return { doc, memberDocs };
}
