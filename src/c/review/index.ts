/** Reads a translation unit as a compiler does: on past its errors, and with warnings about what is legal but unwise. */
import { type CodedError, isCodedError } from '../../support/errors.js';
import { describeAt, messageOf, noteOf, placeOf, positionOf, traceOf, type Warning } from '../diagnostics.js';
import type { Extension } from '../parse/extension.js';
import { parse, type Unit } from '../parse/index.js';
import type { Parser } from '../parse/state.js';
import { type Input, type Preprocessed, type PreprocessOptions, preprocess } from '../preprocess/index.js';
import type { Place, Token } from '../token.js';
import type { Diagnostic } from './diagnostic.js';
import { Abandoned, Recovery } from './recovery.js';

export type { Diagnostic };

interface Reviewed {
  /** `undefined` if there is an error. */
  readonly unit: Unit | undefined;
  readonly preprocessed: Preprocessed | undefined;
  /** In the order in which they were found. */
  readonly diagnostics: Diagnostic[];
}

const MOST_WARNINGS = 100;

/** It throws only what has no place in the source, such as that an input is missing. */
export function review(
  inputs: readonly Input[],
  options: PreprocessOptions & { readonly keepsBlocks?: boolean | undefined },
  extend?: (parser: Parser, preprocessed: Preprocessed) => Extension | undefined,
): Reviewed {
  let preprocessed: Preprocessed;
  try {
    preprocessed = preprocess(inputs, options);
  } catch (error) {
    return { unit: undefined, preprocessed: undefined, diagnostics: [diagnosticOf(placed(error))] };
  }
  const recovery = new Recovery(preprocessed);
  let unit: Unit | undefined;
  try {
    unit = parse(preprocessed.tokens, {
      target: options.target,
      keepsBlocks: options.keepsBlocks,
      reviewer: (parser) => recovery.watch(parser),
      extension: (parser) => extend?.(parser, preprocessed),
    });
  } catch (error) {
    if (!(error instanceof Abandoned)) recovery.last(placed(error));
  }
  let warnings = 0;
  const diagnostics = [...preprocessed.warnings, ...recovery.findings()]
    .filter(
      (found) => found instanceof Error || (siteOf(found.at).source.origin === 'user' && ++warnings <= MOST_WARNINGS),
    )
    .map(diagnosticOf);
  return { unit: recovery.hasFailed ? undefined : unit, preprocessed, diagnostics };
}

function placed(error: unknown): CodedError {
  if (isCodedError(error) && placeOf(error) !== undefined) return error;
  throw error;
}

function siteOf(at: Place | Token): Place {
  return ('expandedAt' in at && at.expandedAt) || at;
}

/** For a warning, or for an error that `errorAt` made. */
export function diagnosticOf(found: CodedError | Warning): Diagnostic {
  const isError = found instanceof Error;
  const at = isError ? (placeOf(found) as Place) : found.at;
  const message = isError ? messageOf(found) : found.message;
  const severity = isError ? 'error' : 'warning';
  const note = isError ? noteOf(found) : undefined;
  const noted = note && note.at.source.path !== '<built-in>' ? `\n${describeAt(note.at, `note: ${note.message}`)}` : '';
  const text = describeAt(at, `${severity}: ${message}`) + (isError ? traceOf(found) : '') + noted;
  return { severity, code: isError ? found.code : undefined, message, ...positionOf(siteOf(at)), text };
}
