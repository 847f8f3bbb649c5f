// Sound programs must give no report, and must print what they print when gcc builds them.
// TEST_CSMITH asks for more of csmith's, and TEST_PROGRAMS chooses as in ../programs.test.ts.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, test } from 'node:test';
import { CheckError, compile, ScriptError } from 'ferrule/script';
import { SEED, skipUnless, temporaryFolder } from '../../support/native.js';
import { buildNative, execute, NO_JUDGE } from '../compare.js';

const ROOT = resolve('test/script/programs');
const IMAGES = resolve('test/script/fixtures/images');
const [STB, CSMITH] = ['/usr/include/stb', '/usr/include/csmith'];

/** These do on purpose what the checks named here forbid. */
const FORBIDDEN = {
  'language/scalars.c': { overflow: false },
  'library/formats.c': { formats: false },
};

const scratch = temporaryFolder();
const inside = (folder) => readdirSync(folder).map((name) => join(folder, name));

function assertAgrees(native, paths, options, { args = [], input = '' } = {}) {
  let output = '';
  const instance = compile(
    paths.map((path) => ({ path })),
    { checks: true, ...options },
  ).instantiate({
    stdin: input,
    stdout: (text) => (output += text),
    folders: [{ path: mkdtempSync(join(scratch, 'run-')), writable: true }, IMAGES],
    limits: { time: 60_000, stack: 8 << 20 },
  });
  let status: number;
  try {
    status = instance.run(args);
  } catch (error) {
    if (!(error instanceof ScriptError) || error instanceof CheckError) throw error;
    status = error.status;
  }
  assert.equal(status, native.status);
  assert.ok(output === Buffer.from(native.stdout, 'latin1').toString(), `the output of ${paths} differs`);
}

describe('sound programs', { skip: NO_JUDGE }, () => {
  for (const path of inside(ROOT).flatMap(inside)) {
    const name = path.slice(ROOT.length + 1);
    if (!/\.[cd]$/.test(name) || !name.includes(process.env.TEST_PROGRAMS ?? '')) continue;
    test(name, async () => {
      const files = path.endsWith('.d') ? inside(path) : [path];
      const sources = files.filter((file) => file.endsWith('.c'));
      const headers = inside(join(path, '..')).filter((file) => file.endsWith('.h'));
      const inputFile = path.replace(/\.[cd]$/, '.stdin');
      const input = existsSync(inputFile) ? readFileSync(inputFile) : '';
      const native = await execute(await buildNative(sources, ['-latomic'], [...files, ...headers]), [], { input });
      assertAgrees(native, sources, { checks: FORBIDDEN[name] ?? true }, { input });
    });
  }

  test('stb_image', { skip: skipUnless(existsSync(STB), 'libstb-dev') }, async () => {
    const args = ['alpha.png', 'palette.png', 'baseline.jpg', 'progressive.jpg'].map((name) => join(IMAGES, name));
    const sources = [resolve('test/script/fixtures/stb-image.c')];
    assertAgrees(
      await execute(await buildNative(sources, ['-I', STB]), args),
      sources,
      { includePaths: [STB] },
      { args },
    );
  });

  test('with a pointer into a packed struct', () => {
    const source = `struct __attribute__((packed)) { char tag; int n[2]; } odd = { 1, { 2, 3 } };
      int f(void) { int *volatile p = &odd.n[1]; return *p; }`;
    const program = compile(source, { checks: true });
    assert.match(program.warnings[0].message, /packed struct/);
    assert.equal(program.instantiate().call('f'), 3);
  });

  test('from csmith', { skip: skipUnless(existsSync(CSMITH), 'csmith (with libcsmith-dev)') }, async () => {
    const flags = process.env.TEST_CSMITH ? [] : ['--max-funcs', '5'];
    const count = Number(process.env.TEST_CSMITH ?? 2);
    for (let [seed, tried] = [SEED, 0]; tried < count; seed++) {
      assert.ok(seed - SEED < 2 * count + 20, 'too few of the programs end when gcc builds them');
      const source = join(scratch, `${seed}.c`);
      writeFileSync(source, (await execute('csmith', ['--seed', `${seed}`, ...flags])).stdout);
      const native = await execute(await buildNative([source], [`-I${CSMITH}`]), [], { timeout: 500 });
      // Some never end.
      if (native.status !== 0) continue;
      assertAgrees(native, [source], { includePaths: [CSMITH] });
      tried++;
    }
  });
});
