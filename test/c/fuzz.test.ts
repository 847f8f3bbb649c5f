// Mutated C may be refused, but only with our own errors, and soon. FUZZ_CASES sets how many are tried.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { describeAt } from '../../src/c/diagnostics.js';
import { parse } from '../../src/c/parse/index.js';
import { preprocess } from '../../src/c/preprocess/index.js';
import { spell } from '../../src/c/print.js';
import { FerruleError } from '../../src/support/errors.js';
import { TARGETS } from '../../src/types/target.js';
import { Random } from '../differential/random.js';
import { SEED } from '../support/native.js';
import { BODIES, FILES, PRELUDE, PROGRAMS } from './fuzz-corpus.js';

const CASES = Number(process.env.FUZZ_CASES ?? 3000);
const TOKEN = /"(?:\\.|[^"\\\n])*"|[\w$]+|\.\.\.|->|##|[-+&|<>]{2}|[^ ]/g;
const EXTREMES = ['0', '-1', '64', '0x7fffffff', '0x100000000', '(1L << 52)', '0x7fffffffffffffff', '~0ul', '1e999'];

/** Each token with the blanks before it, so that they join to give the text again. */
const tokensOf = (text) => text.match(new RegExp(` *(?:${TOKEN.source})`, 'g')) ?? [];
const WORDS = [...new Set([...PROGRAMS, ...BODIES, PRELUDE].flatMap((text) => text.match(TOKEN)))];

function mutateTokens(random, text) {
  const tokens = tokensOf(text);
  const at = random.between(0, tokens.length);
  const run = (from) => from.slice(random.between(0, from.length)).slice(0, random.between(1, 8));
  // Most changes end in a syntax error. One name or number for another gets through to the type checker.
  const replace = (pattern, choices) => {
    const places = [...tokens.keys()].filter((i) => pattern.test(tokens[i]));
    if (places.length > 0) tokens[random.pick(places)] = ` ${random.pick(choices)}`;
  };
  random.weighted(
    [2, () => tokens.splice(at, random.between(1, 3))],
    [2, () => tokens.splice(at, random.between(0, 1), ` ${random.pick(WORDS)} `)],
    [1, () => tokens.splice(at, 0, ...run(tokensOf(random.pick([...PROGRAMS, ...BODIES]))))],
    [
      1,
      () =>
        tokens.splice(
          at,
          0,
          tokens
            .slice(at, at + random.between(1, 4))
            .join('')
            .repeat(random.pick([1, 3, 400])),
        ),
    ],
    [4, () => replace(/^ *[a-z]\w*$/i, `${text} ${PRELUDE}`.match(/\b[a-z]\w*/gi))],
    [2, () => replace(/^ *\d/, EXTREMES)],
    [1, () => replace(/^ *[-+*/%&|^<>=!~]+$/, '+ - * / % & << < == = += && ++ ! , ?:'.split(' '))],
  );
  return tokens.join('');
}

function mutateBytes(random, bytes) {
  const list = [...bytes];
  const at = random.between(0, list.length);
  const byte = random.chance(0.5) ? random.between(0, 255) : random.pick([...Buffer.from('\\\n\r"\'#/*\0')]);
  if (random.chance(0.15)) list.length = at;
  else list.splice(at, random.between(0, 1), byte);
  return Buffer.from(list);
}

function caseAt(index) {
  const random = new Random(SEED, index);
  const isBody = random.chance(0.5);
  let text = random.pick(isBody ? BODIES : PROGRAMS);
  for (let left = random.pick([0, 1, 1, 1, 2, 4]); left > 0; left--) text = mutateTokens(random, text);
  let bytes = Buffer.from(isBody ? `${PRELUDE}\nint f(int n, ...) { ${text} }` : text);
  while (random.chance(0.2)) bytes = mutateBytes(random, bytes);
  return { bytes, target: random.pick([...TARGETS.values()]) };
}

function compile({ bytes, target }) {
  const readFile = (path) => (basename(path) === 'input.c' ? bytes : FILES.get(basename(path)));
  const { tokens, warnings } = preprocess([{ path: 'input.c' }], { target, systemPaths: [], readFile });
  const unit = parse(tokens, { target });
  for (const { at, message } of [...warnings, ...unit.warnings]) describeAt(at, message);
  for (const { type } of unit.declared) if (type) spell(type);
}

/** Prints each case's index before it, so that a hang or a crash can be traced, and then how it ended. */
function runCases() {
  for (let index = 0; index < CASES; index++) {
    writeSync(1, `${index} `);
    let outcome = 'accepted';
    try {
      compile(caseAt(index));
    } catch (error) {
      const isOurs = error instanceof FerruleError && /:\d+:\d+: |is a binary file/.test(error.message);
      outcome = isOurs ? 'refused' : JSON.stringify(error.stack);
    }
    writeSync(1, `${outcome}\n`);
  }
}

if (process.argv[2] === 'child') runCases();
else {
  test('mutated programs get only our own errors', () => {
    const flags = ['--max-old-space-size=512', fileURLToPath(import.meta.url), 'child'];
    const options = { encoding: 'utf8', timeout: 60_000 + 20 * CASES, killSignal: 'SIGKILL', maxBuffer: 1 << 28 };
    const { status, stdout, stderr } = spawnSync(process.execPath, flags, options);
    const lines = stdout.trimEnd().split('\n');
    const faults = lines.filter((line) => !/^\d+ (accepted|refused)$/.test(line));
    const shown = faults.slice(0, 3).map((line) => `${line}\n${caseAt(Number.parseInt(line, 10) || 0).bytes}`);
    assert.deepEqual({ status, stderr, shown }, { status: 0, stderr: '', shown: [] });
    const accepted = lines.filter((line) => line.endsWith('accepted')).length;
    assert.ok(accepted > CASES / 10 && accepted < CASES * 0.9, `${accepted} of ${CASES} were accepted`);
  });
}
