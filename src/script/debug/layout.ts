/**
 * What a debug build and the host agree on. Each call of the program's functions has a record, on a stack of their own
 * where an overrun of a local does not reach. That grows down, so an outer call's record has the higher address.
 */

/** The symbol of the data that holds `CELL`. */
export const CELLS_SYMBOL = 'debug.cells';

/** Offsets of 32-bit cells. */
export const CELL = {
  /** The innermost record, and the lowest that one may be. */
  top: 0,
  limit: 4,
  /** How many calls there have been. */
  calls: 8,
  /** Calls whose records are at least this high tell the host of each point, and of their end. */
  stepping: 12,
  leaving: 16,
  /** The host hears of any access that starts within `span` bytes from `low`. */
  low: 20,
  span: 24,
  /** 8 bytes: what is being returned. */
  result: 32,
  /** A byte for each point, which is set if it has a breakpoint. */
  flags: 40,
} as const;

/** For `stepping` and `leaving`: higher than any record. */
export const NEVER = 0xffff_ffff;

/** Offsets in a record. */
export const RECORD = {
  /** The index of the point last passed, which gives the function and the scope, and of the site of the latest call. */
  point: 0,
  site: 4,
  id: 8,
  stackPointer: 12,
  /** 8 bytes for each: the address of a local, or the length of an array. */
  entries: 16,
} as const;

/** What the code calls, as `debug_point` and so on in the module `system`. */
export interface Hooks {
  point(): void;
  /** The innermost call is about to return. */
  leave(): void;
  /** A `longjmp` may have ended some calls. */
  land(): void;
  /** It comes after the access. In the library, `site` is -1. */
  access(address: number, size: number, isWrite: number, site: number): void;
  /** Something is watched, and a call of the library or of a native has returned. */
  settle(): void;
}

export const HOOKS = ['point', 'leave', 'land', 'access', 'settle'] as const;
