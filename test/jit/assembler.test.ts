/** Each instruction, with every register and kind of address, must have the bytes that the GNU assembler gives it. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { Assembler, at, Label } from '../../src/jit/x64/assembler.js';
import { skipWithoutTool, temporaryFolder } from '../support/native.js';

const skip = skipWithoutTool('as') || skipWithoutTool('objdump');
const object = join(temporaryFolder(), 'code.o');

const GENERAL = 'rax rcx rdx rbx rsp rbp rsi rdi r8 r9 r10 r11 r12 r13 r14 r15'.split(' ');
const XMM = Array.from({ length: 16 }, (_, number) => `xmm${number}`);
const OFFSETS = [0, 1, -1, 64, 127, 128, -128, -129, 0x12345678, -(2 ** 31)];
const MEMORY = GENERAL.flatMap((base) => OFFSETS.map((offset) => at(base, offset)));
const WIDTHS = {
  1: 'byte',
  2: 'word',
  4: 'dword',
  8: 'qword',
  10: 'tbyte',
  16: 'xmmword',
  32: 'ymmword',
  64: 'zmmword',
};

function spell(operand, size = 8) {
  if (typeof operand !== 'string') return `${WIDTHS[size]} ptr [${operand.base} + ${operand.offset}]`;
  if (size !== 4 || !GENERAL.includes(operand)) return operand;
  return /\d/.test(operand) ? `${operand}d` : `e${operand.slice(1)}`;
}

/** The bytes of each instruction in `lines`, as hexadecimal. */
function assemble(lines) {
  execFileSync('as', ['--64', '-o', object], { input: `.intel_syntax noprefix\n${lines.join('\n')}\n` });
  const listing = execFileSync('objdump', ['-d', '--insn-width=16', object], { encoding: 'utf8', maxBuffer: 1 << 26 });
  return Array.from(listing.matchAll(/^ *[\da-f]+:\t([\da-f ]+)\t/gm), ([, bytes]) => bytes.replaceAll(' ', ''));
}

function encode(emit) {
  const code = new Assembler();
  emit(code);
  return Buffer.from(code.finish()).toString('hex');
}

const product = (lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);

/** Calls `method` with every combination of `choices`, one list for each parameter. `text` writes the same for `as`. */
function check(name, method, choices, text) {
  test(name, { skip }, () => {
    const rows = product(choices);
    const expected = assemble(rows.map((row) => text(...row)));
    assert.equal(expected.length, rows.length);
    for (const [index, row] of rows.entries()) {
      const actual = encode((code) => code[method](...row));
      assert.equal(actual, expected[index], `${text(...row)} is ${expected[index]}, not ${actual}`);
    }
  });
}

const mov = (to, from, size) => `mov ${spell(to, size)}, ${spell(from, size)}`;
check('mov from a register', 'move', [[...GENERAL, ...MEMORY], GENERAL, [4, 8]], mov);
check('mov from memory', 'move', [GENERAL, MEMORY, [4, 8]], mov);
check(
  'movsx and movzx',
  'loadExtended',
  [GENERAL, MEMORY, [1, 2], [true, false]],
  (to, from, size, signed) => `mov${signed ? 's' : 'z'}x ${spell(to, 4)}, ${spell(from, size)}`,
);
check(
  'mov of a 32-bit constant',
  'loadConstant',
  [GENERAL, [0, 1, 2 ** 31, 2 ** 32 - 1, 7n]],
  (to, value) => `mov ${spell(to, 4)}, ${value}`,
);
check(
  'movabs',
  'loadConstant',
  [GENERAL, [2 ** 32, 2 ** 47 - 1, 0x8123456789abcdefn, 2n ** 64n - 1n]],
  (to, value) => `movabs ${to}, ${value}`,
);
check(
  'mov of a constant to memory',
  'storeConstant',
  [MEMORY, [0, -1, 0x12345678, -(2 ** 31)], [4, 8]],
  (to, value, size) => `mov ${spell(to, size)}, ${value}`,
);
check('lea', 'lea', [GENERAL, MEMORY], (to, from) => `lea ${to}, ${spell(from)}`);

