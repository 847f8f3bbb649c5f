// Reading and checking recipes, and what earlier releases stored.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { provisioned } from '../../src/provision/index.js';
import { parseJson } from '../../src/provision/json.js';
import { planOf } from '../../src/provision/plan.js';
import { compareVersions, parseBounds } from '../../src/provision/version.js';
import { SEED } from '../support/native.js';
import { folderWith, recipeFile, useCache } from './projects.js';

const system = { library: 'z' };
const source = { path: 'x', build: 'make' };
const saved = (content) => join(folderWith({ 'r.json': content }), 'r.json');

test('a recipe is read as users save it', () => {
  const recipe = { name: 'a', system: { command: ['é'] } };
  const text = JSON.stringify(recipe, null, 2);
  const forms = [
    `\ufeff${text.replaceAll('\n', '\r\n')}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(text, 'latin1'),
    `// Comment\n${text.replace('"é"', '"é", /* more */')}`,
  ];
  for (const form of forms) assert.equal(planOf('f', pathToFileURL(saved(form))).key, planOf('f', recipe).key);
});

test('JSON is read as JSON.parse reads it', () => {
  const agrees = (text) => assert.deepEqual(parseJson(text, 'f'), JSON.parse(text));
  fc.assert(fc.property(fc.json({ maxDepth: 8 }), agrees), { seed: SEED });
});

test('bad JSON is refused with its line', () => {
  for (const [text, message] of [
    ['{\n"name": "a"\n"system": 1}', /r\.json:3:1: expected ',' or '}', got "system"/],
    ['{\n"path": "C:\\src"}', /:2:9: .*Write a backslash as/],
    ['{"name": "a",\n "name": "b"}', /:2:2: the key "name" is given twice/],
    ["{'name': 1}", /:1:2: expected a key in double quotes/],
    ['', /:1:1: expected a value, got the end of the file/],
    ['['.repeat(1e5), /nested more than 64 deep/],
    [Buffer.from([1, 0, 0, 0, 0, 3, 9]), /binary file, not a JSON recipe/],
  ]) {
    assert.throws(() => provisioned(saved(text)), { code: 'ERR_FERRULE_SYNTAX', message });
  }
});

test('a bad recipe is refused with its key', () => {
  for (const [changes, message] of [
    [{ sytem: system }, /unknown key 'sytem'. Did you mean 'system'/],
    [{}, /give 'system', 'source' or both/],
    [{ name: '../up', system }, /: name: expected a name/],
    [{ format: 2, novelty: 1 }, /reads format 1, not 2/],
    [{ system: [system, { ...system, version: '^1' }] }, /system\[1\]\.version: expected bounds/],
    [{ system: { command: ['x'], match: '(' } }, /system\.match: Invalid regular expression/],
    [{ source: { url: 'http://127.0.0.1:1/a.tgz', build: 'make' } }, /source: the key 'sha256' is missing/],
    [{ source: { ...source, build: ['make install'] } }, /source\.build\[0\]: expected a command as an array/],
    [{ source: { ...source, options: ['%{prefx}'] } }, /source\.options\[0\]: unknown placeholder.*'prefix'/],
    [{ source: { ...source, patches: ['gone'] } }, /source\.patches\[0\]: there is no file/],
    [{ source: { ...source, folder: 'a/../..' } }, /source\.folder: expected a folder inside/],
    [{ system, hooks: { afterBuilt: [] } }, /hooks: unknown key 'afterBuilt'/],
    [{ system, needs: ['gone.json'] }, /needs\[0\]: there is no file/],
    [{ system, needs: [{ name: 'b', system: {} }] }, /needs\[0\]: system: give 'pkgConfig'/],
  ]) {
    assert.throws(() => provisioned(recipeFile({ name: 'a', ...changes })), message);
  }
});

test('recipes that need each other are refused', () => {
  const other = JSON.stringify({ name: 'b', system, needs: ['../recipe.json'] });
  const file = recipeFile({ name: 'a', system, needs: ['deep/b.json'] }, { 'deep/b.json': other });
  assert.throws(() => provisioned(file), /need each other: a -> b -> a/);
  const own = { name: 'c', system, needs: [] };
  own.needs.push(own);
  assert.throws(() => provisioned(own), /c -> c/);
});

test('versions are ordered, and bounded', () => {
  const order = ['0.9', '1.0beta2', '1.0-rc1', 'v1.0', '1.0a', '1.0.1', '1.2', '1.10', '2024.01'];
  for (const [i, a] of order.entries()) {
    for (const [j, b] of order.entries()) assert.equal(compareVersions(a, b), Math.sign(i - j), `${a} ${b}`);
  }
  const within = (bounds) => order.filter(parseBounds('b', bounds));
  assert.deepEqual(within('>= 1.0.1, <2 !=1.2.0'), ['1.0.1', '1.10']);
  assert.deepEqual([within('=1.0.0'), within('1.1'), within('2024')], [['v1.0'], [], ['2024.01']]);
});

test('a stored recipe and record of format 1 are read', () => {
  const stored = 'test/provision/stored-1';
  const home = join(useCache('plain'), 'stored');
  const name = readdirSync(stored).find((file) => file.endsWith('.record'));
  const text = readFileSync(join(stored, name), 'utf8').replaceAll('@HOME@', home.replaceAll('\\', '/'));
  const { facts, contents } = JSON.parse(text);
  for (const [folder, names] of Object.entries(contents)) {
    mkdirSync(join(facts.prefix, folder), { recursive: true });
    for (const file of names.filter((each) => each.includes('.'))) writeFileSync(join(facts.prefix, folder, file), '');
  }
  writeFileSync(join(home, name.replace('record', `${process.platform}-${process.arch}.source.json`)), text);
  const result = provisioned(join(stored, 'recipe.json'));
  assert.deepEqual(JSON.parse(JSON.stringify(result)), facts);
  assert.ok(result.satisfies('=2.0'));
});
