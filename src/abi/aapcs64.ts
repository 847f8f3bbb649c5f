/**
 * The AArch64 conventions: section 6.8 of AAPCS64, and where Apple and Microsoft depart from it.
 *
 * - Apple packs arguments on the stack at their own size, puts every variadic argument there, and skips no register
 *   to start a pair at an even one.
 * - A variadic function on Windows has no vector registers: its arguments lie as if on a stack whose first 64 bytes
 *   are x0 to x7.
 */
import { failure } from '../support/errors.js';
import { alignUp, layoutOf, naturalLayoutOf } from '../types/layout.js';
import { type CType, type FunctionType, isAggregate, nativeOf } from '../types/model.js';
import type { Target } from '../types/target.js';
import { Arm64Classifier, type Homogeneous } from './aapcs64-classes.js';
import type { Location, Machine, Part, Placement, Plan } from './plan.js';
import { widening } from './sysv.js';

type Variant = 'aapcs64' | 'apple-arm64' | 'win-arm64';

/** In each bank. */
export const ARGUMENT_REGISTERS = 8;

/** Stands for a register in the part of a value that Windows had no room for in x7. */
export const SPILLED = 'stack+0';

/** The offsets of a `va_list`'s members. Each bank is saved below its top, and its next is a negative offset from there. */
export const AAPCS64_LIST = {
  nextOnStack: 0,
  integersTop: 8,
  vectorsTop: 16,
  nextInteger: 24,
  nextVector: 28,
  size: 32,
} as const;

const LARGEST_BY_VALUE = 16;

function inRegisters(bank: 'x' | 'v', first: number, size: number, each: number): Location {
  const parts: Part[] = [];
  for (let offset = 0; offset < size; offset += each) {
    const number = first + offset / each;
    const register = number < ARGUMENT_REGISTERS ? bank + number : SPILLED;
    parts.push({ register, offset, size: Math.min(each, size - offset) });
  }
  return { in: 'registers', parts };
}

/** A vector of less than 8 bytes, of which AAPCS64 knows nothing. */
const isTinyVector = (type: CType, size: number): boolean => type.kind === 'vector' && size < 8;

class Allocator {
  readonly #variant: Variant;
  readonly #target: Target;
  readonly #classifier: Arm64Classifier;
  /** Whether this is a variadic function on Windows. */
  readonly #integersOnly: boolean;
  #integers = 0;
  #vectors = 0;
  stackSize = 0;

  constructor(variant: Variant, target: Target, variadic: boolean) {
    this.#variant = variant;
    this.#target = target;
    this.#classifier = new Arm64Classifier(target, variant === 'aapcs64');
    this.#integersOnly = variadic && variant === 'win-arm64';
  }

