/** Stretches of memory as conversions see them: a `DataView` that knows its own address. */
import { kernel } from '../kernel/addon.js';

type Access = `${'get' | 'set'}${`${'Int' | 'Uint'}${8 | 16 | 32}` | `Big${'Int' | 'Uint'}64` | `Float${32 | 64}`}`;

export interface Memory extends Pick<DataView, Access> {
  /** The address of offset 0. */
  readonly origin: number;
  copyOut(at: number, size: number): Buffer;
  copyIn(at: number, bytes: Uint8Array): void;
}

/** Memory that JavaScript holds. */
export class Area extends DataView<ArrayBuffer> implements Memory {
  readonly bytes: Buffer;
  readonly origin: number;

  /** A copy of memory elsewhere, or bytes that are going there, gives that place as its `origin`. */
  constructor(bytes: Buffer, origin = kernel.addressOf(bytes)) {
    super(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    this.origin = origin;
  }

  copyOut(at: number, size: number): Buffer {
    return Buffer.from(this.bytes.subarray(at, at + size));
  }

  copyIn(at: number, bytes: Uint8Array): void {
    this.bytes.set(bytes, at);
  }
}

/** An address as a number. One that is too high to be exact is also too high for any check to let through. */
export function joinAddress(low: number, high: number): number {
  return (high >>> 0) * 2 ** 32 + (low >>> 0);
}

export function exactAddress(low: number, high: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

export function readAddress(memory: Memory, at: number): number {
  return joinAddress(memory.getInt32(at, true), memory.getInt32(at + 4, true));
}

/** Stores any safe integer as 64 bits. */
export function writeWide(memory: Memory, at: number, value: number): void {
  memory.setInt32(at, value | 0, true);
  memory.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
}
