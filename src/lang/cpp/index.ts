/** The entry point `ferrule/cpp`. As in the core, the run time is untyped, and src/typing/ describes it to the compiler. */
import type { LoadCpp } from '../../typing/cpp.js';
import * as library from './library.js';

// Inferred types mention the core's, which a user's declaration file can import only if the compiler has read it.
export type {} from '../../index.js';
export { NativeException } from '../../support/errors.js';
export type { CppLibrary, CppLoadOptions } from '../../typing/cpp.js';
export type { CppClass, CppFunction, CppHandle, CppMethod, CppObject } from '../../typing/cpp-classes.js';
export { demangle } from './demangle/index.js';
export type {
  BaseDescription,
  ClassDescription,
  CppFuncOptions,
  MemberDescription,
  MemberOptions,
} from './description.js';
export { type MangleOptions, mangle } from './mangle/index.js';

export const loadCpp = library.loadCpp as unknown as LoadCpp;
