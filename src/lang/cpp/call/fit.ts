/** How well a value suits a plain type, for choosing among overloads: 0 if not at all, and more for a better match. */
import { codeOf } from '../../../marshal/code-pointers.js';
import { acceptedRange } from '../../../marshal/integers.js';
import { asTypedArray, fitsType } from '../../../memory/buffers.js';
import { pointerIn } from '../../../memory/live-view.js';
import { textUnitOf } from '../../../memory/strings.js';
import { isCompatible, pointsCompatibly } from '../../../types/compatible.js';
import { fieldsOf } from '../../../types/fields.js';
import { type CType, calleeOf, type IntegerType, isAggregate, type PointerType } from '../../../types/model.js';

export const EXACT = 100;
export const CONVERTED = 50;
export const LOOSE = 10;

/** As for a literal in C++: `int` first, then the wider types, then the narrower. A bigint prefers 64 bits. */
function fitInteger(value: unknown, type: IntegerType): number {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return 0;
  const [least, most] = acceptedRange(type);
  if ((value as number) < least || (value as number) > most) return 0;
  const order = typeof value === 'bigint' ? [8, 16, 4, 2, 1] : [4, 8, 16, 2, 1];
  return EXACT - 4 * order.indexOf(type.size) - (type.signed ? 0 : 2) - (type.keyword.endsWith('longlong') ? 1 : 0);
}

function fitPointer(value: unknown, { to, const: isConst }: PointerType): number {
  if (value === null) return EXACT;
  const grade = (to.kind === 'void' ? LOOSE : EXACT) - (isConst ? 1 : 0);
  if (typeof value === 'string') {
    return textUnitOf(to) === undefined || value.includes('\0') ? 0 : EXACT - to.size + (isConst ? 1 : 0);
  }
  const pointer = pointerIn(value);
  if (pointer !== undefined) return pointsCompatibly(pointer.type, to) ? grade : 0;
  if (to.kind === 'opaque') return 0;
  const array = asTypedArray(value);
  if (array !== undefined)
    return !fitsType(array, to) ? 0 : array.byteLength === array.length * to.size ? grade : LOOSE;
  if (Array.isArray(value) && value.length > 0) {
    return Math.min(...value.slice(0, 64).map((element) => fit(element, to))) * (grade / EXACT / 2);
  }
  if (Array.isArray(value)) return to.kind === 'void' ? 0 : LOOSE;
  return isAggregate(to) ? fit(value, to) / 2 : 0;
}

function fitObject(value: unknown, type: CType): number {
  if (typeof value !== 'object' || value === null) return 0;
  const pointer = pointerIn(value);
  if (pointer !== undefined) return isCompatible(pointer.type, type) ? EXACT : 0;
  if (type.kind === 'complex') return 're' in value ? EXACT : 0;
  if (!isAggregate(type)) return 'length' in value ? EXACT : 0;
  const members = fieldsOf(type).map(({ key }) => key);
  const given = Object.keys(value);
  if (!given.every((key) => members.includes(key))) return 0;
  return given.length === members.length ? EXACT : CONVERTED;
}

export function fit(value: unknown, type: CType): number {
  const callee = calleeOf(type);
  if (callee !== undefined) {
    const code = codeOf(value);
    if (code !== undefined) return isCompatible(code.type, callee) ? EXACT : 0;
    return value === null || typeof value === 'function' ? EXACT : pointerIn(value) ? LOOSE : 0;
  }
  switch (type.kind) {
    case 'bool':
      return typeof value === 'boolean' ? EXACT : 0;
    case 'integer':
      return fitInteger(value, type);
    case 'float':
      if (typeof value !== 'number') return 0;
      return (Number.isSafeInteger(value) ? CONVERTED : EXACT) - [8, 16, 4, 2].indexOf(type.size);
    case 'enum':
      if (typeof value === 'string') return Object.hasOwn(type.values, value) ? CONVERTED : 0;
      return fit(value, type.base) > 0 ? LOOSE : 0;
    case 'pointer':
      return fitPointer(value, type);
    case 'custom':
      return LOOSE;
    case 'void':
      return 0;
    default:
      return fitObject(value, type);
  }
}
