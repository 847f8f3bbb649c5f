/** Carries constants, addresses and copies from where registers are set to where they are read, folding on the way. */
import type { Block, Call, Exit, Instruction, Procedure, Value } from '../ir/model.js';
import { mapOperands, mapValues, registerSetBy } from '../ir/walk.js';
import { flowOf } from './blocks.js';
import { simplifyCall } from './calls.js';
import { constantLoadedBy, type Definitions } from './constants.js';
import { asCondition, fold, foldStore } from './fold.js';
import { isStable, usageOf } from './registers.js';
import { constant, isLeaf, isSame, jump } from './values.js';

/** A register holds this leaf, until either is set. */
interface Fact {
  readonly register: number;
  readonly value: Value;
}

/** The oldest are forgotten, which keeps the pass linear. */
const MOST_FACTS = 16;

function foldExit(exit: Exit): Exit {
  if (exit.op === 'switch' && exit.value.op === 'constant') {
    const value = BigInt(exit.value.value);
    return jump(exit.cases.find(({ low, high }) => low <= value && value <= high)?.target ?? exit.otherwise, exit.site);
  }
  if (exit.op !== 'branch') return exit;
  const condition = asCondition(exit.condition);
  if (condition.op === 'constant') return jump(condition.value === 0 ? exit.otherwise : exit.consequent, exit.site);
  return condition === exit.condition ? exit : { ...exit, condition };
}

function leadsTo({ exit }: Block, target: Block): boolean {
  return exit.op !== 'jump' || exit.target === target;
}

function sharedFacts(some: readonly Fact[], others: readonly Fact[]): Fact[] {
  return some.filter(({ register, value }) =>
    others.some((other) => other.register === register && isSame(other.value, value)),
  );
}

export function propagate(procedure: Procedure, definitions: Definitions): void {
  const flow = flowOf(procedure);
  const usage = usageOf(procedure, flow);
  /** What stable registers hold. That is so wherever they are read. */
  const lasting = new Array<Value | undefined>(procedure.registers.length);
  /** What holds at the end of each block. One that proves to be out of reach has nothing here. */
  const factsAfter = new Array<readonly Fact[] | undefined>(flow.blocks.length);
  let facts: readonly Fact[] = [];

  const simplify = (node: Value): Value => {
    if (node.op === 'get') {
      const { register } = node;
      if (usage.sets[register] === 0) return constant(node.type, 0);
      return lasting[register] ?? facts.find((fact) => fact.register === register)?.value ?? node;
    }
    const rebuilt = mapOperands(node, simplify);
    return rebuilt.op === 'load' ? (constantLoadedBy(rebuilt, definitions) ?? rebuilt) : fold(rebuilt);
  };

  const learn = (step: Instruction) => {
    const register = registerSetBy(step);
    if (register === undefined) return;
    const mentions = (fact: Fact) =>
      fact.register === register || (fact.value.op === 'get' && fact.value.register === register);
    if (facts.some(mentions)) facts = facts.filter((fact) => !mentions(fact));
    if (step.op !== 'set' || !isLeaf(step.value)) return;
    const { value } = step;
    if (isStable(usage, register) && (value.op !== 'get' || isStable(usage, value.register))) lasting[register] = value;
    else facts = [{ register, value }, ...facts.slice(0, MOST_FACTS - 1)];
  };

  const factsBefore = (number: number, block: Block): readonly Fact[] | undefined => {
    let shared: readonly Fact[] | undefined = number === 0 ? [] : undefined;
    for (const from of flow.predecessors[number] ?? []) {
      // Nothing is known yet of the way round a loop.
      if (from >= number) return [];
      const after = factsAfter[from];
      if (after !== undefined && leadsTo(flow.blocks[from] as Block, block))
        shared = shared === undefined ? after : sharedFacts(shared, after);
    }
    return shared;
  };

  flow.blocks.forEach((block, number) => {
    const before = factsBefore(number, block);
    if (before === undefined) return;
    facts = before;
    const instructions: Instruction[] = [];
    const add = (step: Instruction) => {
      instructions.push(step);
      learn(step);
    };
    for (const original of block.instructions) {
      const step = mapValues(original, simplify);
      if (step.op !== 'call') add(step.op === 'store' ? foldStore(step) : step);
      else for (const part of simplifyCall(step, original as Call, definitions)) add(part);
    }
    block.instructions = instructions;
    block.exit = foldExit(mapValues(block.exit, simplify));
    factsAfter[number] = facts;
  });
}
