/** Tokens and the places that they come from. */

/** One inclusion of a file. A header that is included twice gives two of these, which share their text. */
export interface Source {
  /** As it is shown in messages. Text that is in no file has a name in angle brackets. */
  readonly path: string;
  /** Decoded, with LF line ends. */
  readonly text: string;
  /** `system` if it was found in one of the platform's folders; `builtin` for Ferrule's own headers and macros. */
  readonly origin: 'user' | 'system' | 'builtin';
  /** The start and the end of each comment, in order, including those in groups that were skipped. */
  readonly comments: readonly number[];
  readonly inclusion: Inclusion | undefined;
}

export interface Place {
  readonly source: Source;
  /** An index into `source.text`. */
  readonly offset: number;
}

/** The `#include` that brought a file in. */
export interface Inclusion extends Place {
  /** What stood between the quotes or angle brackets. */
  readonly name: string;
  readonly angled: boolean;
}

/**
 * Keywords are identifiers, and a number is any preprocessing number. A `pragma` is one that the preprocessor leaves to
 * the parser, such as `pack`; its text is what follows the word `pragma`. `other` is a character that begins no token.
 */
export type TokenKind = 'identifier' | 'number' | 'character' | 'string' | 'punctuator' | 'pragma' | 'other' | 'end';

/** Its place is where it was spelt, which may be in a macro's definition. */
export interface Token extends Place {
  readonly kind: TokenKind;
  /** Without line splices. A literal keeps its prefix, quotes and escapes. The end's is empty. */
  readonly text: string;
  readonly spaceBefore: boolean;
  /** If a macro gave it, the name of the outermost macro, where that was used. */
  readonly expandedAt: Token | undefined;
}

export interface Macro {
  /** Its name, in the `#define`. */
  readonly name: Token;
  /** `undefined` for an object-like macro. A variadic one's last is `__VA_ARGS__`, or its GNU name. */
  readonly parameters: readonly string[] | undefined;
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

/** Where a reader of the file sees the token. */
export function siteOf(token: Token): Token {
  return token.expandedAt ?? token;
}
