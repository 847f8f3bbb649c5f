/**
 * Initialisers (C11 6.7.9). Each pair of braces keeps a path from its own object down to the part that comes next.
 * Designators replace the path, and a value that is too small for its part lengthens it, which is brace elision.
 */
import { arrayOf } from '../basic-types.js';
import { findMember, placesOf, sizeOf } from '../layout.js';
import { compatibleUnqualified, hasVariableSize, isComplete, isInteger, isScalar } from '../relations.js';
import type { Token } from '../token.js';
import type { Expression, Initializer, Repeat, StringNode } from '../tree.js';
import { type ArrayOf, CONST, type Member, type RecordOf, type Type, type Vector } from '../types.js';
import { assigned } from './conversions.js';
import { quote, unaryNode } from './nodes.js';
import type { Parser } from './state.js';
import { foldStores, type Slot, Stores } from './stores.js';

type Aggregate = ArrayOf | RecordOf | Vector;

/** An aggregate on the path, and which of its parts the path goes through. */
interface Step {
  readonly type: Aggregate;
  readonly offset: number;
  index: number;
}

const ONCE: readonly Repeat[] = [];

function isAggregate(type: Type): type is Aggregate {
  return type.kind === 'array' || type.kind === 'record' || type.kind === 'vector';
}

function membersOf(type: RecordOf): readonly Member[] {
  return type.tag.body?.members ?? [];
}

/** Moves past bitfields that only pad, and tells whether a part remains. */
function settle(step: Step): boolean {
  const { type } = step;
  if (type.kind !== 'record') return step.index < (type.length ?? Number.POSITIVE_INFINITY);
  for (let member = membersOf(type)[step.index]; member !== undefined; member = membersOf(type)[++step.index]) {
    if (member.name !== undefined || member.bitWidth === undefined) return true;
  }
  return false;
}

function advance(step: Step): void {
  const isUnion = step.type.kind === 'record' && step.type.tag.keyword === 'union';
  step.index = isUnion ? Number.POSITIVE_INFINITY : step.index + 1;
}

/** Whether a value is for the whole of an aggregate, rather than for its first scalar. */
function fills(type: Aggregate, node: Expression): boolean {
  if (type.kind === 'array') return node.kind === 'string' && isInteger(type.element);
  return type.kind === 'vector' ? node.type.kind === 'vector' : compatibleUnqualified(type, node.type);
}

// initializer = assignment | braces
export function initializer(
  p: Parser,
  type: Type,
  isStatic: boolean,
): { readonly initializer: Initializer; readonly type: Type } {
  const { token } = p;
  if (!isComplete(type.kind === 'array' ? type.element : type)) {
    throw p.error(token, `${quote(type)} is incomplete, and so cannot be initialised`);
  }
  if (hasVariableSize(type) && !(p.at('{') && p.peek().text === '}')) {
    throw p.error(token, 'A variable-length array cannot be initialised');
  }
  const reader = new Reader(p, type, isStatic);
  const whole: Slot = { type, offset: 0, bits: undefined, repeats: ONCE };
  if (p.at('{')) reader.braces(whole);
  else reader.value(whole, p.grammar.assignment());

  const stores = reader.stores.list;
  if (isStatic) {
    const varying = foldStores(p, stores);
    if (varying !== undefined) throw p.error(varying.token, 'The initialiser of a static object must be constant');
  } else if (isScalar(type) && (type.qualifiers & CONST) !== 0) foldStores(p, stores);
  if (type.kind !== 'array' || isComplete(type)) {
    return { initializer: { token, stores, extent: reader.extent }, type };
  }
  return {
    initializer: { token, stores, extent: 0 },
    type: { ...arrayOf(type.element, reader.length), align: type.align },
  };
}

class Reader {
  readonly stores: Stores;
  /** How many elements the array of unknown length has been given: the object itself, or its flexible member. */
  length = 0;
  extent = 0;
  private readonly p: Parser;
  private readonly whole: Type;
  private readonly isStatic: boolean;

  constructor(p: Parser, whole: Type, isStatic: boolean) {
    this.p = p;
    this.whole = whole;
    this.isStatic = isStatic;
    this.stores = new Stores(p);
  }

