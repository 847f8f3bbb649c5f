import type { Routine } from '../symbols.js';
import type { Expression } from '../tree.js';

/** Where the parser lets compile-time macros in. Only scripts have them. */
export interface Extension {
  /** At an identifier, or at a token that begins no expression. It reads a primary expression, or consumes nothing and gives `undefined`. */
  primary(): Expression | undefined;
  /** Reads what comes next at file scope, given the rule that usually does. */
  external(rule: () => void): void;
  /** Told of each declaration of a function, before any body is read. */
  declared(routine: Routine): void;
}
