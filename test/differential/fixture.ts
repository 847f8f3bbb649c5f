/** Cases compiled to a library and loaded, with what its C has to report. */
import assert from 'node:assert/strict';
import { load } from 'ferrule';
import { compileLibrary } from '../support/native.js';
import { sourceOf } from './c-source.js';
import { CODE_TEXT } from './notation.js';
import { TARGET_COUNT } from './samples.js';

export class Fixture {
  #complaint;
  #counters;

  constructor(examples, vectorSize) {
    const { flags, compiler, abi, build = compileLibrary } = examples[0].platform;
    /** For what has the convention under test. */
    this.options = { abi };
    this.library = load(build(sourceOf(examples), flags(vectorSize), compiler));
    this.targets = Array.from({ length: TARGET_COUNT }, (_, n) => this.library.func(`target${n}`, CODE_TEXT));
    this.#complaint = this.library.variable('report', 'uint8').view(240);
    this.#counters = this.library.variable('report', 'uint64').at(30).view(3);
  }

  /** How many callees have run. */
  get calls() {
    return Number(this.#counters[0]);
  }

  /** The return address of the last callee, which tells one trampoline from another. */
  get caller() {
    return this.#counters[1];
  }

  /** Whether the last caller ran on another thread than the one that loaded the library. */
  get calledFromThread() {
    return this.#counters[2] === 1n;
  }

  /** Throws if C has found a fault. */
  listen() {
    const bytes = this.#complaint;
    if (bytes[0] === 0) return;
    const text = Buffer.from(bytes.slice(0, bytes.indexOf(0))).toString();
    assert.fail(`C says that ${text}`);
  }

  forget() {
    this.#complaint[0] = 0;
  }
}
