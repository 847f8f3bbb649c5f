/**
 * `asm` statements. The host is given the text, and a 64-bit value for each output and then each input: the number
 * itself, or the address of what is in memory or is no scalar. An empty one only passes its inputs to the outputs that
 * they are tied to. `asm goto` never jumps.
 */
import { isLvalue } from '../../c/constants.js';
import type { Asm, AsmOperand } from '../../c/tree.js';
import type { Type } from '../../c/types.js';
import type { Value } from '../ir/model.js';
import type { Builder } from './builder.js';
import { callHelper } from './calls.js';
import { pointerTo } from './memory.js';
import { frozen, held, read, spilled, write } from './places.js';
import { scalarConversion } from './scalars.js';
import { isSigned, memoryAt, type Operand, registerType, TYPES } from './shapes.js';
import { bitsOf, i32, i64, resized, unary } from './values.js';

interface Bound {
  readonly source: AsmOperand;
  readonly operand: Operand;
  readonly type: Type;
  readonly byAddress: boolean;
}

function bind(b: Builder, source: AsmOperand): Bound {
  const { expression, constraint } = source;
  const { type } = expression;
  const own = b.evaluate(expression);
  const operand = isLvalue(expression) ? held(b, own) : frozen(b, own, type);
  const inMemory = operand.op === 'memory' && operand.bits === undefined && /^[=+&]*[moV<>]+$/.test(constraint);
  return { source, operand, type, byAddress: inMemory || registerType(type) === undefined };
}

function wordOf(b: Builder, { operand, type, byAddress }: Bound): Value {
  if (byAddress) return pointerTo(operand.op === 'memory' ? operand : spilled(b, operand, type));
  return resized(bitsOf(read(b, operand, type) as Value), 'i64', isSigned(type));
}

function setFrom(b: Builder, { operand, type, byAddress }: Bound, word: Value): void {
  if (byAddress) return;
  const own = b.typeOf(type);
  let value: Value;
  if (own === 'f64') value = unary('f64.reinterpret_i64', word);
  else if (own === 'f32') value = unary('f32.reinterpret_i32', resized(word, 'i32', false));
  else value = scalarConversion(b, word, TYPES.long, type);
  write(b, operand, type, value);
}

export function asm(b: Builder, node: Asm): void {
  const outputs = node.outputs.map((source) => bind(b, source));
  const inputs = node.inputs.map((source) => bind(b, source));
  const tied = new Map(inputs.map((input) => [input.source.constraint, input]));
  const starts = outputs.map((output, i) => {
    const { name, constraint } = output.source;
    const isRead = output.byAddress || constraint.includes('+');
    const source = isRead ? output : (tied.get(`${i}`) ?? tied.get(`[${name}]`));
    return source && b.snapshot(wordOf(b, source));
  });
  if (node.text.trim() === '') {
    for (const [i, word] of starts.entries()) if (word !== undefined) setFrom(b, outputs[i] as Bound, word);
    return;
  }
  const { int, long, char, voidPointer } = TYPES;
  const words = [...starts, ...inputs.map((input) => wordOf(b, input))];
  const area = b.slot(words.length * 8, 8, b.temporaries, 'always');
  for (const [i, word] of words.entries()) write(b, memoryAt(area, i * 8), long, word ?? i64(0));
  const text = b.addressOf(b.symbols.string({ element: char, units: Buffer.from(node.text) }));
  callHelper(
    b,
    '__system_asm',
    TYPES.void,
    [text, voidPointer],
    [i32(outputs.length), int],
    [i32(inputs.length), int],
    [area, voidPointer],
  );
  for (const [i, output] of outputs.entries()) setFrom(b, output, read(b, memoryAt(area, i * 8), long) as Value);
}
