/** The rarer instructions on one cell. What C leaves undefined is as on x86-64, but for a division by zero. */
import { at } from '../input.js';
import { fault } from './error.js';
import type { Memory } from './memory.js';
import { MNEMONICS } from './opcodes.js';

const LEAST = -(2n ** 63n);

export function divisor(value: bigint): bigint {
  if (value === 0n) throw fault('DivideByZero', 'division by zero');
  return value;
}

function truncated(value: number): bigint {
  return Math.abs(value) < 2 ** 63 ? BigInt(Math.trunc(value)) : LEAST;
}

/** A double that rounds to the float that the integer would: the bits that do not fit leave a trace in the last. */
function beforeRounding(value: bigint): number {
  if (value < 0n) return -beforeRounding(-value);
  return value < 2n ** 53n ? Number(value) : Number((value >> 11n) | (value & 0x7ffn ? 1n : 0n)) * 2048;
}

export function computeScalar({ cells, reals, words, view }: Memory, op: number, d: number, s: number): void {
  const [x, y] = [cells[d] as bigint, cells[s] as bigint];
  const mnemonic = at(MNEMONICS, op);
  switch (mnemonic) {
    case 'idiv':
      cells[d] = BigInt.asUintN(64, x) / divisor(BigInt.asUintN(64, y));
      break;
    case 'mod':
      cells[d] = BigInt.asUintN(64, x) % divisor(BigInt.asUintN(64, y));
      break;
    case 'neg':
      cells[d] = -x;
      break;
    case 'not':
      cells[d] = ~x;
      break;
    case 'fneg':
      cells[d] = x ^ LEAST;
      break;
    case 'sll':
      cells[d] = x << (y & 63n);
      break;
    case 'srl':
      cells[d] = BigInt.asUintN(64, x) >> (y & 63n);
      break;
    case 'sra':
      cells[d] = x >> (y & 63n);
      break;
    case 'f32tof64':
      reals[d] = view.getFloat32(8 * d, true);
      break;
    case 'itof64':
      reals[d] = Number(x);
      break;
    case 'f64tof32':
    case 'itof32':
      view.setFloat32(8 * d, mnemonic === 'itof32' ? beforeRounding(x) : (reals[d] as number), true);
      words[2 * d + 1] = 0;
      break;
    default:
      cells[d] = truncated(mnemonic === 'f64toi' ? (reals[d] as number) : view.getFloat32(8 * d, true));
  }
}
