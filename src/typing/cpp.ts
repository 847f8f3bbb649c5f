/// <reference lib="esnext.disposable" preserve="true" />
/** `ferrule/cpp` as the compiler sees it. */
import type { ClassDescription, CppFuncOptions } from '../lang/cpp/description.js';
import type { CppClass, CppFunction, WithClass } from './cpp-classes.js';
import type { ParseCpp, Split, Squeezed } from './cpp-syntax.js';
import type { Arguments, Context, Returned, Variable } from './cpp-values.js';
import type { NoNames } from './definitions.js';
import type { Result } from './functions.js';
import type { LoadOptions } from './library.js';
import type { IsLiteral } from './scan.js';

export interface CppLoadOptions<Classes = Record<string, ClassDescription>, Defined = unknown>
  extends LoadOptions<Defined> {
  /** Describes classes by their names. The compiler then knows them in every declaration, and in each other. */
  readonly classes?: Classes | undefined;
}

/** A loaded C++ library. Bare `CppLibrary` takes any of them, and knows no names; the parameters are inferred. */
export interface CppLibrary<out Classes = unknown, out Defined = unknown> {
  /** For the compiler only. */
  readonly '~known'?: [Classes, Defined];
  /** The file that was loaded, or `null` for the process itself. */
  readonly path: string | null;
  /**
   * Binds the function that a declaration names.
   * @example
   * const greet = lib.func('std::string geo::greet(const std::string &name)');
   */
  func<Text extends string, Errno extends boolean = false, Optional extends boolean = false>(
    declaration: Text,
    options?: CppFuncOptions & { readonly errno?: Errno; readonly optional?: Optional },
  ): Binding<Text, Classes, Defined, Errno> | (true extends Optional ? undefined : never);
  /**
   * A `Pointer` to a variable; for a described class the object; for a `std::string`, `{ value: string }`.
   * @example
   * lib.variable('int geo::count').value;
   */
  variable<Text extends string>(declaration: Text): Global<Text, Classes, Defined>;
  /**
   * Describes a class, and gives it as a JavaScript class. Without a description, gives the one described before.
   * @example
   * const Circle = lib.class('geo::Circle', { size: 16, constructors: ['Circle(double)'], methods: ['double area() const'] });
   */
  class<Name extends string, const Description extends ClassDescription = NoNames>(
    name: Name,
    description?: Description,
  ): Class<Name, Description, Classes, Defined>;
  /**
   * Unloads the library. Its functions throw from then on.
   * @example
   * lib.close();
   */
  close(): void;
  /**
   * Unloads the library at the end of a `using` block.
   * @example
   * using lib = loadCpp('geo');
   */
  [Symbol.dispose](): void;
}

type Around<Name, Classes, Defined> = [Split<Name> extends [infer Scopes, unknown] ? Scopes : [], Classes, Defined];

// The `infer` keeps `CppLibrary` covariant, as it does `Library`.
type Binding<Text, Classes, Defined, Errno> = [Classes, Defined] extends [infer Known, infer Names]
  ? ParseCpp<Text> extends { name: infer Name; result: infer Type; list: infer List }
    ? Around<Name, Known, Names> extends infer Where extends Context
      ? CppFunction<Arguments<List, Where>, Result<Returned<Type, Where>, Errno, false>>
      : never
    : CppFunction<unknown[], Result<unknown, Errno, false>>
  : never;

type Global<Text, Classes, Defined> = [Classes, Defined] extends [infer Known, infer Names]
  ? ParseCpp<Text> extends { name: infer Name; type: infer Type }
    ? Variable<Type, Around<Name, Known, Names>>
    : unknown
  : never;

type Class<Name extends string, Description, Classes, Defined> = [Classes, Defined] extends [infer Known, infer Names]
  ? IsLiteral<Name> extends true
    ? CppClass<Squeezed<Name>, Squeezed<Name> extends keyof Known ? Known : WithClass<Known, Name, Description>, Names>
    : { new (...args: unknown[]): Record<string, unknown> & Disposable; [member: string]: unknown }
  : never;

type Table<Classes> = {
  [Name in keyof Classes as string extends Name ? never : Squeezed<Name>]: Classes[Name];
} & {};

export interface LoadCpp {
  /**
   * Loads a C++ library, which is found as by `load`.
   * @example
   * const add = loadCpp('./libgeo.so').func('int geo::add(int, int)');
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <const Classes extends Readonly<Record<string, ClassDescription>> = NoNames, Defined = NoNames>(
    what: string | readonly string[] | null,
    options?: CppLoadOptions<Classes, Defined>,
  ): CppLibrary<Table<Classes>, Defined>;
}
