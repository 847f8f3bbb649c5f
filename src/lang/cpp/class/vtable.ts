/**
 * Where a class's virtual functions are in its vtable. A slot is stated, read from the exported vtable, counted from
 * the order of declaration, or shared with a relative. If none of those gives it, the call is refused.
 */
import { ADDRESS_LIMIT } from '../../../memory/address-space.js';
import { failure } from '../../../support/errors.js';
import type { Routine } from '../call/routine.js';
import { wordAt } from '../call/string-layouts.js';
import { type Destination, MOST_SLOTS } from '../call/thunks.js';
import type { ClassModel } from './model.js';

interface Exported {
  /** The functions of the primary table, from where an object's vtable pointer points. */
  readonly entries: readonly number[];
  /** With virtual bases, or with no size to go by, other words may follow the last function. */
  readonly exact: boolean;
}

interface Order {
  readonly slots: ReadonlyMap<string, number>;
  readonly count: number;
}

/** The Itanium ABI's deleting destructor, given the complete one. */
const deletingSymbol = (symbol: string): string => symbol.replace(/D[12]Ev$/, 'D0Ev');

const wordsAt = (start: number, size: number): number[] =>
  Array.from({ length: Math.floor(size / 8) }, (_, index) => wordAt(start + 8 * index));

/**
 * Where the file gives no size, a table ends by the next export, or at a zero. But in an abstract class, gcc leaves the
 * two destructors null, and MinGW the pure functions too, so a run of zeros there is part of it.
 */
function unsizedWords(start: number, room: number): number[] {
  const words = room > 8 * MOST_SLOTS ? [] : wordsAt(start, room);
  const first = words.indexOf(0, 2);
  const resumes = first >= 0 && words[first + 1] === 0 ? words.findIndex((word, at) => at > first && word !== 0) : -1;
  const end = resumes < 0 ? first : words.indexOf(0, resumes);
  return end < 0 ? words : words.slice(0, end);
}

/** `[virtual bases' offsets] [0] [typeinfo] [functions]`, and then other bases' tables, whose offsets are negative. */
function readExported({ linkage, qualifiedName }: ClassModel): Exported | null {
  const symbol = linkage.vtableOf(qualifiedName);
  if (symbol === undefined) return null;
  const size = linkage.sizeOf(symbol);
  const start = Number(linkage.addressOf(symbol));
  const words = size > 0 ? wordsAt(start, size) : unsizedWords(start, linkage.roomAfter(symbol));
  const typeinfo = Number(linkage.addressOf(symbol.replace('_ZTV', '_ZTI')));
  const first = typeinfo !== 0 ? words.indexOf(typeinfo) + 1 : words[0] === 0 ? 2 : 0;
  if (first === 0) return null;
  const end = words.findIndex((word, index) => index >= first && (word < 0 || word >= ADDRESS_LIMIT));
  return { entries: words.slice(first, end < 0 ? undefined : end), exact: first === 2 && size > 0 };
}

/** Microsoft keeps the new overloads of a name together, where the first is declared, and in reverse. */
function inMicrosoftOrder(routines: readonly Routine[]): Routine[] {
  const names = new Set(routines.map(({ member }) => member));
  return [...names].flatMap((name) => routines.filter(({ member }) => member === name).reverse());
}

export class Vtable {
  readonly #model: ClassModel;
  #exported: Exported | null | undefined;
  #order: Order | undefined;

  constructor(model: ClassModel) {
    this.#model = model;
  }

  /** Whether anything shows that the class has one. */
  get exists(): boolean {
    return [this.#model, ...this.#model.ancestors()].some(
      (model) =>
        model.vtable.#declared().some((routine) => routine.isDeclaredVirtual) ||
        model.linkage.vtableOf(model.qualifiedName) !== undefined,
    );
  }

