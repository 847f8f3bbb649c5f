/** Messages that point into C source. */
import { type FerruleError, failure } from '../support/errors.js';
import { lineAt, markAt } from './source.js';
import type { Place, Token } from './token.js';

export interface Position {
  readonly file: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

export interface Warning {
  readonly at: Place;
  /** Without the place. `describeAt` adds that. */
  readonly message: string;
}

/** How much of a long line is shown on each side of the caret. */
const MARGIN = 100;
const INCLUSIONS_SHOWN = 12;

const bareMessages = new WeakMap<object, string>();
const notes = new WeakMap<object, Warning>();
const traces = new WeakMap<object, string>();
const places = new WeakMap<object, Place>();

/** The file and line are those that `#line` gave, if there was one. */
export function positionOf({ source, offset }: Place): Position {
  const { line, start } = lineAt(source, offset);
  const column = offset - start + 1;
  const mark = markAt(source, offset);
  if (!mark) return { file: source.path, line, column };
  return { file: mark.file, line: mark.line + line - lineAt(source, mark.offset).line, column };
}

export function errorAt(
  at: Place | Token,
  message: string,
  reason: Parameters<typeof failure>[0] = 'SYNTAX',
): FerruleError {
  const error = failure(reason, describeAt(at, message));
  bareMessages.set(error, message);
  places.set(error, at);
  return error;
}

/** The message that `errorAt` was given, without the place. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? (bareMessages.get(error) ?? error.message) : String(error);
}

/** The place that `errorAt` was given. */
export function placeOf(error: Error): Place | undefined {
  return places.get(error);
}

/** Adds a second place, which only a compiler's diagnostics show. */
export function withNote(error: FerruleError, at: Place, message: string): FerruleError {
  notes.set(error, { at, message });
  return error;
}

/** Adds the lines of a call stack, for an error in code that ran while compiling. */
export function withTrace(error: FerruleError, trace: string): FerruleError {
  traces.set(error, trace);
  return error;
}

export function traceOf(error: Error): string {
  return traces.get(error) ?? '';
}

export function noteOf(error: Error): Warning | undefined {
  return notes.get(error);
}

/** The place and the message, the line with a caret, the macro that gave the token, and the include chain. */
export function describeAt(at: Place | Token, message: string): string {
  const site = 'expandedAt' in at ? at.expandedAt : undefined;
  const expansion = site ? `\n${pointAt(site, `in expansion of macro ${site.text}`)}` : '';
  return pointAt(at, message) + expansion + includeChain(site ?? at);
}

function pointAt(place: Place, message: string): string {
  const { file, line, column } = positionOf(place);
  const { source, offset } = place;
  const shown = Math.min(column - 1, MARGIN);
  const before = (shown < column - 1 ? '...' : '') + source.text.slice(offset - shown, offset);
  const rest = source.text.slice(offset, offset + MARGIN + 1).split('\n', 1)[0] ?? '';
  const after = rest.length > MARGIN ? `${rest.slice(0, MARGIN)}...` : rest;
  const indent = before.replace(/[^\t]/gu, ' ');
  return `${file}:${line}:${column}: ${message}\n  ${printable(before + after)}\n  ${indent}^`;
}

/** A file's control characters must not reach a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\t -~\xa0-\uffff]/g, ' ');
}

function includeChain(place: Place): string {
  const lines: string[] = [];
  for (let from = place.source.inclusion; from; from = from.source.inclusion) {
    const { file, line } = positionOf(from);
    lines.push(`\n  included from ${file}:${line}`);
  }
  const hidden = lines.length - INCLUSIONS_SHOWN;
  if (hidden > 1) lines.splice(INCLUSIONS_SHOWN / 2, hidden, `\n  ... through ${hidden} more files`);
  return lines.join('');
}
