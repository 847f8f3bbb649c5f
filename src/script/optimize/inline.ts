/** Chooses the calls to inline. A function grows by a bounded factor, so the work stays linear. */
import { flowFrom } from '../ir/flow.js';
import type { Block, Call, Procedure } from '../ir/model.js';
import { visitSteps } from '../ir/walk.js';
import { entryOf } from './blocks.js';
import { isBlockFunction } from './calls.js';
import { loopsIn, loopsOf } from './loops.js';
import { usageOf } from './registers.js';
import { type Body, splice } from './splice.js';
import { get, sizeOf } from './values.js';

/** The largest callees, as `sizeOf` counts: anywhere, outside a loop, in one, and those marked `always_inline`. */
const TINY = 12;
const SMALL = 30;
const IN_LOOP = 120;
const FORCED = 1000;

/** A caller may gain this much, and as much again as it had, up to a size beyond which V8's optimiser slows down. */
const ALLOWANCE = 600;
const LARGEST_CALLER = 5000;

/** Inlined slots stay for as long as the caller runs, which a deep recursion multiplies. */
const MOST_ADDED_STACK = 256;

/** A stack trace shows this many inlined calls in one frame, at most. */
const DEEPEST_NESTING = 16;

export interface Candidate extends Body {
  readonly size: number;
  readonly stack: number;
  /** How many loops it has. */
  readonly loops: number;
}

/** Nothing, if the function cannot be inlined anywhere. */
export function candidateFor(procedure: Procedure): Candidate | undefined {
  const { inline, linkage } = procedure;
  // The library is optimised before it is known what overrides its weak functions.
  if (inline === 'never' || (inline === 'allowed' && linkage === 'weak')) return undefined;
  // Such a call must stay in sight, in case its size turns out to be a constant.
  if (isBlockFunction(procedure)) return undefined;
  const size = sizeOf(procedure.blocks);
  if (size > FORCED) return undefined;
  let needsFrame = false;
  let nesting = 0;
  visitSteps(procedure.blocks, ({ op, site }) => {
    needsFrame ||= op === 'setjmp' || op === 'reserve' || op === 'mark';
    let depth = 0;
    for (let outer = site?.inlinedAt; outer !== undefined; outer = outer.inlinedAt) depth++;
    nesting = Math.max(nesting, depth);
  });
  if (needsFrame || nesting >= DEEPEST_NESTING) return undefined;
  const flow = flowFrom(entryOf(procedure));
  const { readEarly } = usageOf(procedure, flow);
  const zeroed = procedure.registers.flatMap((type, register) => (readEarly[register] ? [get(register, type)] : []));
  const stack = procedure.slots.reduce((sum, slot) => sum + slot.size, 0);
  return { procedure, zeroed, size, stack, loops: loopsOf(flow).all.length };
}

export interface Policy {
  candidateNamed(symbol: string): Candidate | undefined;
  /** Whether to inline more than what costs no space. */
  readonly isGenerous: boolean;
}

interface Choice {
  readonly call: Call;
  readonly callee: Candidate;
  /** How many loops the call is in. */
  readonly depth: number;
}

function largestWorthwhile(caller: Procedure, { call, callee, depth }: Choice, { isGenerous }: Policy): number {
  const { inline, symbol } = callee.procedure;
  if (inline === 'always') return FORCED;
  if (!isGenerous || (depth === 0 && caller.symbol === 'main')) return TINY;
  if (symbol === caller.symbol) return callee.loops > 0 ? 0 : IN_LOOP;
  // The cost of a call is lost in long loops, whose registers V8 allocates better in a function of its own.
  if (callee.loops > 1) return TINY;
  if (callee.loops === 1) return depth > 0 ? IN_LOOP / 2 : SMALL;
  const usual = depth > 0 || inline === 'hinted' ? IN_LOOP : SMALL;
  // A slot may then become registers.
  return call.operands.some(({ op }) => op === 'slot') ? 1.5 * usual : usual;
}

function choose(caller: Procedure, policy: Policy): Map<Call, Candidate> {
  const found: (Omit<Choice, 'depth'> & { block: Block })[] = [];
  visitSteps(caller.blocks, (call, block) => {
    if (call.op !== 'call' || call.callee.op !== 'symbol') return;
    const callee = policy.candidateNamed(call.callee.symbol);
    if (callee !== undefined && callee.size <= largestWorthwhile(caller, { call, callee, depth: 1 }, policy))
      found.push({ call, callee, block });
  });
  const chosen = new Map<Call, Candidate>();
  if (found.length === 0) return chosen;

  const { flow, around } = loopsIn(caller);
  const choices = found
    .map(({ call, callee, block }) => ({ call, callee, depth: around[flow.numbers.get(block) ?? 0]?.depth ?? 0 }))
    .filter((choice) => choice.callee.size <= largestWorthwhile(caller, choice, policy))
    .sort((a, b) => b.depth - a.depth || a.callee.size - b.callee.size);
  const size = sizeOf(caller.blocks);
  let room = Math.min(ALLOWANCE + size, LARGEST_CALLER - size);
  let stack = MOST_ADDED_STACK;
  for (const { call, callee } of choices) {
    const growth = callee.size - 3 - call.operands.length;
    if (growth > Math.max(room, 0) || callee.stack > stack) continue;
    room -= growth;
    stack -= callee.stack;
    chosen.set(call, callee);
  }
  return chosen;
}

/** Says whether it found any. The calls that it brings in are left as they are. */
export function inlineCalls(caller: Procedure, policy: Policy): boolean {
  const chosen = choose(caller, policy);
  if (chosen.size === 0) return false;
  for (const first of [...caller.blocks]) {
    const { instructions, exit } = first;
    let block = first;
    block.instructions = [];
    for (const step of instructions) {
      const callee = step.op === 'call' ? chosen.get(step) : undefined;
      if (step.op !== 'call' || callee === undefined) {
        block.instructions.push(step);
        continue;
      }
      const after: Block = { instructions: [], exit };
      splice(caller, block, step, callee, after);
      caller.blocks.push(after);
      block = after;
    }
  }
  return true;
}
