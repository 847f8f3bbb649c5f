/** Makes an archive from a description, within what the reference can read too. */
import { checkOptions, describe } from '../../support/describe.js';
import { failure, typeError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { at, quoted } from '../input.js';
import { DEF_FLAGS, DEF_SIZE, MAGIC, readArchive } from './archive.js';
import { NAMES, OPERANDS, widthOf } from './opcodes.js';
import type { LmntFunctionSource, LmntInstruction, LmntSource } from './types.js';

const LATER = 'checked later';
const FUNCTION_KEYS = {
  name: 'string',
  kind: 'string',
  args: 'number',
  results: 'number',
  locals: 'number',
  defaults: LATER,
  code: LATER,
} as const;

const bitsOf = (value: number): number => at(new Uint32Array(Float32Array.of(value).buffer), 0);
const halves = (value: number): number[] => [value & 0xffff, value >>> 16];
const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

function listOf<T>(what: string, list: ArrayLike<T> | undefined, isSound: (item: T) => boolean): T[] {
  const items = typeof list === 'object' && typeof list?.length === 'number' ? Array.from(list) : undefined;
  const wrong = items?.findIndex((item) => !isSound(item)) ?? -1;
  if (items !== undefined && wrong < 0) return items;
  throw typeError(
    'WRONG_TYPE',
    `writeLmnt: ${what} cannot ${items ? `hold ${describe(items[wrong])}` : `be ${describe(list)}`}`,
  );
}

const numbersOf = (what: string, list: ArrayLike<number>): number[] =>
  listOf(what, list, (value) => typeof value === 'number');

function short(what: string, value: unknown): number {
  if (typeof value === 'number' && value === (value & 0xffff)) return value;
  throw failure('SYNTAX', `writeLmnt: ${what}: expected an integer from 0 to 65535, got ${describe(value)}`);
}

class Writer {
  /** As bits. */
  readonly constants: number[];
  readonly sections: number[][];
  private readonly functions: LmntFunctionSource[];
  private readonly pool = new Map<number, number>();
  private readonly externs = new Map<unknown, number>();
  /** Slots can be numbered only once all the constants are known, so each body is encoded twice. */
  private first = 0;

  constructor({ functions, constants = [], sections = [] }: LmntSource) {
    this.functions = listOf('functions', functions, (own) => typeof own?.name === 'string');
    this.constants = numbersOf('constants', constants).map(bitsOf);
    this.sections = listOf('sections', sections, Boolean).map((values) => numbersOf('a section', values));
    for (const [index, own] of this.functions.entries()) {
      checkOptions(`writeLmnt: ${quoted(own.name)}`, own, FUNCTION_KEYS);
      if (own.kind === 'extern' && !this.externs.has(own.name)) this.externs.set(own.name, index);
    }
    for (const own of this.functions) this.encode(own);
    this.first = this.constants.length;
  }

  /** The tables of strings, defs and code. */
  tables(): Uint8Array[] {
    const [strings, defs, code]: [Uint8Array[], number[], number[]] = [[], [], []];
    let nameAt = 0;
    for (const own of this.functions) {
      const { name, kind = 'code', args = 0, results = 0 } = own;
      const where = quoted(name);
      if (!['code', 'extern', 'interface'].includes(kind) || name.includes('\0') || (kind === 'extern' && own.code)) {
        throw failure(
          'SYNTAX',
          `writeLmnt: ${where} has an unknown kind, a NUL in its name, or is an extern with code`,
        );
      }
      const { words, end, branchesBack } = this.encode(own);
      const defaults = own.defaults && this.sections.push(numbersOf(`the defaults of ${where}`, own.defaults));
      const flags =
        (kind === 'code' ? 0 : DEF_FLAGS[kind]) |
        (branchesBack ? DEF_FLAGS.backBranches : 0) |
        (defaults ? DEF_FLAGS.defaults : 0);
      const stack = own.locals === undefined ? end : args + results + own.locals;
      const counts = [stack, args, results, (defaults ?? 1) - 1].map((count) => short(`the counts of ${where}`, count));
      defs.push(nameAt, flags, ...halves(2 * code.length), ...counts);
      if (kind !== 'extern') for (const word of [...halves(words.length / 4), ...words]) code.push(word);
      const text = Buffer.from(name);
      const entry = Buffer.alloc((text.length + 6) & ~3);
      entry.writeUInt16LE(short(`the length of a name`, entry.length - 2));
      text.copy(entry, 2);
      strings.push(entry);
      nameAt += entry.length;
    }
    const tables = [Buffer.concat(strings), bytesOf(Uint16Array.from(defs)), bytesOf(Uint16Array.from(code))];
    const large = tables.findIndex(({ length }) => length > 0xffff);
    if (large >= 0)
      throw failure('LIMIT', `writeLmnt: the ${['names', 'functions', 'instructions'][large]} take over 64 KiB`);
    return tables;
  }

  private encode({ name, args = 0, results = 0, code = [] }: LmntFunctionSource): {
    words: number[];
    end: number;
    branchesBack: boolean;
  } {
    const labels = new Map<unknown, number>();
    const instructions: LmntInstruction[] = [];
    for (const item of listOf(
      `the code of ${quoted(name)}`,
      code,
      (own) => typeof own === 'string' || Array.isArray(own),
    )) {
      if (typeof item !== 'string') instructions.push(item);
      else if (labels.has(item))
        throw failure('REDEFINED', `writeLmnt: ${quoted(name)} has the label ${quoted(item)} twice`);
      else labels.set(item, instructions.length);
    }
    const starts = { arg: 0, out: args, local: args + results };
    let [end, branchesBack] = [args + results, false];
    const words = instructions.flatMap(([opcode, ...operands], pc) => {
      const where = `instruction ${pc} of ${quoted(name)}`;
      const fault = (message: string) => failure('SYNTAX', `writeLmnt: ${where}: ${message}`);
      if (!Object.hasOwn(OPERANDS, opcode))
        throw fault(`there is no opcode ${opcode}.${didYouMean(String(opcode), NAMES)}`);
      const kinds = OPERANDS[opcode];
      const wanted = kinds.replaceAll('-', '').length;
      if (operands.length !== wanted) throw fault(`${opcode} takes ${wanted} operands, got ${operands.length}`);
      const encoded = [NAMES.indexOf(opcode), 0, 0, 0];
      let span = 0;
      for (const [index, kind] of [...kinds].entries()) {
        if (kind === '-') continue;
        const operand = operands.shift();
        const expected = (what: string) => fault(`expected ${what}, got ${describe(operand)}`);
        if (kind === 's' || kind === 'i') encoded[index + 1] = short(where, operand);
        else if (kind === 'f' || kind === 't' || kind === 'x') {
          const value =
            kind === 'f'
              ? typeof operand === 'number'
                ? bitsOf(operand)
                : undefined
              : (kind === 't' ? labels : this.externs).get(operand);
          if (value === undefined) throw expected({ f: 'a number', t: 'a label', x: "an extern's name" }[kind]);
          if (kind === 't') branchesBack ||= value < pc;
          if (kind === 'x') span = (at(this.functions, value).args ?? 0) + (at(this.functions, value).results ?? 0);
          encoded.splice(index + 1, 2, ...halves(kind === 'x' ? value * DEF_SIZE : value));
        } else if (typeof operand === 'number' && kind === 'r')
          encoded[index + 1] = short(where, this.constant(operand));
        else {
          const [, group, digits] = /^(arg|out|local|const)(\d+)$/.exec(String(operand)) ?? [];
          const most =
            group === 'arg' ? args : group === 'out' ? results : group === 'const' ? this.constants.length : 0x10000;
          if (!(Number(digits) < most)) throw expected('a slot that the function has, such as arg0, out0 or local0');
          const slot = Number(digits) + (group === 'const' ? 0 : starts[group as keyof typeof starts]);
          if (group !== 'const') end = Math.max(end, slot + (widthOf(kind) || span));
          encoded[index + 1] = short(where, slot + (group === 'const' ? 0 : this.first));
        }
      }
      return encoded;
    });
    return { words, end, branchesBack };
  }

  private constant(value: number): number {
    const bits = bitsOf(value);
    if (!this.pool.has(bits)) this.pool.set(bits, this.constants.push(bits) - 1);
    return this.pool.get(bits) as number;
  }
}

function dataTable(sections: readonly number[][]): Uint8Array {
  let offset = 4 + 8 * sections.length;
  const directory = sections.flatMap(({ length }) => {
    offset += 4 * length;
    return [offset - 4 * length, length];
  });
  // The reference refuses an empty section at the very end.
  const values = [...sections.flat(), ...(sections.at(-1)?.length === 0 ? [0] : [])];
  return Buffer.concat([
    bytesOf(Uint32Array.from([sections.length, ...directory])),
    bytesOf(Float32Array.from(values)),
  ]);
}

export function writeArchive(source: LmntSource): Uint8Array {
  checkOptions('writeLmnt', source ?? null, { functions: LATER, constants: LATER, sections: LATER });
  const writer = new Writer(source);
  const tables = [...writer.tables(), dataTable(writer.sections), bytesOf(Uint32Array.from(writer.constants))];
  const bytes = new Uint8Array(
    Buffer.concat([bytesOf(Uint32Array.of(MAGIC, 0, ...tables.map(({ length }) => length))), ...tables]),
  );
  readArchive(bytes, 0xffff);
  return bytes;
}
