/** The shapes that are left out on AArch64, where the compiler disagrees with itself or with the specification. */
import { toType } from '../../src/signature/registry.js';
import { naturalLayoutOf } from '../../src/types/layout.js';
import { targetNamed } from '../../src/types/target.js';
import { isAggregate, isEmpty, partsOf, roughSize } from './model.js';
import { textOf } from './notation.js';

const LINUX = targetNamed('linux-arm64');

const layoutOn = (target, type) => naturalLayoutOf(toType(textOf(type)), target);

/** `abi` changes how values travel, and not what they are. test/types/targets.test.ts checks each target's layouts. */
function isLaidOutOtherwise(type, target) {
  const facts = ({ size, align, members }) =>
    String([size, align, members.map(({ offset, bitOffset = 0 }) => offset * 8 + bitOffset)]);
  return partsOf(type).some(
    (part) => isAggregate(part) && facts(layoutOn(LINUX, part)) !== facts(layoutOn(target, part)),
  );
}

const isTinyVector = (type) => type.kind === 'vector' && roughSize(type) < 8;

/** gcc's caller puts it on the stack, and its `va_arg` looks in an integer register. */
const isTinyFloatVector = (type) => isTinyVector(type) && type.element.kind === 'float';

/** gcc before 13 aligned the argument by the type of a packed bitfield, and not in the same way everywhere. */
const hasPackedWideBitfield = ({ members = [], packed }) =>
  members.some(
    (member) =>
      member.width > 0 &&
      (packed || member.packed) &&
      (member.type.typedefAlign ?? layoutOn(LINUX, member.type).align) > 8,
  );

function isDisputedByGcc(type, place) {
  if (place === 'result') return false;
  return hasPackedWideBitfield(type) || (place === 'in a tail' && isTinyFloatVector(type));
}

/** Ferrule refuses to return it: clang spreads its elements over wider lanes. */
const isSpreadVector = (type) => isTinyVector(type) && type.element.kind !== 'float' && type.length > 1;

/** clang 14 counts a zero width as a member, so that floats beside it are not homogeneous. Later versions do not. */
const hasFloatsAndZeroWidth = (type) =>
  partsOf(type).some(({ kind }) => /float|complex|vector/.test(kind)) &&
  partsOf(type).some(({ members }) => members?.some(({ width }) => width === 0));

/** clang 14 takes an enum with a machine mode for signed, which shows in a bitfield and in a promotion. */
const showsSignOfEnum = (type, place) =>
  (type.kind === 'enum' && place === 'in a tail' && !type.base.signed) ||
  partsOf(type).some(({ members }) => members?.some((member) => member.width > 0 && member.type.kind === 'enum'));

function isDisputedByClang(type, place, target) {
  if (hasFloatsAndZeroWidth(type) || showsSignOfEnum(type, place)) return true;
  return (place === 'result' && isSpreadVector(type)) || isLaidOutOtherwise(type, target);
}

/** An aggregate that states an alignment which its floats would not have. */
const statesWideAlignment = (type) =>
  partsOf(type).some((part) => [part, ...(part.members ?? [])].some((each) => each.align > 8 || each.typedefAlign > 8));

function isDisputedByApple(type, place) {
  if (partsOf(type).some((part) => (part.element ?? part).word === 'longdouble')) return true;
  if (isDisputedByClang(type, place, targetNamed('darwin-arm64'))) return true;
  // On the stack, clang 14's caller gives a small integer four bytes if the function is variadic, and its callee not.
  if (place === 'before a tail') return (type.base ?? type).bits < 32;
  // `va_arg` aligns as the type says, and the caller no further than to 16 bytes, or for floats and vectors than to 8.
  const holdsVectors = isAggregate(type) && partsOf(type).some(({ kind }) => kind === 'vector');
  return place === 'in a tail' && (statesWideAlignment(type) || (holdsVectors && layoutOn(LINUX, type).align === 16));
}

function isDisputedByWindows(type, place) {
  if (isDisputedByClang(type, place, { ...LINUX, compiler: 'clang' })) return true;
  if (place === 'result') return false;
  // Under `ms_abi`, clang keeps Linux's rule for the alignment of an aggregate.
  const { size, align } = layoutOn(LINUX, type);
  if (isAggregate(type) && size <= 64 && (align > 8 || statesWideAlignment(type))) return true;
  if (place === 'parameter') return false;
  // clang 14's caller splits no value between x7 and the stack, and keeps vectors in their own registers, though its
  // `va_arg` goes by Microsoft's rules. It cannot compile a half there at all. test/abi/ has such calls.
  return (size > 8 && size <= 16) || type.word === 'float16' || type.kind === 'vector' || isEmpty(type);
}

export const ARM64_DISPUTES = {
  aapcs64: isDisputedByGcc,
  'apple-arm64': isDisputedByApple,
  'win-arm64': isDisputedByWindows,
};
