/** Refuses the types that C refuses. */
import { abridge } from '../support/describe.js';
import { failure } from '../support/errors.js';
import { pointerTo } from './construct.js';
import { hasMergedFields, visitFields } from './fields.js';
import { isPositional, layoutOf } from './layout.js';
import { MAX_ALIGN, MAX_VECTOR_SIZE } from './limits.js';
import {
  type AggregateType,
  type CType,
  contains,
  type Declared,
  type EnumType,
  type FunctionType,
  isAggregate,
  isOwned,
  nativeOf,
  type Parameter,
  type VectorType,
} from './model.js';
import { HOST } from './target.js';

/** Told which member, parameter or whole type is about to be checked, so that a parser can point at it if it fails. */
type Visitor = (part: Declared | Parameter | CType) => void;

const invalid = (message: string): Error => failure('INVALID_TYPE', message);
const show = (type: CType): string => abridge(String(type));

function isPowerOfTwo(value: number): boolean {
  return Number.isInteger(value) && value >= 1 && 2 ** Math.round(Math.log2(value)) === value;
}

/** Refuses a type that no value can have. `role` completes "cannot be ...". */
export function requireComplete(type: CType, role: string): void {
  const native = nativeOf(type);
  const { kind } = native;
  if (kind === 'void') throw invalid(`void cannot be ${role}`);
  if (kind === 'pointer' && native.readsAs === 'va_list')
    throw invalid(`va_list is only for parameters, and cannot be ${role}`);
  if (kind === 'opaque') {
    const pointer = `a pointer to it: t.pointer(type), or *${show(type)} in a signature`;
    throw invalid(`${show(type)} is incomplete, so it cannot be ${role}. Define it, or use ${pointer}`);
  }
}

/** Refuses a type whose second element would be misaligned, which only a typedef's alignment can bring about. */
export function requireRepeatable(type: CType): void {
  const { size, align } = type;
  if (size % align === 0) return;
  throw invalid(`${show(type)} cannot be an array element: its size, ${size}, is no multiple of its alignment`);
}

export function isFlexible(type: CType): boolean {
  const native = nativeOf(type);
  return native.kind === 'array' && native.length === undefined;
}

/** The least and greatest values of an integer or bool type, or of a bitfield of it. */
export function rangeOf(type: CType, bits = type.kind === 'bool' ? 1 : type.size * 8): [bigint, bigint] {
  const span = 1n << BigInt(bits);
  return type.kind === 'integer' && type.signed ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
}

/** Checks one new type, whose parts are settled already, and makes a function's array parameters pointers. */
export function settle<T extends CType>(type: T, visit?: Visitor): T {
  if (type.statedAlign !== undefined) {
    // What it stands for is settled on its own, and may be a name that is only declared.
    checkAlignment('An alignment', type.statedAlign);
    return type;
  }
  switch (type.kind) {
    case 'pointer':
      if (type.to.kind === 'pointer' && type.to.readsAs === 'va_list') {
        throw invalid("va_list is only for parameters. C's va_list * is passed as a va_list is, so write va_list");
      }
      break;
    case 'enum':
      checkEnum(type);
      break;
    case 'complex':
      if (type.element.kind !== 'float' || type.element.keyword === 'float16') {
        throw invalid(`A complex number is made of float, double or longdouble, not ${show(type.element)}`);
      }
      break;
    case 'vector':
      checkVector(type);
      break;
    case 'array':
      requireComplete(type.element, 'an array element');
      if (isFlexible(type.element)) throw invalid('A flexible array cannot be an array element');
      if (type.length !== undefined && !(Number.isSafeInteger(type.length) && type.length >= 0)) {
        throw invalid(`An array's length must be a whole number, not ${type.length}`);
      }
      // The element goes first, so that a type that contains itself is met by its name.
      layoutOf(type.element, HOST);
      if (type.element.statedAlign !== undefined || type.element.kind === 'custom') requireRepeatable(type.element);
      layoutOf(type, HOST);
      break;
    case 'struct':
    case 'union':
      checkAggregate(type, visit);
      break;
    case 'function':
      settleFunction(type, visit);
      break;
    case 'custom':
      requireComplete(type.base, 'converted');
      break;
  }
  return type;
}

function checkEnum({ base, values }: EnumType): void {
  if (base.kind !== 'integer' && base.kind !== 'bool') {
    throw invalid(`An enum's base must be an integer or bool, not ${show(base)}`);
  }
  const [least, greatest] = rangeOf(base);
  for (const [name, value] of Object.entries(values)) {
    if (!Number.isSafeInteger(value)) throw invalid(`The enum member ${name} must be a safe integer`);
    if (value < least || value > greatest) throw invalid(`The enum member ${name} = ${value} does not fit ${base}`);
  }
}

