// Finding and reading files, and what the preprocessor tells of them.
import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { positionOf } from '../../src/c/diagnostics.js';
import { tokenize } from '../../src/c/lexer.js';
import { preprocess, printTokens } from '../../src/c/preprocess/index.js';
import { HOST, targetNamed } from '../../src/types/target.js';
import { refuses } from '../support/errors.js';
import { temporaryFolder } from '../support/native.js';

const words = (tokens) => tokens.flatMap((token) => token.text || []).join(' ');

function run(files, options = {}, inputs = [{ path: '/main.c' }]) {
  return preprocess(inputs, { target: HOST, systemPaths: ['/sys'], readFile: (path) => files[path], ...options });
}

function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

test('every ordinary form of a file gives the same tokens, comments and places', () => {
  const text = '/* café – “ü” */\n#define NAME \\\n  "naïve €"\nchar *é = NAME; // fin\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
  const legacy = { '–': '\x96', '“': '\x93', '”': '\x94', '€': '\x80' };
  const windows1252 = (text) =>
    Buffer.from(
      text.replace(/[–“”€]/g, (character) => legacy[character]),
      'latin1',
    );
  const forms = [
    ...[text, `\ufeff${text}`, text.trimEnd(), `${text}\x1a`].map((form) => Buffer.from(form)),
    ...['\r\n', '\r'].map((end) => Buffer.from(text.replaceAll('\n', end))),
    ...[text, `\ufeff${text.replaceAll('\n', '\r\n')}`].flatMap((form) => [utf16(form), utf16(form).swap16()]),
    utf32(`\ufeff${text}`),
    utf32(`\ufeff${text}`).swap32(),
    windows1252(text),
    Buffer.concat([windows1252(text.slice(0, 17)), Buffer.from(text.slice(17))]),
    Buffer.from(text.replace('char ', 'char\xa0')),
  ];
  for (const form of forms) {
    const { tokens, inputs } = run({ '/main.c': form });
    const [{ comments, text: decoded }] = inputs;
    assert.equal(words(tokens), 'char * é = "naïve €" ;');
    assert.deepEqual(
      [decoded.slice(comments[0], comments[1]), decoded.slice(comments[2], comments[3])],
      ['/* café – “ü” */', '// fin'],
    );
    assert.deepEqual(positionOf(tokens[4]), { file: '/main.c', line: 3, column: 3 });
  }
});

test('what is not a source file is refused clearly', () => {
  const folder = folderWith({
    'a.o': Buffer.from('\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0'),
    'big.h': '',
    'dir.h/x': '',
  });
  truncateSync(join(folder, 'big.h'), 65 << 20);
  for (const [name, code, message] of [
    ['a.o', 'SYNTAX', /a\.o is a binary file/],
    ['big.h', 'LIMIT', /big\.h is larger than the limit of 64 MiB/],
    ['dir.h', 'FILE_NOT_FOUND', /dir\.h is a folder/],
    ['none.h', 'FILE_NOT_FOUND', /none\.h/],
  ]) {
    const options = { target: HOST, includePaths: [folder] };
    for (const input of [{ path: join(folder, name) }, { header: name }, { text: `#include <${name}>` }]) {
      refuses(() => preprocess([input], options), 'FerruleError', code, message);
    }
  }
});

test("the search goes beside the includer, then through the user's folders, ours and the system's", () => {
  const files = {
    '/main.c': '#include "a.h"\n#include <a.h>\n#include <sub\\b.h>\n#include <stdint.h>',
    '/a.h': 'beside',
    '/one/a.h': 'one\n#include_next <a.h>',
    '/two/a.h': 'two\n#if __has_include_next(<a.h>)\n#include_next "a.h"\n#endif',
    '/sys/a.h': 'system __INCLUDE_LEVEL__ __BASE_FILE__\n#if __has_include_next(<a.h>)\nwrong\n#endif',
    '/sys/sub/b.h': '#include "../c.h"',
    '/sys/c.h': 'c',
    '/sys/stdint.h': 'integers',
  };
  const { tokens, sources } = run(files, { includePaths: ['/sys', '/one', '/two', '/one/'] });
  assert.equal(words(tokens), 'beside one two system 3 "/main.c" c integers');
  assert.equal(
    sources.map((source) => source.origin).join(' '),
    'user user user user system system system builtin system',
  );
});

test('frameworks on macOS, and names in any case on Windows', () => {
  const files = {
    '/main.c': '#include <Kit/Kit.h>',
    '/Frameworks/Kit.framework/Headers/Kit.h': '#include <Part/Part.h>',
    '/Frameworks/Kit.framework/Frameworks/Part.framework/Headers/Part.h': '__has_feature(c_atomic) __is_target_os(ios)',
    '/sys/windows.h': 'windows',
  };
  assert.equal(words(run(files, { target: targetNamed('darwin-arm64'), systemPaths: ['/Frameworks'] }).tokens), '1 0');
  assert.equal(words(run(files, { target: targetNamed('win32-x64') }, [{ header: 'Windows.h' }]).tokens), 'windows');
});

