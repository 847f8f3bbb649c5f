// `ferrule debug` with no terminal. gdb is the judge of what the commands print.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { skipWithoutTool } from '../support/native.js';
import { assertFails, COMMAND } from './run.js';

const cwd = 'test/cli/debugged';
const folder = mkdtempSync(join(tmpdir(), 'ferrule debug '));
after(() => rmSync(folder, { recursive: true }));

const options = (commands) => commands.flatMap((command) => ['-ex', command]);
const debug = (args, input = '') =>
  spawnSync(process.execPath, [COMMAND, 'debug', ...args], { cwd, input, encoding: 'utf8', timeout: 60_000 });

function assertInOrder(text, ...pieces) {
  let from = 0;
  for (const piece of pieces) {
    const found = text.indexOf(piece, from);
    assert.ok(found >= 0, `${JSON.stringify(piece)} is not in\n${text.slice(from)}`);
    from = found + piece.length;
  }
}

const SESSION = `
  p total; p/x table; list area; list; list 3,5; b area if scale == 2; tb factorial; i b; r; bt; i args; p corner
  n; s; i locals; up; i locals; down; bt full; whatis corner; ptype Point; ptype enum color; p table[1]@3; p $; p $$2
  p $1 + 1; p title; p/c 65; p/t 10; x/6dw table; x/3xb title; x/s title; x/2c title; x/2xg table; set var result = 100
  set $mine = result + 1; p $mine; fin; cond 1; ignore 1 1; i b; watch i; c; i watch; d 3; disable 1; c; enable; b 19
  c; bt; bt -1; bt 2; f 2; fin; d; tb 31; c; p color; p ratio; call factorial(5)
  n; output total; echo \\n; c; p $_exitcode; start; advance 28; n; u; s; bt; until 20`;

const isNative = process.platform === 'linux' && process.arch === 'x64';

