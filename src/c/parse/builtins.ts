/** The builtins that have a grammar of their own, or that are decided at once. */
import { pointerTo, unqualified } from '../basic-types.js';
import { evaluate } from '../constants.js';
import { positionOf } from '../diagnostics.js';
import { stringNode } from '../literals.js';
import { compatibleUnqualified, isComplete, isPromoted } from '../relations.js';
import { siteOf, type Token } from '../token.js';
import type { Expression } from '../tree.js';
import { addressOf, member, subscript } from './access.js';
import { cast, rvalue } from './conversions.js';
import { builtinNode, ruleFor, typedBuiltin, vaList } from './intrinsics.js';
import { isLibraryFunction } from './library.js';
import { integerNode, quote, unaryNode } from './nodes.js';
import { ATOMICS, signatureIn } from './signatures.js';
import type { Parser } from './state.js';

// arguments = "(" (assignment ("," assignment)*)? ")"
export function argumentList(p: Parser): Expression[] {
  const given: Expression[] = [];
  p.next();
  if (p.accept(')')) return given;
  do given.push(p.grammar.assignment());
  while (p.accept(','));
  if (!p.accept(')')) throw p.expected("',' or ')'");
  return given;
}

type Form = (p: Parser, token: Token) => Expression;

const FORMS: ReadonlyMap<string, Form> = new Map([
  ['__builtin_offsetof', offsetOf],
  ['__builtin_types_compatible_p', typesCompatible],
  ['__builtin_choose_expr', choose],
  ['__builtin_constant_p', isConstant],
  ['__builtin_va_arg', vaArgument],
  ['__builtin_convertvector', convertVector],
  ['__builtin_LINE', (p, token) => integerNode(token, p.types.int, positionOf(siteOf(token)).line)],
  ['__builtin_FILE', (p, token) => text(p, token, positionOf(siteOf(token)).file)],
  ['__builtin_FUNCTION', (p, token) => text(p, token, p.body?.routine.name.text ?? '')],
]);

/** The call that follows `token`, if that names a builtin which is no library function. */
export function builtin(p: Parser, token: Token): Expression | undefined {
  const form = FORMS.get(token.text);
  if (form === undefined) return typedBuiltin(p, token)?.(argumentList(p));
  p.next();
  const node = form(p, token);
  p.expect(')');
  return node;
}

/** For `__has_builtin`. Of the processor's builtins, whose types are only guessed, it admits to none. */
export function isBuiltin(name: string): boolean {
  const bare = name.replace(/^__builtin_/, '');
  if (FORMS.has(name) || signatureIn(ATOMICS, name) !== undefined || isLibraryFunction(bare)) return true;
  return bare !== name && ruleFor(bare) !== undefined;
}

function text(p: Parser, token: Token, value: string): Expression {
  return rvalue(p, stringNode(token, { element: p.types.char, units: new TextEncoder().encode(value) }));
}

// type-name "," identifier ("." identifier | "[" expression "]")*
function offsetOf(p: Parser, token: Token): Expression {
  const type = p.grammar.typeName();
  let node: Expression = unaryNode('dereference', token, type, integerNode(token, pointerTo(type), 0));
  node = member(p, p.expect(','), node, p.expectName("a member's name"));
  while (p.at('.') || p.at('->') || p.at('[')) {
    const operator = p.next();
    if (operator.text !== '.' && node.type.kind !== 'array') {
      throw p.error(operator, `An offset can go through an array, but not through ${quote(node.type)}`);
    }
    if (operator.text === '[') {
      node = subscript(p, operator, node, p.grammar.expression());
      p.expect(']');
    } else node = member(p, operator, node, p.expectName("a member's name"));
  }
  const offset = cast(p, token, p.types.size, addressOf(p, token, node));
  const constant = evaluate(offset, p.target);
  return constant?.kind === 'integer' ? integerNode(token, p.types.size, constant.value) : offset;
}

// type-name "," type-name
function typesCompatible(p: Parser, token: Token): Expression {
  const first = p.grammar.typeName();
  p.expect(',');
  return integerNode(token, p.types.int, compatibleUnqualified(first, p.grammar.typeName()) ? 1 : 0);
}

// constant-expression "," assignment "," assignment
function choose(p: Parser, token: Token): Expression {
  const { value } = p.grammar.integerConstant(`The first argument of '${token.text}'`);
  p.expect(',');
  const first = p.grammar.assignment();
  p.expect(',');
  const second = p.grammar.assignment();
  return value === 0n ? second : first;
}

// assignment
function isConstant(p: Parser, token: Token): Expression {
  const constant = evaluate(rvalue(p, p.grammar.assignment()), p.target);
  return integerNode(token, p.types.int, constant === undefined || constant.kind === 'address' ? 0 : 1);
}

// assignment "," type-name
function vaArgument(p: Parser, token: Token): Expression {
  const list = vaList(p, token, p.grammar.assignment());
  p.expect(',');
  const at = p.token;
  const type = p.grammar.typeName();
  if (!isComplete(type) || type.kind === 'array') throw p.error(at, `No argument can have the type ${quote(type)}`);
  if (isPromoted(type)) p.warn(at, `${quote(type)} is promoted when it is passed through '...'`);
  return builtinNode(token, unqualified(type), [list]);
}

// assignment "," type-name
function convertVector(p: Parser, token: Token): Expression {
  const value = rvalue(p, p.grammar.assignment());
  p.expect(',');
  const type = p.grammar.typeName();
  if (value.type.kind !== 'vector' || type.kind !== 'vector' || value.type.length !== type.length) {
    throw p.error(
      token,
      `'${token.text}' needs two vectors of one length, not ${quote(value.type)} and ${quote(type)}`,
    );
  }
  return builtinNode(token, unqualified(type), [value]);
}
