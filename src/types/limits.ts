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

/** Characters in a type's text. Builders can use one type twice at each level, which doubles the text each time. */
export const MAX_TEXT = 1 << 24;

/** Numbers, arrays and objects in one value that is copied out of C. */
export const MAX_VALUES = 1 << 26;
