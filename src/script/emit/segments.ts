/** What a module puts in memory and in the table when it is instantiated. */
import { checkLimit, MOST } from '../../wasm/limits.js';
import type { ModuleBuilder } from '../../wasm/module.js';
import type { Data, Linked } from '../ir/model.js';
import { ORIGIN } from '../machine.js';
import type { Placement } from './model.js';

/** Zeros this short cost less than starting another segment. */
const LONGEST_GAP = 16;

interface Piece {
  readonly at: number;
  readonly bytes: Uint8Array;
}

function pointerTo(symbol: string, { pointers }: Placement): number {
  const pointer = pointers.get(symbol);
  if (pointer === undefined) throw new Error(`The linker gave no place to ${symbol}`);
  return pointer;
}

/** Its bytes, and then its pointers, which may lie among them. */
function addPieces(data: Data, placement: Placement, bytes: Piece[], pointers: Piece[]): void {
  const start = pointerTo(data.symbol, placement) - ORIGIN;
  for (const piece of data.pieces) bytes.push({ at: start + piece.at, bytes: piece.bytes });
  for (const { at, symbol, offset } of data.relocations) {
    const pointer = new Uint8Array(8);
    let rest = (placement.identities?.get(symbol) ?? 0) * 2 ** 32 + pointerTo(symbol, placement) + offset;
    for (let i = 0; i < 8; i++, rest = Math.floor(rest / 256)) pointer[i] = rest;
    pointers.push({ at: start + at, bytes: pointer });
  }
}

interface Run {
  readonly at: number;
  end: number;
  /** By their index, which is the order to write them in. */
  readonly members: number[];
}

function runsOf(pieces: readonly Piece[], order: readonly number[], longestGap: number): Run[] {
  const runs: Run[] = [];
  for (const index of order) {
    const { at, bytes } = pieces[index] as Piece;
    const last = runs.at(-1);
    if (last === undefined || at - last.end > longestGap) runs.push({ at, end: at + bytes.length, members: [index] });
    else {
      last.end = Math.max(last.end, at + bytes.length);
      last.members.push(index);
    }
  }
  return runs;
}

export function addData(module: ModuleBuilder, linked: Linked, placement: Placement): void {
  const plain: Piece[] = [];
  const pointers: Piece[] = [];
  for (const definition of linked.definitions.values())
    if (definition.kind === 'data' && !placement.earlier.has(definition.symbol))
      addPieces(definition, placement, plain, pointers);
  const pieces = plain.concat(pointers);
  const order = [...pieces.keys()].sort((a, b) => (pieces[a] as Piece).at - (pieces[b] as Piece).at);
  let runs = runsOf(pieces, order, LONGEST_GAP);
  for (let gap = LONGEST_GAP * 2; runs.length > MOST.dataSegments; gap *= 2) runs = runsOf(pieces, order, gap);
  const size = runs.reduce((sum, { at, end }) => sum + end - at, 0);
  checkLimit('The program', size, 'bytes of initialised data', MOST.moduleBytes);
  for (const { at, end, members } of runs) {
    const bytes = new Uint8Array(end - at);
    for (const index of members.sort((a, b) => a - b)) {
      const piece = pieces[index] as Piece;
      bytes.set(piece.bytes, piece.at - at);
    }
    module.addData(at, bytes);
  }
}

/** Gives each function that has a pointer its place in the table. */
export function addElements(module: ModuleBuilder, functions: ReadonlyMap<string, number>, placement: Placement): void {
  const entries = [...functions].map(([symbol, index]) => ({ slot: placement.pointers.get(symbol) ?? 0, index }));
  const runs: { slot: number; indices: number[] }[] = [];
  for (const { slot, index } of entries.filter((entry) => entry.slot > 0).sort((a, b) => a.slot - b.slot)) {
    const last = runs.at(-1);
    if (last !== undefined && last.slot + last.indices.length === slot) last.indices.push(index);
    else runs.push({ slot, indices: [index] });
  }
  for (const { slot, indices } of runs) module.addElements(slot, indices);
}
