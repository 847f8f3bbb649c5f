/** How a function uses its registers, and the removal of what it computes for nothing. */
import { dominatorsOf, type Flow } from '../ir/flow.js';
import type { Instruction, Procedure, Value } from '../ir/model.js';
import { mapOperands, mapValues, registerSetBy, type Step, visitStep, visitSteps, visitValue } from '../ir/walk.js';
import { get, mustStay } from './values.js';

interface Usage {
  /** How many steps set each register. A parameter's arrival counts as one. */
  readonly sets: Int32Array;
  readonly reads: Int32Array;
  /** 1 if a read may come before the register's first `set`. */
  readonly readEarly: Uint8Array;
}

export function usageOf(procedure: Procedure, flow: Flow): Usage {
  const { dominates } = dominatorsOf(flow);
  const count = procedure.registers.length;
  const sets = new Int32Array(count).fill(1, 0, procedure.signature.parameters.length);
  const reads = new Int32Array(count);
  const readEarly = new Uint8Array(count);
  const firstSetIn = new Int32Array(count);
  let block = 0;
  const noteRead = (node: Value) => {
    if (node.op !== 'get') return;
    const { register } = node;
    (reads[register] as number)++;
    if (sets[register] === 0 || !dominates(firstSetIn[register] as number, block)) readEarly[register] = 1;
  };
  const noteStep = (step: Step) => {
    visitStep(step, noteRead);
    const register = registerSetBy(step);
    if (register !== undefined && (sets[register] as number)++ === 0) firstSetIn[register] = block;
  };
  for (const { instructions, exit } of flow.blocks) {
    for (const instruction of instructions) noteStep(instruction);
    noteStep(exit);
    block++;
  }
  return { sets, reads, readEarly };
}

/** Whether a register is set in one place, which comes before every read. It is then a name for that value. */
export function isStable({ sets, readEarly }: Usage, register: number): boolean {
  return sets[register] === 1 && readEarly[register] === 0;
}

/** The registers that some effect depends on. */
function neededRegisters({ blocks, registers }: Procedure): Uint8Array {
  const needed = new Uint8Array(registers.length);
  const waiting = new Array<Value[] | undefined>(registers.length);
  const pending: number[] = [];
  const need = (node: Value) => {
    if (node.op !== 'get' || needed[node.register]) return;
    needed[node.register] = 1;
    pending.push(node.register);
  };
  visitSteps(blocks, (step) => {
    if (step.op !== 'set' || needed[step.register] || mustStay(step.value)) visitStep(step, need);
    else if (waiting[step.register]?.push(step.value) === undefined) waiting[step.register] = [step.value];
  });
  for (let register = pending.pop(); register !== undefined; register = pending.pop()) {
    for (const value of waiting[register] ?? []) visitValue(value, need);
  }
  return needed;
}

export function removeDeadCode(procedure: Procedure): void {
  const needed = neededRegisters(procedure);
  const isNeeded = (step: Instruction) => {
    if (step.op !== 'set') return true;
    if (step.value.op === 'get' && step.value.register === step.register) return false;
    return needed[step.register] === 1 || mustStay(step.value);
  };
  for (const block of procedure.blocks) block.instructions = block.instructions.filter(isNeeded);
}

/** A function that gives each of some things a new number, and copies it to `kept`, when it is first asked for. */
function renumbering<T>(all: readonly T[], kept: T[]): (old: number) => number {
  const numbers = new Int32Array(all.length).fill(-1);
  for (let i = 0; i < kept.length; i++) numbers[i] = i;
  return (old) => {
    if (numbers[old] === -1) numbers[old] = kept.push(all[old] as T) - 1;
    return numbers[old] as number;
  };
}

/** Drops the registers and slots that nothing mentions. */
export function compact(procedure: Procedure): void {
  const { registers, slots, signature } = procedure;
  procedure.registers = registers.slice(0, signature.parameters.length);
  procedure.slots = [];
  const registerFor = renumbering(registers, procedure.registers);
  const slotFor = renumbering(slots, procedure.slots);
  const renameValue = (node: Value): Value => {
    if (node.op === 'slot') return { ...node, slot: slotFor(node.slot) };
    if (node.op !== 'get') return mapOperands(node, renameValue);
    const register = registerFor(node.register);
    return register === node.register ? node : get(register, node.type);
  };
  const renameStep = <T extends Step>(step: T): T => {
    const renamed = mapValues(step, renameValue);
    const old = registerSetBy(step);
    return old === undefined || registerFor(old) === old ? renamed : { ...renamed, register: registerFor(old) };
  };
  for (const block of procedure.blocks) {
    block.instructions = block.instructions.map(renameStep);
    block.exit = renameStep(block.exit);
  }
}
