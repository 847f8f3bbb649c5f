/** The directives and operators that name a file: `#include` and its kin, and `#embed`. */
import { FerruleError } from '../../support/errors.js';
import { errorAt } from '../diagnostics.js';
import { type Lexeme, lexeme, spellingOfAll } from '../lexeme.js';
import { MAX_EMBEDDED_BYTES } from '../limits.js';
import type { Inclusion } from '../token.js';
import { evaluateCondition } from './condition.js';
import type { Found } from './search.js';
import type { Preprocessor } from './state.js';

/** Longer than any path. */
const MAX_NAME_LENGTH = 4096;

/** The header that `tokens` begin by naming, and the tokens after it. */
function nameOf(tokens: readonly Lexeme[], user: Lexeme): { inclusion: Inclusion; rest: readonly Lexeme[] } {
  const first = tokens[0];
  const quoted = first?.kind === 'string' && /^["<]/.test(first.text);
  const end = quoted ? 0 : first?.text === '<' ? tokens.findIndex((token) => token.text === '>') : -1;
  if (!first || end < 0) throw errorAt(first ?? user, `expected "file" or <file> after ${user.text}`);
  const name = quoted ? first.text.slice(1, -1) : spellingOfAll(tokens.slice(1, end));
  if (name === '') throw errorAt(first, "this file's name is empty");
  if (name.length > MAX_NAME_LENGTH) throw errorAt(first, "this file's name is too long");
  const { source, offset } = first.expandedAt ?? first;
  return { inclusion: { source, offset, name, angled: first.text[0] === '<' }, rest: tokens.slice(end + 1) };
}

function operandOf(state: Preprocessor): readonly Lexeme[] {
  const name = state.reading.lexer.headerName();
  const rest = state.expander.expandAll(state.line());
  return name ? [name, ...rest] : rest;
}

/** Where a search starts: beside which file, if any, and then at which folder. */
function startOf(state: Preprocessor, { angled }: Inclusion, next: boolean): [Found | undefined, number] {
  const { found } = state.reading;
  return next ? [undefined, found.next] : [angled ? undefined : found, 0];
}

/** A file that cannot be read is reported where it was asked for. */
function reported<Result>(inclusion: Inclusion, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FerruleError)) throw error;
    throw errorAt(inclusion, error.message, error.code.slice('ERR_FERRULE_'.length) as Parameters<typeof errorAt>[2]);
  }
}

function find(state: Preprocessor, inclusion: Inclusion, next: boolean): Found | undefined {
  const [beside, start] = startOf(state, inclusion, next);
  return reported(inclusion, () => state.search.find(inclusion.name, beside, start, state.reading.found));
}

function missing(state: Preprocessor, inclusion: Inclusion, next: boolean): Error {
  const message = state.search.describeMissing(inclusion.name, ...startOf(state, inclusion, next));
  return errorAt(inclusion, message, 'FILE_NOT_FOUND');
}

export function include(state: Preprocessor, directive: Lexeme): void {
  const { inclusion } = nameOf(operandOf(state), directive);
  const next = directive.text === 'include_next';
  const found = find(state, inclusion, next);
  if (!found) throw missing(state, inclusion, next);
  if (directive.text === 'import') state.search.markOnce(found.file);
  state.enter(found, inclusion);
}

export function hasInclude(state: Preprocessor, operator: Lexeme): boolean {
  const { inclusion } = nameOf(state.expander.operand(operator), operator);
  return find(state, inclusion, operator.text.endsWith('next')) !== undefined;
}

interface Resource {
  readonly inclusion: Inclusion;
  readonly bytes: Uint8Array | undefined;
  readonly parameters: ReadonlyMap<string, readonly Lexeme[]>;
  /** The first parameter that the standard does not give. */
  readonly unknown: Lexeme | undefined;
}

/** name (parameter ('(' tokens ')')?)* */
function resourceOf(state: Preprocessor, tokens: readonly Lexeme[], user: Lexeme): Resource {
  const { inclusion, rest } = nameOf(tokens, user);
  const parameters = new Map<string, readonly Lexeme[]>();
  let unknown: Lexeme | undefined;
  for (let index = 0; index < rest.length && !unknown; ) {
    const parameter = rest[index++] as Lexeme;
    const name = /^(?:__)?(limit|prefix|suffix|if_empty)(?:__)?$/.exec(parameter.text)?.[1];
    if (!name || rest[index]?.text !== '(') unknown = parameter;
    else {
      const start = ++index;
      for (let depth = 1; depth > 0; index++) {
        if (index >= rest.length) throw errorAt(parameter, `${name} is never closed with ')'`);
        depth += rest[index]?.text === '(' ? 1 : rest[index]?.text === ')' ? -1 : 0;
      }
      parameters.set(name, rest.slice(start, index - 1));
    }
  }
  const limit = parameters.get('limit');
  const length = limit && Number(evaluateCondition(state, user, limit));
  if (length && length < 0) throw errorAt(user, 'the limit of an embedded file cannot be negative');
  return { inclusion, bytes: bytesOf(state, inclusion)?.subarray(0, length), parameters, unknown };
}

function bytesOf(state: Preprocessor, inclusion: Inclusion): Uint8Array | undefined {
  for (const { path } of state.search.candidates(inclusion.name, ...startOf(state, inclusion, false))) {
    const content = reported(inclusion, () => state.search.bytesOf(path));
    if (content !== undefined) return typeof content === 'string' ? Buffer.from(content) : content;
  }
  return undefined;
}

export function embed(state: Preprocessor, directive: Lexeme): void {
  const { inclusion, bytes, parameters, unknown } = resourceOf(state, operandOf(state), directive);
  if (unknown) throw errorAt(unknown, 'expected limit, prefix, suffix or if_empty, and then parentheses');
  if (!bytes) throw missing(state, inclusion, false);
  state.embedded += bytes.length;
  if (state.embedded > MAX_EMBEDDED_BYTES) {
    throw errorAt(inclusion, `#embed passes the limit of ${MAX_EMBEDDED_BYTES >> 20} MiB`, 'LIMIT');
  }
  const { source, offset } = inclusion;
  const comma = lexeme('punctuator', ',', source, offset, false, undefined, 0);
  const tokens = [...(parameters.get(bytes.length > 0 ? 'prefix' : 'if_empty') ?? [])];
  bytes.forEach((byte, index) => {
    if (index > 0) tokens.push(comma);
    tokens.push(lexeme('number', String(byte), source, offset, true, undefined, 0));
  });
  const all = bytes.length > 0 ? tokens.concat(parameters.get('suffix') ?? []) : tokens;
  for (const token of all.reverse()) state.reading.waiting.push(token);
}

/** 0 if it is not found, 1 if it is, and 2 if it is empty. */
export function hasEmbed(state: Preprocessor, operator: Lexeme): number {
  const { bytes, unknown } = resourceOf(state, state.expander.operand(operator), operator);
  return !bytes || unknown ? 0 : bytes.length > 0 ? 1 : 2;
}
