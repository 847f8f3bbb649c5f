// Reads the headers and sections of a Windows image. Layouts are those of Microsoft's "PE Format".
import { damaged, notALibrary } from '../binary.js';
import { type OpenFile, truncated } from '../files.js';

const SECTION_HEADER_SIZE = 40;
const MOST_SECTIONS = 1024;
const LONGEST_NAME = 1 << 16;
const IMAGE_FILE_DLL = 0x2000;
const IMAGE_SCN_MEM_EXECUTE = 0x20000000;

const MACHINES: Readonly<Record<number, string>> = { 332: 'x86', 452: 'ARM', 34404: 'x86-64', 43620: 'AArch64' };

export interface Section {
  name: string;
  /** Relative to the image's base, as all addresses here are. */
  address: number;
  /** In memory. */
  extent: number;
  offset: number;
  /** In the file. */
  size: number;
  isCode: boolean;
}

/** A DLL or an executable whose sections all lie within the file. */
export class PeFile {
  /** Such as `64-bit x86-64`. */
  readonly architecture: string;
  readonly pointerSize: 4 | 8;
  readonly isExecutable: boolean;
  readonly sections: Section[] = [];
  readonly #file: OpenFile;
  readonly #directories: Buffer;
  /** The tables are many small pieces, so the file is read in blocks. */
  #block: { offset: number; bytes: Buffer } | undefined;
  /** Names may overlap, so a small file could spell out gigabytes. */
  #budget: number;

  /** `head` starts with `MZ`. */
  constructor(file: OpenFile, head: Buffer) {
    this.#file = file;
    this.#budget = 2 * file.size + (1 << 20);
    if (head.length < 64) throw truncated(64, head.length);
    const start = head.readUInt32LE(60);
    const header = file.read(start, 24);
    if (header.toString('latin1', 0, 4) !== 'PE\0\0') throw notALibrary('a DOS or 16-bit Windows binary');
    const optional = file.read(start + 24, header.readUInt16LE(20));
    const magic = optional.length < 96 ? 0 : optional.readUInt16LE(0);
    const count = header.readUInt16LE(6);
    if ((magic !== 0x10b && magic !== 0x20b) || count > MOST_SECTIONS) throw damaged('its PE header is invalid');
    const machine = header.readUInt16LE(4);
    this.pointerSize = magic === 0x20b ? 8 : 4;
    this.architecture = `${8 * this.pointerSize}-bit ${MACHINES[machine] ?? `machine ${machine}`}`;
    this.isExecutable = (header.readUInt16LE(22) & IMAGE_FILE_DLL) === 0;
    this.#directories = optional.subarray(magic === 0x20b ? 112 : 96);
    this.#readSections(file.read(start + 24 + optional.length, count * SECTION_HEADER_SIZE));
  }

  #readSections(table: Buffer): void {
    let end = 0;
    for (let at = 0; at < table.length; at += SECTION_HEADER_SIZE) {
      const size = table.readUInt32LE(at + 16);
      const offset = table.readUInt32LE(at + 20);
      this.sections.push({
        name: table.toString('latin1', at, at + 8).split('\0')[0] as string,
        extent: table.readUInt32LE(at + 8) || size,
        address: table.readUInt32LE(at + 12),
        size,
        offset,
        isCode: (table.readUInt32LE(at + 36) & IMAGE_SCN_MEM_EXECUTE) !== 0,
      });
      if (size > 0) end = Math.max(end, offset + size);
    }
    if (end > this.#file.size) throw truncated(end, this.#file.size);
  }

  /** The address and size of a table; zeros if there is none. */
  directory(index: number): [number, number] {
    const [table, at] = [this.#directories, 8 * index];
    return at + 8 > table.length ? [0, 0] : [table.readUInt32LE(at), table.readUInt32LE(at + 4)];
  }

  sectionAt(address: number): Section | undefined {
    return this.sections.find((section) => address >= section.address && address < section.address + section.extent);
  }

  /** At least `least` and at most `most` of the bytes that would be loaded at `address`. `what` is for the error. */
  read(what: string, address: number, least: number, most = least): Buffer {
    const section = this.sectionAt(address);
    const left = section === undefined ? -1 : section.address + section.size - address;
    if (section === undefined || left < least) throw damaged(`its ${what} lies outside its sections`);
    const offset = section.offset + address - section.address;
    const length = Math.min(most, left);
    let block = this.#block;
    if (block === undefined || offset < block.offset || offset + length > block.offset + block.bytes.length) {
      block = this.#block = { offset, bytes: this.#file.read(offset, Math.min(Math.max(length, 4096), left)) };
    }
    return block.bytes.subarray(offset - block.offset, offset - block.offset + length);
  }

  name(address: number): string {
    for (const most of [256, LONGEST_NAME]) {
      const bytes = this.read('table of names', address, 1, most);
      const end = bytes.indexOf(0);
      if (end < 0) continue;
      this.spend(end + 1);
      return bytes.toString('utf8', 0, end);
    }
    throw damaged('one of its names has no end');
  }

  /** Counts bytes that were decoded. */
  spend(count: number): void {
    this.#budget -= count;
    if (this.#budget < 0) throw damaged('its names overlap beyond reason');
  }
}
