/** Declarators, with their parameter lists, and type names. A declarator is read in one pass, as a list of steps. */
import { MAX_SIZE } from '../../types/limits.js';
import { decayed, pointerTo } from '../basic-types.js';
import { evaluate } from '../constants.js';
import { spell } from '../print.js';
import { isInteger } from '../relations.js';
import type { Variable } from '../symbols.js';
import type { Token } from '../token.js';
import type { Parameter, Type, VariableLength } from '../types.js';
import {
  type Attribute,
  atAttributes,
  atStandardAttributes,
  attributeGroup,
  attributes,
  NONE,
  passAttributes,
} from './attributes.js';
import {
  type ArrayStep,
  type Declarator,
  derive,
  type FunctionStep,
  lastStep,
  refuseAlignment,
  type Step,
} from './derivations.js';
import { localVariable } from './entities.js';
import type { Specifiers } from './grammar.js';
import { qualifierBit } from './keywords.js';
import type { Parser } from './state.js';

/** Whether a declarator must have a name, must have none, or may have one as a parameter's does. */
type Naming = 'named' | 'abstract' | 'either';

export function declarator(parser: Parser, naming: Naming): Declarator {
  const steps: Step[] = [];
  const name = readSteps(parser, naming, steps);
  // Each step is a level of the type, so it counts as nesting until the declarator ends.
  parser.leave(steps.length);
  return { name, steps };
}

/** declarator = pointer* (name | "(" attributes declarator ")")? (array | function | standard-attributes)* */
function readSteps(parser: Parser, naming: Naming, steps: Step[]): Token | undefined {
  while (parser.at('*') || parser.at('^')) pointer(parser, steps);
  const place = steps.length;
  let name: Token | undefined;
  if (parser.at('(') && (naming === 'named' || opensDeclarator(parser, naming))) {
    parser.enter();
    parser.next();
    addAttributes(parser, attributes(parser), steps);
    name = readSteps(parser, naming, steps);
    parser.expect(')');
    parser.leave();
  } else if (naming === 'named' || (naming === 'either' && parser.isName())) {
    name = parser.expectName();
    if (atStandardAttributes(parser)) nameAttributes(parser, steps);
  }
  for (;;) {
    const { text } = parser.token;
    if (text !== '(' && text !== '[') return name;
    if (atStandardAttributes(parser)) {
      const start = parser.position;
      passAttributes(parser);
      // At the very end they are the declaration's, as GNU attributes are. Elsewhere they mean nothing to us.
      if (parser.at('(') || parser.at('[') || parser.at(')')) continue;
      parser.seek(start);
      return name;
    }
    parser.enter();
    const decays = parser.isNotation && naming === 'either' && parser.prototypes > 0 && steps.length === place;
    const step = text === '(' ? parameterList(parser, naming) : decays ? decayedArray(parser) : array(parser);
    steps.splice(place, 0, step);
  }
}

/** A parameter's first brackets make a pointer, whatever they hold. Manual pages write `void buffer[.size]`. */
function decayedArray(parser: Parser): Step {
  const token = parser.next();
  for (let depth = 1; depth > 0; parser.next()) {
    if (parser.atEnd() || parser.token.kind === 'other') throw parser.expected("']'");
    if (parser.at('[')) depth++;
    else if (parser.at(']')) depth--;
  }
  return { kind: 'pointer', token, qualifiers: 0 };
}

/** Those between a name and its parameters or brackets belong to what is declared. */
function nameAttributes(parser: Parser, steps: Step[]): void {
  const list: Attribute[] = [];
  while (atStandardAttributes(parser)) attributeGroup(parser, list);
  parser.enter();
  steps.push({ kind: 'attributes', list, onName: true });
}

function addAttributes(parser: Parser, list: readonly Attribute[], steps: Step[]): void {
  if (list.length === 0) return;
  parser.enter();
  steps.push({ kind: 'attributes', list, onName: false });
}

/** pointer = "*" (qualifier | attributes)*. Apple's `^` makes a pointer to a block, which is passed as any other is. */
function pointer(parser: Parser, steps: Step[]): void {
  if (parser.at('^') && parser.target.os !== 'darwin') throw parser.expected('a name');
  parser.enter();
  const token = parser.next();
  if (parser.keyword() === undefined && !parser.at('[')) {
    steps.push({ kind: 'pointer', token, qualifiers: 0 });
    return;
  }
  const list: Attribute[] = [];
  steps.push({ kind: 'pointer', token, qualifiers: qualifierList(parser, list) });
  addAttributes(parser, list, steps);
}

