/** The grammar of statements (C11 6.8), with GNU's and C23's additions. */
import { withNote } from '../diagnostics.js';
import { wrapped } from '../folding.js';
import { isInteger } from '../relations.js';
import type { Routine } from '../symbols.js';
import type { Token } from '../token.js';
import type { Block, Branch, Case, Expression, Loop, Statement, Switch } from '../tree.js';
import { asmStatement } from './asm.js';
import { Body, bodyFor } from './body.js';
import { assigned, condition, converted, promoted, rvalue } from './conversions.js';
import { integerNode, quote } from './nodes.js';
import { checkBody, checkEffect } from './slips.js';
import type { Parser } from './state.js';

// function-body = "{" block-item* "}"
export function functionBody(p: Parser, routine: Routine): Statement {
  const body = new Body(routine);
  p.body = body;
  const statement = blockItems(p, body);
  if (!p.reviewer?.isDamaged) body.checkJumps();
  p.body = undefined;
  return statement;
}

// statement-expression = "(" block ")"
export function statementExpression(p: Parser, token: Token): Expression {
  const body = bodyFor(p, token, 'A statement expression');
  const outer = body.barrier;
  body.raiseBarrier('a statement expression', p.progress);
  const statements = block(p, body).body;
  body.lowerBarriers(outer, p.progress);
  // gcc passes over empty statements at the end.
  const index = statements.findLastIndex((statement) => statement.kind !== 'block' || statement.token.text !== ';');
  const last = statements[index];
  if (last?.kind !== 'expression') {
    return { kind: 'statements', type: p.types.void, token, body: statements, value: undefined };
  }
  const value = last.expression;
  return { kind: 'statements', type: value.type, token, body: statements.slice(0, index), value };
}

function block(p: Parser, body: Body): Block {
  p.openScope();
  const statement = blockItems(p, body);
  p.closeScope();
  return statement;
}

// block = "{" ("__label__" identifier ("," identifier)* ";")* (label | declaration | statement)* "}"
function blockItems(p: Parser, body: Body): Block {
  const token = p.expect('{');
  const outer = body.barrier;
  while (p.accept('__label__')) {
    do body.declare(p.expectName('a label'), p.scope);
    while (p.accept(','));
    semicolon(p);
  }
  const statements: Statement[] = [];
  while (!p.at('}')) {
    if (p.atEnd()) throw withNote(p.expected("'}'"), token, 'This block is not closed');
    if (atDeclaration(p)) p.attempt('local', () => declaration(p, body, statements));
    else if (!p.at('}'))
      statements.push(p.attempt('statement', () => label(p, body) ?? unlabelled(p, body)) ?? empty(token));
  }
  body.lowerBarriers(outer, p.progress);
  body.labels.closeTo(p.scope - 1);
  p.blocks?.set(statements, {
    ordinary: p.ordinary.declaredAt(p.scope),
    tags: p.tags.declaredAt(p.scope),
    end: p.token,
  });
  p.next();
  return { kind: 'block', token, body: statements };
}

/** If a statement follows instead, its attributes are consumed. */
function atDeclaration(p: Parser): boolean {
  if (p.grammar.atDeclaration()) return true;
  p.grammar.skipAttributes();
  return false;
}

function declaration(p: Parser, body: Body, statements: Statement[]): void {
  for (const statement of p.grammar.blockDeclaration()) {
    statements.push(statement);
    if (statement.kind === 'measure') body.raiseBarrier('the scope of a variable-length array', p.progress);
  }
}

/** One that is missing belongs after the previous token, which may be lines before the next. */
function semicolon(p: Parser): void {
  if (p.accept(';') || p.reviewer?.supplySemicolon()) return;
  if (p.token.kind === 'other') throw p.expected("';'");
  const found = p.atEnd() ? 'the end of the input' : `'${p.token.text.slice(0, 60)}'`;
  throw p.error(p.peek(-1), `Expected ';' after this, but found ${found}`);
}

function atNamedLabel(p: Parser): boolean {
  return p.peek().text === ':' && p.isName();
}

