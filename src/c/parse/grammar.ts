/** Declarations, expressions and statements hold one another. They meet through this, so that no imports circle. */

import type { Routine, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import type { Expression, Initializer, Statement } from '../tree.js';
import type { Type } from '../types.js';
import type { Attributes } from './attributes.js';

export type Storage = 'typedef' | 'extern' | 'static' | 'auto' | 'register';

export interface Specifiers {
  readonly start: Token;
  /** With its qualifiers. It is `int` if none was given. */
  readonly type: Type;
  /** How the type was given. An `operator` is `typeof` or `_Atomic()`; a `deduced` one is left to the initialiser. */
  readonly origin: 'implicit' | 'words' | 'tag' | 'typedef' | 'operator' | 'deduced';
  readonly storage: Storage | undefined;
  readonly isThread: boolean;
  readonly isConstexpr: boolean;
  readonly isInline: boolean;
  readonly isNoreturn: boolean;
  /** From `_Alignas`. */
  readonly alignment: { readonly token: Token; readonly value: number } | undefined;
  readonly attributes: Attributes;
}

export interface Grammar {
  /** `start` is the declaration's first token, if that has been passed. */
  specifiers(context: 'declaration' | 'parameter' | 'type', start?: Token): Specifiers;
  /** Whether the current token, or the one `ahead` of it, begins a type name. */
  atTypeName(ahead?: number): boolean;
  typeName(): Type;
  /** Whether the current token begins a declaration. */
  atDeclaration(): boolean;
  /** A declaration in a block, through its `;`, as the statements that run when it is reached. */
  blockDeclaration(): Statement[];
  /** Skips any attributes, as after a label or before a statement. */
  skipAttributes(): void;

  /** With commas. Arrays and functions have not decayed, so `typeof` can use it. */
  expression(): Expression;
  assignment(): Expression;
  /** An assignment expression, loaded or decayed. */
  value(): Expression;
  /** A conditional expression that must be an integer constant. `what` completes "... must be". */
  integerConstant(what: string): { readonly value: bigint; readonly type: Type };
  /** What follows `=`. The type comes back completed, if it was an array of unknown length. */
  initializer(type: Type, isStatic: boolean): { readonly initializer: Initializer; readonly type: Type };
  /** From `{` to `}`. The scope that holds the parameters is open. */
  functionBody(routine: Routine, parameters: readonly Variable[]): Statement;
}
