/**
 * A frame is where JavaScript puts a call's arguments and finds its result, each laid out as in C:
 *
 *     callee's address | result | first argument | second argument | ...
 *
 * A callback's frame is the same, with the arguments from C and the result from JavaScript.
 *
 * Every slot is a whole number of 8-byte words, so that a register can be moved without minding the value's size.
 * Nothing is aligned further: trampolines use unaligned moves, and copy to the stack what C needs aligned.
 */
import type { Plan } from '../abi/plan.js';
import type { OperandKind } from '../kernel/fast.js';
import { alignUp } from '../types/layout.js';

export const CALLEE_SLOT = 0;
export const RESULT_SLOT = 8;

export const STUB_SIZE = 16;

export interface Frame {
  /** The offset of each argument. */
  readonly slots: readonly number[];
  readonly size: number;
}

export function frameOf(plan: Plan): Frame {
  let size = RESULT_SLOT + alignUp(plan.result.size, 8);
  const slots = plan.parameters.map((parameter) => {
    const slot = size;
    size += alignUp(parameter.size, 8);
    return slot;
  });
  return { slots, size };
}

/** An argument that is handed to a trampoline as a JavaScript value, not through the frame. */
export interface Operand {
  readonly parameter: number;
  readonly kind: OperandKind;
}

/** The fixed addresses of one JavaScript thread. */
export interface ThreadAddresses {
  readonly shared: number;
  readonly errno: bigint;
  /** On Windows: the `errno` of a second C runtime, and the thread's last error. Otherwise `0n`. */
  readonly otherErrno?: bigint;
  readonly lastError?: bigint;
}

/** The one function that a trampoline calls. Without it, JavaScript puts both of these in shared memory first. */
export interface FixedCallee {
  readonly address: bigint;
  /** The value for `SHARED.current`. */
  readonly mark: number;
}

/** How a trampoline has exceptions caught: see catch.c in native/linux/ and native/windows/. */
export interface Catcher {
  /** It calls the callee for the trampoline, and returns even if that throws. */
  readonly code: bigint;
  /** This thread's word that is then not zero. Every entry but `frame` moves it to `SHARED.caught`. */
  readonly caught: bigint;
}

/** How a forward trampoline is entered. */
export type EntryStyle =
  /** As `void (void *frame)`, from any thread, with the callee in the frame. It leaves errno alone. */
  | { readonly kind: 'frame' }
  /** With no arguments, using the shared frame. It captures errno and returns zero. */
  | { readonly kind: 'portable'; readonly callee: FixedCallee | undefined; readonly thread: ThreadAddresses }
  /** As a V8 fast API function of these operands. It captures errno, and calls nothing if it cannot use one. */
  | {
      readonly kind: 'fast';
      readonly callee: FixedCallee | undefined;
      readonly thread: ThreadAddresses;
      readonly operands: readonly Operand[];
      /** See `FastEngine`. */
      readonly dataField: number;
      readonly latin1Copier: bigint;
    };

/** For Windows, its unwind data follows it, at `unwindAt`. */
export type MachineCode = Uint8Array & { readonly unwindAt?: number };

/** The code generator of one processor. It is entered, and calls the kernel, by the host's convention, whatever the plan's. */
export interface Backend {
  /** Of the arguments that could be operands, those that should be, in the order to pass them. */
  chooseOperands(plan: Plan, candidates: readonly Operand[]): Operand[];
  forward(plan: Plan, entry: EntryStyle, catcher?: Catcher): MachineCode;
  /** With `tail`, the frame ends in one more slot: a `va_list` of the variadic arguments. */
  reverse(plan: Plan, dispatcher: bigint, tail: boolean): MachineCode;
  /** For each slot, `STUB_SIZE` bytes that jump to the trampoline whose address is the slot's first word. */
  stubs(slots: readonly number[]): Uint8Array;
}
