// Reads an ELF file as the loader does, through its program headers, so section headers need not be there.
// Layouts are those of the System V gABI. Only 64-bit little-endian files are read past their first bytes.
import { damaged, uint64, viewOf } from '../binary.js';
import { BadFile, type OpenFile, truncated } from '../files.js';

const HEADER_SIZE = 64;
const PROGRAM_HEADER_SIZE = 56;
const DYNAMIC_ENTRY_SIZE = 16;
const LONGEST_DYNAMIC_SECTION = 1 << 20;
const LONGEST_STRING = 1 << 16;

const ET_REL = 1;
const ET_EXEC = 2;
const ET_DYN = 3;
const PT_LOAD = 1;
const PT_DYNAMIC = 2;
const PT_INTERP = 3;
const DT_NEEDED = 1;
export const DT_STRTAB = 5;
export const DT_STRSZ = 10;
export const DT_SONAME = 14;
export const DT_RPATH = 15;
export const DT_RUNPATH = 29;
const DT_FLAGS_1 = 0x6ffffffb;
const DF_1_PIE = 0x08000000;

const MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC64',
  22: 's390',
  40: 'ARM',
  62: 'x86-64',
  183: 'AArch64',
  243: 'RISC-V',
  258: 'LoongArch',
};

interface Segment {
  offset: number;
  address: number;
  size: number;
}

export function isElf(head: Buffer): boolean {
  return head[0] === 0x7f && head[1] === 0x45 && head[2] === 0x4c && head[3] === 0x46;
}

/** Such as `64-bit x86-64`. Two files can share a process only if this is the same for both. */
export function architectureOf(head: Buffer): string {
  if (head.length < HEADER_SIZE) throw truncated(HEADER_SIZE, head.length);
  const [width, order] = [head[4], head[5]];
  if ((width !== 1 && width !== 2) || (order !== 1 && order !== 2)) throw damaged('its ELF header is invalid');
  const machine = viewOf(head).getUint16(18, order === 1);
  return `${32 * width}-bit ${order === 1 ? '' : 'big-endian '}${MACHINES[machine] ?? `machine ${machine}`}`;
}

/** A shared library or an executable whose segments all lie within the file. */
export class ElfFile {
  readonly isExecutable: boolean;
  /** The dynamic section's values, by tag. */
  readonly dynamic = new Map<number, number>();
  readonly #file: OpenFile;
  readonly #loads: Segment[] = [];
  readonly #needed: number[] = [];
  #interpreter: Segment | undefined;

  /** `head` has passed `isElf`. */
  constructor(file: OpenFile, head: Buffer) {
    this.#file = file;
    if (head[4] !== 2 || head[5] !== 1 || head.length < HEADER_SIZE) {
      throw new BadFile(`is built for ${architectureOf(head)}, and only 64-bit little-endian files can be read`);
    }
    const header = viewOf(head);
    const type = header.getUint16(16, true);
    if (type !== ET_DYN && type !== ET_EXEC) {
      throw new BadFile(`is not a shared library: it is ${type === ET_REL ? 'an object file' : `of ELF type ${type}`}`);
    }
    const dynamic = this.#readSegments(header);
    if (dynamic !== undefined) this.#readDynamic(dynamic);
    this.isExecutable = type === ET_EXEC || ((this.dynamic.get(DT_FLAGS_1) ?? 0) & DF_1_PIE) !== 0;
    if (!this.isExecutable && this.dynamic.size === 0) {
      throw new BadFile('is not a shared library: it has no dynamic section');
    }
  }

  #readSegments(header: DataView): Segment | undefined {
    if (header.getUint16(54, true) !== PROGRAM_HEADER_SIZE) throw damaged('its program headers have the wrong size');
    const start = uint64(header, 32);
    const length = header.getUint16(56, true) * PROGRAM_HEADER_SIZE;
    const table =
      start + length <= header.byteLength
        ? new DataView(header.buffer, header.byteOffset + start, length)
        : viewOf(this.#file.read(start, length));
    let dynamic: Segment | undefined;
    let end = 0;
    for (let at = 0; at < length; at += PROGRAM_HEADER_SIZE) {
      const type = table.getUint32(at, true);
      if (type !== PT_LOAD && type !== PT_DYNAMIC && type !== PT_INTERP) continue;
      const segment = { offset: uint64(table, at + 8), address: uint64(table, at + 16), size: uint64(table, at + 32) };
      if (segment.size === 0) continue;
      if (type === PT_LOAD) this.#loads.push(segment);
      else if (type === PT_DYNAMIC) dynamic = segment;
      else this.#interpreter = segment;
      end = Math.max(end, segment.offset + segment.size);
    }
    // The loader maps segments without this check, and the first touch past the end of the file is a SIGBUS.
    if (end > this.#file.size) throw truncated(end, this.#file.size);
    return dynamic;
  }

  #readDynamic({ address, size }: Segment): void {
    const entries = viewOf(this.read('dynamic section', address, Math.min(size, LONGEST_DYNAMIC_SECTION)));
    for (let at = 0; at + DYNAMIC_ENTRY_SIZE <= entries.byteLength; at += DYNAMIC_ENTRY_SIZE) {
      const tag = entries.getUint32(at, true);
      if (tag === 0) break;
      if (tag === DT_NEEDED) this.#needed.push(uint64(entries, at + 8));
      else this.dynamic.set(tag, uint64(entries, at + 8));
    }
  }

  /** At least `least` and at most `most` of the bytes that would be loaded at `address`. `what` is for the error. */
  read(what: string, address: number, least: number, most = least): Buffer {
    for (const segment of this.#loads) {
      const start = address - segment.address;
      if (start >= 0 && start + least <= segment.size) {
        return this.#file.read(segment.offset + start, Math.min(most, segment.size - start));
      }
    }
    throw damaged(`its ${what} lies outside its segments`);
  }

  /** The value of a tag that must be there. */
  required(what: string, tag: number): number {
    const value = this.dynamic.get(tag);
    if (value === undefined) throw damaged(`it has no ${what}`);
    return value;
  }

  #stringAt(offset: number): string {
    const address = this.required('string table', DT_STRTAB) + offset;
    for (const most of [256, LONGEST_STRING]) {
      const bytes = this.read('string table', address, 1, most);
      const end = bytes.indexOf(0);
      if (end >= 0) return bytes.toString('utf8', 0, end);
    }
    throw damaged('a name in its dynamic section has no end');
  }

  /** The text of a tag such as `DT_SONAME`. */
  text(tag: number): string | undefined {
    const offset = this.dynamic.get(tag);
    return offset === undefined ? undefined : this.#stringAt(offset);
  }

  /** The libraries that it depends on. */
  needed(): string[] {
    if (this.#needed.length > 4096) throw damaged(`it depends on ${this.#needed.length} libraries`);
    return this.#needed.map((offset) => this.#stringAt(offset));
  }

  /** The path of the loader that an executable asks for. */
  interpreter(): string | undefined {
    if (this.#interpreter === undefined) return undefined;
    const { offset, size } = this.#interpreter;
    return this.#file.read(offset, Math.min(size, LONGEST_STRING)).toString().split('\0')[0];
  }
}
