/**
 * Classifies each eightbyte of a value, by section 3.2.3 of the System V AMD64 ABI. Where the document is silent
 * (packed members, bitfields in unions, tiny vectors, empty members) this does what gcc does, and on macOS what clang does.
 */
import { isMerged, isPadding, isPositional, layoutOf, naturalLayoutOf } from '../types/layout.js';
import { type AggregateType, type ArrayType, type CType, isAggregate, type Member, nativeOf } from '../types/model.js';
import { underlying } from '../types/named.js';
import type { Target } from '../types/target.js';
import { isFlexible } from '../types/validate.js';

export type Class = 'none' | 'integer' | 'sse' | 'sseup' | 'x87' | 'x87up' | 'memory';

/** One class for each eightbyte that the value touches, or `undefined` if it goes in memory. */
export type Classes = readonly Class[] | undefined;

const LARGEST_IN_REGISTERS = 64;

function merge(a: Class, b: Class): Class {
  if (a === b || b === 'none') return a;
  if (a === 'none') return b;
  if (a === 'memory' || b === 'memory') return 'memory';
  if (a === 'integer' || b === 'integer') return 'integer';
  return a.startsWith('x87') || b.startsWith('x87') ? 'memory' : 'sse';
}

/** The ABI's "post merger cleanup": beyond two eightbytes, only a single vector stays in registers. */
function cleanUp(classes: Class[], apple: boolean): Classes {
  if (classes.length > 2 && classes.some((kind, index) => kind !== (index === 0 ? 'sse' : 'sseup'))) return undefined;
  for (const [index, kind] of classes.entries()) {
    const before = classes[index - 1];
    // Apple keeps to an early revision, in which the upper half of a `long double` may stand alone.
    const alone = kind === 'x87up' && before !== 'x87';
    if (kind === 'memory' || (alone && !apple)) return undefined;
    if (alone || (kind === 'sseup' && before !== 'sse' && before !== 'sseup')) classes[index] = 'sse';
  }
  return classes;
}

/** Merges in the classes of a member that starts this many bytes after the first eightbyte does. */
function mergeAt(classes: Class[], start: number, own: readonly Class[]): void {
  const first = Math.floor(start / 8);
  for (const [index, kind] of own.slice(0, Math.max(0, classes.length - first)).entries()) {
    classes[first + index] = merge(kind, classes[first + index] as Class);
  }
}

function eightbytes(offset: number, size: number, kind: Class): Class[] {
  return new Array(Math.ceil(((offset % 8) + size) / 8)).fill(kind);
}

/** A scalar that packing or a typedef has moved off its natural alignment sends the whole value to memory. */
function scalar(offset: number, size: number, align: number, kind: Class): Classes {
  return offset % align === 0 ? eightbytes(offset, size, kind) : undefined;
}

export class Classifier {
  readonly #target: Target;
  readonly #apple: boolean;
  /** Unions of unions can reach one type by exponentially many routes. */
  readonly #known = new Map<CType, Map<number, Classes>>();
  readonly #empty = new Map<CType, boolean>();

  constructor(target: Target) {
    this.#target = target;
    this.#apple = target.os === 'darwin';
  }

