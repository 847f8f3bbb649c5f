import type * as model from '../types/model.js';
import type { AnyFunction, BigInteger, Float, NumberInteger } from './shape.js';

/**
 * A type object. Bare `Type` is any of them, and narrows on `kind`; the parameter is inferred, never written.
 * Properties whose names start with `~` exist only for the compiler.
 * @example
 * const sizeOf = (type: Type) => type.size;
 */
export type Type<C = unknown> = Model<C> & { readonly '~shape'?: [C] };

/** A type object, or its text as a signature or in C. */
export type TypeLike = string | model.CType;

type Model<C> = C extends string
  ? C extends NumberInteger | BigInteger
    ? model.IntegerType
    : C extends Float
      ? model.FloatType
      : C extends 'void'
        ? model.VoidType
        : C extends 'bool'
          ? model.BoolType
          : C extends 'wstring' | 'utf16' | 'strings' | 'va_list'
            ? model.PointerType
            : model.CType
  : C extends AnyFunction
    ? model.FunctionType
    : [keyof C & keyof Models] extends [never]
      ? model.CType
      : Models[keyof C & keyof Models];

interface Models {
  pointer: model.PointerType;
  array: model.ArrayType;
  vector: model.VectorType;
  complex: model.ComplexType;
  enum: model.EnumType;
  struct: model.StructType;
  tuple: model.StructType;
  union: model.UnionType;
  opaque: model.OpaqueType;
  custom: model.CustomType;
}
