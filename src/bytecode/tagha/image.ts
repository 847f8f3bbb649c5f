/**
 * Reads and verifies a module, and decodes its instructions.
 *
 *   | header | functions | variables | memory, as zeros
 */
import { failure } from '../../support/errors.js';
import { at, quoted, textOf, viewOf } from '../input.js';
import { TaghaError } from './error.js';
import { FORMS, MNEMONICS, SHAPES } from './opcodes.js';

export const MAGIC = 0x7a6ac0de;
export const HEADER_SIZE = 48;
export const KINDS = ['code', 'native', 'extern'] as const;

/**
 * A decoded instruction is this many numbers: the opcode with the two registers above it; the operand; how many cells
 * its registers reach; and the high half of a 64-bit operand.
 */
export const WIDTH = 4;

/** Of the bytes of all functions. Decoded, they take up to sixteen times that. */
const MOST_CODE = 4 << 20;

export interface FunctionEntry {
  readonly name: string;
  readonly kind: (typeof KINDS)[number];
  readonly bytes: Uint8Array;
  /** Its index in `code`. */
  start: number;
}

export interface VariableEntry {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** In the module's memory, which has neither the headers nor the names of entries. */
  readonly offset: number;
}

export interface Image {
  readonly flags: number;
  /** In bytes, as the header has them. */
  readonly stackSize: number;
  readonly callStackSize: number;
  readonly heapSize: number;
  /** What the reference's own bookkeeping would leave of that. */
  readonly freeHeap: number;
  readonly functions: readonly FunctionEntry[];
  readonly variables: readonly VariableEntry[];
  readonly variablesSize: number;
  readonly code: Int32Array;
}

export interface Instruction {
  readonly op: number;
  readonly offset: number;
  readonly end: number;
  readonly d: number;
  readonly s: number;
  /** For a jump, the offset of its target. */
  readonly number: number;
  readonly high: number;
}

function invalid(message: string): Error {
  return failure('BAD_MODULE', `Invalid Tagha module: ${message}`);
}

/** The entry's own size is not to be trusted, and a native or an extern claims data that it does not have. */
function* entriesIn(bytes: Uint8Array, what: string, start: number, count: number) {
  const view = viewOf(bytes);
  for (let [index, offset] = [0, start]; index < count; index++) {
    const outside = () => invalid(`${what} ${index} is outside its table`);
    if (offset < HEADER_SIZE || offset + 16 > bytes.length) throw outside();
    const flags = view.getUint32(offset + 4, true);
    const data = offset + 16 + view.getUint32(offset + 8, true);
    const end = data + (what === 'function' && flags !== 0 ? 0 : view.getUint32(offset + 12, true));
    if (end > bytes.length) throw outside();
    yield { name: textOf(bytes.subarray(offset + 16, data)), flags, bytes: bytes.subarray(data, end) };
    offset = end;
  }
}

export function* instructionsOf({ name, bytes }: FunctionEntry): Generator<Instruction> {
  const view = viewOf(bytes);
  for (let offset = 0; offset < bytes.length; ) {
    const op = at(bytes, offset);
    const shape = SHAPES[op];
    if (shape === undefined) {
      throw new TaghaError('OpcodeOOB', `Invalid Tagha module: ${quoted(name)}+${offset} has the opcode ${op}`);
    }
    const { registers, numberSize, size } = shape;
    const end = offset + size;
    if (end > bytes.length) throw invalid(`${quoted(name)}+${offset}: the function ends inside ${MNEMONICS[op]}`);
    const form: string = FORMS[at(MNEMONICS, op)];
    const place = offset + 1 + registers;
    let number = numberSize === 1 ? at(bytes, place) : 0;
    if (numberSize === 2) number = form.includes('m') ? view.getInt16(place, true) : view.getUint16(place, true);
    if (numberSize >= 4) number = view.getInt32(place, true) + (form === 'j' ? end : 0);
    const d = registers > 0 ? at(bytes, offset + 1) : 0;
    const s = registers > 1 ? at(bytes, offset + 2) : 0;
    yield { op, offset, end, d, s, number, high: numberSize === 8 ? view.getInt32(place + 4, true) : 0 };
    offset = end;
  }
}

