/** Where data goes in memory, and functions in the table. */

import type { Placement } from '../emit/model.js';
import type { Data, Linked, Value } from '../ir/model.js';
import { valuesOf, visitSteps, visitValue } from '../ir/walk.js';
import { DATA_START, MOST_MEMORY, ORIGIN } from '../machine.js';
import { linkError } from './errors.js';

export interface Layout extends Placement {
  /** The place in the table of each function that is exported or whose address is taken. */
  readonly slots: ReadonlyMap<string, number>;
  /** The least size of the table. */
  readonly tableSize: number;
  /** The offset in memory at which this module's own data ends. */
  readonly dataEnd: number;
}

/** How a live instance gives room for more. */
export interface Room {
  /** A pointer to that many zeroed bytes, aligned to 16. */
  memory(size: number): number;
  /** The first of that many new places in the table. */
  table(count: number): number;
}

/** What a live instance has placed already. */
export interface Pinned {
  readonly addresses: ReadonlyMap<string, number>;
  readonly slots: ReadonlyMap<string, number>;
  /** Those to import from its modules. */
  readonly functions: ReadonlySet<string>;
  readonly room: Room;
}

const ROOM_ALIGN = 16;

/** `first` is the offset of the first module's data. */
export function place(linked: Linked, pinned?: Pinned, first = DATA_START): Layout {
  const fresh = [...linked.definitions.values()].filter(
    (definition): definition is Data => definition.kind === 'data' && !pinned?.addresses.has(definition.symbol),
  );
  // What is all zeros comes last, so that the rest makes few segments.
  const ordered = [...fresh.filter(hasContents), ...fresh.filter((data) => !hasContents(data))];
  const { offsets, size, align } = arrange(ordered);
  const start = alignUp(pinned && size > 0 ? pinned.room.memory(size + align - ROOM_ALIGN) - ORIGIN : first, align);
  const { slots, tableSize } = assignSlots(linked, pinned);
  const pointers = new Map([...(pinned?.addresses ?? []), ...slots]);
  ordered.forEach((data, index) => {
    pointers.set(data.symbol, ORIGIN + start + (offsets[index] as number));
  });
  const earlier = new Set([...(pinned?.addresses.keys() ?? []), ...(pinned?.functions ?? [])]);
  return { pointers, earlier, slots, tableSize, dataEnd: start + size };
}

function hasContents(data: Data): boolean {
  return data.pieces.length > 0 || data.relocations.length > 0;
}

function alignUp(offset: number, align: number): number {
  return Math.ceil(offset / align) * align;
}

function arrange(ordered: readonly Data[]): { offsets: number[]; size: number; align: number } {
  let size = 0;
  let align = ROOM_ALIGN;
  const offsets = ordered.map((data) => {
    const offset = alignUp(size, data.align);
    // Each object has an address of its own.
    size = offset + Math.max(data.size, 1);
    align = Math.max(align, data.align);
    return offset;
  });
  if (alignUp(DATA_START, align) + size >= MOST_MEMORY) throw tooLarge(ordered);
  return { offsets, size, align };
}

function tooLarge(all: readonly Data[]): Error {
  const { site, name, size } = all.reduce((largest, data) => (data.size > largest.size ? data : largest));
  const limit = `the limit of ${MOST_MEMORY >>> 20} MiB`;
  return linkError('LIMIT', site, `static data passes ${limit}; the largest part is '${name}', of ${size} bytes`);
}

function assignSlots(linked: Linked, pinned: Pinned | undefined): { slots: Map<string, number>; tableSize: number } {
  const slots = new Map<string, number>();
  const fresh: string[] = [];
  const wanted = addressed(linked);
  const functions = [...linked.definitions.values()].filter(({ kind }) => kind === 'function');
  const imported = [...linked.imports.values()].filter(({ signature }) => signature !== undefined);
  for (const { symbol } of [...functions, ...imported]) {
    const slot = pinned?.slots.get(symbol);
    if (slot !== undefined) slots.set(symbol, slot);
    else if (wanted.has(symbol)) fresh.push(symbol);
  }
  const first = pinned && fresh.length > 0 ? pinned.room.table(fresh.length) : 1;
  fresh.forEach((symbol, index) => {
    slots.set(symbol, first + index);
  });
  let tableSize = 1;
  for (const slot of slots.values()) tableSize = Math.max(tableSize, slot + 1);
  return { slots, tableSize };
}

/** The symbols that are used in any way but to be called. */
function addressed({ definitions, exports }: Linked): Set<string> {
  const symbols = new Set(exports);
  const note = (node: Value) => {
    if (node.op === 'symbol') symbols.add(node.symbol);
  };
  for (const definition of definitions.values()) {
    if (definition.kind === 'data') {
      for (const { symbol } of definition.relocations) symbols.add(symbol);
      continue;
    }
    visitSteps(definition.blocks, (step) => {
      const values = step.op === 'call' && step.callee.op === 'symbol' ? step.operands : valuesOf(step);
      for (const value of values) visitValue(value, note);
    });
  }
  return symbols;
}
