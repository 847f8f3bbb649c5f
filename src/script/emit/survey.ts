/** What must be known of a function before any is written. Blocks that cannot be reached do not count. */
import type { Call, Procedure, Value } from '../ir/model.js';
import { type Step, visitStep, visitSteps } from '../ir/walk.js';
import { type Shape, shapeOf } from './shape.js';

export interface Survey {
  readonly procedure: Procedure;
  readonly shape: Shape;
  readonly slots: ReadonlySet<number>;
  readonly calls: readonly Call[];
  /** How many nodes and steps each block has: about its count of instructions. */
  readonly weights: readonly number[];
  readonly reserves: boolean;
  readonly setsJump: boolean;
  readonly usesTag: boolean;
}

/** The symbol that a call names, if it is direct. */
export function calleeOf({ callee }: Call): string | undefined {
  return callee.op === 'symbol' && callee.offset === 0 ? callee.symbol : undefined;
}

export function survey(procedure: Procedure): Survey {
  const shape = shapeOf(procedure);
  const slots = new Set<number>();
  const calls: Call[] = [];
  const weights: number[] = [];
  let weight = 0;
  let reserves = false;
  let jumps = false;
  const visitNode = (node: Value) => {
    if (node.op === 'slot') slots.add(node.slot);
    if (node.op !== 'get' && node.op !== 'constant') weight++;
  };
  visitSteps(shape.blocks, (step: Step, block) => {
    weight++;
    visitStep(step, visitNode);
    if (step.op === 'call') calls.push(step);
    else if (step.op === 'reserve' || step.op === 'release') reserves = true;
    else if (step.op === 'longjmp') jumps = true;
    if (step !== block.exit) return;
    weights.push(weight);
    weight = 0;
  });
  const setsJump = shape.landings !== undefined;
  return { procedure, shape, slots, calls, weights, reserves, setsJump, usesTag: jumps || setsJump };
}
