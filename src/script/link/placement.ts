/** Where data goes in memory, and functions in the table. */
import { failure } from '../../support/errors.js';
import type { Data, Linked } from '../ir/model.js';
import { valuesOf, visitSteps, visitValue } from '../ir/walk.js';
import { DATA_START, MOST_MEMORY, ORIGIN } from '../machine.js';

/** What a module writes to memory as it is instantiated. */
export interface Segment {
  /** In memory, so without `ORIGIN`. */
  readonly offset: number;
  readonly bytes: Uint8Array;
}

export interface Placement {
  /** The pointer to each piece of data, defined or imported, with `ORIGIN` in it. */
  readonly addresses: ReadonlyMap<string, number>;
  /** The place in the table of each function, defined or imported, that is exported or whose address is taken. */
  readonly slots: ReadonlyMap<string, number>;
  /** Their pointers are filled in. All other new data is zeros, as the memory is. */
  readonly segments: readonly Segment[];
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
  readonly room: Room;
}

const ROOM_ALIGN = 16;
/** A run of zeros this short costs less than a segment of its own. */
const LONGEST_GAP = 32;
/** V8 takes 100,000. */
const MOST_SEGMENTS = 50_000;

export function place(linked: Linked, pinned?: Pinned): Placement {
  const fresh = [...linked.definitions.values()].filter(
    (definition): definition is Data => definition.kind === 'data' && !pinned?.addresses.has(definition.symbol),
  );
  // What is all zeros comes last, so that the rest makes few segments.
  const ordered = [...fresh.filter(hasContents), ...fresh.filter((data) => !hasContents(data))];
  const { offsets, size, align } = arrange(ordered);
  const start = alignUp(
    pinned && size > 0 ? pinned.room.memory(size + align - ROOM_ALIGN) - ORIGIN : DATA_START,
    align,
  );
  const addresses = new Map(pinned?.addresses);
  ordered.forEach((data, index) => {
    addresses.set(data.symbol, ORIGIN + start + (offsets[index] as number));
  });
  const { slots, tableSize } = assignSlots(linked, pinned);
  const pointerTo = (symbol: string) => addresses.get(symbol) ?? (slots.get(symbol) as number);
  return { addresses, slots, segments: segmentsOf(ordered, pointerTo), tableSize, dataEnd: start + size };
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
  const where = site ? `${site.file}:${site.line}:${site.column}: ` : '';
  const limit = `the limit of ${MOST_MEMORY >>> 20} MiB`;
  return failure('LIMIT', `${where}static data passes ${limit}; the largest part is '${name}', of ${size} bytes`);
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
  const note: Parameters<typeof visitValue>[1] = (node) => {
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

function segmentsOf(ordered: readonly Data[], pointerTo: (symbol: string) => number): Segment[] {
  const parts: Segment[] = [];
  for (const { symbol, pieces, relocations } of ordered) {
    const start = pointerTo(symbol) - ORIGIN;
    for (const { at, bytes } of pieces) parts.push({ offset: start + at, bytes });
    for (const { at, symbol: target, offset } of relocations) {
      const pointer = BigInt64Array.of(BigInt(pointerTo(target)) + BigInt(offset));
      parts.push({ offset: start + at, bytes: new Uint8Array(pointer.buffer) });
    }
  }
  // The sort is stable, and a pointer starts inside any piece that it overlaps, so it is written after that piece.
  parts.sort((a, b) => a.offset - b.offset);
  let gap = LONGEST_GAP;
  let runs = runsOf(parts, gap);
  while (runs.length > MOST_SEGMENTS) {
    gap *= 2;
    runs = runsOf(parts, gap);
  }
  return runs.map(({ offset, end, members }) => {
    const bytes = new Uint8Array(end - offset);
    for (const part of members) bytes.set(part.bytes, part.offset - offset);
    return { offset, bytes };
  });
}

interface Run {
  readonly offset: number;
  end: number;
  readonly members: Segment[];
}

function runsOf(parts: readonly Segment[], gap: number): Run[] {
  const runs: Run[] = [];
  for (const part of parts) {
    const last = runs.at(-1);
    const end = part.offset + part.bytes.length;
    if (last && part.offset <= last.end + gap) {
      last.members.push(part);
      last.end = Math.max(last.end, end);
    } else runs.push({ offset: part.offset, end, members: [part] });
  }
  return runs;
}
