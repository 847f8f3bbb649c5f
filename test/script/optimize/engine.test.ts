// What V8 makes of the flags differs between its versions.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { compileProgram } from '../../../src/script/compile.js';
import { createModule } from '../../../src/script/engine.js';

setFlagsFromString('--allow-natives-syntax');
const isOptimised = new Function('f', 'return %IsTurboFanFunction(f)');

let modules = 0;

/** V8 shares the code of equal modules, so no two of these are equal. */
function compiled({ natives = 1, ...options } = {}) {
  const names = Array.from({ length: natives }, (_, index) => `native${index}`);
  const text = `${names.map((name) => `void ${name}(void);`).join('')}
    void straight(void) { ${names.map((name) => `${name}();`).join('')} }
    int looping(int n) { int sum = ${modules++}; while (n--) sum = sum * 3 + n; return sum; }`;
  return compileProgram([{ text }], options, () => undefined);
}

function exportsOf({ bytes, manifest }) {
  const functions = new Proxy({}, { get: () => assert.fail });
  const memory = new WebAssembly.Memory({ initial: 1 });
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: manifest.tableSize });
  const imports = {
    machine: { memory, table, trap: assert.fail, poll: assert.fail },
    natives: functions,
    system: functions,
  };
  return new WebAssembly.Instance(createModule(bytes, manifest.eager), imports).exports;
}

test('a function with a loop is optimised before its first call, and one with none is not', () => {
  for (const options of [{}, { fuel: false }, { optimize: 0 }]) {
    const { looping, straight } = exportsOf(compiled(options));
    assert.deepEqual([looping, straight].map(isOptimised), [true, false]);
  }
});

test('so it is among many natives', () => {
  assert.equal(isOptimised(exportsOf(compiled({ natives: 40 })).looping), true);
});

test("the host's flags are left as they were, whatever they were, even if the module is refused", () => {
  for (const flags of ['--no-wasm-lazy-compilation', '--wasm-lazy-compilation']) {
    setFlagsFromString(flags);
    const before = cachedDataVersionTag();
    for (const natives of [1, 40]) {
      const { bytes, manifest } = compiled({ natives });
      createModule(bytes, manifest.eager);
      assert.throws(() => createModule(bytes.subarray(1), manifest.eager), WebAssembly.CompileError);
      assert.equal(cachedDataVersionTag(), before);
    }
  }
});

test('V8 can still inline, guess callees and take its guesses back around such functions', () => {
  const text = `#define APART __attribute__((noinline))
    APART static int one(int n) { return n; }
    APART static int two(int n) { return n + 2; }
    int (*inner)(int) = one, (*outer)(int);
    APART int looping(int n) { int sum = 0; for (int i = n & 1; i < 2; i++) sum += inner(i) + one(i); return sum; }
    APART int hot(int n) { return looping(n) + outer(n) + inner(n); }
    int total(void) {
      int sum = 0;
      for (int round = 0; round < 4; round++) {
        outer = round < 2 ? looping : two, inner = round % 2 ? two : one;
        for (int i = 0; i < 1000000; i++) sum += hot(i & 3);
      }
      return sum;
    }`;
  const built = compileProgram([{ text }], { fuel: false }, () => undefined);
  assert.equal(exportsOf(built).total(), 38_000_000);
});
