// The public interface is a promise, so no change to it goes unseen.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { createPatch } from 'diff';
import { isValue, readEntryPoints } from '../../scripts/interface/declarations.js';
import { withAny, withoutExample } from '../../scripts/interface/documentation.js';
import { environmentVariables, errorCodes, REPORT, reportOf } from '../../scripts/interface/report.js';

const built = readEntryPoints();
const { checker, entryPoints } = built;

test('the interface is as the report has it', () => {
  const [stored, present] = [readFileSync(REPORT, 'utf8').replaceAll('\r\n', '\n'), reportOf(built)];
  if (stored !== present)
    assert.fail(`If this change breaks no program, run 'npm run interface'.\n${createPatch(REPORT, stored, present)}`);
});

test('each entry point exports the values that it declares, and no others', async () => {
  for (const { name, exports } of entryPoints) {
    const declared = exports.filter(isValue).map((each) => each.name);
    assert.deepEqual(Object.keys(await import(name)), declared, name);
  }
});

test('each function, class and method has an example', () => {
  assert.deepEqual(
    entryPoints.flatMap((each) => withoutExample(checker, each)),
    [],
  );
});

test('no declaration has `any`', () => {
  assert.deepEqual(entryPoints.flatMap(withAny), []);
});

test('the manual names each error code and environment variable', () => {
  const pages = readdirSync('docs').filter((name) => name.endsWith('.md'));
  const manual = pages.map((name) => readFileSync(`docs/${name}`, 'utf8')).join('\n');
  const reasons = errorCodes(checker, entryPoints).map((code) => code.replace('ERR_FERRULE_', ''));
  const isNamed = (name) => new RegExp(`(\\b|ERR_FERRULE_)${name}\\b`).test(manual);
  assert.deepEqual(
    [...reasons, ...environmentVariables()].filter((name) => !isNamed(name)),
    [],
  );
});
