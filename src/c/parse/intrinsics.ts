/** The builtins that are called as functions are. Most have a signature; the others' types follow their arguments. */
import type { FerruleError } from '../../support/errors.js';
import { complexOf, decayed, unqualified, vectorOf } from '../basic-types.js';
import { evaluate } from '../constants.js';
import { sizeOf } from '../layout.js';
import { formatOf } from '../reals.js';
import { compatibleUnqualified, isArithmetic, isComplete, isInteger, isReal } from '../relations.js';
import type { Token } from '../token.js';
import type { Expression } from '../tree.js';
import { type Callable, CONST, type Floating, type Type } from '../types.js';
import { addressOf, call, checkCount } from './access.js';
import { assigned, commonType, converted, isProcessorBuiltin, promotedArgument, rvalue } from './conversions.js';
import { integerNode, quote } from './nodes.js';
import { ATOMICS, floatingNamed, INTRINSICS, signatureIn, typeOfSignature, vaListType } from './signatures.js';
import type { Parser } from './state.js';

type Rule = (p: Parser, token: Token, given: Expression[]) => Expression;

export function builtinNode(token: Token, type: Type, operands: readonly Expression[]): Expression {
  return { kind: 'builtin', type, token, name: token.text, operands };
}

/** What makes the node for a builtin from its arguments, if `token` names one. */
export function typedBuiltin(p: Parser, token: Token): ((given: Expression[]) => Expression) | undefined {
  const { text } = token;
  let rule = text.startsWith('__builtin_') ? ruleFor(text.slice('__builtin_'.length)) : undefined;
  if (signatureIn(ATOMICS, text) !== undefined) rule = atomic;
  else if (isProcessorBuiltin(text)) rule ??= processorBuiltin;
  return rule && ((given) => rule(p, token, given));
}

export function ruleFor(name: string): Rule | undefined {
  const signature = signatureIn(INTRINSICS, name);
  if (signature !== undefined) return (p, token, given) => checked(p, token, typeOfSignature(p, signature), given);
  const special = /^(inf|huge_val|nans?)(.*)/.exec(name);
  const floating = special && floatingNamed(special[2] as string);
  if (floating) return (p, token, given) => nonFinite(p, token, given, p.types.floatings[floating]);
  if (/^(?:isnan|isinf|isinf_sign|isfinite|isnormal|signbit|fpclassify)$/.test(name)) return classification;
  if (/^is(?:greater|greaterequal|less|lessequal|lessgreater|unordered)$/.test(name)) return quietComparison;
  if (/^(?:add|sub|mul)_overflow(?:_p)?$/.test(name)) return overflow;
  switch (name) {
    case 'va_start':
    case 'va_end':
    case 'va_copy':
      return variadic;
    case 'complex':
      return complex;
    case 'classify_type':
      return typeClass;
    case 'shuffle':
      return shuffle;
    case 'shufflevector':
      return shuffleVector;
    case 'tgmath':
      return typeGeneric;
    case 'assoc_barrier':
    case 'speculation_safe_value':
      return (p, token, given) => values(p, token, given, 1, true)[0];
    default:
      return undefined;
  }
}

/** The arguments' values, once their count is checked. No rule reads more of them than it asks for. */
function values(p: Parser, token: Token, given: Expression[], count: number, more = false) {
  checkCount(p, token, `'${token.text}'`, count, more, given.length);
  return given.map((node) => rvalue(p, node)) as [Expression, Expression, Expression, ...Expression[]];
}

function needs(p: Parser, token: Token, what: string, found: Expression): FerruleError {
  return p.error(found.token, `'${token.text}' needs ${what}, not ${quote(found.type)}`);
}

function checked(p: Parser, token: Token, type: Callable, given: Expression[]): Expression {
  const operands = values(p, token, given, type.parameters.length, type.variadic).map((node, i) => {
    const parameter = type.parameters[i];
    return parameter
      ? assigned(p, node, parameter.type, `argument ${i + 1} of '${token.text}'`)
      : promotedArgument(p, node);
  });
  return builtinNode(token, type.result, operands);
}

