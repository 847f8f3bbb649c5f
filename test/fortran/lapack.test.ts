import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { describe, test } from 'node:test';
import { alloc, findLibrary } from 'ferrule';
import { loadFortran } from 'ferrule/fortran';
import { skipUnless } from '../support/native.js';
import { coldAndHot } from '../support/tiers.js';

const elsewhere = process.env.TEST_HOST_NODE !== undefined && 'there is no LAPACK for this platform';
const skip = elsewhere || skipUnless(findLibrary('blas') && findLibrary('lapack'), 'LAPACK');

const DGEMM = `
      SUBROUTINE DGEMM(TRANSA,TRANSB,M,N,K,ALPHA,A,LDA,B,LDB,
     +                 BETA,C,LDC)
*
*     .. Scalar Arguments ..
      DOUBLE PRECISION ALPHA,BETA
      INTEGER K,LDA,LDB,LDC,M,N
      CHARACTER TRANSA,TRANSB
*     ..
*     .. Array Arguments ..
      DOUBLE PRECISION A(LDA,*),B(LDB,*),C(LDC,*)
`;
const DGESV = `
      SUBROUTINE DGESV( N, NRHS, A, LDA, IPIV, B, LDB, INFO )
      INTEGER            INFO, LDA, LDB, N, NRHS
      INTEGER            IPIV( N )
      DOUBLE PRECISION   A( LDA, N ), B( LDB, NRHS )
      INTENT(OUT) INFO
`;
const DSYEV = `
      SUBROUTINE DSYEV( JOBZ, UPLO, N, A, LDA, W, WORK, LWORK, INFO )
      CHARACTER          JOBZ, UPLO
      INTEGER            INFO, LDA, LWORK, N
      DOUBLE PRECISION   A( LDA, * ), W( * ), WORK( MAX( 1, LWORK ) )
`;

const doubles = (...values) => Float64Array.from(values);
function assertNear(actual, expected) {
  assert.equal(actual.length, expected.length);
  for (const [i, value] of expected.entries())
    assert.ok(Math.abs(actual[i] - value) < 1e-12, `${actual} is not ${expected}`);
}

