/** What the type of an access through a pointer asks of its address, and of what is there. */
import { spell } from '../../../c/print.js';
import { integerOf } from '../../../c/relations.js';
import type { Expression } from '../../../c/tree.js';
import type { Type } from '../../../c/types.js';
import type { Value } from '../../ir/model.js';
import type { Builder } from '../../lower/builder.js';
import { pointerTo } from '../../lower/memory.js';
import { alignment, type Memory, registerType, size } from '../../lower/shapes.js';
import { binary, i32, resized } from '../../lower/values.js';
import { MISALIGNED, SEPARATOR } from './model.js';
import { callRuntime, failIf, textOf } from './runtime.js';

function wholeOf(lvalue: Expression): Expression {
  let node = lvalue;
  while (node.kind === 'member' || node.kind === 'real' || node.kind === 'imaginary') node = node.operand;
  return node;
}

/** The object that a pointer is written as being in: `a` for `a + i`, and `x` for `&x`. */
function namedBy(pointer: Expression): Expression | undefined {
  let node = pointer;
  while (node.kind === 'advance') node = node.left;
  return node.kind === 'decay' || node.kind === 'address' ? node.operand : undefined;
}

/** An address without the terms that cannot change its alignment, so that all of a loop's checks are one. */
function essenceOf(address: Value, align: number): Value {
  const isMultiple = (term: Value): boolean =>
    term.op === 'constant'
      ? BigInt(term.value) % BigInt(align) === 0n
      : term.op === 'binary' && term.operator === 'i64.mul' && isMultiple(term.right);
  let base = address;
  while (base.op === 'binary' && base.operator === 'i64.add' && isMultiple(base.right)) base = base.left;
  return base;
}

/** An array in a struct is as aligned as that lets it be, which may be packed. */
export function checkAlignment(b: Builder, lvalue: Expression, { address }: Memory): void {
  const whole = wholeOf(lvalue);
  if (whole.kind !== 'dereference' || whole.type.kind === 'void') return;
  const named = namedBy(whole.operand);
  const align = alignment(whole.type);
  if (align === 1 || (named !== undefined && (named.kind !== 'dereference' || namedBy(named.operand)))) return;
  const excess = binary('and', resized(essenceOf(address, align), 'i32', false), align - 1);
  failIf(b, excess, MISALIGNED, () => [textOf(b, spell({ ...whole.type, qualifiers: 0 })), address, i32(align)]);
}

/** C11 6.5p7 lets the signed and unsigned kinds of an integer stand for each other. All pointers are alike here. */
function kindOf(type: Type): string {
  return `${integerOf(type) ? 'integer' : type.kind} ${size(type)}`;
}

/** Whether it is a member of a union or a part of one, through which C lets a value be read as another. */
function isInUnion(lvalue: Expression): boolean {
  for (let node: Expression | undefined = lvalue; node !== undefined; ) {
    if (node.kind !== 'member') node = node.kind === 'dereference' ? namedBy(node.operand) : undefined;
    else if (node.operand.type.kind === 'record' && hasUnion(node.operand.type, node.member)) return true;
    else node = node.operand;
  }
  return false;
}

/** A member that is not the struct's own is in an anonymous one, which may be a union. */
function hasUnion({ tag }: Type & { kind: 'record' }, member: object): boolean {
  if (tag.keyword === 'union') return true;
  const members = tag.body?.members ?? [];
  return members.some(({ name }) => name === undefined) && !members.some((own) => own === member);
}

/** The kind of scalar, the struct that has it, and its type. Nothing, for an access that may meet any type. */
function descriptionOf(lvalue: Expression, place: Memory): string | undefined {
  const { type } = lvalue;
  if (!registerType(type) || size(type) === 1 || place.bits !== undefined || isInUnion(lvalue)) return undefined;
  const owner = lvalue.kind === 'member' && lvalue.operand.type.kind === 'record' ? lvalue.operand.type.tag.name : '';
  return [kindOf(type), owner ?? '', spell({ ...type, qualifiers: 0 })].join(SEPARATOR);
}

/** After a store, tells the host what type the bytes have. For a load, has it compare. */
export function checkType(b: Builder, lvalue: Expression, place: Memory, isWrite: boolean): void {
  if (wholeOf(lvalue).kind !== 'dereference') return;
  const description = descriptionOf(lvalue, place);
  const low = (value: Value) => resized(value, 'i32', false);
  if (description !== undefined) {
    const operands = [low(textOf(b, description)), pointerTo(place), i32(size(lvalue.type))];
    callRuntime(b, isWrite ? '__system_check_stored' : '__system_check_loaded', operands);
  } else if (isWrite) {
    const bytes = place.bits ? Math.ceil((place.bits.offset + place.bits.width) / 8) : size(lvalue.type);
    callRuntime(b, '__system_check_untyped', [low(pointerTo(place)), i32(bytes)]);
  }
}
