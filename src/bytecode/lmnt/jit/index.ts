/** Compiles one function to WebAssembly, once for a single call and once inside a loop over rows. */
import { Code } from '../../../wasm/code.js';
import { ModuleBuilder } from '../../../wasm/module.js';
import type { Def } from '../archive.js';
import { DONE, ROW, type State } from '../state.js';
import { MATHS } from './arithmetic.js';
import { Body } from './body.js';
import { SIMD } from './slots.js';

/** Of instructions. A longer function is interpreted, since V8 would take longer to optimise it than is gained. */
export const LONGEST_COMPILED = 10_000;

export interface Compiled {
  /** As `interpret`. */
  run(pc: number): number;
  /** Runs the rows of the state's window from `first` up to `end`. If one stops, the cell `ROW` says which. */
  batch(first: number, end: number, steps: number): number;
}

function single(state: State, def: Def): Code {
  const code = new Code(1);
  const body = new Body(code, state, def);
  body.emit(0);
  body.slots.store();
  return code.i32(DONE);
}

function batch(state: State, def: Def): Code {
  const [row, end, steps] = [0, 1, 2];
  const { first, args, results } = def;
  const code = new Code(3);
  const start = code.addLocal('i32');
  const body = new Body(code, state, def);
  const loop = code.open('loop');
  code
    .i32(0)
    .get(row)
    .store('i32.store', 4 * ROW);
  if (body.hasEntries) code.i32(0).get(steps).store('f64.store').i32(0).set(start);
  for (let index = 0; index < args; ) {
    const width = args - index >= 4 ? 4 : 1;
    const offset = state.inputs.byteOffset + 4 * index;
    body.slots.makeRoom();
    code
      .get(row)
      .i32(4 * args)
      .binary('i32.mul');
    if (width === 4) code.access(SIMD.load, offset);
    else code.load('f32.load', offset);
    body.slots.set(first + index, width);
    index += width;
  }
  body.emit(start);
  for (let index = 0; index < results; index++) {
    code
      .get(row)
      .i32(4 * results)
      .binary('i32.mul');
    body.slots.get(first + args + index, 1);
    code.store('f32.store', state.outputs.byteOffset + 4 * index);
  }
  body.slots.store();
  code.get(row).i32(1).binary('i32.add').tee(row).get(end).binary('i32.lt_s').branchIf(loop);
  return code.end().i32(DONE);
}

export function compile(state: State, def: Def): Compiled {
  const module = new ModuleBuilder();
  for (const [name, { length }] of Object.entries(MATHS)) {
    module.importFunction('maths', name, module.type(length === 2 ? ['f32', 'f32'] : ['f32'], ['f32']));
  }
  module.importMemory('state', 'memory', 1);
  module.export('run', 'function', module.declareFunction('run', module.type(['i32'], ['i32'])));
  module.export('batch', 'function', module.declareFunction('batch', module.type(['i32', 'i32', 'f64'], ['i32'])));
  module.addBody(single(state, def));
  module.addBody(batch(state, def));
  const imports = { maths: MATHS, state: { memory: state.memory } };
  return new WebAssembly.Instance(new WebAssembly.Module(module.encode().bytes), imports)
    .exports as unknown as Compiled;
}
