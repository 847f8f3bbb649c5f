/**
 * What V8 does not do for us. It numbers values, allocates registers and selects instructions well, but it hardly inlines,
 * and it cannot know what a store to memory leaves alone. Each pass here is close to linear, and runs a fixed number of
 * times.
 */
import type { Definition, Instruction, Linked, Procedure } from '../ir/model.js';
import { visitSteps } from '../ir/walk.js';
import { copyBlocks, type Draft, threadJumps, tidyBlocks } from './blocks.js';
import { combineValues } from './combine.js';
import type { Definitions } from './constants.js';
import { eagerFunctions } from './eager.js';
import { usedDefinitions } from './graph.js';
import { hoistInvariants } from './hoist.js';
import { type Candidate, candidateFor, inlineCalls, type Policy } from './inline.js';
import { propagate } from './propagate.js';
import { compact, removeDeadCode } from './registers.js';
import { rotateLoops } from './rotate.js';
import { makeSelects } from './selects.js';
import { promoteSlots } from './slots.js';
import { jump } from './values.js';

/** 0 changes no function. 1 simplifies each, and inlines only what costs no space. 2 does all. */
export type Level = 0 | 1 | 2;

/** A slot whose address was kept in another can go only after that one. */
const SLOT_ROUNDS = 3;

/** A third gains little, and doubles the code again. */
const UNROLL_ROUNDS = 2;

/** The passes work in place. They count on an entry block that nothing leads back to. */
function workingCopy(original: Procedure): Draft {
  const blocks = copyBlocks(original.blocks);
  const entries = blocks.slice(0, 1).map((first) => ({ instructions: [], exit: jump(first, original.site) }));
  return {
    ...original,
    registers: [...original.registers],
    slots: [...original.slots],
    blocks: [...entries, ...blocks],
    lastFlow: undefined,
  };
}

function clean(procedure: Procedure, definitions: Definitions): void {
  propagate(procedure, definitions);
  tidyBlocks(procedure);
  removeDeadCode(procedure);
}

function simplify(procedure: Procedure, definitions: Definitions): void {
  tidyBlocks(procedure);
  clean(procedure, definitions);
  for (let round = 0; round < SLOT_ROUNDS && promoteSlots(procedure); round++) clean(procedure, definitions);
  combineValues(procedure);
  if (threadJumps(procedure)) {
    clean(procedure, definitions);
    combineValues(procedure);
  }
}

function finish(draft: Draft): Procedure {
  tidyBlocks(draft);
  compact(draft);
  const { lastFlow: _, ...procedure } = draft;
  return procedure;
}

/** Inlines a function into itself, as it was before the first time, so that each call does several levels' work. */
function unrollRecursion(procedure: Procedure, definitions: Definitions): void {
  let own: Candidate | undefined;
  const candidateNamed = (symbol: string) => {
    if (symbol !== procedure.symbol) return undefined;
    own ??= candidateFor(finish(workingCopy(procedure)));
    return own;
  };
  for (let round = 0; round < UNROLL_ROUNDS && inlineCalls(procedure, { candidateNamed, isGenerous: true }); round++)
    simplify(procedure, definitions);
}

function callsItself({ symbol, blocks }: Procedure): boolean {
  const isOwn = (step: Instruction) =>
    step.op === 'call' && step.callee.op === 'symbol' && step.callee.symbol === symbol;
  return blocks.some(({ instructions }) => instructions.some(isOwn));
}

function indirectCallsIn({ blocks }: Procedure): number {
  let count = 0;
  visitSteps(blocks, (step) => {
    if (step.op === 'call' && step.callee.op !== 'symbol') count++;
  });
  return count;
}

function optimizeFunction(original: Procedure, definitions: Definitions, policy: Policy): Procedure {
  // Any call may lead back to a `setjmp`, and the passes would not see those edges.
  if (original.blocks.some(({ exit }) => exit.op === 'setjmp')) return original;
  const procedure = workingCopy(original);
  // This comes first, since only the callees may tell what fields a struct has.
  inlineCalls(procedure, policy);
  const indirect = indirectCallsIn(procedure);
  simplify(procedure, definitions);
  if (!policy.isGenerous) return finish(procedure);
  if (indirectCallsIn(procedure) < indirect && inlineCalls(procedure, policy)) simplify(procedure, definitions);
  if (makeSelects(procedure)) {
    tidyBlocks(procedure);
    combineValues(procedure);
  }
  if (callsItself(procedure)) unrollRecursion(procedure, definitions);
  rotateLoops(procedure);
  hoistInvariants(procedure);
  return finish(procedure);
}

/** Callees go first, so that they are inlined as they end up. */
function optimizeFunctions(linked: Linked, level: Level): Map<string, Definition> {
  const done = new Map<string, Definition>();
  const candidates = new Map<string, Candidate | undefined>();
  const candidateNamed = (symbol: string) => {
    const callee = done.get(symbol);
    if (callee?.kind === 'function' && !candidates.has(symbol)) candidates.set(symbol, candidateFor(callee));
    return candidates.get(symbol);
  };
  const policy = { candidateNamed, isGenerous: level === 2 };
  for (const definition of usedDefinitions(linked)) {
    const isWork = definition.kind === 'function' && !definition.isFromLibrary;
    done.set(definition.symbol, isWork ? optimizeFunction(definition, linked.definitions, policy) : definition);
  }
  return done;
}

/** The same program, made faster, and without what its exports do not lead to. The argument is left as it was. */
export function optimize(linked: Linked, level: Level): Linked {
  const optimized = level === 0 ? linked.definitions : optimizeFunctions(linked, level);
  const used = usedDefinitions({ ...linked, definitions: optimized });
  const eager = eagerFunctions(used);
  const isUsed = new Set(used);
  const definitions = new Map<string, Definition>(eager.map((procedure) => [procedure.symbol, procedure]));
  for (const symbol of linked.definitions.keys()) {
    const definition = optimized.get(symbol);
    if (definition !== undefined && isUsed.has(definition)) definitions.set(symbol, definition);
  }
  return { ...linked, definitions, eager: eager.length };
}
