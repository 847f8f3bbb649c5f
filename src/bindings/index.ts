/** `ferrule/bindings`: what generated modules import. It has no C parser. Programs have no need of it. */
import type { BoundFunction, Library, PointerToText, TypeOf, ValueIn, ValueOut } from '../typing/index.js';

export type { VariadicArgument } from '../typing/index.js';
export { Bindings } from './bindings.js';
export type { BoundFunction, PointerToText, ValueIn, ValueOut };

/** A library, its short name or path, or `null` for the process. Of a list, the first that has a symbol serves. */
export type LibraryChoice = string | Library | null | readonly (string | Library | null)[];

/** The library behind a set of bindings. */
export interface BoundLibrary {
  /**
   * Takes the symbols from another library. Call it before any function or variable is used.
   * @example
   * library.use('/opt/sqlite/lib/libsqlite3.so');
   */
  use(library: LibraryChoice): void;
  /**
   * Whether the library has the function or variable. A header often declares more than a build of it has.
   * @example
   * if (library.has('sqlite3_serialize')) save();
   */
  has(name: string): boolean;
}

/** A macro that forwards to a C function. It has no address of its own. */
export type MacroFunction<F> = F & Pick<BoundFunction<F>, 'async'>;

export type Types<Table, Defined> = { readonly [Name in keyof Table]: TypeOf<Table[Name] & string, Defined> };

export type Variables<Table, Defined> = {
  readonly [Name in keyof Table]: PointerToText<Table[Name] & string, Defined>;
};
