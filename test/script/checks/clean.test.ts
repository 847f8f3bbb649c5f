// Sound programs must give no report, and must print with checks what they print without.
// TEST_CSMITH asks for more of csmith's, and TEST_PROGRAMS chooses as in ../programs.test.ts.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, test } from 'node:test';
import { compile, ScriptError } from 'ferrule/script';
import { SEED, skipUnless, temporaryFolder } from '../../support/native.js';

const ROOT = resolve('test/script/programs');
const IMAGES = resolve('test/script/fixtures/images');
const [STB, CSMITH] = ['/usr/include/stb', '/usr/include/csmith'];

/** These do on purpose what the checks named here forbid. */
const FORBIDDEN = {};

function outcomeOf(sources, options, { args = [], stdin = '', time = 30_000 } = {}) {
  let output = '';
  const stdout = (text) => (output += text);
  const folders = [{ path: temporaryFolder(), writable: true }, { path: IMAGES }];
  const program = compile(sources, options);
  try {
    const status = program.instantiate({ stdin, stdout, folders, limits: { time, stack: 8 << 20 } }).run(args);
    return { status, output };
  } catch (error) {
    if (!(error instanceof ScriptError) || error.code === 'ERR_FERRULE_CHECK_FAILED') throw error;
    return { status: error.status, output };
  }
}

function assertClean(sources, options, run?, off = []) {
  const plain = outcomeOf(sources, options, run);
  const checks = Object.fromEntries(off.map((name) => [name, false]));
  assert.notEqual(plain.output, '');
  assert.deepEqual(outcomeOf(sources, { ...options, checks }, run), plain);
}

const inside = (folder) => readdirSync(folder).map((name) => join(folder, name));

describe('the programs that gcc judges', () => {
  for (const path of inside(ROOT).flatMap(inside)) {
    const name = path.slice(ROOT.length + 1).replaceAll('\\', '/');
    if (!/\.[cd]$/.test(name) || !name.includes(process.env.TEST_PROGRAMS ?? '')) continue;
    test(name, () => {
      const files = path.endsWith('.d') ? inside(path).filter((file) => file.endsWith('.c')) : [path];
      const input = path.replace(/\.[cd]$/, '.stdin');
      const stdin = existsSync(input) ? readFileSync(input) : '';
      assertClean(
        files.map((file) => ({ path: file })),
        {},
        { stdin },
        FORBIDDEN[name],
      );
    });
  }
});

test('stb_image', { skip: skipUnless(existsSync(STB), 'libstb-dev') }, () => {
  const args = ['alpha.png', 'palette.png', 'baseline.jpg', 'progressive.jpg'].map((name) => join(IMAGES, name));
  assertClean({ path: 'test/script/fixtures/stb-image.c' }, { includePaths: [STB] }, { args });
});

test('programs from csmith', { skip: skipUnless(existsSync(CSMITH), 'csmith (with libcsmith-dev)') }, () => {
  const options = { includePaths: [CSMITH] };
  const size = process.env.TEST_CSMITH ? [] : ['--max-funcs', '4'];
  let wanted = Number(process.env.TEST_CSMITH ?? 4);
  for (let seed = SEED; wanted > 0; seed++) {
    const text = execFileSync('csmith', ['--seed', `${seed}`, ...size], { cwd: temporaryFolder(), encoding: 'utf8' });
    const source = { text, name: `csmith-${seed}.c` };
    const plain = outcomeOf(source, options, { time: 200 });
    // Some never end.
    if (plain.status !== 0) continue;
    assert.deepEqual(outcomeOf(source, { ...options, checks: true }), plain, source.name);
    wanted--;
  }
});
