/**
 * The intermediate form: blocks of instructions over registers, whose operands are trees of WebAssembly operators.
 *
 * It knows nothing of C's types. A pointer is an `i64`, and an integer narrower than 32 bits is kept extended in an
 * `i32`. Registers may be set many times, and start as zero. A value has no effect but that it may trap, and is never
 * changed, so trees may share parts. No tree is deeper than `DEEPEST_VALUE`.
 */
import type { BinaryOperator, LoadOperator, StoreOperator, UnaryOperator, ValueType } from '../../wasm/operators.js';
import type { Trap } from '../machine.js';

export const DEEPEST_VALUE = 64;

/** A place in the source. */
export interface Site {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The C name of the function that it is in. */
  readonly within: string;
  /** The call that this function was inlined at. */
  readonly inlinedAt: Site | undefined;
}

/** An `i32` is a signed number, and an `i64` a signed bigint. */
export interface Constant {
  readonly op: 'constant';
  readonly type: ValueType;
  readonly value: number | bigint;
}

export interface Get {
  readonly op: 'get';
  readonly type: ValueType;
  readonly register: number;
}

/** A pointer to data or to a function. */
export interface SymbolAddress {
  readonly op: 'symbol';
  readonly type: 'i64';
  readonly symbol: string;
  readonly offset: number;
}

/** A pointer into one of the function's `slots`. */
export interface SlotAddress {
  readonly op: 'slot';
  readonly type: 'i64';
  readonly slot: number;
  readonly offset: number;
}

/** Only the low half of an address counts, so it may be an `i32` too. It need not be aligned. */
export interface Load {
  readonly op: 'load';
  readonly type: ValueType;
  readonly operator: LoadOperator;
  readonly address: Value;
  /** A member's, and never negative. */
  readonly offset: number;
  readonly isVolatile: boolean;
  readonly site: Site | undefined;
}

export interface Unary {
  readonly op: 'unary';
  readonly type: ValueType;
  readonly operator: UnaryOperator;
  readonly operand: Value;
}

export interface Binary {
  readonly op: 'binary';
  readonly type: ValueType;
  readonly operator: BinaryOperator;
  readonly left: Value;
  readonly right: Value;
  /** Of a division, which may trap. */
  readonly site: Site | undefined;
}

/** All three are evaluated. A condition, here and in a branch, is any `i32`. */
export interface Select {
  readonly op: 'select';
  readonly type: ValueType;
  readonly condition: Value;
  readonly consequent: Value;
  readonly otherwise: Value;
}

export type Value = Constant | Get | SymbolAddress | SlotAddress | Load | Unary | Binary | Select;

interface Step<Op extends string> {
  readonly op: Op;
  readonly site: Site | undefined;
}

export interface SetRegister extends Step<'set'> {
  readonly register: number;
  readonly value: Value;
}

export interface Store extends Step<'store'> {
  readonly operator: StoreOperator;
  readonly address: Value;
  readonly offset: number;
  readonly value: Value;
  readonly isVolatile: boolean;
}

/**
 * What is no scalar (a struct, a union, a complex number, a vector, an `__int128`) is passed as a pointer to a copy that
 * the callee may change, and returned through a pointer that comes first. A variadic function has one more pointer,
 * last, to the further arguments. Each of those takes its size rounded up to 8 bytes, and an integer is extended to fill
 * them. A `va_list` is that pointer.
 */
export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result: ValueType | undefined;
  /** Only the linker asks, to mend a call that had no prototype. */
  readonly isVariadic?: true;
}

/** It is direct if the callee is a `symbol`. The linker reconciles that with a definition of another signature. */
export interface Call extends Step<'call'> {
  readonly callee: Value;
  readonly signature: Signature;
  readonly operands: readonly Value[];
  /** Where the result goes, if it is wanted. */
  readonly register: number | undefined;
}

/** As `memmove`. The size is an `i32`. */
export interface Copy extends Step<'copy'> {
  readonly to: Value;
  readonly from: Value;
  readonly size: Value;
}

/** As `memset`. The byte and the size are `i32`s. */
export interface Fill extends Step<'fill'> {
  readonly to: Value;
  readonly byte: Value;
  readonly size: Value;
}

/** Takes an `i64` count of bytes from the stack, until the function returns or releases them. */
export interface Reserve extends Step<'reserve'> {
  readonly register: number;
  readonly size: Value;
  readonly align: number;
  /** That of its variable. */
  readonly name?: string | undefined;
}

/** Puts the top of the stack in an `i64` register. */
export interface Mark extends Step<'mark'> {
  readonly register: number;
}

/** Gives back what was reserved since a mark. */
export interface Release extends Step<'release'> {
  readonly mark: Value;
}

