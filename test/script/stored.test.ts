// What a release saved must run in every later one, so the sample is never made again once its format is released. Until then:
//   node -e "fs.writeFileSync('test/script/stored-1/sample.wasm', require('ferrule/script').compile({ path: 'test/script/stored-1/sample.c' }).save())"
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadModule } from 'ferrule/script';

const program = loadModule('test/script/stored-1/sample.wasm');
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
