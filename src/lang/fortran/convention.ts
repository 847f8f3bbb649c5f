/** A procedure as C sees it, in gfortran's convention from version 8 on. */
import { t } from '../../signature/builders.js';
import { makeType, pointerTo } from '../../types/construct.js';
import type { CType, FunctionType } from '../../types/model.js';
import { PRIMITIVES, VOID_POINTER } from '../../types/primitives.js';
import {
  type Category,
  type Dummy,
  type Element,
  hasDescriptor,
  hasHiddenLength,
  hasPresenceFlag,
  type Procedure,
  returnsInBuffer,
} from './model.js';

/** What stands for each part of a call: its type, its value, or the code for that. */
interface Parts<T> {
  resultBuffer(): [data: T, length: T];
  argument(dummy: Dummy, index: number): T;
  presence(index: number): T;
  length(index: number): T;
}

/** The order of the native arguments. */
export function arrange<T>(procedure: Procedure, parts: Parts<T>): T[] {
  const { dummies } = procedure;
  const all: T[] = returnsInBuffer(procedure) ? parts.resultBuffer() : [];
  dummies.forEach((dummy, index) => void all.push(parts.argument(dummy, index)));
  dummies.forEach((dummy, index) => void (hasPresenceFlag(dummy) && all.push(parts.presence(index))));
  dummies.forEach((dummy, index) => void (hasHiddenLength(dummy, procedure) && all.push(parts.length(index))));
  return all;
}

/** One character by value is a byte, whatever the sign of C's `char`. */
const valueType = ({ category, kind, type }: Element): CType =>
  category === 'character' && kind === 1 ? PRIMITIVES.uint8 : type;

function descriptorType(dummy: Dummy, { bindC }: Procedure): CType {
  const words = (bindC ? 2 : 4) + 3 * (dummy.dimensions?.extents.length ?? 0);
  return pointerTo(t.struct({ data: VOID_POINTER, words: t.array(PRIMITIVES.int64, words) }), true);
}

function argumentType(dummy: Dummy, procedure: Procedure): CType {
  if (dummy.procedure !== undefined) return nativeType(dummy.procedure);
  if (dummy.byValue) return valueType(dummy.element as Element);
  return hasDescriptor(dummy, procedure) ? descriptorType(dummy, procedure) : VOID_POINTER;
}

/** `override` gives another type for an argument, in the same register. */
export function nativeType(procedure: Procedure, override?: (index: number) => CType | undefined): FunctionType {
  const unnamed = (type: CType): { name: string | undefined; type: CType } => ({ name: undefined, type });
  const parameters = arrange(procedure, {
    resultBuffer: () => [unnamed(VOID_POINTER), unnamed(PRIMITIVES.size_t)],
    argument: (dummy, index) => ({ name: dummy.name, type: override?.(index) ?? argumentType(dummy, procedure) }),
    presence: () => unnamed(PRIMITIVES.bool),
    length: () => unnamed(PRIMITIVES.size_t),
  });
  const { result: stated } = procedure;
  const result = stated === undefined || returnsInBuffer(procedure) ? PRIMITIVES.void : valueType(stated);
  return makeType({ kind: 'function', parameters, fixedCount: parameters.length, variadic: false, result });
}

/** The code of each type in gfortran's own descriptor, and in its `CFI_cdesc_t`. */
const TYPE_CODES: Record<Category, [own: number, standard: number]> = {
  integer: [1, 1],
  unsigned: [1, 1],
  logical: [2, 2],
  real: [3, 3],
  complex: [4, 4],
  derived: [5, 6],
  character: [6, 5],
  address: [5, 7],
};
const CFI_VERSION = 1n;
const CFI_ATTRIBUTE_OTHER = 2n;

/**
 * The 64-bit words of a descriptor, after the address of the data. gfortran's own has an offset, the element's size,
 * (version, rank, type), a span, and for each dimension a stride in elements and both bounds. `CFI_cdesc_t` has the
 * element's size, (version, rank, attribute, type), and for each dimension a lower bound, an extent and a stride in bytes.
 */
export function descriptorWords(
  element: Element,
  length: number,
  shape: readonly number[],
  bindC: boolean,
): (number | bigint)[] {
  const size = element.type.size * length;
  const [own, standard] = TYPE_CODES[element.category];
  const rank = BigInt(shape.length) << 32n;
  const dimensions: number[] = [];
  let stride = 1;
  let offset = 0;
  for (const extent of shape) {
    dimensions.push(...(bindC ? [0, extent, stride * size] : [stride, 1, extent]));
    offset -= stride;
    stride *= extent;
  }
  if (!bindC) return [offset, size, rank | (BigInt(own) << 40n), size, ...dimensions];
  const type = BigInt(standard + (element.category === 'address' ? 0 : element.kind << 8));
  return [size, CFI_VERSION | rank | (CFI_ATTRIBUTE_OTHER << 40n) | (type << 48n), ...dimensions];
}
