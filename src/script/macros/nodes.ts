/**
 * Syntax as macros hold it. A node is a rope of tokens, which the parser reads in place of the call, so the result is
 * checked by the very rules that check written code. Nodes never change, and share their parts.
 */
import { lexeme } from '../../c/lexeme.js';
import type { Token, TokenKind } from '../../c/token.js';
import type { Expression } from '../../c/tree.js';
import type { Type } from '../../c/types.js';

/** A macro's misuse of the reflection header. */
export class Misuse extends Error {}

export interface Node {
  /** An `argument` is an expression that was written in the call, and has been checked there. */
  readonly form: 'argument' | 'expression' | 'statement' | 'list' | 'name' | 'type';
  readonly parts: readonly (Token | Node)[];
  /** The work of reading it: its tokens, and the nodes that hold them. It is 0 if there are no tokens. */
  readonly weight: number;
  /** If it was written in the call. */
  readonly at?: Token;
  readonly type?: Type;
  readonly argument?: Argument;
}

export interface Argument {
  readonly tree: Expression;
  /** Its levels of nesting. */
  readonly height: number;
  /** False if it may declare an object or a label, of which each use needs its own. */
  readonly isShareable: boolean;
  isTaken: boolean;
}

/** A token that stands for an argument or a type, which the parser need not read again. */
export interface StandIn extends Token {
  readonly node: Node;
}

export function nodeOf(form: Node['form'], parts: Node['parts']): Node {
  const kept = parts.filter((part) => !('form' in part) || part.weight > 0);
  const weight = kept.reduce((sum, part) => sum + ('form' in part ? part.weight + 1 : 1), 0);
  return { form, parts: kept, weight };
}

/** A token that no text has, at the place of another. */
export function tokenAt({ source, offset, expandedAt }: Token, text: string, kind: TokenKind = 'punctuator'): Token {
  return lexeme(kind, text, source, offset, false, expandedAt, 0);
}

/** The parts that put a node where `at` is. An expression stays whole, whatever operators are around it. */
export function spliced(node: Node, at: Token): Node['parts'] {
  return node.form === 'expression' && node.weight > 1 ? [tokenAt(at, '('), node, tokenAt(at, ')')] : [node];
}

/** Ropes may be very deep, so this keeps its own stack. `leaf` may give a node's tokens in place of its parts. */
export function flatten(root: Node, leaf: (node: Node) => readonly Token[] | undefined): Token[] {
  const tokens: Token[] = [];
  const pending: (Token | Node)[] = [root];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (!('form' in next)) tokens.push(next);
    else {
      const parts = leaf(next) ?? next.parts;
      for (let index = parts.length - 1; index >= 0; index--) pending.push(parts[index] as Token | Node);
    }
  }
  return tokens;
}
