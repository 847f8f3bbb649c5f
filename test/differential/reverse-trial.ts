/** The checks of one case in the reverse direction: C calls JavaScript. Each method throws on a difference. */
import assert from 'node:assert/strict';
import { callback, type as parse, t, typed } from 'ferrule';
import { titleOf } from './c-source.js';
import { isAggregate, VOID } from './model.js';
import { buildSignature, signatureText, typeIn } from './notation.js';
import { compare, toJavaScript } from './values.js';

const THROWN = new Error('thrown on purpose');

/** A `form` is 'function', for a plain one, or 'callback'. */
export class ReverseTrial {
  #fixture;
  #types;
  #caller;
  #forms;
  #result;
  /** How many arguments arrive as themselves. The rest, if the tail is open, arrive in a `VaList`. */
  #direct;
  #isOpen;
  /** What the handler does once it has found its arguments right, and how often it has come that far. */
  #answer;
  #visits = 0;
  /** Whether generated code ran the handler, when `callAndTrace` last looked. */
  inlined = false;

  constructor(fixture, example) {
    this.#fixture = fixture;
    this.example = example;
  }

  bind() {
    const { example } = this;
    const { args, fixedCount, tail, result, notation } = example;
    const type = notation === 'text' ? parse(signatureText(example)) : buildSignature(example);
    this.#types = args.map((sample) => typeIn(notation, sample.type));
    this.#caller = this.#callerOf(type);
    this.#result = toJavaScript(result, this.#fixture.targets);
    // A stated tail of no arguments is written just as an open one is.
    this.#isOpen = tail === 'open' || (tail === 'stated' && fixedCount === args.length);
    this.#direct = this.#isOpen ? fixedCount : args.length;
    const handler = (...values) => this.#receive(values);
    this.#forms = { function: handler, callback: callback(type, handler, this.#fixture.options) };
  }

  #callerOf(type) {
    return this.#fixture.library.func(`caller${this.example.id}`, t.fn([type, t.bool], t.void));
  }

  #compare(value, index) {
    compare(value, this.example.args[index], titleOf(this.example, index));
  }

  #read(list, from, to = this.example.args.length) {
    for (let index = from; index < to; index++) this.#compare(list.next(this.#types[index]), index);
  }

  #receive(values) {
    assert.equal(values.length, this.#direct + (this.#isOpen ? 1 : 0), 'the number of arguments differs');
    for (let index = 0; index < this.#direct; index++) this.#compare(values[index], index);
    if (this.#isOpen) this.#read(values.at(-1), this.#direct);
    this.#visits++;
    return this.#answer(values);
  }

  #begin(answer) {
    this.#answer = answer;
    this.#visits = 0;
  }

  #end() {
    this.#fixture.listen();
    assert.equal(this.#visits, 1, 'JavaScript did not get its arguments exactly once');
  }

  call(form, answer = () => this.#result) {
    this.#begin(answer);
    this.#caller(this.#forms[form], false);
    this.#end();
  }

  callAndTrace(form) {
    this.call(form, () => {
      this.inlined = new Error().stack.includes('ferrule:callback');
      return this.#result;
    });
  }

  async callFromThread(form) {
    this.#begin(() => this.#result);
    await this.#caller.async(this.#forms[form], false);
    this.#end();
    assert.ok(this.#fixture.calledFromThread, 'C ran on the JavaScript thread');
  }

  /** Returns a view of C's own constant, which is not the form that generated code was made for. */
  returnView(form) {
    const { id, args, result, notation } = this.example;
    if (!isAggregate(result.type)) return;
    const constant = this.#fixture.library.variable(`value${id}_${args.length}`, typeIn(notation, result.type));
    this.call(form, () => constant.value);
  }

  #fail(form, answer, expected) {
    this.#begin(answer);
    assert.throws(() => this.#caller(this.#forms[form], true), expected);
    this.#end();
  }

  /** C must get zero from a handler that throws, and from one whose result is of no C type. */
  fail(form) {
    this.#fail(form, raise, isThrown);
    if (this.example.result.type !== VOID) this.#fail(form, () => Symbol('result'), { code: 'ERR_FERRULE_WRONG_TYPE' });
  }

  async failFromThread(form) {
    this.#begin(raise);
    await assert.rejects(this.#caller.async(this.#forms[form], true), isThrown);
    this.#end();
  }

  /** A `va_list` of the tail: made by JavaScript for C, made by C for a parameter, and made for an open callback. */
  checkLists() {
    const { id, args, fixedCount, tail } = this.example;
    if (tail === undefined) return;
    const fixture = this.#fixture;
    const taker = fixture.library.func(`take${id}`, '(int, va_list) -> void', fixture.options);
    const take = (from, list) => {
      const before = fixture.calls;
      taker(from, list);
      fixture.listen();
      assert.equal(fixture.calls, before + 1, 'C was not called exactly once');
    };
    const values = args.map((sample, index) => {
      const value = toJavaScript(sample, fixture.targets);
      return sample.inferred ? value : typed(this.#types[index], value);
    });
    take(fixedCount, values.slice(fixedCount));
    // C reads on from wherever JavaScript has stopped.
    const share = (list) => {
      const copy = list.copy();
      for (let index = fixedCount; index < args.length; index++) {
        take(index, list);
        this.#read(list, index, index + 1);
      }
      this.#read(copy, fixedCount);
    };
    this.#begin();
    const lend = fixture.library.func(`lend${id}`, '((int, va_list) -> void) -> void');
    const borrow = (_, list) => {
      share(list);
      this.#visits++;
    };
    this.#lending('(int, va_list) -> void', borrow, lend);
    this.#end();
    this.#begin();
    const open = buildSignature({ ...this.example, tail: 'open' });
    const handler = (...given) => {
      share(given.at(-1));
      this.#visits++;
      return this.#result;
    };
    this.#lending(open, handler, (code) => this.#callerOf(open)(code, false));
    this.#end();
  }

  /** Has `use` pass `handler` to C, as a plain function if that has the convention under test. */
  #lending(type, handler, use) {
    const { options } = this.#fixture;
    const code = options.abi ? callback(type, handler, options) : handler;
    use(code);
    code.free?.();
  }

  free() {
    this.#forms.callback.free();
  }
}

function raise() {
  throw THROWN;
}

/** Any other error is a finding, and is passed on as it is. */
function isThrown(error) {
  if (error !== THROWN) throw error;
  return true;
}
