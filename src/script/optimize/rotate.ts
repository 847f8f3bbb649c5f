/** Moves a loop's test from its top to its bottom, behind a copy that guards it. V8 hoists nothing past a test at the top. */
import type { Flow } from '../ir/flow.js';
import type { Block, Procedure } from '../ir/model.js';
import { enterThrough, type Loop, type Loops, loopsIn } from './loops.js';
import { sizeOf } from './values.js';

const LARGEST_TEST = 16;

/** Whether the head either leaves the loop or goes on in it, and the loop is not closed by a test as well. */
function testsAtTop({ blocks, successors, predecessors }: Flow, around: Loops['around'], loop: Loop): boolean {
  const { head } = loop;
  const inside = successors[head]?.filter((next) => around[next] === loop || around[next]?.parent === loop);
  const isClosedByJump = predecessors[head]?.some((from) => from > head && blocks[from]?.exit.op === 'jump');
  return blocks[head]?.exit.op === 'branch' && inside?.length === 1 && isClosedByJump === true;
}

export function rotateLoops(procedure: Procedure): void {
  const { flow, all, around } = loopsIn(procedure);
  for (const loop of all) {
    const head = flow.blocks[loop.head] as Block;
    if (testsAtTop(flow, around, loop) && sizeOf([head]) <= LARGEST_TEST)
      enterThrough(procedure, flow, loop.head, { instructions: [...head.instructions], exit: head.exit });
  }
}
