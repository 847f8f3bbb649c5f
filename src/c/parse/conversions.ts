/** C's conversions (C11 6.3), each of which becomes a node. */
import { complexOf, decayed, qualifiersOf, unqualified } from '../basic-types.js';
import { evaluate, isLvalue } from '../constants.js';
import { placesOf, sizeOf } from '../layout.js';
import { formatOf } from '../reals.js';
import { compatibleUnqualified, integerOf, isArithmetic, isComplete, isInteger, isScalar } from '../relations.js';
import type { Token } from '../token.js';
import type { Bits, Conversion, Expression } from '../tree.js';
import { ATOMIC, type Floating, type Integer, type Member, type Pointer, type RecordOf, type Type } from '../types.js';
import { quote, unaryNode } from './nodes.js';
import type { Parser } from './state.js';

/** An operand as a value: arrays and functions decay, and lvalues are loaded. */
export function rvalue(p: Parser, node: Expression): Expression {
  const { type, token } = node;
  if (type.kind === 'array' || type.kind === 'function') return unaryNode('decay', token, decayed(type), node);
  if (!isLvalue(node)) return node;
  if (type.kind === 'void')
    return converted(node.kind === 'dereference' ? node.operand : address(p, node), p.types.void);
  if (!isComplete(type)) throw p.error(token, `This has the incomplete type ${quote(type)}, and so has no value`);
  return unaryNode('load', token, unqualified(type), node);
}

function address(p: Parser, node: Expression): Expression {
  return unaryNode('address', node.token, p.types.voidPointer, node);
}

function conversionBetween(from: Type, to: Type): Conversion {
  if (from === to || (from.kind === to.kind && compatibleUnqualified(from, to))) return 'same';
  if (to.kind === 'void') return 'void';
  if (integerOf(to)?.name === 'bool') return 'bool';
  if (from.kind === 'vector' || to.kind === 'vector') return 'bits';
  return from.kind === 'pointer' || to.kind === 'pointer' ? 'pointer' : 'arithmetic';
}

/** A value as another type, which the caller knows that it can have. */
export function converted(operand: Expression, type: Type): Expression {
  const conversion = conversionBetween(operand.type, type);
  if (conversion === 'same') return operand;
  return { kind: 'convert', type: unqualified(type), token: operand.token, operand, conversion, explicit: false };
}

/** The bitfield whose value this is, if any. */
export function bitsOf(node: Expression): Bits | undefined {
  let source = node;
  while (source.kind === 'comma' || source.kind === 'previous') {
    source = source.kind === 'comma' ? (source.operands[source.operands.length - 1] as Expression) : source.of;
  }
  if (source.kind === 'load') source = source.operand;
  else if (source.kind === 'assign' || source.kind === 'update') source = source.left;
  return source.kind === 'member' ? source.bits : undefined;
}

/** The type that the integer promotions give a value. As in gcc, a narrow bitfield of any type becomes an `int`. */
export function promotedType(p: Parser, node: Expression): Type {
  const base = integerOf(node.type);
  if (base === undefined) return node.type;
  const width = node.kind === 'integer' ? undefined : bitsOf(node)?.width;
  if (base.size < 4 || (width !== undefined && width < 32)) return p.types.int;
  if (width === 32) return base.signed ? p.types.int : p.types.unsignedInt;
  return base;
}

export function promoted(p: Parser, node: Expression): Expression {
  return converted(node, promotedType(p, node));
}

/** An argument that has no parameter. */
export function promotedArgument(p: Parser, node: Expression): Expression {
  const value = rvalue(p, node);
  if (value.type.kind === 'void') throw p.error(value.token, 'An argument cannot be void');
  const isFloat = value.type.kind === 'floating' && value.type.name === 'float';
  return isFloat ? converted(value, p.types.double) : promoted(p, value);
}

