/** C's categories of types (C11 6.2.5), and when two types are compatible (6.2.7). */
import { arrayOf, functionOf, pointerTo, qualifiersOf } from './basic-types.js';
import { ATOMIC, type Callable, type Enum, type Integer, type Parameter, type Tag, type Type } from './types.js';

/** `bool` and enums are integers too. */
export function isInteger(type: Type): type is Integer | Enum {
  return type.kind === 'integer' || type.kind === 'enum';
}

export function isReal(type: Type): boolean {
  return isInteger(type) || type.kind === 'floating';
}

export function isArithmetic(type: Type): boolean {
  return isReal(type) || type.kind === 'complex';
}

export function isScalar(type: Type): boolean {
  return isArithmetic(type) || type.kind === 'pointer';
}

/** An integer itself, or the base of an enum that has one. */
export function integerOf(type: Type): Integer | undefined {
  return type.kind === 'integer' ? type : type.kind === 'enum' ? type.tag.base : undefined;
}

/** Whether it is a type of object whose size is known, if only at run time. A function's is not. */
export function isComplete(type: Type): boolean {
  switch (type.kind) {
    case 'void':
    case 'function':
      return false;
    case 'array':
      return type.length !== undefined || type.variable !== undefined;
    case 'record':
      return type.tag.body !== undefined;
    case 'enum':
      return type.tag.base !== undefined;
    default:
      return true;
  }
}

/** Whether its size is known only at run time. */
export function hasVariableSize(type: Type): boolean {
  for (let inner = type; inner.kind === 'array'; inner = inner.element) if (inner.variable !== undefined) return true;
  return false;
}

/** The type that this one is derived from: what it points to, holds or returns. */
export function derivedFrom(type: Type): Type | undefined {
  if (type.kind === 'pointer') return type.to;
  return type.kind === 'array' ? type.element : type.kind === 'function' ? type.result : undefined;
}

/** Whether it is a variable-length array, or derived from one. */
export function isVariablyModified(type: Type): boolean {
  for (let inner: Type | undefined = type; inner !== undefined; inner = derivedFrom(inner)) {
    if (inner.kind === 'array' && inner.variable !== undefined) return true;
  }
  return false;
}

/** Typedefs let a function type use another twice at each level, so each pair of parameter lists is visited once. */
class Pairs<T> {
  private found: Map<readonly Parameter[], Map<readonly Parameter[], T>> | undefined;

  visit(a: Callable, b: Callable, compute: () => T): T {
    this.found ??= new Map();
    const partners = this.found.get(a.parameters) ?? new Map<readonly Parameter[], T>();
    this.found.set(a.parameters, partners);
    const result = partners.get(b.parameters) ?? compute();
    partners.set(b.parameters, result);
    return result;
  }
}

/** Qualifiers count, at every level. */
export function compatible(a: Type, b: Type): boolean {
  return a === b || matches(a, b, new Pairs());
}

/** As `compatible`, but whatever the outermost qualifiers are. */
export function compatibleUnqualified(a: Type, b: Type): boolean {
  return a === b || matchesUnqualified(a, b, new Pairs());
}

function matches(a: Type, b: Type, pairs: Pairs<boolean>): boolean {
  return qualifiersOf(a) === qualifiersOf(b) && matchesUnqualified(a, b, pairs);
}

function matchesUnqualified(a: Type, b: Type, pairs: Pairs<boolean>): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'void':
      return b.kind === 'void';
    case 'integer':
      return a.name === integerOf(b)?.name;
    case 'enum':
      return b.kind === 'enum' ? a.tag === b.tag : b.kind === 'integer' && a.tag.base?.name === b.name;
    case 'floating':
      return b.kind === 'floating' && a.name === b.name;
    case 'complex':
      return b.kind === 'complex' && a.element.name === b.element.name;
    case 'vector':
      return b.kind === 'vector' && a.length === b.length && a.element.name === b.element.name;
    case 'record':
      return b.kind === 'record' && a.tag === b.tag;
    case 'pointer':
      return b.kind === 'pointer' && matches(a.to, b.to, pairs);
    case 'array':
      if (b.kind !== 'array' || (a.length !== undefined && b.length !== undefined && a.length !== b.length)) {
        return false;
      }
      return matchesUnqualified(a.element, b.element, pairs);
    case 'function':
      return b.kind === 'function' && functionsMatch(a, b, pairs);
  }
}

