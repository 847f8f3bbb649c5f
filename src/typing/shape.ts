/**
 * A shape is what the compiler knows of a C type. Every notation is reduced to one, and values.ts derives the
 * JavaScript types from it.
 *
 *   'sint32', 'double', 'utf16', ...    a primitive, by its canonical keyword
 *   '@char'                             `char` reached through a name, so that a pointer to it is no string
 *   'number', 'bigint'                  any C type with that value, as `Pointer<number>` states it
 *   { pointer: C }  { array: C }  { vector: C }  { complex: C }
 *   { enum: Base, names: 'A' | 'B' }
 *   { struct: { x: C } }  { tuple: [C, C] }     with and without member names
 *   { union: { x: C }, merged?: true }          merged: several members can come from one anonymous struct
 *   { parameters: [C], result: C, open: boolean }     open: each call chooses its variadic arguments
 *   { opaque: 'Name' }
 *   { custom: Base, in: I, out: O }
 *   unknown                             nothing is known
 *
 * Shapes are anonymous object types for two reasons: the compiler expands their members only on demand, which lets
 * named types recur, and a user's declaration files can spell them without importing anything.
 */
import type { Fuel16 } from './fuel.js';

/** The shape of each word that is a type by itself. */
export interface Keywords {
  void: 'void';
  bool: 'bool';
  char: 'char';
  uchar: 'uint8';
  short: 'sint16';
  ushort: 'uint16';
  int: 'sint32';
  uint: 'uint32';
  long: 'long';
  ulong: 'ulong';
  longlong: 'longlong';
  ulonglong: 'ulonglong';
  int8: 'sint8';
  int16: 'sint16';
  int32: 'sint32';
  int64: 'sint64';
  int128: 'sint128';
  sint8: 'sint8';
  sint16: 'sint16';
  sint32: 'sint32';
  sint64: 'sint64';
  sint128: 'sint128';
  uint8: 'uint8';
  uint16: 'uint16';
  uint32: 'uint32';
  uint64: 'uint64';
  uint128: 'uint128';
  size_t: 'size_t';
  ssize_t: 'ssize_t';
  ptrdiff_t: 'ptrdiff_t';
  wchar_t: 'wchar_t';
  char8_t: 'char8_t';
  char16_t: 'char16_t';
  char32_t: 'char32_t';
  float16: 'float16';
  float: 'float';
  float32: 'float';
  double: 'double';
  float64: 'double';
  longdouble: 'longdouble';
  string: { pointer: 'char' };
  wstring: 'wstring';
  utf16: 'utf16';
  strings: 'strings';
  va_list: 'va_list';
  m256: { vector: 'float' };
  m256d: { vector: 'double' };
  m512: { vector: 'float' };
  m512d: { vector: 'double' };
  m512i: { vector: 'sint64' };
}

export type Character = 'char' | '@char' | 'wchar_t' | `char${8 | 16 | 32}_t`;
export type NumberInteger = Character | `${'sint' | 'uint'}${8 | 16 | 32}` | 'size_t' | 'ssize_t' | 'ptrdiff_t';
export type BigInteger = `${'sint' | 'uint'}${64 | 128}` | `${'' | 'u'}${'long' | 'longlong'}`;
export type Float = 'float16' | 'float' | 'double' | 'longdouble';

export type AnyFunction = { parameters: unknown };

/**
 * An incomplete type, declared by `@Name;` or `t.opaque('Name')`.
 * @example
 * function close(db: Pointer<Opaque<'sqlite3'>>) {}
 */
export type Opaque<Name extends string = string> = { opaque: Name };

/** What the keywords for text point to. */
export interface Texts {
  wstring: 'wchar_t';
  utf16: 'char16_t';
  strings: { pointer: 'char' };
}

/** What a pointer or a string points to. */
export type Pointee<C> = C extends { pointer: infer To } ? To : C extends keyof Texts ? Texts[C] : unknown;

/** The code pointer that `C` is, if it is one: `*(int)->int` means the same as `(int)->int`. */
export type Callee<C> = C extends AnyFunction ? C : C extends { pointer: infer To extends AnyFunction } ? To : unknown;

/** The elements of a tuple as the members of an object. */
export type ByIndex<Tuple> = {
  [I in keyof Tuple as I extends `${infer Index extends number}` ? Index : never]: Tuple[I];
} & {};

/** Array parameters decay to pointers. */
export type Decayed<C> = C extends { array: infer Element } ? { pointer: Element } : C;

/** The scalar that the memory of `C` is a run of. */
export type Innermost<C, Fuel = Fuel16> = C extends
  | { array: infer Inner }
  | { vector: infer Inner }
  | { complex: infer Inner }
  | { enum: infer Inner }
  | { custom: infer Inner }
  ? Fuel extends `.${infer Left}`
    ? Innermost<Inner, Left>
    : unknown
  : C;
