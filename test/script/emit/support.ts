/** Builds the intermediate form by hand, and runs what is emitted for it on a bare machine. */
import { emit, FRESH_FUEL, JUMP_PARAMETERS } from '../../../src/script/emit/index.js';
import { CELLS, ORIGIN, TRAPS } from '../../../src/script/machine.js';
import { BINARY, LOADS, UNARY } from '../../../src/wasm/operators.js';

export const STACK_LIMIT = ORIGIN + 0x10000;
export const STACK_TOP = ORIGIN + 0x20000;

export const line = (number) => ({ file: 'a.c', line: number, column: 1, within: 'f', inlinedAt: undefined });
export const i32 = (value) => ({ op: 'constant', type: 'i32', value: value | 0 });
export const i64 = (value) => ({ op: 'constant', type: 'i64', value: BigInt(value) });
export const get = (register, type = 'i32') => ({ op: 'get', type, register });
export const symbol = (name, offset = 0) => ({ op: 'symbol', type: 'i64', symbol: name, offset });
export const slot = (index, offset = 0) => ({ op: 'slot', type: 'i64', slot: index, offset });
export const unary = (operator, operand) => ({ op: 'unary', type: UNARY[operator].result, operator, operand });

export function binary(operator, left, right, site = undefined) {
  return { op: 'binary', type: BINARY[operator].result, operator, left, right, site };
}

export function load(operator, address, offset = 0, site = undefined) {
  return { op: 'load', type: LOADS[operator].type, operator, address, offset, site };
}

export const set = (register, value) => ({ op: 'set', register, value });
export const store = (operator, address, value, site) => ({ op: 'store', operator, address, offset: 0, value, site });
export const jump = (target) => ({ op: 'jump', target });
export const branch = (condition, consequent, otherwise) => ({ op: 'branch', condition, consequent, otherwise });
export const give = (value = undefined) => ({ op: 'return', value });
export const block = (instructions = [], exit = give()) => ({ instructions, exit });
export const signature = (parameters = [], result = undefined) => ({ parameters, result });

export function call(callee, operands = [], register = undefined, result = 'i32') {
  const types = operands.map(({ type }) => type);
  const target = typeof callee === 'string' ? symbol(callee) : callee;
  return {
    op: 'call',
    callee: target,
    signature: signature(types, register === undefined ? undefined : result),
    operands,
    register,
  };
}

export function procedure(name, blocks, { parameters = [], result, registers = [], slots = [], site } = {}) {
  const all = [...parameters, ...registers];
  return {
    kind: 'function',
    symbol: name,
    name,
    signature: signature(parameters, result),
    registers: all,
    slots,
    blocks,
    site,
  };
}

/** `imports` has signatures, and `pointers` numbers, by symbol. Every function is exported. */
export function emitAll(definitions, { imports = {}, pointers = {}, earlier = [], fuel } = {}) {
  const linked = {
    definitions: new Map(definitions.map((each) => [each.symbol, each])),
    imports: new Map(Object.entries(imports).map(([name, type]) => [name, { symbol: name, signature: type }])),
    exports: new Set(definitions.map((each) => each.symbol)),
  };
  return emit(linked, { pointers: new Map(Object.entries(pointers)), earlier: new Set(earlier) }, { fuel });
}

export function withoutFuel(emitted) {
  const bytes = emitted.bytes.slice();
  for (let i = 0; i < emitted.fuel.length; i += 2) bytes.fill(1, emitted.fuel[i], emitted.fuel[i + 1]);
  return { ...emitted, bytes };
}

export function start({ bytes }, { poll = () => FRESH_FUEL, pages = 4, ...modules } = {}) {
  const memory = new WebAssembly.Memory({ initial: pages });
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 8 });
  const view = new DataView(memory.buffer);
  view.setUint32(CELLS.stackTop, STACK_TOP, true);
  view.setUint32(CELLS.stackLimit, STACK_LIMIT, true);
  const trap = (reason) => {
    throw new Error(TRAPS[reason]);
  };
  const machine = { memory, table, trap, poll, jump: new WebAssembly.Tag({ parameters: JUMP_PARAMETERS }) };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { machine, ...modules });
  const top = () => view.getUint32(CELLS.stackTop, true);
  return { ...exports, view, bytes: new Uint8Array(memory.buffer), top, machine };
}
