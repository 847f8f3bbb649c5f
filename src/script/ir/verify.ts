/** Checks the rules of the intermediate form. A breach is the compiler's fault, so only the build and tests ask. */
import { BINARY, LOADS, STORES, UNARY, type ValueType } from '../../wasm/operators.js';
import { sameSignature } from '../link/reconcile.js';
import { DEEPEST_VALUE, type Linked, type Procedure, type Value } from './model.js';
import { printStep } from './print.js';
import { type Step, successorsOf, visitStep, visitSteps } from './walk.js';

class Breach extends Error {}

function demand(holds: boolean, rule: string): void {
  if (!holds) throw new Breach(rule);
}

function checkSteps(procedure: Procedure, check: (step: Step) => void): void {
  visitSteps(procedure.blocks, (step) => {
    try {
      check(step);
    } catch (error) {
      if (!(error instanceof Breach)) throw error;
      const text = printStep(step, (block) => `b${procedure.blocks.indexOf(block)}`);
      const where = step.site ? ` (${step.site.file}:${step.site.line})` : '';
      throw new Error(`${procedure.symbol}${where}: ${error.message}, in: ${text}`);
    }
  });
}

export function verifyProcedure(procedure: Procedure): void {
  const { symbol, signature, registers, blocks } = procedure;
  if (blocks.length === 0) throw new Error(`${symbol}: a function must have a block`);
  if (signature.parameters.some((type, index) => registers[index] !== type)) {
    throw new Error(`${symbol}: the first registers must be the parameters`);
  }
  const own = new Set(blocks);
  checkSteps(procedure, (step) => checkStep(step, procedure));
  for (const { exit } of blocks) {
    if (!successorsOf(exit).every((target) => own.has(target)))
      throw new Error(`${symbol}: an exit must lead to a block of its own`);
  }
}

export function verifyLinked({ definitions, imports, exports }: Linked): void {
  const find = (symbol: string) => definitions.get(symbol) ?? imports.get(symbol);
  for (const symbol of exports) if (!find(symbol)) throw new Error(`${symbol}: an export must be defined`);
  for (const definition of definitions.values()) {
    if (definition.kind === 'data') {
      const { symbol, size, pieces, relocations } = definition;
      const fits =
        pieces.every(({ at, bytes }) => at + bytes.length <= size) && relocations.every(({ at }) => at + 8 <= size);
      if (!fits) throw new Error(`${symbol}: its contents must fit in its size`);
      if (!relocations.every((relocation) => find(relocation.symbol)))
        throw new Error(`${symbol}: it must point to what is defined`);
      continue;
    }
    verifyProcedure(definition);
    checkSteps(definition, (step) => {
      visitStep(step, (node) =>
        demand(node.op !== 'symbol' || find(node.symbol) !== undefined, 'a symbol must be defined'),
      );
      if (step.op !== 'call' || step.callee.op !== 'symbol') return;
      const callee = find(step.callee.symbol);
      const signature = callee && 'signature' in callee ? callee.signature : undefined;
      demand(
        signature !== undefined && sameSignature(signature, step.signature),
        "a call must have its callee's signature",
      );
    });
  }
}

const INTEGERS: readonly ValueType[] = ['i32', 'i64'];

type Wanted = ValueType | readonly ValueType[] | undefined;

function checkStep(step: Step, procedure: Procedure): void {
  const value = (operand: Value, wanted: Wanted) => checkValue(operand, wanted, procedure, 1);
  const sets = (register: number, type: Wanted) =>
    demand(type !== undefined && procedure.registers[register] === type, `r${register} must be an ${type}`);
  switch (step.op) {
    case 'set':
      sets(step.register, step.value.type);
      value(step.value, step.value.type);
      break;
    case 'store':
      demand(step.offset >= 0, 'an offset must not be negative');
      value(step.address, INTEGERS);
      value(step.value, STORES[step.operator].type);
      break;
    case 'call':
      demand(
        step.operands.length === step.signature.parameters.length,
        'a call must have an operand for each parameter',
      );
      value(step.callee, INTEGERS);
      for (const [index, operand] of step.operands.entries()) value(operand, step.signature.parameters[index]);
      if (step.register !== undefined) sets(step.register, step.signature.result);
      break;
    case 'copy':
    case 'fill':
      value(step.to, INTEGERS);
      if (step.op === 'copy') value(step.from, INTEGERS);
      else value(step.byte, 'i32');
      value(step.size, 'i32');
      break;
    case 'reserve':
      value(step.size, 'i64');
      sets(step.register, 'i64');
      break;
    case 'mark':
      sets(step.register, 'i64');
      break;
    case 'release':
      value(step.mark, 'i64');
      break;
    case 'branch':
      value(step.condition, 'i32');
      break;
    case 'switch':
      value(step.value, INTEGERS);
      step.cases.forEach(({ low, high }, index) => {
        demand(low <= high && low > (step.cases[index - 1]?.high ?? low - 1n), 'cases must be in order, and apart');
      });
      break;
    case 'return':
      demand(step.value?.type === procedure.signature.result, 'a result must be what the signature says');
      if (step.value) value(step.value, step.value.type);
      break;
    case 'setjmp':
      value(step.buffer, INTEGERS);
      sets(step.register, 'i32');
      break;
    case 'longjmp':
      value(step.buffer, INTEGERS);
      value(step.value, 'i32');
      break;
  }
}

function checkValue(value: Value, wanted: Wanted, procedure: Procedure, depth: number): void {
  demand(depth <= DEEPEST_VALUE, `a tree must be no deeper than ${DEEPEST_VALUE}`);
  demand(wanted?.includes(value.type) === true, `an ${value.type} stands where there must be an ${wanted}`);
  const operand = (part: Value, type: Wanted) => checkValue(part, type, procedure, depth + 1);
  const gives = (type: ValueType | undefined) =>
    demand(value.type === type, `a ${value.op} that gives an ${type} says ${value.type}`);
  switch (value.op) {
    case 'constant':
      demand(isInRange(value.value, value.type), `${value.value} is no ${value.type}`);
      break;
    case 'get':
      gives(procedure.registers[value.register]);
      break;
    case 'slot':
      demand(value.slot in procedure.slots, 'a slot must exist');
      break;
    case 'load':
      demand(value.offset >= 0, 'an offset must not be negative');
      gives(LOADS[value.operator].type);
      operand(value.address, INTEGERS);
      break;
    case 'unary':
      gives(UNARY[value.operator].result);
      operand(value.operand, UNARY[value.operator].operand);
      break;
    case 'binary':
      gives(BINARY[value.operator].result);
      operand(value.left, BINARY[value.operator].operand);
      operand(value.right, BINARY[value.operator].operand);
      break;
    case 'select':
      operand(value.condition, 'i32');
      operand(value.consequent, value.type);
      operand(value.otherwise, value.type);
      break;
  }
}

function isInRange(value: number | bigint, type: ValueType): boolean {
  if (typeof value === 'bigint') return type === 'i64' && BigInt.asIntN(64, value) === value;
  return type === 'i32' ? (value | 0) === value : type !== 'i64';
}
