/** How values travel as WebAssembly's parameters and results. ir/model.ts has the convention. */
import type { Codec } from '../../marshal/codec.js';
import { Area } from '../../memory/area.js';
import type { Reader } from '../../memory/block.js';
import { makeType } from '../../types/construct.js';
import { type CType, type FunctionType, nativeOf } from '../../types/model.js';
import { PRIMITIVES } from '../../types/primitives.js';
import type { ValueType } from '../../wasm/operators.js';
import type { Signature } from '../ir/model.js';
import type { Space } from './space.js';
import type { Transfer } from './transfer.js';

export type Operand = number | bigint;

/** A pointer as an operand, in the 32 bits that count. */
export const placeOf = (operand: Operand | undefined): number => Number(BigInt.asUintN(32, BigInt(operand ?? 0)));

export const joined = (place: number, identity: number): bigint => (BigInt(identity) << 32n) | BigInt(place);

/** The high half, which in a checked script says whose pointer it is. */
export const identityOf = (operand: Operand | undefined): number =>
  typeof operand === 'bigint' ? Number(BigInt.asIntN(32, operand >> 32n)) : 0;

/** A script's `char` is signed, whatever the host's is. */
export function isSigned(type: CType): boolean {
  const native = nativeOf(type);
  if (native.kind === 'enum') return isSigned(native.base);
  return native.kind === 'integer' && (native.signed || native.keyword === 'char');
}

/** `undefined` for what travels behind a pointer, and for `void`. */
function valueTypeOf(type: CType): ValueType | undefined {
  const { kind, size } = nativeOf(type);
  if (kind === 'float') return size === 8 ? 'f64' : size === 4 ? 'f32' : undefined;
  if (kind === 'pointer' || kind === 'function') return 'i64';
  if (kind !== 'bool' && kind !== 'integer' && kind !== 'enum') return undefined;
  return size <= 4 ? 'i32' : size === 8 ? 'i64' : undefined;
}

export function returnsInMemory({ result }: FunctionType): boolean {
  return nativeOf(result).kind !== 'void' && valueTypeOf(result) === undefined;
}

export function signatureFor(type: FunctionType): Signature {
  const parameters = type.parameters.slice(0, type.fixedCount).map(({ type }) => valueTypeOf(type) ?? 'i64');
  if (returnsInMemory(type)) parameters.unshift('i64');
  if (type.variadic) parameters.push('i64');
  return { parameters, result: valueTypeOf(type.result) };
}

export function signatureKey({ parameters, result }: Signature): string {
  return `${parameters.join()}:${result ?? ''}`;
}

/** The type of a function with no prototype, of which only the operands are known. */
export function typeFor({ parameters, result }: Signature, declared: FunctionType | undefined): FunctionType {
  const types = { i32: PRIMITIVES.int, i64: PRIMITIVES.int64, f32: PRIMITIVES.float, f64: PRIMITIVES.double };
  const keepsResult = declared !== undefined && result !== undefined && valueTypeOf(declared.result) === result;
  return makeType({
    kind: 'function',
    parameters: parameters.map((type) => ({ name: undefined, type: types[type] })),
    fixedCount: parameters.length,
    variadic: false,
    result: keepsResult ? declared.result : result === undefined ? PRIMITIVES.void : types[result],
  });
}

/** A scalar passes through here, between its codec and its operand. */
const cell = new Area(Buffer.alloc(8), 0);

export class Passage {
  readonly #type: CType;
  readonly #codec: Codec;
  readonly #space: Space;
  readonly #valueType: ValueType | undefined;

  constructor(type: CType, space: Space) {
    this.#valueType = valueTypeOf(type);
    this.#type = type;
    this.#codec = space.catalog.codecOf(this.#type);
    this.#space = space;
  }

  toOperand(value: unknown, scope: Transfer): Operand {
    const { size, align } = this.#type;
    if (this.#valueType === undefined) {
      const { area } = scope.reserve(size, align);
      this.#codec.write(area, 0, value, scope);
      return this.#space.machine.pointerTo(area.origin);
    }
    this.#codec.write(cell, 0, value, scope);
    if (this.#valueType === 'i64') return cell.getBigInt64(0, true);
    if (this.#valueType === 'f64') return cell.getFloat64(0, true);
    if (this.#valueType === 'f32') return cell.getFloat32(0, true);
    return isSigned(this.#type) ? cell.bytes.readIntLE(0, size) : cell.bytes.readUIntLE(0, size);
  }

  fromOperand(operand: Operand, reader: Reader): unknown {
    if (this.#valueType === undefined) {
      const { memory } = this.#space;
      return this.#codec.read(memory.area, memory.locate(placeOf(operand), this.#type.size), reader);
    }
    if (this.#valueType === 'i64') cell.setBigInt64(0, operand as bigint, true);
    else if (this.#valueType === 'f64') cell.setFloat64(0, operand as number, true);
    else if (this.#valueType === 'f32') cell.setFloat32(0, operand as number, true);
    else cell.setInt32(0, operand as number, true);
    return this.#codec.read(cell, 0, reader);
  }
}
