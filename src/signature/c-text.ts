/** Tells C from signature text, and fetches the front end, which is bundled apart so that the core imports without it. */
import type * as Notation from '../c/notation.js';
import { FerruleError, isCodedError } from '../support/errors.js';
import { KEYWORDS } from '../types/primitives.js';
import { IDENTIFIER, type Scanner } from './scanner.js';

/** A signature starts with a word only if that is all of it, or begins `e:`, `c[` or `v[`. C starts with a word. */
export function isCType({ tokens }: Scanner, text: string): boolean {
  const first = tokens[0] as string;
  if (first === '(' || first === '*' || first === '@') return false;
  const second = tokens[1];
  if (first === '/') {
    const bare = text.replace(/\/\/[^\n]*|\/\*.*?(?:\*\/|$)/gs, ' ');
    return !/^\s*[@(*{<]/.test(bare);
  }
  if (first === '[') return second === '[' && IDENTIFIER.test(tokens[2] as string);
  if (!IDENTIFIER.test(first) || second === ':' || second === '=' || second === '::') return false;
  if (second === '[') return first !== 'c' && first !== 'v';
  return !KEYWORDS.has(first) || (second !== '' && second !== ';');
}

/** Directives look like comments to the scanner, which an `#include` on its own or a continued line gives away. */
export function isCDefinitions(scanner: Scanner, text: string): boolean {
  return scanner.tokens[0] !== '@' && (isCType(scanner, text) || /^[ \t]*#(?:include *[<"]|.*\\\r?$)/m.test(text));
}

let notation: typeof Notation | undefined;

/** The front end has its own copy of the class of errors. */
export function translate<T>(action: (front: typeof Notation) => T): T {
  notation ??= process.getBuiltinModule('node:module').createRequire(import.meta.url)('#c') as typeof Notation;
  try {
    return action(notation);
  } catch (error) {
    throw isCodedError(error) ? new FerruleError(error.code, error.message) : error;
  }
}

/** For a fault in a translation, whose place would be in text that the user never wrote. */
export function withoutPlace(error: unknown): unknown {
  return error instanceof FerruleError
    ? new FerruleError(error.code, error.message.split('\n', 1)[0] as string)
    : error;
}
