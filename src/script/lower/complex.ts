/** Complex arithmetic (C11 G.5), on a real and an imaginary part. */
import { complexOf } from '../../c/basic-types.js';
import type { ArithmeticOperator } from '../../c/tree.js';
import type { Complex } from '../../c/types.js';
import type { Get, Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { callHelper } from './calls.js';
import { scalarArithmetic, scalarConversion, scalarNegation } from './scalars.js';
import { type Parts, size, TYPES } from './shapes.js';
import { binary } from './values.js';
import { halves, pair } from './wide.js';

/** An operand that was real before it was converted has no imaginary part, which is not the same as a zero one. */
interface ComplexOperand {
  readonly value: Parts;
  readonly isReal: boolean;
}

export function complexArithmetic(
  b: Builder,
  operator: ArithmeticOperator,
  type: Complex,
  left: ComplexOperand,
  right: ComplexOperand,
): Parts {
  const { element } = type;
  const [p, q] = halves(left.value);
  const [r, s] = halves(right.value);
  const combine = (own: ArithmeticOperator, x: Value, y: Value) => scalarArithmetic(b, own, element, x, y);
  if (operator === '+' || operator === '-') {
    const real = combine(operator, p, r);
    if (right.isReal) return pair(b, real, q);
    if (left.isReal) return pair(b, real, operator === '+' ? s : scalarNegation(element, s));
    return pair(b, real, combine(operator, q, s));
  }
  if (right.isReal) return pair(b, combine(operator, p, r), combine(operator, q, r));
  const products = (own: '+' | '-', w: Value, x: Value, y: Value, z: Value) =>
    combine(own, combine('*', w, x), combine('*', y, z));
  if (operator === '*') {
    if (left.isReal) return pair(b, combine('*', p, r), combine('*', p, s));
    const plain = [products('-', p, r, q, s), products('+', p, s, q, r)] as const;
    return element.kind === 'floating' ? recovered(b, type, plain, [p, q, r, s]) : pair(b, ...plain);
  }
  if (element.kind === 'floating') {
    return byLibrary(b, size(element) === 4 ? '__complex_divide_float' : '__complex_divide', type, [p, q, r, s]);
  }
  const norm = b.pin(products('+', r, r, s, s));
  return pair(b, combine('/', products('+', p, r, q, s), norm), combine('/', products('-', q, r, p, s), norm));
}

/** A product whose parts are both NaNs may really be infinite. */
function recovered(b: Builder, type: Complex, plain: readonly Value[], operands: readonly Value[]): Parts {
  const [real, imaginary] = plain.map((value) => {
    const register = b.register(value.type);
    b.set(register, value);
    return register;
  }) as [Get, Get];
  b.when(binary('and', binary('ne', real, real), binary('ne', imaginary, imaginary)), () => {
    const [first, second] = halves(byLibrary(b, '__complex_multiply', type, operands));
    b.set(real, first);
    b.set(imaginary, second);
  });
  return pair(b, real, imaginary);
}

/** The library computes in `double`. */
function byLibrary(b: Builder, name: string, { element }: Complex, operands: readonly Value[]): Parts {
  const { double } = TYPES;
  const given = operands.map((value): [Value, typeof double] => [scalarConversion(b, value, element, double), double]);
  const [real, imaginary] = halves(callHelper(b, name, complexOf(double), ...given) as Parts);
  return pair(b, scalarConversion(b, real, double, element), scalarConversion(b, imaginary, double, element));
}
