/** Keeps the slots' values in locals, as scalars or as the lanes of vectors, and stores only the last of each. */
import type { Code } from '../../../wasm/code.js';
import { SLOTS_START } from '../state.js';

export const SIMD = {
  load: 0xfd00,
  store: 0xfd0b,
  splat: 0xfd13,
  extract: 0xfd1f,
  replace: 0xfd20,
  ceil: 0xfd67,
  floor: 0xfd68,
  trunc: 0xfd69,
  nearest: 0xfd6a,
  abs: 0xfde0,
  sqrt: 0xfde3,
  add: 0xfde4,
  sub: 0xfde5,
  mul: 0xfde6,
  div: 0xfde7,
  least: 0xfdea,
  greatest: 0xfdeb,
} as const;

export const LANES = [0, 1, 2, 3] as const;

interface Held {
  readonly local: number;
  /** If the local is a vector. */
  readonly lane: number | undefined;
}

/** After this many values, all are stored and their locals are used again. */
const MOST_VALUES = 2000;

export class Slots {
  private readonly code: Code;
  private readonly held = new Map<number, Held>();
  private readonly changed = new Set<number>();
  private readonly locals = { f32: [] as number[], v128: [] as number[] };
  private readonly used = { f32: 0, v128: 0 };

  constructor(code: Code) {
    this.code = code;
  }

  /** A local that is free until `forget`. */
  fresh(type: 'f32' | 'v128'): number {
    const index = this.used[type]++;
    this.locals[type][index] ??= this.code.addLocal(type);
    return this.locals[type][index];
  }

  /** Pushes the value of one slot, or of four. */
  get(slot: number, width: number): void {
    const { code } = this;
    const held = this.held.get(slot);
    if (width === 1 && held !== undefined) {
      code.get(held.local);
      if (held.lane !== undefined) code.opcode(SIMD.extract).bytes.byte(held.lane);
    } else if (width === 1) code.i32(0).load('f32.load', SLOTS_START + 4 * slot);
    else if (this.isWhole(slot)) code.get((held as Held).local);
    else if (!LANES.some((lane) => this.held.has(slot + lane))) code.i32(0).access(SIMD.load, SLOTS_START + 4 * slot);
    else {
      for (const lane of LANES) {
        this.get(slot + lane, 1);
        if (lane === 0) code.opcode(SIMD.splat);
        else code.opcode(SIMD.replace).bytes.byte(lane);
      }
    }
  }

  /** Pops a value into one slot, or into four. */
  set(slot: number, width: number): void {
    const local = this.fresh(width === 1 ? 'f32' : 'v128');
    this.code.set(local);
    for (let lane = 0; lane < width; lane++) {
      this.held.set(slot + lane, { local, lane: width === 1 ? undefined : lane });
      this.changed.add(slot + lane);
    }
  }

  private isWhole(slot: number): boolean {
    const local = this.held.get(slot)?.local;
    return LANES.every(
      (lane) => this.held.get(slot + lane)?.lane === lane && this.held.get(slot + lane)?.local === local,
    );
  }

  /** Brings memory up to date, before control may leave. */
  store(): void {
    for (const slot of this.changed) {
      const width = this.isWhole(slot) ? 4 : 1;
      this.code.i32(0);
      this.get(slot, width);
      if (width === 1) this.code.store('f32.store', SLOTS_START + 4 * slot);
      else this.code.access(SIMD.store, SLOTS_START + 4 * slot);
      for (let lane = 0; lane < width; lane++) this.changed.delete(slot + lane);
    }
  }

  /** Where control may come from elsewhere, or memory may change. */
  forget(): void {
    this.store();
    this.held.clear();
    this.used.f32 = 0;
    this.used.v128 = 0;
  }

  /** Between instructions. */
  makeRoom(): void {
    if (this.used.f32 + this.used.v128 > MOST_VALUES) this.forget();
  }
}
