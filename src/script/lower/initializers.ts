/** The initialisers of automatic objects. */
import { arrayOf, qualified, qualifiersOf } from '../../c/basic-types.js';
import { evaluate } from '../../c/constants.js';
import { isScalar } from '../../c/relations.js';
import type { Initializer, Repeat, Store, StringLiteral } from '../../c/tree.js';
import { CONST, type Type, VOLATILE } from '../../c/types.js';
import { SCRIPT_TARGET } from '../machine.js';
import { type Builder, newBlock } from './builder.js';
import { endOf } from './data.js';
import { copy, fill, inside, pointerTo } from './memory.js';
import { held, write } from './places.js';
import { isWide, type Memory, type Operand, partsOf, registerType, size, TYPES } from './shapes.js';
import { binary, constant, i32, i64, moved } from './values.js';

/** So many constants are copied from static data, unless that would take more than this much for each. */
const FEWEST_COPIED = 16;
const MOST_BYTES_FOR_EACH = 64;

export function initialize(b: Builder, place: Operand, type: Type, initializer: Initializer): void {
  const { stores } = initializer;
  if (place.op !== 'memory') {
    const value = stores.at(-1)?.value;
    write(b, place, type, value === undefined ? constant(b.typeOf(type), 0) : b.evaluate(value));
    return;
  }
  const copied = copyConstants(b, place, initializer);
  const covered = copied ?? coveredBy(stores);
  const rest = size(type) - covered;
  if (rest > 0) fill(b, pointerTo(inside(place, covered)), i32(0), rest);
  if (copied !== undefined) return;
  for (const store of stores) {
    b.fullExpression(() => makeStore(b, place, qualified(store.type, qualifiersOf(type) & VOLATILE), store));
  }
}

/** How many bytes at the start of the object the stores leave no gap in. */
function coveredBy(stores: readonly Store[]): number {
  let end = 0;
  for (const { offset, bits, type, repeats } of stores) {
    if (offset !== end || bits !== undefined || repeats.length > 0) break;
    end += size(type);
  }
  return end;
}

/** If the stores are worth copying from data, does so, and gives the count of bytes. */
function copyConstants(b: Builder, place: Memory, { token, stores }: Initializer): number | undefined {
  if (stores.length < FEWEST_COPIED) return undefined;
  const folded: Store[] = [];
  let reach = 0;
  for (const store of stores) {
    const { value, type, bits, repeats } = store;
    if (value === undefined || repeats.length > 0 || !isScalar(type)) return undefined;
    const known = evaluate(value, SCRIPT_TARGET);
    if (known === undefined || (bits !== undefined && known.kind !== 'integer')) return undefined;
    folded.push({ ...store, constant: known });
    reach = Math.max(reach, endOf(store));
  }
  if (reach > stores.length * MOST_BYTES_FOR_EACH) return undefined;
  const type = arrayOf(qualified(TYPES.char, CONST), reach);
  const entry = b.symbols.object({ type, initializer: { token, stores: folded, extent: 0 } });
  copy(b, pointerTo(place), b.addressOf(entry), reach);
  return reach;
}

function makeStore(b: Builder, whole: Memory, type: Type, { offset, bits, value, repeats }: Store): void {
  const first = inside(whole, offset, bits);
  if (value === undefined) repeat(b, first, repeats, (place) => clear(b, place, type));
  else if (value.kind === 'string') repeat(b, first, repeats, (place) => copyString(b, place, type, value.literal));
  else {
    const operand = repeats.length === 0 ? b.evaluate(value) : held(b, b.evaluate(value));
    repeat(b, first, repeats, (place) => write(b, place, type, operand));
  }
}

function clear(b: Builder, place: Memory, type: Type): void {
  if (place.bits === undefined) fill(b, pointerTo(place), i32(0), size(type));
  else write(b, place, type, isWide(type) ? partsOf(i64(0), i64(0)) : constant(registerType(type) ?? 'i32', 0));
}

function copyString(b: Builder, place: Memory, type: Type, literal: StringLiteral): void {
  const bytes = Math.min(size(type), literal.units.byteLength + literal.element.size);
  copy(b, pointerTo(place), b.addressOf(b.symbols.string(literal)), bytes);
  fill(b, pointerTo(inside(place, bytes)), i32(0), size(type) - bytes);
}

/** A loop for each range. */
function repeat(b: Builder, first: Memory, repeats: readonly Repeat[], store: (place: Memory) => void): void {
  const [range, ...inner] = repeats;
  if (range === undefined) {
    store(first);
    return;
  }
  const bytes = b.register('i64');
  const [body, after] = [newBlock(), newBlock()];
  b.set(bytes, i64(0));
  b.begin(body);
  repeat(b, { ...first, address: b.pin(moved(first.address, bytes)) }, inner, store);
  b.set(bytes, binary('add', bytes, range.stride));
  b.branch(binary('lt_u', bytes, range.count * range.stride), body, after);
  b.begin(after);
}
