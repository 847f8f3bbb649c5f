/** The instructions on vectors, whose lanes are packed from a register upward and are taken in order. */
import { at } from '../input.js';
import { fault } from './error.js';
import type { Machine } from './machine.js';
import { FORMS, MNEMONICS, type Mnemonic } from './opcodes.js';
import { divisor } from './scalars.js';

export const FIRST_VECTOR = MNEMONICS.indexOf('vmov');

type Table<Operation> = Partial<Record<Mnemonic, Operation>>;

/** A narrow lane is shifted as 32 bits. */
const countOf = (count: bigint, bits: number): bigint => count & (bits === 64 ? 63n : 31n);

/** On unsigned lanes of so many bits. */
const INTEGERS: Table<(x: bigint, y: bigint, bits: number) => bigint | boolean> = {
  vadd: (x, y) => x + y,
  vsub: (x, y) => x - y,
  vmul: (x, y) => x * y,
  vdiv: (x, y) => x / divisor(y),
  vmod: (x, y) => x % divisor(y),
  vneg: (x) => -x,
  vand: (x, y) => x & y,
  vor: (x, y) => x | y,
  vxor: (x, y) => x ^ y,
  vsll: (x, y, bits) => x << countOf(y, bits),
  vsrl: (x, y, bits) => x >> countOf(y, bits),
  vsra: (x, y, bits) => BigInt.asIntN(bits, x) >> countOf(y, bits),
  vnot: (x) => ~x,
  vilt: (x, y, bits) => BigInt.asIntN(bits, x) < BigInt.asIntN(bits, y),
  vile: (x, y, bits) => BigInt.asIntN(bits, x) <= BigInt.asIntN(bits, y),
  vult: (x, y) => x < y,
  vule: (x, y) => x <= y,
  vfneg: (x, _, bits) => x ^ (1n << BigInt(bits - 1)),
};

const FLOATS: Table<(x: number, y: number) => number | boolean> = {
  vfadd: (x, y) => x + y,
  vfsub: (x, y) => x - y,
  vfmul: (x, y) => x * y,
  vfdiv: (x, y) => x / y,
  vflt: (x, y) => x < y,
  vfle: (x, y) => x <= y,
};

function readLane(view: DataView, offset: number, size: number): bigint {
  if (size === 8) return view.getBigUint64(offset, true);
  return BigInt(
    size === 1 ? view.getUint8(offset) : size === 2 ? view.getUint16(offset, true) : view.getUint32(offset, true),
  );
}

function writeLane(view: DataView, offset: number, size: number, value: bigint | number): void {
  if (typeof value === 'number') view[size === 4 ? 'setFloat32' : 'setFloat64'](offset, value, true);
  else if (size === 8) view.setBigUint64(offset, value, true);
  else
    view[size === 1 ? 'setUint8' : size === 2 ? 'setUint16' : 'setUint32'](
      offset,
      Number(BigInt.asUintN(32, value)),
      true,
    );
}

/** A comparison gives its result. */
export function computeVector(
  { memory, lanes, laneSize }: Machine,
  op: number,
  d: number,
  s: number,
): boolean | undefined {
  const { bytes, view } = memory;
  const mnemonic = at(MNEMONICS, op);
  const isRaw = mnemonic === 'vmov' || mnemonic === 'vcmp';
  const isNarrow = laneSize === 4 || (!mnemonic.startsWith('vf') && (laneSize === 1 || laneSize === 2));
  const size = isRaw || isNarrow ? laneSize : 8;
  const [to, from, span] = [8 * d, 8 * (FORMS[mnemonic] === 'd' ? d : s), lanes * size];
  if (span > 0 && Math.max(to, from) + span > bytes.length)
    throw fault('OpStackOF', 'a vector reaches above the top of the stack');
  if (mnemonic === 'vcmp')
    return Buffer.compare(bytes.subarray(to, to + span), bytes.subarray(from, from + span)) === 0;
  if (mnemonic === 'vmov') return void bytes.copyWithin(to, from, from + span);
  const [integer, float] = [INTEGERS[mnemonic], FLOATS[mnemonic]];
  const real = (offset: number) => (size === 4 ? view.getFloat32(offset, true) : view.getFloat64(offset, true));
  for (let lane = 0; lane < span; lane += size) {
    const value =
      integer?.(readLane(view, to + lane, size), readLane(view, from + lane, size), 8 * size) ??
      float?.(real(to + lane), real(from + lane));
    if (value === false) return false;
    if (value !== true) writeLane(view, to + lane, size, value as bigint | number);
  }
  return /l[te]$/.test(mnemonic) ? true : undefined;
}
