/** Levels of types inside types, whether written out or reached by value through names. */
export const MAX_NESTING = 64;

/** Bytes in one type: a process's whole address space. */
export const MAX_SIZE = 2 ** 47;

export const MAX_ALIGN = 1 << 20;

export const MAX_VECTOR_SIZE = 64;

/** Bytes in one argument passed by value. */
export const MAX_ARGUMENT_SIZE = 64 << 10;

/** Bytes of stack for one call's arguments and result. */
export const MAX_FRAME_SIZE = 4 << 20;
