/** What lowering refuses with ERR_FERRULE_LIMIT. */

/** Of operands within operands. Chains such as `a + b + c`, `p->q->r` and `a = b = c` count as one. */
export const MAX_OPERAND_NESTING = 600;

/** Of a vector's elements, each of which has code of its own. */
export const MAX_LANES = 256;

/** Of the cleanups and variable-length arrays that one function's jumps pass, counted once for each destination. */
export const MAX_UNWINDING = 500_000;

/** Of the stores that ranges and copies of constants add to one unit's data. A run of numbers counts for little. */
export const MAX_REPEATED_STORES = 4_000_000;
export const BYTES_PER_STORE = 512;

/** Of constant objects that are initialised from one another. */
export const MAX_COPY_DEPTH = 256;

/** Of the bytes of an object whose padding is cleared. */
export const MAX_PADDED_SIZE = 65536;
