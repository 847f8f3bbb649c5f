import assert from 'node:assert/strict';
import { test } from 'node:test';
import { excerpt } from '../../src/support/excerpt.js';

const atX = (text) => excerpt(text, text.indexOf('X')).split('\n');

test('one line has a column and no line number', () => {
  assert.deepEqual(atX('abXd'), ['at column 3:', '  abXd', '    ^']);
  assert.equal(excerpt('', 0), 'at column 1:\n  \n  ^');
});

test('LF, CRLF and CR each end one line', () => {
  assert.deepEqual(atX('a\nb\r\nc\rdX\r\ne'), ['at line 4, column 2:', '  dX', '   ^']);
});

test('a BOM takes no column', () => assert.deepEqual(atX('\uFEFFaX'), atX('aX')));

test('tabs, escapes and marks of no width are shown as spaces', () => {
  assert.deepEqual(atX('\t\x1b\u202eX'), ['at column 4:', '     X', '     ^']);
});

test('a long line is cut on both sides, and never through a character', () => {
  const [, line, caret] = atX(`${'😀'.repeat(999)}aX${'😀'.repeat(999)}`);
  assert.match(line, /^ {2}….{20,60}X.{20,60}…$/u);
  assert.ok(line.isWellFormed());
  assert.equal([...line].indexOf('X'), caret.indexOf('^'));
});
