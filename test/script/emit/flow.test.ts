import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isReducible } from '../../../src/script/emit/reducible.js';
import { flowFrom } from '../../../src/script/ir/flow.js';
import { Random } from '../../differential/random.js';
import { refuses } from '../../support/errors.js';
import { SEED } from '../../support/native.js';
import {
  binary,
  block,
  branch,
  call,
  emitAll,
  get,
  give,
  i32,
  i64,
  jump,
  line,
  procedure,
  set,
  signature,
  start,
  symbol,
  withoutFuel,
} from './support.js';

const POINTERS = { buffers: 0x1000_2000 };
const OPERATORS = {
  'i32.add': (a, b) => (a + b) | 0,
  'i32.mul': Math.imul,
  'i32.xor': (a, b) => a ^ b,
  'i32.and': (a, b) => a & b,
  'i32.shr_u': (a, b) => (a >>> b) | 0,
};

const below = (random, limit) => random.word() % limit;

/** A function of blocks that lead anywhere. Some or all report to `step`, which says how to go on, and ends the run. */
function randomGraph(random, count, hasJumps) {
  const registerCount = 3 + below(random, count * 2);
  const blocks = Array.from({ length: count }, () => block());
  const isLocal = below(random, 2) === 0;
  const near = (i, size) =>
    isLocal && below(random, 8) > 0 ? Math.abs(i + below(random, 6) - 2) % size : below(random, size);
  blocks.forEach((each, i) => {
    const register = () => near(Math.floor((i * registerCount) / count), registerCount);
    const target = () => blocks[near(i, count)];
    for (let left = below(random, 4); left > 0; left--) {
      const from = below(random, 3) === 0 ? i32(below(random, 1000)) : get(register());
      each.instructions.push(
        set(register(), binary(random.pick(['i32.add', 'i32.xor', 'i32.mul']), from, i32(i * 2 + 3))),
      );
    }
    const choice = register();
    const isQuiet = i > 0 && count % 2 === 0 && below(random, 4) > 0;
    const stirred = binary('i32.mul', binary('i32.add', get(choice), i32(12345)), i32(1103515245));
    each.instructions.push(isQuiet ? set(choice, stirred) : call('step', [i32(i), get(register())], choice));
    if (hasJumps && below(random, 4) === 0) each.instructions.push(call('leap', [get(choice)]));
    const bits = (mask) => binary('i32.and', binary('i32.shr_u', get(choice), i32(8)), i32(mask));
    const cases = () =>
      [0, 1, 2, 4, 5].slice(below(random, 5)).map((n) => ({ low: BigInt(n), high: BigInt(n), target: target() }));
    const kind = below(random, hasJumps ? 9 : 8);
    if (kind < 2) each.exit = jump(target());
    else if (kind < 7) each.exit = branch(bits(1), target(), target());
    else if (kind < 8) each.exit = { op: 'switch', value: bits(7), cases: cases(), otherwise: target() };
    else each.exit = { op: 'setjmp', buffer: symbol('buffers'), register: register(), target: target() };
  });
  if (hasJumps) blocks.unshift(block([], { op: 'setjmp', buffer: symbol('buffers'), register: 2, target: blocks[0] }));
  return procedure('f', blocks, { parameters: ['i32', 'i32'], registers: Array(registerCount - 2).fill('i32') });
}

/** Jumps back if the low bits of its argument are 0 or 1, with those as the value. */
function leap() {
  const low = binary('i32.and', get(0), i32(3));
  const back = block([], { op: 'longjmp', buffer: symbol('buffers'), value: binary('i32.mul', low, i32(7)) });
  const stay = block();
  return procedure('leap', [block([], branch(binary('i32.and', get(0), i32(2)), stay, back)), back, stay], {
    parameters: ['i32'],
  });
}

function interpret({ blocks, registers: types }, step) {
  const registers = types.map((_, i) => [11, 22][i] ?? 0);
  const evaluate = (value) => {
    if (value.op === 'binary') return OPERATORS[value.operator](evaluate(value.left), evaluate(value.right));
    return value.op === 'get' ? registers[value.register] : value.value;
  };
  let saved;
  const run = ({ instructions, exit }) => {
    for (const each of instructions) {
      if (each.op === 'set') registers[each.register] = evaluate(each.value);
      else if (each.callee.symbol === 'step') registers[each.register] = step(...each.operands.map(evaluate));
      else if ((evaluate(each.operands[0]) & 2) === 0) {
        registers[saved.register] = evaluate(each.operands[0]) & 1 ? 7 : 1;
        return saved.target;
      }
    }
    if (exit.op === 'branch') return evaluate(exit.condition) ? exit.consequent : exit.otherwise;
    if (exit.op === 'switch')
      return exit.cases.find(({ low }) => Number(low) === evaluate(exit.value))?.target ?? exit.otherwise;
    if (exit.op === 'setjmp') {
      saved = exit;
      registers[exit.register] = 0;
    }
    return exit.target;
  };
  for (let next = blocks[0], left = 20_000; left > 0; left--) next = run(next);
}

function traceOf(run, length) {
  const trace = [];
  let state = 1;
  try {
    run((index, value) => {
      if (trace.push([index, value]) === length) throw trace;
      state = (Math.imul(state, 1103515245) + 12345 + value) | 0;
      return state ^ (state >>> 15);
    });
  } catch (thrown) {
    if (thrown !== trace) throw thrown;
  }
  return trace;
}

