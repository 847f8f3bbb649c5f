import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFails, jsonOutput, output } from './run.js';

const LINUX = ['--target', 'linux-x64'];

test('a layout accounts for every bit', () => {
  assert.deepEqual(jsonOutput('explain', '{a: char, b: uint:3, c: long}', ...LINUX).layouts[0].members, [
    { name: 'a', type: 'char', offset: 0, size: 1 },
    { name: 'b', type: 'uint32', offset: 1, bitOffset: 0, bitWidth: 3 },
    { padding: true, offset: 1, bitOffset: 3, bitWidth: 53 },
    { name: 'c', type: 'long', offset: 8, size: 8 },
  ]);
});

test('a layout is for the target that is asked for', () => {
  const size = (target) => jsonOutput('explain', '{a: char:1, b: long:1, c: longdouble}', '--target', target).size;
  assert.deepEqual(['linux-arm64', 'darwin-arm64', 'win32-x64'].map(size), [32, 16, 32]);
});

test('an anonymous member is marked, and its own layout follows', () => {
  const text = output('explain', '{a: char, ...@S}', '--types', '@S = {x: int ^8}', ...LINUX);
  assert.match(text, /^8 +8 +\(anonymous\) +@S$[^$]*^@S: size 8, align 8$/m);
});

test('a scalar has a size and an alignment', () => {
  assert.equal(output('explain', 'c[double]', ...LINUX), 'c[double]: size 16, align 8\n');
});

test('a call shows registers, the stack, widening and a result in memory', () => {
  const text = output('explain', '(char, {long, double}, longdouble; float) -> {[3:long]}', ...LINUX);
  assert.match(text, /^1 .* rsi, sign-extended$/m);
  assert.match(text, /^2 .* rdx \(bytes 0-7\), xmm0 \(bytes 8-15\)$/m);
  assert.match(text, /^3 .* stack\+0$/m);
  assert.match(text, /^4 .* xmm1, as a double$/m);
  assert.match(text, /^result .* memory, at the address in rdi$/m);
  assert.match(text, /16 bytes of stack[^$]*in use: 2\./);
});

test('a star before a function changes nothing', () => {
  const { call } = jsonOutput('explain', '*(int) -> void', ...LINUX);
  assert.deepEqual(call.parameters[0].location, { in: 'registers', parts: [{ register: 'rdi', offset: 0, size: 4 }] });
});

test('each named type is shown once, however often it is held', () => {
  const levels = Array.from({ length: 60 }, (_, i) => `@U${i} = <a: @U${i + 1}, b: @U${i + 1}>;`).join('');
  assert.equal(jsonOutput('explain', '(@U0) -> *@U0', '--types', `${levels} @U60 = int`).layouts.length, 60);
});

test('a failure names its cause', () => {
  assertFails(['explain', '{a: int'], /^ferrule: Expected ',' or '}', found the end\.\nat column 8/);
  assertFails(['explain', 'int', '--target', 'vax'], /Unknown target 'vax'.*linux-x64/);
  assertFails(
    ['explain', '__attribute__((vectorcall)) int f(void)', '--target', 'win32-x64'],
    /Unknown calling convention 'vectorcall'/,
  );
  assertFails(['explain', '({[70000:char]}) -> void'], /over the limit/);
  assertFails(['explain', '('.repeat(100_000)], /deeper than the limit/);
});

test('C is explained as its signature text is, for the target', () => {
  assert.equal(
    output('explain', 'double f(int n, P p)', '--types', 'typedef struct { float x, y; } P', ...LINUX),
    output('explain', '(n: int, p: @P) -> double', '--types', '@P = {x: float, y: float}', ...LINUX),
  );
  assert.equal(jsonOutput('explain', 'char[sizeof(long)]', '--target', 'win32-x64').size, 4);
});

test('a Windows call shows copies, floats in two registers and the shadow space', () => {
  const text = output('explain', '({a: [3:int]}; float, int, c[double]) -> longdouble', '--target', 'win32-x64');
  assert.match(text, /^1 .* rdx, as the address of a copy$/m);
  assert.match(text, /^2 .* xmm2 and r8, as a double$/m);
  assert.match(text, /^4 .* stack\+32, as the address of a copy$/m);
  assert.match(text, /^result .* memory, at the address in rcx$/m);
  assert.match(text, /take 40 bytes of stack\.\nThe first 32 are the shadow space/);
});
