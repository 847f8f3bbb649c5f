/**
 * Sizes, alignments and the places of members. The engine in src/types/layout.ts places the members, one record at a
 * time, with a stand-in of the right size and alignment for each.
 */
import { makeType, withAlignment } from '../types/construct.js';
import { layoutOf } from '../types/layout.js';
import type { CType, Declared } from '../types/model.js';
import { PRIMITIVES } from '../types/primitives.js';
import type { Target } from '../types/target.js';
import { ATOMIC, type Member, type RecordBody, type RecordTag, type Type } from './types.js';

interface MemberPlace {
  /** In bytes. */
  readonly offset: number;
  /** The first bit of a bitfield, counted from the low bit at `offset`. */
  readonly bitOffset: number | undefined;
}

export interface FoundMember extends MemberPlace {
  readonly member: Member;
  /** Indices of members, through any anonymous ones. The last is that of `member`. */
  readonly path: readonly number[];
  /** Those of the anonymous members on the way. */
  readonly qualifiers: number;
}

interface RecordLayout {
  readonly target: Target;
  readonly size: number;
  readonly align: number;
  readonly places: readonly MemberPlace[];
}

const layouts = new WeakMap<RecordBody, RecordLayout>();
const others = new WeakMap<Target, Target>();
const indices = new WeakMap<RecordBody, ReadonlyMap<string, number>>();

/** As in GNU C, it is 1 for `void` and functions. It is 0 for other incomplete types, and if it is not constant. */
export function sizeOf(type: Type, target: Target): number {
  switch (type.kind) {
    case 'void':
    case 'function':
      return 1;
    case 'integer':
    case 'floating':
      return type.size;
    case 'complex':
      return 2 * type.element.size;
    case 'vector':
      return type.length * type.element.size;
    case 'pointer':
      return target.pointerSize;
    case 'array':
      return (type.length ?? 0) * sizeOf(type.element, target);
    case 'enum':
      return type.tag.base?.size ?? 0;
    case 'record':
      return recordLayout(type.tag, target)?.size ?? 0;
  }
}

export function alignOf(type: Type, target: Target): number {
  if (type.align !== undefined) return type.align;
  const natural = naturalAlignment(type, target);
  if ((type.qualifiers & ATOMIC) === 0) return natural;
  // An atomic object that one instruction could move is aligned so that one can.
  const size = sizeOf(type, target);
  return size <= 16 && (size & (size - 1)) === 0 ? Math.max(size, natural) : natural;
}

function naturalAlignment(type: Type, target: Target): number {
  switch (type.kind) {
    case 'array':
      return type.element.align ?? naturalAlignment(type.element, target);
    case 'complex':
      return type.element.size;
    case 'record':
      return recordLayout(type.tag, target)?.align ?? 1;
    case 'vector':
      return Math.min(sizeOf(type, target), target.maxVectorAlign);
    default:
      return sizeOf(type, target) || 1;
  }
}

/** One for each member. An incomplete record has none. */
export function placesOf(tag: RecordTag, target: Target): readonly MemberPlace[] {
  return recordLayout(tag, target)?.places ?? [];
}

/** The member with this name, which may be inside anonymous ones. Its offset is from the start of `tag`. */
export function findMember(tag: RecordTag, name: string, target: Target): FoundMember | undefined {
  const path: number[] = [];
  let offset = 0;
  let qualifiers = 0;
  for (let holder = tag; holder.body !== undefined; ) {
    const index = memberIndices(holder.body).get(name);
    if (index === undefined) break;
    const member = holder.body.members[index] as Member;
    const place = placesOf(holder, target)[index] as MemberPlace;
    path.push(index);
    offset += place.offset;
    if (member.name !== undefined || member.type.kind !== 'record') {
      return { member, offset, bitOffset: place.bitOffset, path, qualifiers };
    }
    qualifiers |= member.type.qualifiers;
    holder = member.type.tag;
  }
  return undefined;
}

/** For each name that can follow a `.`, the index of the member that has it or holds it. */
export function memberIndices(body: RecordBody): ReadonlyMap<string, number> {
  const known = indices.get(body);
  if (known !== undefined) return known;
  const found = new Map<string, number>();
  body.members.forEach(({ name, type }, index) => {
    if (name !== undefined) found.set(name.text, index);
    else if (type.kind === 'record' && type.tag.body !== undefined) {
      for (const inner of memberIndices(type.tag.body).keys()) found.set(inner, index);
    }
  });
  indices.set(body, found);
  return found;
}

function recordLayout({ keyword, body }: RecordTag, target: Target): RecordLayout | undefined {
  if (body === undefined) return undefined;
  const known = layouts.get(body);
  if (known?.target === target) return known;
  const declared = body.members.map((member) => declare(member, body, target));
  const model = makeType({ kind: keyword, declared, pack: body.pack, minimumAlign: body.align });
  const { microsoftBitfields = target.microsoftBitfields } = body;
  const rules = microsoftBitfields === target.microsoftBitfields ? target : withOtherBitfields(target);
  const { size, align, members } = layoutOf(model, rules);
  const layout = { target, size, align, places: members };
  layouts.set(body, layout);
  return layout;
}

function withOtherBitfields(target: Target): Target {
  const other = others.get(target) ?? { ...target, microsoftBitfields: !target.microsoftBitfields };
  others.set(target, other);
  return other;
}

function declare({ name, type, bitWidth, align, packed }: Member, body: RecordBody, target: Target): Declared {
  const anonymous = name === undefined;
  let model = standIn(type, target);
  // Compilers differ on a typedef's alignment of an anonymous member, so the engine must see that it is one.
  if (anonymous && type.kind === 'record' && type.align !== undefined) {
    const declared = [{ name: 'whole', type: standIn({ ...type, align: undefined }, target), bitWidth: undefined }];
    model = withAlignment(makeType({ kind: 'struct', declared, pack: undefined, minimumAlign: undefined }), type.align);
  }
  return { name: name?.text, type: model, bitWidth, anonymous, align, packed: packed || body.packed };
}

/** A number, or an array of numbers, stays one: Microsoft's rules treat those apart. Anything else is bytes. */
function standIn(type: Type, target: Target): CType {
  const size = sizeOf(type, target);
  const align = alignOf(type, target);
  if (size === align && size <= 16) return unsigned(size);
  let leaf = type;
  while (leaf.kind === 'array' && leaf.length !== undefined) leaf = leaf.element;
  const unit = leaf.kind === 'integer' || leaf.kind === 'floating' || leaf.kind === 'enum' ? sizeOf(leaf, target) : 1;
  const element = unsigned(unit);
  const model = size === unit ? element : makeType({ kind: 'array', element, length: size / unit });
  return align === unit ? model : withAlignment(model, align);
}

function unsigned(size: number): CType {
  return PRIMITIVES[`uint${size * 8}` as 'uint8'];
}
