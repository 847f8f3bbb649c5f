/** Sizes, alignments and offsets, by the rules that gcc follows on System V targets. */
import { failure } from '../support/errors.js';
import { MAX_NESTING, MAX_SIZE } from './limits.js';
import type { AggregateType, CType, Declared, FloatKeyword, IntegerKeyword, Member } from './model.js';
import { underlying } from './named.js';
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

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function layoutOf(type: CType, target: Target): Layout {
  return layoutWithin(type, target, []);
}

/** Whether the members have no names, so that a value is an array. */
export function isPositional(type: AggregateType): boolean {
  return type.declared.length > 0 && type.declared.every(({ name, bitWidth }) => name === undefined || bitWidth === 0);
}

/** Whether a member is one of C's unnamed bitfields, which take up room but hold no value. */
export function isPadding(member: Declared, positional: boolean): boolean {
  return member.bitWidth === 0 || (member.bitWidth !== undefined && member.name === undefined && !positional);
}

function layoutWithin(type: CType, target: Target, outer: CType[]): Layout {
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

function scalar(size: number): Layout {
  return { size, align: Math.max(size, 1), members: NO_MEMBERS, depth: 0 };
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
    case 'custom':
      return layoutWithin(type.base, target, outer);
    case 'vector':
      return scalar(type.length * layoutWithin(type.element, target, outer).size);
    case 'complex':
    case 'array': {
      const { size, align, depth } = layoutWithin(type.element, target, outer);
      const length = type.kind === 'complex' ? 2 : (type.length ?? 0);
      return { size: size * length, align, members: NO_MEMBERS, depth: depth + 1 };
    }
    case 'struct':
    case 'union':
      return aggregateLayout(type, target, outer);
  }
}

/**
 * The first free bit at which a member may start. A bitfield starts at the very next bit, unless it would then
 * cross a boundary of its own type's alignment; any packing lifts that rule. A zero width always moves to the next
 * such boundary, packed or not.
 */
function firstBit(free: number, width: number | undefined, natural: number, pack: number | undefined): number {
  const unit = natural * 8;
  if (width === undefined) return alignUp(free, Math.min(natural, pack ?? natural) * 8);
  const crosses = pack === undefined && (free % unit) + width > unit;
  return width === 0 || crosses ? alignUp(free, unit) : free;
}

function aggregateLayout(type: AggregateType, target: Target, outer: CType[]): Layout {
  const positional = isPositional(type);
  const members: Member[] = [];
  let end = 0;
  let align = type.minimumAlign ?? 1;
  let depth = 0;
  for (const member of type.declared) {
    const { bitWidth } = member;
    const own = layoutWithin(member.type, target, outer);
    const start = type.kind === 'union' ? 0 : firstBit(end, bitWidth, own.align, type.pack);
    const unit = bitWidth !== undefined && type.pack === undefined ? own.align * 8 : 8;
    const offset = (start - (start % unit)) / 8;
    members.push(Object.freeze({ ...member, offset, bitOffset: bitWidth === undefined ? undefined : start % unit }));
    end = Math.max(end, start + (bitWidth ?? own.size * 8));
    if (!isPadding(member, positional)) align = Math.max(align, Math.min(own.align, type.pack ?? own.align));
    depth = Math.max(depth, own.depth);
  }
  return { size: alignUp(Math.ceil(end / 8), align), align, members: Object.freeze(members), depth: depth + 1 };
}