// label = identifier ":" | "default" ":" | "case" constant-expression ("..." constant-expression)? ":"
function label(p: Parser, body: Body): Statement | undefined {
  const { token } = p;
  if (atNamedLabel(p)) {
    p.seek(p.position + 2);
    return body.define(token);
  }
  if (!p.at('case') && !p.at('default')) return undefined;
  const { selection, barrier } = body;
  if (selection === undefined) throw p.error(token, `'${token.text}' is not inside a switch`);
  if (barrier !== undefined && barrier.from > selection.position) {
    throw p.error(token, `The switch jumps into ${barrier.what}`);
  }
  const { statement } = selection;
  if (p.accept('default')) {
    if (statement.otherwise !== undefined) throw p.error(token, 'This switch already has a default');
    p.expect(':');
    statement.otherwise = { kind: 'default', token };
    return statement.otherwise;
  }
  p.next();
  const bound = () => wrapped(p.grammar.integerConstant('A case label').value, statement.value.type, p.target);
  const low = bound();
  const marker: Case = { kind: 'case', token, low, high: p.accept('...') ? bound() : low };
  p.expect(':');
  if (marker.high < low) p.warn(token, 'This range of cases is empty');
  else statement.cases.push(marker);
  return marker;
}

// statement = label* unlabelled
function statement(p: Parser, body: Body): Statement {
  const { token } = p;
  const statements: Statement[] = [];
  for (;;) {
    if (atDeclaration(p)) throw p.error(p.token, 'Expected a statement, but found a declaration: put it in braces');
    const marker = label(p, body);
    if (marker === undefined) break;
    statements.push(marker);
  }
  p.openScope();
  const last = p.attempt('statement', () => unlabelled(p, body)) ?? empty(token);
  p.closeScope();
  return statements.length === 0 ? last : { kind: 'block', token, body: [...statements, last] };
}

function unlabelled(p: Parser, body: Body): Statement {
  p.enter();
  const result = p.at('{') ? block(p, body) : (structured(p, body) ?? simple(p, body));
  p.leave();
  return result;
}

/** Each is a scope, for what its conditions declare. */
function structured(p: Parser, body: Body): Statement | undefined {
  const { text } = p.token;
  if (text !== 'if' && text !== 'switch' && text !== 'while' && text !== 'do' && text !== 'for') return undefined;
  const outer = body.barrier;
  const { scope } = p;
  p.openScope();
  const rule = text === 'if' ? ifStatement : text === 'switch' ? switchStatement : text === 'for' ? forLoop : whileLoop;
  const result = rule(p, body);
  while (p.scope > scope) p.closeScope();
  body.lowerBarriers(outer, p.progress);
  return result;
}

// test = "(" expression ")"
function test(p: Parser): Expression {
  const read = () => {
    p.expect('(');
    const isBare = !p.at('(');
    const node = p.grammar.expression();
    if (p.reviewer && isBare && node.kind === 'assign') {
      p.warn(node.token, "This assigns. Write '==' to compare, or put it in parentheses of its own");
    }
    const tested = condition(p, node, 'A condition');
    p.expect(')');
    return tested;
  };
  return p.attempt('condition', read) ?? integerNode(p.token, p.types.bool, 1);
}

// if = "if" test statement ("else" "if" test statement)* ("else" statement)?
function ifStatement(p: Parser, body: Body): Statement {
  const { token } = p;
  const branches: Branch[] = [];
  do {
    p.openScope();
    const head = { token: p.next(), condition: test(p) };
    checkBody(p);
    branches.push({ ...head, body: statement(p, body) });
    if (!p.accept('else')) return { kind: 'if', token, branches, otherwise: undefined };
  } while (p.at('if'));
  return { kind: 'if', token, branches, otherwise: statement(p, body) };
}

function empty(token: Token): Statement {
  return { kind: 'block', token, body: [] };
}

// switch = "switch" "(" expression ")" statement
function switchStatement(p: Parser, body: Body): Statement {
  const token = p.next();
  p.expect('(');
  const value = promoted(p, rvalue(p, p.grammar.expression()));
  if (!isInteger(value.type)) throw p.error(value.token, `A switch needs an integer, not ${quote(value.type)}`);
  p.expect(')');
  const result: Switch = { kind: 'switch', token, value, cases: [], otherwise: undefined, body: empty(token) };
  const { breakable, selection } = body;
  body.breakable = result;
  body.selection = { statement: result, position: p.progress };
  result.body = statement(p, body);
  body.breakable = breakable;
  body.selection = selection;
  sortCases(p, result.cases);
  return result;
}

