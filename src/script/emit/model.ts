/** What `emit(linked, placement, options): Emitted`, in index.ts, is given and gives. */
import type { ValueType } from '../../wasm/operators.js';
import type { Eager } from '../engine.js';
import type { Signature, Site } from '../ir/model.js';

/** Where the linker has put things. The module fills in data and table slots when it is instantiated. */
export interface Placement {
  /**
   * The pointer to each symbol whose address is used: `ORIGIN` plus an offset for data, an index in the table for a
   * function, and 0 for a weak one that nothing defines. A function that is only ever called needs none.
   */
  readonly pointers: ReadonlyMap<string, number>;
  /** In checked mode, the high half of the pointer to each symbol. */
  readonly identities?: ReadonlyMap<string, number> | undefined;
  /**
   * What the instance has already. Such data is not initialised again, and such a function, unless the module defines
   * it, is imported from `earlier`. All other data must lie in one range of memory that is still zeros.
   */
  readonly earlier: ReadonlySet<string>;
}

export interface EmitOptions {
  /** False leaves out the code that bounds running time. */
  readonly fuel?: boolean;
}

/** Besides these, a module may import `memory`, `table`, `jump` (a tag), `trap` and `poll` from `machine`. */
export interface ImportedFunction {
  readonly module: 'system' | 'math' | 'natives' | 'earlier';
  readonly name: string;
  readonly symbol: string;
  readonly signature: Signature;
}

/** What the tag `jump` carries: the pointer to the buffer, and the value. One that reaches the host is a bad jump. */
export const JUMP_PARAMETERS: readonly ValueType[] = ['i32', 'i32'];

/** What `poll` should return. A unit is about one instruction, so this lasts a millisecond or less. */
export const FRESH_FUEL = 1 << 20;

/** The code at a byte of the module, as V8's stack traces count them, is at the site of the last offset not above it. */
export interface Lines {
  /** In rising order. */
  readonly offsets: readonly number[];
  /** Code with no site is the compiler's own, and has no place in a trace. */
  readonly sites: readonly (Site | undefined)[];
}

export interface Emitted {
  /** It exports the functions among `linked.exports`, by their symbols. A custom section may be appended. */
  readonly bytes: Uint8Array;
  readonly imports: readonly ImportedFunction[];
  readonly lines: Lines;
  /** Pairs of a start and an end, in rising order. Filled with `nop` (0x01), they leave a module that burns no fuel. */
  readonly fuel: readonly number[];
  /** For `createModule`. */
  readonly eager: Eager;
}
