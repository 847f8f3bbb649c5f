/** What only lowering knows of objects: where their blocks end, and which sums are pointers. */
import type { Advance, Expression } from '../../../c/tree.js';
import type { Value } from '../../ir/model.js';
import type { Builder } from '../../lower/builder.js';
import type { ObjectHooks } from '../../lower/hooks.js';
import type { Checks } from '../options.js';
import { callRuntime } from '../values/runtime.js';
import { MARKERS } from './model.js';

/** The sum that an lvalue is reached through, as in `p[i].member`. */
function sumUnder(lvalue: Expression): Expression | undefined {
  let node = lvalue;
  while (node.kind === 'member') node = node.operand;
  return node.kind === 'dereference' && node.operand.kind === 'advance' ? node.operand : undefined;
}

export function objectHooks(b: Builder, checks: Checks): ObjectHooks {
  /** Whether each sum that has been met is only accessed, which has a check of its own. */
  const isAccessed = new Map<Expression, boolean>();
  return {
    enter(node) {
      const sum = sumUnder(node.kind === 'address' ? node.operand : node);
      if (sum && !isAccessed.has(sum)) isAccessed.set(sum, node.kind !== 'address');
    },
    advanced(node: Advance, from: Value, move: (pointer: Value) => Value) {
      if (!checks.includes('pointers') || isAccessed.get(node)) return move(from);
      const start = b.pin(from);
      const end = b.snapshot(move(start));
      callRuntime(b, MARKERS.moved, [start, end]);
      return end;
    },
    opened(lease) {
      if (!checks.includes('scope')) return;
      // Compound literals join the lease later, so one that is empty now may not stay so.
      b.jumps.owe('end', () => {
        for (const { slot } of lease) callRuntime(b, MARKERS.ended, [{ op: 'slot', type: 'i64', slot, offset: 0 }]);
      });
    },
  };
}
