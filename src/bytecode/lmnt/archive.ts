/**
 * Reads and validates an archive, in the reference's order, so that the first fault has the name that it has there.
 *
 *   | header | strings | defs | code | data | constants
 */
import { failure } from '../../support/errors.js';
import { at, quoted, textOf, viewOf } from '../input.js';
import { invalid } from './error.js';
import { KINDS, NAMES, wide, widthOf } from './opcodes.js';

export const MAGIC = 0x544e4d4c;
const HEADER_SIZE = 28;
export const DEF_SIZE = 16;
export const DEF_FLAGS = { interface: 1, extern: 2, backBranches: 4, defaults: 8 } as const;

/** Of the instructions that are checked again, as functions share or overlap their code. */
const MOST_RECHECKED = 2 ** 24;

export interface Section {
  /** In bytes, from the start of the data table. */
  readonly offset: number;
  readonly count: number;
}

export interface Def {
  readonly name: string;
  readonly flags: number;
  readonly args: number;
  readonly results: number;
  /** The slot of its first argument, which follows the constants, and the slot after its last local. */
  readonly first: number;
  readonly end: number;
  readonly defaults: number | undefined;
  /** Four numbers for each instruction. An extern has none. */
  code: Uint16Array;
}

export interface Archive {
  readonly defs: readonly Def[];
  readonly data: DataView;
  readonly sections: readonly Section[];
  readonly constants: Int32Array;
}

const NO_CODE = new Uint16Array(0);

function tablesOf(bytes: Uint8Array): Uint8Array[] {
  const view = viewOf(bytes);
  if (bytes.length < HEADER_SIZE || view.getUint32(0, true) !== MAGIC || bytes[4] !== 0) {
    throw invalid('HEADER_MAGIC', 'it does not start with the header of version 0');
  }
  const sizes = [8, 12, 16, 20, 24].map((offset) => view.getUint32(offset, true));
  const total = sizes.reduce((sum, size) => sum + size, HEADER_SIZE);
  if (total !== bytes.length) throw invalid('SEGMENTS_SIZE', `it has ${bytes.length} bytes, and claims ${total}`);
  if (sizes.some((size) => size % 4 !== 0)) throw invalid('SEGMENTS_ALIGN', "a table's size is no multiple of 4");
  let end = HEADER_SIZE;
  return sizes.map((size) => {
    end += size;
    return bytes.subarray(end - size, end);
  });
}

/** Where the string at `offset` ends. */
function checkString(table: Uint8Array, offset: number): number {
  const what = `the string at offset ${offset}`;
  if (offset + 2 > table.length) throw invalid('STRING_HEADER', `${what} is outside its table`);
  const size = at(table, offset) + at(table, offset + 1) * 256;
  const end = offset + 2 + size;
  if (size === 0 || end > table.length) throw invalid('STRING_SIZE', `${what} cannot have ${size} bytes`);
  if (size % 4 !== 2) throw invalid('STRING_ALIGN', `${what} is not padded to 4 bytes`);
  if (table[end - 1] !== 0) throw invalid('STRING_DATA', `${what} does not end in a NUL`);
  return end;
}

/** Those that a def's 16 bits can name. */
function namesIn(table: Uint8Array): Map<number, string> {
  const names = new Map<number, string>();
  for (let offset = 0; offset < table.length; ) {
    const end = checkString(table, offset);
    if (offset <= 0xffff) names.set(offset, textOf(table.subarray(offset + 2, end)));
    offset = end;
  }
  return names;
}

function sectionsIn(data: DataView): Section[] {
  const length = data.byteLength < 4 ? 0 : data.getUint32(0, true);
  const start = 4 + 8 * length;
  if (start > data.byteLength) throw invalid('DATA_HEADER', 'the data table is too short for its list of sections');
  return Array.from({ length }, (_, index) => {
    const [offset, count] = [data.getUint32(4 + 8 * index, true), data.getUint32(8 + 8 * index, true)];
    if (offset >= start && offset + 4 * count <= data.byteLength) return { offset, count };
    throw invalid('DATA_SIZE', `data section ${index} is outside the values of its table`);
  });
}

class Reader implements Archive {
  readonly defs: Def[] = [];
  readonly data: DataView;
  readonly sections: Section[];
  readonly constants: Int32Array;
  private readonly strings: Uint8Array;
  private readonly names: Map<number, string>;
  private readonly entries: DataView;
  private readonly bodies: DataView;
  /** For each body that has passed, the fewest slots that it passed with, and whether it branches back. */
  private readonly passed = new Map<number, { end: number; branchesBack: boolean }>();
  private allowance: number;

  constructor(bytes: Uint8Array, room: number) {
    const tables = tablesOf(bytes);
    const constants = at(tables, 4);
    this.strings = at(tables, 0);
    this.names = namesIn(this.strings);
    this.entries = viewOf(at(tables, 1));
    this.bodies = viewOf(at(tables, 2));
    this.data = viewOf(at(tables, 3));
    this.sections = sectionsIn(this.data);
    this.constants = new Int32Array(bytes.buffer, constants.byteOffset, constants.length / 4);
    this.allowance = MOST_RECHECKED + this.bodies.byteLength / 8;
    for (let offset = 0; offset < this.entries.byteLength; offset += DEF_SIZE) {
      const def = this.defAt(offset, room, false);
      if ((def.flags & DEF_FLAGS.extern) === 0) this.readBody(def, this.entries.getUint32(offset + 4, true));
      this.defs.push(def);
    }
  }

