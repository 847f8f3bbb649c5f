/** The checks of one case in the forward direction: JavaScript calls C. Each method throws on a difference. */
import assert from 'node:assert/strict';
import { alloc, fastPath, type as parse, pointer, typed } from 'ferrule';
import { declarationsFor, titleOf } from './c-source.js';
import { valuesOf } from './cases.js';
import { layoutFacts } from './layouts.js';
import { isAggregate } from './model.js';
import { buildSignature, signatureText, typeIn } from './notation.js';
import { leavesOf, nodesOf } from './samples.js';
import { compare, toJavaScript } from './values.js';

/** Several times what V8 needs to see before it optimises a function. */
const MOST_HEATING_CALLS = 50_000;

function setBits(address, size) {
  const bytes = pointer(address, 'uint8').view(size);
  const bits = Array.from({ length: size * 8 }, (_, bit) => bit).filter((bit) => (bytes[bit >> 3] >> (bit & 7)) & 1);
  return { first: bits[0], width: bits.length };
}

export class ForwardTrial {
  #fixture;
  #types;
  #function;
  #args;
  /** The trampoline of the general route. */
  #coldCaller;
  /** Whether the last call went through a generated wrapper, and whether that took the fast path. */
  wrapped = false;
  fast = false;

  constructor(fixture, example) {
    this.#fixture = fixture;
    this.example = example;
  }

  bind() {
    const { example } = this;
    const text = signatureText(example);
    const built = buildSignature(example);
    const printed = String(parse(text));
    assert.equal(String(built), printed, 'the builders and the text give different types');
    assert.equal(String(parse(printed)), printed, 'the printed type parses to another');
    const asText = example.notation === 'text';
    this.#function = this.#fixture.library.func(`callee${example.id}`, asText ? text : built, this.#fixture.options);
    this.#types = valuesOf(example).map(({ type }) => typeIn(example.notation, type));
    this.#args = this.#pass(example.args.map((sample) => toJavaScript(sample, this.#fixture.targets)));
  }

  #pass(values) {
    const { args, fixedCount, tail } = this.example;
    const needsType = (index) => tail === 'open' && index >= fixedCount && !args[index].inferred;
    return values.map((value, index) => (needsType(index) ? typed(this.#types[index], value) : value));
  }

  /** Of the types as given, and again as printed and parsed. */
  checkLayout() {
    const { example } = this;
    const table = this.#fixture.library.variable(`layout${example.id}`, 'uint64');
    for (const types of [this.#types, this.#types.map((type) => parse(String(type)))]) {
      for (const [index, { c, value, bits, size }] of layoutFacts(declarationsFor(example), example, types).entries()) {
        const fact = table.at(index).value;
        const [ours, theirs] = [bits ?? value, bits ? setBits(fact, size) : Number(fact)].map((side) =>
          JSON.stringify(side),
        );
        if (ours !== theirs) assert.fail(`${c} is ${theirs} in C, and ${ours} in Ferrule`);
      }
    }
  }

  call(args = this.#args) {
    const fixture = this.#fixture;
    const before = fixture.calls;
    const portable = fastPath().portableCalls;
    const result = this.#function(...args);
    const direct = fastPath().portableCalls === portable;
    fixture.listen();
    assert.equal(fixture.calls, before + 1, 'C was not called exactly once');
    this.#coldCaller ??= fixture.caller;
    this.wrapped = fixture.caller !== this.#coldCaller;
    this.fast = this.wrapped && direct;
    compare(result, this.example.result, 'the result');
  }

  /** Reads each aggregate from C's memory, and writes it for C to check: whole, and leaf by leaf through a view. */
  checkMemory() {
    const { example } = this;
    const fixture = this.#fixture;
    const check = fixture.library.func(`check${example.id}`, '(int, *void) -> void');
    const views = valuesOf(example).map((sample, index) => {
      const value = toJavaScript(sample, fixture.targets);
      if (!isAggregate(sample.type)) return value;
      const type = this.#types[index];
      const constant = fixture.library.variable(`value${example.id}_${index}`, type);
      compare(constant.value, sample, `a view of ${titleOf(example, index)}`, true);
      const whole = alloc(type, value);
      compare(whole.read(), sample, `a copy of ${titleOf(example, index)}`);
      const pieced = alloc(type);
      // Backwards, so that a store that is too wide spoils a neighbour which is already there.
      for (const { keys, sample: leaf } of leavesOf(sample).reverse()) {
        keys.slice(0, -1).reduce((view, key) => view[key], pieced.value)[keys.at(-1)] = toJavaScript(
          leaf,
          fixture.targets,
        );
      }
      for (const memory of [whole, pieced]) {
        assert.equal(memory.address % BigInt(type.align), 0n, 'alloc gave misaligned memory');
        check(index, memory);
        fixture.listen();
      }
      return pieced.value;
    });
    this.call(this.#pass(views.slice(0, example.args.length)));
  }

  /** Calls a wrapper until V8 has optimised it. V8 hands a fast call only strings of one-byte characters. */
  heat() {
    const { plain, args } = this.example;
    assert.ok(this.wrapped || !plain, 'plain values got no generated wrapper');
    const wide = args.flatMap(nodesOf).some(({ value }) => typeof value === 'string' && /[^ -~]/.test(value));
    if (!this.wrapped || wide || !fastPath().enabled) return;
    for (let calls = 0; calls < MOST_HEATING_CALLS && !this.fast; calls += 100) {
      const before = fastPath().portableCalls;
      for (let call = 0; call < 100; call++) this.#function(...this.#args);
      this.fast = fastPath().portableCalls === before;
      this.#fixture.listen();
    }
    assert.ok(this.fast, `${MOST_HEATING_CALLS} calls did not reach the fast path`);
  }
}
