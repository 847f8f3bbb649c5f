// Calls BLAS and LAPACK by their Fortran names. On Debian they are the packages libblas3 and liblapack3.
import { loadFortran } from 'ferrule/fortran';

const ddot = loadFortran('blas').func('ddot', ['integer', 'real*8[]', 'integer', 'real*8[]', 'integer'], 'real*8');
console.log(`ddot: ${ddot(3, Float64Array.of(1, 2, 3), 1, Float64Array.of(4, 5, 6), 1)}`);

const dgesv = loadFortran('lapack').func(`
  subroutine dgesv(n, nrhs, a, lda, ipiv, b, ldb, info)
    integer, intent(in) :: n, nrhs, lda, ldb
    double precision, intent(inout) :: a(lda, n), b(ldb, nrhs)
    integer, intent(out) :: ipiv(n), info
  end subroutine
`);

const rows = [
  [2, 1, -1],
  [-3, -1, 2],
  [-2, 1, 2],
];
const b = [8, -11, -3];
const { info } = dgesv(3, 1, rows, 3, new Int32Array(3), b, 3);
console.log(`dgesv: info = ${info}, x = ${b.map((value) => value.toFixed(3)).join(', ')}`);

try {
  dgesv(3, 1, new Float64Array(4), 3, new Int32Array(3), b, 3);
} catch (error) {
  console.log(`refused: ${error.message}`);
}
