// One library for all the tests. Each procedure's text is both compiled and pasted.
import { compileLibrary, skipWithoutTool } from '../support/native.js';

const FC = process.env.FC || 'gfortran';
const elsewhere =
  process.env.TEST_HOST_NODE !== undefined && !process.env.FC && 'there is no gfortran for this platform';
export const skip = elsewhere || skipWithoutTool(FC);

export const KINDS = [
  ...[1, 2, 4, 8, 16].flatMap((kind) => [`integer(${kind})`, `logical(${kind})`]),
  ...[4, 8, 16, ...(process.arch === 'x64' && process.platform === 'linux' ? [10] : [])].flatMap((kind) => [
    `real(${kind})`,
    `complex(${kind})`,
  ]),
  ...['byte', 'real*8', 'complex*16', 'double precision', 'double complex'],
];

/** Each result is what Fortran made of the value, so that a wrong format cannot cancel out. */
export function negation(type, index) {
  const minus = type.startsWith('logical') ? '.not.' : '-';
  return `function negate${index}(a, b, c, d, e) result(r)
    ${type} :: r, a, d(2)
    ${type}, value :: b
    ${type}, intent(out) :: c
    ${type}, intent(inout) :: e
    r = ${minus} a; c = ${minus} b; d = ${minus} d; e = ${minus} e
  end function`;
}

export const OUTSIDE = {
  bump: 'subroutine bump(n)\n n = n + 1\n end',
  label: `function label(a, n, b, c, d)
    character(*), intent(in) :: a, b
    character(len=n + len(b)) :: label
    character(6), intent(out) :: c
    character(len=*), intent(out) :: d
    label = a // '|' // b
    write (c, '(i0,a,i0)') len(a), ',', len(b)
    d = 'abcdefgh'
  end`,
  padded: "integer function padded(s, t)\n character s*5, t*(*)\n padded = 100 * index(s, '  ') + len(t)\n end",
  shout: "subroutine shout(n, words)\n character(*) words(n)\n words(:)(1:1) = '!'\n end",
  wide: 'function wide(s)\n character(kind=4, len=*) :: s\n character(kind=4, len=3) :: wide\n wide = s(2:2) // s(1:1)\n end',
  number: `subroutine number(m, n, a, lda)
    dimension a(lda, 0:n - 1)
    do j = 0, n - 1; do i = 1, m; a(i, j) = a(i, j) + 10 * i + j + 1; end do; end do
  end`,
  apply: `real(8) function apply(f, x)
    interface
      real(8) function f(x)
        real(8), intent(in) :: x
      end function
    end interface
    real(8) :: x
    apply = f(x)
    apply = apply + x
  end`,
  square: 'real(8) function square(x)\n real(8) x\n square = x * x\n end',
  keep: `recursive integer function keep(n, hook)
    integer(8) :: hook
    keep = trigger(hook)
    keep = keep + n
  contains
    recursive integer function trigger(address)
      use iso_c_binding
      integer(8) :: address
      procedure(integer), pointer :: p
      call c_f_procpointer(transfer(address, c_null_funptr), p)
      trigger = p()
    end function
  end`,
  drive: `subroutine drive(step, n, y, status, note)
    interface
      subroutine step(n, y, dy, name, status, reply)
        integer, intent(in) :: n
        real(8), intent(in) :: y(n)
        real(8), intent(out) :: dy(n)
        character(*), intent(in) :: name
        integer, intent(out) :: status
        character(4), intent(out) :: reply
      end subroutine
    end interface
    real(8) :: y(n), dy(n)
    integer, intent(out) :: status
    character(4), intent(out) :: note
    call step(n, y, dy, 'euler  ', status, note)
    y = y + dy
  end`,
  fill: `subroutine fill()
    real(8) v
    character(4) tag
    common /state/ k, v(2), tag // other
    k = k + 1; v = [1.5, 2.5]; tag = 'ab'; other = 7
  end`,
};

export const INSIDE = {
  weigh: `function weigh(a, rows) result(total)
    real(wp), intent(inout) :: a(:, :)
    integer, intent(out) :: rows
    real(wp) :: total
    rows = size(a, 1); total = sum(a(1, :)); a(2, 1) = -1
  end function`,
  copy: 'subroutine copy(x, y)\n integer :: x(0:), y(size(x))\n y = x + ubound(x, 1)\n end subroutine',
  maybe: `integer function maybe(a, b, c)
    integer, optional :: a
    integer, optional, value :: b
    character(*), optional :: c
    maybe = 0
    if (present(a)) maybe = a
    if (present(b)) maybe = maybe + 10 * b
    if (present(c)) maybe = maybe + 100 * len(c)
  end function`,
  standard: `real(c_double) function standard(a, s, k) bind(c, name='Standard_Name')
    real(c_double) :: a(:, :)
    character(*) :: s
    integer(c_int), value :: k
    standard = a(2, 1) + 10 * size(a, 2) + 100 * len(s) + 1000 * k
  end function`,
  last: 'real(c_float) function last(a) bind(c)\n real(c_float) :: a(:)\n last = a(size(a))\n end function',
  after: `character(c_char) function after(s, c) bind(c)
    character(c_char) :: s(*)
    character(c_char), value :: c
    i = 1
    do while (s(i) /= c_null_char); i = i + 1; end do
    after = achar(iachar(c) + i - 1)
  end function`,
  same: 'subroutine same(p, q)\n type(c_ptr), value :: p\n type(c_ptr), intent(out) :: q\n q = p\n end subroutine',
  time: 'integer function time()\n time = counter\n end function',
  twin: 'integer function twin()\n twin = 1\n end function',
};

const SOURCE = `
module tools
  use iso_c_binding
  integer, parameter :: wp = kind(1d0)
  integer :: counter = 5
  real(wp) :: grid(2, 2) = reshape([1, 2, 3, 4], [2, 2])
  character(8) :: title = 'hello'
  logical :: ready = .true.
  integer(c_int), bind(c, name='Shared') :: shared = 9
contains
${Object.values(INSIDE).join('\n')}
end module
module others
contains
${INSIDE.twin.replace('= 1', '= 2')}
end module
${[...Object.values(OUTSIDE), ...KINDS.map(negation)].join('\n')}
`;

export const fixture = () =>
  compileLibrary(SOURCE, ['-ffree-form', '-ffree-line-length-none', '-Jbuild/fixtures'], FC, 'f95');