/** The type that the usual arithmetic conversions give two values. */
export function commonType(p: Parser, left: Expression, right: Expression): Type {
  const a = promotedType(p, left);
  const b = promotedType(p, right);
  if (a === b) return a;
  const partOf = (type: Type) => (type.kind === 'complex' ? type.element : type) as Integer | Floating;
  const x = partOf(a);
  const y = partOf(b);
  let real: Integer | Floating;
  if (x.kind === 'integer') real = y.kind === 'integer' ? commonInteger(p, x, y) : y;
  else real = y.kind === 'integer' || floatingRank(p, x) >= floatingRank(p, y) ? x : y;
  return a.kind === 'complex' || b.kind === 'complex' ? complexOf(real) : real;
}

function integerRank({ size, name }: Integer): number {
  return size * 4 + (name.endsWith('long long') ? 2 : name.endsWith('long') ? 1 : 0);
}

function commonInteger(p: Parser, a: Integer, b: Integer): Integer {
  const [high, low] = integerRank(a) >= integerRank(b) ? [a, b] : [b, a];
  if (!high.signed || low.signed || high.size > low.size) return high;
  return high.size === 1 ? low : p.types.integers[`unsigned ${high.name}` as Integer['name']];
}

/** Among types of one format, `_FloatN` comes first, then the standard types, then `_FloatNx` (C23 H.4.3). */
function floatingRank(p: Parser, type: Floating): number {
  const { name } = type;
  const preference = name.endsWith('x') ? 0 : name[0] === '_' ? 3 + type.size : name === 'long double' ? 2 : 1;
  return formatOf(type, p.target).precision * 32 + preference;
}

/** A scalar that is tested, as a `bool`. `what` completes "... must be". */
export function condition(p: Parser, node: Expression, what: string, at = node.token): Expression {
  const value = rvalue(p, node);
  if (!isScalar(value.type)) throw p.error(at, `${what} must be a number or a pointer, not ${quote(value.type)}`);
  return converted(value, p.types.bool);
}

/** Where gcc is lenient with integers, it is not so with enums and `bool`. */
export function isPlainInteger(type: Type): boolean {
  return type.kind === 'integer' && type.name !== 'bool';
}

/** An integer constant that is zero, perhaps cast to `void *`; or `nullptr`. */
export function isNullPointer(p: Parser, node: Expression): boolean {
  let inner = node;
  if (node.type.kind === 'pointer') {
    if (node.kind === 'integer') return true;
    if (node.kind !== 'convert' || node.type.to.kind !== 'void' || node.type.to.qualifiers !== 0) return false;
    inner = node.operand;
  }
  const constant = isInteger(inner.type) ? evaluate(inner, p.target) : undefined;
  return constant?.kind === 'integer' && constant.value === 0n;
}

/** gcc's builtins for x86, and the intrinsics that are made of them, which our `<immintrin.h>` does not declare. */
export function isProcessorBuiltin(name: string): boolean {
  return /^(?:__builtin_ia32|_mm|_mm256|_mm512)_/.test(name);
}

/** We have no table of the processor's builtins, so one gives whichever vector is asked of it. */
export function asVector(value: Expression, type: Type): Expression | undefined {
  const isIntrinsic = value.kind === 'builtin' && isProcessorBuiltin(value.name);
  return isIntrinsic && type.kind === 'vector' ? { ...value, type: unqualified(type) } : undefined;
}

/** As by assignment (C11 6.5.16.1). `what` names the occasion: "the assignment", "argument 1 of 'f'". */
export function assigned(p: Parser, node: Expression, to: Type, what: string, at = node.token): Expression {
  const value = rvalue(p, node);
  const from = value.type;
  if (!isComplete(to)) throw p.error(at, `In ${what}, ${quote(to)} is an incomplete type`);
  if (isArithmetic(from) && isArithmetic(to)) return converted(value, to);
  let doubt: string | undefined;
  if (from.kind === 'pointer' && to.kind === 'pointer') doubt = pointerDoubt(from, to);
  else if (to.kind === 'pointer' && isNullPointer(p, value)) return converted(value, to);
  else if (from.kind === 'pointer' && to.kind === 'integer' && to.name === 'bool') return converted(value, to);
  else if (to.kind === 'pointer' ? isPlainInteger(from) : from.kind === 'pointer' && isPlainInteger(to)) {
    doubt = 'without a cast';
  } else if (!compatibleUnqualified(from, to) && !isMaskFor(p, value, to)) {
    const vector = asVector(value, to);
    if (vector !== undefined) return vector;
    throw p.error(at, `In ${what}, ${quote(from)} cannot be converted to ${quote(to)}`);
  }
  if (doubt !== undefined) p.warn(at, `In ${what}, ${quote(from)} is converted to ${quote(to)} ${doubt}`);
  return converted(value, to);
}

