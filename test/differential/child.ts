/**
 * The process that runs cases, since a wrong call may crash. It reads a job from standard input, keeps its progress
 * in a file, and prints its findings.
 */
import { openSync, readFileSync, writeSync } from 'node:fs';
import { casesOf } from './cases.js';
import { Fixture } from './fixture.js';
import { ForwardTrial } from './forward-trial.js';
import { ReverseTrial } from './reverse-trial.js';

/** Enough for a wrapper or a receiver to be generated, and then used. */
const WARM_CALLS = 42;

const job = JSON.parse(readFileSync(0, 'utf8'));
const examples = casesOf(job);
const fixture = new Fixture(examples, job.vectorSize);
/** A plain function always has the platform's own convention. */
const FORMS = fixture.options.abi ? ['callback'] : ['function', 'callback'];
const failures = [];

/** Cases take turns, so that no call finds its values left in the frame or the registers by the one before. */
class Rounds {
  #progress = openSync(job.progress, 'w');

  constructor(Trial, examples) {
    this.trials = new Set(examples.map((example) => new Trial(fixture, example)));
  }

  /** A trial that fails takes no further part. */
  async run(stage, step) {
    for (const trial of this.trials) {
      const { id } = trial.example;
      writeSync(this.#progress, JSON.stringify({ id, stage }).padEnd(120), 0);
      try {
        const pending = step(trial);
        if (pending !== undefined) await pending;
      } catch (error) {
        failures.push({ id, stage, message: error.code === 'ERR_ASSERTION' ? error.message : error.stack });
        this.trials.delete(trial);
        fixture.forget();
      }
    }
  }
}

async function runForward(examples) {
  const rounds = new Rounds(ForwardTrial, examples);
  await rounds.run('binding', (trial) => trial.bind());
  await rounds.run('layout', (trial) => trial.checkLayout());
  await rounds.run('the first call', (trial) => trial.call());
  await rounds.run('memory', (trial) => trial.checkMemory());
  for (let call = 0; call < WARM_CALLS; call++) await rounds.run(`warm call ${call + 1}`, (trial) => trial.call());
  // Twice, because V8 may throw away one case's code while it heats another.
  for (let pass = 0; pass < 2; pass++) {
    await rounds.run('heating', (trial) => trial.heat());
    await rounds.run('a hot call', (trial) => trial.call());
  }
  return [...rounds.trials];
}

async function runReverse(examples) {
  const rounds = new Rounds(ReverseTrial, examples);
  const everyWay = async (state) => {
    for (const form of FORMS) {
      const subject = `a ${state} ${form}`;
      await rounds.run(`C calling ${subject}`, (trial) => trial.callAndTrace(form));
      await rounds.run(`${subject} that fails`, (trial) => trial.fail(form));
      await rounds.run(`${subject} that returns a view`, (trial) => trial.returnView(form));
      await rounds.run(`a thread calling ${subject}`, (trial) => trial.callFromThread(form));
      await rounds.run(`${subject} that fails a thread`, (trial) => trial.failFromThread(form));
    }
  };
  await rounds.run('making a callback', (trial) => trial.bind());
  await everyWay('cold');
  await rounds.run('a va_list', (trial) => trial.checkLists());
  // The two forms have one type, and warm up together.
  for (let call = 0; call < WARM_CALLS; call++)
    await rounds.run(`warm callback ${call + 1}`, (trial) => trial.call(FORMS[call % FORMS.length]));
  await everyWay('hot');
  await rounds.run('freeing a callback', (trial) => trial.free());
  return [...rounds.trials];
}

/** Forward first, because on some versions of Node a live callback closes the fast path. */
async function runFerrule() {
  const forward = await runForward(examples.filter(({ id }) => !job.skip.includes(id)));
  const reverse = await runReverse(forward.map(({ example }) => example));
  const count = (trials, key) => trials.filter((trial) => trial[key]).length;
  return {
    failures,
    passed: reverse.length,
    wrapped: count(forward, 'wrapped'),
    fast: count(forward, 'fast'),
    inlined: count(reverse, 'inlined'),
  };
}

/** The compiler's caller calls its own callee. If that fails, no FFI could be right. */
function runCompilerAlone() {
  const { library } = fixture;
  for (const { id, tail } of examples) {
    library.func(`caller${id}`, '(uint64, bool) -> void')(library.symbol(`callee${id}`), false);
    if (tail) library.func(`lend${id}`, '(uint64) -> void')(library.symbol(`take${id}`));
    fixture.listen();
  }
  return {};
}

console.log(JSON.stringify(await { ferrule: runFerrule, compiler: runCompilerAlone }[job.subject]()));
