// Calls a function in each of its states: cold, with a generated wrapper, and optimised onto the fast path.
import assert from 'node:assert/strict';
import { fastPath } from 'ferrule';

let callers = 0;

/** Calls `f` from a call site of its own, so that V8 optimises it for `f` alone. */
function callerOf(f, count) {
  const args = Array.from({ length: count }, (_, i) => `args[${i}]`);
  return new Function('f', `return (args) => f(${args}); // ${callers++}`)(f);
}

/** Whether `action` made no call through Node-API. */
export function staysFast(action) {
  const before = fastPath().portableCalls;
  action();
  return fastPath().portableCalls === before;
}

/**
 * Repeats `f(...args)` until it takes the fast path, or where that is off, until it has a wrapper. Returns the hot
 * call site, as a function of any arguments.
 */
export function heat(f, ...args) {
  const caller = callerOf(f, args.length);
  // V8 cannot inline through a proxy, so it is the caller itself that gets optimised.
  const opaque = new Proxy(caller, {});
  const repeat = () => {
    for (let i = 0; i < 500; i++) opaque(args);
  };
  repeat();
  for (let round = 0; fastPath().enabled && !staysFast(repeat); round++) {
    assert.ok(round < 40_000, `${f.name} never took the fast path`);
  }
  return (...others) => (others.length === args.length ? caller(others) : f(...others));
}

export function outcomeOf(action) {
  try {
    return { value: action() };
  } catch (error) {
    return { error: { name: error.name, code: error.code, message: error.message } };
  }
}

/** `bind` makes a new function. Gives it cold and then hot from `sample`, to the same checks. */
export function coldAndHot(bind, sample, check) {
  check((...args) => bind()(...args));
  check(heat(bind(), ...sample));
}