test('CPATH, C_INCLUDE_PATH, and symbolic links', (context) => {
  const folder = folderWith({ 'real/in/a.h': '#pragma once\n#include "../b.h"', 'real/b.h': 'b', 'other/c.h': 'c' });
  symlinkSync(join(folder, 'real/in'), join(folder, 'link'));
  Object.assign(process.env, { CPATH: folder, C_INCLUDE_PATH: join(folder, 'other') });
  context.after(() => Object.assign(process.env, { CPATH: '', C_INCLUDE_PATH: '' }));
  const { tokens } = preprocess([{ header: 'link/a.h' }, { header: 'real/in/a.h' }, { header: 'c.h' }], {
    target: HOST,
  });
  assert.deepEqual(
    tokens.slice(0, -1).map(({ text, source }) => [text, source.origin]),
    [
      ['b', 'user'],
      ['c', 'system'],
    ],
  );
});

test('a file is skipped only if reading it again would give nothing', () => {
  const guarded = [
    '#ifndef G\n#define G\nx\n#endif // G\n',
    '/**/\n#if !defined(G)\n#define G\nx\n#endif',
    '#pragma once\nx',
  ];
  const open = {
    '#ifndef G\n#define G\nx\n#endif\ny': 'x y y',
    'y\n#ifndef G\n#define G\nx\n#endif': 'y x y',
    '#ifndef G\n#define G\nx\n#else\ny\n#endif': 'x y',
    '#if !defined G || 1\n#define G\nx\n#endif': 'x x',
    '#ifndef G\nx\n#endif': 'x x',
  };
  const twice = (header) => run({ '/main.c': '#include "a.h"\n#include "./a.h"', '/a.h': header });
  for (const header of guarded) {
    const { tokens, repeated } = twice(header);
    assert.deepEqual(
      [words(tokens), repeated.map(({ inclusion, path }) => [inclusion.name, path])],
      ['x', [['./a.h', '/a.h']]],
    );
  }
  for (const [header, expected] of Object.entries(open)) assert.equal(words(twice(header).tokens), expected);
  assert.equal(words(run({ '/main.c': '#import "a.h"\n#import "a.h"\n#include "a.h"', '/a.h': 'x' }).tokens), 'x');
  const { inputs, sources } = run({ '/main.c': '#include "a.h"', '/a.h': guarded[0] }, {}, [
    { path: '/main.c' },
    { path: '/a.h' },
  ]);
  assert.deepEqual([sources.length, inputs[1] === sources[1]], [2, true]);
});

test('#embed', () => {
  const text = `#embed "data" limit(1 + 1) prefix(a,) __suffix__(, (b))
#embed "data"
#embed "empty" prefix(no) if_empty(none)
__has_embed("data") __has_embed("empty") __has_embed("absent") __has_embed("data" other(1))`;
  const { tokens } = run({ '/main.c': text, '/data': Uint8Array.of(0, 255, 13), '/empty': '' });
  assert.equal(words(tokens), 'a , 0 , 255 , ( b ) 0 , 255 , 13 none 1 2 0 0');
});

test('defines, the final macros, what was consulted, and expansion afterwards', () => {
  const text =
    '#define B 1\n#define A _Pragma("GCC error \\"old\\"") F(B)\n#undef B\n#define B 2\n#if U || defined V\n#endif\nF(N) GONE';
  const result = run(
    { '/main.c': text },
    { defines: { 'F(x)': '(x)', N: '1\n#error', GONE: '' }, undefines: ['GONE', '__GNUC__'] },
  );
  assert.equal(words(result.tokens), '( 1 # error ) GONE');
  assert.equal(result.tokens[1].expandedAt.text, 'F');
  assert.deepEqual([...result.macros.keys()].slice(-4), ['F', 'N', 'A', 'B']);
  assert.deepEqual(
    ['__STDC__', '__LINE__', '__GNUC__'].map((name) => result.macros.has(name)),
    [true, false, false],
  );
  assert.deepEqual([...result.consultedBy(result.inputs[0])].sort(), ['F', 'N', 'U', 'V']);
  refuses(
    () => result.expand(tokenize('F(A, 1)', '<use>')),
    'FerruleError',
    'SYNTAX',
    /takes 1 argument, but was given 2/,
  );
  assert.equal(printTokens(result.expand(tokenize('A F', '<use>'))), '(2) F\n');
  refuses(() => run({}, { defines: { 'A B': '1' } }), 'FerruleError', 'SYNTAX', /cannot define 'A B'/);
});
