/** Byte offsets in the memory that JavaScript, the kernel and generated code share: `Shared` in native/kernel.h. */
export const SHARED = {
  /** One of `STATUS`. */
  status: 0,
  /** What callbacks have left for this call: a `FAULT`, plus eight times the callback's id. Zeroed with the status. */
  fault: 4,
  errno: 8,
  textBase: 12,
  textTop: 16,
  /** What `GetLastError` gave right after the call. Only Windows has it. */
  lastError: 20,
  portableCalls: 24,
  /** Four 64-bit arguments for the kernel functions that are too hot to take their own. */
  mailbox: 32,
  /** The address of the name of the function that is being called, plus `LEAF`; or 0 while JavaScript runs. */
  current: 64,
  /** Of the callback to run: its `VISIT` flags, its id, the task and thread that call it, and its frame's address. */
  visitFlags: 72,
  visitCallback: 76,
  visitTask: 80,
  visitThread: 84,
  visitFrame: 88,
  /** JavaScript sets this to a `THREW` if the callback left no result. */
  threw: 96,
  /** How many callbacks are running. */
  depth: 100,
  /** The address of what is left of a native exception, for `takeException`. */
  caught: 104,
  /** The frame of a hot call, or a copy of a callback's. */
  frame: 128,
  /** The string arguments of hot calls. */
  text: 128 + 2048,
  /** The copies of short arrays, for a hot call that no callback is running under. */
  cells: 128 + 2048 + 65536,
  end: 128 + 2048 + 65536 + 512,
} as const;

/**
 * How a call went. A fast function returns nothing, and this says whether it ran: from Node 24 on, V8 ends the process
 * if one that should return a number falls back to a slow callback that does not.
 */
export const STATUS = {
  /** JavaScript stores this before a fast call. It stays if the caller is not optimised or an operand is unusable. */
  notRun: -1,
  /** A trampoline stores this just before it calls. */
  done: 0,
  /** A callback ran or was refused, so there may be an error to throw, and the shared frame was overwritten. */
  calledBack: 1,
  /** A native exception was caught, so there is no result. A callback may have run too. */
  caught: 2,
} as const;

export const SLOT_SIZE = 40;
export const LEAF = 1;
/** `halted` is a bit of its own: JavaScript could not run, and will not be asked again during this call. */
export const FAULT = { freed: 1, leaf: 2, threw: 3, halted: 4 } as const;
export const THREW = { elsewhere: 1, forTheCall: 2 } as const;
/**
 * There is a synchronous call to throw from; it came from another thread; it must be reported, not run; the call has
 * an error already.
 */
export const VISIT = { inCall: 1, queued: 2, freed: 4, faulted: 8 } as const;
