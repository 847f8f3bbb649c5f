/**
 * Types as the C language sees them: with qualifiers, typedef names, and tags that are completed later. Their layouts
 * come from the type model in src/types/, and model.ts turns them into its types.
 */
import type { Token } from './token.js';
import type { Expression } from './tree.js';

export const CONST = 1;
export const VOLATILE = 2;
export const RESTRICT = 4;
export const ATOMIC = 8;

/** What may differ between two uses of one type. Each use is a shallow copy. */
interface Use {
  /** A sum of the constants above. Those of an array are on its element. */
  readonly qualifiers: number;
  /** The typedef that it was written with. */
  readonly typedef: Typedef | undefined;
  /** From `aligned` on a typedef, which replaces the alignment and leaves the size. */
  readonly align: number | undefined;
}

export interface Void extends Use {
  readonly kind: 'void';
}

export type IntegerName =
  | 'bool'
  | 'char'
  | `${'signed' | 'unsigned'} char`
  | `${'' | 'unsigned '}${'short' | 'int' | 'long' | 'long long' | '__int128'}`;

export interface Integer extends Use {
  readonly kind: 'integer';
  readonly name: IntegerName;
  readonly size: number;
  readonly signed: boolean;
}

export type FloatingName =
  | 'float'
  | 'double'
  | 'long double'
  | '__bf16'
  | `_Float${16 | 32 | 64 | 128 | '32x' | '64x'}`
  | `_Decimal${32 | 64 | 128}`;

export interface Floating extends Use {
  readonly kind: 'floating';
  readonly name: FloatingName;
  readonly size: number;
}

export interface Complex extends Use {
  readonly kind: 'complex';
  readonly element: Integer | Floating;
}

export interface Vector extends Use {
  readonly kind: 'vector';
  readonly element: Integer | Floating;
  readonly length: number;
}

export interface Pointer extends Use {
  readonly kind: 'pointer';
  readonly to: Type;
}

export interface ArrayOf extends Use {
  readonly kind: 'array';
  readonly element: Type;
  /** `undefined` if it is not given, or not constant. */
  readonly length: number | undefined;
  /** Only a variable-length array has it. */
  readonly variable: VariableLength | undefined;
}

/** One object for each `[n]` in the source, so that a back end can keep the length that it had when it was reached. */
export interface VariableLength {
  /** `undefined` for `[*]`. */
  readonly length: Expression | undefined;
}

export interface Parameter {
  readonly name: Token | undefined;
  /** Arrays and functions have decayed to pointers. */
  readonly type: Type;
  /** As it was written. */
  readonly declared: Type;
}

export interface Callable extends Use {
  readonly kind: 'function';
  readonly result: Type;
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
  /** False for `f()` and for an old-style definition. */
  readonly prototyped: boolean;
  /** From an attribute that chooses a convention other than the target's own: `ms_abi`, `sysv_abi`, `vectorcall`. */
  readonly convention: string | undefined;
}

export interface Member {
  /** `undefined` for an anonymous struct or union, and for a bitfield that only pads. */
  readonly name: Token | undefined;
  /** The first token of its declaration. */
  readonly start: Token;
  readonly type: Type;
  readonly bitWidth: number | undefined;
  /** From `aligned` or `_Alignas` on the member. */
  readonly align: number | undefined;
  /** From `packed` on the member. */
  readonly packed: boolean;
}

export interface RecordBody {
  readonly members: readonly Member[];
  /** From `packed` on the whole. */
  readonly packed: boolean;
  /** The `#pragma pack` that was in force. */
  readonly pack: number | undefined;
  /** From `aligned` on the whole. */
  readonly align: number | undefined;
  /** From `transparent_union`: as a parameter, it is passed as its first member is. */
  transparent: boolean;
  /** From `ms_struct` or `gcc_struct`, which override the target's rule. */
  readonly microsoftBitfields?: boolean | undefined;
  /** From `scalar_storage_order("big-endian")`. */
  readonly bigEndian?: boolean;
}

/** The identity of a struct or union. */
export interface RecordTag {
  readonly keyword: 'struct' | 'union';
  readonly name: string | undefined;
  /** The keyword of its definition or, until there is one, of its first mention. */
  start: Token;
  body: RecordBody | undefined;
}

export interface Enumerator {
  readonly kind: 'enumerator';
  readonly name: Token;
  readonly value: bigint;
  /** `int` if the value fits that, and otherwise the enum's base. */
  type: Type;
}

/** The identity of an enum. */
export interface EnumTag {
  readonly keyword: 'enum';
  readonly name: string | undefined;
  start: Token;
  /** `undefined` while it is incomplete. */
  base: Integer | undefined;
  readonly enumerators: Enumerator[];
}

export type Tag = RecordTag | EnumTag;

export interface RecordOf extends Use {
  readonly kind: 'record';
  readonly tag: RecordTag;
}

export interface Enum extends Use {
  readonly kind: 'enum';
  readonly tag: EnumTag;
}

export type Type = Void | Integer | Floating | Complex | Vector | Pointer | ArrayOf | Callable | RecordOf | Enum;

/** `__builtin_va_list` is one too, predeclared as the target defines it. */
export interface Typedef {
  readonly kind: 'typedef';
  readonly name: Token;
  /** The first token of its declaration. */
  readonly start: Token;
  /** What it stands for, whose own `typedef` is the next name in the chain. */
  readonly type: Type;
}
