/** Tells C from signature text, and fetches the front end, which is bundled apart so that the core imports without it. */
import type * as Notation from '../c/notation.js';
import { FerruleError, failure, isCodedError } from '../support/errors.js';
import { OWN_FILE } from '../support/location.js';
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

/** scripts/bundle.js renames this to `require`, which is a sign to an application's bundler to take the module in. */
declare function requireWhenBundled(name: string): unknown;

function loadInstalled(): unknown {
  const ownRequire = process.getBuiltinModule('node:module').createRequire(OWN_FILE);
  try {
    // Around a bundle is the application's package, which may have a `#c` of its own.
    if (!/dist[/\\]c\.cjs$/.test(ownRequire.resolve('#c'))) return undefined;
  } catch {
    return undefined;
  }
  return ownRequire('#c');
}

function loadNotation(): unknown {
  const installed = loadInstalled();
  try {
    return installed ?? requireWhenBundled('#c');
  } catch (error) {
    const cure = "If the application is bundled, let the bundler follow require('#c'), or mark ferrule as external";
    throw failure('UNSUPPORTED', `C declarations need Ferrule's dist/c.cjs, which did not load. ${cure}.\n${error}`);
  }
}

let notation: typeof Notation | undefined;

/** The front end has its own copy of the class of errors. */
export function translate<T>(action: (front: typeof Notation) => T): T {
  notation ??= loadNotation() as typeof Notation;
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
