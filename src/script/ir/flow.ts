/** The graph of a function's blocks, and its dominators. Nothing here recurses, and all is close to linear. */
import type { Block } from './model.js';
import { successorsOf } from './walk.js';

/** Blocks go by their place in `blocks`, so an edge to the same or a lower number closes a cycle. */
export interface Flow {
  /** Those that can be reached, in reverse postorder. */
  readonly blocks: readonly Block[];
  readonly numbers: ReadonlyMap<Block, number>;
  readonly successors: readonly (readonly number[])[];
  /** In rising order. */
  readonly predecessors: readonly (readonly number[])[];
  /** Kept by `dominatorsOf`. */
  dominators?: Dominators | undefined;
}

/** The blocks that `entry` leads to. Each comes before its successors, cycles apart, and a consequent comes first. */
export function reversePostorder(entry: Block): Block[] {
  const order: Block[] = [];
  const seen = new Set([entry]);
  const frameOf = (block: Block) => {
    const targets = successorsOf(block.exit);
    return { block, targets, left: targets.length };
  };
  const path = [frameOf(entry)];
  for (let top = path.at(-1); top !== undefined; top = path.at(-1)) {
    if (top.left === 0) {
      order.push(top.block);
      path.pop();
      continue;
    }
    const target = top.targets[--top.left] as Block;
    if (seen.has(target)) continue;
    seen.add(target);
    path.push(frameOf(target));
  }
  return order.reverse();
}

export function flowFrom(entry: Block): Flow {
  const blocks = reversePostorder(entry);
  const numbers = new Map<Block, number>();
  for (const block of blocks) numbers.set(block, numbers.size);
  const successors = blocks.map(({ exit }) => successorsOf(exit).map((target) => numbers.get(target) as number));
  const predecessors = blocks.map((): number[] => []);
  successors.forEach((targets, from) => {
    for (const to of targets) predecessors[to]?.push(from);
  });
  return { blocks, numbers, successors, predecessors, dominators: undefined };
}

export interface Dominators {
  /** Each block's immediate dominator. The entry's is itself. */
  readonly parents: Int32Array;
  /** Those that each block dominates immediately, in rising order. */
  readonly children: readonly (readonly number[])[];
  /** Whether every path to `block` passes `above`. A block dominates itself. */
  dominates(above: number, block: number): boolean;
}

const at = (numbers: ArrayLike<number>, index: number) => numbers[index] as number;

/** A depth-first numbering: the block at each rank, each block's rank, and each rank's parent's. */
function rankDepthFirst({ blocks, successors }: Flow) {
  const byRank = new Int32Array(blocks.length);
  const ranks = new Int32Array(blocks.length).fill(-1);
  const above = new Int32Array(blocks.length);
  const pending = [0, 0];
  for (let count = 0; pending.length > 0; ) {
    const block = pending.pop() as number;
    const parent = pending.pop() as number;
    if (at(ranks, block) >= 0) continue;
    byRank[count] = block;
    ranks[block] = count;
    above[count] = parent;
    for (const target of successors[block] ?? []) pending.push(count, target);
    count++;
  }
  return { byRank, ranks, above };
}

/** By Lengauer and Tarjan's algorithm. The simpler iterative one is quadratic on a long chain of `else if`. */
function immediateDominators(flow: Flow): Int32Array {
  const { byRank, ranks, above } = rankDepthFirst(flow);
  const count = byRank.length;
  const semi = byRank.map((_, rank) => rank);
  const best = semi.slice();
  const ancestors = new Int32Array(count).fill(-1);
  const dominators = new Int32Array(count);
  const firstWaiting = new Int32Array(count).fill(-1);
  const nextWaiting = new Int32Array(count);
  const path: number[] = [];

  /** The rank with the least semidominator on the linked path above `rank`, which is shortened on the way. */
  const leastAbove = (rank: number): number => {
    if (at(ancestors, rank) < 0) return rank;
    for (let node = rank; at(ancestors, at(ancestors, node)) >= 0; node = at(ancestors, node)) path.push(node);
    for (let node = path.pop(); node !== undefined; node = path.pop()) {
      const ancestor = at(ancestors, node);
      if (at(semi, at(best, ancestor)) < at(semi, at(best, node))) best[node] = at(best, ancestor);
      ancestors[node] = at(ancestors, ancestor);
    }
    return at(best, rank);
  };

  for (let rank = count - 1; rank > 0; rank--) {
    for (const from of flow.predecessors[at(byRank, rank)] ?? [])
      semi[rank] = Math.min(at(semi, rank), at(semi, leastAbove(at(ranks, from))));
    nextWaiting[rank] = at(firstWaiting, at(semi, rank));
    firstWaiting[at(semi, rank)] = rank;
    const parent = at(above, rank);
    ancestors[rank] = parent;
    for (let waiting = at(firstWaiting, parent); waiting >= 0; waiting = at(nextWaiting, waiting)) {
      const least = leastAbove(waiting);
      dominators[waiting] = at(semi, least) < at(semi, waiting) ? least : parent;
    }
    firstWaiting[parent] = -1;
  }
  const parents = new Int32Array(count);
  for (let rank = 1; rank < count; rank++) {
    if (dominators[rank] !== semi[rank]) dominators[rank] = at(dominators, at(dominators, rank));
    parents[at(byRank, rank)] = at(byRank, at(dominators, rank));
  }
  return parents;
}

export function dominatorsOf(flow: Flow): Dominators {
  flow.dominators ??= findDominators(flow);
  return flow.dominators;
}

function findDominators(flow: Flow): Dominators {
  const parents = immediateDominators(flow);
  const count = parents.length;
  const children = flow.blocks.map((): number[] => []);
  const sizes = new Int32Array(count).fill(1);
  for (let block = 1; block < count; block++) children[at(parents, block)]?.push(block);
  for (let block = count - 1; block > 0; block--)
    sizes[at(parents, block)] = at(sizes, at(parents, block)) + at(sizes, block);
  // Each subtree takes an interval, within its parent's.
  const starts = new Int32Array(count);
  children.forEach((below, block) => {
    let next = at(starts, block) + 1;
    for (const child of below) {
      starts[child] = next;
      next += at(sizes, child);
    }
  });
  const dominates = (above: number, block: number) => (at(starts, block) - at(starts, above)) >>> 0 < at(sizes, above);
  return { parents, children, dominates };
}
