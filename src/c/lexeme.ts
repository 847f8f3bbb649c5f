/** Tokens as the preprocessor holds them, and how they were spelt. */
import type { Source, Token, TokenKind } from './token.js';

/** It is the first token of its line. */
export const LINE_START = 1;
/** It was met inside the macro that it names, and is never expanded. */
export const PAINTED = 2;
/** It was spelt as a digraph. Its text is that of the punctuator that it stands for. */
export const DIGRAPH = 4;

/** A token with what only the preprocessor needs to know. */
export interface Lexeme extends Token {
  readonly flags: number;
}

export function lexeme(
  kind: TokenKind,
  text: string,
  source: Source,
  offset: number,
  spaceBefore: boolean,
  expandedAt: Token | undefined,
  flags: number,
): Lexeme {
  return { kind, text, source, offset, spaceBefore, expandedAt, flags };
}

export const DIGRAPHS: Record<string, string> = { '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' };

/** The token as it was written. */
export function spellingOf(token: Token): string {
  if (!((token as Lexeme).flags & DIGRAPH)) return token.text;
  return Object.keys(DIGRAPHS).find((digraph) => DIGRAPHS[digraph] === token.text) as string;
}

/** Tokens as they were written, with one space wherever there was any. */
export function spellingOfAll(tokens: readonly Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.spaceBefore ? ' ' : '') + spellingOf(token)).join('');
}
