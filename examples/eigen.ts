// Finds how a chain of equal masses and springs vibrates, with LAPACK's solver for symmetric eigenproblems. On Debian it
// needs liblapack3.
//
//   npx tsx eigen.ts 5
import { loadFortran } from 'ferrule/fortran';

// LAPACK's own head says A(LDA,*) and gives no intents. With sizes they are checked, and INFO comes back as a result.
const dsyev = loadFortran('lapack').func(`
  subroutine dsyev(jobz, uplo, n, a, lda, w, work, lwork, info)
    character, intent(in) :: jobz, uplo
    integer, intent(in) :: n, lda, lwork
    double precision, intent(inout) :: a(lda, n)
    double precision, intent(out) :: w(n), work(max(1, lwork))
    integer, intent(out) :: info
  end subroutine
`);

/** The eigenvalues of a symmetric matrix in rising order, each with its vector. */
function eigenpairs(rows: number[][]): { value: number; vector: Float64Array }[] {
  const n = rows.length;
  const matrix = Float64Array.from(rows.flat());
  const values = new Float64Array(n);

  // Given a size of -1, LAPACK only says how much room it wants.
  const wanted = new Float64Array(1);
  dsyev('V', 'U', n, matrix, n, values, wanted, -1);
  const work = new Float64Array(wanted[0]);

  const { info } = dsyev('V', 'U', n, matrix, n, values, work, work.length);
  if (info !== 0) throw new Error(`dsyev failed, with INFO = ${info}`);
  // The vectors are now the matrix's columns, and Fortran keeps each column together.
  return Array.from(values, (value, column) => ({ value, vector: matrix.subarray(column * n, (column + 1) * n) }));
}

const masses = Number(process.argv[2] ?? 5);
if (!Number.isInteger(masses) || masses < 1) throw new Error('Usage: eigen.ts [MASSES]');

const indices = [...Array(masses).keys()];
const stiffness = indices.map((i) => indices.map((j) => [2, -1][Math.abs(i - j)] ?? 0));
for (const { value, vector } of eigenpairs(stiffness)) {
  const shape = Array.from(vector, (x) => x.toFixed(6).padStart(9)).join(' ');
  console.log(`frequency ${Math.sqrt(value).toFixed(6)}, shape ${shape}`);
}