test('a session reads as it does in gdb', { skip: isNative ? skipWithoutTool('gdb') : 'gdb is of the host' }, (t) => {
  const commands = options(SESSION.trim().split(/\s*[;\n]\s*/));
  const program = join(folder, 'shapes');
  assert.equal(spawnSync('cc', ['-g', '-O0', 'shapes.c', '-o', program], { cwd }).status, 0);
  const settings = options(['set can-use-hw-watchpoints 0', 'set debuginfod enabled off']);
  const theirs = spawnSync('gdb', ['-nx', '-batch', ...settings, ...commands, program], { cwd, encoding: 'utf8' });
  if (/ptrace/.test(theirs.stderr)) return t.skip('gdb may not trace a process here');
  const ours = debug(['shapes.c', '--batch', ...commands]);
  const plain = (text) =>
    text
      .replace(/^(?:\[Thread debugging|Using host|Will ignore|Breakpoint 1 now).*\n/gm, '')
      .replace(/0x[\da-f]+ in (?=\w+ \()/g, '')
      .replace(/(?<=at |[yn] +|^)0x[\da-f]+|(?<=process )\d+/gm, '#')
      .replace(/ +/g, ' ');
  assert.equal(plain(ours.stdout), plain(theirs.stdout));
  assert.equal(ours.stderr, '');
});

test('piped commands repeat on an empty line, and share their input with the program', () => {
  const input = `b 23\nr 'a b' "c\\"" d\nhello\np line[0]\nn\n\nbye\n\nc\nq 3\n`;
  const { stdout, status } = debug(['echo.c', '--', 'unused'], input);
  assertInOrder(stdout, '<a b>\n<c">\n<d>\n', "$1 = 104 'h'", 'heard hello', '12\t', '13\t', '17\t', 'exited normally');
  assert.equal(status, 3);
});

test('counted steps, displays, and an empty line after list and x', () => {
  const input = 'start\ndisplay/x total\nn 2\nundisplay 1\nlist 1,2\n\nx/2dw table\n\nkill\nbt\n';
  const { stdout, stderr } = debug(['shapes.c'], input);
  assertInOrder(stdout, '1: /x total = 0x5', '25\t', '26\t', '1: /x total = 0x5', '2\t#include', '3\t', '12\t');
  assertInOrder(stdout, '<table>:\t1\t2\n', '<table+8>:\t3\t4\n', 'killed]');
  assert.equal(stderr, 'No stack.\n');
});

test('it stops at a failed check and at a trap deep in a recursion, and runs again', () => {
  const input = 'r\nover\np index\np *numbers@4\nc\nr\ndeep\nbt -2\nf 40000\nr\nbye\n';
  const { stdout, stderr } = debug(['--check', 'echo.c'], input);
  assert.equal(stderr, '');
  assertInOrder(stdout, 'failed a check', 'echo.c:20', '$1 = 4', '$2 = {0, 0, 0, 0}', 'no longer exists');
  assertInOrder(stdout, 'depth (n=0)', '#50000 ', 'depth (n=50000)', '#50001 ', 'depth (n=40000)', 'exited normally');
});

test('files of commands, commands at breakpoints, and redirection', () => {
  const [script, input, output] = ['commands', 'in', 'out'].map((name) => join(folder, name));
  writeFileSync(input, 'one\ntwo\n');
  const lines = ['# comment', 'b 23', 'commands', 'silent', 'x/s line', 'c', 'end', `r < '${input}' > '${output}'`];
  writeFileSync(script, `\ufeff${[...lines, 'p missing', 'echo unreached'].join('\r\n')}`);
  const { stdout, stderr, status } = debug(['echo.c', '-batch', '-x', script]);
  assertInOrder(stdout, '"one\\n"', '"two\\n"', 'exited normally');
  assert.doesNotMatch(stdout, /unreached|Breakpoint 1,/);
  assertInOrder(stderr, `${script}:9: Error`, 'missing');
  assert.equal(readFileSync(output, 'utf8'), 'say: heard one\nsay: heard two\nsay: ');
  assert.equal(status, 1);
});

test('a wrong command is refused, and the session goes on', () => {
  const loop = join(folder, 'loop');
  writeFileSync(loop, `source ${loop}`);
  const cases = [
    ['frob', 'Undefined command: "frob"'],
    ['co', 'Ambiguous command "co": commands, condition, continue.'],
    ['info frob', 'Undefined info command'],
    ['n', 'not being run'],
    ['set var total = 1', 'not being run'],
    ['bt', 'No stack.'],
    ['p $', 'History is empty'],
    ['b arae', "Did you mean 'area'"],
    ['b 999', 'no code'],
    ['d 7', 'No breakpoint number 7.'],
    ['list 999', 'out of range'],
    ['r "a', 'Unmatched "'],
    ['r < nowhere', 'Cannot open nowhere'],
    [`source ${loop}`, 'nest more than'],
    ['start one', ''],
    ['p/y 1', 'Undefined output format "y"'],
    ['p $9', 'not yet reached $9'],
    ['x/4x 0', 'Cannot access memory at address 0x0'],
    ['up', "can't go up"],
    ['f 3', 'No frame at level 3.'],
    ['fin', 'outermost frame'],
    ['n 1.5', 'Invalid number'],
    ['watch 1', 'constant'],
  ];
  const rest = [
    'help',
    'help x',
    'help info line',
    'i line area',
    'i r',
    'i f',
    'stack 2',
    'disas',
    'watch -l table[2]',
    'c',
  ];
  const { stdout, stderr, status } = debug([
    'shapes.c',
    '--batch',
    ...options([...cases.map(([line]) => line), ...rest]),
  ]);
  assertInOrder(stderr, ...cases.map(([, message]) => message));
  assertInOrder(stdout, 'tbreak', 'Usage: x', 'Usage: info line', 'Line 12 of "shapes.c"', '\nsp ', 'Stack level 0');
  assertInOrder(stdout, 'function main', '=>; shapes.c:24', 'Old value = 3\nNew value = 102');
  assert.equal(status, 0);
});

test('what cannot be debugged is refused', () => {
  writeFileSync(join(folder, 'wrong.c'), 'int main(void) { return x; }');
  assertFails(['debug', join(folder, 'wrong.c')], /wrong\.c:1:25: error/);
  assertFails(['debug', 'saved.wasm'], /needs files of C source/);
});
