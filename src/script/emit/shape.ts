/** Plans a function's control flow: an order for its blocks in which each loop is a run, and all else leads forward. */
import type { ValueType } from '../../wasm/operators.js';
import { type Flow, flowFrom } from '../ir/flow.js';
import type { Block, Procedure, Value } from '../ir/model.js';
import { copyBlocks, dispatcher, isReducible, makeReducible, setter } from './reducible.js';

/** A `longjmp` is caught around the whole function, which starts again and goes to the landing of that `setjmp`. */
export interface Landings {
  /** The register that says where to go: 0 is the true entry. */
  readonly choice: number;
  /** The register with the value that `longjmp` was given. */
  readonly value: number;
  /** The choice for each `setjmp`, by its `buffer`. */
  readonly choices: ReadonlyMap<Value, number>;
}

/** Blocks go by their place in `blocks`. */
export interface Shape extends Flow {
  /** The procedure's, and then those that the plan needs. */
  readonly registers: readonly ValueType[];
  /** The header of the innermost loop that each block is in, or -1. A header's is itself. */
  readonly loops: Int32Array;
  /** For a header, the header of the loop around its own, or -1. */
  readonly outerLoops: Int32Array;
  /** For a header, the place after its loop's last block. */
  readonly loopEnds: Int32Array;
  readonly landings: Landings | undefined;
}

const at = (numbers: ArrayLike<number>, index: number) => numbers[index] as number;

/** For each block of a reducible graph, the header of the innermost loop that it is in and does not head. */
function findLoops({ predecessors }: Flow): { parents: Int32Array; isHeader: Uint8Array } {
  const count = predecessors.length;
  const parents = new Int32Array(count).fill(-1);
  const isHeader = new Uint8Array(count);
  // Inner loops are found first, and from then on their header stands for them.
  const leaders = parents.map((_, block) => block);
  const leaderOf = (block: number) => {
    let node = block;
    for (; leaders[node] !== node; node = at(leaders, node)) leaders[node] = at(leaders, at(leaders, node));
    return node;
  };
  const pending: number[] = [];
  for (let header = count - 1; header >= 0; header--) {
    for (const from of predecessors[header] ?? []) if (from >= header) pending.push(from);
    if (pending.length > 0) isHeader[header] = 1;
    while (pending.length > 0) {
      const member = leaderOf(pending.pop() as number);
      if (member === header) continue;
      leaders[member] = parents[member] = header;
      for (const from of predecessors[member] ?? []) pending.push(from);
    }
  }
  return { parents, isHeader };
}

/** Keeps reverse postorder among the members of each loop, but gathers them. */
function gatherLoops(flow: Flow) {
  const { parents, isHeader } = findLoops(flow);
  const count = parents.length;
  const loops = new Int32Array(count).fill(-1);
  const outerLoops = loops.slice();
  const loopEnds = new Int32Array(count);
  if (!isHeader.includes(1)) return { ...flow, loops, outerLoops, loopEnds };

  const sizes = new Int32Array(count).fill(1);
  for (let block = count - 1; block > 0; block--) {
    const parent = at(parents, block);
    if (parent >= 0) sizes[parent] = at(sizes, parent) + at(sizes, block);
  }
  const places = new Int32Array(count);
  // The next free place in each loop, by its header plus one.
  const free = new Int32Array(count + 1);
  const blocks = flow.blocks.slice();
  const numbers = new Map<Block, number>();
  flow.blocks.forEach((block, old) => {
    const parent = at(parents, old);
    const place = at(free, parent + 1);
    free[parent + 1] = place + at(sizes, old);
    free[old + 1] = place + 1;
    places[old] = place;
    blocks[place] = block;
    numbers.set(block, place);
    outerLoops[place] = parent < 0 ? -1 : at(places, parent);
    loops[place] = isHeader[old] ? place : at(outerLoops, place);
    if (isHeader[old]) loopEnds[place] = place + at(sizes, old);
  });
  const successors = flow.successors.slice();
  flow.successors.forEach((targets, old) => {
    successors[at(places, old)] = targets.map((target) => at(places, target));
  });
  const predecessors = blocks.map((): number[] => []);
  successors.forEach((targets, from) => {
    for (const to of targets) predecessors[to]?.push(from);
  });
  return { blocks, numbers, successors, predecessors, loops, outerLoops, loopEnds };
}

function addLandings(flow: Flow, registers: ValueType[]): { flow: Flow; landings: Landings } {
  const choice = registers.push('i32') - 1;
  const value = registers.push('i32') - 1;
  const blocks = copyBlocks(flow.blocks);
  const targets = blocks.slice(0, 1);
  const choices = new Map<Value, number>();
  for (const block of blocks) {
    if (block.exit.op !== 'setjmp') continue;
    // Exits are rebuilt as their targets change, but keep their buffer.
    const { register, target } = block.exit;
    const buffer = { ...block.exit.buffer };
    block.exit = { ...block.exit, buffer };
    choices.set(buffer, targets.length);
    targets.push(setter(register, { op: 'get', type: 'i32', register: value }, target));
  }
  return { flow: flowFrom(dispatcher(choice, targets)), landings: { choice, value, choices } };
}

export function shapeOf(procedure: Procedure): Shape {
  const registers = [...procedure.registers];
  const plain = flowFrom(procedure.blocks[0] as Block);
  const setsJump = plain.blocks.some(({ exit }) => exit.op === 'setjmp');
  const { flow, landings } = setsJump ? addLandings(plain, registers) : { flow: plain, landings: undefined };
  const reducible = isReducible(flow) ? flow : makeReducible(flow, registers.push('i32') - 1);
  return { ...gatherLoops(reducible), registers, landings };
}