/** (qualifier | attributes)* */
function qualifierList(parser: Parser, list: Attribute[]): number {
  let qualifiers = 0;
  for (;;) {
    const keyword = parser.keyword();
    if (keyword?.role === 'qualifier') qualifiers |= qualifierBit(keyword.word);
    if (keyword?.role === 'qualifier' || keyword?.role === 'ignored') parser.next();
    else if (atAttributes(parser)) attributeGroup(parser, list);
    else return qualifiers;
  }
}

/** Where the name may be missing, a `(` begins either a declarator or a parameter list (C11 6.7.6.3p11). */
function opensDeclarator(parser: Parser, naming: Naming): boolean {
  const start = parser.position;
  parser.next();
  passAttributes(parser);
  const { text } = parser.token;
  const isName = naming === 'either' && parser.isName() && !parser.keyword() && !parser.grammar.atTypeName();
  parser.seek(start);
  return isName || text === '*' || text === '^' || text === '(' || text === '[';
}

/** array = "[" qualifier* "static"? qualifier* (assignment | "*")? "]" */
function array(parser: Parser): ArrayStep {
  const token = parser.next();
  let qualifiers = qualifierList(parser, []);
  const isStatic = parser.accept('static');
  if (isStatic) qualifiers |= qualifierList(parser, []);
  let length: number | undefined;
  let variable: VariableLength | undefined;
  if (parser.at('*') && parser.peek().text === ']' && !isStatic) {
    if (parser.prototypes === 0) throw parser.error(parser.token, "'[*]' is allowed only in a prototype");
    parser.next();
    variable = { length: undefined };
  } else if (isStatic || !parser.at(']')) {
    const found = arrayLength(parser);
    if (typeof found === 'number') length = found;
    else variable = found;
  }
  parser.expect(']');
  return { kind: 'array', token, length, variable, qualifiers, isStatic };
}

function arrayLength(parser: Parser): number | VariableLength {
  const { token } = parser;
  const length = parser.grammar.value();
  if (!isInteger(length.type)) {
    throw parser.invalid(token, `An array's length must be an integer, not '${spell(length.type)}'`);
  }
  const constant = evaluate(length, parser.target);
  if (constant?.kind !== 'integer') return { length };
  if (constant.value < 0n) throw parser.invalid(token, `An array's length cannot be negative: it is ${constant.value}`);
  if (constant.value > MAX_SIZE) throw parser.error(token, `An array's length may be at most ${MAX_SIZE}`, 'LIMIT');
  return Number(constant.value);
}

/** function = "(" (names | "void" | "..." | parameter ("," parameter)* ("," "...")?)? ")" */
function parameterList(parser: Parser, naming: Naming): FunctionStep {
  const token = parser.next();
  const parameters: Parameter[] = [];
  const variables: Variable[] = [];
  let variadic = false;
  const names = naming === 'named' && atNames(parser) ? nameList(parser) : NONE;
  const prototyped = names.length === 0 && !isEmptyList(parser);
  parser.openScope();
  parser.prototypes++;
  if (prototyped) {
    do {
      variadic = parser.accept('...');
      if (!variadic) parameter(parser, parameters, variables);
    } while (!variadic && (parser.accept(',') || endsForwardList(parser, parameters, variables)));
  }
  if (!parser.accept(')')) throw parser.expected(variadic ? "')'" : "',' or ')'");
  const mayBeDefinition = naming === 'named' && parser.scope === 1 && !parser.at(';');
  const ordinary = mayBeDefinition ? parser.ordinary.declaredAt(parser.scope) : NONE;
  const tags = mayBeDefinition ? parser.tags.declaredAt(parser.scope) : NONE;
  parser.prototypes--;
  parser.closeScope();
  return { kind: 'function', token, parameters, variadic, prototyped, variables, names, ordinary, tags };
}

/** Manual pages declare a size ahead of the array that it measures, as in `size_t n; char text[n], size_t n`. */
function endsForwardList(parser: Parser, parameters: Parameter[], variables: Variable[]): boolean {
  if (!parser.isNotation || !parser.at(';') || parser.peek().kind !== 'identifier') return false;
  parser.next();
  parameters.length = 0;
  variables.length = 0;
  parser.closeScope();
  parser.openScope();
  return true;
}

