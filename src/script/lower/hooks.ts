/** Where checked mode joins in, while C's types are still known. A build without checks has no hooks. */

import type { Routine, Variable } from '../../c/symbols.js';
import type { Advance, Arithmetic, Assign, Call, Convert, Expression, Statement, Update } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import type { Get, Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import type { Argument } from './calls.js';
import type { Operand } from './shapes.js';
import type { Lease } from './slots.js';

/** Those of one function. One that is given an operand returns the form in which to go on using it. */
export interface Hooks {
  readonly objects?: ObjectHooks | undefined;
  /** Whether values of a type are passed about with no record of what is unset. */
  isUntracked(type: Type): boolean;
  /** A parameter has arrived. */
  received(parameter: Variable): void;
  /** A block's locals are about to be given their homes. */
  opened(body: readonly Statement[]): void;
  /** A local has been given its home. */
  housed(variable: Variable): void;
  /** Its declaration is reached. `initialize` gives it its room and its first value. */
  declare(variable: Variable, initialize: () => void): void;
  /** Comes before the node's operands. */
  enter(node: Expression, isWanted: boolean): void;
  /** Stands for `read`. */
  read(lvalue: Expression, place: Operand): Operand;
  willWrite(node: Assign | Update, place: Operand): Operand;
  wrote(node: Assign | Update, place: Operand): void;
  /** A variable's register has been set, by any means. */
  assigned(register: Get): void;
  /** These three stand for the operators. */
  arithmetic(node: Arithmetic, left: Operand, right: Operand): Operand;
  negation(type: Type, operand: Operand): Operand;
  conversion(node: Convert, operand: Operand): Operand;
  callee(node: Call, pointer: Value): Value;
  /** Comes just before a call, with its operands and the further arguments that the last of them points to. */
  willCall(node: Call, routine: Routine | undefined, operands: Value[], further: readonly Argument[] | undefined): void;
}

/** Those of one function whose objects have identities. */
export interface ObjectHooks {
  enter(node: Expression): void;
  /** Stands for `move(from)`. */
  advanced(node: Advance, from: Value, move: (pointer: Value) => Value): Value;
  /** An inner block has begun, and its variables have their slots. */
  opened(lease: Lease): void;
}

export type MakeHooks = (b: Builder) => Hooks;
