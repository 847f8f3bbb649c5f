/** What a declaration says, whether it was pasted or given as a list of types. */
import type { CType } from '../../types/model.js';

export type Expression =
  | number
  | { readonly name: string }
  /** An operator, or an intrinsic function. */
  | { readonly apply: string; readonly to: readonly Expression[] };

export type Category = 'integer' | 'unsigned' | 'logical' | 'real' | 'complex' | 'character' | 'address' | 'derived';

export interface Element {
  readonly category: Category;
  readonly kind: number;
  /** One value as C has it; for character, one code unit. */
  readonly type: CType;
  /** Of a character type. */
  readonly length?: Expression | '*' | undefined;
}

export interface Dimensions {
  /** With `assumed`, the array travels in a descriptor. */
  readonly assumed: boolean;
  /** One for each dimension, `undefined` where it is not stated. */
  readonly extents: readonly (Expression | undefined)[];
  /** As they were written, for messages. */
  readonly text: string;
}

export type Intent = 'in' | 'out' | 'inout';

/** A dummy argument. One without an element is a procedure. */
export interface Dummy {
  readonly name?: string | undefined;
  readonly element?: Element | undefined;
  readonly dimensions?: Dimensions | undefined;
  readonly procedure?: Procedure | undefined;
  readonly intent?: Intent | undefined;
  readonly byValue: boolean;
  readonly optional: boolean;
}

export interface Procedure {
  readonly name: string;
  readonly dummies: readonly Dummy[];
  readonly result: Element | undefined;
  readonly bindC: boolean;
  readonly label?: string | undefined;
  readonly module?: string | undefined;
}

export const isScalar = ({ element, dimensions }: Dummy): boolean =>
  element !== undefined && element.category !== 'derived' && dimensions === undefined;

/** Whether its value comes back in the result. */
export const isOutput = (dummy: Dummy): boolean =>
  isScalar(dummy) && !dummy.byValue && (dummy.intent === 'out' || dummy.intent === 'inout');

/** Whether JavaScript gives a value for it. For `character(*), intent(out)` that is the length. */
export const isInput = (dummy: Dummy): boolean =>
  !(isOutput(dummy) && dummy.intent === 'out') || dummy.element?.length === '*';

/** Under `bind(c)`, a string of assumed length travels in a descriptor too. */
export const hasDescriptor = ({ dimensions, element }: Dummy, { bindC }: Procedure): boolean =>
  dimensions?.assumed === true || (bindC && element?.length === '*');

export const hasHiddenLength = ({ element }: Dummy, { bindC }: Procedure): boolean =>
  element?.category === 'character' && !bindC;

export const hasPresenceFlag = ({ byValue, optional }: Dummy): boolean => byValue && optional;

/** A character result is written to a buffer, whose address and length come before the arguments. */
export const returnsInBuffer = ({ result, bindC }: Procedure): boolean => result?.category === 'character' && !bindC;

/** Where a function's value stands among its outputs. */
export const resultKey = ({ name, dummies }: Procedure): string =>
  dummies.some((dummy) => dummy.name === 'result') ? name : 'result';

/** Thrown bare by the parser's parts, and given its place by whoever knows the line. */
export class Refusal {
  readonly reason: 'SYNTAX' | 'UNKNOWN_TYPE' | 'INVALID_TYPE' | 'UNSUPPORTED' | 'LIMIT';
  readonly message: string;

  constructor(reason: Refusal['reason'], message: string) {
    this.reason = reason;
    this.message = message;
  }
}