/** A comparison of vectors can be given to any vector of its size. */
function isMaskFor(p: Parser, value: Expression, to: Type): boolean {
  const isMask = value.kind === 'compare' && value.type.kind === 'vector';
  return isMask && to.kind === 'vector' && sizeOf(value.type, p.target) === sizeOf(to, p.target);
}

function pointerDoubt(from: Pointer, to: Pointer): string | undefined {
  if (from.to.kind !== 'void' && to.to.kind !== 'void' && !compatibleUnqualified(from.to, to.to)) {
    const [a, b] = [integerOf(from.to), integerOf(to.to)];
    // gcc is silent about a difference in sign alone.
    if (a === undefined || a.size !== b?.size) return 'though they are incompatible';
  }
  return (qualifiersOf(from.to) & ~qualifiersOf(to.to) & ~ATOMIC) === 0 ? undefined : 'and loses a qualifier';
}

/** A transparent union takes a value that any of its members would. */
export function passed(p: Parser, node: Expression, to: Type, what: string): Expression {
  if (to.kind !== 'record' || !to.tag.body?.transparent) return assigned(p, node, to, what);
  const value = rvalue(p, node);
  const from = value.type;
  const takes = ({ type }: Member) =>
    type.kind === 'pointer' &&
    (from.kind === 'pointer'
      ? from.to.kind === 'void' || type.to.kind === 'void' || compatibleUnqualified(from.to, type.to)
      : isNullPointer(p, value));
  const { members } = to.tag.body;
  const member = members.find(({ type }) => compatibleUnqualified(type, from)) ?? members.find(takes);
  return member ? inUnion(p, assigned(p, value, member.type, what), to, member) : assigned(p, value, to, what);
}

function inUnion(p: Parser, value: Expression, union: RecordOf, member: Member): Expression {
  const { token } = value;
  const { bitWidth: width } = member;
  const place = placesOf(union.tag, p.target)[union.tag.body?.members.indexOf(member) ?? 0];
  const bits = width === undefined ? undefined : { offset: place?.bitOffset ?? 0, width };
  const stores = [{ offset: 0, bits, type: member.type, value, repeats: [], constant: undefined }];
  const initializer = { token, stores, extent: 0 };
  return rvalue(p, { kind: 'compound', type: union, token, initializer, isStatic: false });
}

/** `(type) node` (C11 6.5.4) */
export function cast(p: Parser, token: Token, type: Type, node: Expression): Expression {
  const operand = rvalue(p, node);
  const from = operand.type;
  if (type.kind !== 'void' && !isCastable(p, from, type)) {
    const vector = asVector(operand, type);
    if (vector !== undefined) return vector;
    if (type.kind === 'record' && type.tag.keyword === 'union') {
      const member = type.tag.body?.members.find((candidate) => compatibleUnqualified(candidate.type, from));
      if (member !== undefined) return inUnion(p, operand, type, member);
    }
    throw p.error(token, `${quote(from)} cannot be cast to ${quote(type)}`);
  }
  const conversion = conversionBetween(from, type);
  return { kind: 'convert', type: unqualified(type), token, operand, conversion, explicit: true };
}

function isCastable(p: Parser, from: Type, to: Type): boolean {
  if (!isComplete(to)) return false;
  if (from.kind === 'vector' || to.kind === 'vector') {
    const hasBits = (type: Type) => type.kind === 'vector' || (isInteger(type) && integerOf(type)?.name !== 'bool');
    return hasBits(from) && hasBits(to) && sizeOf(from, p.target) === sizeOf(to, p.target);
  }
  if (to.kind === 'pointer') return from.kind === 'pointer' || isInteger(from);
  if (from.kind === 'pointer') return isInteger(to);
  return to.kind === 'record' ? compatibleUnqualified(from, to) : isArithmetic(from) && isArithmetic(to);
}
