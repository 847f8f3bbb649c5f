/** The loops of a function that have one entry, and how they nest. */
import { dominatorsOf, type Flow } from '../ir/flow.js';
import type { Block, Procedure } from '../ir/model.js';
import { mapTargets } from '../ir/walk.js';
import { flowOf } from './blocks.js';

export interface Loop {
  readonly head: number;
  /** The loop around it. */
  parent: Loop | undefined;
  /** 1 for one with no loop around it. */
  depth: number;
  isInnermost: boolean;
}

export interface Loops {
  readonly flow: Flow;
  /** Inner ones first. */
  readonly all: readonly Loop[];
  /** The innermost loop that each block is in. */
  readonly around: readonly (Loop | undefined)[];
}

export function hasCycle({ predecessors }: Flow): boolean {
  return predecessors.some((sources, block) => (sources.at(-1) ?? -1) >= block);
}

export function loopsOf(flow: Flow): Loops {
  if (!hasCycle(flow)) return { flow, all: [], around: [] };
  const { blocks, predecessors } = flow;
  const { dominates } = dominatorsOf(flow);
  const all: Loop[] = [];
  const around = new Array<Loop | undefined>(blocks.length).fill(undefined);
  /** Leads from a block to the head of the outermost loop found around it so far, so that no loop is walked twice. */
  const outer = blocks.map((_, number) => number);
  const outermost = (start: number): number => {
    let block = start;
    while (outer[block] !== block) {
      const above = outer[outer[block] as number] as number;
      outer[block] = above;
      block = above;
    }
    return block;
  };

  for (let head = blocks.length - 1; head >= 0; head--) {
    const pending = (predecessors[head] ?? []).filter((from) => from >= head && dominates(head, from));
    if (pending.length === 0) continue;
    const loop: Loop = { head, parent: undefined, depth: 1, isInnermost: true };
    all.push(loop);
    around[head] = loop;
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const block = outermost(next);
      if (block === head) continue;
      outer[block] = head;
      const inner = around[block];
      if (inner === undefined) around[block] = loop;
      else {
        inner.parent = loop;
        loop.isInnermost = false;
      }
      for (const from of predecessors[block] ?? []) pending.push(from);
    }
  }
  for (const loop of all.toReversed()) loop.depth = 1 + (loop.parent?.depth ?? 0);
  return { flow, all, around };
}

export const loopsIn = (procedure: Procedure): Loops => loopsOf(flowOf(procedure));

/** Adds a block, and sends to it all that came to the head of a loop from outside. */
export function enterThrough(procedure: Procedure, flow: Flow, head: number, entry: Block): void {
  const redirect = (target: Block) => (target === flow.blocks[head] ? entry : target);
  for (const from of flow.predecessors[head] ?? []) {
    const source = flow.blocks[from] as Block;
    if (from < head) source.exit = mapTargets(source.exit, redirect);
  }
  procedure.blocks.push(entry);
}
