import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { compileLibrary, temporaryFolder } from '../support/native.js';
import { assertFails, jsonOutput, output } from './run.js';

const library = join(temporaryFolder(), 'lib with spaces.so');
copyFileSync(
  compileLibrary(`
    #include <stdbool.h>
    #include <stdio.h>
    typedef struct { long id; } Item;
    long same_long(long x) { return x; }
    double same_double(double x) { return x; }
    void *same_pointer(void *x) { return x; }
    bool negate(bool x) { return !x; }
    void bump(Item *items, int count) { while (count--) items[count].id++; }
    void *code(void) { return same_long; }
    int chatter(int lines) { for (int i = 0; i < lines; i++) puts("123456789"); return lines; }`),
  library,
);

describe('an argument is read by its type', () => {
  const cases = [
    ['same_long', '(long)->long', '-5', '-5'],
    ['same_long', '(long)->long', '-0x10', '-16'],
    ['same_long', '(long)->long', '-9223372036854775808', '-9223372036854775808'],
    ['same_long', '((e:long{A=7}))->long', 'A', '7'],
    ['same_long', '({id:long})->{id:long}', '{"id": "9007199254740993"}', '{ id: 9007199254740993n }'],
    ['same_double', '(double)->double', '-1.5E3', '-1500'],
    ['same_double', '(double)->double', '-inf', '-Infinity'],
    ['same_double', '(double)->double', '-0', '-0'],
    ['negate', '(bool)->bool', 'true', 'false'],
    ['same_pointer', '(*char)->*char', '[12] é %s', '[12] é %s'],
    ['same_pointer', '(wstring)->wstring', '-12', '-12'],
    ['same_pointer', '(*char)->*void', 'null', 'null'],
  ];
  for (const [name, signature, argument, result] of cases) {
    test(`${argument} for ${signature}`, () => {
      assert.equal(output('call', library, name, signature, argument), `${result}\n`);
    });
  }
});

test('text that starts with a dash follows --', () => {
  const args = ['call', library, 'same_pointer', '(*char)->*char'];
  assert.equal(output(...args, '--', '--json'), '--json\n');
  assertFails([...args, '-V'], /unknown option '-V'/);
});

test('options may follow a negative number', () => {
  assert.equal(JSON.parse(output('call', library, 'same_long', '(long)->long', '-0b11', '--json')).result, '-3');
});

test('what is passed by pointer is printed again, unless it is const', () => {
  const items = '[{"id": "9007199254740993"}, {"id": 1}]';
  const { result, out } = jsonOutput('call', library, 'bump', '(items: *{id: long}, int)->void', items, '2');
  assert.deepEqual([result, out], [null, { items: [{ id: '9007199254740994' }, { id: '2' }] }]);
  assert.equal(output('call', library, 'bump', '(*const {id: long}, int)->void', items, '0'), '');
});

test('JSON has strings for what it cannot write', () => {
  const echo = (text) => jsonOutput('call', library, 'same_double', '(double)->double', text).result;
  assert.deepEqual(['nan', '-0', '0.5'].map(echo), ['NaN', '-0', 0.5]);
  assert.match(jsonOutput('call', library, 'code', '()->(long)->long').result, /0x[\da-f]+/);
});

test('errno is printed on request', () => {
  assert.equal(output('call', 'c', 'close', '(int)->int', '-1', '--errno'), '-1\nerrno: 9\n');
});

test('a variadic tail tells integers, doubles, strings and null apart', () => {
  const printed = output('call', 'c', 'printf', '(*char, ...)->int', '%ld %.1f %s %p\n', '-2', '2.0', 'x', 'null');
  assert.equal(printed, '-2 2.0 x (nil)\n15\n');
});

test('a prototype stands for a name and a type, and its format reads the words', () => {
  assert.equal(output('call', 'm', 'double pow(double, double)', '-2', '3'), '-8\n');
  assert.equal(output('call', 'c', 'abs', 'int (int)', '-2'), '2\n');
  assert.equal(output('call', 'c', 'struct D div(int, int)', '7', '2', '--types', '@D = {int, int}'), '[ 3, 1 ]\n');
  assert.equal(
    output('call', 'c', 'int printf(const char *, ...)', '%s %f %c %x|', '12', '3', 'a', '-1'),
    '12 3.000000 a ffffffff|23\n',
  );
  const scanned = output('call', 'c', 'int sscanf(const char *, const char *, ...)', '7 a', '%d %1s', '[0]', '[0, 0]');
  assert.equal(scanned, '2\nargument 3: [ 7 ]\nargument 4: [ 97, 0 ]\n');
});

test("C's own output comes whole, and before the result", () => {
  assert.equal(output('call', library, 'chatter', '(int)->int', '90000'), `${'123456789\n'.repeat(90_000)}90000\n`);
});

describe('a failure names its cause', () => {
  const cases = [
    [['no-such-library', 'f', '()->void'], /^ferrule: .*no-such-library/],
    [['m', 'coss', '(double)->double', '1'], /no symbol 'coss'.*'cos'/],
    [['m', 'cos', '(doubel)->double', '1'], /Did you mean 'double'\?\nat column 2/],
    [['m', 'cos'], /cos: expected the C declaration of a function/],
    [['m', 'double cos(doubel)', '1'], /1:12: .*doubel/],
    [['c', 'int printf(const char *, ...)', '%d', 'x'], /printf: argument 2 \(%d\)/],
    [['m', 'cos', '(double)->double'], /cos.*1 argument/],
    [['m', 'cos', '(double)->double', 'one'], /cos: argument 1.*"one"/],
    [['c', 'abs', '(int)->int', '1.5'], /abs: argument 1.*1\.5/],
    [['c', 'abs', '(int)->int', '2147483648'], /abs: argument 1.*2147483648/],
    [['c', 'labs', '({x:long})->long', '{"x": 9007199254740993}'], /labs: argument 1/],
    [['c', 'abs', '({x:int})->int', '{x: 1}'], /argument 1 is not valid JSON/],
    [['c', 'abs', '(@P)->int', '{}', '--types', '@P = *@P'], /abs: argument 1.*an object/],
  ];
  for (const [args, message] of cases) test(args.join(' '), () => assertFails(['call', ...args], message));
});
