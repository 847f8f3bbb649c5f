/** The shapes that are left out on AArch64, where the compiler disagrees with itself or with the specification. */
import { toType } from '../../src/signature/registry.js';
import { layoutOf } from '../../src/types/layout.js';
import { targetNamed } from '../../src/types/target.js';
import { isAggregate, partsOf, roughSize } from './model.js';
import { textOf } from './notation.js';

const LINUX = targetNamed('linux-arm64');

const layoutOn = (target, type) => layoutOf(toType(textOf(type)), target);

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
  members.some((member) => member.width > 0 && (packed || member.packed) && layoutOn(LINUX, member.type).align > 8);

function isDisputedByGcc(type, place) {
  if (place === 'result') return false;
  return hasPackedWideBitfield(type) || (place === 'in a tail' && isTinyFloatVector(type));
}

/** Ferrule refuses to return it: clang spreads its elements over wider lanes. */
const isSpreadVector = (type) => isTinyVector(type) && type.element.kind !== 'float' && type.length > 1;

function isDisputedByApple(type, place) {
  if (partsOf(type).some((part) => (part.element ?? part).word === 'longdouble')) return true;
  if (isLaidOutOtherwise(type, targetNamed('darwin-arm64'))) return true;
  return place === 'result' && isSpreadVector(type);
}

function isDisputedByWindows(type, place) {
  if (isLaidOutOtherwise(type, { ...LINUX, compiler: 'clang' })) return true;
  return place === 'result' && isSpreadVector(type);
}

export const ARM64_DISPUTES = {
  aapcs64: isDisputedByGcc,
  'apple-arm64': isDisputedByApple,
  'win-arm64': isDisputedByWindows,
};