function atomic(p: Parser, token: Token, given: Expression[]): Expression {
  const signature = signatureIn(ATOMICS, token.text) as string;
  const { parameters, variadic } = typeOfSignature(p, signature);
  const [first] = values(p, token, given, parameters.length, variadic);
  if (token.text === '__atomic_always_lock_free') {
    const size = evaluate(first, p.target);
    if (size?.kind !== 'integer') throw p.error(first.token, `'${token.text}' needs a constant size`);
    return integerNode(token, p.types.bool, [1n, 2n, 4n, 8n].includes(size.value) ? 1 : 0);
  }
  if (signature[1] !== 'P') return checked(p, token, typeOfSignature(p, signature), given);
  if (first.type.kind !== 'pointer') throw needs(p, token, 'a pointer', first);
  const object = unqualified(first.type.to);
  if (signature.includes('T') && !(isComplete(object) && (isInteger(object) || object.kind === 'pointer'))) {
    throw needs(p, token, 'a pointer to an integer or to a pointer', first);
  }
  if (signature.includes('PP') && !signature.includes('T'))
    checkSameSize(p, token, given.slice(0, signature.lastIndexOf('P')));
  // A pointer's arithmetic is in bytes here, so its operand is any integer.
  const inBytes = object.kind === 'pointer' && token.text.includes('fetch');
  const type = typeOfSignature(p, inBytes ? signature.replace('PT', 'Pz') : signature, object);
  // The pointers keep their types, which tell the size of the object.
  const kept = type.parameters.map((parameter, i) => {
    const own = decayed((given[i] as Expression).type);
    return signature[i + 1] === 'P' && own.kind === 'pointer' ? { ...parameter, type: own } : parameter;
  });
  return checked(p, token, { ...type, parameters: kept }, given);
}

/** The forms that take objects of any type move them by their addresses. */
function checkSameSize(p: Parser, token: Token, pointers: Expression[]): void {
  const sizes = pointers.map((node) => {
    const type = decayed(node.type);
    if (type.kind !== 'pointer' || !isComplete(type.to)) throw needs(p, token, 'a pointer to an object', node);
    return sizeOf(type.to, p.target);
  });
  if (sizes.some((size) => size !== sizes[0])) throw p.error(token, `'${token.text}' needs objects of one size`);
}

/** A NaN's payload is not kept. */
function nonFinite(p: Parser, token: Token, given: Expression[], type: Floating): Expression {
  const isNan = token.text.startsWith('__builtin_nan');
  checked(p, token, typeOfSignature(p, isNan ? 'dk*' : 'd'), given);
  return { kind: 'float', type, token, real: { value: isNan ? Number.NaN : Number.POSITIVE_INFINITY } };
}

function classification(p: Parser, token: Token, given: Expression[]): Expression {
  const signature = token.text === '__builtin_fpclassify' ? 'iiiiiiT' : 'iT';
  const value = values(p, token, given, signature.length - 1).pop() as Expression;
  if (value.type.kind !== 'floating') throw needs(p, token, 'a floating value', value);
  return checked(p, token, typeOfSignature(p, signature, value.type), given);
}

function quietComparison(p: Parser, token: Token, given: Expression[]): Expression {
  const [a, b] = values(p, token, given, 2);
  const type = isReal(a.type) && isReal(b.type) ? commonType(p, a, b) : undefined;
  if (type?.kind !== 'floating') throw needs(p, token, 'floating values', a.type.kind === 'floating' ? b : a);
  return builtinNode(token, p.types.int, [converted(a, type), converted(b, type)]);
}

/** Each operand keeps its type, since the result is found exactly. */
function overflow(p: Parser, token: Token, given: Expression[]): Expression {
  const operands = values(p, token, given, 3);
  const stores = !token.text.endsWith('_p');
  const wrong = operands.slice(0, stores ? 2 : 3).find(({ type }) => !isInteger(type));
  if (wrong !== undefined) throw needs(p, token, 'an integer', wrong);
  const { type } = operands[2];
  const result = type.kind === 'pointer' ? type.to : undefined;
  if (stores && (result?.kind !== 'integer' || result.name === 'bool' || (result.qualifiers & CONST) !== 0)) {
    throw needs(p, token, 'a pointer to an integer', operands[2]);
  }
  return builtinNode(token, p.types.bool, operands);
}

function processorBuiltin(p: Parser, token: Token, given: Expression[]): Expression {
  p.warn(token, `'${token.text}' is not a known builtin`);
  return checked(p, token, typeOfSignature(p, 'i.'), given);
}

/** The address of a `va_list`. Where that is an array, a parameter of its type is already the address. */
export function vaList(p: Parser, token: Token, node: Expression): Expression {
  const type = vaListType(p);
  if (!compatibleUnqualified(decayed(node.type), decayed(type))) throw needs(p, token, "a 'va_list'", node);
  return type.kind === 'array' ? rvalue(p, node) : addressOf(p, token, node);
}

function variadic(p: Parser, token: Token, given: Expression[]): Expression {
  const starts = token.text === '__builtin_va_start';
  const lists = token.text === '__builtin_va_copy' ? 2 : 1;
  checkCount(p, token, `'${token.text}'`, lists, starts, given.length);
  if (starts && !p.body?.routine.type.variadic) throw p.error(token, "'va_start' needs a function that takes '...'");
  const type = vaListType(p);
  const operands = given
    .slice(0, lists)
    .map((node, i) =>
      type.kind === 'array'
        ? assigned(p, node, decayed(type), `argument ${i + 1} of '${token.text}'`)
        : vaList(p, token, node),
    );
  return builtinNode(token, p.types.void, operands);
}

