import { type Complex, type FortranArray, type FortranScalar, loadFortran } from 'ferrule/fortran';
import { type Degraded, type Integer, plain, typeOf } from './assert.js';
import { alloc } from './ferrule.js';

const lib = loadFortran('blas');
const x = new Float64Array(3);
type Count = FortranScalar<Integer, Int32Array>;

const ddot = lib.func('ddot', ['integer', 'real*8[]', 'integer', 'real*8[]', 'integer'], 'real*8');
typeOf(plain(ddot)).is<(a: Count, b: FortranArray, c: Count, d: FortranArray, e: Count) => number>();
typeOf(ddot.async(3, x, alloc('int'), [[1], [2]], 1)).is<Promise<number>>();
// @ts-expect-error single precision
ddot(3, new Float32Array(3), 1, x, 1);
// @ts-expect-error too few
ddot(3, x, 1, x);
// @ts-expect-error a string
ddot('3', x, 1, x, 1);

typeOf(lib.func('f', [], 'COMPLEX*16')()).is<Complex>();
typeOf(lib.func('f', [], 'integer(kind = int64)')()).is<bigint>();
typeOf(lib.func('f', [], 'integer(ik)')()).is<Integer>();
typeOf(lib.func('f', ['character'], 'character*8')('N')).is<string>();
typeOf(lib.func('f', ['logical, value', 'real[:,:], optional'], 'logical')(true)).is<boolean>();
typeOf(lib.func('f', ['complex*8[]'], { module: 'm' })(new Float32Array(2))).is<void>();
lib.func('f', [{ parameters: ['real*8', 'real*8[3]', 'integer[]'], result: 'real*8' }])(
  (a, b, c) => a + b.length + c.value,
);
typeOf(lib.variable('m::x', 'real*8').value).is<number>();
typeOf(lib.common('c', { n: 'integer', s: 'character*4', v: 'real[2]' }).read()).is<{
  n: number;
  s: string;
  v: number[];
}>();

const stats = lib.func(`
  pure subroutine Stats(n, x, &  ! continued; here
      & mean, calls, label, scale)
    use iso_fortran_env, only: real64
    integer, intent(in) :: n
    real(real64), intent(in) :: x(0:max(1, n) - 1)
    real(real64), intent(out) :: mean
    integer(8), intent(in out) :: calls
    character(len=*), intent(out) :: label
    real, value, optional :: scale
    mean = sum(x) / n
  end subroutine`);
typeOf(stats(3, x, 0, 8)).is<{ mean: number; calls: bigint; label: string }>();
// @ts-expect-error single precision
stats(3, new Float32Array(3), 0, 8);
typeOf(lib.func('function f(a) result(r)\n real(8), dimension(:, :) :: a\n complex :: r')([[1]])).is<Complex>();
typeOf(lib.func('interface\r\n\tlogical function f(e)\r\n integer, intent(out) :: e\r\nend\r\nend interface')()).is<{
  result: boolean;
  e: number;
}>();
typeOf(lib.func('subroutine f(a, b)\n real(8) :: a(3, *), b')(x, 1)).is<void>();

typeOf(plain(lib.func('      SUBROUTINE F(N)\n      INTEGER N'))).is<Degraded>();
typeOf(plain(lib.func('subroutine f(n)\n integer :: n\n intent(out) n'))).is<Degraded>();
typeOf(plain(lib.func('function f()'))).is<Degraded>();
typeOf(plain(lib.func(String(x)))).is<Degraded>();
typeOf(lib.func<(n: number) => number>('      FUNCTION F(N)')(1)).is<number>();
