/** A module as text that assembles to it again. */
import { failure } from '../../support/errors.js';
import { at, MOST_BYTES, quoted } from '../input.js';
import { heapOverhead } from './assembler.js';
import { type FunctionEntry, type Image, type Instruction, instructionsOf, type VariableEntry } from './image.js';
import { FORMS, MNEMONICS } from './opcodes.js';

function globalText({ name, bytes }: VariableEntry): string {
  const start = `$global ${quoted(name)}, `;
  if (bytes.every((byte) => byte === 0)) return `${start}${bytes.length}, 0`;
  const [, text, padding = ''] = /^([ -~\n\t]{2,4096})(\0{1,4})$/.exec(Buffer.from(bytes).toString('latin1')) ?? [];
  if (text !== undefined && (text.length + padding.length) % 4 === 0) return start + JSON.stringify(text);
  return start + [bytes.length, ...Array.from(bytes, (byte) => `byte ${byte}`)].join(', ');
}

function operandsOf({ functions, variables }: Image, { op, d, s, number, high }: Instruction): string[] {
  const registers = [d, s];
  return [...FORMS[at(MNEMONICS, op)]].map((kind) => {
    if (kind === 'd' || kind === 's') return `r${registers.shift()}`;
    if (kind === 'm') return `[r${registers.shift()}${number === 0 ? '' : `${number > 0 ? '+' : ''}${number}`}]`;
    if (kind === 'j') return `.L${number}`;
    if (kind === 'v') return quoted(at(variables, number).name);
    if (kind === 'f' || kind === 'c') return quoted(at(functions, kind === 'c' ? number - 1 : number).name);
    if (kind !== 'q' || (high === 0 && number >= 0)) return String(number);
    return `0x${((BigInt(high >>> 0) << 32n) | BigInt(number >>> 0)).toString(16)}`;
  });
}

function* functionLines(image: Image, entry: FunctionEntry): Generator<string> {
  if (entry.kind !== 'code') return yield `$${entry.kind} ${quoted(entry.name)}`;
  const targets = new Set<number>();
  for (const { op, number } of instructionsOf(entry)) if (FORMS[at(MNEMONICS, op)] === 'j') targets.add(number);
  yield `\n${quoted(entry.name)} {`;
  for (const instruction of instructionsOf(entry)) {
    const { op, offset } = instruction;
    if (targets.has(offset)) yield `.L${offset}:`;
    yield `${`    ${at(MNEMONICS, op).padEnd(9)}${operandsOf(image, instruction).join(', ')}`.padEnd(40)} ; +${offset}`;
  }
  if (targets.has(entry.bytes.length)) yield `.L${entry.bytes.length}:`;
  yield '}';
}

export function listImage(image: Image): string {
  const { flags, stackSize, callStackSize, heapSize, functions, variables } = image;
  const tooLong = () => failure('LIMIT', `The listing would be longer than ${MOST_BYTES >> 20} MiB`);
  if (
    image.variablesSize > MOST_BYTES / 10 &&
    variables.some(({ bytes }) => bytes.length > MOST_BYTES / 10 && bytes.some(Boolean))
  )
    throw tooLong();
  let text = flags === 0 ? '' : `; The header's flags are ${flags}, which assembly cannot state.\n`;
  const add = (line: string) => {
    text += `${line}\n`;
    if (text.length > MOST_BYTES) throw tooLong();
  };
  add(`$opstack_size ${stackSize >>> 3}\n$callstack_size ${callStackSize >>> 3}`);
  add(`$heap_size ${Math.max(heapSize - heapOverhead(functions.length + variables.length), 0)}`);
  for (const variable of variables) add(globalText(variable));
  for (const entry of functions) for (const line of functionLines(image, entry)) add(line);
  return text;
}