  private defAt(offset: number, room: number, isCalled: boolean): Def {
    if (offset + DEF_SIZE > this.entries.byteLength || offset % DEF_SIZE !== 0) {
      throw invalid('DEF_SIZE', `there is no whole def at offset ${offset}`);
    }
    const field = (place: number) => this.entries.getUint16(offset + place, true);
    const [flags, stack, args, results] = [field(2), field(8), field(10), field(12)];
    const name = this.names.get(field(0));
    if (name === undefined) {
      checkString(this.strings, field(0));
      throw invalid('STRING_HEADER', `the name of def ${offset / DEF_SIZE} starts inside another string`);
    }
    const fault = (validation: Parameters<typeof invalid>[0], what: string) =>
      invalid(validation, `${quoted(name)} ${what}`);
    if (stack > room) throw fault('STACK_SIZE', `needs ${stack} slots, and there is room for ${room}`);
    const hasLocals = (flags & (DEF_FLAGS.extern | DEF_FLAGS.interface)) === 0;
    if (hasLocals ? stack < args + results : stack !== args + results) {
      throw fault('DEF_HEADER', `has ${stack} slots, for ${args} arguments and ${results} results`);
    }
    if (isCalled && (flags & DEF_FLAGS.extern) === 0) throw fault('DEF_FLAGS', 'is called, and is no extern');
    const defaults = flags & DEF_FLAGS.defaults ? field(14) : undefined;
    if ((defaults ?? -1) >= this.sections.length) {
      throw fault('DEF_DEFAULT_ARGS', `has its default arguments in section ${defaults}, which does not exist`);
    }
    if (isCalled && flags & DEF_FLAGS.interface) throw fault('DEF_FLAGS', 'is called, and is only an interface');
    const first = this.constants.length;
    return { name, flags, args, results, first, end: first + stack, defaults, code: NO_CODE };
  }

  private readBody(def: Def, offset: number): void {
    const { buffer, byteOffset, byteLength } = this.bodies;
    const whose = () => `the code of ${quoted(def.name)}`;
    if (offset + 4 > byteLength || offset % 2 !== 0) throw invalid('CODE_HEADER', `${whose()} cannot be at ${offset}`);
    const count = this.bodies.getUint32(offset, true);
    if (offset + 4 + 8 * count > byteLength) throw invalid('CODE_SIZE', `${whose()} runs past its table`);
    def.code = new Uint16Array(buffer, byteOffset + offset + 4, 4 * count);
    let known = this.passed.get(offset);
    if (known === undefined || known.end > def.end) {
      this.allowance -= count;
      if (this.allowance < 0)
        throw failure('LIMIT', `The archive's functions overlap by over ${MOST_RECHECKED} instructions`);
      known = { end: def.end, branchesBack: this.checkCode(def) };
      this.passed.set(offset, known);
    }
    if (known.branchesBack !== ((def.flags & DEF_FLAGS.backBranches) !== 0)) {
      throw invalid('DEF_FLAGS', `${whose()} has ${known.branchesBack ? 'a' : 'no'} branch back, against its flags`);
    }
  }

  /** Whether it branches back. */
  private checkCode(def: Def): boolean {
    const { code } = def;
    const where = (pc: number) => `instruction ${pc} of ${quoted(def.name)}`;
    let [branchesBack, cycle] = [false, -1];
    for (let pc = 0; pc < code.length / 4; pc++) {
      const op = at(code, 4 * pc);
      const kinds = KINDS[op];
      if (kinds === undefined) throw invalid('BAD_INSTRUCTION', `${where(pc)} has the opcode ${op}`);
      for (let index = 0; index < 3; index++) {
        const fault = this.faultOf(def, 4 * pc, index, at(kinds, index));
        if (fault) throw invalid('ACCESS_VIOLATION', `${where(pc)}, ${NAMES[op]}, ${fault}`);
      }
      if (kinds[1] !== 't') continue;
      branchesBack ||= wide(code, 4 * pc + 2) < pc;
      if (wide(code, 4 * pc + 2) === pc) cycle = pc;
    }
    if (cycle >= 0) throw invalid('DEF_CYCLIC', `${where(cycle)} branches to itself`);
    return branchesBack;
  }

  private faultOf(def: Def, start: number, index: number, kind: string): string | false {
    const { code } = def;
    const operand = at(code, start + 1 + index);
    if (kind === 't') return wide(code, start + 2) > code.length / 4 && 'branches past the end';
    if (kind === 'b') {
      const { args, results } = this.defAt(wide(code, start + 1), def.end - def.first, true);
      return slotFault(def, operand, args, false) || slotFault(def, operand + args, results, true);
    }
    if (kind === 's') {
      const section = this.sections[operand];
      if (section === undefined) return `names section ${operand}, which does not exist`;
      const kinds = at(KINDS, at(code, start));
      const reach = kinds[1] === 'i' ? at(code, start + 2) + widthOf(kinds[2]) : 0;
      return reach > section.count && `reads past the end of section ${operand}`;
    }
    return widthOf(kind) > 0 && slotFault(def, operand, widthOf(kind), kind === 'w' || kind === 'W');
  }
}

function slotFault({ first, end }: Def, slot: number, width: number, isWritten: boolean): string | false {
  if (isWritten && slot < first) return `writes to slot ${slot}, a constant`;
  return slot + width > end && `reaches slot ${slot + width - 1}, and there are ${end}`;
}

/** `room` is how many slots a function may have. The archive keeps a copy of the bytes. */
export function readArchive(bytes: Uint8Array, room: number): Archive {
  return new Reader(new Uint8Array(bytes), room);
}
