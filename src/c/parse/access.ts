/** The constraints and types of the unary and postfix operators (C11 6.5.2 and 6.5.3). */
import { didYouMean } from '../../support/suggest.js';
import { pointerTo, qualified, unqualified } from '../basic-types.js';
import { isLvalue } from '../constants.js';
import { withNote } from '../diagnostics.js';
import { alignOf, findMember } from '../layout.js';
import { isArithmetic, isComplete, isInteger } from '../relations.js';
import type { Token } from '../token.js';
import type { Call, Expression } from '../tree.js';
import { ATOMIC, type Type } from '../types.js';
import { condition, converted, passed, promoted, promotedArgument, rvalue } from './conversions.js';
import { integerNode, quote, sizeNode, unaryNode } from './nodes.js';
import { advance } from './operators.js';
import { checkIndex } from './slips.js';
import type { Parser } from './state.js';
import { narrowed, narrowOf } from './wide-bitfields.js';

export function addressOf(p: Parser, token: Token, operand: Expression): Expression {
  if (operand.type.kind !== 'function' && !isLvalue(operand)) {
    throw p.error(token, "The operand of '&' must be an lvalue or a function");
  }
  refuseBitfield(p, token, operand, 'address');
  let whole = operand;
  while (whole.kind === 'member') whole = whole.operand;
  if (whole.kind === 'variable' && whole.variable.storage === 'register') {
    throw p.error(token, `'${whole.variable.name.text}' is a register variable, and so has no address`);
  }
  if (whole.kind === 'variable') whole.variable.addressTaken = true;
  return unaryNode('address', token, pointerTo(operand.type), operand);
}

function refuseBitfield(p: Parser, token: Token, operand: Expression, lacked: string): void {
  if (operand.kind !== 'member' || operand.bits === undefined) return;
  throw p.error(token, `'${operand.member.name?.text}' is a bitfield, and so has no ${lacked}`);
}

export function dereference(p: Parser, token: Token, node: Expression): Expression {
  const operand = rvalue(p, node);
  if (operand.type.kind !== 'pointer')
    throw p.error(token, `'${token.text}' needs a pointer, not ${quote(operand.type)}`);
  return unaryNode('dereference', token, operand.type.to, operand);
}

/** `+`, `-`, `~` and `!` */
export function prefix(p: Parser, token: Token, node: Expression): Expression {
  const { text } = token;
  if (text === '!') return unaryNode('not', token, p.types.int, condition(p, node, "The operand of '!'", token));
  const value = rvalue(p, node);
  const scalar = value.type.kind === 'vector' ? value.type.element : value.type;
  if (!isArithmetic(scalar) || (text === '~' && scalar.kind === 'floating')) {
    throw p.error(token, `'${text}' cannot be applied to ${quote(value.type)}`);
  }
  const operand = promoted(p, value);
  if (text === '+') return operand;
  return narrowed(p, unaryNode(text === '-' ? 'negate' : 'complement', token, operand.type, operand), narrowOf(value));
}

/** `__real__` and `__imag__`, which take real operands too. */
export function complexPart(p: Parser, token: Token, kind: 'real' | 'imaginary', operand: Expression): Expression {
  const { type } = operand;
  if (type.kind === 'complex') return unaryNode(kind, token, qualified(type.element, type.qualifiers), operand);
  if (!isArithmetic(type)) throw p.error(token, `'${token.text}' cannot be applied to ${quote(type)}`);
  if (kind === 'real') return operand;
  const value = rvalue(p, operand);
  const zero = converted(integerNode(token, p.types.int, 0), value.type);
  return value.kind === 'integer' || value.kind === 'float'
    ? zero
    : { kind: 'comma', type: value.type, token, operands: [value, zero] };
}

export function subscript(p: Parser, token: Token, first: Expression, second: Expression): Expression {
  const b = rvalue(p, second);
  if (first.type.kind === 'vector' && isInteger(b.type)) {
    const type = qualified(first.type.element, first.type.qualifiers);
    return { kind: 'lane', type, token, left: first, right: converted(b, p.types.ptrdiff) };
  }
  const a = first.type.kind === 'vector' ? first : rvalue(p, first);
  const [pointer, index] = b.type.kind === 'pointer' && isInteger(a.type) ? [b, a] : [a, b];
  if (pointer.type.kind !== 'pointer' && pointer.type.kind !== 'vector') {
    throw p.error(token, `Only an array, a pointer or a vector can be subscripted, not ${quote(a.type)}`);
  }
  if (!isInteger(index.type)) throw p.error(token, `A subscript must be an integer, not ${quote(index.type)}`);
  if (pointer.type.kind === 'pointer' && pointer.type.to.kind === 'function') {
    throw p.error(token, 'A pointer to a function cannot be subscripted');
  }
  checkIndex(p, token, pointer, index);
  return dereference(p, token, advance(p, token, '+', pointer, index));
}

