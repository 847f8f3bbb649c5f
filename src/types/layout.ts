/** Sizes, alignments and offsets, as each target's compiler has them. */
import { failure } from '../support/errors.js';
import { MAX_NESTING, MAX_SIZE } from './limits.js';
import {
  type AggregateType,
  type CType,
  type Declared,
  type FloatKeyword,
  type IntegerKeyword,
  isAggregate,
  type Member,
} from './model.js';
import { underlying } from './named.js';
import { alignUp, Placer } from './placement.js';
import type { Target } from './target.js';

export interface Layout {
  readonly size: number;
  readonly align: number;
  readonly members: readonly Member[];
  /** How many levels of types it holds by value. */
  readonly depth: number;
}

const NO_MEMBERS: readonly Member[] = Object.freeze([]);
const caches = new Map<Target, WeakMap<CType, Layout>>();

export { alignUp };

export function layoutOf(type: CType, target: Target): Layout {
  return layoutWithin(type, target, []);
}

/** The layout without the alignment that a typedef gave the type itself. It is the one that decides how it is passed. */
export function naturalLayoutOf(type: CType, target: Target): Layout {
  return naturalWithin(type, target, []);
}

/** Whether the members have no names, so that a value is an array. */
export function isPositional({ declared }: AggregateType): boolean {
  return (
    declared.length > 0 &&
    declared.every(({ name, bitWidth, anonymous }) => !anonymous && (name === undefined || bitWidth === 0))
  );
}

/** Whether a member is one of C's unnamed bitfields, which take up room but hold no value. */
export function isPadding(member: Declared, positional: boolean): boolean {
  return member.bitWidth === 0 || (member.bitWidth !== undefined && member.name === undefined && !positional);
}

/** Whether a member is an anonymous struct or union: marked as one, or written as C11 writes one. */
export function isMerged({ name, type, anonymous }: Declared, positional: boolean): boolean {
  if (name !== undefined || positional || !isAggregate(type)) return false;
  return (anonymous || type.name === undefined) && !isPositional(type);
}

function layoutWithin(type: CType, target: Target, outer: CType[]): Layout {
  const layout = naturalWithin(type, target, outer);
  return type.statedAlign === undefined ? layout : { ...layout, align: type.statedAlign };
}

function naturalWithin(type: CType, target: Target, outer: CType[]): Layout {
  const bare = underlying(type);
  let cache = caches.get(target);
  if (cache === undefined) {
    cache = new WeakMap();
    caches.set(target, cache);
  }
  let layout = cache.get(bare);
  if (layout === undefined) {
    if (outer.includes(bare)) {
      const name = `@${type.name ?? ''}`;
      throw failure('INVALID_TYPE', `${name} contains itself by value. Use a pointer: *${name}`);
    }
    if (outer.length > MAX_NESTING) throw tooDeep();
    layout = compute(bare, target, [...outer, bare]);
    if (layout.depth > MAX_NESTING) throw tooDeep();
    if (layout.size > MAX_SIZE) throw failure('LIMIT', `The type is larger than the limit of ${MAX_SIZE} bytes`);
    cache.set(bare, layout);
  }
  return layout;
}

export function tooDeep(): Error {
  return failure('LIMIT', `The type is nested deeper than the limit of ${MAX_NESTING} levels`);
}

function scalar(size: number, align = Math.max(size, 1)): Layout {
  return { size, align, members: NO_MEMBERS, depth: 0 };
}

function keywordSize(keyword: IntegerKeyword | FloatKeyword, target: Target): number {
  switch (keyword) {
    case 'char':
      return 1;
    case 'float':
      return 4;
    case 'longlong':
    case 'ulonglong':
    case 'double':
      return 8;
    case 'long':
    case 'ulong':
      return target.longSize;
    case 'size_t':
    case 'ssize_t':
    case 'ptrdiff_t':
      return target.pointerSize;
    case 'wchar_t':
      return target.wcharSize;
    case 'longdouble':
      return target.longDoubleSize;
    default: // The others carry their width in bits.
      return Number(keyword.replace(/\D/g, '')) / 8;
  }
}

function compute(type: CType, target: Target, outer: CType[]): Layout {
  switch (type.kind) {
    case 'void':
    case 'opaque':
      return scalar(0);
    case 'bool':
      return scalar(1);
    case 'integer':
    case 'float':
      return scalar(keywordSize(type.keyword, target));
    case 'pointer':
    case 'function':
      return scalar(target.pointerSize);
    case 'enum':
      return naturalWithin(type.base, target, outer);
    case 'custom':
      return layoutWithin(type.base, target, outer);
    case 'vector': {
      const size = type.length * layoutWithin(type.element, target, outer).size;
      return scalar(size, Math.min(size, target.maxVectorAlign));
    }
    case 'complex':
    case 'array': {
      const { size, align, depth } = (type.kind === 'array' ? layoutWithin : naturalWithin)(
        type.element,
        target,
        outer,
      );
      const length = type.kind === 'complex' ? 2 : (type.length ?? 0);
      return { size: size * length, align, members: NO_MEMBERS, depth: depth + 1 };
    }
    case 'struct':
    case 'union':
      return aggregateLayout(type, target, outer);
  }
}

/**
 * clang drops a typedef's alignment from an anonymous member. Under Microsoft's rules it also lets no typedef lower
 * that of a number, or of a sized array of numbers.
 */
function clangAlign(member: Declared, positional: boolean, align: number, target: Target): number {
  const { type } = member;
  if (isMerged(member, positional)) return naturalLayoutOf(type, target).align;
  let leaf = type;
  while (leaf.kind === 'array' && leaf.length !== undefined) leaf = leaf.element;
  if (!target.microsoftBitfields || (leaf.kind !== 'integer' && leaf.kind !== 'float')) return align;
  return Math.max(align, keywordSize(leaf.keyword, target));
}

function aggregateLayout(type: AggregateType, target: Target, outer: CType[]): Layout {
  const positional = isPositional(type);
  const placer = new Placer(target, type.kind === 'union', type.pack);
  const members: Member[] = [];
  let depth = 0;
  for (const member of type.declared) {
    const { bitWidth: width, packed = false } = member;
    const own = layoutWithin(member.type, target, outer);
    const size = own.size * 8;
    const align = (target.compiler === 'clang' ? clangAlign(member, positional, own.align, target) : own.align) * 8;
    if (width !== undefined && width > size) {
      throw failure(
        'INVALID_TYPE',
        `On ${target.name}, a bitfield of ${member.type} is 0 to ${size} bits wide, not ${width}`,
      );
    }
    const stated = member.align === undefined ? 1 : member.align * 8;
    const start = placer.place({ size, align, width, stated, packed, padding: isPadding(member, positional) });
    const unit = width === undefined || packed || type.pack !== undefined ? 8 : Math.min(align, size);
    const offset = (start - (start % unit)) / 8;
    members.push(Object.freeze({ ...member, offset, bitOffset: width === undefined ? undefined : start % unit }));
    depth = Math.max(depth, own.depth);
  }
  const align = Math.max(placer.align / 8, type.minimumAlign ?? 1);
  return { size: alignUp(Math.ceil(placer.end / 8), align), align, members: Object.freeze(members), depth: depth + 1 };
}