  // braces = "{" (item ("," item)* ","?)? "}"
  braces(slot: Slot): void {
    const { p } = this;
    const { type, offset } = slot;
    p.enter();
    p.next();
    if (isAggregate(type) || p.at('}')) this.stores.clear(slot);
    const path: Step[] | undefined = isAggregate(type) ? [{ type, offset, index: 0 }] : undefined;
    for (let first = true; !p.at('}'); first = false) {
      if (path !== undefined) this.item(path, slot, first);
      else if (!first) this.excess();
      else if (p.at('{')) this.braces(slot);
      else if (this.atDesignator()) throw p.error(p.token, `${quote(type)} has no parts to designate`);
      else this.value(slot, p.grammar.assignment());
      if (!p.accept(',') && !p.at('}')) throw p.expected("',' or '}'");
    }
    p.next();
    p.leave();
  }

  // item = designation? initializer
  private item(path: Step[], outer: Slot, first: boolean): void {
    const { p } = this;
    const { token } = p;
    const designated = this.atDesignator();
    const repeats = designated ? this.designation(path, outer.repeats) : outer.repeats;
    let step = path[path.length - 1] as Step;
    while (!settle(step) && path.length > 1) {
      path.pop();
      step = path[path.length - 1] as Step;
      advance(step);
    }
    const node = p.at('{') ? undefined : p.grammar.assignment();
    if (node !== undefined && first && !designated && step.type.kind === 'array' && fills(step.type, node)) {
      this.value(outer, node);
      step.index = Number.POSITIVE_INFINITY;
      return;
    }
    while (settle(step)) {
      const slot = this.enter(step, repeats, token);
      if (node !== undefined && isAggregate(slot.type) && !fills(slot.type, node)) {
        step = { type: slot.type, offset: slot.offset, index: 0 };
        path.push(step);
        continue;
      }
      if (node === undefined) this.braces(slot);
      else this.value(slot, node);
      advance(step);
      return;
    }
    if (step.type.kind === 'array' && step.type.length === undefined) {
      throw p.error(token, 'Nothing can follow the string that initialises an array');
    }
    this.excess(token, node);
  }

  /** gcc drops what does not fit, with a warning. */
  private excess(at = this.p.token, read?: Expression): void {
    const { p } = this;
    p.warn(at, 'There are more initialisers than the object has parts');
    if (read !== undefined) return;
    if (p.at('{')) p.skipBrackets();
    else p.grammar.assignment();
  }

  /** The part that a step is at. */
  private enter(step: Step, repeats: readonly Repeat[], at: Token): Slot {
    const { p } = this;
    const { type, offset, index } = step;
    if (type.kind !== 'record') {
      if (type.length === undefined) this.grow(type, offset, index + 1, at);
      return { type: type.element, offset: offset + index * sizeOf(type.element, p.target), bits: undefined, repeats };
    }
    const { type: inner, bitWidth: width } = membersOf(type)[index] as Member;
    const place = placesOf(type.tag, p.target)[index];
    if (type.tag.keyword === 'union') this.stores.choose({ type, offset, bits: undefined, repeats }, type.tag, index);
    if (inner.kind === 'array' && !isComplete(inner) && !(p.at('{') && p.peek().text === '}')) {
      if (!this.isStatic) throw p.error(at, 'A flexible array member can be initialised only in a static object');
      if (type !== this.whole) throw p.error(at, 'A flexible array member cannot be initialised inside another object');
    }
    const bits = width === undefined ? undefined : { offset: place?.bitOffset ?? 0, width };
    return { type: inner, offset: offset + (place?.offset ?? 0), bits, repeats };
  }

  private grow(type: ArrayOf | Vector, offset: number, length: number, at: Token): void {
    const end = offset + length * sizeOf(type.element, this.p.target);
    if (Math.max(end, length) > Number.MAX_SAFE_INTEGER) throw this.p.error(at, 'This array is too large', 'LIMIT');
    this.length = Math.max(this.length, length);
    this.extent = Math.max(this.extent, end);
  }

