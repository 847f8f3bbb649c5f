/** Turns a branch round a few cheap assignments into conditional moves, which cannot be mispredicted. */
import { type Block, type Branch, DEEPEST_VALUE, type Procedure, type Value } from '../ir/model.js';
import { flowOf } from './blocks.js';
import { fold } from './fold.js';
import { costOf, depthOf, get, isInteger, isPure, jump, newRegister, set, someNode, substitute } from './values.js';

/** Both arms are then computed each time. */
const MOST_ASSIGNMENTS = 3;
const MOST_COST = 4;

/** One way from a branch: what it leaves in registers, in terms of what they held before, and where it ends. */
interface Arm {
  readonly values: Map<number, Value>;
  readonly end: Block;
}

/** V8 has no conditional move for floats, and a division is never cheap. */
function isSlow(node: Value): boolean {
  return !isInteger(node.type) || (node.op === 'binary' && /div|rem/.test(node.operator));
}

function armFrom(block: Block, isPrivate: boolean): Arm {
  const values = new Map<number, Value>();
  const empty = { values: new Map(), end: block };
  if (!isPrivate || block.exit.op !== 'jump' || block.instructions.length > MOST_ASSIGNMENTS) return empty;
  for (const step of block.instructions) {
    if (step.op !== 'set' || costOf(step.value) > MOST_COST) return empty;
    if (!isPure(step.value) || someNode(step.value, isSlow)) return empty;
    values.set(
      step.register,
      substitute(step.value, (register) => values.get(register)),
    );
  }
  return { values, end: block.exit.target };
}

function convert(procedure: Procedure, block: Block, exit: Branch, taken: Arm, other: Arm): boolean {
  const registers = new Set([...taken.values.keys(), ...other.values.keys()]);
  const cost = [...taken.values.values(), ...other.values.values()].reduce((sum, value) => sum + costOf(value), 0);
  if (taken.end !== other.end || registers.size === 0 || registers.size > MOST_ASSIGNMENTS) return false;
  if (cost > MOST_COST || depthOf(exit.condition) >= DEEPEST_VALUE) return false;

  const { site } = exit;
  const hold = (value: Value): Value => {
    if (registers.size === 1) return value;
    const holder = newRegister(procedure, value.type);
    block.instructions.push(set(holder.register, value, site));
    return holder;
  };
  const condition = hold(exit.condition);
  const results = [...registers].map((register) => {
    const old = get(register, procedure.registers[register] ?? 'i32');
    const consequent = taken.values.get(register) ?? old;
    const otherwise = other.values.get(register) ?? old;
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
