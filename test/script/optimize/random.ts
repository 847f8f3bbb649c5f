// Random programs in the intermediate form, which end, never trap, and depend on no address and no NaN's bits.
import { ORIGIN } from '../../../src/script/machine.js';
import { binary, constant, get, jump, load, set, unary } from '../../../src/script/optimize/values.js';
import { BINARY, LOADS, STORES, UNARY } from '../../../src/wasm/operators.js';

export const TYPES = ['i32', 'i64', 'f32', 'f64'];
export const EDGES = {
  i32: [0, 1, -1, 2, 8, 31, 32, 255, 0x8000, 2 ** 31 - 1, -(2 ** 31), 123456789],
  i64: [
    0n,
    1n,
    -1n,
    3n,
    63n,
    64n,
    255n,
    2n ** 31n,
    2n ** 32n - 1n,
    2n ** 63n - 1n,
    -(2n ** 63n),
    2n ** 60n + 2n ** 36n + 1n,
  ],
  f32: [0, -0, 1, -1.5, Math.fround(0.1), 2 ** 31, -(2 ** 31), 2 ** 32, 2 ** 63, 2 ** -149, 2 ** 127, Infinity],
  f64: [0, -0, 1, -0.9, 0.1, 2 ** 31 - 0.5, -(2 ** 31) - 1, 2 ** 32, 2 ** 64, 5e-324, 1e308, -Infinity],
};

const SIZE = 24;
const SIGNATURE = { parameters: ['i32', 'i64', 'i64', 'f64'], result: 'i64' };
/** The first parameter bounds loops and recursion, and the second points to `SIZE` bytes. */
const [FUEL, POINTER] = [0, 1];
const REGISTERS = [...SIGNATURE.parameters, 'i32', 'i32', 'i32', 'i64', 'f32', 'f64'];
const site = undefined;

const symbol = (name) => ({ op: 'symbol', type: 'i64', symbol: name, offset: 0 });
const slot = (index) => ({ op: 'slot', type: 'i64', slot: index, offset: 0 });
const select = (condition, consequent, otherwise) => ({
  op: 'select',
  type: consequent.type,
  condition,
  consequent,
  otherwise,
});
const named = (name) => ({ symbol: name, name, linkage: 'external', site });
const giving = (table, key, type) =>
  Object.keys(table).filter((name) => table[name][key] === type && !/trunc_f/.test(name));

