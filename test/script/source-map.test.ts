// The source map of a debug build, as V8 and node:module read it.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { compile, createDebugger, loadModule } from 'ferrule/script';
import { output } from '../cli/run.js';

const SOURCES = [
  { name: 'first.c', code: 'int second(int);\n\nint first(int n) {\n  return second(n) + 1; // é\n}\n' },
  {
    name: 'sub dir/second.c',
    code: `void look(void);${'\n'.repeat(700)}int second(int n) {\n    look();\n  return n;\n}`,
  },
];

const sectionsOf = (bytes) => WebAssembly.Module.customSections(new WebAssembly.Module(bytes), 'sourceMappingURL');

function mapOf(bytes) {
  const [section, ...others] = sectionsOf(bytes);
  assert.equal(others.length, 0);
  const text = Buffer.from(section).toString('latin1');
  return new SourceMap(JSON.parse(Buffer.from(text.slice(text.indexOf('base64,') + 7), 'base64').toString()));
}

function placeIn(map, position) {
  const { originalSource, originalLine, originalColumn } = map.findEntry(0, position);
  return `${originalSource}:${originalLine + 1}:${originalColumn + 1}`;
}

test("it maps the positions in V8's stack traces, and has the sources", () => {
  const program = compile(SOURCES, { debug: true });
  const map = mapOf(program.save());
  let stack = '';
  const look = () => {
    stack = new Error().stack;
  };
  program.instantiate({ natives: { look } }).call('first', 1);
  const positions = [...stack.matchAll(/wasm-function\[\d+\]:(0x\w+)/g)].map(([, position]) => Number(position));
  const lines = positions.map((position) => placeIn(map, position).replace(/:\d+$/, ''));
  assert.deepEqual(lines, ['sub dir/second.c:702', 'first.c:4']);
  const { version, sources, sourcesContent } = map.payload;
  assert.equal(version, 3);
  for (const { name, code } of SOURCES) assert.equal(sourcesContent[sources.indexOf(name)], code);
});

test('it agrees with the debugger at every byte of code', () => {
  const program = compile(SOURCES, { debug: true });
  const [bytes, session] = [program.save(), createDebugger(program, { onStop() {} })];
  const map = mapOf(bytes);
  const places = Array.from(bytes, (_, position) => session.placeAt(position)).filter(Boolean);
  assert.ok(places.length > 100);
  for (const { position, file, line, column } of places)
    assert.equal(placeIn(map, position), `${file}:${line}:${column}`);
});

test('only a debug build has one', () => {
  assert.deepEqual(sectionsOf(compile(SOURCES).save()), []);
});

test('ferrule compile -g saves it, in a module that runs', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'ferrule-map-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const [source, module] = ['test/cli/debugged/shapes.c', join(folder, 'shapes.wasm')];
  output('compile', '-g', source, '-o', module);
  assert.ok(mapOf(readFileSync(module)).payload.sourcesContent.includes(readFileSync(source, 'utf8')));
  assert.equal(loadModule(module).instantiate().run(), 9);
});
