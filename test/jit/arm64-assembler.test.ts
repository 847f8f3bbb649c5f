/** Each AArch64 instruction, with every register and kind of offset, must have the bytes that the GNU assembler gives it. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Assembler, at, Label } from '../../src/jit/arm64/assembler.js';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';

const skip = skipWithoutTool('aarch64-linux-gnu-as');
const object = join(temporaryFolder(), 'code.o');

const GENERAL = Array.from({ length: 31 }, (_, number) => `x${number}`).filter((name) => name !== 'x18');
const VECTORS = Array.from({ length: 32 }, (_, number) => `v${number}`);
const BASES = ['x0', 'x19', 'x29', 'sp'];

function assemble(lines) {
  execFileSync('aarch64-linux-gnu-as', ['-march=armv8.5-a', '-o', object], { input: `${lines.join('\n')}\n` });
  execFileSync('aarch64-linux-gnu-objcopy', ['-O', 'binary', '-j', '.text', object]);
  return readFileSync(object);
}

function encode(emit) {
  const code = new Assembler();
  emit(code);
  return Buffer.from(code.finish());
}

const product = (lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);

/** Calls `method` with each of `rows`. `text` writes the same for `as`. */
function check(name, method, rows, text) {
  test(name, { skip }, () => {
    const expected = assemble(rows.map((row) => text(...row)));
    let start = 0;
    for (const row of rows) {
      const actual = encode((code) => code[method](...row));
      const theirs = expected.subarray(start, start + actual.length);
      assert.equal(actual.toString('hex'), theirs.toString('hex'), text(...row));
      start += actual.length;
    }
    assert.equal(start, expected.length);
  });
}

function sized(register, size) {
  if (register.startsWith('v')) return { 1: 'b', 2: 'h', 4: 's', 8: 'd', 16: 'q' }[size] + register.slice(1);
  return size === 8 ? register : `w${register.slice(1)}`;
}

function constant(to, value) {
  const pieces = BigInt.asUintN(64, BigInt(value)).toString(16).padStart(16, '0').match(/..../g).reverse();
  const lines = pieces.map((piece, index) => `mov${index ? 'k' : 'z'} ${to}, 0x${piece}, lsl ${16 * index}`);
  return lines.filter((_, index) => index === 0 || pieces[index] !== '0000').join('; ');
}

for (const [method, stem] of Object.entries({ load: 'ldr', store: 'str' })) {
  for (const size of [1, 2, 4, 8, 16]) {
    const registers = [...(size < 16 ? [...GENERAL, 'xzr'] : []), ...VECTORS];
    const memory = (offsets) => BASES.flatMap((base) => offsets.map((offset) => at(base, offset)));
    const rows = (offsets) =>
      product([registers, memory(offsets), [size], [false, true]]).filter(
        ([register, , , signed]) => !signed || (method === 'load' && size < 4 && register.startsWith('x')),
      );
    const text = (register, signed, address) => {
      const suffix = (register.startsWith('x') && { 1: 'b', 2: 'h' }[size]) || '';
      return `${stem}${signed ? 's' : ''}${suffix} ${sized(register, size)}, [${address}]`;
    };
    check(
      `${stem} of ${size} bytes`,
      method,
      rows([0, 1, -1, -256, 255, size, 256, size * 4095]),
      (register, { base, offset }, _, signed) => text(register, signed, `${base}, ${offset}`),
    );
    check(
      `${stem} of ${size} bytes, out of an offset's reach`,
      method,
      rows([-257, size * 4096, 0x412345, ...(size > 1 ? [257] : [])]),
      (register, { base, offset }, _, signed) =>
        `${constant('x16', offset)}; ${text(register, signed, `${base}, x16`)}`,
    );
  }
}

const CONSTANTS = [0, 1, 0xffff, 0x10000, 2 ** 32, 2 ** 48 - 1, 0xb400007123456789n, 2n ** 64n - 1n, -64];
check('movz and movk', 'loadConstant', product([GENERAL, CONSTANTS]), constant);

const WITH_SP = [...GENERAL, 'sp'];
const add = (to, from, value) => `add ${to}, ${from}, ${value}`;
check('add and sub', 'add', product([WITH_SP, WITH_SP, [0, 1, 4095, 4096, 0xfff000, -1, -4095, -8192]]), add);
check('add and sub of 24 bits', 'add', product([BASES, BASES, [4097, 0xffffff, -0x412345]]), (to, from, value) =>
  [add(to, from, value - (value % 4096)), add(to, to, value % 4096)].join('; '),
);
check(
  'and',
  'alignDown',
  product([WITH_SP, GENERAL, [2, 16, 64, 1 << 20]]),
  (to, from, align) => `and ${to}, ${from}, ${-align}`,
);

const between = (mnemonic, toSize, fromSize) => (to, from) =>
  `${mnemonic} ${sized(to, toSize)}, ${sized(from, fromSize)}`;
check('mov', 'moveNumber', product([GENERAL, GENERAL]), between('mov', 4, 4));
check('fmov', 'moveNumber', product([VECTORS, VECTORS]), between('fmov', 8, 8));
check('fmov to a general register', 'moveFromVector', product([GENERAL, VECTORS]), between('fmov', 8, 8));
check('fcvt to a double', 'widenFloat', product([VECTORS, VECTORS]), between('fcvt', 8, 4));
check('fcvt to a float', 'narrowDouble', product([VECTORS, VECTORS]), between('fcvt', 4, 8));
check('fcvt from a half', 'widenFloat', product([VECTORS, VECTORS, [2]]), between('fcvt', 8, 2));
check('fcvt to a half', 'narrowDouble', product([VECTORS, VECTORS, [2]]), between('fcvt', 2, 8));
check('bti', 'landingPad', [[]], () => 'bti c');
check('a prologue', 'enter', [[16], [32], [496]], (size) => `stp x29, x30, [sp, -${size}]!; mov x29, sp`);
check('an epilogue', 'leave', [[16], [32], [496]], (size) => `mov sp, x29; ldp x29, x30, [sp], ${size}; ret`);
check('blr', 'call', product([GENERAL]), (target) => `blr ${target}`);
check('br', 'jump', product([GENERAL]), (target) => `br ${target}`);
check('a literal', 'literal', [[0], [2 ** 32 - 1], [2 ** 48 - 8]], (value) => `.quad ${value}`);

test('branches and literal loads reach labels before and after them', { skip }, () => {
  const actual = encode((code) => {
    const [start, end] = [new Label(), new Label()];
    code.place(start);
    for (const register of GENERAL) {
      for (const label of [start, end]) {
        code.jumpIf(register, 'zero', label);
        code.jumpIf(register, 'notZero', label);
        code.loadLiteral(register, label);
      }
    }
    code.place(end);
  });
  const lines = product([GENERAL, ['1b', '2f'], ['cbz', 'cbnz', 'ldr']]).map(
    ([register, label, mnemonic]) => `${mnemonic} ${register}, ${label}`,
  );
  assert.deepEqual(actual, assemble(['1:', ...lines, '2:']));
});

test('what it cannot encode is refused, and so is the register that platforms reserve', () => {
  for (const register of ['x18', 'x31', 'w0', 'v32']) {
    assert.throws(() => new Assembler().call(register), { message: `The assembler has no register ${register}` });
  }
  assert.throws(() => new Assembler().add('x0', 'x0', 1 << 24), /cannot add/);
  const [code, far] = [new Assembler(), new Label()];
  code.place(far);
  for (let count = 0; count < 1 << 17; count++) code.literal(0);
  assert.throws(() => code.jumpIf('x0', 'zero', far), /cannot reach/);
});
