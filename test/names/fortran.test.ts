import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { NAMED_KINDS, spell } from '../../src/lang/fortran/elements.js';
import { evaluate } from '../../src/lang/fortran/expressions.js';
import { procedureOf } from '../../src/lang/fortran/notation.js';
import { parseProcedure } from '../../src/lang/fortran/parse.js';
import { SEED } from '../support/native.js';

const kinds = (name) => NAMED_KINDS.get(name);
const parse = (text) => parseProcedure(text, kinds);
const facts = { value: (name) => ({ n: 5, m: 2 })[name] ?? Number.NaN, inquire: () => Number.NaN };

/** The extents are for n = 5 and m = 2. */
function summary({ name, dummies, result }) {
  const one = ({ name, element, dimensions, intent, procedure }) => {
    if (element === undefined) return procedure ? summary(procedure) : `external ${name}`;
    const extents = dimensions?.extents.map((extent) => evaluate(extent, facts));
    return `${intent ? `${intent} ` : ''}${spell(element)}${element.length ? `*${element.length}` : ''} ${name}${extents ? `[${extents}]` : ''}`;
  };
  return `${name}(${dummies.map(one).join(', ')})${result ? ` ${spell(result)}` : ''}`;
}

const FIXED = `*> \\brief it's a comment; real x
C     n = 3
      COMPLEX*16 FUNCTION Z F( N, X,
c     between the lines
     $                   S, SELECT )
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      CHARACTER*( * )    S
      DIMENSION X( 0:N-1,
     1   * )
      LOGICAL            SELECT, LSAME
      EXTERNAL           SELECT, LSAME
      PARAMETER          ( ONE = 1.0D+0, CZ = ( 0.0D+0, 0.0D+0 ) )
      INTRINSIC          MAX
      DATA ONCE /1/
   10 IF( N.LT.0 ) THEN
         CALL XERBLA( 'END', 1 )
      END IF
      END
`;
const FIXED_SUMMARY = 'zf(integer(4) n, real(8) x[5,NaN], character(1)** s, external select) complex(8)';
const F_OF_X = 'f(real(8) x)';

const CASES = [
  [FIXED, FIXED_SUMMARY],
  [`\uFEFF${FIXED.replaceAll('\n', '\r\n')}`, FIXED_SUMMARY],
  [FIXED.replace(/^/gm, '    '), FIXED_SUMMARY],
  [FIXED.slice(FIXED.indexOf('COMPLEX')), FIXED_SUMMARY],
  ['\tSUBROUTINE F(\n\t1X)\n\tREAL*8 X', F_OF_X],
  [`${'      SUBROUTINE F(X)'.padEnd(72)}ABC00010\n${'      REAL*8 X'.padEnd(72)}ABC00020`, F_OF_X],
  ['      SUBROUTINE F(\n     &X)\n      REAL*8 X', F_OF_X],
  ['      subroutine f( &\n        x)\n      real(8) x', F_OF_X],
  ['subroutine f(x)\n     real(8) x', F_OF_X],
  ['subroutine f(x); double precision x; end', F_OF_X],
  ['subrou&\n  ! between\n  &tine f(x) ! &\n real(kind=selected_real_kind(r=300, p=3)) :: x', F_OF_X],
  ['subroutine f(x)\n use iso_fortran_env, only: wp => real64\n real(wp) x', F_OF_X],
  ['subroutine f(x)\n use LA_CONSTANTS, &\n only: wp=>dp, zero=>dzero\n real(wp) x', F_OF_X],
  ['subroutine f(x)\n type point\n integer x\n end type\n real(c_double) x', F_OF_X],
  [
    'function f() \n integer, parameter :: wp = kind(1.d0)\n real(wp) :: f\n real(wp), parameter :: a = real(radix(0._wp), wp)**( - &\n 0.5_wp)',
    'f() real(8)',
  ],
  ['complex function f(i, x)', 'f(integer(4) i, real(4) x) complex(4)'],
  ['subroutine f(c)\n      implicit none\ncharacter c', 'f(character(1)*1 c)'],
  ['real(wp) function f()\n integer, parameter :: wp = kind(1.d0)', 'f() real(8)'],
  [
    'subroutine f(n, m, a)\n parameter (k = 2**3)\n integer, dimension(-m:n, max(1, 3*n-1), min(m, k)*(n+1)/2), intent(in out) :: a',
    'f(integer(4) n, integer(4) m, inout integer(4) a[8,14,6])',
  ],
  ['subroutine f(u)\n unsigned(uint16) :: u', 'f(unsigned(2) u)'],
  [
    `module m
      integer, parameter :: wp = selected_real_kind(15, 307)
      private
      abstract interface
        pure function g(x)
          import
          real(wp), intent(in) :: x
          real(wp) :: g
        end function
      end interface
    contains
      recursive subroutine f(p)
        procedure(g) :: p
        call inner
      contains
        subroutine inner
        end subroutine
      end subroutine f
    end module m`,
    'f(g(in real(8) x) real(8))',
  ],
  ['interface\n subroutine f(x)\n real(8) x\n end subroutine\nend interface', F_OF_X],
];

