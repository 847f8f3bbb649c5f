// What the preprocessor says of bad input, and that it stops.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { messageOf } from '../../src/c/diagnostics.js';
import { preprocess } from '../../src/c/preprocess/index.js';
import { HOST } from '../../src/types/target.js';
import { refuses } from '../support/errors.js';
import { SEED, temporaryFolder } from '../support/native.js';

function run(text, files = {}) {
  return preprocess([{ text, name: 'main.c' }], {
    target: HOST,
    systemPaths: ['/sys'],
    readFile: (path) => files[path],
  });
}

test('an error shows its line, the macro that gave it, and the include chain', () => {
  const files = { 'a.h': '\n#include "b.h"', 'b.h': '#define BAD 1 + *\n#if\tBAD\n#endif' };
  const bare = "expected a value in this condition, but found '*'";
  const message = `b.h:1:17: ${bare}
  #define BAD 1 + *
                  ^
b.h:2:5: in expansion of macro BAD
  #if\tBAD
     \t^
  included from a.h:2
  included from main.c:1`;
  assert.throws(
    () => run('#include "a.h"', files),
    (error) => {
      assert.deepEqual([error.message, messageOf(error)], [message, bare]);
      return true;
    },
  );
});

test('each fault is named and placed', () => {
  const faults = {
    'a /* b': /1:3: this comment is never closed/,
    "#error don't  do it": /1:2: #error don't {2}do it/,
    '#line 40 "x.y"\n\n#bogus': /^x\.y:41:2: #bogus is not a directive/,
    '\n#ifdef A': /2:2: this #ifdef is never closed/,
    '#endif': /#endif has no #if/,
    '#if 0\n#else\n#elif 1\n#endif': /3:2: #elif cannot follow #else/,
    '#if\n#endif': /needs an expression/,
    '#if 1 / 0\n#endif': /1:7: this condition divides by zero/,
    '#if 1.0\n#endif': /1\.0 is not an integer/,
    '#if (1\n#endif': /expected '\)' in this condition, but the line ends/,
    '#if VERSION(1, 2)\n#endif': /VERSION is used as a macro with arguments, but is not defined/,
    '#define 1': /expected a macro's name/,
    '#define F(a, a)': /1:14: F has two parameters named a/,
    '#define F(a,)': /expected a name in the parameters of F/,
    '#define F(a) #b': /expected a parameter after '#'/,
    '#define F a ##': /'##' cannot begin or end/,
    '#define F(...) __VA_OPT__(': /parentheses after __VA_OPT__/,
    '#define F(a, b) a ## b\nF(+, /)': /pasting '\+' and '\/' does not give a token[\s\S]*in expansion of macro F/,
    '#define F(a, b, ...)\nF(1)': /2:1: the macro F takes at least 2 arguments, but was given 1/,
    '#define F(a)\nF((1)': /2:1: the arguments of F are never closed/,
    '#include stdio.h': /expected "file" or <file>/,
    '#pragma GCC poison gets\n gets': /2:2: gets was forbidden/,
    '_Pragma("GCC error \\"stop\\"")': /1:1: stop/,
  };
  for (const [text, message] of Object.entries(faults)) refuses(() => run(text), 'FerruleError', 'SYNTAX', message);
  const missing = /1:10: cannot find the header a\.h\. Looked in: \., Ferrule's own headers, \/sys\. .*-dev.*-I/;
  refuses(() => run('#include "a.h"'), 'FerruleError', 'FILE_NOT_FOUND', missing);
});

test("warnings are kept, except of a system header's redefinitions", () => {
  const text = '#define A 1\n#define A  1\n#define A 2\n#warning old\n#pragma GCC warning "older"\n#include <a.h>';
  const { warnings } = run(text, { '/sys/a.h': '#define A 3' });
  assert.deepEqual(
    warnings.map(({ message }) => message),
    ['A is defined again, differently', '#warning old', 'older'],
  );
});

test('any jumble of directives and tokens gives tokens or one of our errors', () => {
  const lines = [
    '#if ',
    '#elif ',
    '#else',
    '#endif',
    '#define A',
    '#define F(x, ...)',
    '#define ',
    '#include ',
    '#line ',
    '#embed ',
    '#pragma ',
    '',
    '',
    '',
  ];
  const words = String.raw`A F F( x ( ) ) , # ## __VA_ARGS__ __VA_OPT__( defined 1 0x 09 '\x' '' ' " "a.h" < > / * \ ? : - << é \u00e9 %: limit( _Pragma( __pragma( __has_include( __has_attribute( __LINE__ push_macro GCC poison`;
  const rest = fc
    .array(fc.constantFrom(...words.split(' '), ' ', ' '), { maxLength: 7 })
    .map((parts) => parts.join(''));
  const line = fc.tuple(fc.constantFrom(...lines), rest).map((parts) => parts.join(''));
  const property = fc.property(fc.array(line, { maxLength: 4 }), (parts) => {
    try {
      assert.equal(run(parts.join('\n'), { 'a.h': 'F(' }).tokens.at(-1).kind, 'end');
    } catch (error) {
      assert.match(String(error.code), /^ERR_FERRULE_/, error.stack);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 3000 });
});

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const doubling = (last) => `#define M0 ${last}\n${lines(40, (n) => `#define M${n + 1} M${n} M${n}`)}`;
const nest = (name, depth, inside) => `${name}(`.repeat(depth) + inside + ')'.repeat(depth);
const tree = (last) => ({
  ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`${n}.h`, `#include "${n + 1}.h"\n`.repeat(2)])),
  '40.h': last,
});

