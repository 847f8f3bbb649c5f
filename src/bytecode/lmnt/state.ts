/**
 * What both engines work on. It is one buffer, which for the JIT is WebAssembly's memory.
 *
 *   | fuel, flags and a batch's row | slots | the data table | a batch's arguments | and its results
 */
import type { Archive, Def } from './archive.js';

/** An index into `fuel`, and two into `cells`. */
export const FUEL = 0;
export const FLAGS = 2;
export const ROW = 3;

export const SLOTS_START = 16;

/** An engine returns `DONE`, or else why it stopped and at which instruction. */
export const DONE = -1;
export const EXTCALL = 0;
export const VIOLATION = 1;
export const OUT_OF_STEPS = 2;

export const stop = (why: number, pc: number): number => pc * 4 + why;

const PAGE_SIZE = 65536;
const LEAST_WINDOW = 4096;

export class State {
  readonly archive: Archive;
  readonly memory: WebAssembly.Memory | undefined;
  readonly fuel: Float64Array;
  readonly cells: Int32Array;
  readonly slots: Float32Array;
  /** The slots again, so that a copy keeps every bit. */
  readonly bits: Int32Array;
  readonly dataStart: number;
  /** Only the JIT has these. Each holds at least one row of any function. */
  readonly inputs: Float32Array;
  readonly outputs: Float32Array;

  constructor(archive: Archive, isCompiled: boolean) {
    const { defs, constants, data } = archive;
    const most = (measure: (def: Def) => number, least: number) =>
      defs.reduce((n, def) => Math.max(n, measure(def)), least);
    const count = most(({ end }) => end, constants.length);
    const window = isCompiled ? most(({ args, results }) => args + results, LEAST_WINDOW) : 0;
    this.archive = archive;
    this.dataStart = SLOTS_START + 4 * count;
    const windowStart = this.dataStart + (isCompiled ? data.byteLength : 0);
    const size = windowStart + 8 * window;
    const pages = Math.ceil(size / PAGE_SIZE);
    this.memory = isCompiled ? new WebAssembly.Memory({ initial: pages, maximum: pages }) : undefined;
    const buffer = this.memory?.buffer ?? new ArrayBuffer(size);
    this.fuel = new Float64Array(buffer, 0, 1);
    this.cells = new Int32Array(buffer, 0, 4);
    this.slots = new Float32Array(buffer, SLOTS_START, count);
    this.bits = new Int32Array(buffer, SLOTS_START, count);
    this.inputs = new Float32Array(buffer, windowStart, window);
    this.outputs = new Float32Array(buffer, windowStart + 4 * window, window);
    this.bits.set(constants);
    if (isCompiled)
      new Uint8Array(buffer).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), this.dataStart);
  }
}