const OPERATIONS = ['add', 'or', 'and', 'sub', 'xor', 'cmp'];
const arithmetic = (operation, to, from) => `${operation} ${spell(to)}, ${from}`;
check(
  'arithmetic with a register',
  'arithmetic',
  [OPERATIONS, [...GENERAL, at('rsp'), at('r13', 300)], GENERAL],
  arithmetic,
);
check('arithmetic with a byte', 'arithmetic', [OPERATIONS, [...GENERAL, ...MEMORY], [0, 127, -128]], arithmetic);
// With rax, `as` picks a shorter form that means the same.
check(
  'arithmetic with 32 bits',
  'arithmetic',
  [OPERATIONS, [...GENERAL.slice(1), ...MEMORY], [128, -129, 2 ** 31 - 1]],
  arithmetic,
);
check('shl', 'shiftLeft', [GENERAL, [2, 32, 63]], (register, bits) => `shl ${register}, ${bits}`);
check('push', 'push', [GENERAL], (register) => `push ${register}`);
check('pop', 'pop', [GENERAL], (register) => `pop ${register}`);
check('call', 'call', [[...GENERAL, ...MEMORY]], (target) => `call ${spell(target)}`);
check('jmp', 'jump', [[...GENERAL, ...MEMORY]], (target) => `jmp ${spell(target)}`);
check('leave', 'leave', [], () => 'leave');
check('ret', 'ret', [], () => 'ret');
check('rep movsb', 'copyBytes', [], () => 'rep movsb');

for (const [size, mnemonic, bank] of [
  [4, 'movss', 'x'],
  [8, 'movsd', 'x'],
  [16, 'movups', 'x'],
  [32, 'vmovups', 'y'],
  [64, 'vmovups', 'z'],
]) {
  const registers = XMM.slice(0, size > 16 ? 8 : 16).map((register) => bank + register.slice(1));
  const text = (to, from) => {
    // Ferrule does not use EVEX's scaled one-byte displacement.
    const long = size === 64 && [to, from].some(({ base, offset }) => offset || base === 'rbp' || base === 'r13');
    return `${long ? '{disp32} ' : ''}${mnemonic} ${spell(to, size)}, ${spell(from, size)}`;
  };
  check(`${mnemonic} loads ${size} bytes`, 'moveVector', [registers, MEMORY, [size]], text);
  check(`${mnemonic} stores ${size} bytes`, 'moveVector', [MEMORY, registers, [size]], text);
}
check('movaps', 'copyVector', [XMM, XMM], (to, from) => `movaps ${to}, ${from}`);
check('movq', 'moveToVector', [XMM, GENERAL], (to, from) => `movq ${to}, ${from}`);
check('movq to a general register', 'moveFromVector', [GENERAL, XMM], (to, from) => `movq ${to}, ${from}`);
check('cvtss2sd', 'widenFloat', [XMM, [...XMM, ...MEMORY]], (to, from) => `cvtss2sd ${to}, ${spell(from, 4)}`);
check('cvtsd2ss', 'narrowDouble', [XMM, [...XMM, ...MEMORY]], (to, from) => `cvtsd2ss ${to}, ${spell(from)}`);
check('vzeroupper', 'clearUpperVectors', [], () => 'vzeroupper');
check('fld', 'pushLongDouble', [MEMORY], (from) => `fld ${spell(from, 10)}`);
check('fstp', 'popLongDouble', [MEMORY], (to) => `fstp ${spell(to, 10)}`);

test('jumps reach labels before and after them', { skip }, () => {
  const filler = 300;
  const actual = encode((code) => {
    const [start, end] = [new Label(), new Label()];
    code.place(start);
    code.jumpIf('zero', end);
    for (let count = 0; count < filler; count++) code.ret();
    code.jumpIf('notZero', start);
    code.jumpIf('notZero', end);
    code.place(end);
  });
  const lines = ['1:', '{disp32} jz 2f', ...new Array(filler).fill('ret'), '{disp32} jnz 1b', '{disp32} jnz 2f', '2:'];
  assert.equal(actual, assemble(lines).join(''));
});

test('padding is int3, up to the next multiple and no further', { skip }, () => {
  const rows = product([
    [0, 1, 15, 16, 17],
    [1, 8, 16],
  ]);
  const actual = encode((code) => {
    for (const [filler, size] of rows) {
      for (let count = 0; count < filler; count++) code.ret();
      code.padTo(size);
    }
  });
  const lines = rows.flatMap(([filler, size]) => [...new Array(filler).fill('ret'), `.balign ${size}, 0xcc`]);
  assert.equal(actual, assemble(lines).join(''));
});

test('a register that it cannot encode is refused', () => {
  assert.throws(() => new Assembler().push('eax'), /no register eax/);
  assert.throws(() => new Assembler().copyVector('xmm16', 'xmm0'), /no register xmm16/);
  assert.throws(() => new Assembler().moveVector('ymm8', at('rax'), 32), /no register ymm8/);
});
