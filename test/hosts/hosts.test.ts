// What differs between Node, Bun, Deno and Electron. This file runs on each of the first three.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { outputOf } from '../support/child.js';
import { LIBC, skipOn } from '../support/platform.js';

const PRELUDE = `const libc = load('${LIBC}');`;
const AS_ELECTRON = { env: { FERRULE_EXTERNAL_BUFFERS: '0', FERRULE_FAST: '1' } };

test('without external buffers, view() refuses native memory, which can still be read and written', () => {
  const program = `${PRELUDE}
    assert.equal(fastPath().enabled, false);
    const foreign = libc.func('calloc', '(size_t, size_t) -> *[2:int]')(2, 4);
    for (const numbers of [foreign, alloc('[2:int]')]) {
      assert.throws(() => numbers.view(), { code: 'ERR_FERRULE_UNSUPPORTED', message: /read\\(\\).*pointer\\(array/ });
      numbers.value[1] = 7;
      console.log(numbers.read().join());
    }`;
  assert.equal(outputOf(program, AS_ELECTRON), '0,7\n0,7');
});

test("without external buffers, a pointer into JavaScript's memory has views that share it", () => {
  const program = `${PRELUDE}
    const bytes = pointer(new Uint8Array(4), t.uint8);
    const view = bytes.at(1).view(2);
    libc.func('memset', '(*void, int, size_t) -> void')(bytes, 9, 2);
    view[1] = 5;
    console.log(view.join(), String(bytes.at(2).value));`;
  assert.equal(outputOf(program, AS_ELECTRON), '9,5 5');
});

test('small and young buffers keep their addresses through collections', () => {
  const program = `${PRELUDE}
    const memset = libc.func('memset', '(*void, int, size_t) -> void');
    const arrays = Array.from({ length: 3000 }, (_, i) => (i % 2 ? new Uint8Array(1 + i) : Buffer.alloc(1 + (i % 50))));
    const addresses = arrays.map((array) => pointer(array).address);
    // JavaScriptCore moves a typed array's data when its buffer is first asked for.
    for (const array of arrays) array.buffer;
    gc();
    for (const address of addresses) memset(pointer(address), 7, 1);
    console.log(String(arrays.filter((array) => array[0] === 7).length));`;
  assert.equal(outputOf(program, { flags: ['--expose-gc'] }), '3000');
});

test('C prototypes and headers bind', () => {
  const program = `${PRELUDE}
    import { bindHeader } from 'ferrule/headers';
    const { functions } = bindHeader({ code: 'int abs(int);' }, { library: '${LIBC}' });
    console.log([libc.func('int atoi(const char *text)')('12'), functions.abs(-3)].join());`;
  assert.equal(outputOf(program), '12,3');
});

for (const ending of ['', 'process.exit();']) {
  const skip = skipOn('win32', 'C ends its lines in another way there');
  test(`what C has printed to a pipe arrives when the program ends ${ending || 'by itself'}`, { skip }, () => {
    assert.equal(outputOf(`${PRELUDE} libc.func('puts', '(*char) -> int')('from C'); ${ending}`), 'from C');
  });
}