/** `node.name`, or `node->name` if that is the token. */
export function member(p: Parser, token: Token, node: Expression, name: Token): Expression {
  const arrow = token.text === '->';
  if (arrow && node.type.kind === 'record') {
    throw p.error(token, `${quote(node.type)} is not a pointer: write '.${name.text}'`);
  }
  const operand = arrow ? dereference(p, token, node) : node;
  const { type } = operand;
  if (type.kind !== 'record') {
    const hint = !arrow && type.kind === 'pointer' && type.to.kind === 'record' ? `: write '->${name.text}'` : '';
    throw p.error(token, `${quote(type)} is not a struct or union, and so has no member '${name.text}'${hint}`);
  }
  if (type.tag.body === undefined) throw p.error(token, `${quote(type)} is incomplete, so its members are not known`);
  const found = findMember(type.tag, name.text, p.target);
  if (found === undefined) {
    const names = p.isProbing ? [] : type.tag.body.members.map((known) => known.name?.text ?? '');
    const hint = name.text.length > 1 ? didYouMean(name.text, names) : '';
    throw p.error(name, `${quote(type)} has no member '${name.text}'${hint && '.'}${hint}`);
  }
  const { bitWidth: width } = found.member;
  const whole = qualified(found.member.type, (type.qualifiers & ~ATOMIC) | found.qualifiers);
  return {
    kind: 'member',
    type: whole.kind === 'array' || isLvalue(operand) ? whole : unqualified(whole),
    token,
    operand,
    member: found.member,
    offset: found.offset,
    bits: width === undefined ? undefined : { offset: found.bitOffset ?? 0, width },
  };
}

export function call(p: Parser, token: Token, node: Expression, given: readonly Expression[]): Expression {
  const callee = rvalue(p, node);
  const signature = callee.type.kind === 'pointer' ? callee.type.to : undefined;
  const name = node.kind === 'function' || node.kind === 'variable' ? `'${node.token.text}'` : undefined;
  if (signature?.kind !== 'function') {
    throw p.error(token, `${name ?? 'This'} cannot be called: its type is ${quote(node.type)}`);
  }
  const { result, variadic, prototyped } = signature;
  const parameters = prototyped ? signature.parameters : [];
  const routine = node.kind === 'function' ? node.routine : undefined;
  if (prototyped)
    checkCount(p, node.token, name ?? 'The function', parameters.length, variadic, given.length, routine?.name);
  if (result.kind !== 'void' && !isComplete(result)) {
    throw p.error(token, `${name ?? 'The function'} returns the incomplete type ${quote(result)}`);
  }
  const operands = given.map((operand, i) => {
    const parameter = parameters[i];
    if (parameter === undefined) return promotedArgument(p, operand);
    return passed(p, operand, parameter.type, `argument ${i + 1} of ${name ?? 'the call'}`);
  });
  const made: Call = { kind: 'call', type: unqualified(result), token, callee, signature, operands };
  if (routine !== undefined) p.reviewer?.checkCall(made, routine);
  return made;
}

export function checkCount(
  p: Parser,
  at: Token,
  name: string,
  wanted: number,
  variadic: boolean,
  given: number,
  declared?: Token,
): void {
  if (given === wanted || (variadic && given > wanted)) return;
  const count = `${variadic ? 'at least ' : ''}${wanted} argument${wanted === 1 ? '' : 's'}`;
  const error = p.error(at, `${name} takes ${count}, but is given ${given}`);
  throw declared ? withNote(error, declared, 'It is declared here') : error;
}

/** As in GNU C, `void` and functions can be measured. */
function checkMeasurable(p: Parser, token: Token, type: Type): void {
  if (isComplete(type) || type.kind === 'void' || type.kind === 'function') return;
  throw p.error(token, `'${token.text}' cannot be applied to ${quote(type)}, which is incomplete`);
}

export function sizeOfOperand(p: Parser, token: Token, type: Type, operand?: Expression): Expression {
  if (operand !== undefined) refuseBitfield(p, token, operand, 'size in bytes');
  checkMeasurable(p, token, type);
  return sizeNode(p, token, type, operand);
}

/** A variable or a member may be aligned otherwise than its type. */
export function alignmentOfOperand(p: Parser, token: Token, type: Type, operand?: Expression): Expression {
  if (operand !== undefined) refuseBitfield(p, token, operand, 'alignment');
  if (operand === undefined || type.kind !== 'array') checkMeasurable(p, token, type);
  let align = alignOf(type, p.target);
  if (operand?.kind === 'variable') align = operand.variable.align ?? align;
  else if (operand?.kind === 'member' && operand.operand.type.kind === 'record') {
    const { body } = operand.operand.type.tag;
    align = Math.max(operand.member.packed || body?.packed ? 1 : align, operand.member.align ?? 1);
    align = Math.min(align, body?.pack ?? align);
  }
  return integerNode(token, p.types.size, align);
}
