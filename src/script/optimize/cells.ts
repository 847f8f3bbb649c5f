/** Registers that stand for bytes of a slot, and reading and writing all or part of one. */
import { LOADS, type LoadOperator, STORES, type StoreOperator, type ValueType } from '../../wasm/operators.js';
import type { Get, Value } from '../ir/model.js';
import { binary, constant, isInteger, unary } from './values.js';

/** Bytes that are loaded or stored together, and the type of the value. */
export interface Field {
  readonly at: number;
  readonly size: number;
  readonly type: ValueType;
}

/** The holder's low bytes are the cell's. Any others mean nothing. */
export interface Cell {
  readonly at: number;
  readonly size: number;
  readonly holder: Get;
}

type IntegerType = 'i32' | 'i64';

const bytesIn = (type: ValueType) => (type === 'i32' || type === 'f32' ? 4 : 8);
const integerFor = (size: number): IntegerType => (size > 4 ? 'i64' : 'i32');

/** A cell for each group of overlapping fields, in order. Nothing, if a group is too wide for a register. */
export function cellsOf(fields: readonly Field[], holderFor: (type: ValueType) => Get): Cell[] | undefined {
  const groups: Field[] = [];
  for (const field of fields.toSorted((a, b) => a.at - b.at)) {
    const last = groups.at(-1);
    if (last === undefined || field.at >= last.at + last.size) {
      groups.push(field);
      continue;
    }
    const size = Math.max(last.size, field.at + field.size - last.at);
    if (size > 8) return undefined;
    const isAlike = field.at === last.at && field.size === last.size;
    // A float that is also copied as an integer is best kept as a float.
    const type = !isAlike ? integerFor(size) : isInteger(last.type) ? field.type : last.type;
    groups[groups.length - 1] = { at: last.at, size, type };
  }
  return groups.map(({ at, size, type }) => ({ at, size, holder: holderFor(type) }));
}

/** The same low bytes, in another type. */
function recast(value: Value, type: ValueType): Value {
  if (value.type === type) return value;
  if (value.type === 'f32') return recast(unary('i32.reinterpret_f32', value), type);
  if (value.type === 'f64') return recast(unary('i64.reinterpret_f64', value), type);
  if (type === 'f32') return unary('f32.reinterpret_i32', recast(value, 'i32'));
  if (type === 'f64') return unary('f64.reinterpret_i64', recast(value, 'i64'));
  return unary(type === 'i32' ? 'i32.wrap_i64' : 'i64.extend_i32_u', value);
}

const maskOf = (size: number) => (1n << BigInt(8 * size)) - 1n;

/** What a load gives, from a value whose low bytes are those that it reads. */
export function asLoaded(value: Value, operator: LoadOperator): Value {
  const { size, type } = LOADS[operator];
  const low = recast(value, type);
  if (!isInteger(type) || size === bytesIn(type)) return low;
  if (operator.endsWith('_u')) return binary(`${type}.and`, low, constant(type, maskOf(size)));
  return unary(size === 4 ? 'i64.extend32_s' : `${type}.extend${size === 1 ? 8 : 16}_s`, low);
}

export function readCell({ at: start, size, holder }: Cell, at: number, operator: LoadOperator): Value {
  if (at === start) return asLoaded(holder, operator);
  const type = integerFor(size);
  return asLoaded(binary(`${type}.shr_u`, recast(holder, type), constant(type, 8 * (at - start))), operator);
}

/** What the holder becomes. */
export function writeCell(cell: Cell, at: number, operator: StoreOperator, value: Value): Value {
  const { size } = STORES[operator];
  const { holder } = cell;
  if (size === cell.size) return recast(value, holder.type);
  const type = integerFor(cell.size);
  const shift = 8 * (at - cell.at);
  const mask = maskOf(size) << BigInt(shift);
  const kept = binary(`${type}.and`, recast(holder, type), constant(type, ~mask));
  const moved = binary(`${type}.shl`, recast(value, type), constant(type, shift));
  return recast(binary(`${type}.or`, kept, binary(`${type}.and`, moved, constant(type, mask))), holder.type);
}