function complex(p: Parser, token: Token, given: Expression[]): Expression {
  const [real, imaginary] = values(p, token, given, 2);
  if (real.type.kind !== 'floating') throw needs(p, token, 'a floating value', real);
  if (!compatibleUnqualified(real.type, imaginary.type))
    throw needs(p, token, `a second ${quote(real.type)}`, imaginary);
  return builtinNode(token, complexOf(real.type), [real, imaginary]);
}

/** The numbers are those of gcc's `enum type_class`. */
function typeClass(p: Parser, token: Token, given: Expression[]): Expression {
  const { type } = promotedArgument(p, values(p, token, given, 1)[0]);
  const classes: Partial<Record<Type['kind'], number>> = {
    integer: 1,
    pointer: 5,
    floating: 8,
    complex: 9,
    record: 12,
  };
  const isUnion = type.kind === 'record' && type.tag.keyword === 'union';
  return integerNode(token, p.types.int, isUnion ? 13 : (classes[type.kind] ?? -1));
}

/** One or two vectors, then a vector of indices. */
function shuffle(p: Parser, token: Token, given: Expression[]): Expression {
  const operands = values(p, token, given, given.length > 2 ? 3 : 2);
  const [first, second] = operands;
  const mask = operands[operands.length - 1] as Expression;
  const { type } = first;
  if (type.kind !== 'vector') throw needs(p, token, 'a vector', first);
  if (second !== mask && !compatibleUnqualified(type, second.type))
    throw needs(p, token, `a second ${quote(type)}`, second);
  const fits = mask.type.kind === 'vector' && mask.type.element.kind === 'integer' && mask.type.length === type.length;
  if (!fits || sizeOf(mask.type, p.target) !== sizeOf(type, p.target)) {
    throw needs(p, token, `a vector of integers with the shape of ${quote(type)}`, mask);
  }
  return builtinNode(token, type, operands);
}

/** Two vectors, then a constant index for each element of the result. */
function shuffleVector(p: Parser, token: Token, given: Expression[]): Expression {
  const [a, b, ...indices] = values(p, token, given, 3, true);
  if (a.type.kind !== 'vector') throw needs(p, token, 'a vector', a);
  if (b.type.kind !== 'vector' || b.type.element.name !== a.type.element.name) {
    throw needs(p, token, `a vector of ${quote(a.type.element)}`, b);
  }
  const count = a.type.length + b.type.length;
  const folded = indices.map((node) => {
    const index = evaluate(node, p.target);
    if (index?.kind !== 'integer' || index.value < -1n || index.value >= count) {
      throw p.error(node.token, `An index must be a constant from -1 to ${count - 1}`);
    }
    return integerNode(node.token, p.types.int, index.value);
  });
  if ((folded.length & (folded.length - 1)) !== 0) throw p.error(token, 'The count of indices must be a power of two');
  return builtinNode(token, vectorOf(a.type.element, folded.length), [a, b, ...folded]);
}

/** Functions, then arguments: a call of the narrowest function that takes them whole. `<tgmath.h>` is made of these. */
function typeGeneric(p: Parser, token: Token, given: Expression[]): Expression {
  const all = values(p, token, given, 3, true);
  const parametersOf = (node: Expression) => {
    const type = node.type.kind === 'pointer' ? node.type.to : undefined;
    if (type?.kind !== 'function' || type.parameters.length === 0) throw needs(p, token, 'a function', node);
    return type.parameters.map((parameter) => parameter.type);
  };
  const model = parametersOf(all[0]);
  const functions = all.slice(0, -model.length).map((node) => ({ node, parameters: parametersOf(node) }));
  const operands = all.slice(-model.length);
  // The generic parameters are those in which the functions differ.
  let wanted: Expression | undefined;
  let generic = 0;
  for (const [i, operand] of operands.entries()) {
    const type = model[i] as Type;
    if (functions.every(({ parameters }) => compatibleUnqualified(parameters[i] ?? type, type))) continue;
    if (!isArithmetic(operand.type)) throw needs(p, token, 'a number', operand);
    const value = isInteger(operand.type) ? converted(operand, p.types.double) : operand;
    wanted = wanted === undefined ? value : converted(value, commonType(p, wanted, value));
    generic = i;
  }
  const type = wanted?.type ?? p.types.double;
  const realOf = (whole: Type) => (whole.kind === 'complex' ? whole.element : whole);
  const precision = (whole: Type) => {
    const real = realOf(whole);
    return real.kind === 'floating' ? formatOf(real, p.target).precision : 0;
  };
  const taking = (test: (parameter: Type) => boolean) =>
    functions.find(({ parameters }) => test(parameters[generic] ?? p.types.void));
  const chosen =
    taking((own) => compatibleUnqualified(own, type)) ??
    taking((own) => own.kind === 'complex' && compatibleUnqualified(own.element, type)) ??
    taking((own) => (own.kind === 'complex' || type.kind !== 'complex') && precision(own) >= precision(type));
  if (chosen === undefined) throw p.error(token, `None of these functions takes ${quote(type)}`);
  return call(p, token, chosen.node, operands);
}
