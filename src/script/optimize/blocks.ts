/** Tidies the graph of blocks. Afterwards they are all in reach, and in reverse postorder. */
import { type Flow, flowFrom } from '../ir/flow.js';
import type { Block, Procedure, Value } from '../ir/model.js';
import { mapTargets, successorsOf } from '../ir/walk.js';
import { costOf, isPure, jump, reads } from './values.js';

export const entryOf = ({ blocks }: Procedure): Block => blocks[0] as Block;

/** Most passes leave the graph as it was, and to see that is much quicker than to find its flow again. */
export interface Draft extends Procedure {
  lastFlow?: Flow | undefined;
}

function isCurrent({ blocks, successors }: Flow): boolean {
  return blocks.every(({ exit }, number) => {
    const before = successors[number] as number[];
    const targets = successorsOf(exit);
    return targets.length === before.length && targets.every((target, i) => target === blocks[before[i] as number]);
  });
}

/** The function's flow. Its list of blocks becomes the flow's. */
export function flowOf(procedure: Draft): Flow {
  const { lastFlow } = procedure;
  const flow = lastFlow !== undefined && isCurrent(lastFlow) ? lastFlow : flowFrom(entryOf(procedure));
  procedure.lastFlow = flow;
  procedure.blocks = [...flow.blocks];
  return flow;
}

/** Copies of some blocks, which lead to each other where the originals do. */
export function copyBlocks(blocks: readonly Block[]): Block[] {
  const copies = new Map<Block, Block>();
  for (const block of blocks) copies.set(block, { instructions: [...block.instructions], exit: block.exit });
  const copyOf = (block: Block) => copies.get(block) ?? block;
  for (const copy of copies.values()) copy.exit = mapTargets(copy.exit, copyOf);
  return [...copies.values()];
}

/** Points each exit past blocks that only jump. A ring of those is an endless loop, and one of them stays. */
function skipEmptyBlocks(blocks: readonly Block[]): void {
  const ends = new Map<Block, Block>();
  const endOf = (start: Block): Block => {
    if (start.instructions.length > 0 || start.exit.op !== 'jump') return start;
    const path: Block[] = [];
    let block = start;
    for (; !ends.has(block) && block.instructions.length === 0 && block.exit.op === 'jump'; block = block.exit.target) {
      ends.set(block, block);
      path.push(block);
    }
    const end = ends.get(block) ?? block;
    for (const passed of path) ends.set(passed, end);
    return end;
  };
  for (const block of blocks) {
    const exit = mapTargets(block.exit, endOf);
    const isIdle = exit.op === 'branch' && exit.consequent === exit.otherwise && isPure(exit.condition);
    block.exit = isIdle ? jump(exit.consequent, exit.site) : exit;
  }
}

/** Joins each block to the only one that leads to it, if that leads nowhere else. */
function joinBlocks({ blocks, numbers, predecessors }: Flow): Block[] {
  const joined = new Set<Block>();
  return blocks.filter((block) => {
    if (joined.has(block)) return false;
    while (block.exit.op === 'jump' && predecessors[numbers.get(block.exit.target) as number]?.length === 1) {
      const next: Block = block.exit.target;
      for (const instruction of next.instructions) block.instructions.push(instruction);
      block.exit = next.exit;
      joined.add(next);
    }
    return true;
  });
}

export function tidyBlocks(procedure: Procedure): void {
  skipEmptyBlocks(procedure.blocks);
  procedure.blocks = joinBlocks(flowOf(procedure));
}

const CHEAP_TEST = 3;

/** The condition of a block that only branches, if it is cheap to repeat. */
function loneTestOf({ instructions, exit }: Block): Value | undefined {
  if (instructions.length > 0 || exit.op !== 'branch') return undefined;
  return costOf(exit.condition) <= CHEAP_TEST && isPure(exit.condition) ? exit.condition : undefined;
}

/**
 * Where a block sets a register and jumps to a test of it, does the test there, where the answer is often known. That is
 * what an inlined predicate leaves. The head of a loop is not passed by, since the loop would gain a second entry.
 */
export function threadJumps(procedure: Procedure): boolean {
  const { blocks, predecessors } = flowOf(procedure);
  let changed = false;
  for (let number = blocks.length - 1; number > 0; number--) {
    const block = blocks[number] as Block;
    const sources = predecessors[number] as number[];
    const test = loneTestOf(block);
    if (test === undefined || (sources.at(-1) as number) >= number) continue;
    for (const from of sources) {
      const source = blocks[from] as Block;
      const last = source.instructions.at(-1);
      if (source.exit.op !== 'jump' || last?.op !== 'set' || !reads(test, last.register)) continue;
      source.exit = block.exit;
      changed = true;
    }
  }
  return changed;
}
