/** A small copy or fill as loads and stores, cut along the fields that it covers. */
import type { LoadOperator, StoreOperator } from '../../wasm/operators.js';
import type { Copy, Fill, Instruction, Procedure, Value } from '../ir/model.js';
import { asLoaded, type Field } from './cells.js';
import { constant, isInteger, isLeaf, load, newRegister, set } from './values.js';

/** Covers `size` bytes: with fields where there are some, and elsewhere with the largest aligned integers. */
function piecesOf(size: number, fields: readonly Field[]): Field[] {
  const ordered = fields.toSorted((a, b) => a.at - b.at || b.size - a.size);
  const pieces: Field[] = [];
  for (let at = 0; at < size; ) {
    const next = ordered.find((field) => field.at >= at);
    const room = (next?.at ?? size) - at;
    const width = [8, 4, 2].find((candidate) => candidate <= room && at % candidate === 0) ?? 1;
    const piece: Field = next?.at === at ? next : { at, size: width, type: width === 8 ? 'i64' : 'i32' };
    pieces.push(piece);
    at += piece.size;
  }
  return pieces;
}

function operatorsFor({ size, type }: Field): [LoadOperator, StoreOperator] {
  if (!isInteger(type)) return [`${type}.load`, `${type}.store`];
  if (size === 8) return ['i64.load', 'i64.store'];
  if (size === 4) return ['i32.load', 'i32.store'];
  return size === 2 ? ['i32.load16_u', 'i32.store16'] : ['i32.load8_u', 'i32.store8'];
}

/** A fill's byte must be a constant. */
export function splitBlockStep(procedure: Procedure, step: Copy | Fill, size: number, fields: Field[]): Instruction[] {
  const { site } = step;
  const steps: Instruction[] = [];
  const hold = (value: Value): Value => {
    if (isLeaf(value)) return value;
    const holder = newRegister(procedure, value.type);
    steps.push(set(holder.register, value, site));
    return holder;
  };
  const address = hold(step.to);
  const source = hold(step.op === 'copy' ? step.from : step.byte);
  const valueFor = (operator: LoadOperator, at: number): Value => {
    if (step.op === 'copy' || source.op !== 'constant') return hold(load(operator, source, at, site));
    return asLoaded(constant('i64', (BigInt(source.value) & 255n) * 0x0101_0101_0101_0101n), operator);
  };
  // The two blocks may overlap, so every load comes before the first store.
  const stores = piecesOf(size, fields).map((piece): Instruction => {
    const [loader, operator] = operatorsFor(piece);
    return {
      op: 'store',
      site,
      operator,
      address,
      offset: piece.at,
      value: valueFor(loader, piece.at),
      isVolatile: false,
    };
  });
  return [...steps, ...stores];
}
