/** Every size, alignment, offset and bit position in a case: as C expressions, and as Ferrule has them. */
import { valuesOf } from './cases.js';
import { isAggregate, membersOf } from './model.js';

/** Each member that C can name. `actual` is Ferrule's type, if there is one yet. */
function memberFacts(name, type, actual, origin) {
  return membersOf(type).flatMap((member, index) => {
    const placed = actual?.members[index];
    const offset = origin + placed?.offset;
    if (member.role === 'padding') return [];
    if (member.role === 'anonymous') return memberFacts(name, member.type, placed?.type, offset);
    if (member.width === undefined) return [{ c: `offsetof(${name}, ${member.c})`, value: offset }];
    const bits = { first: offset * 8 + placed?.bitOffset, width: placed?.bitWidth };
    return [{ c: `&(${name}){ .${member.c} = -1 }`, bits, name, member: member.c }];
  });
}

function innerFacts(declarations, type, actual) {
  if (type.kind === 'array') return typeFacts(declarations, type.element, actual?.element);
  if (!isAggregate(type)) return [];
  return membersOf(type).flatMap((member, index) =>
    (member.role === 'anonymous' ? innerFacts : typeFacts)(declarations, member.type, actual?.members[index].type),
  );
}

function typeFacts(declarations, type, actual) {
  const inner = innerFacts(declarations, type, actual);
  if (type.kind === 'array' && type.length === undefined) return inner;
  const name = declarations.nameOf(type);
  const members = isAggregate(type) ? memberFacts(name, type, actual, 0) : [];
  return [
    ...inner,
    { c: `sizeof(${name})`, value: actual?.size },
    // `_Alignof` stops at the widest register that the flags allow; this is what places members and arguments.
    { c: `__alignof__(${name})`, value: actual?.align },
    ...members.map((fact) => ({ ...fact, size: actual?.size })),
  ];
}

/**
 * A fact is a C constant `c` with the `value` that Ferrule expects of it. For a bitfield, the constant is the address
 * of `size` bytes in which just those `bits` are set, for `member` of the type `name`.
 * `types` are Ferrule's, for each of the case's values.
 */
export function layoutFacts(declarations, example, types = []) {
  return valuesOf(example).flatMap(({ type }, index) => typeFacts(declarations, type, types[index]));
}
