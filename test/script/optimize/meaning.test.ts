// The optimiser keeps what a program means. The judge is V8, running the program as it was.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { emit } from '../../../src/script/emit/index.js';
import { serialize } from '../../../src/script/ir/serialize.js';
import { verifyLinked } from '../../../src/script/ir/verify.js';
import { place } from '../../../src/script/link/placement.js';
import { CELLS, ORIGIN, PAGE_SIZE } from '../../../src/script/machine.js';
import { evaluateBinary, evaluateUnary } from '../../../src/script/optimize/evaluate.js';
import { optimize } from '../../../src/script/optimize/index.js';
import { binary, constant, get, unary } from '../../../src/script/optimize/values.js';
import { BINARY, UNARY } from '../../../src/wasm/operators.js';
import { SEED } from '../../support/native.js';
import { EDGES, outcomeOf, randomProgram } from './random.js';

const PROGRAMS = Number(process.env.TEST_OPTIMIZED_PROGRAMS ?? 80);

function instantiate(linked) {
  verifyLinked(linked);
  const layout = place(linked);
  const memory = new WebAssembly.Memory({ initial: 2 });
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: layout.tableSize });
  const cells = new DataView(memory.buffer);
  cells.setUint32(CELLS.stackTop, ORIGIN + 2 * PAGE_SIZE, true);
  cells.setUint32(CELLS.stackLimit, ORIGIN + PAGE_SIZE, true);
  const module = new WebAssembly.Module(emit(linked, layout, { fuel: false }).bytes);
  const { exports } = new WebAssembly.Instance(module, { machine: { memory, table, trap: assert.fail } });
  return { exports, memory, pointers: layout.pointers };
}

/** A function for each operator. */
function operatorsOf(table, build) {
  const definitions = Object.entries(table).map(([symbol, { operand, result }]) => {
    const value = build(symbol, get(0, operand), get(1, operand));
    const blocks = [{ instructions: [], exit: { op: 'return', value } }];
    const signature = { parameters: [operand, operand], result };
    return [
      symbol,
      { kind: 'function', symbol, name: symbol, signature, registers: [operand, operand], slots: [], blocks },
    ];
  });
  return instantiate({ definitions: new Map(definitions), imports: new Map(), exports: new Set(Object.keys(table)) })
    .exports;
}

for (const [kind, table, build, evaluate] of [
  ['unary', UNARY, unary, evaluateUnary],
  ['binary', BINARY, binary, evaluateBinary],
]) {
  test(`${kind} operators on constants give what V8's give`, () => {
    const functions = operatorsOf(table, build);
    const folded = new Set();
    for (const [operator, { operand }] of Object.entries(table)) {
      for (const [a, b] of EDGES[operand].flatMap((first) => EDGES[operand].map((second) => [first, second]))) {
        const result = evaluate(operator, constant(operand, a), constant(operand, b));
        if (result === undefined) continue;
        assert.equal(result.value, functions[operator](a, b), `${operator} of ${a} and ${b}`);
        folded.add(operator);
      }
    }
    assert.ok(folded.size > 0.75 * Object.keys(table).length);
  });
}

test('random programs do the same at every level, and the originals are left alone', () => {
  for (let seed = SEED; seed < SEED + PROGRAMS; seed++) {
    const program = randomProgram(Math.imul(seed, 0x9e3779b1));
    const text = () => [...program.definitions.values()].map(serialize).join();
    const before = text();
    const expected = outcomeOf(instantiate(program));
    for (const level of [1, 2])
      assert.deepEqual(outcomeOf(instantiate(optimize(program, level))), expected, `seed ${seed}, level ${level}`);
    assert.equal(text(), before);
  }
});
