/** The entry point `ferrule/fortran`. */
// A user's declaration files name `Pointer` through the core's entry point, which the compiler must have seen.
import '../../index.js';
import type { LoadFortran } from '../../typing/fortran.js';
import * as library from './library.js';

export type { FortranFunction, FortranLibrary, FortranLoadOptions, FortranOptions } from '../../typing/fortran.js';
export type { Complex, FortranArray, FortranProcedure, FortranScalar } from '../../typing/fortran-values.js';

/**
 * Loads a library that gfortran compiled. It is found as `load` finds any other.
 * @example
 * const ddot = loadFortran('blas').func('ddot', ['integer', 'real*8[]', 'integer', 'real*8[]', 'integer'], 'real*8');
 * ddot(3, [1, 2, 3], 1, [4, 5, 6], 1); // 32
 */
export const loadFortran = library.loadFortran as unknown as LoadFortran;
