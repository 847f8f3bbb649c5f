/** The expressions that choose what to evaluate: `&&`, `||` and `?:`. */
import { isInteger } from '../../c/relations.js';
import type { Conditional, Expression, Logical } from '../../c/tree.js';
import type { Block, Get, Value } from '../ir/model.js';
import { type Builder, newBlock } from './builder.js';
import { tested } from './conversions.js';
import { pointerTo } from './memory.js';
import { held, partTypes } from './places.js';
import { memoryAt, NOTHING, type Operand, registerType, size } from './shapes.js';
import { i32 } from './values.js';

/** The innermost expression that is zero just when this one is. */
function essence(condition: Expression): Expression {
  for (let node = condition; ; ) {
    if (node.kind === 'convert') {
      const { operand, type } = node;
      const widens = isInteger(type) && isInteger(operand.type) && size(type) > size(operand.type);
      if (node.conversion !== 'bool' && !widens) return node;
      node = operand;
    } else if (node.kind === 'builtin' && node.name === '__builtin_expect' && isLiteral(node.operands[1])) {
      node = node.operands[0] as Expression;
    } else return node;
  }
}

function isLiteral(node: Expression | undefined): boolean {
  return (node?.kind === 'convert' ? node.operand : node)?.kind === 'integer';
}

/** Ends the block with a jump to one of two others. */
export function branchOn(b: Builder, condition: Expression, consequent: Block, otherwise: Block): void {
  const pending: { readonly node: Expression; readonly start?: Block; readonly yes: Block; readonly no: Block }[] = [
    { node: condition, yes: consequent, no: otherwise },
  ];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { start, yes, no } = next;
    if (start !== undefined) b.begin(start);
    const node = essence(next.node);
    if (node.kind === 'not') pending.push({ node: node.operand, yes: no, no: yes });
    else if (node.kind === 'logical') {
      const second = newBlock();
      pending.push({ node: node.right, start: second, yes, no });
      pending.push(
        node.operator === '&&' ? { node: node.left, yes: second, no } : { node: node.left, yes, no: second },
      );
    } else b.branch(tested(b, b.evaluate(node), node.type), yes, no);
  }
}

export function logical(b: Builder, node: Logical): Value {
  const result = b.register('i32');
  const [yes, no, after] = [newBlock(), newBlock(), newBlock()];
  branchOn(b, node, yes, no);
  b.begin(yes);
  b.set(result, i32(1));
  b.jump(after);
  b.begin(no);
  b.set(result, i32(0));
  b.begin(after);
  return result;
}

function valuesIn(operand: Operand): readonly Value[] {
  return operand.op === 'parts' ? operand.parts : [operand.op === 'memory' ? pointerTo(operand) : operand];
}

/** Each arm of a chain leaves its value in the same registers. That of a struct is its address. */
export function conditional(b: Builder, whole: Conditional, isWanted: boolean): Operand {
  const { type } = whole;
  const hasValue = isWanted && type.kind !== 'void';
  const parts = hasValue ? partTypes(b, type) : undefined;
  const types = parts?.map((part) => b.typeOf(part)) ?? (hasValue ? [registerType(type) ?? 'i64'] : []);
  const registers = types.map((own) => b.register(own));
  const after = newBlock();
  const arm = (node: Expression) => {
    if (!hasValue) b.discard(node);
    else for (const [i, value] of valuesIn(b.evaluate(node)).entries()) b.set(registers[i] as Get, value);
    b.jump(after);
  };
  let node: Expression = whole;
  for (; node.kind === 'conditional'; node = node.otherwise) {
    const [yes, no] = [newBlock(), newBlock()];
    if (node.shared !== undefined) b.previous.set(node.shared, held(b, b.evaluate(node.shared)));
    branchOn(b, node.condition, yes, no);
    b.begin(yes);
    arm(node.consequent);
    b.begin(no);
  }
  arm(node);
  b.begin(after);
  const [first] = registers;
  if (first === undefined) return NOTHING;
  if (parts !== undefined) return { op: 'parts', parts: registers };
  if (b.hooks?.isUntracked(type)) b.untracked.push(first);
  return registerType(type) === undefined ? memoryAt(first, 0, 'value') : first;
}
