/** Carries out a directive, whose `#` has just been read. */
import { errorAt, positionOf } from '../diagnostics.js';
import { type Lexeme, spellingOfAll } from '../lexeme.js';
import { continueConditional, openConditional } from './conditionals.js';
import { embed, include } from './include.js';
import { define, sameDefinition } from './macro.js';
import { runPragma, unquoted } from './pragmas.js';
import type { Preprocessor } from './state.js';
import { shortened } from './substitute.js';

export function runDirective(state: Preprocessor): void {
  const directive = state.reading.lexer.next();
  switch (directive.text) {
    case 'define':
      defineMacro(state, directive);
      break;
    case 'undef':
      state.macros.delete(macroName(state, directive).text);
      state.line();
      break;
    case 'if':
    case 'ifdef':
    case 'ifndef':
      openConditional(state, directive);
      break;
    case 'endif':
    case 'else':
    case 'elif':
    case 'elifdef':
    case 'elifndef':
      continueConditional(state, directive);
      break;
    case 'include':
    case 'include_next':
    case 'import':
      include(state, directive);
      break;
    case 'embed':
      embed(state, directive);
      break;
    case 'pragma':
      // As in gcc, one among a macro's arguments comes out ahead of the macro.
      state.output.push(...runPragma(state, directive, state.line()));
      break;
    case 'line':
      markLine(state, directive, state.expander.expandAll(state.line()));
      break;
    case 'error':
      throw errorAt(directive, `#error ${spellingOfAll(state.line())}`);
    case 'warning':
      state.warnings.push({ at: directive, message: `#warning ${spellingOfAll(state.line())}` });
      break;
    case '':
    case 'ident':
    case 'sccs':
    case 'assert':
    case 'unassert':
      state.line();
      break;
    default:
      if (directive.kind !== 'number') throw errorAt(directive, `#${shortened(directive)} is not a directive`);
      markLine(state, directive, [directive, ...state.line()]);
  }
}

function macroName(state: Preprocessor, directive: Lexeme): Lexeme {
  const name = state.reading.lexer.next();
  if (name.kind !== 'identifier') throw errorAt(name, `expected a macro's name after #${directive.text}`);
  if (name.text === 'defined') throw errorAt(name, "a macro cannot be named 'defined'");
  return name;
}

function defineMacro(state: Preprocessor, directive: Lexeme): void {
  const name = macroName(state, directive);
  const macro = define(name, state.line());
  if (state.poisoned.size > 0) for (const token of [name, ...macro.body]) state.checkPoison(token);
  const earlier = state.macros.get(name.text);
  if (earlier) {
    if (sameDefinition(earlier, macro)) return;
    state.warn(name, `${name.text} is defined again, differently`);
    state.macros.delete(name.text);
  }
  state.macros.set(name.text, macro);
}

/** `#line 12 "file"`, or the `# 12 "file" 3` that a preprocessor leaves in its output. */
function markLine(state: Preprocessor, directive: Lexeme, [number, name]: readonly Lexeme[]): void {
  const digits = number?.text.replaceAll("'", '') ?? '';
  if (!/^\d{1,10}$/.test(digits)) throw errorAt(number ?? directive, 'expected the number of a line');
  if (name && (name.kind !== 'string' || name.text[0] !== '"')) throw errorAt(name, "expected a file's name in quotes");
  const { lexer } = state.reading;
  const file = name ? unquoted(name) : positionOf(directive).file;
  const offset = lexer.next().offset + 1;
  if (offset <= lexer.source.text.length) lexer.source.marks.push({ offset, line: Number(digits), file });
}
