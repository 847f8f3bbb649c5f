/** The shapes that are left out because gcc cannot call them from C either. */
import { WINDOWS } from '../support/platform.js';
import { ARM64_DISPUTES } from './arm64-disputed.js';
import { isAggregate, isEmpty, partsOf, roughSize } from './model.js';

const isWideVector = (type) => type.kind === 'vector' && roughSize(type) > 16;

/** Whether a union or a flexible array keeps gcc from seeing that the type is just its vector. */
function hidesVector(type) {
  const holders = partsOf(type).filter((part) => partsOf(part).some(isWideVector));
  const isFlexible = (part) => part.kind === 'array' && part.length === undefined;
  return holders.some(({ kind }) => kind === 'union') || partsOf(type).some(isFlexible);
}

/**
 * An aggregate that fills one YMM or ZMM register, in a variadic tail. If gcc sees that it is just a vector, it
 * passes it on the stack. If not, its caller uses the register, and gcc 12 crashes compiling the callee's `va_arg`.
 */
function isHiddenWideVector(type) {
  const fills = (part) => isWideVector(part) && roughSize(part) === roughSize(type);
  return isAggregate(type) && partsOf(type).some(fills) && hidesVector(type);
}

/**
 * An aggregate of nothing but unnamed bitfields, before a variadic tail. When it finds no register, gcc's caller gives
 * it no room on the stack, and its callee's `va_start` skips the room that it would have had.
 */
const isSizedButEmpty = (type) => isEmpty(type) && roughSize(type) > 0;

/**
 * The reverse: an aggregate of no size with a flexible array, aligned to more than a stack slot, before or in a
 * variadic tail. The caller aligns the stack for it, and `va_start` and `va_arg` do not.
 */
function isAlignedButSizeless(type) {
  const states = ({ align, typedefAlign }) => align > 8 || typedefAlign > 8;
  const isAligned = (part) =>
    states(part) || part.members?.some(states) || (!isAggregate(part) && part.kind !== 'array' && roughSize(part) > 8);
  return roughSize(type) === 0 && !isEmpty(type) && partsOf(type).some(isAligned);
}

/**
 * A type that a typedef aligns to more than a stack slot, in a variadic tail. The caller ignores that alignment, and
 * `va_arg` reads the value with instructions that need it.
 */
const isOveraligned = (type) => type.typedefAlign > 8;

/** Under `sysv_abi`, the `va_arg` of MinGW's gcc takes by reference what Win64 would. */
const isBeyondMinGw = (type) => isAggregate(type) || type.element !== undefined || roughSize(type) > 8;

function isDisputedInSystemV(type, place) {
  if (WINDOWS && place === 'in a tail' && isBeyondMinGw(type)) return true;
  if (place === 'before a tail') return isSizedButEmpty(type) || isAlignedButSizeless(type);
  return place === 'in a tail' && (isHiddenWideVector(type) || isOveraligned(type) || isAlignedButSizeless(type));
}

/**
 * Past the registers, gcc's Win64 caller gives an aggregate of padding alone no room either, and `va_start` and
 * `va_arg` skip a slot for it. A vector of one float goes by reference, which the stand-in for `va_arg` cannot tell.
 */
function isDisputedInWin64(type, place) {
  const isLoneFloat = type.kind === 'vector' && type.length === 1 && type.element.kind === 'float';
  return place.endsWith('a tail') && (isSizedButEmpty(type) || (isLoneFloat && !WINDOWS));
}

const BY_CONVENTION = { sysv: isDisputedInSystemV, win64: isDisputedInWin64, ...ARM64_DISPUTES };

/** `place` is 'parameter', 'before a tail', 'in a tail' or 'result'. */
export const isDisputed = (type, place, convention) => BY_CONVENTION[convention](type, place);
