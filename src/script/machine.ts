/**
 * The machine that scripts are compiled for: what the compiler, the C library and the host agree on. Saved modules
 * depend on all of it, so a change here is a new format.
 *
 *   | cells | static data | stack, growing down | heap, and the data of code that is added later ...
 */
import { type Target, targetNamed } from '../types/target.js';

/** Types are laid out as gcc does on x86-64 Linux, whatever the host, except that `long double` is `double`. */
export const SCRIPT_TARGET: Target = {
  ...targetNamed('linux-x64'),
  name: 'script',
  longDouble: 'double',
  longDoubleSize: 8,
  convention: 'script',
};

/**
 * The pointer to the first byte of memory. Each access subtracts it, in the instruction that takes the pointer's low
 * half anyway. So null, and all near it, is far beyond the end, and traps with no check. A pointer to a function is its
 * place in the table, counted from 1.
 */
export const ORIGIN = 0x1000_0000;

export const PAGE_SIZE = 65536;
export const MOST_MEMORY = 2 ** 31;

/** Offsets in memory of 32-bit cells, which hold pointers. A script can write to them, so the host trusts none. */
export const CELLS = { stackTop: 0, stackLimit: 4 } as const;

/** The offset of static data. An access may keep a smaller constant apart from its address with no fear of wrapping. */
export const DATA_START = 4096;

/** Why code stops itself. It passes the index to the host's `trap`. */
export const TRAPS = ['trap', 'unreachable', 'stack-overflow', 'bad-jump', 'bad-call'] as const;

export type Trap = (typeof TRAPS)[number];
