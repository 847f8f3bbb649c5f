/**
 * Gives each direct call its callee's signature. Old C calls with no prototype, and `main` takes any number of
 * parameters. A processor lets that pass, and WebAssembly does not.
 */
import type { UnaryOperator, ValueType } from '../../wasm/operators.js';
import type { Call, Definition, Instruction, Procedure, Reference, Signature, Value } from '../ir/model.js';
import { copyBlocks } from './rewrite.js';

const CONVERSIONS: Readonly<Record<string, UnaryOperator>> = {
  'i32 i64': 'i64.extend_i32_s',
  'i64 i32': 'i32.wrap_i64',
  'f32 f64': 'f64.promote_f32',
  'f64 f32': 'f32.demote_f64',
};

export function sameSignature(a: Signature, b: Signature): boolean {
  if (a.result !== b.result || a.parameters.length !== b.parameters.length) return false;
  return a.parameters.every((type, index) => type === b.parameters[index]);
}

/** Whether they differ only in the widths of integers, or in a result that one of them lacks. */
export function nearSignature(a: Signature, b: Signature): boolean {
  const near = (x: ValueType, y: ValueType | undefined) => x === y || (x[0] === 'i' && y?.[0] === 'i');
  if (a.result && b.result && !near(a.result, b.result)) return false;
  return a.parameters.length === b.parameters.length && a.parameters.every((type, i) => near(type, b.parameters[i]));
}

/** Puts changed copies in `definitions`. */
export function reconcileCalls(definitions: Map<string, Definition>, imports: ReadonlyMap<string, Reference>): void {
  const signatureOf = (symbol: string) => {
    const callee = definitions.get(symbol) ?? imports.get(symbol);
    return callee && 'signature' in callee ? callee.signature : undefined;
  };
  const isAmiss = (step: Instruction): step is Call => {
    if (step.op !== 'call' || step.callee.op !== 'symbol') return false;
    const signature = signatureOf(step.callee.symbol);
    if (!signature || step.callee.offset !== 0) return true;
    return !sameSignature(signature, step.signature) || lacksTail(step, signature);
  };
  for (const [symbol, caller] of definitions) {
    if (caller.kind !== 'function' || !caller.blocks.some(({ instructions }) => instructions.some(isAmiss))) continue;
    const copy = { ...caller, registers: [...caller.registers], slots: [...caller.slots] };
    copy.blocks = copyBlocks(caller.blocks, (step) => {
      if (!isAmiss(step)) return step;
      const { callee } = step;
      const signature = callee.op === 'symbol' && callee.offset === 0 ? signatureOf(callee.symbol) : undefined;
      if (!signature) return callThroughTable(copy, step);
      return lacksTail(step, signature) ? packTail(copy, step, signature) : adapt(copy, step, signature);
    });
    definitions.set(symbol, copy);
  }
}

/** What a callee finds where it was given nothing, or a number in the other kind of register, is zero here. */
function convert(value: Value | undefined, type: ValueType): Value {
  if (value?.type === type) return value;
  const operator = value && CONVERSIONS[`${value.type} ${type}`];
  return value && operator
    ? { op: 'unary', type, operator, operand: value }
    : { op: 'constant', type, value: type === 'i64' ? 0n : 0 };
}

function newRegister(caller: Procedure, type: ValueType): Value & { op: 'get' } {
  return { op: 'get', type, register: caller.registers.push(type) - 1 };
}

function adapt(caller: Procedure, call: Call, signature: Signature): Instruction[] {
  const { site } = call;
  const steps: Instruction[] = [];
  const operands = signature.parameters.map((type, index) => {
    const value = call.operands[index];
    if (value === undefined || value.type === type) return convert(value, type);
    // A tree may be as deep as is allowed already.
    const held = newRegister(caller, value.type);
    steps.push({ op: 'set', register: held.register, value, site });
    return convert(held, type);
  });
  if (call.register === undefined || call.signature.result === signature.result) {
    return [...steps, { ...call, signature, operands }];
  }
  const result = signature.result && newRegister(caller, signature.result);
  const value = convert(result, caller.registers[call.register] as ValueType);
  steps.push({ ...call, signature, operands, register: result?.register });
  return [...steps, { op: 'set', register: call.register, value, site }];
}

function lacksTail(call: Call, signature: Signature): boolean {
  return signature.isVariadic === true && !call.signature.isVariadic;
}

/** For `printf` after `int printf();`. A struct among the further arguments would pass as its address. */
function packTail(caller: Procedure, call: Call, signature: Signature): Instruction[] {
  const count = signature.parameters.length - 1;
  const tail = call.operands.slice(count);
  const address: Value = {
    op: 'slot',
    type: 'i64',
    slot: caller.slots.push({ size: 8 * tail.length + 8, align: 8 }) - 1,
    offset: 0,
  };
  const { site } = call;
  const stores = tail.flatMap((operand, index): Instruction[] => {
    const type = operand.type[0] === 'i' ? 'i64' : 'f64';
    const held = newRegister(caller, operand.type);
    return [
      { op: 'set', register: held.register, value: operand, site },
      {
        op: 'store',
        operator: `${type}.store`,
        address,
        offset: 8 * index,
        value: convert(held, type),
        isVolatile: false,
        site,
      },
    ];
  });
  const fixed = signature.parameters
    .slice(0, count)
    .map((type, index) => call.operands[index] ?? convert(undefined, type));
  return [...stores, ...adapt(caller, { ...call, operands: [...fixed, address] }, signature)];
}

/** It is no function, so the call fails as one through a bad pointer does. */
function callThroughTable(caller: Procedure, call: Call): Instruction[] {
  const callee = newRegister(caller, 'i64');
  const value: Value = { op: 'constant', type: 'i64', value: 0n };
  return [
    { op: 'set', register: callee.register, value, site: call.site },
    { ...call, callee },
  ];
}
