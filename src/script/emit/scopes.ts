/**
 * Plans the constructs that a function's branches need. A `loop` spans each loop. A `block` ends before each target of
 * a forward branch, and starts as late as its first source and proper nesting allow.
 */
import type { Block } from '../ir/model.js';
import type { Shape } from './shape.js';

interface Scope {
  readonly construct: 'block' | 'loop';
  /** The place that a branch to it leads to. */
  readonly target: number;
  /** The place that it must start by. */
  readonly start: number;
}

interface Scopes {
  /** How many end before each place, or after the last. */
  readonly ends: Int32Array;
  /** Those that then start, innermost first. */
  readonly starts: readonly (readonly Scope[] | undefined)[];
}

/** The first block that branches forward to `place`. The one just before it needs no branch, unless by a switch. */
function firstSource({ blocks, predecessors }: Shape, place: number): number | undefined {
  const first = predecessors[place]?.[0];
  if (first === undefined || first >= place) return undefined;
  return first < place - 1 || (blocks[first] as Block).exit.op === 'switch' ? first : undefined;
}

/** Goes backward, so that a scope is met at its end, and waits on a stack until it and all inside it have started. */
export function planScopes(shape: Shape): Scopes {
  const { blocks, loops, outerLoops, loopEnds } = shape;
  const ends = new Int32Array(blocks.length + 1);
  const starts = new Array<Scope[] | undefined>(blocks.length);
  const waiting: Scope[] = [];
  for (let end = blocks.length; end > 0; end--) {
    const place = end - 1;
    const ending: Scope[] = [];
    for (let header = loops[place] as number; loopEnds[header] === end; header = outerLoops[header] as number) {
      ending.push({ construct: 'loop', target: header, start: header });
      if (outerLoops[header] === -1) break;
    }
    const start = firstSource(shape, end);
    if (start !== undefined) ending.push({ construct: 'block', target: end, start });
    ends[end] = ending.length;
    for (const scope of ending.reverse()) waiting.push(scope);
    const starting: Scope[] = [];
    while ((waiting.at(-1)?.start ?? -1) >= place) starting.push(waiting.pop() as Scope);
    if (starting.length > 0) starts[place] = starting;
  }
  return { ends, starts };
}
