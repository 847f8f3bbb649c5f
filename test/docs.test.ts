// Each ```ts block of the README and the manual is a whole program. It must type-check and run, and a statement that
// ends in `// => value` must give that value.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { after, test } from 'node:test';
import { findLibrary } from 'ferrule';
import { bundleProgram } from './support/host.js';
import { skipUnless, skipWithoutTool } from './support/native.js';
import { ARM64, WINDOWS } from './support/platform.js';

const pages = ['README.md', ...readdirSync('docs').map((name) => join('docs', name))].filter((page) =>
  page.endsWith('.md'),
);
const folder = mkdtempSync('build/docs-');
after(() => rmSync(folder, { recursive: true }));

const examples = pages.flatMap((page) => {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^```ts\n(.*?)^```$/gms)].map((match) => {
    const line = text.slice(0, match.index).split('\n').length;
    return { page, title: `${page}:${line}`, file: join(folder, `${basename(page, '.md')}-${line}`), source: match[1] };
  });
});

/** The manual's examples are for x86-64 Linux, but for one page. The README's are for every system. */
function runsHere({ page }) {
  if (basename(page) === 'windows.md') return WINDOWS;
  return page === 'README.md' || (process.platform === 'linux' && !ARM64);
}

/** Some examples need a library or a tool that a machine need not have. */
function skipWithoutLibraries(source) {
  if (source.includes("language: 'c++'")) return skipWithoutTool('c++');
  const names = [...source.matchAll(/\bload(?:Fortran|Cpp)\('([\w+-]+)'/g)].map((match) => match[1]);
  const missing = names.find((name) => findLibrary(name) === null);
  return skipUnless(missing === undefined, `the library ${missing}`);
}

function assertRuns(file) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [file], { encoding: 'utf8', timeout: 60_000 });
  assert.equal(status, 0, stderr);
  return stdout;
}

function withAssertions(source) {
  const checked = source.replace(/^(\s*)(.+); +\/\/ => (.+)$/gm, '$1deepEqual($2, $3);');
  return `import { deepEqual } from 'node:assert/strict';\n${checked}`;
}

const emulated = process.env.TEST_HOST_NODE !== undefined && "the compiler runs on the machine's own Node";

test('every example type-checks', { skip: emulated }, () => {
  assert.ok(examples.length >= pages.length);
  for (const { file, source } of examples) writeFileSync(`${file}.ts`, source);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'esnext',
    module: 'nodenext',
    types: ['node'],
    skipLibCheck: true,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*.ts'] }));
  const { status, stdout } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder], {
    encoding: 'utf8',
  });
  assert.equal(status, 0, stdout);
});

for (const { title, file, source } of examples.filter(runsHere)) {
  test(`the example at ${title} runs`, { skip: skipWithoutLibraries(source) }, () => {
    writeFileSync(`${file}.mts`, withAssertions(source));
    bundleProgram(resolve(`${file}.mts`), `${file}.js`);
    assertRuns(`${file}.js`);
  });
}

test('the tour runs', () => {
  assert.match(assertRuns('examples/tour.js'), /snprintf: a bee has 6 legs and weighs 0\.1 g/);
});

test('the koffi program that the manual translates runs', {
  skip: !runsHere({ page: 'migrating.md' }) && 'it is for x86-64 Linux',
}, () => {
  const [, source] = /^```js\n(.*?)^```$/ms.exec(readFileSync('docs/migrating.md', 'utf8'));
  const file = join(folder, 'koffi.mjs');
  writeFileSync(file, withAssertions(source));
  assertRuns(file);
});

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  return Array.from(readFileSync(page, 'utf8').matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link between pages leads somewhere', () => {
  for (const page of pages) {
    for (const [, target, anchor] of readFileSync(page, 'utf8').matchAll(/\]\((?=[\w.#])([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const path = target ? join(dirname(page), target) : page;
      assert.ok(existsSync(path), `${page} links to ${target}`);
      if (anchor) assert.ok(anchorsOf(path).includes(anchor), `${page} links to ${target}#${anchor}`);
    }
  }
});

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  for (const page of pages.slice(1)) assert.ok(readme.includes(`(docs/${basename(page)})`), page);
});