  private atDesignator(): boolean {
    const { p } = this;
    return p.at('.') || p.at('[') || (p.peek().text === ':' && p.isName());
  }

  // designation = ("." identifier | "[" constant-expression ("..." constant-expression)? "]")+ "="
  // Old GNU C also has `name: value`, and `[index] value`.
  private designation(path: Step[], outer: readonly Repeat[]): readonly Repeat[] {
    const { p } = this;
    let repeats = outer;
    path.length = 1;
    if (p.isName()) {
      this.designateMember(path, p.next(), repeats);
      p.next();
      return repeats;
    }
    for (let count = 1; ; count++) {
      const isIndex = p.at('[');
      const token = p.next();
      if (isIndex) repeats = this.designateElements(path[path.length - 1] as Step, token, repeats);
      else this.designateMember(path, p.expectName("a member's name"), repeats);
      if (!p.at('.') && !p.at('[')) {
        if (p.at('=') || count > 1 || !isIndex) p.expect('=');
        return repeats;
      }
      this.descend(path, repeats, p.token);
    }
  }

  private descend(path: Step[], repeats: readonly Repeat[], at: Token): void {
    const { type, offset } = this.enter(path[path.length - 1] as Step, repeats, at);
    if (!isAggregate(type)) throw this.p.error(at, `${quote(type)} has no parts to designate`);
    path.push({ type, offset, index: 0 });
  }

  private designateMember(path: Step[], name: Token, repeats: readonly Repeat[]): void {
    const { p } = this;
    const { type } = path[path.length - 1] as Step;
    const found = type.kind === 'record' ? findMember(type.tag, name.text, p.target) : undefined;
    if (found === undefined) throw p.error(name, `${quote(type)} has no member '${name.text}'`);
    found.path.forEach((index, depth) => {
      if (depth > 0) this.descend(path, repeats, name);
      (path[path.length - 1] as Step).index = index;
    });
  }

  private designateElements(step: Step, token: Token, repeats: readonly Repeat[]): readonly Repeat[] {
    const { p } = this;
    const { type } = step;
    if (type.kind !== 'array') throw p.error(token, `${quote(type)} is not an array, and so has no index`);
    const low = p.grammar.integerConstant('An index').value;
    const high = p.accept('...') ? p.grammar.integerConstant('An index').value : low;
    p.expect(']');
    if (low < 0n || high >= (type.length ?? Number.POSITIVE_INFINITY)) {
      throw p.error(token, `The index ${low < 0n ? low : high} is outside ${quote(type)}`);
    }
    if (high < low) throw p.error(token, 'This range of indices is empty');
    step.index = Number(high);
    if (high === low) return repeats;
    return [...repeats, { count: Number(high - low) + 1, stride: sizeOf(type.element, p.target) }];
  }

  value(slot: Slot, node: Expression): void {
    const { p } = this;
    const { type } = slot;
    if (type.kind !== 'array') this.stores.add(slot, assigned(p, node, type, 'the initialiser'));
    else if (node.kind === 'string') this.string(slot, type, node);
    else if (node.kind === 'compound' && node.type.kind === 'array' && compatibleUnqualified(type, node.type)) {
      this.length = node.type.length ?? 0;
      this.stores.add(slot, unaryNode('load', node.token, node.type, node), node.type);
    } else throw p.error(node.token, 'An array must be initialised with braces or a string');
  }

  private string(slot: Slot, type: ArrayOf, node: StringNode): void {
    const { p } = this;
    const { element, units } = node.literal;
    const takesBytes = type.element.kind === 'integer' && type.element.name.endsWith('char');
    if (!(element.size === 1 ? takesBytes : compatibleUnqualified(type.element, element))) {
      throw p.error(
        node.token,
        `An array of ${quote(type.element)} cannot be initialised with a string of ${quote(element)}`,
      );
    }
    if (type.length === undefined) this.grow(type, slot.offset, units.length + 1, node.token);
    else if (units.length > type.length) p.warn(node.token, `This string is too long for ${quote(type)}`);
    this.stores.add(slot, node, type.length === undefined ? arrayOf(type.element, units.length + 1) : type);
  }
}
