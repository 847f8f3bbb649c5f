/** The grammar of expressions (C11 6.5). Operators that chain are read in loops, so only nesting uses the stack. */
import { evaluate } from '../constants.js';
import { isComplete, isInteger } from '../relations.js';
import type { Token } from '../token.js';
import type { Expression } from '../tree.js';
import type { Type } from '../types.js';
import {
  addressOf,
  alignmentOfOperand,
  call,
  complexPart,
  dereference,
  member,
  prefix,
  sizeOfOperand,
  subscript,
} from './access.js';
import { bodyFor } from './body.js';
import { argumentList } from './builtins.js';
import { cast, rvalue } from './conversions.js';
import { initializer } from './initializers.js';
import { quote } from './nodes.js';
import { assign, binary, conditional, increment } from './operators.js';
import { primary } from './primaries.js';
import { checkPacked } from './slips.js';
import type { Parser } from './state.js';

/** How tightly a binary operator binds. It is 0 for any other token. */
function precedenceOf(text: string): number {
  switch (text) {
    case '||':
      return 1;
    case '&&':
      return 2;
    case '|':
      return 3;
    case '^':
      return 4;
    case '&':
      return 5;
    case '==':
    case '!=':
      return 6;
    case '<':
    case '>':
    case '<=':
    case '>=':
      return 7;
    case '<<':
    case '>>':
      return 8;
    case '+':
    case '-':
      return 9;
    case '*':
    case '/':
    case '%':
      return 10;
    default:
      return 0;
  }
}

/** Once the binary operators have been read, no other punctuator that ends so can follow. */
function atAssignment({ token }: Parser): boolean {
  return token.kind === 'punctuator' && token.text.endsWith('=');
}

// expression = assignment ("," assignment)*
export function expression(p: Parser): Expression {
  let last = assignment(p);
  if (!p.at(',')) return last;
  const { token } = p;
  const operands = [rvalue(p, last)];
  while (p.accept(',')) {
    last = rvalue(p, assignment(p));
    operands.push(last);
  }
  return { kind: 'comma', type: last.type, token, operands };
}

// assignment = (conditional assignment-operator)* conditional
export function assignment(p: Parser): Expression {
  let node = conditionalExpression(p);
  if (!atAssignment(p)) return node;
  const targets: [Expression, Token][] = [];
  while (atAssignment(p)) {
    targets.push([node, p.next()]);
    node = conditionalExpression(p);
  }
  return targets.reduceRight((right, [left, token]) => assign(p, token, left, right), node);
}

// constant-expression = conditional
export function integerConstant(p: Parser, what: string): { readonly value: bigint; readonly type: Type } {
  const start = p.token;
  const node = rvalue(p, conditionalExpression(p));
  if (!isInteger(node.type)) throw p.error(start, `${what} must be an integer constant, not ${quote(node.type)}`);
  const constant = evaluate(node, p.target);
  if (constant?.kind !== 'integer') throw p.error(start, `${what} must be an integer constant`);
  return { value: constant.value, type: node.type };
}

// conditional = (binary "?" expression? ":")* binary
function conditionalExpression(p: Parser): Expression {
  p.enter();
  let node = binaryExpression(p, 1);
  if (p.at('?')) {
    const arms: [Expression, Token, Expression | undefined][] = [];
    while (p.at('?')) {
      arms.push([node, p.next(), p.at(':') ? undefined : expression(p)]);
      p.expect(':');
      node = binaryExpression(p, 1);
    }
    node = arms.reduceRight((last, [test, token, middle]) => conditional(p, token, test, middle, last), node);
  }
  p.leave();
  return node;
}

// binary = unary (binary-operator unary)*
function binaryExpression(p: Parser, least: number): Expression {
  let node = unary(p);
  for (let level = precedenceOf(p.token.text); level >= least; level = precedenceOf(p.token.text)) {
    const token = p.next();
    node = binary(p, token, node, binaryExpression(p, level + 1));
  }
  return node;
}

function operand(p: Parser): Expression {
  p.enter();
  const node = unary(p);
  p.leave();
  return node;
}

// unary = "(" type-name ")" unary | ("&" | "*" | "+" | "-" | "~" | "!" | "++" | "--") unary | "&&" identifier
//       | ("__real__" | "__imag__" | "__extension__") unary | measure | postfix
function unary(p: Parser): Expression {
  const { token } = p;
  switch (token.kind === 'punctuator' ? token.text : p.keyword()?.word) {
    case undefined:
      break;
    case '(': {
      if (!p.grammar.atTypeName(1)) break;
      const type = parenthesizedType(p);
      return p.at('{') ? postfix(p, compoundLiteral(p, token, type)) : cast(p, token, type, operand(p));
    }
    case '&':
      return address(p);
    case '*':
      return dereference(p, p.next(), operand(p));
    case '+':
    case '-':
    case '~':
    case '!':
      return prefix(p, p.next(), operand(p));
    case '++':
    case '--':
      return increment(p, p.next(), operand(p), false);
    case '&&': {
      const label = bodyFor(p, p.next(), "A label's address").use(p.expectName('a label'));
      label.addressTaken = true;
      return { kind: 'label-address', type: p.types.voidPointer, token, label };
    }
    case '__real__':
      return complexPart(p, p.next(), 'real', operand(p));
    case '__imag__':
      return complexPart(p, p.next(), 'imaginary', operand(p));
    case '__extension__':
      p.next();
      return operand(p);
    case 'sizeof':
      return measure(p, sizeOfOperand);
    case '_Alignof':
      return measure(p, alignmentOfOperand);
  }
  return postfix(p, primary(p));
}

function parenthesizedType(p: Parser): Type {
  p.next();
  const type = p.grammar.typeName();
  p.expect(')');
  return type;
}

// measure = ("sizeof" | "_Alignof") ("(" type-name ")" | unary)
function measure(p: Parser, measured: typeof sizeOfOperand): Expression {
  const token = p.next();
  let node: Expression;
  if (p.at('(') && p.grammar.atTypeName(1)) {
    const open = p.token;
    const type = parenthesizedType(p);
    if (!p.at('{')) return measured(p, token, type);
    node = postfix(p, compoundLiteral(p, open, type));
  } else node = operand(p);
  return measured(p, token, node.type, node);
}

// compound-literal = "(" type-name ")" "{" initializer-list "}"
function compoundLiteral(p: Parser, token: Token, written: Type): Expression {
  if (written.kind !== 'array' && !isComplete(written)) {
    throw p.error(token, `A compound literal cannot have the type ${quote(written)}, whose size is not known`);
  }
  const isStatic = p.body === undefined && p.prototypes === 0;
  const made = initializer(p, written, isStatic);
  return { kind: 'compound', type: made.type, token, initializer: made.initializer, isStatic };
}

// postfix = (primary | compound-literal) ("[" expression "]" | arguments | ("." | "->") identifier | "++" | "--")*
function postfix(p: Parser, start: Expression): Expression {
  for (let node = start; ; ) {
    const { token } = p;
    switch (token.text) {
      case '[':
        node = subscript(p, p.next(), node, expression(p));
        p.expect(']');
        break;
      case '(':
        node = call(p, token, node, argumentList(p));
        break;
      case '.':
      case '->':
        node = member(p, p.next(), node, p.expectName("a member's name"));
        break;
      case '++':
      case '--':
        node = increment(p, p.next(), node, true);
        break;
      default:
        return node;
    }
  }
}

// "&" cast
function address(p: Parser): Expression {
  const token = p.next();
  const lvalue = operand(p);
  checkPacked(p, token, lvalue);
  return addressOf(p, token, lvalue);
}
