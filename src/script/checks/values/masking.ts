/** Finds `x = x & ~mask | bits`, which sets some bits of what may be unset, as `&=` and `|=` do. */
import type { Assign, Expression } from '../../../c/tree.js';

/** How far into an expression it looks. */
const DEEPEST = 12;

/** Whether two expressions are written alike, and have no effects. */
function areAlike(a: Expression, b: Expression, depth = DEEPEST): boolean {
  if (depth === 0 || a.kind !== b.kind) return false;
  const alike = (first: Expression, second: Expression) => areAlike(first, second, depth - 1);
  // They are of one kind.
  const other = <T>(_: T) => b as T;
  switch (a.kind) {
    case 'variable':
      return a.variable === other(a).variable;
    case 'integer':
      return a.value === other(a).value;
    case 'member':
      return a.member === other(a).member && alike(a.operand, other(a).operand);
    case 'load':
    case 'decay':
    case 'dereference':
    case 'convert':
      return alike(a.operand, other(a).operand);
    case 'advance':
    case 'arithmetic':
      return a.operator === other(a).operator && alike(a.left, other(a).left) && alike(a.right, other(a).right);
    default:
      return false;
  }
}

/** The reads of an assignment's own target that reach it through `&` and `|` alone. */
export function maskedReadsIn({ left, right }: Assign): Expression[] {
  const within = (node: Expression, isMasked: boolean, depth: number): Expression[] => {
    if (depth === 0) return [];
    if (node.kind === 'convert') return within(node.operand, isMasked, depth - 1);
    if (node.kind === 'load') return isMasked && areAlike(node.operand, left) ? [node.operand] : [];
    if (node.kind !== 'arithmetic' || (node.operator !== '&' && node.operator !== '|')) return [];
    return [node.left, node.right].flatMap((operand) => within(operand, true, depth - 1));
  };
  return within(right, false, DEEPEST);
}
