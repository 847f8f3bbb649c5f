import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { compileLibrary, temporaryFolder } from '../support/native.js';
import { assertFails, jsonOutput, output } from './run.js';

const folder = temporaryFolder();
const bytes = readFileSync(
  compileLibrary(`
    #include <stdlib.h>
    int table[3];
    void greet(void) {}
    __attribute__((constructor)) static void on_load(void) { abort(); }`),
);

function save(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

test("the path and the exports are listed, and none of the library's code runs", () => {
  const path = save('lib one.so', bytes);
  const text = output('symbols', path);
  assert.equal(text.split('\n')[0], path);
  assert.match(text, /^function +\d+ +greet\n\w+ +12 +table$/m);
  const listed = jsonOutput('symbols', path);
  assert.deepEqual([listed.path, ...listed.symbols.map(({ name }) => name)], [path, 'greet', 'table']);
});

test('a control character in a name does not reach the terminal', () => {
  const path = save('odd.so', Buffer.from(bytes.toString('latin1').replaceAll('greet', 'g\x1b[2J'), 'latin1'));
  assert.match(output('symbols', path), / g\\x1b\[2J$/m);
});

test('a failure names its cause', () => {
  assertFails(['symbols', 'no-such-library'], /no-such-library/);
  assertFails(['symbols', save('text.so', 'not a library')], /text\.so/);
});

test('C++ names are demangled, unless they are malformed or the flag says not to', () => {
  const path = compileLibrary('void _ZN3geo4areaEdd(void) {} void _ZN9broken(void) {}');
  assert.match(output('symbols', path), / geo::area\(double, double\)\n.* _ZN9broken$/m);
  assert.match(output('symbols', '--mangled', path), / _ZN3geo4areaEdd$/m);
  assert.deepEqual(
    jsonOutput('symbols', path).symbols.map(({ name, demangled }) => [name, demangled]),
    [
      ['_ZN3geo4areaEdd', 'geo::area(double, double)'],
      ['_ZN9broken', undefined],
    ],
  );
});
