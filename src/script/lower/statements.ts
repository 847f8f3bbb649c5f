/** Statements. */
import type { Expression, If, Loop, Statement, StatementExpression, Switch } from '../../c/tree.js';
import type { Block, Case, Value } from '../ir/model.js';
import { asm } from './asm.js';
import { type Builder, newBlock } from './builder.js';
import { branchOn } from './conditions.js';
import type { Destination } from './jumps.js';
import { measure } from './lengths.js';
import { declare, house } from './locals.js';
import { frozen, write } from './places.js';
import { isSigned, memoryAt, NOTHING, type Operand, type Parts, partsOf, registerType } from './shapes.js';
import { binary, constant, i64, widthOf } from './values.js';
import { wideComparison } from './wide.js';

/** `last` is built after the statements, while their variables still live. */
function scope(b: Builder, body: readonly Statement[], last?: () => void): void {
  const [outer, { duties }] = [b.scope, b.jumps];
  b.scope = [];
  b.hooks?.opened(body);
  for (const own of body) if (own.kind === 'declare') house(b, own.variable);
  const whole = b.routine.definition?.body;
  if (whole?.kind !== 'block' || body !== whole.body) b.hooks?.objects?.opened(b.scope);
  b.notes?.open(b, body);
  for (const own of body) statement(b, own);
  last?.();
  b.notes?.close();
  b.jumps.settle(b, duties);
  b.slots.giveBack(b.scope);
  b.scope = outer;
}

export function statementExpression(b: Builder, { body, value, type }: StatementExpression): Operand {
  // A struct's room is taken first, so that it is none of the block's own.
  const place = type.kind === 'record' ? b.temporary(type) : undefined;
  let result: Operand = place ?? NOTHING;
  scope(b, body, () => {
    if (value === undefined) return;
    if (place === undefined) result = frozen(b, b.evaluate(value), type);
    else write(b, place, type, b.evaluate(value));
  });
  return result;
}

export function statement(b: Builder, node: Statement): void {
  const { jumps } = b;
  b.token = node.token;
  b.notes?.statement(b, node);
  switch (node.kind) {
    case 'block':
      scope(b, node.body);
      break;
    case 'if':
      ifStatement(b, node);
      break;
    case 'loop':
      loop(b, node);
      break;
    case 'switch':
      switchStatement(b, node);
      break;
    case 'case':
    case 'default':
      b.begin(jumps.destination(node).block);
      break;
    case 'label':
      jumps.place(b, node);
      break;
    case 'goto':
    case 'break':
      jumps.go(b, jumps.destination(node.target));
      break;
    case 'continue':
      jumps.go(b, jumps.continuations.get(node.target) as Destination);
      break;
    default:
      b.fullExpression(() => simple(b, node));
  }
}

function simple(b: Builder, node: Statement): void {
  if (node.kind === 'expression') b.discard(node.expression);
  else if (node.kind === 'declare') declare(b, node.variable);
  else if (node.kind === 'measure') measure(b, node.type);
  else if (node.kind === 'return') leave(b, node.value);
  else if (node.kind === 'computed-goto') b.jumps.goTo(b, b.scalar(node.address));
  else if (node.kind === 'asm') asm(b, node);
}

function test(b: Builder, condition: Expression, yes: Block, no: Block): void {
  b.token = condition.token;
  b.fullExpression(() => branchOn(b, condition, yes, no));
}

function ifStatement(b: Builder, { branches, otherwise }: If): void {
  const after = newBlock();
  for (const branch of branches) {
    const isLast = otherwise === undefined && branch === branches.at(-1);
    const [yes, no] = [newBlock(), isLast ? after : newBlock()];
    b.notes?.point(b, branch.token);
    test(b, branch.condition, yes, no);
    b.begin(yes);
    statement(b, branch.body);
    b.jump(after);
    if (!isLast) b.begin(no);
  }
  if (otherwise !== undefined) statement(b, otherwise);
  b.begin(after);
}

function loop(b: Builder, node: Loop): void {
  const { condition, step, testsFirst } = node;
  const [top, next, after] = [newBlock(), b.jumps.here(), b.jumps.destination(node).block];
  b.jumps.continuations.set(node, next);
  b.begin(top);
  if (testsFirst) b.notes?.test(b, node);
  if (testsFirst && condition !== undefined) {
    const body = newBlock();
    test(b, condition, body, after);
    b.begin(body);
  }
  statement(b, node.body);
  b.begin(next.block);
  const { mayGoBack } = b;
  b.mayGoBack = true;
  if (step !== undefined) b.notes?.point(b, step.token);
  if (step !== undefined) b.fullExpression(() => b.discard(step));
  b.token = node.token;
  if (!testsFirst) b.notes?.test(b, node);
  if (testsFirst || condition === undefined) b.jump(top);
  else test(b, condition, top, after);
  b.mayGoBack = mayGoBack;
  b.begin(after);
}

function switchStatement(b: Builder, node: Switch): void {
  const { jumps } = b;
  const after = jumps.destination(node).block;
  const otherwise = node.otherwise === undefined ? after : jumps.destination(node.otherwise).block;
  const cases = node.cases.map((own) => ({ low: own.low, high: own.high, target: jumps.destination(own).block }));
  b.fullExpression(() => {
    const value = b.evaluate(node.value) as Value | Parts;
    if (value.op === 'parts') compareInTurn(b, value, isSigned(node.value.type), cases, otherwise);
    else b.end({ op: 'switch', value, cases: asSigned(cases, widthOf(value.type)), otherwise, site: b.site });
  });
  statement(b, node.body);
  b.begin(after);
}

/** The upper half of an unsigned type's values is negative, and so comes first. A range may lie in both halves. */
function asSigned(cases: readonly Case[], width: number): Case[] {
  const half = 1n << BigInt(width - 1);
  const lower = cases
    .filter(({ low }) => low < half)
    .map((own) => (own.high < half ? own : { ...own, high: half - 1n }));
  const upper = cases
    .filter(({ high }) => high >= half)
    .map(({ low, high, target }) => ({ low: (low < half ? half : low) - 2n * half, high: high - 2n * half, target }));
  return upper.concat(lower);
}

function compareInTurn(b: Builder, value: Parts, signed: boolean, cases: readonly Case[], otherwise: Block): void {
  const within = (operator: '>=' | '<=', bound: bigint) =>
    wideComparison(operator, signed, value, partsOf(i64(bound), i64(bound >> 64n)));
  for (const { low, high, target } of cases) {
    const next = newBlock();
    b.branch(binary('and', within('>=', low), within('<=', high)), target, next);
    b.begin(next);
  }
  b.jump(otherwise);
}

/** `return`. With no value, the result is zero, as that of `main` must be. */
export function leave(b: Builder, node: Expression | undefined): void {
  const { result } = b.routine.type;
  const type = registerType(result);
  const operand = node === undefined ? undefined : b.evaluate(node);
  if (b.result !== undefined && operand !== undefined) write(b, memoryAt(b.result), result, operand);
  const value = type && ((operand as Value | undefined) ?? constant(type, 0));
  if (b.jumps.duties?.hasCleanup || b.notes !== undefined) b.jumps.leave(b, value);
  else b.end({ op: 'return', value, site: b.site });
}
