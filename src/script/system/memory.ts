/** A script's memory, as system calls see it. Every pointer and length is the script's to make up. */
import { ORIGIN } from '../machine.js';
import { refuse } from './errno.js';
import type { SystemHost } from './options.js';

/** A pointer, a size or an offset. A script may declare a system call with other types than ours. */
export type Word = bigint | number;

const LONGEST_PATH = 4095;

export class ScriptMemory {
  readonly #host: SystemHost;

  constructor(host: SystemHost) {
    this.#host = host;
  }

  /** The view lasts until memory grows, which any of the host's functions may cause. */
  bytes(pointer: Word, size: Word, isWrite = true): Buffer {
    const length = Number(size);
    if (length === 0) return Buffer.alloc(0);
    this.#check(pointer, length, isWrite);
    const rest = this.#from(pointer);
    if (!(Number.isInteger(length) && length > 0 && length <= rest.length)) refuse('EFAULT');
    this.#host.memory.onReach?.(rest.byteOffset, length);
    return rest.subarray(0, length);
  }

  /** The text up to its terminator, or up to `most` bytes. */
  text(pointer: Word, most: number): string {
    const bytes = this.#from(pointer).subarray(0, most);
    const end = bytes.indexOf(0);
    return bytes.toString('utf8', 0, end < 0 ? most : end);
  }

  path(pointer: Word): string {
    const bytes = this.#from(pointer).subarray(0, LONGEST_PATH + 1);
    const end = bytes.indexOf(0);
    this.#check(pointer, end < 0 ? bytes.length : end + 1, false);
    if (end < 0) refuse(bytes.length > LONGEST_PATH ? 'ENAMETOOLONG' : 'EFAULT');
    const path = bytes.toString('utf8', 0, end);
    return Buffer.from(path).equals(bytes.subarray(0, end)) ? path : refuse('EILSEQ');
  }

  /** Returns its length. */
  putText(text: string, pointer: Word, size: Word): number {
    const bytes = Buffer.from(`${text}\0`);
    if (!(bytes.length <= Number(size))) refuse('ERANGE');
    this.bytes(pointer, bytes.length).set(bytes);
    return bytes.length - 1;
  }

  putLong(value: bigint, pointer: Word): void {
    this.bytes(pointer, 8).writeBigInt64LE(value);
  }

  #check(pointer: Word, size: number, isWrite: boolean): void {
    if (typeof pointer === 'bigint' && Number.isInteger(size))
      this.#host.checkBuffer?.(pointer, size < 0 ? 2 ** 63 : size, isWrite);
  }

  #from(pointer: Word): Buffer {
    const { buffer } = this.#host.memory;
    const offset = (Number(typeof pointer === 'bigint' ? BigInt.asUintN(32, pointer) : pointer) - ORIGIN) >>> 0;
    return offset < buffer.byteLength ? Buffer.from(buffer, offset) : refuse('EFAULT');
  }
}
