import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alloc, load, registry, t } from 'ferrule';
import { outputOf } from '../support/child.js';
import { refuses } from '../support/errors.js';
import { compileLibrary } from '../support/native.js';
import { ARM64, WINDOWS } from '../support/platform.js';

/** Where a large argument is a copy and a pointer to it, the pointers take stack too. */
const MOST_LARGE = WINDOWS || ARM64 ? 63 : 64;

const path = compileLibrary(`
  typedef struct { unsigned char bytes[65536]; } Large;
  int ends(${Array.from({ length: MOST_LARGE }, (_, i) => `Large p${i}`)}) { return p0.bytes[0] * 100 + p${MOST_LARGE - 1}.bytes[65535]; }
  Large reversed(Large in) { Large out; for (int i = 0; i < 65536; i++) out.bytes[i] = in.bytes[65535 - i]; return out; }
`);
const lib = load(path);
const LARGE = '{ bytes: [65536:uint8] }';

test('an argument may have 64 KiB and no more', () => {
  const bytes = Uint8Array.from({ length: 65536 }, (_, i) => i * 7 + (i >> 8));
  assert.deepEqual(lib.func('reversed', `(${LARGE}) -> ${LARGE}`)({ bytes }).bytes, [...bytes].reverse());
  refuses(
    () => lib.func('reversed', '(int, { bytes: [65537:uint8] }) -> void'),
    'FerruleError',
    'LIMIT',
    /^reversed: Argument 2/,
  );
});

test('a frame of more than 4 MiB is refused when binding', () => {
  refuses(() => lib.func('ends', t.fn(Array(65).fill(LARGE), t.int)), 'FerruleError', 'LIMIT', /4194304/);
  refuses(() => lib.func('ends', t.fn(Array(270_000).fill(t.longdouble), t.int)), 'FerruleError', 'LIMIT');
  refuses(() => lib.func('ends', '() -> { bytes: [1000000000000:uint8] }'), 'FerruleError', 'LIMIT');
});

test('a frame of 4 MiB works, and is refused on a thread whose stack is too small', () => {
  const call = `load(${JSON.stringify(path)}).func('ends', '(${Array(MOST_LARGE).fill(LARGE)}) -> int')(...Array(${MOST_LARGE}).fill({ bytes: new Uint8Array(65536).fill(3) }))`;
  assert.equal(outputOf(`console.log(${call})`), '303');
  // Windows gives no thread less stack than the executable asks for.
  if (WINDOWS) return;
  const inWorker = `const { load } = require('ferrule'); try { ${call}; } catch (error) { console.log(error.name, error.code); }`;
  const program = `import { Worker } from 'node:worker_threads'; new Worker(${JSON.stringify(inWorker)}, { eval: true, execArgv: ['--no-warnings'] });`;
  assert.equal(outputOf(program), 'RangeError ERR_FERRULE_LIMIT');
});

test('a struct nested 60 deep is passed by value', () => {
  const type = `${'{ in: '.repeat(60)}int${' }'.repeat(60)}`;
  const nest = (value) => Array.from({ length: 60 }).reduce((inner) => ({ in: inner }), value);
  assert.deepEqual(load('c').func('abs', `(${type}) -> ${type}`)(nest(-4)), nest(4));
});

test('a copy of too many values is refused at once', () => {
  const doubled = Array.from({ length: 50 }, (_, i) => `@D${i + 1} = { a: @D${i}, b: @D${i} };`).join('');
  for (const type of ['[4000000000:{}]', '[60000:[60000:{}]]', registry(`@D0 = {}; ${doubled}`).get('D50')]) {
    refuses(() => alloc(type).read(), 'RangeError', 'LIMIT', /Use a view/);
  }
});
