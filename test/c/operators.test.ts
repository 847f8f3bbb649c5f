// Every operator on every pair of kinds of operand: gcc must refuse the same ones, and give the rest our type.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tokenize } from '../../src/c/lexer.js';
import { spell } from '../../src/c/print.js';
import { PRELUDE } from './bodies-cases.js';
import { gccErrorLines, skip, unitOf } from './bodies-judge.js';

const DECLARATIONS = `${PRELUDE} typedef _Bool bool; bool b; unsigned long big; float f; volatile short shared;`;
const OPERANDS = '0 b c big e s.bits shared f z p &c vp op a one s u v w nothing()'.split(' ');
const BINARY = '+ - * % << == < && = += |= ,'.split(' ');
const TYPES = ['void', 'bool', 'long', 'enum E', 'double', '_Complex float', 'int *', 'struct S', 'union U', 'v4'];

function* expressions() {
  for (const a of OPERANDS) {
    for (const operator of ['-', '+', '~', '!', '*', '&', '++', 'sizeof', '__imag__']) yield `${operator} (${a})`;
    for (const type of TYPES) yield `(${type})(${a})`;
    for (const b of OPERANDS) {
      for (const operator of BINARY) yield `(${a}) ${operator} (${b})`;
      yield* [`(${a})[${b}]`, `i ? ${a} : ${b}`];
    }
  }
}

test('operators have the constraints and the types that gcc gives them', { skip }, () => {
  const unit = unitOf(DECLARATIONS);
  const cases = [...expressions()].map((text) => {
    try {
      unit.expression(tokenize(`(void)(${text})`, '<test>'));
      return { text, type: spell(unit.expression(tokenize(text, '<test>')).type) };
    } catch (error) {
      assert.match(String(error.code), /^ERR_FERRULE_/, error.stack);
      return { text, type: undefined };
    }
  });
  // The first line has an error if gcc refuses it, and the second if the type differs. To gcc, a bitfield has a type that cannot be written.
  const bodies = cases.map(({ text, type }) => {
    const isBitfield = /^\(s.bits\) [+|]?=|, \(s.bits\)$|^(\+\+|__imag__) \(s.bits/.test(text);
    const same = type === undefined || isBitfield ? 1 : `__builtin_types_compatible_p(__typeof__(${text}), ${type})`;
    return `void $(void) { ${text};\n_Static_assert(${same}, ""); }`;
  });
  const lines = gccErrorLines(DECLARATIONS, bodies);
  const wrong = cases.filter(({ type }, i) => lines[i] !== (type === undefined ? 1 : undefined));
  assert.deepEqual(
    wrong.map(({ text, type }) => `${text}: ${type}`),
    [],
  );
});
