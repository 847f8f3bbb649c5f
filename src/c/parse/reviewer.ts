import type { FerruleError } from '../../support/errors.js';
import type { Routine } from '../symbols.js';
import type { Token } from '../token.js';
import type { Call } from '../tree.js';

/** The parts of the grammar after which reading can go on, although they hold an error. */
export type Construct = 'external' | 'local' | 'statement' | 'member' | 'condition';

/** What a compiler adds to the parser. Without one, the first error is thrown, which is all that a header needs. */
export interface Reviewer {
  /** Runs a rule. If that fails, it notes the error, skips the construct and gives `undefined`. */
  attempt<T>(construct: Construct, rule: () => T): T | undefined;
  /** Whether a `;` that is missing before the current token has been reported, and can be taken as read. */
  supplySemicolon(): boolean;
  /** Notes an error that leaves the parser in order. */
  report(error: FerruleError): void;
  /** A sentence, after a space, on a name that is not declared; or nothing. */
  advise(name: Token): string;
  /** Whether an error since the start of this function may have hidden a part of it. */
  readonly isDamaged: boolean;
  /** Whether a name may have been declared by something that was skipped. */
  doubts(name: Token): boolean;
  checkCall(call: Call, routine: Routine): void;
  checkDefinition(routine: Routine, end: Token): void;
}
