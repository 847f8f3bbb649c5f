/** Gives names their meanings: linkage (C11 6.2.2), and what may be declared again. */
import { functionOf } from '../basic-types.js';
import { spell } from '../print.js';
import { compatible, composite, isComplete, isVariablyModified } from '../relations.js';
import type { Ordinary, Routine, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import type { Callable, Type, Typedef } from '../types.js';
import type { Specifiers } from './grammar.js';
import type { Parser } from './state.js';

const KINDS = { variable: 'a variable', function: 'a function', typedef: 'a type', enumerator: 'an enumerator' };

/** Binds a name that this scope must not have declared. */
export function claimName(parser: Parser, name: Token, meaning: Ordinary): void {
  const earlier = parser.ordinary.getAt(name.text, parser.scope);
  if (earlier !== undefined) throw alreadyDeclared(parser, name, earlier);
  parser.bind(name.text, meaning);
}

function alreadyDeclared(parser: Parser, name: Token, earlier: Ordinary): Error {
  return parser.redefined(name, `'${name.text}' is already declared as ${KINDS[earlier.kind]}`, earlier.name);
}

export function conflict(parser: Parser, name: Token, type: Type, earlier: Ordinary): Error {
  const message = `'${name.text}' is declared as '${spell(type)}', but was declared as '${spell(earlier.type)}'`;
  return parser.redefined(name, message, earlier.name);
}

/** A typedef may be repeated with the very same type. The first stands. */
export function declareTypedef(parser: Parser, name: Token, start: Token, type: Type): void {
  const earlier = parser.ordinary.getAt(name.text, parser.scope);
  if (earlier?.kind === 'typedef') {
    if (!isSameType(earlier.type, type)) throw conflict(parser, name, type, earlier);
    if (earlier.name.source.path !== '<built-in>') return;
  }
  const typedef: Typedef = { kind: 'typedef', name, start, type };
  if (earlier?.kind === 'typedef') parser.bind(name.text, typedef);
  else claimName(parser, name, typedef);
  if (parser.scope === 0) parser.declared.push(typedef);
}

function isSameType(a: Type, b: Type): boolean {
  if (a.kind !== b.kind || !compatible(a, b) || isVariablyModified(a)) return false;
  if (a.kind === 'function' && b.kind === 'function') return a.prototyped === b.prototyped;
  return isComplete(a) === isComplete(b);
}

export function localVariable(name: Token, start: Token, type: Type, storage: Variable['storage']): Variable {
  return newVariable(name, [start], 'none', type, storage);
}

function newVariable(
  name: Token,
  starts: Token[],
  linkage: Variable['linkage'],
  type: Type,
  storage: Variable['storage'],
): Variable {
  return {
    kind: 'variable',
    name,
    starts,
    linkage,
    label: undefined,
    deprecated: undefined,
    type,
    storage,
    defined: linkage === 'none',
    align: undefined,
    initializer: undefined,
    isConstexpr: false,
  };
}

/** The entity with linkage that a declaration of `name` continues, which must be of the same kind. */
function earlierEntity(parser: Parser, name: Token, kind: Ordinary['kind']): Variable | Routine | undefined {
  const own = parser.ordinary.getAt(name.text, parser.scope);
  const earlier = parser.linked.get(name.text);
  if (own !== undefined && own !== earlier) throw alreadyDeclared(parser, name, own);
  if (earlier !== undefined && earlier.kind !== kind) throw alreadyDeclared(parser, name, earlier);
  return earlier;
}

function link(parser: Parser, name: Token, start: Token, entity: Variable | Routine): void {
  if (parser.scope === 0 && parser.lookup(name.text) !== entity) parser.declared.push(entity);
  entity.starts.push(start);
  parser.linked.set(name.text, entity);
  parser.bind(name.text, entity);
}

/** A variable at file scope, or an `extern` one in a block. */
export function declareLinkedVariable(parser: Parser, specifiers: Specifiers, name: Token, type: Type): Variable {
  const isStatic = specifiers.storage === 'static' || specifiers.isConstexpr;
  const storage = specifiers.isThread ? 'thread' : 'static';
  let variable = earlierEntity(parser, name, 'variable') as Variable | undefined;
  if (variable === undefined) variable = newVariable(name, [], isStatic ? 'internal' : 'external', type, storage);
  else {
    if (!compatible(variable.type, type)) throw conflict(parser, name, type, variable);
    if (specifiers.storage !== 'extern' && isStatic !== (variable.linkage === 'internal')) {
      throw changedBetween(parser, name, 'static', isStatic, variable);
    }
    if (variable.storage !== storage) throw changedBetween(parser, name, 'thread-local', specifiers.isThread, variable);
    variable.type = composite(variable.type, type);
  }
  link(parser, name, specifiers.start, variable);
  return variable;
}

function changedBetween(parser: Parser, name: Token, property: string, hasIt: boolean, earlier: Ordinary): Error {
  const message = hasIt ? `is ${property} here, but was not before` : `was ${property} before, but is not here`;
  return parser.redefined(name, `'${name.text}' ${message}`, earlier.name);
}

export function declareFunction(parser: Parser, name: Token, start: Token, type: Callable, isStatic: boolean): Routine {
  let routine = earlierEntity(parser, name, 'function') as Routine | undefined;
  if (routine !== undefined && parser.implicit.delete(routine) && !compatible(routine.type, type)) {
    // gcc only warns if what a call took to return `int` turns out to return nothing.
    if (type.result.kind === 'void') routine.type = { ...routine.type, result: type.result };
  }
  if (routine !== undefined && !compatible(routine.type, type)) throw conflict(parser, name, type, routine);
  if (routine !== undefined && isStatic && routine.linkage !== 'internal') {
    // What was only for inlining gives way.
    if (!parser.replaceable.has(routine)) throw changedBetween(parser, name, 'static', true, routine);
    routine = undefined;
  }
  if (routine === undefined) routine = newRoutine(name, type, isStatic);
  else routine.type = composite(routine.type, type);
  link(parser, name, start, routine);
  return routine;
}

/** What a call to an undeclared name declares: `int name()`, unless some block has declared it or it is `known`. */
export function declareImplicitly(parser: Parser, name: Token, known?: Callable): Routine {
  const earlier = parser.linked.get(name.text);
  const type = earlier?.kind === 'function' ? earlier.type : (known ?? functionOf(parser.types.int, [], false, false));
  const routine = declareFunction(parser, name, name, type, false);
  if (earlier === undefined) parser.implicit.add(routine);
  return routine;
}

export function newRoutine(name: Token, type: Callable, isStatic: boolean): Routine {
  return {
    kind: 'function',
    name,
    starts: [],
    linkage: isStatic ? 'internal' : 'external',
    label: undefined,
    deprecated: undefined,
    type,
    inline: false,
    noreturn: false,
    format: undefined,
    definition: undefined,
  };
}
