/**
 * The process's memory, at any address.
 *
 * Where V8's own interface is at hand, it is read through windows: buffers that start at each gigabyte and reach to
 * the end of the address space, so that a member costs one load. (One window would do, but V8 compiles only offsets
 * below 2^31 inline.) Elsewhere each access is a copy by the kernel, which needs no external buffer.
 */
import { kernel } from '../kernel/addon.js';
import { fastEngine } from '../kernel/fast.js';
import { post } from '../kernel/shared.js';
import { Area, type Memory } from './area.js';

/** No system maps the first page, and none that we run on gives a process addresses beyond 48 bits unasked. */
export const LOWEST_ADDRESS = 4096;
export const ADDRESS_LIMIT = 2 ** 48;

const STRIDE = 2 ** 30;
const RECENT = 64;
const LONGEST_LOOP = 64;

export function copyMemory(to: number, from: number, size: number): void {
  post(0, to);
  post(1, from);
  post(2, size);
  kernel.copy();
}

const porch = new Area(Buffer.alloc(8));

function copyOut(address: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  copyMemory(kernel.addressOf(bytes), address, size);
  return bytes;
}

class Window extends DataView<ArrayBuffer> implements Memory {
  readonly origin: number;

  constructor(origin: number) {
    super(kernel.openWindow(origin, ADDRESS_LIMIT));
    this.origin = origin;
  }

  copyOut(at: number, size: number): Buffer {
    return copyOut(this.origin + at, size);
  }

  copyIn(at: number, bytes: Uint8Array): void {
    if (bytes.length > LONGEST_LOOP) copyMemory(this.origin + at, kernel.addressOf(bytes), bytes.length);
    else for (let index = 0; index < bytes.length; index++) this.setUint8(at + index, bytes[index] as number);
  }
}

class Copier implements Memory {
  readonly origin: number;

  constructor(origin: number) {
    this.origin = origin;
  }

  #fetch(at: number, size: number): Area {
    copyMemory(porch.origin, this.origin + at, size);
    return porch;
  }

  #send(at: number, size: number): void {
    copyMemory(this.origin + at, porch.origin, size);
  }

  copyOut(at: number, size: number): Buffer {
    return copyOut(this.origin + at, size);
  }

  copyIn(at: number, bytes: Uint8Array): void {
    copyMemory(this.origin + at, kernel.addressOf(bytes), bytes.length);
  }

  getInt8 = (at: number): number => this.#fetch(at, 1).getInt8(0);
  getUint8 = (at: number): number => this.#fetch(at, 1).getUint8(0);
  getInt16 = (at: number): number => this.#fetch(at, 2).getInt16(0, true);
  getUint16 = (at: number): number => this.#fetch(at, 2).getUint16(0, true);
  getInt32 = (at: number): number => this.#fetch(at, 4).getInt32(0, true);
  getUint32 = (at: number): number => this.#fetch(at, 4).getUint32(0, true);
  getBigInt64 = (at: number): bigint => this.#fetch(at, 8).getBigInt64(0, true);
  getBigUint64 = (at: number): bigint => this.#fetch(at, 8).getBigUint64(0, true);
  getFloat32 = (at: number): number => this.#fetch(at, 4).getFloat32(0, true);
  getFloat64 = (at: number): number => this.#fetch(at, 8).getFloat64(0, true);

  #setter<T>(size: number, stage: (value: T) => void): (at: number, value: T) => void {
    return (at, value) => {
      stage(value);
      this.#send(at, size);
    };
  }

  setInt8 = this.#setter(1, (value: number) => porch.setInt8(0, value));
  setInt16 = this.#setter(2, (value: number) => porch.setInt16(0, value, true));
  setInt32 = this.#setter(4, (value: number) => porch.setInt32(0, value, true));
  setBigInt64 = this.#setter(8, (value: bigint) => porch.setBigInt64(0, value, true));
  setFloat32 = this.#setter(4, (value: number) => porch.setFloat32(0, value, true));
  setFloat64 = this.#setter(8, (value: number) => porch.setFloat64(0, value, true));
  setUint8 = this.setInt8;
  setUint16 = this.setInt16;
  setUint32 = this.setInt32;
  setBigUint64 = this.setBigInt64;
}

const opened = new Map<number, Memory>();
const recentIndices = new Int32Array(RECENT).fill(-1);
const recent = Array.from({ length: RECENT }, (): Memory | undefined => undefined);

function open(index: number): Memory {
  const origin = Math.max(index * STRIDE, LOWEST_ADDRESS);
  const memory = opened.get(index) ?? (fastEngine ? new Window(origin) : new Copier(origin));
  opened.set(index, memory);
  recentIndices[index % RECENT] = index;
  recent[index % RECENT] = memory;
  return memory;
}

/** The memory in which a valid `address` is at `address - origin`. */
export function memoryAt(address: number): Memory {
  const index = (address / STRIDE) | 0;
  const line = index & (RECENT - 1);
  return recentIndices[line] === index ? (recent[line] as Memory) : open(index);
}

/** The same for an address in halves, with no floating point, if that memory was used of late. */
export function recentMemoryAt(low: number, high: number): Memory | undefined {
  const index = (high << 2) | (low >>> 30);
  const line = index & (RECENT - 1);
  return high >>> 16 === 0 && recentIndices[line] === index ? recent[line] : undefined;
}