  get registersLeft(): [integers: number, vectors: number] {
    return [Math.max(ARGUMENT_REGISTERS - this.#integers, 0), Math.max(ARGUMENT_REGISTERS - this.#vectors, 0)];
  }

  result(declared: CType): Placement {
    const type = nativeOf(declared);
    const { size, align } = naturalLayoutOf(type, this.#target);
    const placed = { size, align, widen: widening(type, size, false, this.#target) };
    if (this.#classifier.isAbsent(type)) return { location: inRegisters('x', 0, 0, 8), ...placed };
    const each = this.#classifier.homogeneous(type)?.size ?? this.#tinyResult(type, size);
    if (each !== undefined) return { location: inRegisters('v', 0, size, each), ...placed };
    if (size <= LARGEST_BY_VALUE) return { location: inRegisters('x', 0, size, 8), ...placed };
    return { location: { in: 'memory', register: 'x8' }, ...placed, align: this.#alignOfCopy(declared) };
  }

  argument(declared: CType, variadic: boolean): Placement {
    const type = nativeOf(declared);
    const { size, align } = naturalLayoutOf(type, this.#target);
    const apple = this.#variant === 'apple-arm64';
    // Apple promotes a variadic `_Float16` too.
    const promoted = apple && variadic && type.kind === 'float' && size === 2;
    const placed = { size, align, widen: promoted ? 'double' : widening(type, size, variadic, this.#target) } as const;
    if (this.#classifier.isAbsent(type)) return { location: inRegisters('x', 0, 0, 8), ...placed };
    if (apple && variadic) this.#integers = this.#vectors = ARGUMENT_REGISTERS;
    const members = this.#integersOnly ? undefined : this.#classifier.homogeneous(type);
    if (members === undefined && size > LARGEST_BY_VALUE) {
      const location = this.#takeIntegers(8, 8) ?? this.#takeStack(8, 8);
      return { location, ...placed, align: this.#alignOfCopy(declared), byReference: true };
    }
    // On Apple's stack, only variadic arguments and aggregates for integer registers take whole words.
    const packed = apple && !variadic && (members !== undefined || !isAggregate(type));
    const unit = !packed ? 8 : isTinyVector(type, size) ? 4 : 1;
    // Apple's `va_arg` goes by the alignment of the whole, even for an aggregate of floats or vectors.
    const wanted = apple && variadic ? align : this.#alignOfArgument(type, members);
    const slotAlign = Math.min(Math.max(wanted, unit), 16);
    // gcc finds no register for a tiny vector of floats, and then none for any integer after it.
    if (this.#variant === 'aapcs64' && !variadic && isTinyVector(type, size) && hasFloats(type)) {
      this.#integers = ARGUMENT_REGISTERS;
    }
    const location =
      (members ? this.#takeVectors(members) : this.#takeIntegers(size, slotAlign)) ??
      this.#takeStack(alignUp(size, unit), slotAlign);
    return { location, ...placed, slotAlign };
  }

  /** The callee may count on either alignment of the memory that it is given. */
  #alignOfCopy(type: CType): number {
    return Math.max(naturalLayoutOf(nativeOf(type), this.#target).align, layoutOf(type, this.#target).align);
  }

  #alignOfArgument(type: CType, members: Homogeneous | undefined): number {
    if (this.#variant === 'aapcs64') return this.#classifier.naturalAlign(type);
    return members?.size ?? naturalLayoutOf(type, this.#target).align;
  }

  /** clang returns a tiny vector in v0, and if it has several integers, spreads them over wider lanes. */
  #tinyResult(type: CType, size: number): number | undefined {
    if (this.#variant === 'aapcs64' || type.kind !== 'vector' || size >= 8) return undefined;
    if (type.length === 1 || hasFloats(type)) return size;
    throw failure('UNSUPPORTED', `'${this.#variant}' has no rule for returning ${type}, which is under 8 bytes`);
  }

  /** A value that does not fit uses up its bank, so nothing after it gets a register there. */
  #takeVectors({ count, size }: Homogeneous): Location | undefined {
    const first = this.#vectors;
    this.#vectors += count;
    return this.#vectors > ARGUMENT_REGISTERS ? undefined : inRegisters('v', first, count * size, size);
  }

  #takeIntegers(size: number, align: number): Location | undefined {
    const paired = align === 16 && size > 8 && this.#variant !== 'apple-arm64';
    const first = alignUp(this.#integers, paired ? 2 : 1);
    this.#integers = first + Math.ceil(size / 8);
    if (this.#integers > ARGUMENT_REGISTERS) {
      if (!this.#integersOnly || first >= ARGUMENT_REGISTERS) return undefined;
      this.stackSize = 8;
    }
    return inRegisters('x', first, size, 8);
  }

  #takeStack(size: number, align: number): Location {
    const offset = alignUp(this.stackSize, align);
    this.stackSize = offset + size;
    return { in: 'stack', offset };
  }
}

const hasFloats = (type: CType): boolean => type.kind === 'vector' && nativeOf(type.element).kind === 'float';

function planVariant(convention: Variant, type: FunctionType, { target }: Machine): Plan {
  const allocator = new Allocator(convention, target, type.variadic);
  const result = allocator.result(type.result);
  const parameters = type.parameters.map((each, index) => allocator.argument(each.type, index >= type.fixedCount));
  const stackSize = alignUp(allocator.stackSize, 8);
  const { registersLeft } = allocator;
  return { convention, parameters, result, stackSize, stackAlign: 16, vectorCount: undefined, registersLeft };
}

export const planAapcs64 = (type: FunctionType, machine: Machine): Plan => planVariant('aapcs64', type, machine);
export const planAppleArm64 = (type: FunctionType, machine: Machine): Plan => planVariant('apple-arm64', type, machine);
export const planWindowsArm64 = (type: FunctionType, machine: Machine): Plan => planVariant('win-arm64', type, machine);