/** Each is the main text, other files, and the message or the number of tokens. */
const EXTREMES = {
  'an include cycle': ['#include "a.h"', { 'a.h': '#include "a.h"' }, /limit of 200\. Does a\.h include itself/],
  'an include bomb': ['#include "0.h"', tree(''), /limit of 50000/],
  'an include bomb of large files': ['#include "0.h"', tree('x '.repeat(50_000)), /over and over/],
  'a bomb of tokens': [`${doubling('x')}M40`, {}, /expanding M40 passes the limit/],
  'a bomb of nothing': [`${doubling('')}M40`, {}, /expanding M40/],
  'a bomb in a condition': [`${doubling('+1')}#if M40\n#endif`, {}, /expanding M40/],
  'many small bombs': [doubling('') + 'M18 '.repeat(10_000), {}, /expanding M18/],
  'a bomb of arguments': [`#define D(x) x x\n${nest('D', 60, 'x')}`, {}, /expanding D/],
  'a bomb of pasting': [`#define P(x) x##x\n#define D(x) P(x)\n${nest('D', 60, 'x')}`, {}, /expanding D/],
  'a bomb of strings': [`#define S(x) #x\n#define D(x) S(x)\n${nest('D', 60, '"x"')}`, {}, /expanding D/],
  'a bomb of long tokens': [`${doubling(`"${'x'.repeat(100_000)}"`)}M18`, {}, /expanding M18/],
  'a bomb of pragmas': [`${doubling('_Pragma("x")')}M40`, {}, /expanding M40/],
  'deep arguments': [`#define F(x) x\n${nest('F', 10_000, '1')}`, {}, /limit of/],
  'deep operators': [nest('__has_attribute', 10_000, 'x'), {}, /limit of/],
  'deep brackets': [`#if ${nest('', 10_000, '1')}\n#endif`, {}, /limit of 256/],
  'deep conditionals': ['#if 1\n'.repeat(10_000), {}, /limit of 1000/],
  'a long chain of macros': [`#define M0 x\n${lines(50_000, (n) => `#define M${n + 1} M${n}`)}M50000`, {}, 1],
  'a long condition': [`#if ${'1 + '.repeat(50_000)}1\nx\n${'#elif 1\n'.repeat(50_000)}#endif`, {}, 1],
  'a long list of entries': [
    `#define ALL(X) ${lines(50_000, (n) => `X(e${n}) \\`)}\n#define N(x) k##x, #x,\nALL(N)`,
    {},
    200_000,
  ],
  'a long program': [`#define F(a) (a + __LINE__)\n${lines(100_000, (n) => `int v${n} = F(1); // '`)}`, {}, 900_000],
  'many redefinitions of a long macro': [
    `#define A ${'x '.repeat(100_000)}\n${'#pragma push_macro("A")\n#define A 1\n#pragma pop_macro("A")\n'.repeat(20_000)}`,
    {},
    0,
  ],
  'a long string': [`"${'\\"'.repeat(2_000_000)}"`, {}, 1],
};

test('input past a limit is refused, and large input below them passes', () => {
  const outfile = join(temporaryFolder(), 'child.mjs');
  const contents = `import { readFileSync } from 'node:fs';
import { preprocess } from './src/c/preprocess/index.js';
import { HOST } from './src/types/target.js';
console.log(JSON.stringify(JSON.parse(readFileSync(0, 'utf8')).map(([text, files]) => {
  try {
    return preprocess([{ text }], { target: HOST, readFile: (path) => files[path] }).tokens.length - 1;
  } catch ({ code, message }) {
    return { code, message };
  }
})));`;
  buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, format: 'esm', platform: 'node', outfile });
  const options = { input: JSON.stringify(Object.values(EXTREMES)), encoding: 'utf8', timeout: 120_000 };
  const { stdout, stderr, status } = spawnSync(process.execPath, ['--max-old-space-size=512', outfile], options);
  assert.equal(status, 0, stderr);
  const results = JSON.parse(stdout);
  for (const [name, [, , expected]] of Object.entries(EXTREMES)) {
    const result = results.shift();
    if (typeof expected === 'number') assert.equal(result, expected, name);
    else {
      assert.equal(result.code, 'ERR_FERRULE_LIMIT', name);
      assert.match(result.message, expected, name);
      assert.ok(result.message.length < 2000, name);
    }
  }
});
