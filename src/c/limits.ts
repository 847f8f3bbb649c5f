/** What the C front end refuses with ERR_FERRULE_LIMIT. Each is far beyond real code, and is reached quickly. */

export const MAX_FILE_BYTES = 64 << 20;

/** Of `#include` within `#include`. It is gcc's limit too. */
export const MAX_INCLUDE_DEPTH = 200;

/** Of `#include` directives that one unit carries out or skips. */
export const MAX_INCLUSIONS = 50_000;

/** Of the tokens in files that are read more than `FREE_READINGS` times. Text that is skipped counts for little. */
export const MAX_REPEATED_TOKENS = 3_000_000;
export const FREE_READINGS = 8;

/** Of the tokens in a unit after preprocessing. */
export const MAX_TOKENS = 6_000_000;

/** Of `#if` within `#if`, in one file. */
export const MAX_CONDITIONAL_DEPTH = 1000;

/** Of a macro's use within the argument of another, and of brackets and operators within one another in `#if`. */
export const MAX_PREPROCESSOR_NESTING = 256;

/**
 * Of the tokens that macros may handle at a stretch. Each token that is read from a file earns some back, so the work
 * stays in proportion to the input. A long token counts as several.
 */
export const MAX_EXPANDED_TOKENS = 3_000_000;
export const EARNED_PER_TOKEN = 100;
export const CHARACTERS_PER_TOKEN = 16;

/**
 * Of the work in finding what a header's macros stand for, once it has been read. One may take this much, from a shared
 * allowance of `MAX_EXPANDED_TOKENS` to which each adds a little. So a thousand bombs cost little more than a few.
 */
export const MAX_TOKENS_PER_QUERY = 100_000;
export const EARNED_PER_QUERY = 500;

/** Of what `#embed` takes from files. */
export const MAX_EMBEDDED_BYTES = 1 << 20;
