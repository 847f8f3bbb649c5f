/**
 * The Windows x64 convention. Each argument has one position of 8 bytes. The first four positions are registers, and
 * have room on the stack too: the shadow space, which is the callee's to use.
 *
 * Microsoft's compiler has no `__int128`, `_Float16` or complex types, and its `long double` is `double`. For those
 * this does what MinGW's gcc does. It follows gcc too for a vector result of over 16 bytes, which goes in memory,
 * though MSVC and clang return it in ymm0 or zmm0.
 */
import { layoutOf, naturalLayoutOf } from '../types/layout.js';
import { type CType, type FunctionType, nativeOf } from '../types/model.js';
import type { Target } from '../types/target.js';
import type { Location, Machine, Placement, Plan } from './plan.js';
import { widening } from './sysv.js';
import { Classifier } from './sysv-classes.js';

export const POSITIONS = ['rcx', 'rdx', 'r8', 'r9'];
export const SHADOW_SPACE = 32;

const NOWHERE: Location = { in: 'registers', parts: [] };

const whole = (register: string, size: number): Location => ({
  in: 'registers',
  parts: [{ register, offset: 0, size }],
});
const fitsRegister = (size: number): boolean => size === 1 || size === 2 || size === 4 || size === 8;
const isFloat = (type: CType, size: number): boolean => type.kind === 'float' && (size === 4 || size === 8);
/** gcc has no machine mode for such a vector, and takes it for a block of memory. */
const isLoneFloat = (type: CType): boolean =>
  type.kind === 'vector' && type.length === 1 && type.element.kind === 'float';

/** The other side may count on either alignment of the memory that it is given. */
function alignInMemory(declared: CType, target: Target): number {
  return Math.max(naturalLayoutOf(nativeOf(declared), target).align, layoutOf(declared, target).align);
}

function placeResult(declared: CType, classifier: Classifier, target: Target): Placement {
  const type = nativeOf(declared);
  const { size, align } = naturalLayoutOf(type, target);
  const isWide = size === 16 && /integer|enum|vector/.test(type.kind) && !isLoneFloat(type);
  const placed = { size, align, widen: widening(type, size, false, target) };
  if (isWide || isFloat(type, size)) return { location: whole('xmm0', size), ...placed };
  if (fitsRegister(size)) return { location: whole('rax', size), ...placed };
  if (type.kind === 'void' || classifier.isEmpty(type)) return { location: NOWHERE, ...placed };
  return { location: { in: 'memory', register: 'rcx' }, ...placed, align: alignInMemory(declared, target) };
}

export function planWin64(type: FunctionType, { target }: Machine): Plan {
  const classifier = new Classifier(target);
  const result = placeResult(type.result, classifier, target);
  let next = result.location.in === 'memory' ? 1 : 0;
  const parameters = type.parameters.map((parameter, index): Placement => {
    const native = nativeOf(parameter.type);
    const { size, align } = naturalLayoutOf(native, target);
    const position = next++;
    const register = POSITIONS[position];
    const locate = (bytes: number): Location =>
      register ? whole(register, bytes) : { in: 'stack', offset: position * 8 };
    if (!fitsRegister(size) || isLoneFloat(native)) {
      return {
        location: locate(8),
        size,
        align: alignInMemory(parameter.type, target),
        widen: undefined,
        byReference: true,
      };
    }
    const placed = { size, align, widen: widening(native, size, index >= type.fixedCount, target) };
    if (register === undefined && classifier.isEmpty(native)) {
      // gcc gives an aggregate of padding alone a register, but no room on the stack.
      next--;
      return { location: NOWHERE, ...placed };
    }
    if (register === undefined || !isFloat(native, size)) return { location: locate(size), ...placed };
    // A variadic callee stores the general registers in the shadow space, and `va_arg` reads only that.
    return { location: whole(`xmm${position}`, size), ...placed, ...(type.variadic && { alsoIn: register }) };
  });
  const stackSize = Math.max(SHADOW_SPACE, next * 8);
  return { convention: 'win64', parameters, result, stackSize, stackAlign: 16, vectorCount: undefined };
}