function sortCases(p: Parser, cases: Case[]): void {
  const written = [...cases];
  cases.sort((a, b) => (a.low < b.low ? -1 : a.low > b.low ? 1 : 0));
  for (let i = 1; i < cases.length; i++) {
    const [a, b] = [cases[i - 1] as Case, cases[i] as Case];
    if (b.low > a.high) continue;
    const later = written.indexOf(a) > written.indexOf(b) ? a : b;
    const error = p.error(later.token, `This switch already has a case for ${b.low}`);
    throw withNote(error, (later === a ? b : a).token, 'The earlier one is here');
  }
}

function loopBody(p: Parser, body: Body, token: Token, tested?: Expression, step?: Expression): Loop {
  const testsFirst = token.text !== 'do';
  const result: Loop = { kind: 'loop', token, testsFirst, condition: tested, step, body: empty(token) };
  const { breakable, loop } = body;
  body.breakable = result;
  body.loop = result;
  result.body = statement(p, body);
  body.breakable = breakable;
  body.loop = loop;
  return result;
}

// while = "while" test statement | "do" statement "while" test ";"
function whileLoop(p: Parser, body: Body): Statement {
  const token = p.next();
  if (token.text === 'while') return loopBody(p, body, token, test(p));
  const loop = loopBody(p, body, token);
  p.expect('while');
  loop.condition = test(p);
  semicolon(p);
  return loop;
}

// for = "for" "(" (declaration | expression? ";") expression? ";" expression? ")" statement
function forLoop(p: Parser, body: Body): Statement {
  const token = p.next();
  const statements: Statement[] = [];
  p.expect('(');
  if (atDeclaration(p)) declaration(p, body, statements);
  else if (!p.accept(';')) statements.push(expressionStatement(p));
  for (const first of statements) {
    if (first.kind === 'declare' && (first.variable.storage === 'static' || first.variable.storage === 'thread')) {
      throw p.error(first.token, "A 'for' can declare only automatic variables");
    }
  }
  const tested = p.at(';') ? undefined : condition(p, p.grammar.expression(), 'A condition');
  semicolon(p);
  const step = p.at(')') ? undefined : rvalue(p, p.grammar.expression());
  p.expect(')');
  const loop = loopBody(p, body, token, tested, step);
  return statements.length === 0 ? loop : { kind: 'block', token, body: [...statements, loop] };
}

// simple = (jump | asm | expression)? ";"
function simple(p: Parser, body: Body): Statement {
  const { token } = p;
  if (p.accept(';')) return empty(token);
  if (p.at('else')) throw p.error(token, "This 'else' follows no 'if'");
  const result = p.keyword()?.word === 'asm' ? asmStatement(p, body) : jump(p, body);
  if (result === undefined) return expressionStatement(p);
  semicolon(p);
  return result;
}

function expressionStatement(p: Parser): Statement {
  const { token } = p;
  const expression = rvalue(p, p.grammar.expression());
  semicolon(p);
  checkEffect(p, expression);
  return { kind: 'expression', token, expression };
}

// jump = "break" | "continue" | "goto" identifier | "goto" "*" expression | "return" expression?
function jump(p: Parser, body: Body): Statement | undefined {
  const { token } = p;
  if (p.accept('break')) {
    if (body.breakable === undefined) throw p.error(token, "'break' is not inside a loop or a switch");
    return { kind: 'break', token, target: body.breakable };
  }
  if (p.accept('continue')) {
    if (body.loop === undefined) throw p.error(token, "'continue' is not inside a loop");
    return { kind: 'continue', token, target: body.loop };
  }
  if (p.accept('return')) return { kind: 'return', token, value: returned(p, token, body.routine) };
  if (!p.accept('goto')) return undefined;
  if (!p.accept('*')) return { kind: 'goto', token, target: body.use(p.expectName('a label'), p.progress) };
  const address = rvalue(p, p.grammar.expression());
  if (address.type.kind !== 'pointer') throw p.error(token, `'goto *' needs a pointer, not ${quote(address.type)}`);
  return { kind: 'computed-goto', token, address };
}

function returned(p: Parser, token: Token, { name, type: { result } }: Routine): Expression | undefined {
  if (p.at(';')) {
    if (result.kind !== 'void') p.warn(token, `'${name.text}' should return a value`);
    return undefined;
  }
  const value = rvalue(p, p.grammar.expression());
  if (result.kind !== 'void') return assigned(p, value, result, `the result of '${name.text}'`);
  if (value.type.kind !== 'void') p.warn(token, `'${name.text}' is void, and should return no value`);
  return converted(value, result);
}
