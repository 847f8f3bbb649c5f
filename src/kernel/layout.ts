/** Byte offsets in the memory that JavaScript, the kernel and generated code share: `Shared` in native/kernel.h. */
export const SHARED = {
  /** One of `STATUS`. */
  status: 0,
  errno: 4,
  /** Not zero while calls that may call back must keep off the fast path. */
  gate: 8,
  textBase: 12,
  textTop: 16,
  portableCalls: 24,
  /** Four 64-bit arguments for the kernel functions that are too hot to take their own. */
  mailbox: 32,
  /** The frame of a hot call. */
  frame: 64,
  /** The string arguments of hot calls. */
  text: 64 + 2048,
  end: 64 + 2048 + 65536,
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
} as const;