function checkVector({ element, length }: VectorType): void {
  const numeric = element.kind === 'integer' || (element.kind === 'float' && element.keyword !== 'longdouble');
  if (!numeric || element.size > 8) {
    throw invalid(`A vector holds integers or floats of up to 64 bits, not ${show(element)}`);
  }
  if (!isPowerOfTwo(length)) throw invalid(`A vector's length must be a power of two, not ${length}`);
  if (length * element.size > MAX_VECTOR_SIZE) {
    throw failure('LIMIT', `A vector of ${length * element.size} bytes is over the limit of ${MAX_VECTOR_SIZE}`);
  }
}

export function checkAlignment(what: string, value: number | undefined): void {
  if (value === undefined) return;
  if (!isPowerOfTwo(value)) throw invalid(`${what} must be a power of two, not ${value}`);
  if (value > MAX_ALIGN) throw failure('LIMIT', `${what} of ${value} is over the limit of ${MAX_ALIGN}`);
}

export function checkBitfield(type: CType, width: number): void {
  const native = nativeOf(type);
  const base = native.kind === 'enum' ? native.base : native;
  if (base.kind !== 'integer' && base.kind !== 'bool') {
    throw invalid(`A bitfield must be an integer, enum or bool, not ${show(type)}`);
  }
  const most = base.kind === 'bool' ? 1 : base.size * 8;
  if (!Number.isInteger(width) || width < 0 || width > most) {
    throw invalid(`A bitfield of ${show(type)} is 0 to ${most} bits wide, not ${width}`);
  }
}

function checkAnonymous({ name, type, bitWidth }: Declared): void {
  if (name !== undefined) throw invalid(`An anonymous member has no name, but this one is called '${abridge(name)}'`);
  if (bitWidth === undefined && (!isAggregate(type) || isPositional(type))) {
    throw invalid(
      `An anonymous member is a bitfield, or a struct or union whose members have names, not ${show(type)}`,
    );
  }
}

function checkAggregate(type: AggregateType, visit: Visitor | undefined): void {
  checkAlignment('A packing', type.pack);
  checkAlignment('An alignment', type.minimumAlign);
  const names = new Set<string>();
  const claim = (name: string): void => {
    if (names.has(name)) throw invalid(`The ${type.kind} has two members called '${abridge(name)}'`);
    names.add(name);
  };
  for (const [index, member] of type.declared.entries()) {
    visit?.(member);
    requireComplete(member.type, 'a member');
    if (type.kind === 'union' && contains(member.type, isOwned)) {
      throw invalid('A union cannot hold an owned type, since nothing says which member is there to release');
    }
    if (member.anonymous) checkAnonymous(member);
    if (member.align !== undefined) checkAlignment('An alignment', member.align);
    if (member.name !== undefined) claim(member.name);
    if (member.bitWidth !== undefined) checkBitfield(member.type, member.bitWidth);
    if (isFlexible(member.type) && (type.kind === 'union' || index < type.declared.length - 1)) {
      throw invalid('A flexible array can only be the last member of a struct');
    }
    layoutOf(member.type, HOST);
  }
  visit?.(type);
  layoutOf(type, HOST);
  if (!hasMergedFields(type)) return;
  names.clear();
  visitFields(type, ({ key }) => claim(key));
}

function settleFunction(type: FunctionType, visit: Visitor | undefined): void {
  if (type.result.kind !== 'void') requireComplete(type.result, 'a result');
  if (nativeOf(type.result).kind === 'array') {
    throw invalid(
      `A function cannot return the array ${show(type.result)}. Return a pointer, or a struct that holds it`,
    );
  }
  for (const parameter of type.parameters) {
    visit?.(parameter);
    const { kind } = nativeOf(parameter.type);
    if (kind === 'void') throw invalid('void cannot be a parameter. Write () for no parameters');
    if (kind === 'opaque') requireComplete(parameter.type, 'a parameter');
    if (kind === 'array') decay(parameter);
  }
}

function decay(parameter: Parameter): void {
  if (parameter.type.kind !== 'array') {
    throw invalid('A custom type over an array cannot be a parameter. Give it a pointer as its base');
  }
  Object.assign(parameter, { type: pointerTo(parameter.type.element) });
}
