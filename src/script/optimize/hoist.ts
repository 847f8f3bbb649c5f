/** Computes before an innermost loop what it would compute again each time. V8 has not done so since Node 24. */
import type { Block, Procedure, SetRegister, Value } from '../ir/model.js';
import { mapOperands, registerSetBy, rewriteBlock, visitSteps } from '../ir/walk.js';
import { enterThrough, type Loop, loopsIn } from './loops.js';
import { get, isInteger, isLeaf, isRisky, isSame, jump, newRegister, set, someNode } from './values.js';

/** Each takes a register for the whole loop, and V8 has about ten. */
const MOST_HOISTED = 4;

/** What costs more than reading a spilled register. */
function isCostly(node: Value): boolean {
  if (node.op !== 'binary' && node.op !== 'unary') return false;
  return !isInteger(node.type) || /mul|div|rem/.test(node.operator);
}

/** Returns what must run first. */
function hoistFrom(procedure: Procedure, blocks: readonly Block[]): SetRegister[] {
  const changing = new Set<number | undefined>();
  visitSteps(blocks, (step) => changing.add(registerSetBy(step)));
  const varies = (node: Value) => (node.op === 'get' ? changing.has(node.register) : isRisky(node));
  const hoisted: SetRegister[] = [];
  const change = (node: Value): Value => {
    if (isLeaf(node)) return node;
    if (someNode(node, varies)) return mapOperands(node, change);
    const earlier = hoisted.find(({ value }) => isSame(value, node));
    if (earlier !== undefined) return get(earlier.register, node.type);
    if (hoisted.length === MOST_HOISTED || !someNode(node, isCostly)) return node;
    const holder = newRegister(procedure, node.type);
    hoisted.push(set(holder.register, node, undefined));
    return holder;
  };
  for (const block of blocks) rewriteBlock(block, change);
  return hoisted;
}

export function hoistInvariants(procedure: Procedure): void {
  const { flow, around } = loopsIn(procedure);
  const bodies = new Map<Loop, Block[]>();
  around.forEach((loop, number) => {
    if (loop === undefined || !loop.isInnermost) return;
    if (!bodies.has(loop)) bodies.set(loop, []);
    bodies.get(loop)?.push(flow.blocks[number] as Block);
  });
  for (const [{ head }, blocks] of bodies) {
    const instructions = hoistFrom(procedure, blocks);
    const exit = jump(flow.blocks[head] as Block, undefined);
    if (instructions.length > 0) enterThrough(procedure, flow, head, { instructions, exit });
  }
}
