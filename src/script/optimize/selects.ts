/** Turns a branch round a few cheap assignments into conditional moves, which cannot be mispredicted. */
import {
  type Block,
  type Branch,
  DEEPEST_VALUE,
  type Get,
  type Load,
  type Procedure,
  type Value,
} from '../ir/model.js';
import { mapOperands, visitValue } from '../ir/walk.js';
import { flowOf } from './blocks.js';
import { fold } from './fold.js';
import { costOf, depthOf, get, isInteger, isRisky, isSame, jump, newRegister, set, substitute } from './values.js';

/** Both arms are then computed each time. */
const MOST_ASSIGNMENTS = 3;
const HIGHEST_PRICE = 5;

/** With its addresses, which cost nothing. */
const LARGEST_TREE = 12;

/** One way from a branch: what it leaves in registers, in terms of what they held before, and where it ends. */
interface Arm {
  readonly values: Map<number, Value>;
  readonly end: Block;
}

const NEVER = Number.POSITIVE_INFINITY;

/** What it costs to compute a value whether or not it is wanted. A load is free if the condition has made it. */
function priceOf(value: Value, loaded: readonly Load[]): number {
  // V8 has no conditional move for floats.
  if (!isInteger(value.type)) return NEVER;
  switch (value.op) {
    case 'load':
      return loaded.some((load) => isSame(load, value)) ? 0 : NEVER;
    case 'unary':
      return isRisky(value) ? NEVER : 1 + priceOf(value.operand, loaded);
    case 'binary':
      if (isRisky(value)) return NEVER;
      return (/div|rem/.test(value.operator) ? 3 : 1) + priceOf(value.left, loaded) + priceOf(value.right, loaded);
    case 'select':
      return [value.condition, value.consequent, value.otherwise].reduce((sum, part) => sum + priceOf(part, loaded), 1);
    default:
      return 0;
  }
}

function armFrom(block: Block, isPrivate: boolean): Arm {
  const values = new Map<number, Value>();
  const empty = { values: new Map(), end: block };
  if (!isPrivate || block.exit.op !== 'jump' || block.instructions.length > MOST_ASSIGNMENTS) return empty;
  for (const step of block.instructions) {
    if (step.op !== 'set' || values.has(step.register) || costOf(step.value) > LARGEST_TREE) return empty;
    const value = substitute(step.value, (register) => values.get(register));
    values.set(step.register, value);
  }
  return { values, end: block.exit.target };
}

function convert(procedure: Procedure, block: Block, exit: Branch, taken: Arm, other: Arm): boolean {
  if (taken.end !== other.end || depthOf(exit.condition) >= DEEPEST_VALUE) return false;
  const registers = new Set([...taken.values.keys(), ...other.values.keys()]);
  if (registers.size === 0 || registers.size > MOST_ASSIGNMENTS) return false;
  const loaded: Load[] = [];
  visitValue(exit.condition, (node) => node.op === 'load' && loaded.push(node));
  const values = [...taken.values.values(), ...other.values.values()];
  if (values.reduce((sum, value) => sum + priceOf(value, loaded), 0) > HIGHEST_PRICE) return false;

  const { site } = exit;
  const hold = (value: Value): Get => {
    const holder = newRegister(procedure, value.type);
    block.instructions.push(set(holder.register, value, site));
    return holder;
  };
  const held: { load: Load; holder: Get }[] = [];
  const withLoadsHeld = (node: Value): Value => {
    if (node.op !== 'load') return mapOperands(node, withLoadsHeld);
    const holder = held.find(({ load }) => isSame(load, node))?.holder ?? hold(mapOperands(node, withLoadsHeld));
    held.push({ load: node, holder });
    return holder;
  };
  const condition = hold(withLoadsHeld(exit.condition));
  const results = [...registers].map((register) => {
    const old = get(register, procedure.registers[register] ?? 'i32');
    const consequent = withLoadsHeld(taken.values.get(register) ?? old);
    const otherwise = withLoadsHeld(other.values.get(register) ?? old);
    return set(register, hold(fold({ op: 'select', type: old.type, condition, consequent, otherwise })), site);
  });
  block.instructions.push(...results);
  block.exit = jump(taken.end, site);
  return true;
}

/** Says whether it found any. */
export function makeSelects(procedure: Procedure): boolean {
  const { blocks, numbers, predecessors } = flowOf(procedure);
  const armOf = (block: Block) => armFrom(block, predecessors[numbers.get(block) ?? 0]?.length === 1);
  let changed = false;
  for (const block of blocks.toReversed()) {
    const { exit } = block;
    if (exit.op !== 'branch') continue;
    if (convert(procedure, block, exit, armOf(exit.consequent), armOf(exit.otherwise))) changed = true;
  }
  return changed;
}