  /** Whether it holds no value, though unnamed bitfields may give it a size. gcc never puts such a type in memory. */
  isEmpty(declared: CType): boolean {
    if (this.#apple) return this.classify(declared)?.every((kind) => kind === 'none') ?? false;
    const type = underlying(nativeOf(declared));
    if (type.kind === 'array') return type.length === 0 || this.isEmpty(type.element);
    if (!isAggregate(type)) return false;
    const positional = isPositional(type);
    const empty =
      this.#empty.get(type) ??
      type.declared.every((member) => isPadding(member, positional) || this.isEmpty(member.type));
    this.#empty.set(type, empty);
    return empty;
  }

  /** `offset` is where the value starts inside the argument that holds it. */
  classify(declared: CType, offset = 0): Classes {
    const type = nativeOf(declared);
    const { size, align: natural } = naturalLayoutOf(type, this.#target);
    const align = this.#apple ? 1 : natural;
    switch (type.kind) {
      case 'float':
        return size > 8 && offset % align === 0 ? ['x87', 'x87up'] : scalar(offset, size, align, 'sse');
      case 'complex':
        return size > 16 ? undefined : scalar(offset, size, align, 'sse');
      case 'vector': {
        const floats = type.element.kind === 'float';
        if (this.#apple && (size < 8 || (size === 8 && type.length === 1 && !floats)))
          return scalar(offset, size, align, 'integer');
        if (floats && type.length === 1) return undefined;
        const classes = scalar(offset, size, align, floats || size >= 8 ? 'sse' : 'integer');
        return classes?.map((kind, index) => (index === 0 ? kind : 'sseup'));
      }
      case 'array':
      case 'struct':
      case 'union':
        return size > LARGEST_IN_REGISTERS ? undefined : this.#composite(underlying(type), offset, size);
      default:
        return scalar(offset, size, align, 'integer');
    }
  }

  #composite(type: ArrayType | AggregateType, offset: number, size: number): Classes {
    const byOffset = this.#known.get(type) ?? new Map<number, Classes>();
    this.#known.set(type, byOffset);
    if (!byOffset.has(offset)) {
      const classes = eightbytes(offset, size, 'none');
      const fits = this.#apple
        ? this.#asClang(type, offset, classes)
        : classes.length === 0 ||
          (type.kind === 'array' ? this.#array(type, offset, classes) : this.#members(type, offset, classes));
      byOffset.set(offset, fits ? cleanUp(classes, this.#apple) : undefined);
    }
    return byOffset.get(offset);
  }

  /** gcc classifies the first element alone and repeats the answer. */
  #array(type: ArrayType, offset: number, classes: Class[]): boolean {
    const element = this.classify(type.element, offset);
    for (const index of classes.keys()) classes[index] = element?.[index % element.length] ?? 'none';
    return element !== undefined;
  }

  #members(type: AggregateType, offset: number, classes: Class[]): boolean {
    for (const member of naturalLayoutOf(type, this.#target).members) {
      if (isFlexible(member.type)) continue;
      const start = member.offset + Math.floor((member.bitOffset ?? 0) / 8);
      const own = this.#member(type, member, offset + start);
      if (own === undefined) return false;
      mergeAt(classes, (offset % 8) + start, own);
    }
    return true;
  }

  /**
   * clang looks at every element of an array and at no unnamed bitfield. A flexible array means memory, and so does a
   * member that is off its type's alignment, even an aggregate.
   */
  #asClang(type: ArrayType | AggregateType, offset: number, classes: Class[]): boolean {
    const add = (start: number, own: Classes): boolean => {
      if (own !== undefined) mergeAt(classes, (offset % 8) + start, own);
      return own !== undefined;
    };
    if (type.kind === 'array') {
      const { size } = layoutOf(type.element, this.#target);
      const starts = Array.from({ length: size === 0 ? 0 : (type.length ?? 0) }, (_, index) => index * size);
      return (
        type.length !== undefined && starts.every((start) => add(start, this.classify(type.element, offset + start)))
      );
    }
    const positional = isPositional(type);
    return naturalLayoutOf(type, this.#target).members.every((member) => {
      const { bitWidth, bitOffset = 0 } = member;
      if (bitWidth === undefined) {
        const { align } = (isMerged(member, positional) ? naturalLayoutOf : layoutOf)(member.type, this.#target);
        const place = offset + member.offset;
        return place % align === 0 && add(member.offset, this.classify(member.type, place));
      }
      const start = member.offset + (bitOffset >> 3);
      return (
        isPadding(member, positional) ||
        add(start, eightbytes(offset + start, Math.ceil(((bitOffset % 8) + bitWidth) / 8), 'integer'))
      );
    });
  }

  /**
   * In a union, a bitfield counts as the smallest integer that holds it. In a struct it covers just its bytes, unless
   * it has the width of an integer and, within that struct, its alignment: then it is that integer. gcc makes no such
   * exception under `__attribute__((packed))`, though it does under `#pragma pack`.
   */
  #member(parent: AggregateType, member: Member, offset: number): Classes {
    const { type, bitWidth, bitOffset = 0 } = member;
    if (bitWidth === undefined) return this.classify(type, offset);
    const size = 2 ** Math.ceil(Math.log2(Math.max(1, bitWidth / 8)));
    const whole = bitWidth === size * 8 && (member.offset * 8 + bitOffset) % bitWidth === 0 && !member.packed;
    if (whole || parent.kind === 'union') return scalar(offset, size, size, 'integer');
    return bitWidth === 0 ? [] : eightbytes(offset, Math.ceil(((bitOffset % 8) + bitWidth) / 8), 'integer');
  }
}
