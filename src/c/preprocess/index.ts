/** The C preprocessor: files and text in, tokens out. */
import { normalize } from 'node:path';
import { failure } from '../../support/errors.js';
import { errorAt, type Warning } from '../diagnostics.js';
import { isScript } from '../dialect.js';
import { type Lexeme, lexeme, PAINTED } from '../lexeme.js';
import { Lexer } from '../lexer.js';
import { MAX_TOKENS } from '../limits.js';
import { decodeSource, SourceFile } from '../source.js';
import type { Inclusion, Macro, Source, Token } from '../token.js';
import { runDirective } from './directives.js';
import { defineDynamicMacros } from './dynamic.js';
import { define, Predefined } from './macro.js';
import { predefinedText } from './predefined.js';
import { type Found, fileOf, type SearchOptions } from './search.js';
import { Preprocessor } from './state.js';

export { predefinedMacros } from './predefined.js';
export { printTokens } from './print.js';
export { defaultSystemPaths } from './system-paths.js';

/** A `header` is looked for as `#include <...>` looks for it. */
export type Input =
  | { readonly path: string }
  | { readonly header: string }
  | { readonly text: string; readonly name?: string | undefined };

export interface PreprocessOptions extends SearchOptions {
  /** A key may have parameters, as in `F(x)`. */
  readonly defines?: Readonly<Record<string, string>> | undefined;
  /** They are undefined after the `defines` are defined. */
  readonly undefines?: readonly string[] | undefined;
}

export interface Preprocessed {
  /** The last is the `end`. */
  readonly tokens: Token[];
  /** As they stand at the end, in order of definition. `__LINE__` and its kin are not among them. */
  readonly macros: ReadonlyMap<string, Macro>;
  /** Every inclusion that was read, in order. */
  readonly sources: Source[];
  /** The inclusions that a guard or `#pragma once` let us skip. */
  readonly repeated: { readonly inclusion: Inclusion; readonly path: string }[];
  /** One for each input. If it was skipped, having been included, this is that inclusion. */
  readonly inputs: Source[];
  readonly warnings: Warning[];
  /** The names that its conditionals tested, defined or not, and the macros that were expanded while it was read. */
  consultedBy(source: Source): ReadonlySet<string>;
  /** With the final macros and an allowance that all calls share. Pragmas are dropped, and there is no `end`. */
  expand(tokens: readonly Token[]): Token[];
}

/** Reads the inputs in order, as one translation unit. */
export function preprocess(inputs: readonly Input[], options: PreprocessOptions): Preprocessed {
  const state = new Preprocessor(options, runDirective);
  defineInitialMacros(state, options);
  // gcc reads the C library's own predefined macros first.
  const { target } = options;
  const implicit = target.os === 'linux' && !isScript(target) && state.search.find('stdc-predef.h', undefined, 0);
  readInput(state, implicit || textInput('', '<built-in>', 'builtin'));
  const sources = inputs.map((input) => readInput(state, locate(state, input)));
  const { source } = state.reading.lexer;
  state.output.push(lexeme('end', '', source, source.text.trimEnd().length, false, undefined, 0));
  state.finished = true;
  state.consulted = new Set();
  const macros = new Map<string, Macro>();
  state.macros.forEach((macro, name) => {
    if (!macro.compute) macros.set(name, macro);
  });
  return {
    tokens: state.output,
    macros,
    sources: implicit ? state.sources : state.sources.slice(1),
    repeated: state.repeated,
    inputs: sources,
    warnings: state.warnings,
    consultedBy: (source) => state.consultations.get(source) ?? new Set(),
    expand: (tokens) => expand(state, tokens),
  };
}

function defineInitialMacros(state: Preprocessor, { target, defines = {}, undefines = [] }: PreprocessOptions): void {
  const { macros } = state;
  const source = new SourceFile('<built-in>', predefinedText(target), 'builtin');
  defineDynamicMacros(state, source);
  const names = /^\w+/gm;
  for (let match = names.exec(source.text); match; match = names.exec(source.text)) {
    macros.set(match[0], new Predefined(match[0], source, match.index));
  }
  for (const [key, value] of Object.entries(defines)) {
    // A value stays one macro's body, whatever it holds.
    const text = `${key} ${value}`.replace(/[\r\n]/g, ' ');
    const line = new Lexer(new SourceFile('<command line>', text, 'builtin')).restOfLine();
    const name = line.shift();
    if (name?.kind !== 'identifier' || name.text === 'defined' || key.replace(/\([^()]*\)$/, '') !== name.text) {
      throw failure('SYNTAX', `cannot define '${key}': expected a macro's name, such as NAME or NAME(x)`);
    }
    macros.delete(name.text);
    macros.set(name.text, define(name, line));
  }
  for (const name of undefines) macros.delete(name);
}

function textInput(text: string, name: string, origin: Source['origin']): Found {
  return { file: fileOf(name, decodeSource(text, name)), origin, next: 0 };
}

function locate({ search }: Preprocessor, input: Input): Found {
  if ('text' in input) return textInput(input.text, input.name ?? '<text>', 'user');
  if ('header' in input) {
    const found = search.find(input.header, undefined, 0);
    if (!found) throw failure('FILE_NOT_FOUND', search.describeMissing(input.header, undefined, 0));
    return found;
  }
  const { path } = input;
  const file = search.open(normalize(path));
  if (file) return { file, origin: 'user', next: 0 };
  throw failure(
    'FILE_NOT_FOUND',
    search.isFolder(path) ? `${path} is a folder, not a file` : `there is no file ${path}`,
  );
}

function readInput(state: Preprocessor, found: Found): Source {
  const { source, skipped } = state.enter(found, undefined);
  const { expander, output } = state;
  while (!skipped) {
    const token = expander.next();
    if (token.kind === 'end') {
      if (!state.leave()) break;
    } else if (output.push(token) > MAX_TOKENS) {
      throw errorAt(token, `the program passes the limit of ${MAX_TOKENS} tokens`, 'LIMIT');
    }
  }
  return source;
}

function expand({ expander }: Preprocessor, tokens: readonly Token[]): Token[] {
  const own = tokens
    .filter((token) => token.kind !== 'end')
    .map((token) => {
      const flags = ((token as Lexeme).flags ?? 0) & ~PAINTED;
      return lexeme(token.kind, token.text, token.source, token.offset, token.spaceBefore, token.expandedAt, flags);
    });
  return expander.query(own) as Lexeme[];
}
