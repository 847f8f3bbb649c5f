/** Copies and fills. V8 calls its runtime for `memory.copy` and `memory.fill`, so short ones are spelled out. */
import type { LoadOperator, StoreOperator } from '../../wasm/operators.js';
import type { Copy, Fill, Value } from '../ir/model.js';
import type { Body } from './body.js';
import type { Meter } from './fuel.js';
import type { Values } from './values.js';

const LONGEST_UNROLLED = 128;

interface Piece {
  readonly at: number;
  readonly load: LoadOperator;
  readonly store: StoreOperator;
}

const WIDTHS = [
  [8, 'i64.load', 'i64.store'],
  [4, 'i64.load32_u', 'i64.store32'],
  [2, 'i64.load16_u', 'i64.store16'],
  [1, 'i64.load8_u', 'i64.store8'],
] as const;

function piecesOf(size: number): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (const [width, load, store] of WIDTHS) for (; at + width <= size; at += width) pieces.push({ at, load, store });
  return pieces;
}

/** Puts the operand of an address in a local, and returns the offset to go with it. */
function keepAddress(body: Body, values: Values, address: Value, local: number): number {
  const offset = values.writeAddress(address, 0);
  body.code.set(local);
  return offset;
}

/** The ranges may overlap, so everything is loaded before anything is stored. */
function unrollCopy(body: Body, values: Values, copy: Copy, pieces: Piece[]): void {
  const to = body.scratch('i32', 0);
  const from = body.scratch('i32', 1);
  const toOffset = keepAddress(body, values, copy.to, to);
  const fromOffset = keepAddress(body, values, copy.from, from);
  const code = body.mark(copy.site);
  for (const { at, load } of pieces) {
    code.get(to).get(from);
    code.load(load, fromOffset + at);
  }
  for (const { at, store } of pieces.reverse()) code.store(store, toOffset + at);
}

function unrollFill(body: Body, values: Values, fill: Fill, pieces: Piece[]): void {
  const { code } = body;
  const to = body.scratch('i32');
  const word = body.scratch('i64');
  const offset = keepAddress(body, values, fill.to, to);
  values.write(fill.byte);
  code.i32(0xff).binary('i32.and').unary('i64.extend_i32_u');
  code.constant('i64', 0x0101_0101_0101_0101n).binary('i64.mul').set(word);
  body.mark(fill.site);
  for (const { at, store } of pieces) {
    code.get(to).get(word);
    code.store(store, offset + at);
  }
}

export function writeBulk(body: Body, values: Values, meter: Meter | undefined, step: Copy | Fill): void {
  const { code } = body;
  if (step.size.op === 'constant' && Number(step.size.value) >>> 0 <= LONGEST_UNROLLED) {
    const pieces = piecesOf(Number(step.size.value));
    if (step.op === 'copy') unrollCopy(body, values, step, pieces);
    else unrollFill(body, values, step, pieces);
    return;
  }
  const size = body.scratch('i32');
  values.write(step.size);
  // WebAssembly checks the addresses even of no bytes, and programs do pass null with those.
  code.tee(size).open('if');
  values.writeOffset(step.to);
  if (step.op === 'copy') values.writeOffset(step.from);
  else values.write(step.byte);
  body.mark(step.site).get(size);
  if (step.op === 'copy') code.copyMemory();
  else code.fillMemory();
  meter?.burnForBytes(size);
  code.end();
}
