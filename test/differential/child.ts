/**
 * The process that runs cases, since a wrong call may crash. It reads a job from standard input, keeps its progress
 * in a file, and prints its findings.
 */
import { openSync, readFileSync, writeSync } from 'node:fs';
import { casesOf } from './cases.js';
import { Fixture } from './fixture.js';
import { Trial } from './trial.js';

/** Enough for a wrapper to be generated, and then used. */
const WARM_CALLS = 42;

const job = JSON.parse(readFileSync(0, 'utf8'));
const examples = casesOf(job);

function runForward() {
  const fixture = new Fixture(examples, ['callee'], job.vectorSize);
  const progress = openSync(job.progress, 'w');
  const trials = new Set(
    examples.filter(({ id }) => !job.skip.includes(id)).map((example) => new Trial(fixture, example)),
  );
  const failures = [];
  // Cases take turns, so that no call finds its values left in the frame or the registers by the one before.
  const round = (stage, step) => {
    for (const trial of trials) {
      const { id } = trial.example;
      writeSync(progress, JSON.stringify({ id, stage }).padEnd(80), 0);
      try {
        step(trial);
      } catch (error) {
        failures.push({ id, stage, message: error.code === 'ERR_ASSERTION' ? error.message : error.stack });
        trials.delete(trial);
        fixture.forget();
      }
    }
  };
  round('binding', (trial) => trial.bind());
  round('layout', (trial) => trial.checkLayout());
  round('the first call', (trial) => trial.call());
  round('memory', (trial) => trial.checkMemory());
  for (let call = 0; call < WARM_CALLS; call++) round(`warm call ${call + 1}`, (trial) => trial.call());
  // Twice, because V8 may throw away one case's code while it heats another.
  for (let pass = 0; pass < 2; pass++) {
    round('heating', (trial) => trial.heat());
    round('a hot call', (trial) => trial.call());
  }
  const count = (key) => [...trials].filter((trial) => trial[key]).length;
  return { failures, passed: trials.size, wrapped: count('wrapped'), fast: count('fast') };
}

/** The compiler's caller calls its own callee. If that fails, no FFI could be right. */
function runCompilerAlone() {
  const fixture = new Fixture(examples, ['callee', 'caller'], job.vectorSize);
  const { library } = fixture;
  for (const { id } of examples) {
    library.func(`caller${id}`, '(uint64) -> void')(library.symbol(`callee${id}`));
    fixture.listen();
  }
  return {};
}

console.log(JSON.stringify({ forward: runForward, compiler: runCompilerAlone }[job.direction]()));
