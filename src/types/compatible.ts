/**
 * When memory of one type may stand for another.
 * Names for the same thing, a typedef's alignment, conversions and const do not matter.
 */
import { type AggregateType, type CType, calleeOf, type FunctionType, isAggregate, nativeOf } from './model.js';
import { tagOf, underlying } from './named.js';

/** Whether a pointer to `given` may be passed where a pointer to `wanted` is expected. */
export function pointsCompatibly(given: CType, wanted: CType): boolean {
  const from = nativeOf(given);
  const to = nativeOf(wanted);
  if (from.kind === 'void' || to.kind === 'void' || isCompatible(from, to)) return true;
  // An array decays to its first element, and that element's address serves for an array of unknown length.
  if (from.kind === 'array') return pointsCompatibly(from.element, to);
  return to.kind === 'array' && to.length === undefined && isCompatible(from, to.element);
}

export function isCompatible(a: CType, b: CType): boolean {
  return a === b || new Comparison().run(a, b);
}

function representation(type: CType): CType {
  const native = nativeOf(type);
  return native.kind === 'enum' ? native.base : (calleeOf(native) ?? native);
}

/** Through names, pointers can chain without limit, so the parts wait in a list instead of on the stack. */
class Comparison {
  readonly #pending: [a: CType, b: CType, behindPointer: boolean][] = [];
  /** Pairs met already. Any difference ends the whole comparison, so they are equal, or still being compared. */
  readonly #met = new Map<CType, Set<CType>>();

  run(a: CType, b: CType): boolean {
    this.#require(a, b);
    for (const [left, right, behindPointer] of this.#pending) {
      if (!this.#same(representation(left), representation(right), behindPointer)) return false;
    }
    return true;
  }

  /** True for now: the pair is compared in its turn. */
  #require(a: CType, b: CType, behindPointer = false): true {
    this.#pending.push([a, b, behindPointer]);
    return true;
  }

  /** Right behind a pointer, equal tags settle it, as they do between C's translation units. */
  #same(a: CType, b: CType, behindPointer: boolean): boolean {
    if (underlying(a) === underlying(b)) return true;
    if ((isAggregate(a) || a.kind === 'opaque') && (isAggregate(b) || b.kind === 'opaque')) {
      const [tagA, tagB] = [tagOf(a), tagOf(b)];
      if (tagA !== undefined && tagB !== undefined && (tagA !== tagB || behindPointer)) return tagA === tagB;
      if (a.kind === 'opaque' || b.kind === 'opaque') return tagA === tagB;
    }
    if (a.kind !== b.kind) return false;
    const partners = this.#met.get(a) ?? new Set();
    if (partners.has(b)) return true;
    this.#met.set(a, partners.add(b));
    return this.#sameParts(a, b);
  }

  #sameParts(a: CType, b: CType): boolean {
    if (a.kind === 'integer' && b.kind === 'integer') {
      return a.size === b.size && (a.size === 1 || a.signed === b.signed);
    }
    if (a.kind === 'pointer' && b.kind === 'pointer') {
      return a.to.kind === 'void' || b.to.kind === 'void' || this.#require(a.to, b.to, true);
    }
    if (a.kind === 'function' && b.kind === 'function') return this.#sameFunction(a, b);
    if (isAggregate(a) && isAggregate(b)) return this.#sameMembers(a, b);
    if ('element' in a && 'element' in b) {
      const unsized = [a, b].some((type) => type.kind === 'array' && type.length === undefined);
      return (unsized || a.size === b.size) && this.#require(a.element, b.element);
    }
    return a.size === b.size;
  }

  #sameMembers(a: AggregateType, b: AggregateType): boolean {
    if (a.size !== b.size || underlying(a).align !== underlying(b).align || a.members.length !== b.members.length)
      return false;
    return a.members.every((member, index) => {
      const other = b.members[index] as typeof member;
      const placed = member.offset === other.offset && member.bitOffset === other.bitOffset;
      const named = member.name === other.name && member.bitWidth === other.bitWidth;
      return placed && named && this.#require(member.type, other.type);
    });
  }

  #sameFunction(a: FunctionType, b: FunctionType): boolean {
    if (a.variadic !== b.variadic || a.fixedCount !== b.fixedCount) return false;
    for (const [index, { type }] of a.parameters.slice(0, a.fixedCount).entries()) {
      this.#require(type, b.parameters[index]?.type as CType);
    }
    return this.#require(a.result, b.result);
  }
}
