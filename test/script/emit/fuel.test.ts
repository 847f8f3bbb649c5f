import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ORIGIN } from '../../../src/script/machine.js';
import {
  binary,
  block,
  branch,
  call,
  emitAll,
  get,
  i32,
  i64,
  jump,
  procedure,
  set,
  start,
  symbol,
  withoutFuel,
} from './support.js';

const less = (register) => binary('i32.sub', get(register), i32(1));
const parameters = ['i32'];

/** Runs `steps` as many times as register 0 says. */
function looping(name, steps) {
  const body = block([...steps, set(0, less(0))]);
  body.exit = branch(get(0), body, block());
  return procedure(name, [body], { parameters });
}

function recursing(callee) {
  const again = block([call(callee, [less(0)]), call(callee, [less(0)])]);
  return procedure('f', [block([], branch(get(0), again, block()))], { parameters });
}

/** Each function calls the next twice, so the work doubles with no loop and no recursion. */
function doubling(depth) {
  const next = (i) => (i < depth ? [call(`f${i + 1}`), call(`f${i + 1}`)] : []);
  return Array.from({ length: depth + 1 }, (_, i) => procedure(`f${i || ''}`, [block(next(i))]));
}

function jumping() {
  const back = block([set(0, less(0))], { op: 'longjmp', buffer: i64(ORIGIN + 4096), value: i32(1) });
  const target = block([], branch(get(0), back, block()));
  const entry = block([], { op: 'setjmp', buffer: i64(ORIGIN + 4096), register: 1, target });
  return procedure('f', [entry], { parameters, registers: ['i32'] });
}

function nested() {
  const inner = block([set(1, less(1))]);
  const outer = block([set(1, i32(1000))], jump(inner));
  inner.exit = branch(get(1), inner, block([set(0, less(0))], branch(get(0), outer, block())));
  return procedure('f', [outer], { parameters, registers: ['i32'] });
}

const fill = (size) => ({ op: 'fill', to: i64(ORIGIN + 0x20000), byte: i32(0), size });

/** The definitions, and an argument for `f` that makes them do the work of a few million instructions. */
const WORK = {
  'a loop': [[looping('f', [])], 2e6],
  'nested loops': [[nested()], 2000],
  'a loop of calls of a short loop': [[looping('f', [call('g', [i32(5000)])]), looping('g', [])], 400],
  recursion: [[recursing('f')], 19],
  'recursion through a pointer': [[recursing(binary('i64.add', symbol('f'), i64(0)))], 15],
  'calls that double': [doubling(20), 0],
  'a loop of long fills': [[looping('f', [fill(i32(100_000))])], 400],
  'a loop by longjmp': [[jumping()], 1000],
};

for (const [name, [definitions, argument]] of Object.entries(WORK)) {
  test(`${name} polls as fuel runs out, unless that is taken out`, () => {
    const emitted = emitAll(definitions, { pointers: { f: 1 } });
    const pollsOf = (module) => {
      let polls = 0;
      const poll = () => {
        polls++;
        return 100_000;
      };
      start(module, { poll }).f(argument);
      return polls;
    };
    const polls = pollsOf(emitted);
    assert.ok(polls >= 15 && polls <= 200, `${polls} polls`);
    assert.equal(pollsOf(withoutFuel(emitted)), 0);
    assert.equal(pollsOf(emitAll(definitions, { pointers: { f: 1 }, fuel: false })), 0);
    const stop = () => assert.fail('time is up');
    assert.throws(() => start(emitted, { poll: stop }).f(argument), /time is up/);
  });
}

test('small functions that cannot recurse burn nothing', () => {
  assert.deepEqual(emitAll(doubling(4)).fuel, []);
});
