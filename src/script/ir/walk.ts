/** Reading and rebuilding the parts of values, instructions and exits. A `map` returns its argument if nothing changed. */
import type { Block, Exit, Instruction, Procedure, Value } from './model.js';

export type Step = Instruction | Exit;

/** Calls `visit` for each node of a tree, operands first. */
export function visitValue(value: Value, visit: (node: Value) => void): void {
  switch (value.op) {
    case 'load':
      visitValue(value.address, visit);
      break;
    case 'unary':
      visitValue(value.operand, visit);
      break;
    case 'binary':
      visitValue(value.left, visit);
      visitValue(value.right, visit);
      break;
    case 'select':
      visitValue(value.condition, visit);
      visitValue(value.consequent, visit);
      visitValue(value.otherwise, visit);
      break;
  }
  visit(value);
}

/** The node with each of its own operands changed. */
export function mapOperands(value: Value, change: (operand: Value) => Value): Value {
  switch (value.op) {
    case 'load': {
      const address = change(value.address);
      return address === value.address ? value : { ...value, address };
    }
    case 'unary': {
      const operand = change(value.operand);
      return operand === value.operand ? value : { ...value, operand };
    }
    case 'binary': {
      const left = change(value.left);
      const right = change(value.right);
      if (left === value.left && right === value.right) return value;
      return { op: 'binary', type: value.type, operator: value.operator, left, right, site: value.site };
    }
    case 'select': {
      const condition = change(value.condition);
      const consequent = change(value.consequent);
      const otherwise = change(value.otherwise);
      const isSame = condition === value.condition && consequent === value.consequent && otherwise === value.otherwise;
      return isSame ? value : { ...value, condition, consequent, otherwise };
    }
    default:
      return value;
  }
}

const NONE: readonly never[] = [];

/** The trees that a step evaluates. */
export function valuesOf(step: Step): readonly Value[] {
  switch (step.op) {
    case 'set':
    case 'switch':
      return [step.value];
    case 'store':
      return [step.address, step.value];
    case 'call':
      return [step.callee, ...step.operands];
    case 'copy':
      return [step.to, step.from, step.size];
    case 'fill':
      return [step.to, step.byte, step.size];
    case 'reserve':
      return [step.size];
    case 'release':
      return [step.mark];
    case 'branch':
      return [step.condition];
    case 'return':
      return step.value === undefined ? NONE : [step.value];
    case 'setjmp':
      return [step.buffer];
    case 'longjmp':
      return [step.buffer, step.value];
    case 'mark':
    case 'jump':
    case 'trap':
      return NONE;
  }
}

/** The step with each of its trees changed, in the order of `valuesOf`. */
export function mapValues<T extends Step>(step: T, change: (value: Value) => Value): T;
export function mapValues(step: Step, change: (value: Value) => Value): Step {
  // The commonest steps make no lists.
  if (step.op === 'jump') return step;
  if (step.op === 'set') {
    const value = change(step.value);
    return value === step.value ? step : { op: 'set', site: step.site, register: step.register, value };
  }
  const before = valuesOf(step);
  const after = before.map((value) => change(value));
  if (after.every((value, i) => value === before[i])) return step;
  const [first, second, third] = after as [Value, Value, Value];
  switch (step.op) {
    case 'switch':
    case 'return':
      return { ...step, value: first };
    case 'store':
      return { ...step, address: first, value: second };
    case 'call':
      return { ...step, callee: first, operands: after.slice(1) };
    case 'copy':
      return { ...step, to: first, from: second, size: third };
    case 'fill':
      return { ...step, to: first, byte: second, size: third };
    case 'reserve':
      return { ...step, size: first };
    case 'release':
      return { ...step, mark: first };
    case 'branch':
      return { ...step, condition: first };
    case 'setjmp':
      return { ...step, buffer: first };
    case 'longjmp':
      return { ...step, buffer: first, value: second };
    case 'mark':
    case 'trap':
      return step;
  }
}

/** Calls `visit` for each node of each of a step's trees. */
export function visitStep(step: Step, visit: (node: Value) => void): void {
  if (step.op === 'set') visitValue(step.value, visit);
  else if (step.op === 'branch') visitValue(step.condition, visit);
  else if (step.op !== 'jump') for (const value of valuesOf(step)) visitValue(value, visit);
}

/** Calls `visit` for each instruction and exit. */
export function visitSteps(blocks: readonly Block[], visit: (step: Step, block: Block) => void): void {
  for (const block of blocks) {
    for (const instruction of block.instructions) visit(instruction, block);
    visit(block.exit, block);
  }
}

/** Changes each tree of a block, in place. */
export function rewriteBlock(block: Block, change: (value: Value) => Value): void {
  block.instructions = block.instructions.map((instruction) => mapValues(instruction, change));
  block.exit = mapValues(block.exit, change);
}

/** The register that a step sets, if any. */
export function registerSetBy(step: Step): number | undefined {
  return 'register' in step ? step.register : undefined;
}

/** Where an exit may lead, each block once. */
export function successorsOf(exit: Exit): readonly Block[] {
  switch (exit.op) {
    case 'jump':
    case 'setjmp':
      return [exit.target];
    case 'branch':
      return exit.consequent === exit.otherwise ? [exit.consequent] : [exit.consequent, exit.otherwise];
    case 'switch':
      return [...new Set(exit.cases.map(({ target }) => target)).add(exit.otherwise)];
    default:
      return NONE;
  }
}

/** The exit with each of its targets changed. */
export function mapTargets(exit: Exit, change: (target: Block) => Block): Exit {
  switch (exit.op) {
    case 'jump':
    case 'setjmp': {
      const target = change(exit.target);
      return target === exit.target ? exit : { ...exit, target };
    }
    case 'branch': {
      const consequent = change(exit.consequent);
      const otherwise = change(exit.otherwise);
      return consequent === exit.consequent && otherwise === exit.otherwise ? exit : { ...exit, consequent, otherwise };
    }
    case 'switch': {
      const cases = exit.cases.map(({ low, high, target }) => ({ low, high, target: change(target) }));
      const otherwise = change(exit.otherwise);
      const isSame = otherwise === exit.otherwise && cases.every(({ target }, i) => target === exit.cases[i]?.target);
      return isSame ? exit : { ...exit, cases, otherwise };
    }
    default:
      return exit;
  }
}

/** The symbols that a function names, in any of its blocks. */
export function symbolsUsedBy(procedure: Procedure): Set<string> {
  const symbols = new Set<string>();
  const note = (node: Value) => {
    if (node.op === 'symbol') symbols.add(node.symbol);
  };
  visitSteps(procedure.blocks, (step) => visitStep(step, note));
  return symbols;
}