/** Reads any attributes, if they are all that the list holds. */
function isEmptyList(parser: Parser): boolean {
  if (!atAttributes(parser)) return parser.at(')');
  const start = parser.position;
  passAttributes(parser);
  const isEmpty = parser.at(')');
  parser.seek(start);
  if (isEmpty) attributes(parser);
  return isEmpty;
}

function atNames(parser: Parser): boolean {
  const following = parser.peek().text;
  if (parser.isNotation || (following !== ',' && following !== ')')) return false;
  return parser.isName() && !parser.grammar.atTypeName();
}

/** names = name ("," name)* */
function nameList(parser: Parser): Token[] {
  const start = parser.position;
  const names: Token[] = [];
  do {
    if (parser.grammar.atTypeName() || (names.length > 0 && parser.peek().kind === 'identifier')) {
      // It was meant as a prototype, so the first name was meant as a type.
      parser.seek(start);
      parser.grammar.specifiers('parameter');
    }
    names.push(parser.expectName());
  } while (parser.accept(','));
  return names;
}

/** parameter = specifiers declarator attributes */
function parameter(parser: Parser, parameters: Parameter[], variables: Variable[]): void {
  const specifiers = parser.grammar.specifiers('parameter');
  const read = declarator(parser, 'either');
  const own = parameterOf(parser, specifiers, read);
  const { start } = specifiers;
  if (own.type.kind === 'void' && own.name === undefined) {
    if (parameters.length > 0 || parser.at(',')) throw parser.invalid(start, "'void' must be the only parameter");
    if (own.type.qualifiers !== 0 || specifiers.storage !== undefined) {
      throw parser.invalid(start, "'void' as the only parameter cannot be qualified");
    }
    return;
  }
  parameters.push(own);
  variables.push(declareParameter(parser, specifiers, own));
}

/** Reads the attributes that follow the declarator, and adjusts arrays and functions to pointers. */
export function parameterOf(parser: Parser, specifiers: Specifiers, read: Declarator): Parameter {
  const { start, storage, origin } = specifiers;
  if ((storage !== undefined && storage !== 'register') || specifiers.isThread || specifiers.isConstexpr) {
    throw parser.error(read.name ?? start, "A parameter can have no storage class but 'register'");
  }
  refuseAlignment(parser, specifiers, 'a parameter');
  if (origin === 'implicit' || origin === 'deduced') assumeInt(parser, specifiers, read.name);
  const declared = derive(parser, specifiers, read, attributes(parser), 'parameter').type;
  if (declared.kind !== 'array') return { name: read.name, type: decayed(declared), declared };
  const step = lastStep(read);
  return { name: read.name, type: pointerTo(declared.element, step?.kind === 'array' ? step.qualifiers : 0), declared };
}

export function declareParameter(
  parser: Parser,
  { start, storage }: Specifiers,
  { name, type, declared }: Parameter,
): Variable {
  const variable = localVariable(name ?? parser.noName, start, type, storage === 'register' ? storage : 'automatic');
  if (declared.kind === 'array') variable.declared = declared;
  if (name === undefined) return variable;
  if (parser.ordinary.getAt(name.text, parser.scope) !== undefined) {
    throw parser.error(name, `Two parameters are named '${name.text}'`, 'REDEFINED');
  }
  parser.bind(name.text, variable);
  return variable;
}

/** For specifiers that give no type, where no initialiser can. */
export function assumeInt(parser: Parser, { origin, start }: Specifiers, name: Token | undefined): void {
  if (origin === 'deduced')
    throw parser.error(name ?? start, 'A type can be deduced only for a variable that is initialised');
  if (origin === 'implicit') parser.warn(name ?? start, "No type is given, so 'int' is assumed");
}

/** type-name = specifiers abstract-declarator */
export function typeName(parser: Parser): Type {
  parser.enter();
  const specifiers = parser.grammar.specifiers('type');
  assumeInt(parser, specifiers, undefined);
  const read = declarator(parser, 'abstract');
  const { type } = derive(parser, specifiers, read, attributes(parser), 'type');
  parser.leave();
  // Only a compound literal may have one.
  if (!parser.at(')') || parser.peek().text !== '{') refuseAlignment(parser, specifiers, 'a type name');
  return type;
}
