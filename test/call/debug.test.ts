import assert from 'node:assert/strict';
import { test } from 'node:test';
import { outputOf, runProgram } from '../support/child.js';
import { compileLibrary } from '../support/native.js';
import { RUNTIME, skipOn, WINDOWS } from '../support/platform.js';

const path = compileLibrary(`
  #include <stdlib.h>
  #include <unistd.h>
  void doze(int microseconds, void *unused) { usleep(microseconds); }
  static char *kept;
  void poke(int unused, char *bytes, int offset) { bytes[offset] ^= 0x55; }
  void keep(char *bytes) { kept = bytes; }
  void poke_kept(int offset) { kept[offset] ^= 0x55; }
  int fault(volatile int *nowhere) { return *nowhere; }
  void give_up(void) { abort(); }
  int overflow(int n) { volatile char room[1000] = {n}; return overflow(n + 1) + room[0]; }
  int apply(int (*f)(void)) { return f(); }
`);
const env = { FERRULE_DEBUG: '1' };
const PRELUDE = `const lib = load(${JSON.stringify(path)}); const poke = lib.func('poke', '(int, *char, int) -> void');`;

// The guards around a whole block of the heap are glibc's own header and slack.
for (const [what, value, noun, offsets = [5, -1]] of [
  ['an allocation', "alloc('[4:char]')", 'an allocation of 4', WINDOWS ? [5] : undefined],
  ['a string', "'abc'", 'a copy of 4'],
  ['an array', '[1, 2, 3]', 'a copy of 4'],
  ['a slice of a buffer', 'Buffer.alloc(100).subarray(50, 54)', 'a buffer of 4'],
  ...(WINDOWS ? [] : [['a whole buffer', 'new Uint8Array(4)', 'a buffer of 4']]),
]) {
  test(`a write just outside ${what} is reported after the call`, {
    skip: what === 'a whole buffer' && skipOn('bun', 'its buffers have no slack of malloc to watch'),
  }, () => {
    const program = `${PRELUDE}
      const value = ${value};
      for (let i = 0; i < 100; i++) poke(0, value, i % 4);
      for (const offset of [${offsets}]) {
        try { poke(0, value, offset); } catch ({ code, message }) { console.log(code, message); }
      }
      poke(0, value, 0);
      value.free?.();`;
    assert.deepEqual(
      outputOf(program, { env }).split('\n'),
      [
        `ERR_FERRULE_MEMORY_CORRUPTED poke wrote 2 bytes past the end of ${noun} bytes, in argument 2`,
        `ERR_FERRULE_MEMORY_CORRUPTED poke wrote 1 byte before the start of ${noun} bytes, in argument 2`,
      ].slice(0, offsets.length),
    );
  });
}

test('an overflow through a pointer that C kept, or in an asynchronous call, is reported too', () => {
  const program = `${PRELUDE}
    const block = alloc('[8:char]');
    lib.func('keep', '(*char) -> void')(block);
    assert.throws(() => lib.func('poke_kept', '(int) -> void')(8), /poke_kept wrote 1 byte past the end of an allocation of 8/);
    await assert.rejects(poke.async(0, 'abc', 4), { code: 'ERR_FERRULE_MEMORY_CORRUPTED' });
    pointer(block.address, t.char).at(8).value = 0;
    assert.throws(() => block.free(), /Something wrote 1 byte past/);
    load('c').func('free', '(*void) -> void')(alloc(t.int).take());`;
  assert.equal(outputOf(program, { env }), '');
});

for (const [name, call, signal] of [
  ['fault', "lib.func('fault', '(*int) -> int')(null)", 'SIGSEGV'],
  ['fault', "lib.func('fault', '(*int) -> int').async(null)", 'SIGSEGV'],
  ['fault', "lib.func('apply', '(() -> int) -> int')(() => lib.func('fault', '(*int) -> int')(null))", 'SIGSEGV'],
  ['give_up', "lib.func('give_up', '() -> void')()", 'SIGABRT'],
  ['overflow', "lib.func('overflow', '(int) -> int')(0)", 'SIGSEGV'],
]) {
  const cause = WINDOWS && signal === 'SIGSEGV' ? 'access violation' : signal;
  const skip = name === 'overflow' && skipOn('win32', 'Wine hangs on any stack overflow');
  test(`${cause} names the function and the call site: ${call}`, { skip }, () => {
    const program = `${PRELUDE} function culprit() { return [${call}]; } await culprit()[0];`;
    const result = runProgram(program, { env });
    // Bun and Deno have their own handlers, which end the process in their own way.
    if (WINDOWS) assert.ok(result.status > 1, `status ${result.status}`);
    else assert.ok(RUNTIME === 'node' ? result.signal === signal : result.signal, String(result.signal));
    assert.match(
      result.stderr,
      new RegExp(`^ferrule: ${cause} in ${name}, called\\n(    at .*\\n)*    at culprit \\(.*:2:\\d+\\)`),
    );
    assert.doesNotMatch(result.stderr, /dist\/chunks/);
    assert.doesNotMatch(runProgram(program).stderr, RUNTIME === 'node' && !WINDOWS ? /./ : /ferrule:/);
  });
}

test('WebAssembly still traps as an exception', () => {
  // (module (memory 1) (func (export "f") (result i32) (i32.load (i32.const -1))))
  const wasm = '0061736d010000000105016000017f030201000503010001070501016600000a09010700417f2802000b';
  const program = `${PRELUDE} poke(0, 'a', 0);
    const { f } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${wasm}', 'hex'))).exports;
    assert.throws(() => lib.func('apply', '(() -> int) -> int')(() => f()), WebAssembly.RuntimeError);`;
  assert.equal(outputOf(program, { env }), '');
});

test('what was never released is listed at exit, with where it was made', () => {
  const program = `${PRELUDE}
    const libc = load('c');
    const malloc = libc.func('malloc', t.fn([t.size_t], t.owned('*void', libc.func('free', '(*void) -> void'))));
    function leaky() { return [alloc('[3:int]'), callback('() -> void', function onTick() {}), malloc(1)]; }
    globalThis.kept = [0, 1].map(leaky);
    alloc(t.double).free();
    const late = alloc(t.short);
    process.on('exit', () => late.free());`;
  const { status, stderr } = runProgram(program, { env });
  assert.equal(status, 0);
  assert.deepEqual(stderr.match(/^(?! {4}at).+|(?<=made\n {4}at )\w+/gm), [
    'ferrule: not released at exit:',
    ...['12 bytes of memory', 'the callback onTick ()->void', 'an owned *void'].flatMap((what) => [
      `  2 x ${what}, made`,
      'leaky',
    ]),
  ]);
  assert.equal(outputOf(program), '');
});

test('correct code with pooled and neighbouring buffers gets no report', () => {
  const program = `${PRELUDE}
    import { hexdump, stdout } from 'ferrule/libc';
    for (let i = 0; i < 500; i++) poke(0, Buffer.from('pooled'), 0), hexdump(Buffer.from('x'));
    const all = Buffer.alloc(128);
    const libc = load('c');
    const filling = libc.func('memset', '(*void, int, size_t) -> void').async(all.subarray(64), 7, 64);
    lib.func('doze', '(int, *void) -> void')(20000, all.subarray(0, 64));
    await filling;
    stdout.write(String(all[64]));
    stdout.flush();`;
  assert.equal(outputOf(program, { env }), '7');
});
