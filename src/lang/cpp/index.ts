/**
 * The entry point `ferrule/cpp`.
 *
 * | C++                                   | In                                          | Out                         |
 * | ------------------------------------- | ------------------------------------------- | --------------------------- |
 * | `std::string`, `std::string_view`     | a string or a Uint8Array, also by `const &` | a string, also by reference |
 * | `std::string &`, `std::string *`      | `{ value: string }`, which is written back  | a string (`null` for `*`)   |
 * | a described class, by value, `&`, `*` | an object of it or of a derived class       | an object (`null` for `*`)  |
 * | `const T &`, `T &&`                   | a value of `T`                              | a value of `T`              |
 * | `T &`                                 | what `*T` takes, but never `null`           | `Pointer<T>`                |
 * | a pointer to any other class          | an opaque `Pointer`                         | an opaque `Pointer`         |
 */
import type { LoadOptions, Pointer } from '../../typing/index.js';
import type { ClassDescription, CppFuncOptions } from './description.js';

export type {
  BaseDescription,
  ClassDescription,
  CppFuncOptions,
  MemberDescription,
  MemberOptions,
} from './description.js';

export interface CppFunction {
  (...args: unknown[]): unknown;
  async(...args: unknown[]): Promise<unknown>;
}

/** Methods and fields are properties. `object.method.async(object, ...args)` calls one on another thread. */
export interface CppObject {
  [member: string]: unknown;
  [Symbol.dispose](): void;
}

/** Static methods and static data members are properties. */
export interface CppClass {
  [member: string]: unknown;
  new (...args: unknown[]): CppObject;
  /** Constructs on another thread. */
  async(...args: unknown[]): Promise<CppObject>;
  /** Borrows the object at a pointer, or takes an object of a base class for one of this class. */
  at(pointer: Pointer | CppObject): CppObject;
}

export interface CppLibrary {
  readonly path: string | null;
  func(declaration: string, options?: CppFuncOptions): CppFunction;
  /** A `Pointer` to it; for a described class the object; for a `std::string`, `{ value: string }`. */
  variable(declaration: string): unknown;
  class(name: string, description?: ClassDescription): CppClass;
  close(): void;
  [Symbol.dispose](): void;
}

export declare function loadCpp(what: string | readonly string[] | null, options?: LoadOptions): CppLibrary;
