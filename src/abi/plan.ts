/** What a planner returns: where each value of a call goes. It is plain data, and says nothing of how to get there. */
import type { FunctionType } from '../types/model.js';
import type { Target } from '../types/target.js';

/** The bytes of a value that travel in one register. */
export interface Part {
  readonly register: string;
  readonly offset: number;
  readonly size: number;
}

export type Location =
  | { readonly in: 'registers'; readonly parts: readonly Part[] }
  /** At this offset from the stack pointer at the call. */
  | { readonly in: 'stack'; readonly offset: number }
  /** In memory that the caller provides, and whose address it passes in this register. */
  | { readonly in: 'memory'; readonly register: string };

export interface Placement {
  readonly location: Location;
  readonly size: number;
  readonly align: number;
  /** A small integer that is extended to 32 bits, or a variadic float that becomes a double. */
  readonly widen: 'sign' | 'zero' | 'double' | undefined;
  /** The location holds the address of a copy, which the caller makes. `size` and `align` are still the value's. */
  readonly byReference?: boolean;
  /** A general register that gets the same bits as the location's vector register. */
  readonly alsoIn?: string;
  /** The alignment of its place among the arguments, under a convention where that need not be `align`. */
  readonly slotAlign?: number;
}

export interface Plan {
  readonly convention: string;
  readonly parameters: readonly Placement[];
  readonly result: Placement;
  /** The size and alignment of the arguments on the stack. */
  readonly stackSize: number;
  readonly stackAlign: number;
  /** For a variadic callee, the number of vector registers in use, which it must be told. */
  readonly vectorCount: number | undefined;
  /** On AArch64, how many registers of each bank a variadic tail could still take. */
  readonly registersLeft?: readonly [integers: number, vectors: number];
}

export interface Machine {
  readonly target: Target;
  /** The bytes in the widest vector register. Code for a processor without one passes such vectors in memory. */
  readonly vectorSize: number;
}

export type Planner = (type: FunctionType, machine: Machine) => Plan;