function functionsMatch(a: Callable, b: Callable, pairs: Pairs<boolean>): boolean {
  if (a.convention !== b.convention || !matchesUnqualified(a.result, b.result, pairs)) return false;
  if (!a.prototyped) return !b.prototyped || takesPromotedArguments(b);
  if (!b.prototyped) return takesPromotedArguments(a);
  if (a.variadic !== b.variadic || a.parameters.length !== b.parameters.length) return false;
  return pairs.visit(a, b, () =>
    a.parameters.every(({ type }, i) => parametersMatch(type, (b.parameters[i] as Parameter).type, pairs)),
  );
}

function parametersMatch(a: Type, b: Type, pairs: Pairs<boolean>): boolean {
  if ((a.qualifiers & ATOMIC) !== (b.qualifiers & ATOMIC)) return false;
  return matchesUnqualified(a, b, pairs) || standsFor(a, b, pairs) || standsFor(b, a, pairs);
}

/** gcc lets a parameter that is a transparent union be declared again as any of its members. */
function standsFor(union: Type, other: Type, pairs: Pairs<boolean>): boolean {
  const body = union.kind === 'record' ? union.tag.body : undefined;
  return body?.transparent === true && body.members.some(({ type }) => matchesUnqualified(type, other, pairs));
}

/** Whether the default argument promotions change a value of this type. */
export function isPromoted(type: Type): boolean {
  return type.kind === 'floating' ? type.name === 'float' : (integerOf(type)?.size ?? 4) < 4;
}

/** Whether a call made with no prototype in sight could be right. */
function takesPromotedArguments(type: Callable): boolean {
  return !type.variadic && !type.parameters.some((parameter) => isPromoted(parameter.type));
}

/** All that two compatible types say between them. It is `a` itself unless `b` adds something. */
export function composite<T extends Type>(a: T, b: Type): T {
  return combine(a, b, new Pairs()) as T;
}

function combine(a: Type, b: Type, pairs: Pairs<readonly Parameter[]>): Type {
  if (a === b) return a;
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    const to = combine(a.to, b.to, pairs);
    return to === a.to ? a : pointerTo(to, a.qualifiers);
  }
  if (a.kind === 'array' && b.kind === 'array') {
    const element = combine(a.element, b.element, pairs);
    const length = a.length ?? b.length;
    const variable = length === undefined ? (a.variable ?? b.variable) : undefined;
    return element === a.element && length === a.length && variable === a.variable
      ? a
      : arrayOf(element, length, variable);
  }
  if (a.kind !== 'function' || b.kind !== 'function') return a;
  const result = combine(a.result, b.result, pairs);
  const shape = a.prototyped || (!b.prototyped && b.parameters.length === 0) ? a : b;
  const parameters =
    a.prototyped && b.prototyped ? pairs.visit(a, b, () => combineParameters(a, b, pairs)) : shape.parameters;
  if (result === a.result && parameters === a.parameters && shape === a) return a;
  return functionOf(result, parameters, shape.variadic, shape.prototyped, a.convention);
}

function combineParameters(a: Callable, b: Callable, pairs: Pairs<readonly Parameter[]>): readonly Parameter[] {
  const parameters = a.parameters.map((own, i) => {
    const other = b.parameters[i] as Parameter;
    const name = own.name ?? other.name;
    const type = combine(own.type, other.type, pairs);
    return name === own.name && type === own.type
      ? own
      : { name, type, declared: type === own.type ? own.declared : type };
  });
  return parameters.every((parameter, i) => parameter === a.parameters[i]) ? a.parameters : parameters;
}

export function isDefined(tag: Tag): boolean {
  return (tag.keyword === 'enum' ? tag.base : tag.body) !== undefined;
}
