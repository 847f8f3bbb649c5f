/** What a descriptor stands for, and the table of them. */
import { refuse } from './errno.js';

/** The flags of `open`, and those of clib/src/system.h. */
export const FLAGS = {
  access: 3,
  readOnly: 0,
  writeOnly: 1,
  readWrite: 2,
  create: 0o100,
  exclusive: 0o200,
  truncate: 0o1000,
  append: 0o2000,
  folder: 0o200000,
  noFollow: 0o400000,
  terminal: 1 << 24,
  wantsLines: 1 << 25,
} as const;

const MOST_DESCRIPTORS = 256;

export type Status = Readonly<Record<'dev' | 'ino' | 'nlink' | 'mode' | 'size' | `${'a' | 'm' | 'c'}timeNs`, bigint>>;

export interface Entry {
  readonly name: Uint8Array;
  /** As `d_type`. */
  readonly type: number;
}

/** An open file. What it lacks, it cannot do. An `offset` is absent for the file's own, which then moves. */
export interface Channel {
  flags(): number;
  status(): Status;
  /** `target` is asked for only when the bytes are at hand, since the host's function may make memory grow. */
  read?(target: () => Uint8Array, offset: number | undefined): number;
  write?(bytes: Uint8Array, offset: number | undefined): number;
  seek?(offset: number, whence: number): number;
  truncate?(size: number): void;
  sync?(): void;
  nextEntry?(): Entry | undefined;
  close?(): void;
}

export function plainStatus(mode: number, size = 0): Status {
  return { dev: 0n, ino: 0n, nlink: 1n, mode: BigInt(mode), size: BigInt(size), atimeNs: 0n, mtimeNs: 0n, ctimeNs: 0n };
}

/** Where `lseek` leads. */
export function positionAfter(offset: number, whence: number, position: number, size: () => number): number {
  if (whence !== 0 && whence !== 1 && whence !== 2) refuse('EINVAL');
  const target = offset + (whence === 0 ? 0 : whence === 1 ? position : size());
  return Number.isSafeInteger(target) && target >= 0 ? target : refuse('EINVAL');
}

export class Descriptors {
  readonly #channels: Map<number, Channel>;

  constructor(standard: readonly Channel[]) {
    this.#channels = new Map(standard.entries());
  }

  get(descriptor: number): Channel {
    return this.#channels.get(descriptor) ?? refuse('EBADF');
  }

  /** Nothing is opened unless there is room for it. */
  add(open: () => Channel, lowest = 0): number {
    if (!isDescriptor(lowest)) refuse('EINVAL');
    let descriptor = lowest;
    while (this.#channels.has(descriptor)) descriptor++;
    if (descriptor >= MOST_DESCRIPTORS) refuse('EMFILE');
    this.#channels.set(descriptor, open());
    return descriptor;
  }

  replace(descriptor: number, channel: Channel): number {
    if (!isDescriptor(descriptor)) refuse('EBADF');
    const old = this.#channels.get(descriptor);
    this.#channels.set(descriptor, channel);
    if (old) this.#release(old);
    return descriptor;
  }

  close(descriptor: number): void {
    const channel = this.get(descriptor);
    this.#channels.delete(descriptor);
    this.#release(channel);
  }

  #release(channel: Channel): void {
    if (![...this.#channels.values()].includes(channel)) channel.close?.();
  }

  closeAll(): void {
    for (const descriptor of [...this.#channels.keys()]) this.close(descriptor);
  }
}

function isDescriptor(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < MOST_DESCRIPTORS;
}