export function randomProgram(seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = (choices) => choices[below(choices.length)];
  const some = (count, make) => Array.from({ length: count }, (_, index) => make(index));

  function randomFunction(index, blockCount) {
    const registers = [...REGISTERS];
    const slots = some(below(3), () => ({ size: SIZE, align: 8 }));
    /** Set once each, and read only later in the block. */
    let temporaries = [];
    const variable = (type) => pick(REGISTERS.flatMap((each, i) => (each === type && i > POINTER ? [i] : [])));
    const object = () => pick([symbol('memory'), get(POINTER, 'i64'), ...slots.flatMap((_, i) => [slot(i), slot(i)])]);
    const offsetFor = (size) => (below(8) > 0 ? size * below(SIZE / size) : below(SIZE - size + 1));
    const within = (address, size) => binary('i64.add', address, constant('i64', offsetFor(size)));
    const withoutNaN = (tree) =>
      tree.type[0] === 'i' ? tree : select(binary(`${tree.type}.eq`, tree, tree), tree, constant(tree.type, 7));

    function value(type, depth = below(4)) {
      const kind = depth === 0 ? below(4) : 4 + below(5);
      if (kind === 0) return constant(type, pick(EDGES[type]));
      if (kind < 3) return pick([get(variable(type), type), ...temporaries.filter((each) => each.type === type)]);
      if (kind === 3) {
        const operator = pick(giving(LOADS, 'type', type));
        return load(operator, below(6) > 0 ? object() : symbol('table'), offsetFor(LOADS[operator].size), site);
      }
      if (kind === 4) return select(value('i32', depth - 1), value(type, depth - 1), value(type, depth - 1));
      if (kind === 5) {
        const operator = pick(giving(UNARY, 'result', type));
        return withoutNaN(unary(operator, value(UNARY[operator].operand, depth - 1)));
      }
      const operator = pick(giving(BINARY, 'result', type));
      const { operand } = BINARY[operator];
      let right = value(operand, below(depth));
      if (/^i...(div|rem)/.test(operator))
        right = binary(`${type}.add`, binary(`${type}.and`, right, constant(type, 255)), constant(type, 1));
      return withoutNaN(binary(operator, value(operand, depth - 1), right));
    }

    function call(callee, fuel) {
      const operands = [fuel, object(), value('i64'), value('f64')];
      return { op: 'call', site, callee, signature: SIGNATURE, operands, register: pick([variable('i64'), undefined]) };
    }

    function instruction() {
      const [type, kind, size] = [pick(TYPES), below(12), pick([1, 4, 8, 12, 24])];
      if (kind < 3) return set(variable(type), value(type), site);
      if (kind < 6) {
        const step = set(registers.push(type) - 1, value(type), site);
        temporaries.push(get(step.register, type));
        return step;
      }
      if (kind === 6 && index > 0) return call(symbol(`f${below(index)}`), constant('i32', below(3)));
      const block = { site, to: within(object(), size), size: constant('i32', size) };
      if (kind === 7) return { ...block, op: 'copy', from: within(object(), size) };
      if (kind === 8) return { ...block, op: 'fill', byte: value('i32', 0) };
      const operator = pick(giving(STORES, 'type', type));
      const offset = offsetFor(STORES[operator].size);
      return { op: 'store', site, operator, address: object(), offset, value: value(type), isVolatile: false };
    }

    const blocks = some(blockCount, () => ({ instructions: [], exit: undefined }));
    const extra = [];
    /** A way to any block, or through a recursive call, for as long as there is fuel. */
    function whileFuelLasts(otherwise) {
      const fuel = get(FUEL, 'i32');
      const instructions = [set(FUEL, binary('i32.sub', fuel, constant('i32', 1)), site)];
      if (below(3) === 0) instructions.push(call(symbol(`f${index}`), fuel));
      const consequent = { instructions, exit: jump(pick(blocks), site) };
      extra.push(consequent);
      return { op: 'branch', site, condition: binary('i32.gt_s', fuel, constant('i32', 0)), consequent, otherwise };
    }

    function exit(later) {
      if (later.length === 0) return { op: 'return', site, value: binary('i64.xor', value('i64'), get(2, 'i64')) };
      const [kind, next] = [below(6), later[0]];
      if (kind === 0) return jump(pick(later), site);
      if (kind === 1) return whileFuelLasts(next);
      const cases = some(3, (i) => ({ low: BigInt(2 * i - 1), high: BigInt(2 * i - below(2)), target: pick(later) }));
      if (kind === 2) return { op: 'switch', site, value: value(pick(['i32', 'i64'])), cases, otherwise: next };
      return { op: 'branch', site, condition: value('i32'), consequent: next, otherwise: pick(later.slice(0, 2)) };
    }

    blocks.forEach((block, number) => {
      temporaries = [];
      block.instructions = some(pick([0, 1, 1, 2, 6]), instruction);
      block.exit = exit(blocks.slice(number + 1));
    });
    const clear = (_, i) => ({ op: 'fill', site, to: slot(i), byte: constant('i32', i), size: constant('i32', SIZE) });
    const entry = { instructions: slots.map(clear), exit: jump(blocks[0], site) };
    const body = { registers, slots, blocks: [entry, ...blocks, ...extra] };
    return {
      kind: 'function',
      ...named(`f${index}`),
      signature: SIGNATURE,
      inline: pick(['allowed', 'always']),
      ...body,
    };
  }

  const data = (name, isConstant) => {
    const pieces = [{ at: 2, bytes: Uint8Array.from(some(SIZE - 4, () => below(256))) }];
    return { kind: 'data', ...named(name), size: SIZE, align: 8, pieces, relocations: [], isConstant };
  };
  const definitions = [
    data('memory', false),
    data('table', true),
    ...[1, 3, 6, 10].map((n, i) => randomFunction(i, n)),
  ];
  return {
    definitions: new Map(definitions.map((definition) => [definition.symbol, definition])),
    imports: new Map(),
    exports: new Set(['memory', 'f3']),
  };
}

/** What the last function returns for a few arguments, and what it leaves in memory. */
export function outcomeOf({ exports, memory, pointers }) {
  const address = pointers.get('memory');
  const results = [0n, -1n, 0x1234_5678_9abcn].map((number) => exports.f3(3, BigInt(address), number, 2.5));
  return { results, bytes: [...new Uint8Array(memory.buffer, address - ORIGIN, SIZE)] };
}
