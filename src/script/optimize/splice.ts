/** Puts a copy of a function's body in place of a call. */
import type { Block, Call, Get, Procedure, Site, Value } from '../ir/model.js';
import { mapOperands, mapValues, registerSetBy, type Step } from '../ir/walk.js';
import { copyBlocks } from './blocks.js';
import { constant, get, jump, mustStay, newRegister, set } from './values.js';

export interface Body {
  readonly procedure: Procedure;
  /** The registers that may be read before they are set. A call starts them at zero each time. */
  readonly zeroed: readonly Get[];
}

/** Gives a site of the callee's as it is when inlined at `call`. */
function siteMover(call: Site | undefined): (site: Site | undefined) => Site | undefined {
  const moved = new Map<Site, Site>();
  const move = (site: Site | undefined): Site | undefined => {
    if (site === undefined) return call;
    const result = moved.get(site) ?? { ...site, inlinedAt: move(site.inlinedAt) };
    moved.set(site, result);
    return result;
  };
  return move;
}

/** Ends `before` with the call, as blocks that are added to the caller and lead on to `after`. */
export function splice(caller: Procedure, before: Block, call: Call, body: Body, after: Block): void {
  const { registers, slots, blocks } = body.procedure;
  const firstRegister = caller.registers.length;
  const firstSlot = caller.slots.length;
  for (const type of registers) caller.registers.push(type);
  for (const slot of slots) caller.slots.push(slot);

  const moveSite = siteMover(call.site);
  const moveValue = (node: Value): Value => {
    if (node.op === 'get') return get(firstRegister + node.register, node.type);
    if (node.op === 'slot') return { ...node, slot: firstSlot + node.slot };
    const moved = mapOperands(node, moveValue);
    return 'site' in moved && moved.site !== undefined ? { ...moved, site: moveSite(moved.site) } : moved;
  };
  const moveStep = <T extends Step>(step: T): T => {
    const moved = { ...mapValues(step, moveValue), site: moveSite(step.site) };
    const register = registerSetBy(step);
    return register === undefined ? moved : { ...moved, register: firstRegister + register };
  };

  const copies = copyBlocks(blocks);
  for (const block of copies) {
    block.instructions = block.instructions.map(moveStep);
    const exit = moveStep(block.exit);
    block.exit = exit.op === 'return' ? jump(after, exit.site) : exit;
    caller.blocks.push(block);
    if (exit.op !== 'return') continue;
    const { result } = call.signature;
    const value = exit.value ?? (result && constant(result, 0));
    if (value === undefined || (call.register === undefined && !mustStay(value))) continue;
    block.instructions.push(set(call.register ?? newRegister(caller, value.type).register, value, exit.site));
  }

  for (const [i, operand] of call.operands.entries())
    before.instructions.push(set(firstRegister + i, operand, call.site));
  for (const { register, type } of body.zeroed)
    before.instructions.push(set(firstRegister + register, constant(type, 0), call.site));
  before.exit = jump(copies[0] as Block, call.site);
}
