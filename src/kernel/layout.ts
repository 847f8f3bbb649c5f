/** Byte offsets in the memory that JavaScript, the kernel and generated code share: `Shared` in native/kernel.h. */
export const SHARED = {
  /** Not zero when something happened during a call that its wrapper must see to. */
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