function checkAgainstInterpreter(f, message, longest = 300) {
  const expected = traceOf((step) => interpret(f, step), longest);
  const { length } = expected;
  const emitted = emitAll([f, leap()], { imports: { step: signature(['i32', 'i32'], 'i32') }, pointers: POINTERS });
  for (const module of [emitted, withoutFuel(emitted)])
    assert.deepEqual(
      traceOf((step) => start(module, { natives: { step } }).f(11, 22), length),
      expected,
      message,
    );
}

test('random graphs, with loops of several entries and setjmp, run as an interpreter runs them', () => {
  const rounds = 200;
  let tangled = 0;
  for (let round = 1; round <= rounds; round++) {
    const random = new Random(SEED, round);
    const f = randomGraph(random, 1 + below(random, round % 10 === 0 ? 300 : 16), round % 3 === 0);
    if (!isReducible(flowFrom(f.blocks[0]))) tangled++;
    checkAgainstInterpreter(f, `seed ${SEED}, round ${round}`);
  }
  assert.ok(tangled > rounds / 5 && tangled < rounds * 0.8, `${tangled} were irreducible`);
});

test('loops of several entries may nest to any depth', () => {
  const rungs = Array.from({ length: 200 }, (_, i) => block([call('step', [i32(i), get(0)], 0)]));
  const isOdd = binary('i32.and', get(0), i32(1));
  rungs.forEach((rung, i) => {
    rung.exit = branch(isOdd, rungs[Math.min(i + 1, 199)], rungs[Math.max(i - 1, 0)]);
  });
  const entry = block([], branch(isOdd, rungs[0], rungs[199]));
  checkAgainstInterpreter(procedure('f', [entry, ...rungs], { parameters: ['i32', 'i32'] }), 'ladder', 10_000);
});

function switchOn(type, ranges) {
  const cases = ranges.map(([low, high], i) => ({ low, high, target: block([], give(i32(i))) }));
  const entry = block([], { op: 'switch', value: get(0, type), cases, otherwise: block([], give(i32(-1))) });
  return start(emitAll([procedure('f', [entry], { parameters: [type], result: 'i32' })])).f;
}

test('a switch finds dense, sparse and extreme cases and ranges', () => {
  const random = new Random(5);
  for (let round = 0; round < 40; round++) {
    const bits = round % 2 ? 64 : 32;
    const most = (1n << BigInt(bits - 1)) - 1n;
    const ranges = [];
    let low = random.pick([-most - 1n, -40n, 0n, most - 200n]);
    for (let left = below(random, 60); left > 0 && low <= most; left--) {
      const high = low + random.pick([0n, 0n, 0n, 0n, 0n, 3n, 25n, round % 5 ? 0n : most + 5n]);
      ranges.push([low, high > most ? most : high]);
      low = high + random.pick([1n, 1n, 1n, 1n, 2n, 7n, 1000n, round % 3 ? 1n : most / 4n]);
    }
    const f = switchOn(`i${bits}`, ranges);
    for (const probe of [0n, most, ...ranges.flat()].flatMap((n) => [n - 1n, n, n + 1n, n + (1n << 32n)])) {
      const value = BigInt.asIntN(bits, probe);
      const expected = ranges.findIndex(([first, last]) => first <= value && value <= last);
      assert.equal(f(bits === 64 ? value : Number(value)), expected, `round ${round}, ${value}`);
    }
  }
});

test('a switch may span more than one table holds', () => {
  const f = switchOn(
    'i32',
    Array.from({ length: 20_000 }, (_, i) => [BigInt(i * 7), BigInt(i * 7)]),
  );
  assert.deepEqual(
    [0, 1, 65_513, 65_520, 139_993, 140_000].map((n) => f(n)),
    [0, -1, 9359, 9360, 19_999, -1],
  );
});

test('registers that are not live together share a local', () => {
  const count = 51_000;
  let next = block([], give(get(0)));
  for (let register = count; register > 0; register -= 10) {
    const chain = Array.from({ length: 9 }, (_, i) => set(register - 8 + i, get(register - 9 + i)));
    const join = block([...chain, set(0, binary('i32.add', get(0), get(register)))], jump(next));
    const arm = (value) => block([set(register - 9, i32(value))], jump(join));
    next = block([], branch(binary('i32.and', get(0), i32(1)), arm(1), arm(3)));
  }
  const f = procedure('f', [next], { parameters: ['i32'], result: 'i32', registers: Array(count).fill('i32') });
  assert.equal(start(emitAll([f])).f(0), (count / 10) * 2);
});

test("what is past V8's limits is refused, with its place", () => {
  const registers = Array(50_001).fill('i64');
  const site = line(7);
  const crowded = block([
    ...registers.map((_, i) => set(i, i64(1))),
    ...registers.map((_, i) => set(i, get(i, 'i64'))),
  ]);
  refuses(
    () => emitAll([procedure('f', [crowded], { registers, site })]),
    'FerruleError',
    'LIMIT',
    /^a\.c:7:1: f has 5000\d values/,
  );
  const parameters = Array(1001).fill('i32');
  refuses(
    () => emitAll([procedure('f', [block()], { parameters, site })]),
    'FerruleError',
    'LIMIT',
    /^a\.c:7:1: f has 1001 parameters/,
  );
  assert.equal(
    start(emitAll([procedure('f', [block([], give(get(999)))], { parameters: parameters.slice(1), result: 'i32' })])).f(
      ...parameters.keys(),
    ),
    999,
  );
});
