/**
 * The one type model. A type describes C data without naming a target; `size`, `align` and member offsets are
 * the host's, and `layoutOf` gives those of any other. Types are immutable, except that a declared name gains its
 * definition later (see named.ts).
 */

interface Described {
  /** The registry name without its `@`, if the type was reached through one. */
  readonly name: string | undefined;
  /** `sizeof`, in bytes. */
  readonly size: number;
  /** `_Alignof`, in bytes. */
  readonly align: number;
  /** The alignment that a typedef put in place of the type's own (see `withAlignment`), which is any target's. */
  readonly statedAlign: number | undefined;
  /** Signature text that parses back to this type. */
  toString(): string;
}

export type IntegerKeyword =
  | `${'sint' | 'uint'}${8 | 16 | 32 | 64 | 128}`
  | 'char'
  | 'long'
  | 'ulong'
  | 'longlong'
  | 'ulonglong'
  | 'size_t'
  | 'ssize_t'
  | 'ptrdiff_t'
  | 'wchar_t'
  | `char${8 | 16 | 32}_t`;

export type FloatKeyword = 'float16' | 'float' | 'double' | 'longdouble';

export interface VoidType extends Described {
  readonly kind: 'void';
}

export interface BoolType extends Described {
  readonly kind: 'bool';
}

export interface IntegerType extends Described {
  readonly kind: 'integer';
  readonly keyword: IntegerKeyword;
  readonly signed: boolean;
}

export interface FloatType extends Described {
  readonly kind: 'float';
  readonly keyword: FloatKeyword;
}

export interface EnumType extends Described {
  readonly kind: 'enum';
  readonly base: CType;
  readonly values: Readonly<Record<string, number>>;
}

export interface ComplexType extends Described {
  readonly kind: 'complex';
  readonly element: CType;
}

export interface VectorType extends Described {
  readonly kind: 'vector';
  readonly element: CType;
  readonly length: number;
}

export interface ArrayType extends Described {
  readonly kind: 'array';
  readonly element: CType;
  /** `undefined` for a flexible array. */
  readonly length: number | undefined;
}

export interface PointerType extends Described {
  readonly kind: 'pointer';
  readonly to: CType;
  /** C does not write through it, so an array or object argument is not copied back. */
  readonly const: boolean;
  /** What JavaScript gets from it: a `Pointer`, a string, an array of strings, or a `VaList`. */
  readonly readsAs: 'pointer' | 'string' | 'strings' | 'va_list';
  /** Releases one that C has given us, if it is from `t.owned`. */
  readonly release?: (pointer: never) => unknown;
}

/** A member as it was declared. */
export interface Declared {
  readonly name: string | undefined;
  readonly type: CType;
  /** The width of a bitfield; `undefined` for any other member. */
  readonly bitWidth: number | undefined;
  /** Its least alignment, as by `_Alignas` or `__attribute__((aligned))` on the member. */
  readonly align?: number | undefined;
  /** Its type's alignment does not count, as by `__attribute__((packed))` on the member or on the whole. */
  readonly packed?: boolean | undefined;
  /** It has no property: the fields of a struct or union join the parent's, and a bitfield is padding. */
  readonly anonymous?: boolean | undefined;
}

export interface Member extends Declared {
  /** In bytes. For a bitfield, that of its storage unit, or if it is packed that of its first byte. */
  readonly offset: number;
  /** The first bit of a bitfield, counted from the low bit at `offset`; `undefined` for any other member. */
  readonly bitOffset: number | undefined;
}

interface Aggregate extends Described {
  readonly members: readonly Member[];
  /** @internal The members before layout, which are the same on every target. */
  readonly declared: readonly Declared[];
  /** The greatest alignment of any member, as by `#pragma pack`. */
  readonly pack: number | undefined;
  /** The least alignment of the whole, as by `__attribute__((aligned))`. */
  readonly minimumAlign: number | undefined;
}

export interface StructType extends Aggregate {
  readonly kind: 'struct';
}

export interface UnionType extends Aggregate {
  readonly kind: 'union';
}

export interface Parameter {
  readonly name: string | undefined;
  readonly type: CType;
}

/** As a value, a function type is a code pointer. */
export interface FunctionType extends Described {
  readonly kind: 'function';
  /** The fixed parameters, then the variadic arguments of one call shape, if any are stated. */
  readonly parameters: readonly Parameter[];
  readonly fixedCount: number;
  readonly variadic: boolean;
  readonly result: CType;
  /**
   * The symbol that g++ and clang++ give a function of this type called `name`, such as `geo::area`.
   * @example
   * t.fn([t.int], t.int).mangledName('geo::area'); // '_ZN3geo4areaEi'
   */
  mangledName(name: string): string;
}

/** An incomplete type: only a pointer to it can be used. */
export interface OpaqueType extends Described {
  readonly kind: 'opaque';
  readonly tag: string;
}

/** `base` to C, and whatever the two functions make of it to JavaScript. */
export interface CustomType extends Described {
  readonly kind: 'custom';
  readonly base: CType;
  readonly toNative: ((value: unknown) => unknown) | undefined;
  readonly fromNative: ((value: unknown) => unknown) | undefined;
}

export type AggregateType = StructType | UnionType;

export type CType =
  | VoidType
  | BoolType
  | IntegerType
  | FloatType
  | EnumType
  | ComplexType
  | VectorType
  | ArrayType
  | PointerType
  | StructType
  | UnionType
  | FunctionType
  | OpaqueType
  | CustomType;

/** The type as C sees it, without the conversions that users put around it. */
export function nativeOf(type: CType): Exclude<CType, CustomType> {
  let native = type;
  while (native.kind === 'custom') native = native.base;
  return native;
}

export function isAggregate(type: CType): type is AggregateType {
  return type.kind === 'struct' || type.kind === 'union';
}

export function isOwned(type: CType): boolean {
  return type.kind === 'pointer' && type.release !== undefined;
}

/** The function that a code pointer calls. By convention `*(int)->int` means the same as `(int)->int`. */
export function calleeOf(type: CType): FunctionType | undefined {
  const callee = type.kind === 'pointer' ? type.to : type;
  return callee.kind === 'function' ? callee : undefined;
}

/** Whether each call chooses its own variadic arguments. */
export function isOpenVariadic(type: FunctionType): boolean {
  return type.variadic && type.fixedCount === type.parameters.length;
}

/** Whether the type, or anything that it holds by value, passes `test`. */
export function contains(type: CType, test: (type: CType) => boolean, seen = new Set<CType>()): boolean {
  if (seen.has(type)) return false;
  seen.add(type);
  if (test(type)) return true;
  if (isAggregate(type)) return type.declared.some((member) => contains(member.type, test, seen));
  return 'element' in type ? contains(type.element, test, seen) : 'base' in type && contains(type.base, test, seen);
}
