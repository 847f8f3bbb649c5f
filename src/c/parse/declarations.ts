/** Declarations, at file scope and in blocks. */
import { arrayOf, qualified, qualifiersOf, unqualified } from '../basic-types.js';
import { spell } from '../print.js';
import { composite, hasVariableSize, isComplete, isVariablyModified } from '../relations.js';
import type { Routine, Variable } from '../symbols.js';
import type { Token } from '../token.js';
import type { Statement } from '../tree.js';
import { CONST, type Type } from '../types.js';
import { atStaticAssertion, staticAssertion } from './assertions.js';
import { deprecationIn, strictestAlignment } from './attribute-effects.js';
import { type Attributes, attributes, joined, NONE, passAttributes } from './attributes.js';
import { assumeInt, declarator } from './declarators.js';
import {
  checkDepth,
  type Declarator,
  type Derived,
  derive,
  lastStep,
  refuseAlignment,
  requestedAlignment,
} from './derivations.js';
import { claimName, declareLinkedVariable, declareTypedef, localVariable } from './entities.js';
import { functionDeclaration, functionDefinition } from './functions.js';
import type { Specifiers } from './grammar.js';
import { applyLinkAttributes } from './linking.js';
import { lacksSemicolon } from './specifiers.js';
import type { Parser } from './state.js';
import { foldStores } from './stores.js';
import { stringText } from './strings.js';
import { looksLikeUnknownType } from './unknown-types.js';

export function atTypeName(parser: Parser, ahead = 0): boolean {
  const token = parser.peek(ahead);
  if (token.kind !== 'identifier') return false;
  const role = parser.keyword(token)?.role;
  if (role !== undefined) return role !== 'storage' && role !== 'function' && role !== 'other';
  const meaning = parser.lookup(token.text);
  return meaning === undefined ? parser.outside?.(token.text) !== undefined : meaning.kind === 'typedef';
}

/** Attributes can begin a statement too, so it is what follows them that counts. */
export function atDeclaration(parser: Parser): boolean {
  const start = parser.position;
  while (parser.accept('__extension__'));
  passAttributes(parser);
  const keyword = parser.keyword();
  const isLabel = parser.isName() && parser.peek().text === ':';
  const found =
    keyword === undefined
      ? atTypeName(parser) || looksLikeUnknownType(parser)
      : keyword.role !== 'other' || atStaticAssertion(parser);
  parser.seek(start);
  return found && !isLabel;
}

/** external-declaration = ";" | "asm" "(" string ")" ";" | declaration | function-definition */
export function externalDeclaration(parser: Parser): void {
  if (parser.accept(';')) return;
  if (parser.keyword(parser.peek(parser.at('__extension__') ? 1 : 0))?.word === 'asm') {
    parser.accept('__extension__');
    asmLabel(parser);
    parser.expect(';');
  } else if (parser.at('extern') && parser.peek().kind === 'string') {
    throw parser.error(parser.peek(), 'This looks like C++, and only C can be read');
  } else declaration(parser);
}

/**
 * declaration = static-assertion | specifiers (init-declarator ("," attributes init-declarator)*)? ";"
 * init-declarator = declarator asm-label? attributes ("=" initializer)?
 */
export function declaration(parser: Parser): Statement[] {
  const statements: Statement[] = [];
  const { token: start } = parser;
  while (parser.accept('__extension__'));
  if (atStaticAssertion(parser)) {
    staticAssertion(parser);
    return statements;
  }
  const { position } = parser;
  const specifiers = parser.grammar.specifiers('declaration', start);
  if (
    parser.accept(';') ||
    (specifiers.origin === 'tag' && lacksSemicolon(parser) && parser.reviewer?.supplySemicolon())
  ) {
    checkEmpty(parser, specifiers);
    return statements;
  }
  if (parser.position === position && !parser.isName() && !parser.at('*') && !parser.at('(')) {
    throw parser.expected('a declaration');
  }
  let leading: Attributes = NONE;
  for (let isFirst = true; ; isFirst = false) {
    const read = declarator(parser, 'named');
    const label = parser.at(';') ? undefined : asmLabel(parser);
    const following = joined(attributes(parser), leading);
    if (isFirst && beginsBody(parser, read)) {
      functionDefinition(parser, specifiers, read, following);
      return statements;
    }
    declare(parser, specifiers, read, following, label, statements);
    if (parser.accept(';')) return statements;
    if (!parser.at(',') && parser.reviewer?.supplySemicolon()) return statements;
    if (!parser.accept(',')) throw parser.expected("',' or ';'");
    leading = attributes(parser);
  }
}

