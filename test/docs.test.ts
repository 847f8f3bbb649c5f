// Each ```ts block of the README and the manual is a whole program. It must type-check and run, and a statement that
// ends in `// => value` must give that value.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { after, test } from 'node:test';
import { transformSync } from 'esbuild';

const pages = ['README.md', ...readdirSync('docs').map((name) => join('docs', name))].filter((page) =>
  page.endsWith('.md'),
);
const folder = mkdtempSync('build/docs-');
after(() => rmSync(folder, { recursive: true }));

const examples = pages.flatMap((page) => {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^```ts\n(.*?)^```$/gms)].map((match) => {
    const line = text.slice(0, match.index).split('\n').length;
    return { title: `${page}:${line}`, file: join(folder, `${basename(page, '.md')}-${line}`), source: match[1] };
  });
});

function withAssertions(source) {
  const checked = source.replace(/^(\s*)(.+); +\/\/ => (.+)$/gm, '$1deepEqual($2, $3);');
  return `import { deepEqual } from 'node:assert/strict';\n${checked}`;
}

test('every example type-checks', () => {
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
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const { status, stdout } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder], {
    encoding: 'utf8',
  });
  assert.equal(status, 0, stdout);
});

for (const { title, file, source } of examples) {
  test(`the example at ${title} runs`, () => {
    writeFileSync(`${file}.js`, transformSync(withAssertions(source), { loader: 'ts', target: 'node20.19' }).code);
    const { status, stderr } = spawnSync(process.execPath, [`${file}.js`], { encoding: 'utf8', timeout: 60_000 });
    assert.equal(status, 0, stderr);
  });
}

test('every link between pages leads somewhere', () => {
  for (const page of pages) {
    for (const [, target] of readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([\w./-]+)[#)]/g)) {
      assert.ok(existsSync(join(dirname(page), target)), `${page} links to ${target}`);
    }
  }
});
