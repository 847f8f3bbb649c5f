// The JSON files that users write for the command. They must be read by every later release, so these never change.
// The other formats have their samples in test/headers/stored/, test/provision/stored-1/ and test/script/stored-1/.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { jsonOutput } from '../cli/run.js';
import { temporaryFolder } from '../support/native.js';

function fileWith(name, text) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  return path;
}

test('a stored file of overrides is read', () => {
  const header = fileWith(
    'a.h',
    'void drop(void *); char *copy(void); int make(int **out); typedef struct { char flag; } pair; extern int count;',
  );
  const { functions, types, variables } = jsonOutput(
    'bind',
    header,
    '--overrides',
    'test/interface/stored-1/overrides.json',
  );
  const [, copy, make] = functions;
  const released = ({ release }) => Object.values(release).map(({ name }) => name);
  assert.deepEqual([copy.options, released(copy)], [{ leaf: true }, ['drop']]);
  assert.deepEqual([make.options, released(make)], [{ errno: true }, ['drop']]);
  assert.deepEqual([types[0].members[0].type, variables[0].type], ['bool', 'uint']);
});

test('a stored file of languages is read', () => {
  const source = fileWith('a.st', 'int state; int answer(void) { return state + EXTRA; }');
  const { path } = jsonOutput('build', source, '--languages', 'test/interface/stored-1/languages.json');
  assert.equal(jsonOutput('call', path, 'int answer(void)').result, 42);
});
