/** Folds constant expressions. */
import type { Target } from '../types/target.js';
import type { Constant, Expression } from './tree.js';

export type { Constant };

/** `undefined` if the expression is not constant. */
export function evaluate(expression: Expression, _target: Target): Constant | undefined {
  return expression.kind === 'integer' ? { kind: 'integer', value: expression.value } : undefined;
}
