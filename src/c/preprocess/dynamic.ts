/** The macros and operators whose results are computed where they are used. */
import { basename } from 'node:path';
import { errorAt, messageOf, positionOf } from '../diagnostics.js';
import { type Lexeme, lexeme } from '../lexeme.js';
import { tokensOf } from '../lexer.js';
import { isBuiltin } from '../parse/builtins.js';
import { SourceFile } from '../source.js';
import { attributeVersion, CLANG_OPERATORS, clangAnswer } from './features.js';
import { hasEmbed, hasInclude } from './include.js';
import type { Definition } from './macro.js';
import { runPragma, unquoted } from './pragmas.js';
import type { Preprocessor } from './state.js';
import { escaped } from './substitute.js';

/** Text gives a string literal; a number or a truth gives a number. */
type Compute = (name: Lexeme) => string | number | boolean | readonly Lexeme[] | undefined;

/** What a search for a file or a pragma costs, in tokens of a macro's allowance. */
const OPERATOR_COST = 50;

export function defineDynamicMacros(state: Preprocessor, source: SourceFile): void {
  const { expander, target } = state;
  const site = () => expander.site as Lexeme;
  const word = (name: Lexeme, asWritten = false) => operandText(state, name, asWritten);
  let counter = 0;
  let now: Date | undefined;
  const clock = () => {
    now ??= startTime();
    return now.toUTCString().replace(/, 0/, ',  ');
  };
  const macros: Record<string, Compute> = {
    __FILE__: () => positionOf(site()).file,
    __FILE_NAME__: () => basename(positionOf(site()).file),
    __BASE_FILE__: () => baseFile(state),
    __LINE__: (name) => positionOf(isInArguments(name, site()) ? name : site()).line,
    __INCLUDE_LEVEL__: () => state.reading.depth,
    __COUNTER__: () => counter++,
    __DATE__: () => clock().replace(/^.{5}(..) (...) (\d+).*/, '$2 $1 $3'),
    __TIME__: () => clock().slice(-12, -4),
    __TIMESTAMP__: () => clock().replace(/^(...), (..) (...) (\d+) (\S+).*/, '$1 $3 $2 $5 $4'),
    _Pragma: (name) => pragmaOperator(state, name),
    __pragma: (name) => pragmaOperator(state, name),
    __has_include: (name) => hasInclude(state, name),
    __has_include_next: (name) => hasInclude(state, name),
    __has_embed: (name) => hasEmbed(state, name),
    __has_attribute: (name) => attributeVersion(word(name), false, target),
    __has_cpp_attribute: (name) => attributeVersion(word(name), false, target),
    __has_c_attribute: (name) => attributeVersion(word(name), true, target),
    __has_builtin: (name) => isBuiltin(word(name)),
  };
  // Apple's headers count on clang's operators. Elsewhere, headers take them for a sign of clang.
  for (const operator of target.os === 'darwin' ? CLANG_OPERATORS : []) {
    macros[operator] = (name) => clangAnswer(operator, word(name, true), target);
  }
  for (const text in macros) state.macros.set(text, dynamic(state, text, source, macros[text] as Compute));
}

function dynamic(state: Preprocessor, text: string, source: SourceFile, result: Compute): Definition {
  const compute = (use: Lexeme) => {
    state.expander.spend(text.endsWith('__') ? 12 : OPERATOR_COST);
    const value = result(use);
    if (value === undefined || typeof value === 'object') return value;
    const spelling = typeof value === 'string' ? `"${escaped(value).replaceAll('\n', '\\n')}"` : String(Number(value));
    return [
      lexeme(typeof value === 'string' ? 'string' : 'number', spelling, use.source, use.offset, false, undefined, 0),
    ];
  };
  const name = lexeme('identifier', text, source, 0, true, undefined, 0);
  return { name, parameters: undefined, variadic: false, body: [], roles: undefined, compute, active: false };
}

/** A macro's body was written before its use, and its arguments after. */
function isInArguments(token: Lexeme, site: Lexeme): boolean {
  return token.source === site.source && token.offset > site.offset;
}

function operandText({ expander }: Preprocessor, name: Lexeme, asWritten: boolean): string {
  const tokens = expander.operand(name, asWritten);
  if (tokens.length === 0 || tokens.length > 4) throw expander.errorAt(name, `${name.text} takes one name`);
  return tokens.map((token) => token.text).join('');
}

function baseFile(state: Preprocessor): string {
  let { reading } = state;
  while (reading.includer) reading = reading.includer;
  return reading.found.file.path;
}

/** A date whose UTC fields are the local time, or else the moment that SOURCE_DATE_EPOCH fixes for every build. */
function startTime(): Date {
  const epoch = process.env.SOURCE_DATE_EPOCH ?? '';
  if (/^\d{1,11}$/.test(epoch)) return new Date(Number(epoch) * 1000);
  return new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
}

/** `_Pragma("text")`, or Microsoft's `__pragma(text)`. In an argument it waits until the replacement is rescanned. */
function pragmaOperator(state: Preprocessor, name: Lexeme): Lexeme[] | undefined {
  const { expander } = state;
  if (expander.depth > (state.finished ? 1 : 0)) return undefined;
  const site = expander.site as Lexeme;
  if (name.text === '__pragma') return runPragma(state, site, expander.operand(name));
  const [string, extra] = expander.operand(name);
  if (string?.kind !== 'string' || extra) throw expander.errorAt(name, '_Pragma takes one string');
  expander.spend(string.text.length);
  return runPragma(state, site, pragmaTokens(string));
}

function pragmaTokens(string: Lexeme): Lexeme[] {
  try {
    return tokensOf(new SourceFile('<_Pragma>', unquoted(string), 'builtin'));
  } catch (error) {
    throw errorAt(string, messageOf(error));
  }
}
