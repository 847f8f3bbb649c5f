/** Calls of `printf`, `scanf` and their kin, and of the variadic functions that may hand their arguments on to those. */
import { spell } from '../../../c/print.js';
import { integerOf } from '../../../c/relations.js';
import type { Routine } from '../../../c/symbols.js';
import type { Call } from '../../../c/tree.js';
import type { Type } from '../../../c/types.js';
import type { Value } from '../../ir/model.js';
import type { Builder } from '../../lower/builder.js';
import type { Argument } from '../../lower/calls.js';
import { size, variadicSize } from '../../lower/shapes.js';
import { i32, resized } from '../../lower/values.js';
import { faultInFormat } from './format-rules.js';
import { SEPARATOR } from './model.js';
import { callRuntime, textOf } from './runtime.js';

/** The format is the last parameter, or comes before a `va_list`. */
const FAMILY = /^(?:__builtin_)?(v?)(?:f|s|sn|d|as)?(w?)(printf|scanf)$/;

function codeOf(type: Type, depth = 0): string {
  if (type.kind === 'pointer') return depth < 3 ? `*${codeOf(type.to, depth + 1)}` : 'o';
  if (type.kind === 'array') return codeOf(type.element, depth);
  if (integerOf(type)) return `i${size(type)}`;
  return type.kind === 'floating' ? `f${size(type)}` : type.kind === 'void' ? 'v' : 'o';
}

/** One for each 8 bytes. */
function descriptionsOf(further: readonly Argument[]): string[] {
  return further.flatMap(({ type }) => Array<string>(variadicSize(type) / 8).fill(`${codeOf(type)} ${spell(type)}`));
}

function writtenFormat(call: Call, index: number): string | undefined {
  let node = call.operands[index];
  while (node?.kind === 'convert' || node?.kind === 'decay') node = node.operand;
  if (node?.kind !== 'string' || node.literal.element.size !== 1) return undefined;
  return Buffer.from(node.literal.units).toString('latin1').split('\0', 1)[0];
}

/** A call that is known to be right costs nothing. Any other is put to the host. */
export function checkFormats(
  b: Builder,
  call: Call,
  routine: Routine | undefined,
  operands: Value[],
  further: readonly Argument[] | undefined,
): void {
  const low = (value: Value) => resized(value, 'i32', false);
  const isExternal = routine?.linkage === 'external' && routine.definition === undefined;
  const [, takesList, isWide, family] = (isExternal && FAMILY.exec(routine.name.text)) || [];
  const index = operands.length - 2;
  const arePointers = operands.slice(-2).every(({ type }) => type === 'i64');
  const isFormatted =
    family !== undefined && index >= 0 && arePointers && Boolean(takesList) === (further === undefined);
  const isScan = family === 'scanf';
  if (further !== undefined) {
    const given = descriptionsOf(further);
    const format = isFormatted ? writtenFormat(call, index) : undefined;
    if (format !== undefined && faultInFormat(format, isScan, given) === undefined) return;
    const text = low(textOf(b, given.join(SEPARATOR)));
    callRuntime(b, '__system_check_arguments', [text, low(operands.at(-1) as Value)]);
  }
  if (!isFormatted) return;
  for (const i of [index, index + 1]) operands[i] = b.pin(operands[i] as Value);
  const [format, next] = operands.slice(index) as [Value, Value];
  callRuntime(b, '__system_check_format', [low(format), low(next), i32(isScan ? 1 : 0), i32(isWide ? 4 : 1)]);
}
