/** Names, literals and `_Generic` (C11 6.5.1). */

import { didYouMean } from '../../support/suggest.js';
import { decayed, unqualified } from '../basic-types.js';
import { characterOf } from '../literals.js';
import { numberOf } from '../numbers.js';
import { compatible, isComplete, isVariablyModified } from '../relations.js';
import type { Routine } from '../symbols.js';
import type { Token } from '../token.js';
import type { Expression } from '../tree.js';
import type { Type } from '../types.js';
import { functionName } from './body.js';
import { builtin } from './builtins.js';
import { declareImplicitly } from './entities.js';
import { libraryRoutine, libraryType } from './library.js';
import { integerNode, quote, stringLiteral } from './nodes.js';
import type { Parser } from './state.js';
import { statementExpression } from './statements.js';

// primary = identifier | number | character | string+ | "true" | "false" | "nullptr" | "(" expression ")"
//         | statement-expression | generic-selection
export function primary(p: Parser): Expression {
  const { token } = p;
  if (token.kind === 'number') return numberOf(p, p.next());
  if (token.kind === 'character') return characterOf(p, p.next());
  if (token.kind === 'string') return stringLiteral(p);
  if (p.accept('(')) {
    const node = p.at('{') ? statementExpression(p, token) : p.grammar.expression();
    p.expect(')');
    return node;
  }
  const word = p.keyword()?.word;
  if (word === undefined && token.kind === 'identifier') return p.extension?.primary() ?? identifier(p);
  if (word === 'true' || word === 'false') return integerNode(p.next(), p.types.bool, word === 'true' ? 1 : 0);
  if (word === 'nullptr') return integerNode(p.next(), p.types.voidPointer, 0);
  if (word === '_Generic') return genericSelection(p);
  const inserted = p.extension?.primary();
  if (inserted !== undefined) return inserted;
  throw p.expected('an expression');
}

function identifier(p: Parser): Expression {
  const token = p.next();
  const meaning = p.lookup(token.text);
  if (meaning === undefined) return undeclared(p, token);
  if (meaning.kind === 'enumerator') {
    return { kind: 'integer', type: meaning.type, token, value: meaning.value, enumerator: meaning };
  }
  if (meaning.kind === 'typedef') throw p.error(token, `Expected an expression, but '${token.text}' names a type`);
  if (meaning.kind === 'function') return functionNode(token, meaning);
  return { kind: 'variable', type: meaning.type, token, variable: meaning };
}

function functionNode(token: Token, routine: Routine): Expression {
  return { kind: 'function', type: routine.type, token, routine };
}

function undeclared(p: Parser, token: Token): Expression {
  const name = token.text;
  if (name === '__func__' || name === '__FUNCTION__' || name === '__PRETTY_FUNCTION__') {
    const variable = functionName(p, token);
    return { kind: 'variable', type: variable.type, token, variable };
  }
  if (name.startsWith('_')) {
    const node = p.at('(') ? builtin(p, token) : undefined;
    if (node !== undefined) return node;
    const routine = libraryRoutine(p, token);
    if (routine !== undefined) return functionNode(token, routine);
  }
  if (!p.at('(') || p.isProbing || p.reviewer?.doubts(token)) {
    const hint = p.isProbing ? '' : (p.reviewer?.advise(token) ?? didYouMean(name, p.ordinary.names()));
    throw p.error(token, `'${name}' is not declared${hint && '.'}${hint}`);
  }
  // As in C89, the call declares it. gcc knows the types of the C library's functions even so.
  const advice = p.reviewer?.advise(token) ?? '';
  p.warn(token, `'${name}' is called without a declaration${advice && '.'}${advice}`);
  return functionNode(token, declareImplicitly(p, token, libraryType(p, name)));
}

// generic-selection = "_Generic" "(" assignment ("," (type-name | "default") ":" assignment)+ ")"
function genericSelection(p: Parser): Expression {
  p.next();
  p.expect('(');
  const start = p.token;
  const controlling = unqualified(decayed(p.grammar.assignment().type));
  const seen: Type[] = [];
  let chosen: Expression | undefined;
  let otherwise: Expression | undefined;
  p.expect(',');
  do {
    const at = p.token;
    const type = p.accept('default') ? undefined : associationType(p, seen);
    p.expect(':');
    const node = p.grammar.assignment();
    if (type === undefined) {
      if (otherwise !== undefined) throw p.error(at, "This '_Generic' already has a default");
      otherwise = node;
    } else if (compatible(type, controlling)) {
      if (chosen !== undefined) throw p.error(at, `${quote(controlling)} matches more than one association`);
      chosen = node;
    }
  } while (p.accept(','));
  p.expect(')');
  chosen ??= otherwise;
  if (chosen === undefined) throw p.error(start, `This '_Generic' has no association for ${quote(controlling)}`);
  return chosen;
}

/** Each is compared with all before it. */
const MAX_ASSOCIATIONS = 1024;

function associationType(p: Parser, seen: Type[]): Type {
  const at = p.token;
  const type = p.grammar.typeName();
  if (!isComplete(type) || isVariablyModified(type)) {
    throw p.error(at, `An association needs a complete type of fixed size, not ${quote(type)}`);
  }
  if (seen.some((earlier) => compatible(earlier, type))) {
    throw p.error(at, `This '_Generic' already has an association for ${quote(type)}`);
  }
  if (seen.push(type) > MAX_ASSOCIATIONS) {
    throw p.error(at, `This '_Generic' has more than the limit of ${MAX_ASSOCIATIONS} associations`, 'LIMIT');
  }
  return type;
}