export type Instruction = SetRegister | Store | Call | Copy | Fill | Reserve | Mark | Release;

export interface Jump extends Step<'jump'> {
  readonly target: Block;
}

export interface Branch extends Step<'branch'> {
  readonly condition: Value;
  readonly consequent: Block;
  readonly otherwise: Block;
}

/** Its bounds are inclusive. */
export interface Case {
  readonly low: bigint;
  readonly high: bigint;
  readonly target: Block;
}

/** The value, an `i32` or an `i64`, is read as signed. The cases are in order, and do not overlap. */
export interface Switch extends Step<'switch'> {
  readonly value: Value;
  readonly cases: readonly Case[];
  readonly otherwise: Block;
}

export interface Return extends Step<'return'> {
  readonly value: Value | undefined;
}

export interface Stop extends Step<'trap'> {
  readonly reason: Trap;
}

/**
 * Fills the 32 bytes at `buffer`, sets the `i32` register to 0 and goes to `target`. Any later call may come back there
 * instead of returning, with another value in that register and the others as they were at the call.
 */
export interface SetJump extends Step<'setjmp'> {
  readonly buffer: Value;
  readonly register: number;
  readonly target: Block;
}

export interface LongJump extends Step<'longjmp'> {
  readonly buffer: Value;
  readonly value: Value;
}

export type Exit = Jump | Branch | Switch | Return | Stop | SetJump | LongJump;

/** Blocks may lead to each other in any way, loops with several entries included. */
export interface Block {
  instructions: Instruction[];
  exit: Exit;
}

/** Room on the stack, for as long as the function runs. It starts with no particular contents. */
export interface Slot {
  readonly size: number;
  readonly align: number;
  /** Only in checked mode: its variable's, and where it was made. */
  readonly name?: string | undefined;
  readonly site?: Site | undefined;
}

interface Named {
  /** A name with external linkage is itself. Any other has an `@` and its unit's id. */
  readonly symbol: string;
  /** What C calls it. A literal's is empty. */
  readonly name: string;
  /** A `weak` one gives way to any other: a tentative definition, an inline one, or one with that attribute. */
  readonly linkage: 'external' | 'weak' | 'internal';
  readonly site: Site | undefined;
}

export interface Procedure extends Named {
  readonly kind: 'function';
  readonly signature: Signature;
  /** The parameters come first. */
  registers: ValueType[];
  slots: Slot[];
  /** The first is the entry. Some may be out of reach. */
  blocks: Block[];
  readonly inline: 'always' | 'hinted' | 'allowed' | 'never';
  /** The C library's, which was optimised when that was built. */
  readonly isFromLibrary?: boolean;
  /** Until it is optimised: the addresses of structs whose bytes checked mode takes to be set. */
  readonly untracked?: readonly (Get | SlotAddress)[];
}

/** The pointer at `at` is to `symbol`, `offset` bytes on. */
export interface Relocation {
  readonly at: number;
  readonly symbol: string;
  readonly offset: number;
}

export interface Data extends Named {
  readonly kind: 'data';
  readonly size: number;
  readonly align: number;
  /** In order. The rest is zeros. */
  readonly pieces: readonly { readonly at: number; readonly bytes: Uint8Array }[];
  readonly relocations: readonly Relocation[];
  /** A literal, or `const` and not `volatile`. */
  readonly isConstant: boolean;
}

export type Definition = Procedure | Data;

/** What a unit uses and does not define. */
export interface Reference {
  readonly symbol: string;
  /** A function's. One with no prototype has that of its first call. */
  readonly signature: Signature | undefined;
  /** If nothing defines it, its address is null. */
  readonly isWeak: boolean;
  /** Its first use. */
  readonly site: Site | undefined;
}

/** One translation unit. */
export interface ObjectFile {
  readonly definitions: readonly Definition[];
  readonly references: readonly Reference[];
  /** Functions to run before anything else, and at exit. Lower priorities are the outer ones. */
  readonly constructors: readonly { readonly symbol: string; readonly priority: number }[];
  readonly destructors: readonly { readonly symbol: string; readonly priority: number }[];
}

/** The units, joined with what they use of the C library. Every direct call has its callee's signature. */
export interface Linked {
  readonly definitions: Map<string, Definition>;
  /** The functions that come from outside, and what an earlier module of the instance has. */
  readonly imports: ReadonlyMap<string, Reference>;
  /** What the host may reach by name. It may call such a function with anything, and change such data. */
  readonly exports: ReadonlySet<string>;
  /** How many of the first functions V8 should optimise before they run. They stay first in the module. */
  readonly eager?: number;
}