test('both forms are read as users paste them', () => {
  for (const [text, expected] of CASES) assert.equal(summary(parse(text)), expected, text);
});

test('errors name the procedure, the line and the argument', () => {
  for (const [text, message] of [
    ['subroutine f(x)\n\n real(wp) x', /^f: line 3: argument 'x': the kind 'wp' is not known.*\n {2}real\(wp\) x$/],
    ['subroutine f(x)\n integr x', /^f: line 2: expected a declaration/],
    ['      SUBROUTINE F(X)\nC\n      REAL*3 X', /^f: line 3: argument 'x': real has no kind 3/],
    ['subroutine f(x)\n dobule precision x', /^f: line 2: expected a declaration/],
    ['subroutine f(x)\n implicit none', /line 1: argument 'x': it has no type/],
    ['subroutine f(x)\n real x(3', /line 2: expected '\)'/],
    ['subroutine f(x)\n real, intnet(in) :: x', /unknown attribute/],
    ['subroutine f(x)\n real, allocatable :: x(:)', /allocatable is not supported/],
    ['function f()\n real f(3)', /line 2: the result: an array/],
    ['subroutine f(x, *)', /alternate returns/],
    ['subroutine f(s, n)\n character s\n integer, value, optional :: n', /argument 'n': optional with value/],
    ['subroutine f\nend\nsubroutine g\nend', /both f and g/],
    ['subroutine f(p)\n interface\n subroutine p(q)\n procedure(p) q', /nested too deeply/],
    [`subroutine f(x)\n real x(${'('.repeat(9999)}1${')'.repeat(9999)})`, /256 tokens/],
    ['subroutine f(x)\ninterface\n'.repeat(999), /nested too deeply/],
    ['', /Expected the head/],
  ]) {
    assert.throws(() => parse(text), { name: 'FerruleError', message }, text.slice(0, 80));
  }
  assert.throws(
    () => procedureOf('f', ['integer', 'double'], 'void', kinds, false),
    /f: argument 2: 'double' is not a Fortran type/,
  );
});

test('mutated text is read, or refused with an error of ours', () => {
  const pieces = [
    ...'()&!;,:*=\'"\n\t /',
    '',
    '::',
    'end',
    'function ',
    'interface\n',
    '9999999999',
    '\0',
    'constructor',
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom(...pieces));
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(
    fc.constantFrom(...CASES),
    fc.array(edit, { minLength: 1, maxLength: 4 }),
    ([source], edits) => {
      const text = edits.reduce(
        (t, [at, cut, piece]) => t.slice(0, at % (t.length + 1)) + piece + t.slice((at % (t.length + 1)) + cut),
        source,
      );
      try {
        summary(parse(text));
        outcomes.read++;
      } catch (error) {
        assert.equal(error.name, 'FerruleError', `${text}\n${error.stack}`);
        outcomes.refused++;
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 10_000 });
  assert.ok(outcomes.read > 500 && outcomes.refused > 500, JSON.stringify(outcomes));
});
