/** The checks that need C's types, as hooks for lowering. */

import type { Unit } from '../../../c/parse/index.js';
import type { Expression } from '../../../c/tree.js';
import type { Builder } from '../../lower/builder.js';
import { conversion } from '../../lower/conversions.js';
import type { Hooks } from '../../lower/hooks.js';
import type { Checker } from '../../lower/index.js';
import { pinned } from '../../lower/memory.js';
import { arithmeticNode, negation } from '../../lower/operators.js';
import { read } from '../../lower/places.js';
import type { Operand } from '../../lower/shapes.js';
import { objectHooks } from '../objects/lowering.js';
import { tracksObjects } from '../objects/model.js';
import type { CheckName, Checks } from '../options.js';
import { checkAlignment, checkType } from './access.js';
import {
  atomicSumIn,
  checkedArithmetic,
  checkedConversion,
  checkedNegation,
  checkLibraryArithmetic,
} from './arithmetic.js';
import { announcer, checkedCallee } from './calls.js';
import { checkFormats } from './formats.js';
import { freshen, isFewReals, UnsetValues } from './unset.js';

function hooksFor(b: Builder, on: ReadonlySet<CheckName>): Hooks {
  const unset = on.has('uninitialized') ? new UnsetValues(b) : undefined;
  /** The hooks that come after an access need its address again. */
  const reach = (lvalue: Expression, place: Operand, isAligned: boolean, isKept: boolean): Operand => {
    if (place.op !== 'memory') return place;
    if (on.has('alignment') && !isAligned) checkAlignment(b, lvalue, place);
    return isKept ? pinned(b, place) : place;
  };
  const checks = [...on];
  const objects = tracksObjects(checks) ? objectHooks(b, checks) : undefined;
  const wrapping = new Set<Expression>();
  return {
    objects,
    isUntracked: (type) => unset !== undefined && isFewReals(type),
    received: (parameter) => unset?.received(parameter),
    opened: (body) => unset?.opened(body),
    housed: (variable) => unset?.housed(variable),
    declare(variable, initialize) {
      if (unset) unset.declare(variable, initialize);
      else initialize();
      if (unset || on.has('poison')) freshen(b, variable, unset !== undefined);
    },
    enter(node, isWanted) {
      const sum = atomicSumIn(node);
      if (sum) wrapping.add(sum);
      objects?.enter(node);
      unset?.enter(node, isWanted);
    },
    read(lvalue, given) {
      const place = reach(lvalue, given, false, on.has('types'));
      const value = unset?.read(lvalue, place) ?? read(b, place, lvalue.type);
      if (on.has('types') && place.op === 'memory') checkType(b, lvalue, place, false);
      return value;
    },
    willWrite: (node, place) =>
      reach(node.left, place, node.kind === 'update', on.has('types') || unset?.isCopy(node) === true),
    wrote(node, place) {
      unset?.wrote(node, place);
      if (on.has('types') && place.op === 'memory') checkType(b, node.left, place, true);
    },
    assigned: (register) => unset?.assigned(register),
    arithmetic: (node, left, right) =>
      wrapping.has(node) ? arithmeticNode(b, node, left, right) : checkedArithmetic(b, on, node, left, right),
    negation: (type, operand) => (on.has('overflow') ? checkedNegation : negation)(b, type, operand),
    conversion: (node, operand) => (on.has('overflow') ? checkedConversion : conversion)(b, node, operand),
    callee: (node, pointer) => (on.has('calls') ? checkedCallee(b, node, pointer) : pointer),
    willCall(node, routine, operands, further) {
      checkLibraryArithmetic(b, on, node, routine, operands);
      if (on.has('formats')) checkFormats(b, node, routine, operands, further);
    },
  };
}

/** `id` is the unit's. */
export function valueChecker(checks: Checks, unit: Unit, id: string): Checker {
  const on = new Set(checks);
  // Such a file means to use misaligned pointers, and has been warned.
  if (unit.pointsIntoPacked) on.delete('alignment');
  return {
    makeHooks: (b) => hooksFor(b, on),
    starter: (symbols, definitions) => (on.has('calls') ? announcer(symbols, definitions, id) : undefined),
  };
}