/** Each function is followed by a `halt`, as its padding would be. */
function decode(functions: readonly FunctionEntry[], variables: readonly VariableEntry[]): Int32Array {
  const size = functions.reduce((sum, { bytes }) => sum + bytes.length, 0);
  if (size > MOST_CODE) throw failure('LIMIT', `The module has more than the limit of ${MOST_CODE >> 20} MiB of code`);
  const code = new Int32Array(WIDTH * (size + functions.length));
  let pc = 0;
  for (const entry of functions) {
    entry.start = pc;
    const places = new Map<number, number>();
    for (const { offset } of instructionsOf(entry)) places.set(offset, pc + WIDTH * places.size);
    places.set(entry.bytes.length, pc + WIDTH * places.size);
    for (const { op, offset, d, s, number, high } of instructionsOf(entry)) {
      const mnemonic = at(MNEMONICS, op);
      const kind = FORMS[mnemonic].at(-1);
      const index = kind === 'c' ? number - 1 : number;
      let operand: number | undefined = index;
      if (kind === 'j') operand = places.get(number);
      else if (kind === 'v') operand = variables[index]?.offset;
      else if ((kind === 'f' || kind === 'c') && functions[index] === undefined) operand = undefined;
      if (operand === undefined) {
        const target = kind === 'j' ? 'no instruction of its function' : `entry ${index}, which its table lacks`;
        throw invalid(`${quoted(entry.name)}+${offset}: ${mnemonic} leads to ${target}`);
      }
      // A vector's reach is known only when it runs.
      const reach = at(SHAPES, op).registers === 0 || mnemonic.startsWith('v') ? 0 : Math.max(d, s) + 1;
      code.set([op | (d << 8) | (s << 16), operand, reach, high], pc);
      pc += WIDTH;
    }
    pc += WIDTH;
  }
  return code.slice(0, pc);
}

/** The image points into the bytes, but running it needs none of them. */
export function readImage(file: Uint8Array): Image {
  const view = viewOf(file);
  if (file.length < HEADER_SIZE || view.getUint32(0, true) !== MAGIC)
    throw invalid('it does not start with the header');
  const field = (offset: number) => view.getUint32(offset, true);
  const [stackSize, callStackSize, heapSize, memorySize] = [field(4), field(8), field(16), field(20)];
  if (field(12) + heapSize !== memorySize || stackSize + callStackSize + heapSize !== memorySize) {
    throw invalid('the sizes of its stacks and heap do not add up to that of its memory');
  }
  const bookkeeping = [field(28), field(36)].reduce((sum, count) => sum + (count > 0 ? 120 + 56 * count : 0), 704);
  if (heapSize < bookkeeping) throw invalid(`its heap has ${heapSize} bytes, and its tables need ${bookkeeping}`);
  if (field(40) + memorySize > file.length)
    throw invalid(`it has ${file.length} bytes, and claims ${field(40) + memorySize}`);
  const tables = file.subarray(0, field(40));
  const functions = Array.from(entriesIn(tables, 'function', field(24), field(28)), ({ name, flags, bytes }) => {
    const kind = KINDS[flags];
    if (kind === undefined) throw invalid(`the function ${quoted(name)} has the flags ${flags}`);
    return { name, kind, bytes, start: 0 };
  });
  let variablesSize = 0;
  const variables = Array.from(entriesIn(tables, 'variable', field(32), field(36)), ({ name, bytes }) => {
    variablesSize += bytes.length;
    return { name, bytes, offset: variablesSize - bytes.length };
  });
  const code = decode(functions, variables);
  const freeHeap = heapSize - bookkeeping;
  return { flags: field(44), stackSize, callStackSize, heapSize, freeHeap, functions, variables, variablesSize, code };
}
