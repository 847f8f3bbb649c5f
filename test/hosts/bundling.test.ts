// Bundles an application with the very script that docs/platforms.md gives, and runs it away from its project.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { generate } from 'ferrule/headers';
import { Project } from '../headers/project.js';
import { compileLibrary, temporaryFolder } from '../support/native.js';
import { LIBC, LIBRARY_SUFFIX } from '../support/platform.js';

const RECIPE = /^```js\n(\/\/ bundle\.mjs.*?)^```$/ms.exec(readFileSync('docs/platforms.md', 'utf8'))[1];
const HEADER = 'struct pair { int a, b; }; int apply(int (*f)(int), struct pair pair);';
const LIBRARY = compileLibrary(`${HEADER} int apply(int (*f)(int), struct pair pair) { return f(pair.a) + pair.b; }`);
const APPLICATION = `
  import { alloc, load } from 'ferrule';
  import { bindHeader } from 'ferrule/headers';
  import { strdup } from 'ferrule/libc';
  import { apply } from './pair.js';
  const abs = load('${LIBC}').func('int abs(int number)');
  let hot = 0;
  for (let i = 0; i < 20000; i++) hot += abs(-1);
  const { atoi } = bindHeader({ code: 'int atoi(const char *);' }, { library: '${LIBC}' }).functions;
  const results = [hot, atoi(strdup('12')), alloc('[2:int]', [3, 4]).view()[1], apply((x) => 2 * x, { a: 5, b: 1 })];
  abs.async(-6).then((last) => console.log([...results, last].join()));`;
const EXPECTED = '20000,12,4,11,6\n';

const project = new Project();
symlinkSync(resolve('node_modules/esbuild'), project.path('node_modules/esbuild'));
project.write('app.ts', APPLICATION);
project.write('pair.ts', generate({ code: HEADER }, { library: `./pair${LIBRARY_SUFFIX}` }));

/** Ferrule is a link here, and esbuild warns of `import.meta` only outside node_modules. */
function bundle(format, options = '') {
  rmSync(project.path('out'), { recursive: true, force: true });
  project.write(
    'bundle.mjs',
    RECIPE.replace('minify: true,', `$& preserveSymlinks: true,`).replace('});', `${options}});`),
  );
  const { status, stderr } = project.node(['bundle.mjs', format]);
  assert.equal(status, 0, stderr);
  const folder = temporaryFolder();
  cpSync(project.path('out'), folder, { recursive: true });
  cpSync(LIBRARY, join(folder, `pair${LIBRARY_SUFFIX}`));
  const file = join(folder, format === 'esm' ? 'app.mjs' : 'app.cjs');
  const run = (env = {}) => spawnSync(process.execPath, [file], { encoding: 'utf8', env: { ...process.env, ...env } });
  return { folder, file, run, warnings: stderr };
}

for (const format of ['esm', 'cjs']) {
  test(`a minified ${format} bundle needs only the kernel beside it`, () => {
    const { folder, run, warnings } = bundle(format);
    assert.equal(warnings, '');
    // The application's own name for something else.
    writeFileSync(join(folder, 'package.json'), '{ "imports": { "#c": "./other.cjs" } }');
    writeFileSync(join(folder, 'other.cjs'), 'throw new Error("not the C front end");');
    const { stdout, stderr } = run();
    assert.deepEqual({ stdout, stderr }, { stdout: EXPECTED, stderr: '' });
    assert.match(run({ FERRULE_DEBUG: '1' }).stderr, /not released at exit:\n.*\n {4}at .*app\.[cm]js/);
    rmSync(join(folder, 'kernel'), { recursive: true });
    assert.match(run().stderr, /copy ferrule\/dist\/kernel beside the bundle/);
  });

  test(`a minified ${format} bundle works with Ferrule left external`, () => {
    const { folder, file, run } = bundle(format, "external: ['ferrule'],");
    assert.ok(readFileSync(file).length < 10_000);
    rmSync(join(folder, 'kernel'), { recursive: true });
    symlinkSync(project.path('node_modules'), join(folder, 'node_modules'));
    const { stdout, stderr } = run();
    assert.equal(stdout, EXPECTED, stderr);
  });
}

test('a bundle that lacks the C front end says so', () => {
  assert.match(bundle('esm', "external: ['#c'],").run().stderr, /C declarations need .* mark ferrule as external/);
});

test('without import.meta.url, a relative library is refused, not sought in the working folder', () => {
  assert.match(
    bundle('cjs', 'define: {},').run().stderr,
    /from their own URL, and have none.*define import\.meta\.url/,
  );
});
