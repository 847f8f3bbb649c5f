/** Moves a value that is read once into the tree that reads it. The emitter picks its address arithmetic from trees. */
import { DEEPEST_VALUE, type Instruction, type Procedure, type SetRegister, type Value } from '../ir/model.js';
import { mapOperands, mapValues, registerSetBy, type Step, valuesOf } from '../ir/walk.js';
import { flowOf } from './blocks.js';
import { fold } from './fold.js';
import { isStable, usageOf } from './registers.js';
import { depthOf, isPure, reads } from './values.js';

/** A `set` that may still move down, and its place in the block. */
interface Movable {
  readonly step: SetRegister;
  readonly index: number;
  readonly isPure: boolean;
}

const MOST_MOVABLE = 8;

/** Trees stay this shallow, which leaves other passes room to add to them. */
const DEEPEST = DEEPEST_VALUE / 4;

export function combineValues(procedure: Procedure): void {
  const flow = flowOf(procedure);
  const usage = usageOf(procedure, flow);
  let kept: (Instruction | undefined)[] = [];
  let movable: Movable[] = [];

  const absorb = <T extends Step>(step: T): T => {
    if (movable.length === 0) return step;
    // Of two values that may trap, the earlier must stay so.
    const mayTakeRisk = valuesOf(step).every(isPure);
    let depth = 0;
    const change = (node: Value): Value => {
      if (node.op !== 'get') {
        depth++;
        const rebuilt = mapOperands(node, change);
        depth--;
        return rebuilt === node ? node : fold(rebuilt);
      }
      const found = movable.find((candidate) => candidate.step.register === node.register);
      if (found === undefined || !(found.isPure || mayTakeRisk)) return node;
      if (depth + depthOf(found.step.value) > DEEPEST) return node;
      kept[found.index] = undefined;
      return found.step.value;
    };
    // A callee that became a symbol would make the call direct, whatever its signature.
    if (step.op === 'call') return { ...step, operands: step.operands.map(change) };
    return mapValues(step, change);
  };

  for (const block of flow.blocks) {
    kept = [];
    movable = [];
    for (const original of block.instructions) {
      const step = absorb(original);
      const register = registerSetBy(step);
      const survives = (candidate: Movable) =>
        candidate.isPure &&
        kept[candidate.index] !== undefined &&
        (register === undefined || !reads(candidate.step.value, register));
      movable = step.op === 'call' ? [] : movable.filter(survives).slice(1 - MOST_MOVABLE);
      if (step.op === 'set' && usage.reads[step.register] === 1 && isStable(usage, step.register))
        movable.push({ step, index: kept.length, isPure: isPure(step.value) });
      kept.push(step);
    }
    block.exit = absorb(block.exit);
    block.instructions = kept.filter((step) => step !== undefined);
  }
}