describe('BLAS and LAPACK', { skip }, () => {
  const [blas, lapack] = [loadFortran('blas'), loadFortran('lapack')];
  const dot = (name, type) => () => blas.func(name, ['integer', `${type}[]`, 'integer', `${type}[]`, 'integer'], type);

  test('ddot', () => {
    coldAndHot(dot('ddot', 'real*8'), [1, doubles(1), 1, doubles(1), 1], (ddot) => {
      assert.equal(ddot(3, doubles(1, 2, 3), 1, doubles(4, 5, 6), 1), 32);
      assert.equal(ddot(2, doubles(1, 2, 3), 2, doubles(4, 5), -1), 17);
      assert.equal(ddot(3, [1, 2, 3], 1, [4, 5, 6], 1), 32);
      assert.throws(
        () => ddot(1.5, doubles(1), 1, doubles(1), 1),
        /^RangeError: ddot: argument 1|^TypeError: ddot: argument 1/,
      );
    });
  });

  test('zdotu and cdotu', () => {
    coldAndHot(dot('zdotu', 'complex*16'), [1, doubles(1, 0), 1, doubles(1, 0), 1], (zdotu) => {
      assert.deepEqual(zdotu(2, doubles(1, 2, 3, 4), 1, doubles(5, 6, 7, 8), 1), { re: -18, im: 68 });
    });
    assert.deepEqual(dot('cdotu', 'complex')()(1, [{ re: 1, im: 2 }], 1, [{ re: 5, im: 6 }], 1), { re: -7, im: 16 });
  });

  test('dgemm', () => {
    coldAndHot(
      () => blas.func(DGEMM),
      ['N', 'N', 1, 1, 1, 1, doubles(1), 1, doubles(1), 1, 0, doubles(0), 1],
      (dgemm) => {
        const rows = [
          [0, 0],
          [0, 0],
        ];
        dgemm(
          'N',
          'N',
          2,
          2,
          3,
          1,
          [
            [1, 2, 3],
            [4, 5, 6],
          ],
          2,
          [
            [7, 8],
            [9, 10],
            [11, 12],
          ],
          3,
          0,
          rows,
          2,
        );
        assert.deepEqual(rows, [
          [58, 64],
          [139, 154],
        ]);
        const c = doubles(1, 1, 1, 1);
        dgemm('T', 'N', 2, 2, 3, 0.5, doubles(1, 2, 3, 4, 5, 6), 3, doubles(7, 9, 11, 8, 10, 12), 3, 2, c, 2);
        assert.deepEqual([...c], [31, 71.5, 34, 79]);
      },
    );
  });

  test('dgesv', () => {
    coldAndHot(
      () => lapack.func(DGESV),
      [1, 1, doubles(1), 1, new Int32Array(1), doubles(1), 1],
      (dgesv) => {
        const [pivots, b] = [new Int32Array(3), doubles(8, -11, -3)];
        assert.deepEqual(dgesv(3, 1, doubles(2, -3, -2, 1, -1, 1, -1, 2, 2), 3, pivots, b, 3), { info: 0 });
        assertNear(b, [2, 3, -1]);
        assert.deepEqual(dgesv(2, 1, doubles(1, 2, 2, 4), 2, pivots, b, 2), { info: 2 });
        assert.throws(() => dgesv(3, 1, doubles(1, 2, 2, 4), 3, pivots, b, 3), /a\(lda,n\) needs 9 elements, got 4/);
      },
    );
  });

  test('dsyev', () => {
    const info = alloc('int');
    coldAndHot(
      () => lapack.func(DSYEV),
      ['N', 'U', 1, doubles(1), 1, doubles(0), doubles(0, 0), 2, info],
      (dsyev) => {
        const values = new Float64Array(3);
        info.value = 99;
        dsyev('V', 'U', 3, doubles(2, -1, 0, -1, 2, -1, 0, -1, 2), 3, values, new Float64Array(9), 9, info);
        assert.equal(info.value, 0);
        assertNear(values, [2 - Math.SQRT2, 2, 2 + Math.SQRT2]);
        assert.throws(() => dsyev('V', 'U', 1, values, 1, values, doubles(0), 9, info), /\(work\).* needs 9/);
      },
    );
  });

  test('an array that is given twice keeps what was stored through either argument', () => {
    const blas = loadFortran('blas');
    const drot = blas.func('drot', ['integer', 'real*8[]', 'integer', 'real*8[]', 'integer', 'real*8', 'real*8']);
    for (let round = 0; round < 2; round++) {
      // The second argument steps over both elements, and the fourth stays on the first.
      const [plain, typed] = [[1, 2], doubles(1, 2)];
      for (const x of [plain, typed]) drot(2, x, 1, x, 0, 2, 3);
      assert.deepEqual(plain, [...typed]);
      for (let i = 0; i < 200; i++) drot(2, [1, 2], 1, [3, 4], 0, 2, 3);
    }
  });

  test('an array that is only an output may have holes', () => {
    const dcopy = loadFortran('blas').func(`subroutine dcopy(n, x, incx, y, incy)
      real(8), intent(in) :: x(n)
      real(8), intent(out) :: y(n)`);
    const y = new Array(2);
    dcopy(2, [1, 2], 1, y, 1);
    assert.deepEqual(y, [1, 2]);
    assert.throws(() => dcopy(2, new Array(2), 1, y, 1), /expected a number/);
  });

  test('the example runs', () => {
    assert.match(
      execFileSync(process.execPath, ['examples/fortran.js'], { encoding: 'utf8' }),
      /x = 2\.000, 3\.000, -1\.000/,
    );
  });
});
