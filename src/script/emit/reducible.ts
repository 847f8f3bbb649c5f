/**
 * Gives every loop a single entry, which is all that WebAssembly can express. A loop with several gets a new header, a
 * switch on a register that says which entry is meant, and the jumps from outside and back to them go through it.
 */
import { dominatorsOf, type Flow, flowFrom } from '../ir/flow.js';
import type { Block, Instruction, Value } from '../ir/model.js';
import { mapTargets } from '../ir/walk.js';

/** Each level costs a pass over its blocks, so below this one all the loops that remain share one header. */
const DEEPEST_NEST = 8;

const at = (numbers: ArrayLike<number>, index: number) => numbers[index] as number;

export function isReducible(flow: Flow): boolean {
  const closesCycle = (sources: readonly number[], block: number) => (sources.at(-1) ?? -1) > block;
  if (!flow.predecessors.some(closesCycle)) return true;
  const { dominates } = dominatorsOf(flow);
  return flow.predecessors.every((sources, block) => sources.every((from) => from < block || dominates(block, from)));
}

/** Blocks that can be changed with no effect on the procedure that they came from. */
export function copyBlocks(blocks: readonly Block[]): Block[] {
  const copies = new Map(blocks.map((block) => [block, { ...block }]));
  const copyOf = (block: Block) => copies.get(block) as Block;
  for (const copy of copies.values()) copy.exit = mapTargets(copy.exit, copyOf);
  return [...copies.values()];
}

/** A block that goes to the target whose index is in a register. */
export function dispatcher(register: number, targets: readonly Block[]): Block {
  const value: Value = { op: 'get', type: 'i32', register };
  const cases = targets.slice(0, -1).map((target, i) => ({ low: BigInt(i), high: BigInt(i), target }));
  return {
    instructions: [],
    exit: { op: 'switch', value, cases, otherwise: targets.at(-1) as Block, site: undefined },
  };
}

/** A block that sets a register on the way to another. */
export function setter(register: number, value: Value, target: Block): Block {
  const set: Instruction = { op: 'set', register, value, site: undefined };
  return { instructions: [set], exit: { op: 'jump', target, site: undefined } };
}

class Untangler {
  /** Blocks keep their numbers, and new ones follow. Those are outside every region that is yet to be looked at. */
  private readonly blocks: Block[];
  private readonly sources: number[][];
  /** The region that each block is in at present. New blocks are in none. */
  private readonly regions: number[];
  private regionCount = 1;
  /** For a block, what to put in place of some of its targets. */
  private readonly detours = new Map<number, Map<Block, Block>>();
  private readonly register: number;

  constructor(flow: Flow, register: number) {
    this.blocks = [...flow.blocks];
    this.sources = flow.predecessors.map((sources) => [...sources]);
    this.regions = flow.blocks.map(() => 0);
    this.register = register;
  }

  run(): void {
    this.untangle([...this.blocks.keys()], 0);
    for (const [from, detours] of this.detours) {
      const block = this.blocks[from] as Block;
      block.exit = mapTargets(block.exit, (target) => detours.get(target) ?? target);
    }
  }

  private sourcesOf(block: number): number[] {
    return this.sources[block] as number[];
  }

  /** Splits a region into its strongly connected parts, by Kosaraju's method: its members are in reverse postorder. */
  private cyclesIn(members: readonly number[]): number[][] {
    const { regions } = this;
    const whole = regions[at(members, 0)];
    const cycles: number[][] = [];
    for (const first of members) {
      if (regions[first] !== whole) continue;
      const part = [first];
      const region = this.regionCount++;
      regions[first] = region;
      for (const block of part) {
        for (const from of this.sourcesOf(block)) {
          if (regions[from] !== whole) continue;
          regions[from] = region;
          part.push(from);
        }
      }
      if (part.length > 1) cycles.push(part.sort((a, b) => a - b));
    }
    return cycles;
  }

  private untangle(members: readonly number[], depth: number): void {
    for (const cycle of this.cyclesIn(members)) {
      const region = this.regions[at(cycle, 0)];
      const isOutside = (from: number) => this.regions[from] !== region;
      const isLast = depth === DEEPEST_NEST;
      const entries = cycle.filter((block) =>
        this.sourcesOf(block).some((from) => isOutside(from) || (isLast && from >= block)),
      );
      if (entries.length > 1) this.addHeader(entries, isOutside);
      else this.sources[at(cycle, 0)] = [];
      if (!isLast) this.untangle(cycle, depth + 1);
    }
  }

  private addHeader(entries: readonly number[], isOutside: (from: number) => boolean): void {
    const targets = entries.map((entry) => this.blocks[entry] as Block);
    const header = dispatcher(this.register, targets);
    const headerNumber = this.blocks.push(header) - 1;
    entries.forEach((entry, value) => {
      // One block for both would be a second entry.
      const [enter, repeat] = [0, 1].map(() => setter(this.register, { op: 'constant', type: 'i32', value }, header));
      const kept = [headerNumber];
      for (const from of this.sourcesOf(entry)) {
        const detour = isOutside(from) ? enter : repeat;
        if (from < entry && !isOutside(from)) kept.push(from);
        else this.detours.set(from, (this.detours.get(from) ?? new Map()).set(targets[value], detour));
      }
      this.sources[entry] = kept;
    });
  }
}

/** The same program with one entry to each loop. It uses a new `i32` register, and leaves the given blocks alone. */
export function makeReducible(flow: Flow, register: number): Flow {
  // Nothing leads back to this, so it stays the entry.
  const target = copyBlocks(flow.blocks)[0] as Block;
  const entry: Block = { instructions: [], exit: { op: 'jump', target, site: undefined } };
  new Untangler(flowFrom(entry), register).run();
  return flowFrom(entry);
}
