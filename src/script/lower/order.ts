/** The order of operands that have effects. C leaves it open, but programs depend on gcc's by accident. */
import type { Arithmetic, Comparison, Expression } from '../../c/tree.js';
import type { Builder } from './builder.js';
import type { Argument } from './calls.js';
import { frozen } from './places.js';
import type { Operand } from './shapes.js';

/** Whether an expression surely has no effects. It looks only so deep. */
function isQuiet(node: Expression, depth = 8): boolean {
  if (depth === 0 || node.kind === 'assign' || node.kind === 'update') return false;
  if ('operand' in node) return isQuiet(node.operand, depth - 1);
  if ('left' in node) return isQuiet(node.left, depth - 1) && isQuiet(node.right, depth - 1);
  const { kind } = node;
  return kind === 'variable' || kind === 'integer' || kind === 'float' || kind === 'string' || kind === 'function';
}

/** From the last to the first, as gcc does on x86-64. */
export function evaluateArguments(b: Builder, nodes: readonly Expression[]): Argument[] {
  const { token } = b;
  const firstEffect = nodes.findIndex((node) => !isQuiet(node));
  const list: Argument[] = [];
  for (let i = nodes.length - 1; i >= 0; i--) {
    const node = nodes[i] as Expression;
    const value = b.evaluate(node);
    const mayChange = firstEffect >= 0 && firstEffect < i && value.op !== 'get';
    list.push({ value: mayChange ? frozen(b, value, node.type) : value, type: node.type });
  }
  b.token = token;
  return list.reverse();
}

/** A compound assignment must read its object after the call on its right, and gcc does so for `variable + f()`. */
function isReadLast({ left, operator }: Arithmetic | Comparison): boolean {
  let source = left;
  while (source.kind === 'convert') source = source.operand;
  if (source.kind === 'previous') return true;
  return left.kind === 'load' && left.operand.kind === 'variable' && !['-', '/', '%', '<<', '>>'].includes(operator);
}

/** The operands of a binary operator, given the left. */
export function bothOperands(b: Builder, node: Arithmetic | Comparison, left: Operand): [Operand, Operand] {
  const mayChange = left.op !== 'parts' && left.op !== 'memory' && left.op !== 'get' && !isQuiet(node.right);
  return [mayChange && !isReadLast(node) ? b.pin(left) : left, b.evaluate(node.right)];
}