  #declared(): Routine[] {
    const { parts, lifetime } = this.#model;
    return [
      ...parts.methods.filter(({ isStatic }) => !isStatic),
      ...(lifetime.destructor ? [lifetime.destructor] : []),
    ];
  }

  #like({ signature }: Routine): Routine | undefined {
    return this.#declared().find((routine) => routine.signature === signature);
  }

  /** The base whose vtable this one extends. */
  get #primary(): ClassModel | undefined {
    return this.#model.bases().find(({ model, offset }) => offset === 0 && model.vtable.exists)?.model;
  }

  get #table(): Exported | null {
    if (this.#exported === undefined) this.#exported = readExported(this.#model);
    return this.#exported;
  }

  /** A linker may give equal functions one address, which then tells nothing. */
  #indexOf(symbol: string): number | undefined {
    const address = Number(this.#model.linkage.addressOf(symbol));
    const entries = this.#table?.entries ?? [];
    const index = entries.indexOf(address);
    return address !== 0 && index >= 0 && index === entries.lastIndexOf(address) ? index : undefined;
  }

  #exportedSlot({ symbol, declaration }: Routine): number | undefined {
    if (symbol === undefined) return undefined;
    if (declaration.kind !== 'destructor') return this.#indexOf(symbol);
    if (this.#model.linkage.addressOf(deletingSymbol(symbol)) === 0n) return undefined;
    const deleting = this.#indexOf(deletingSymbol(symbol));
    if (deleting !== undefined) return deleting - 1;
    // gcc leaves null the two destructors of an abstract class, and nothing else.
    const nulls = this.#table?.exact ? this.#table.entries.flatMap((entry, index) => (entry === 0 ? [index] : [])) : [];
    return nulls.length === 2 && nulls[1] === (nulls[0] as number) + 1 ? nulls[0] : undefined;
  }

  #count(): Order | undefined {
    const { parts, linkage } = this.#model;
    const primary = this.#primary;
    const inherited = primary ? primary.vtable.#ordered() : { slots: new Map<string, number>(), count: 0 };
    if (parts.virtuals === undefined || inherited === undefined) return undefined;
    const slots = new Map(inherited.slots);
    let { count } = inherited;
    // Microsoft leaves the override of another base's function in that base's table alone.
    const fresh = parts.virtuals.filter(
      (each) => !slots.has(each.signature) && !(linkage.microsoft && this.#overrides(each)),
    );
    for (const { signature } of linkage.microsoft ? inMicrosoftOrder(fresh) : fresh) {
      slots.set(signature, count);
      count += signature === '~' && !linkage.microsoft ? 2 : 1;
    }
    return { slots, count };
  }

  /** By the order of `virtuals`, which must agree with all that the library shows. */
  #ordered(): Order | undefined {
    if (this.#order !== undefined) return this.#order;
    const order = this.#count();
    if (order === undefined) return undefined;
    const refuse = (fact: string): Error =>
      failure(
        'INVALID_TYPE',
        `the 'virtuals' of ${this.#model.name} and its bases are incomplete or out of order: ${fact}`,
      );
    for (const routine of this.#model.parts.virtuals ?? []) {
      const [counted, found] = [order.slots.get(routine.signature), this.#exportedSlot(routine)];
      if (found !== undefined && found !== counted) throw refuse(`${routine} is in slot ${found}, not ${counted}`);
    }
    const table = this.#table;
    if (table?.exact && table.entries.length !== order.count) {
      throw refuse(`its vtable has ${table.entries.length} slots, and they make ${order.count}`);
    }
    this.#order = order;
    return order;
  }

  #ownSlot(routine: Routine): number | undefined {
    const own = this.#like(routine);
    const known = own && (own.options.slot ?? this.#exportedSlot(own));
    return known ?? this.#ordered()?.slots.get(routine.signature);
  }

  #inheritedSlot(routine: Routine): number | undefined {
    const primary = this.#primary?.vtable;
    return this.#ownSlot(routine) ?? (primary === undefined ? undefined : primary.#inheritedSlot(routine));
  }

  #extends(base: ClassModel): boolean {
    const primary = this.#primary;
    return primary !== undefined && (primary === base || primary.vtable.#extends(base));
  }

  /** An override in a derived class has the same slot, unless it returns another class. */
  #derivedSlot(routine: Routine): number | undefined {
    const resultOf = ({ scope, declaration }: Routine): string => scope.identify(declaration.type.result);
    for (const { vtable } of this.#model.linkage.classes.values()) {
      if (!vtable.#model.ancestors().has(this.#model) || !vtable.#extends(this.#model)) continue;
      const override = vtable.#like(routine);
      const slot = override && resultOf(override) === resultOf(routine) ? vtable.#exportedSlot(override) : undefined;
      if (slot !== undefined) return slot;
    }
    return undefined;
  }

  #overrides(routine: Routine): boolean {
    return [...this.#model.ancestors()].some(({ vtable }) => {
      const theirs = vtable.#like(routine);
      return theirs !== undefined && vtable.isVirtual(theirs);
    });
  }

  /** An override need not say `virtual`. */
  isVirtual(routine: Routine): boolean {
    if (routine.isDeclaredVirtual || this.#overrides(routine)) return true;
    const { linkage } = this.#model;
    const { symbol, declaration } = routine;
    if (symbol === undefined || linkage.microsoft) return false;
    if (declaration.kind === 'destructor') return linkage.addressOf(deletingSymbol(symbol)) !== 0n;
    return this.#indexOf(symbol) !== undefined && !linkage.hasAlias(symbol);
  }

  /** A destructor's is that of the complete destructor, which under the Itanium ABI the deleting one follows. */
  slotOf(routine: Routine): number {
    const slot =
      routine.options.slot ?? this.#exportedSlot(routine) ?? this.#inheritedSlot(routine) ?? this.#derivedSlot(routine);
    if (slot !== undefined) return slot;
    const { name } = this.#model;
    const advice = `List all the virtual functions of ${name} and of its bases in 'virtuals', or give { declaration, slot }`;
    const miss = routine.miss === undefined || routine.declaration.pure ? '' : `\n${routine.miss.message}`;
    throw failure('SYMBOL_NOT_FOUND', `the library does not show which slot of the vtable it has. ${advice}${miss}`);
  }

  destinationOf(routine: Routine): Destination {
    return this.isVirtual(routine) ? { slot: this.slotOf(routine) } : { address: routine.address };
  }
}
