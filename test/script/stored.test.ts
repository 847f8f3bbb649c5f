// What a release saved must run in every later one. So a sample is never made again: what is new gets a new sample.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { loadModule } from 'ferrule/script';
import { openModule } from '../../src/script/format/index.js';
import { limitsFrom } from '../../src/script/instance/limits.js';
import { Machine } from '../../src/script/instance/machine.js';
import { createServices } from '../../src/script/instance/services.js';
import { temporaryFolder } from '../support/native.js';

const pathOf = (name) => `test/script/stored-1/${name}.wasm`;
const program = loadModule(pathToFileURL(pathOf('sample')));
const natives = { host_scale: (n) => n * 2 };

test('a module in format 1 runs', () => {
  let output = '';
  const stdout = { write: (bytes) => (output += Buffer.from(bytes)) };
  const instance = program.instantiate({ natives, stdout, stdin: 'typed', env: { NAME: 'value' } });
  assert.deepEqual([instance.run(['argument']), output], [7, 'argument value typed 1.41 0\n']);
});

test('its functions and variables have their types', () => {
  const instance = program.instantiate({ natives, limits: { time: Infinity } });
  assert.deepEqual(instance.call('turn', { x: 1, y: 2 }, 0), { x: 1, y: 2 });
  assert.equal(instance.get('calls'), 42);
  assert.equal(
    instance.call('apply', (n) => n + 1, 20),
    41,
  );
});

test('it keeps to its limits, and has its lines', () => {
  const instance = program.instantiate({ natives, limits: { time: 50 } });
  for (const [name, args, line] of [
    ['first', [null], 21],
    ['spin', [], 22],
    ['sink', [0], 23],
  ]) {
    assert.throws(
      () => instance.call(name, ...args),
      ({ frames }) => frames[0].name === name && frames[0].line === line,
    );
  }
});

test('each system call does what a stored module expects', () => {
  const folders = [{ path: temporaryFolder(), writable: true }];
  const asm = (text, inputs, outputs) => {
    outputs[0] = text === 'twice' ? inputs[0] * 2n : 0n;
  };
  const system = loadModule(pathOf('system'));
  const instance = system.instantiate({ folders, env: { NAME: 'value' }, asm });
  // These have assertions of their own.
  for (const name of ['descriptors', 'paths', 'process']) instance.call(name);
  assert.equal(readFileSync(`${folders[0].path}/data`, 'utf8'), 'abcde');
  assert.equal(instance.call('hook', 21), 42n);
  assert.throws(() => instance.call('leave', 3), { code: 'ERR_FERRULE_EXITED', status: 3 });
  assert.throws(() => system.instantiate().call('fail'), { code: 'ERR_FERRULE_ABORTED', status: 134 });
});

test('a checked module reports each fault, at its line', () => {
  const checked = loadModule(pathOf('checked'));
  const lines = readFileSync('test/script/stored-1/checked.c', 'utf8').split('\n');
  const instance = checked.instantiate();
  assert.equal(instance.call('sound', 2), 3);
  assert.ok(instance.stackUse().peak > 0);
  const faults = [...checked.functions.keys()].filter((name) => name !== 'sound');
  assert.equal(faults.length, 18);
  for (const name of faults) {
    const run = () => {
      using fresh = checked.instantiate();
      fresh.call(name, 2);
    };
    assert.throws(run, ({ report: { kind, frames, leaks } }) => {
      assert.ok(name.replaceAll('_', '-').startsWith(kind), `${name} is reported as ${kind}`);
      const { line } = (leaks?.[0].made ?? frames).find((frame) => frame.name === name);
      return lines[line - 1].includes(` ${name}(`);
    });
  }
});

// It imports the debugger's hooks, though no debugger can attach to a saved module.
test('a debug build runs', () => {
  const instance = loadModule(pathOf('debug')).instantiate();
  assert.deepEqual([instance.run(), instance.get('total')], [42, 40]);
});

// A module that imports a name which is gone cannot start. So the tests above guard every name, as long as this holds.
test('the stored modules import all that the host offers', () => {
  const [offered, imported] = [new Set(), new Set()];
  for (const sample of ['sample', 'system', 'checked', 'debug']) {
    const { bytes, manifest } = openModule(readFileSync(pathOf(sample)));
    const machine = new Machine(manifest, limitsFrom(undefined));
    const modules = { machine: machine.imports, system: createServices(machine, {}).imports };
    for (const [module, names] of Object.entries(modules))
      for (const name of Object.keys(names)) offered.add(`${module}.${name}`);
    for (const { module, name } of WebAssembly.Module.imports(new WebAssembly.Module(bytes)))
      if (module in modules) imported.add(`${module}.${name}`);
  }
  assert.deepEqual([...imported].sort(), [...offered].sort());
});
