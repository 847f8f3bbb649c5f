/** Loads from constant data. */
import { LOADS } from '../../wasm/operators.js';
import type { Data, Definition, Load, Value } from '../ir/model.js';
import { evaluateUnary } from './evaluate.js';
import { constant, isInteger } from './values.js';

export type Definitions = ReadonlyMap<string, Definition>;

/** Both lists are searched from the start, so long ones are left alone. */
const MOST_PARTS = 64;

function bitsAt({ pieces }: Data, start: number, size: number): bigint {
  let bits = 0n;
  for (const { at, bytes } of pieces) {
    for (let i = 0; i < size; i++) {
      const byte = bytes[start + i - at];
      if (byte !== undefined) bits |= BigInt(byte) << BigInt(8 * i);
    }
  }
  return bits;
}

/** What a load is sure to give. */
export function constantLoadedBy(load: Load, definitions: Definitions): Value | undefined {
  const { address, operator, type } = load;
  if (address.op !== 'symbol' || load.isVolatile) return undefined;
  const data = definitions.get(address.symbol);
  if (data?.kind !== 'data' || !data.isConstant || data.linkage === 'weak') return undefined;
  const { size } = LOADS[operator];
  const start = address.offset + load.offset;
  if (start < 0 || start + size > data.size || data.pieces.length + data.relocations.length > MOST_PARTS)
    return undefined;

  const pointer = data.relocations.find(({ at }) => at < start + size && start < at + 8);
  if (pointer !== undefined) {
    const { at, symbol, offset } = pointer;
    return at === start && operator === 'i64.load' ? { op: 'symbol', type: 'i64', symbol, offset } : undefined;
  }
  const bits = bitsAt(data, start, size);
  if (isInteger(type)) return constant(type, operator.endsWith('_s') ? BigInt.asIntN(8 * size, bits) : bits);
  if (type === 'f32') return evaluateUnary('f32.reinterpret_i32', constant('i32', bits));
  return evaluateUnary('f64.reinterpret_i64', constant('i64', bits));
}
