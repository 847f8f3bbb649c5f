/// <reference lib="esnext.disposable" preserve="true" />
import type { Has } from './cut.js';
import type { NoNames } from './definitions.js';
import type { Bound, FuncOptions } from './functions.js';
import type { ShapeOf } from './link.js';
import type { Registry } from './registry.js';
import type { IsLiteral, Space } from './scan.js';
import type { TypeLike } from './type.js';
import type { PointerTo } from './values.js';

export interface LoadOptions<Defined = unknown> {
  /** The version in the file name, such as 1 for `libz.so.1`. */
  readonly version?: string | number | undefined;
  /** Directories to search first. */
  readonly paths?: readonly string[] | undefined;
  /** Candidates that lack any of these symbols are skipped. */
  readonly symbols?: readonly string[] | undefined;
  /** The names that text can use. */
  readonly types?: Registry<Defined> | undefined;
  /** Turns the name that is asked for into the name of the symbol. */
  readonly mangle?: ((name: string) => string) | undefined;
  /** Offers the symbols to libraries that are loaded later (`RTLD_GLOBAL`). */
  readonly global?: boolean | undefined;
}

export interface BindOptions<
  Errno extends boolean = boolean,
  Optional extends boolean = boolean,
  LastError extends boolean = boolean,
> extends FuncOptions<Errno, LastError> {
  /** A missing symbol gives `undefined` instead of an error. */
  readonly optional?: Optional | undefined;
}

/** A loaded library. Bare `Library` takes any of them, and knows no type names; the parameter is inferred. */
export interface Library<out Defined = unknown> {
  /** For the compiler only. */
  readonly '~defined'?: [Defined];
  /** The file that was loaded, or `null` for the process itself. */
  readonly path: string | null;
  /**
   * Binds one function.
   * @example
   * const pow = libm.func('pow', '(double, double) -> double');
   */
  func<
    T extends TypeLike,
    Errno extends boolean = false,
    Optional extends boolean = false,
    LastError extends boolean = false,
  >(
    name: string,
    type: T,
    options?: BindOptions<Errno, Optional, LastError>,
  ): Binding<T, Defined, Errno, Optional, LastError>;
  /**
   * Binds the function that a C prototype declares.
   * @example
   * const hypot = libm.func('double hypot(double x, double y)');
   */
  func<
    Text extends string,
    Errno extends boolean = false,
    Optional extends boolean = false,
    LastError extends boolean = false,
  >(
    prototype: Declaration<Text>,
    options?: BindOptions<Errno, Optional, LastError>,
  ): Binding<Text, Defined, Errno, Optional, LastError>;
  /**
   * Binds many functions, each with the same options.
   * @example
   * const { sin, cos } = libm.bind({ sin: '(double) -> double', cos: '(double) -> double' });
   */
  bind<
    const Types extends { readonly [Name in keyof Types]: TypeLike },
    Errno extends boolean = false,
    Optional extends boolean = false,
    LastError extends boolean = false,
  >(
    functions: Types,
    options?: BindOptions<Errno, Optional, LastError>,
  ): { -readonly [Name in keyof Types]: Binding<Types[Name], Defined, Errno, Optional, LastError> };
  /**
   * A pointer to a global variable.
   * @example
   * libc.variable('optind', t.int).value; // 1
   */
  variable<T extends TypeLike>(name: string, type: T): Variable<T, Defined>;
  /**
   * A pointer to the global variable that C text declares.
   * @example
   * libc.variable('extern int optind').value; // 1
   */
  variable<Text extends string>(declaration: Declaration<Text>): Variable<Text, Defined>;
  /**
   * The address of a symbol, or `null` if the library has none of that name.
   * @example
   * const hasGetrandom = libc.symbol('getrandom') !== null;
   */
  symbol(name: string): bigint | null;
  /**
   * Unloads the library. Its functions throw from then on.
   * @example
   * libz.close();
   */
  close(): void;
  /**
   * Unloads the library at the end of a `using` block.
   * @example
   * using libz = load('z');
   */
  [Symbol.dispose](): void;
}

/** A name alone, or signature text, declares nothing. */
type Declaration<Text extends string> =
  IsLiteral<Text> extends false
    ? Text
    : Text extends `${'(' | '*' | '@' | '{'}${string}`
      ? never
      : Text extends Has<Space | '*' | '('>
        ? Text
        : never;

// The `infer` keeps `Library` covariant, as it does `Pointer`.
type Binding<T, Defined, Errno, Optional, LastError> = [Defined] extends [infer Names]
  ? Bound<T, Names, Errno, LastError> | (true extends Optional ? undefined : never)
  : never;

type Variable<T, Defined> = [Defined] extends [infer Names] ? PointerTo<ShapeOf<T, Names>> : never;

export interface Load {
  /**
   * Loads a library by short name or path, the first that loads of a list, or with `null` the process itself.
   * @example
   * const libc = load('c', { types: registry('@Div = { quot: int, rem: int };') });
   */
  // biome-ignore lint/style/useShorthandFunctionType: editors show the comment of a call signature at each call
  <Defined = NoNames>(what: string | readonly string[] | null, options?: LoadOptions<Defined>): Library<Defined>;
}
