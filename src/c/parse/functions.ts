/** Declarations and definitions of functions, the old style included. */
import { functionOf } from '../basic-types.js';
import { spell } from '../print.js';
import { compatibleUnqualified, isComplete, isPromoted } from '../relations.js';
import type { Routine, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import type { Callable, Parameter, Type } from '../types.js';
import { deprecationIn, formatIn, standardFormat } from './attribute-effects.js';
import { type Attributes, findAttribute } from './attributes.js';
import { assumeInt, declarator, declareParameter, parameterOf } from './declarators.js';
import { type Declarator, derive, type FunctionStep, lastStep, refuseAlignment } from './derivations.js';
import { conflict, declareFunction, localVariable } from './entities.js';
import type { Specifiers } from './grammar.js';
import { applyLinkAttributes, noteInline } from './linking.js';
import type { Parser } from './state.js';

export function functionDeclaration(
  parser: Parser,
  specifiers: Specifiers,
  name: Token,
  type: Callable,
  list: Attributes,
): Routine {
  const { storage } = specifiers;
  const isAllowed = storage === undefined || storage === 'extern' || (storage === 'static' && parser.scope === 0);
  if (!isAllowed || specifiers.isThread || specifiers.isConstexpr) {
    throw parser.error(name, `The function '${name.text}' cannot have this storage class here`);
  }
  refuseAlignment(parser, specifiers, 'a function');
  const earlier = parser.linked.get(name.text);
  if (earlier?.kind === 'function' && earlier.definition !== undefined && type.prototyped) {
    if (!earlier.type.prototyped && !agree(parser, type, earlier.type)) throw conflict(parser, name, type, earlier);
  }
  const routine = declareFunction(parser, name, specifiers.start, type, storage === 'static');
  parser.extension?.declared(routine);
  routine.inline ||= specifiers.isInline;
  routine.noreturn ||= specifiers.isNoreturn;
  noteInline(parser, routine, specifiers, list);
  if (list.length > 0) {
    applyLinkAttributes(parser, routine, list);
    routine.noreturn ||= findAttribute(list, 'noreturn') !== undefined;
    routine.deprecated = deprecationIn(list) || (routine.deprecated ?? deprecationIn(list));
    routine.format = formatIn(parser, list, type) ?? routine.format;
    if (storage === 'extern' && specifiers.isInline && findAttribute(list, 'gnu_inline') && !routine.definition) {
      parser.replaceable.add(routine);
    }
  }
  if (routine.linkage === 'external') routine.format ??= standardFormat(name.text, type);
  return routine;
}

/** function-definition = specifiers declarator old-style-declaration* body */
export function functionDefinition(
  parser: Parser,
  specifiers: Specifiers,
  read: Declarator,
  following: Attributes,
): void {
  const name = read.name as Token;
  if (parser.scope > 0) {
    parser.isLost = true;
    throw parser.error(name, `'${name.text}' is defined inside another function. Is a '}' missing?`, 'UNSUPPORTED');
  }
  assumeInt(parser, specifiers, name);
  const step = lastStep(read) as FunctionStep;
  const derived = derive(parser, specifiers, read, following, 'object');
  let type = derived.type as Callable;
  let { variables, ordinary, tags } = step;
  if (!step.prototyped) {
    parser.openScope();
    variables = oldStyleParameters(parser, step.names);
    ordinary = parser.ordinary.declaredAt(parser.scope);
    tags = parser.tags.declaredAt(parser.scope);
    parser.closeScope();
    type = oldStyleType(parser, name, type, variables);
  }
  checkDefinable(parser, name, type, variables);
  const routine = functionDeclaration(parser, specifiers, name, type, derived.attributes);
  // gcc's `extern inline` defines a function only for inlining, and the real definition may follow.
  const isForInlining = specifiers.isInline && specifiers.storage === 'extern';
  if (routine.definition !== undefined && (isForInlining || !parser.replaceable.has(routine))) {
    throw parser.redefined(name, `'${name.text}' is already defined`, routine.definition.body.token);
  }
  if (!isForInlining && parser.replaceable.delete(routine)) routine.inlineOnly = false;
  parser.openScope();
  for (const [own, meaning] of ordinary) parser.bind(own, meaning);
  for (const [own, tag] of tags) parser.tags.set(own, tag, parser.scope);
  parser.routine = routine;
  routine.definition = { parameters: variables, body: parser.grammar.functionBody(routine, variables) };
  parser.reviewer?.checkDefinition(routine, parser.peek(-1));
  parser.routine = undefined;
  parser.closeScope();
}

function checkDefinable(
  parser: Parser,
  name: Token,
  { result, parameters }: Callable,
  variables: readonly Variable[],
): void {
  if (result.kind !== 'void' && !isComplete(result)) {
    throw parser.invalid(name, `'${name.text}' returns the incomplete type '${spell(result)}'`);
  }
  for (const { name: own, starts, type } of variables) {
    if (isComplete(type)) continue;
    const at = own === parser.noName ? (starts[0] as Token) : own;
    throw parser.invalid(at, `This parameter has the incomplete type '${spell(type)}'`);
  }
  for (const { name: own, declared } of parameters) {
    for (let inner = declared; inner.kind === 'array' || inner.kind === 'pointer'; ) {
      if (inner.kind === 'array' && inner.variable !== undefined && inner.variable.length === undefined) {
        throw parser.error(own ?? name, "'[*]' is allowed only in a prototype");
      }
      inner = inner.kind === 'array' ? inner.element : inner.to;
    }
  }
}

/** old-style-declaration = specifiers declarator ("," declarator)* ";" */
function oldStyleParameters(parser: Parser, names: readonly Token[]): Variable[] {
  const listed = new Set<string>();
  for (const name of names) {
    if (listed.has(name.text)) throw parser.error(name, `Two parameters are named '${name.text}'`, 'REDEFINED');
    listed.add(name.text);
  }
  while (!parser.at('{')) {
    const specifiers = parser.grammar.specifiers('parameter');
    if (parser.accept(';')) continue;
    do {
      const parameter = parameterOf(parser, specifiers, declarator(parser, 'named'));
      const name = parameter.name as Token;
      if (!listed.has(name.text)) throw parser.error(name, `'${name.text}' is not in the list of parameters`);
      declareParameter(parser, specifiers, parameter);
    } while (parser.accept(','));
    parser.expect(';');
  }
  return names.map((name) => {
    const declared = parser.ordinary.getAt(name.text, parser.scope);
    if (declared?.kind === 'variable') return declared;
    parser.warn(name, "No type is given, so 'int' is assumed");
    const variable = localVariable(name, name, parser.types.int, 'automatic');
    parser.bind(name.text, variable);
    return variable;
  });
}

/** An earlier prototype decides the type. Otherwise it has the parameters, though calls are not checked against them. */
function oldStyleType(parser: Parser, name: Token, type: Callable, variables: readonly Variable[]): Callable {
  const parameters = variables.map((variable) => ({
    name: variable.name,
    type: variable.type,
    declared: variable.type,
  }));
  const own = functionOf(type.result, parameters, false, false, type.convention);
  const earlier = parser.linked.get(name.text);
  if (earlier?.kind !== 'function' || !earlier.type.prototyped) return own;
  if (!agree(parser, earlier.type, own)) throw conflict(parser, name, { ...own, prototyped: true }, earlier);
  return { ...earlier.type, typedef: undefined, result: type.result };
}

/** A prototype must have an old-style definition's types once they are promoted or, as gcc allows, as they are. */
function agree({ types }: Parser, prototype: Callable, definition: Callable): boolean {
  const promoted = (type: Type): Type =>
    !isPromoted(type) ? type : type.kind === 'floating' ? types.double : types.int;
  return (
    prototype.parameters.length === definition.parameters.length &&
    prototype.parameters.every(({ type }, i) => {
      const own = (definition.parameters[i] as Parameter).type;
      return compatibleUnqualified(type, own) || compatibleUnqualified(type, promoted(own));
    })
  );
}
