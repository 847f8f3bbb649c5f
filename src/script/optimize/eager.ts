/**
 * Picks the functions that V8 should optimise before they run (see ../engine.ts): those of the program's own that have
 * loops, and first those that are likely to be called only a few times. V8 finds the others by itself soon enough.
 */
import { MOST_EAGER } from '../engine.js';
import { flowFrom } from '../ir/flow.js';
import type { Definition, Procedure } from '../ir/model.js';
import { entryOf } from './blocks.js';
import { hasCycle, loopsOf } from './loops.js';
import { sizeOf } from './values.js';

/** As `sizeOf` counts. V8's optimiser takes some tens of milliseconds for this much, and the script waits for it. */
const BUDGET = 8000;

/** A function that is called in this many loops runs often enough. */
const OFTEN = 3;

/** `ordered` has callees before their callers. */
export function eagerFunctions(ordered: readonly Definition[]): Procedure[] {
  /** How many loops are around the least frequent call of each function, in all its callers together. */
  const depths = new Map<string, number>();
  const found: { procedure: Procedure; depth: number }[] = [];
  for (const procedure of ordered.toReversed()) {
    if (procedure.kind !== 'function' || procedure.isFromLibrary) continue;
    const depth = depths.get(procedure.symbol) ?? 0;
    const flow = flowFrom(entryOf(procedure));
    const { around } = loopsOf(flow);
    if (hasCycle(flow) && depth < OFTEN) found.push({ procedure, depth: procedure.symbol === 'main' ? -1 : depth });
    flow.blocks.forEach(({ instructions }, number) => {
      const here = depth + (around[number]?.depth ?? 0);
      for (const step of instructions) {
        if (step.op === 'call' && step.callee.op === 'symbol')
          depths.set(step.callee.symbol, Math.min(here, depths.get(step.callee.symbol) ?? here));
      }
    });
  }

  const chosen: Procedure[] = [];
  let room = BUDGET;
  for (const { procedure } of found.sort((a, b) => a.depth - b.depth)) {
    if (chosen.length === MOST_EAGER) break;
    const size = sizeOf(procedure.blocks);
    if (size > room) continue;
    room -= size;
    chosen.push(procedure);
  }
  return chosen;
}