/** For a declaration with no declarator. */
function checkEmpty(parser: Parser, { start, origin, storage, isInline, isNoreturn }: Specifiers): void {
  const isLocal = storage === 'auto' || storage === 'register';
  if (isInline || isNoreturn || origin === 'deduced' || (isLocal && parser.scope === 0)) {
    throw parser.error(start, 'These specifiers need a name to declare');
  }
  if (origin !== 'tag' && origin !== 'implicit') parser.warn(start, 'This declares nothing');
}

function beginsBody(parser: Parser, read: Declarator): boolean {
  const step = lastStep(read);
  return step?.kind === 'function' && (parser.at('{') || (step.names.length > 0 && atDeclaration(parser)));
}

/** asm-label = "asm" "(" string ")" */
export function asmLabel(parser: Parser): string | undefined {
  if (parser.keyword()?.word !== 'asm') return undefined;
  parser.next();
  parser.expect('(');
  const text = stringText(parser);
  parser.expect(')');
  // Mach-O puts an underscore before every C name. A label spells it out, and dlsym adds it again.
  return parser.target.os === 'darwin' ? text.replace(/^_/, '') : text;
}

/** Declares the declarator's name, and reads any initialiser. */
export function declare(
  parser: Parser,
  specifiers: Specifiers,
  read: Declarator,
  following: Attributes,
  label: string | undefined,
  statements: Statement[],
): void {
  const name = read.name as Token;
  if (isDeduced(parser, specifiers, read)) {
    deducedVariable(parser, specifiers, name, following, statements);
    return;
  }
  assumeInt(parser, specifiers, name);
  const isTypedef = specifiers.storage === 'typedef';
  const derived = derive(parser, specifiers, read, following, isTypedef ? 'type' : 'object');
  const { type } = derived;
  for (const step of read.steps) {
    if (step.kind === 'function' && step.names[0] !== undefined) {
      parser.warn(step.names[0], `'${step.names[0].text}' is not a type, so it is taken for a parameter's name`);
    }
  }
  if (isVariablyModified(type)) {
    if (parser.scope === 0 || (!isTypedef && (specifiers.storage === 'extern' || type.kind === 'function'))) {
      throw parser.invalid(name, `'${name.text}' has an array length that is not constant`);
    }
    statements.push({ kind: 'measure', token: name, type });
  }
  if (isTypedef) {
    refuseAlignment(parser, specifiers, 'a typedef');
    checkDepth(parser, type, name);
    declareTypedef(parser, name, specifiers.start, type);
  } else if (type.kind === 'function') {
    relabel(parser, functionDeclaration(parser, specifiers, name, type, derived.attributes), label, name);
  } else {
    const variable = declareVariable(parser, specifiers, name, derived);
    if (specifiers.storage === 'register' && parser.scope === 0 && label === undefined) {
      throw parser.error(name, `'${name.text}' is outside a function, so it cannot be 'register'`);
    }
    relabel(parser, variable, label, name);
    if (parser.accept('=')) initialise(parser, specifiers, variable, name);
    finishVariable(parser, variable, name, statements);
    return;
  }
  if (parser.at('=')) throw parser.error(name, `'${name.text}' is not a variable, so it cannot be initialised`);
}

function relabel(parser: Parser, entity: Variable | Routine, label: string | undefined, name: Token): void {
  if (label === undefined || label === entity.label) return;
  if (entity.label === undefined) entity.label = label;
  else parser.warn(name, `'${name.text}' is already '${entity.label}' to the linker, so this label is ignored`);
}

function declareVariable(parser: Parser, specifiers: Specifiers, name: Token, derived: Derived): Variable {
  const { storage, isThread, isConstexpr, start } = specifiers;
  const type = isConstexpr ? qualified(derived.type, CONST) : derived.type;
  let variable: Variable;
  if (parser.scope === 0 || storage === 'extern') {
    if (storage === 'auto' && specifiers.origin !== 'implicit') {
      throw parser.error(name, `'${name.text}' is outside a function, so it cannot be 'auto'`);
    }
    variable = declareLinkedVariable(parser, specifiers, name, type);
    // With a label, `register` reserves a register for the whole program.
    variable.defined ||= storage !== 'extern' && storage !== 'register';
  } else {
    if (isThread && storage !== 'static') {
      throw parser.error(name, `The thread-local variable '${name.text}' must be 'static' or 'extern' in a function`);
    }
    if (storage === 'static' && hasVariableSize(type)) {
      throw parser.invalid(name, `The static variable '${name.text}' must have a constant size`);
    }
    const duration = isThread ? 'thread' : storage === 'static' || storage === 'register' ? storage : 'automatic';
    variable = localVariable(name, start, type, duration);
    claimName(parser, name, variable);
  }
  if (storage === 'register') refuseAlignment(parser, specifiers, "a 'register' variable");
  if (specifiers.isInline || specifiers.isNoreturn) parser.warn(name, `'${name.text}' is not a function`);
  const align = strictestAlignment(derived.attributes, requestedAlignment(parser, specifiers, type));
  if (align !== undefined) variable.align = Math.max(align, variable.align ?? 1);
  variable.deprecated ??= deprecationIn(derived.attributes);
  variable.isConstexpr ||= isConstexpr;
  applyLinkAttributes(parser, variable, derived.attributes);
  return variable;
}

