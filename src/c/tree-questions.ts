/** Simple questions about a typed tree. */
import type { Expression } from './tree.js';

export function withoutConversions(node: Expression): Expression {
  let inner = node;
  while (inner.kind === 'convert') inner = inner.operand;
  return inner;
}

/** The first assignment or call in it. */
export function effectIn(root: Expression): Expression | undefined {
  const pending = [root];
  for (const node of pending) {
    if (node.kind === 'assign' || node.kind === 'update' || node.kind === 'call') return node;
    if ('operand' in node) pending.push(node.operand);
    if ('right' in node) pending.push(node.left, node.right);
    if ('operands' in node) pending.push(...node.operands);
    if (node.kind === 'conditional') pending.push(node.shared ?? node.condition, node.consequent, node.otherwise);
  }
  return undefined;
}
