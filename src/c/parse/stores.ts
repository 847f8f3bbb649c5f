/** The list of stores that an initialiser becomes. It grows with the text, never with the size of the object. */
import { arrayOf } from '../basic-types.js';
import { evaluateStatic } from '../constants.js';
import { sizeOf } from '../layout.js';
import { isScalar } from '../relations.js';
import type { Bits, Expression, Repeat, Store } from '../tree.js';
import { withoutConversions } from '../tree-questions.js';
import { CONST, type RecordTag, type Type, VOLATILE } from '../types.js';
import type { Parser } from './state.js';

/** A part of the object. Under a range designator it stands for many, and its offset is that of the last. */
export interface Slot {
  readonly type: Type;
  readonly offset: number;
  readonly bits: Bits | undefined;
  readonly repeats: readonly Repeat[];
}

/** The member that a union was given, after so many stores. */
interface Choice {
  readonly slot: Slot;
  readonly member: number;
  readonly time: number;
}

/** Of range designators that reach into unions of one type. Each override is compared with them all. */
const MAX_RANGED_CHOICES = 1024;

function firstOffset({ offset, repeats }: Slot): number {
  let first = offset;
  for (const { count, stride } of repeats) first -= (count - 1) * stride;
  return first;
}

function covers(slot: Slot, offset: number): boolean {
  let rest = offset - firstOffset(slot);
  for (const { count, stride } of slot.repeats) {
    if (rest > 0 && stride > 0) rest -= Math.min(Math.floor(rest / stride), count - 1) * stride;
  }
  return rest === 0;
}

export class Stores {
  readonly list: Store[] = [];
  /** Nothing at or past this offset has been stored to. */
  reach = 0;
  private readonly p: Parser;
  private choices: Map<RecordTag, { readonly single: Map<number, Choice>; readonly ranged: Choice[] }> | undefined;

  constructor(p: Parser) {
    this.p = p;
  }

  add(slot: Slot, value: Expression | undefined, type = slot.type): void {
    const { bits, repeats } = slot;
    this.list.push({ offset: firstOffset(slot), bits, type, value, repeats, constant: undefined });
    this.reach = Math.max(this.reach, slot.offset + sizeOf(type, this.p.target));
  }

  /** Undoes any earlier stores to a part. */
  clear(slot: Slot): void {
    const written = this.reach - firstOffset(slot);
    if (written <= 0) return;
    const isFlexible = slot.type.kind === 'array' && slot.type.length === undefined;
    this.add(slot, undefined, isFlexible ? arrayOf(this.p.types.char, written) : slot.type);
  }

  /** To name a member of a union discards what another was given. A range is judged by its last element. */
  choose(slot: Slot, tag: RecordTag, member: number): void {
    this.choices ??= new Map();
    const made = this.choices.get(tag) ?? { single: new Map<number, Choice>(), ranged: [] as Choice[] };
    this.choices.set(tag, made);
    if (firstOffset(slot) < this.reach) {
      const single = made.single.get(slot.offset);
      const ranged = made.ranged.findLast((choice) => covers(choice.slot, slot.offset));
      const latest = ranged !== undefined && ranged.time > (single?.time ?? -1) ? ranged : single;
      if (latest?.member !== member) this.clear(slot);
    }
    const choice = { slot, member, time: this.list.length };
    if (slot.repeats.length === 0) made.single.set(slot.offset, choice);
    else if (made.ranged.push(choice) > MAX_RANGED_CHOICES && firstOffset(slot) < this.reach) {
      const message = `This initialiser overrides unions with more than the limit of ${MAX_RANGED_CHOICES} ranges`;
      throw this.p.error(this.p.token, message, 'LIMIT');
    }
  }
}

/** Gives each store its constant, and returns the first value that has none, if there is one. */
export function foldStores(p: Parser, stores: readonly Store[]): Expression | undefined {
  for (const store of stores) {
    const { value } = store;
    if (value === undefined || store.constant !== undefined) continue;
    const whole = wholeObject(value);
    if (whole?.kind === 'compound' && foldStores(p, whole.initializer.stores) !== undefined) return value;
    if (isScalar(value.type) || value.kind === 'string') {
      const constant = evaluateStatic(value, p.target);
      // A linker cannot put an address into a bitfield.
      store.constant = store.bits === undefined || constant?.kind === 'integer' ? constant : undefined;
      if (store.constant === undefined && !isLabelDifference(value)) return value;
    } else if (whole === undefined) return value;
  }
  return undefined;
}

/** The compound literal or constant object that a value is a copy of. */
function wholeObject(value: Expression): Expression | undefined {
  const inner = withoutConversions(value);
  const source = inner.kind === 'load' ? inner.operand : undefined;
  if (source?.kind !== 'variable') return source?.kind === 'compound' ? source : undefined;
  const { type, storage, initializer } = source.variable;
  return (type.qualifiers & (CONST | VOLATILE)) === CONST && storage === 'static' && initializer ? source : undefined;
}

function isLabelDifference(value: Expression): boolean {
  const node = withoutConversions(value);
  if (node.kind !== 'distance' && (node.kind !== 'arithmetic' || node.operator !== '-')) return false;
  return [node.left, node.right].every((operand) => withoutConversions(operand).kind === 'label-address');
}