function hasStaticValue({ storage, isConstexpr }: Variable): boolean {
  return storage === 'static' || storage === 'thread' || isConstexpr === true;
}

function checkInitialisable(parser: Parser, specifiers: Specifiers, variable: Variable, name: Token): void {
  const { type } = variable;
  if (variable.initializer !== undefined)
    throw parser.redefined(name, `'${name.text}' is already defined`, variable.name);
  if (specifiers.storage === 'extern' && parser.scope > 0) {
    throw parser.error(name, `'${name.text}' is 'extern' in a function, so it cannot be initialised`);
  }
  if (type.kind !== 'array' && !isComplete(type)) throw incomplete(parser, variable, name);
  variable.defined = true;
}

function initialise(parser: Parser, specifiers: Specifiers, variable: Variable, name: Token): void {
  checkInitialisable(parser, specifiers, variable, name);
  const { initializer, type } = parser.grammar.initializer(variable.type, hasStaticValue(variable));
  variable.initializer = initializer;
  variable.type = composite(type, variable.type);
}

function finishVariable(parser: Parser, variable: Variable, name: Token, statements: Statement[]): void {
  if (variable.isConstexpr && variable.initializer === undefined) {
    throw parser.error(name, `'${name.text}' is 'constexpr', so it must be initialised`);
  }
  if (variable.linkage !== 'none') return;
  if (!isComplete(variable.type)) throw incomplete(parser, variable, name);
  statements.push({ kind: 'declare', token: name, variable });
}

function incomplete(parser: Parser, { type }: Variable, name: Token): Error {
  return parser.invalid(name, `'${name.text}' has the incomplete type '${spell(type)}'`);
}

/** With `__auto_type`; or, in C23, with `auto` or `constexpr` and no type. */
function isDeduced(parser: Parser, { origin, storage, isConstexpr }: Specifiers, { steps }: Declarator): boolean {
  const leavesType = origin === 'deduced' || (origin === 'implicit' && (storage === 'auto' || isConstexpr));
  return leavesType && storage !== 'typedef' && steps.length === 0 && parser.at('=');
}

/** The name is not in scope until its initialiser has ended. */
function deducedVariable(
  parser: Parser,
  specifiers: Specifiers,
  name: Token,
  following: Attributes,
  statements: Statement[],
): void {
  parser.next();
  const { token } = parser;
  const value = parser.grammar.value();
  const type: Type = qualified(unqualified(value.type), qualifiersOf(specifiers.type));
  checkDepth(parser, type, name);
  const variable = declareVariable(parser, specifiers, name, {
    type,
    attributes: joined(following, specifiers.attributes),
  });
  checkInitialisable(parser, specifiers, variable, name);
  const stores = [{ offset: 0, bits: undefined, type, value, repeats: NONE, constant: undefined }];
  if (hasStaticValue(variable) && foldStores(parser, stores) !== undefined) {
    throw parser.error(token, `The value of '${name.text}' must be constant`);
  }
  if (parser.at(',')) throw parser.error(parser.token, 'A declaration can deduce the type of only one variable');
  variable.initializer = { token, stores, extent: 0 };
  finishVariable(parser, variable, name, statements);
}

/** What only the end of the unit settles: the types of tentative definitions (C11 6.9.2), and pragmas' labels. */
export function finishUnit(parser: Parser): void {
  parser.pragmas.catchUp(parser);
  for (const [name, label] of parser.pragmas.renamed) {
    const entity = parser.linked.get(name);
    if (entity?.linkage === 'external') entity.label ??= label;
  }
  for (const [name, alias] of parser.pragmas.weak) {
    const entity = parser.linked.get(name);
    if (entity?.linkage !== 'external') continue;
    entity.weak = true;
    entity.alias ??= alias;
  }
  for (const entity of parser.linked.values()) {
    if (entity.kind !== 'variable' || !entity.defined || isComplete(entity.type)) continue;
    if (parser.reviewer?.doubts(entity.name)) continue;
    if (entity.type.kind !== 'array') throw incomplete(parser, entity, entity.name);
    parser.warn(entity.name, `The array '${entity.name.text}' is taken to have one element`);
    entity.type = arrayOf(entity.type.element, 1);
  }
}
