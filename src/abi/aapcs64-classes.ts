/**
 * What the AArch64 conventions ask about a type: whether it is homogeneous, empty, and how it is aligned as an argument.
 * Where AAPCS64 is silent, Linux follows gcc, and Apple and Windows follow clang.
 */
import { isPadding, isPositional, layoutOf, naturalLayoutOf } from '../types/layout.js';
import { type AggregateType, type CType, isAggregate, nativeOf } from '../types/model.js';
import { underlying } from '../types/named.js';
import type { Target } from '../types/target.js';
import { isFlexible } from '../types/validate.js';

/** Floats of one size, or vectors of one size, with no padding. */
export interface Homogeneous {
  readonly count: number;
  /** The size of each, or 0 if there is none. */
  readonly size: number;
  readonly vectors: boolean;
}

const NOTHING: Homogeneous = { count: 0, size: 0, vectors: false };
const MOST_MEMBERS = 4;

export class Arm64Classifier {
  readonly #target: Target;
  readonly #gcc: boolean;
  /** Unions of unions can reach one type by exponentially many routes. */
  readonly #known = new Map<CType, Homogeneous | undefined>();
  readonly #empty = new Map<CType, boolean>();

  constructor(target: Target, gcc: boolean) {
    this.#target = target;
    this.#gcc = gcc;
  }

  /** Whether it is not passed at all. clang leaves out an aggregate of unnamed bitfields, whatever its size. */
  isAbsent(type: CType): boolean {
    return this.#sizeOf(type) === 0 || (!this.#gcc && this.#isEmpty(type));
  }

  /** What it puts in vector registers, one member to each, if that is where it goes. */
  homogeneous(type: CType): Homogeneous | undefined {
    const found = this.#members(type) ?? (this.#gcc ? this.#filling(type) : undefined);
    return found && found.count > 0 && found.count <= MOST_MEMBERS ? found : undefined;
  }

  /** AAPCS64's "natural alignment": an aggregate's is that of its members, before any is stated for the whole. */
  naturalAlign(type: CType): number {
    if (!isAggregate(type)) return naturalLayoutOf(type, this.#target).align;
    let most = 1;
    for (const { type: inner, bitWidth, align = 1, packed } of type.declared) {
      const own = layoutOf(inner, this.#target).align;
      // `#pragma pack` does not hide the type of a bitfield from gcc, and no packing hides that of a zero width.
      const bare = bitWidth === 0 || (bitWidth !== undefined && !packed) ? own : 1;
      most = Math.max(most, bare, Math.min(Math.max(packed ? 1 : own, align), type.pack ?? Infinity));
    }
    return most;
  }

  #sizeOf(type: CType): number {
    return naturalLayoutOf(type, this.#target).size;
  }

  #isEmpty(declared: CType): boolean {
    const type = underlying(nativeOf(declared));
    if (type.kind === 'array') return type.length === 0 || (type.length !== undefined && this.#isEmpty(type.element));
    if (!isAggregate(type)) return false;
    const positional = isPositional(type);
    const empty =
      this.#empty.get(type) ??
      type.declared.every((member) => isPadding(member, positional) || this.#isEmpty(member.type));
    this.#empty.set(type, empty);
    return empty;
  }

  #members(declared: CType): Homogeneous | undefined {
    const type = underlying(nativeOf(declared));
    const size = this.#sizeOf(type);
    switch (type.kind) {
      case 'float':
        return { count: 1, size, vectors: false };
      case 'complex':
        return { count: 2, size: size / 2, vectors: false };
      case 'vector':
        return size === 8 || size === 16 ? { count: 1, size, vectors: true } : undefined;
      case 'array': {
        const element = type.length ? this.#members(type.element) : undefined;
        return element && { ...element, count: element.count * (type.length as number) };
      }
      case 'struct':
      case 'union':
        if (!this.#known.has(type)) this.#known.set(type, this.#aggregate(type, size));
        return this.#known.get(type);
      default:
        return undefined;
    }
  }

  #aggregate(type: AggregateType, size: number): Homogeneous | undefined {
    let whole = NOTHING;
    for (const member of type.declared) {
      if (member.bitWidth === 0 && !(this.#gcc && type.kind === 'union')) continue;
      if (!this.#gcc && this.#isSkipped(member.type)) continue;
      const part = this.#members(member.type);
      if (part === undefined) return undefined;
      if (part.count === 0) continue;
      if (whole.count > 0 && (part.size !== whole.size || part.vectors !== whole.vectors)) return undefined;
      whole = { ...part, count: type.kind === 'union' ? Math.max(whole.count, part.count) : whole.count + part.count };
    }
    return whole.count * whole.size === size ? whole : undefined;
  }

  /** clang passes over an empty aggregate and an array of them, but not an array of no length. */
  #isSkipped(declared: CType): boolean {
    const type = nativeOf(declared);
    return type.kind === 'array' ? Boolean(type.length) && this.#isSkipped(type.element) : this.#isEmpty(type);
  }

  /** gcc takes a struct that one vector or complex number fills for that member, even beside an array of no length. */
  #filling(declared: CType): Homogeneous | undefined {
    const type = nativeOf(declared);
    if (type.kind === 'vector' || type.kind === 'complex') return this.#members(type);
    if (type.kind === 'array') return type.length === 1 ? this.#filling(type.element) : undefined;
    if (type.kind !== 'struct' || type.declared.some((member) => isFlexible(member.type))) return undefined;
    const filler = type.declared.find(
      (member) => this.#sizeOf(member.type) === this.#sizeOf(type) && member.bitWidth === undefined,
    );
    return filler && this.#filling(filler.type);
  }
}
