/** The host's side of a debug build's records. Such a build needs it to run, with a debugger or without. */
import { CELL, CELLS_SYMBOL, HOOKS, type Hooks, NEVER } from '../debug/layout.js';
import type { Manifest } from '../format/manifest.js';
import { ORIGIN } from '../machine.js';
import type { Machine } from './machine.js';

/** Between the records and the heap that follows them, for an index that is a little too low. */
const GAP = 4096;
const PATIENCE_MS = 20;

export interface Listener extends Hooks {
  /** The host has called, and nothing else is running. */
  entered(): void;
  /** About once a millisecond while code runs, and less often while it waits. */
  poll(isWaiting: boolean): void;
  /** A call from the host has failed, and its records are still there. */
  failed(error: unknown): void;
  /** Then they have gone. */
  unwound(): void;
}

export class Tracker {
  listener: Listener | undefined;
  /** Where the outermost record ends. */
  readonly bottom: number;
  readonly cells: number;
  readonly imports: Record<string, (...operands: [number, number, number, number]) => void> = {};
  readonly #machine: Machine;
  /** The innermost record, as each call from the host found it. */
  readonly #tops: number[] = [];

  /** `undefined` unless it is a debug build. */
  static of(machine: Machine, { data }: Manifest): Tracker | undefined {
    const cells = data.find(({ symbol }) => symbol === CELLS_SYMBOL);
    return cells && new Tracker(machine, cells.address);
  }

  private constructor(machine: Machine, cells: number) {
    machine.memory.locate(cells, CELL.flags);
    const size = Math.ceil(machine.limits.stack / 8) * 8;
    const limit = machine.memory.takeForData(size + GAP);
    this.#machine = machine;
    this.cells = cells;
    this.bottom = limit + size;
    this.set(CELL.limit, limit);
    this.set(CELL.top, this.bottom);
    this.quieten();
    for (const hook of HOOKS) {
      this.imports[`debug_${hook}`] = (...operands) => {
        try {
          (this.listener?.[hook] as Hooks['access'] | undefined)?.apply(this.listener, operands);
        } catch (error) {
          throw machine.fromHost(error);
        }
      };
    }
  }

  wordAt(address: number): number {
    return this.#machine.memory.area.bytes.readUInt32LE(address - ORIGIN);
  }

  get top(): number {
    return this.wordAt(this.cells + CELL.top);
  }

  set(cell: number, value: number): void {
    this.#machine.memory.area.bytes.writeUInt32LE(value, this.cells + cell - ORIGIN);
  }

  quieten(): void {
    for (const cell of [CELL.stepping, CELL.leaving]) this.set(cell, NEVER);
    for (const cell of [CELL.low, CELL.span]) this.set(cell, 0);
  }

  enter(level: number): void {
    this.#tops[level] = this.top;
    if (level === 0) this.listener?.entered();
  }

  /** Lets the debugger interrupt a wait, and gives the milliseconds until it should be asked again. */
  patience(): number {
    this.listener?.poll(true);
    return this.listener === undefined ? Number.POSITIVE_INFINITY : PATIENCE_MS;
  }

  /** Returns what to throw. */
  fail(error: unknown, level: number): unknown {
    try {
      this.listener?.failed(error);
      return error;
    } catch (thrown) {
      return thrown;
    } finally {
      this.set(CELL.top, this.#tops[level] as number);
      this.listener?.unwound();
    }
  }
}
