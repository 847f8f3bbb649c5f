/** When memory of one type may stand for another. Names for the same thing, conversions and const do not matter. */
import { type AggregateType, type CType, calleeOf, type FunctionType, isAggregate, nativeOf } from './model.js';
import { tagOf, underlying } from './named.js';

/** Whether a pointer to `given` may be passed where a pointer to `wanted` is expected. */
export function pointsCompatibly(given: CType, wanted: CType): boolean {
  const from = nativeOf(given);
  if (from.kind === 'void' || wanted.kind === 'void' || isCompatible(from, wanted)) return true;
  // An array decays to its first element, and that element's address serves for an array of unknown length.
  if (from.kind === 'array') return pointsCompatibly(from.element, wanted);
  return wanted.kind === 'array' && wanted.length === undefined && isCompatible(from, wanted.element);
}

export function isCompatible(a: CType, b: CType): boolean {
  return new Comparison().same(a, b, false);
}

function representation(type: CType): CType {
  const native = nativeOf(type);
  return native.kind === 'enum' ? native.base : (calleeOf(native) ?? native);
}

class Comparison {
  /** Pairs met already. Any difference ends the whole comparison, so they are equal, or still being compared. */
  readonly #met = new Map<CType, Set<CType>>();

  /** Behind a pointer, equal tags settle it, as they do between C's translation units. That keeps this shallow. */
  same(left: CType, right: CType, behindPointer: boolean): boolean {
    const a = representation(left);
    const b = representation(right);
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
    return this.#sameParts(a, b as typeof a, behindPointer);
  }

  #sameParts<T extends CType>(a: T, b: T, behindPointer: boolean): boolean {
    if (a.kind === 'integer' && b.kind === 'integer')
      return a.size === b.size && (a.size === 1 || a.signed === b.signed);
    if (a.kind === 'pointer' && b.kind === 'pointer') {
      return a.to.kind === 'void' || b.to.kind === 'void' || this.same(a.to, b.to, true);
    }
    if (a.kind === 'function' && b.kind === 'function') return this.#sameFunction(a, b);
    if (isAggregate(a) && isAggregate(b)) return this.#sameMembers(a, b, behindPointer);
    if ('element' in a && 'element' in b) {
      const unsized = [a, b].some((type) => type.kind === 'array' && type.length === undefined);
      return (unsized || a.size === b.size) && this.same(a.element, b.element, behindPointer);
    }
    return a.size === b.size;
  }

  #sameMembers(a: AggregateType, b: AggregateType, behindPointer: boolean): boolean {
    if (a.size !== b.size || a.members.length !== b.members.length) return false;
    return a.members.every((member, index) => {
      const other = b.members[index] as typeof member;
      const placed = member.offset === other.offset && member.bitOffset === other.bitOffset;
      const named = member.name === other.name && member.bitWidth === other.bitWidth;
      return placed && named && this.same(member.type, other.type, behindPointer);
    });
  }

  #sameFunction(a: FunctionType, b: FunctionType): boolean {
    if (a.variadic !== b.variadic || a.fixedCount !== b.fixedCount || !this.same(a.result, b.result, true))
      return false;
    return a.parameters
      .slice(0, a.fixedCount)
      .every(({ type }, i) => this.same(type, b.parameters[i]?.type as CType, true));
  }
}
