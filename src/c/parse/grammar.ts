/** Declarations, expressions and statements hold one another. They meet through this, so that no imports circle. */

import type { Routine, Variable } from '../symbols.js';
import type { Expression, Initializer, Statement } from '../tree.js';
import type { Type } from '../types.js';

export interface Grammar {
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
  /** A conditional expression that must be an integer constant. `what` completes "... must be". */
  integerConstant(what: string): { readonly value: bigint; readonly type: Type };
  /** What follows `=`. The type comes back completed, if it was an array of unknown length. */
  initializer(type: Type, isStatic: boolean): { readonly initializer: Initializer; readonly type: Type };
  /** From `{` to `}`. The scope that holds the parameters is open. */
  functionBody(routine: Routine, parameters: readonly Variable[]): Statement;
}
