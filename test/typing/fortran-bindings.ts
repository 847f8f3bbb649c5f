import { loadFortran } from 'ferrule/fortran';

export const lib = loadFortran('blas');
export const listed = lib.func('f', ['integer', 'complex*16[]', 'type(c_ptr)', { parameters: ['real[]'] }], 'complex');
export const pasted = lib.func('subroutine f(a, n)\n real, optional :: a(:)\n integer, intent(out) :: n');
export const block = lib.common('c', { n: 'integer', v: 'real[2]' });
